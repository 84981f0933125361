// The affine steps, and comparisons. Each is checked for sizes, models and convexity as it is written.
import { FINITE, LOWER_LIMIT, type Rule, readNumber, readNumbers, UPPER_LIMIT } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { checkList, isList, wrongValue } from "../sparse/checks.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { describe, describeCurvature, describeSize } from "./describe.ts";
import { distinctLabels, gridOf, indexOf, rangeOf } from "./entries.ts";
import { Expander } from "./expander.ts";
import { linearOf, scaledLinear, singleTerm, summedLinear } from "./linear.ts";
import type { Grid, Kind, Labels, Node, Outline, Payloads, Scope } from "./node.ts";
import { alike, chained, checkCurvature, joined, stacked } from "./outline.ts";
import {
  ANY_SIGN,
  CURVES,
  CURVES_DOWN,
  CURVES_UP,
  HAS_MOVING_COEFFICIENTS,
  HAS_PARAMETERS,
  HAS_VARIABLES,
  IS_VECTOR,
  MAY_BE_NEGATIVE,
  negatedTraits,
  scaledTraits,
  signOf,
  signsOf,
  type Traits,
} from "./traits.ts";
import type { Constraint } from "./types.ts";

type Relation = Constraint["relation"];

/** `limit` is what a plain right side must be, and `barred` how the difference of the sides may not curve. */
const RELATIONS: Readonly<Record<Relation, { sign: string; limit: Rule; barred: Traits; rule: string }>> = {
  equals: { sign: "=", limit: FINITE, barred: CURVES, rule: "both sides must be affine" },
  atLeast: { sign: "≥", limit: LOWER_LIMIT, barred: CURVES_UP, rule: "it must be concave ≥ convex" },
  atMost: { sign: "≤", limit: UPPER_LIMIT, barred: CURVES_DOWN, rule: "it must be convex ≤ concave" },
};

/** Every node is of this one class, which keeps the walks over large graphs fast. Users see it as an `Expression`. */
export class Formula {
  // Declared only, since fields would be set twice, in a constructor that runs for each step of a model.
  declare readonly kind: Kind;
  declare readonly payload: unknown;
  declare readonly traits: Traits;
  declare readonly size: number;
  declare readonly left: Node | undefined;
  declare readonly right: Node | undefined;
  declare readonly scope: Scope | undefined;
  declare readonly labels: Labels | undefined;
  declare readonly grid: Grid | undefined;
  declare seenBy: number;
  declare storedAt: number;

  constructor(kind: Kind, payload: unknown, { traits, size, scope, labels, grid }: Outline, left?: Node, right?: Node) {
    this.kind = kind;
    this.payload = payload;
    this.traits = traits;
    this.size = size;
    this.left = left;
    this.right = right;
    this.scope = scope;
    this.labels = labels;
    this.grid = grid;
    this.seenBy = 0;
    this.storedAt = -1;
  }

  plus(this: Node, other: unknown, ...extra: []): Node {
    refuseExtra("plus", other, extra);
    return combine("plus", this, toNode(other, "the argument of plus"));
  }

  minus(this: Node, other: unknown, ...extra: []): Node {
    refuseExtra("minus", other, extra);
    return combine("minus", this, toNode(other, "the argument of minus"));
  }

  times(this: Node, other: unknown, ...extra: []): Node {
    refuseExtra("times", other, extra);
    const place = "the argument of times";
    return typeof other === "number"
      ? scale(this, readNumber(other, FINITE, place))
      : product(this, toNode(other, place));
  }

  negated(this: Node, ...extra: []): Node {
    refuseExtra("negated", undefined, extra);
    return scale(this, -1);
  }

  at(this: Node, entry: unknown, ...extra: unknown[]): Node {
    const { traits, scope, labels, grid } = this;
    if (grid) {
      refuseExtra("at", extra[0], extra.slice(1));
      return pick(this, indexOf(this, "row", entry) * grid.columns.size + indexOf(this, "column", extra[0]));
    }
    refuseExtra("at", entry, extra, "for several entries, give a list");
    if (!isList(entry)) return pick(this, indexOf(this, "entry", entry));
    const indices = Int32Array.from(entry, (item) => indexOf(this, "entry", item));
    const names = labels && distinctLabels(Array.from(indices, (index) => labels.names[index]));
    return create("gather", indices, { traits, size: indices.length, scope, labels: names }, this);
  }

  slice(this: Node, start?: number, end?: number, ...extra: []): Node {
    refuseExtra("slice", end, extra, "for a step, give at a list of indices");
    const { traits, scope, grid } = this;
    const [first, range] = rangeOf(this, grid ? "row" : "entry", start, end);
    if (!grid) return create("slice", first, { traits, scope, ...range }, this);
    const { columns } = grid;
    const outline = { traits, size: range.size * columns.size, scope, grid: { rows: range, columns } };
    return create("slice", first * columns.size, outline, this);
  }

  row(this: Node, row: unknown, ...extra: []): Node {
    refuseExtra("row", row, extra);
    return rowOf(this, indexOf(this, "row", row));
  }

  column(this: Node, column: unknown, ...extra: []): Node {
    refuseExtra("column", column, extra);
    return rowOf(transposed(this), indexOf(this, "column", column));
  }

  mapRows(this: Node, map: unknown, ...extra: []): Node {
    refuseExtra("mapRows", map, extra);
    return mapped(this, map, "mapRows");
  }

  mapColumns(this: Node, map: unknown, ...extra: []): Node {
    refuseExtra("mapColumns", map, extra);
    const result = mapped(transposed(this), map, "mapColumns");
    return result.grid ? transposed(result) : result;
  }

  equals(this: Node, other: unknown, ...extra: []): Comparison {
    refuseExtra("equals", other, extra);
    return new Comparison(this, "equals", other);
  }

  atLeast(this: Node, other: unknown, ...extra: []): Comparison {
    refuseExtra("atLeast", other, extra);
    return new Comparison(this, "atLeast", other);
  }

  atMost(this: Node, other: unknown, ...extra: []): Comparison {
    refuseExtra("atMost", other, extra);
    return new Comparison(this, "atMost", other);
  }

  toString(this: Node): string {
    return describe(this);
  }

  /** Operators would otherwise turn `x + 1` into text, and `x <= 1` into false. */
  valueOf(this: Node): never {
    throw new InputError(
      `${describe(this)} is an expression: use plus, times, atMost and the like in place of operators`,
    );
  }
}

export function create<Own extends Kind>(
  kind: Own,
  payload: Payloads[Own],
  outline: Outline,
  left?: Node,
  right?: Node,
): Node {
  return new Formula(kind, payload, outline, left, right) as unknown as Node;
}

export function isNode(value: unknown): value is Node {
  return value instanceof Formula;
}

/** The entries of the parts in turn, in the shape of the outline. */
export function concatenate(parts: readonly Node[], outline: Outline): Node {
  const starts = new Int32Array(parts.length);
  for (let k = 1; k < parts.length; k++) starts[k] = starts[k - 1] + parts[k - 1].size;
  return checkCurvature(create("concat", { parts, starts }, outline), "it has entries of both kinds");
}

function vectorOf(items: ArrayLike<unknown>, place: string, rule: Rule): Node {
  if (!(Array.isArray(items) && items.some(isNode))) {
    const values = readNumbers(items, items.length, rule, place);
    return create("numbers", values, { traits: signsOf(values) | IS_VECTOR, size: values.length });
  }
  const nodes = Array.from(items, (item, i) => (isNode(item) ? item : numberOf(item, `${place}[${i}]`, FINITE)));
  const vector = nodes.find(({ traits }) => traits & IS_VECTOR);
  if (vector) throw new InputError(`a list must hold scalars, but ${describeSize(vector)}; concat(a, b) joins vectors`);
  return concatenate(nodes, chained(nodes));
}

function matrixOf(items: ArrayLike<unknown>, place: string, rule: Rule): Node {
  const rows = Array.from(items, (row, i) => {
    checkList(row, `${place}[${i}]`, (items[0] as ArrayLike<unknown>).length);
    return vectorOf(row as ArrayLike<unknown>, `${place}[${i}]`, rule);
  });
  return concatenate(rows, stacked(rows));
}

function numberOf(given: unknown, place: string, rule: Rule): Node {
  const value = readNumber(given, rule, place);
  return create("number", value, {
    traits: signOf(value),
    size: 1,
    scope: undefined,
    labels: undefined,
    grid: undefined,
  });
}

/** `rule` is what plain numbers must be. */
export function toNode(given: unknown, place: string, rule: Rule = FINITE): Node {
  if (isNode(given)) return given;
  if (typeof given === "number") return numberOf(given, place, rule);
  if (!isList(given)) throw wrongValue(place, "an expression, a number or an array", given);
  return isList(given[0]) ? matrixOf(given, place, rule) : vectorOf(given, place, rule);
}

function pick(node: Node, index: number): Node {
  const outline = { traits: node.traits & ~IS_VECTOR, size: 1, scope: node.scope, labels: undefined, grid: undefined };
  if (node.kind === "variable") return create("linear", singleTerm(node.payload.index + index), outline);
  return create("slice", index, outline, node);
}

function rowOf(matrix: Node, index: number): Node {
  const { size, labels } = gridOf(matrix).columns;
  return create("slice", index * size, { traits: matrix.traits, size, scope: matrix.scope, labels }, matrix);
}

function transposed(matrix: Node): Node {
  const { rows, columns } = gridOf(matrix);
  const outline = { ...alike(matrix, matrix.traits), grid: { rows: columns, columns: rows } };
  return create("transpose", undefined, outline, matrix);
}

/** What a function makes of each row: a vector of its scalars, or a matrix of its vectors. The rows keep their names. */
function mapped(matrix: Node, map: unknown, name: string): Node {
  const { rows } = gridOf(matrix);
  if (typeof map !== "function") throw wrongValue(`the argument of ${name}`, "a function", map);
  const place = `what the function of ${name} returns`;
  const parts = Array.from({ length: rows.size }, (_, i) => rowOf(matrix, i)).map((row, i, all) => {
    const part = toNode(map(row, i, all), place);
    if (part.grid) throw new InputError(`${place} must be a scalar or a vector, but ${describeSize(part)}`);
    return part;
  });
  if (!parts.some(({ traits }) => traits & IS_VECTOR)) return concatenate(parts, { ...chained(parts), ...rows });
  const outline = stacked(parts);
  return concatenate(parts, { ...outline, grid: { ...outline.grid, rows } });
}

/** left ± right, of any curvature. */
function link(kind: "plus" | "minus", left: Node, right: Node): Node {
  const outline = joined(left, right, left.traits | (kind === "plus" ? right.traits : negatedTraits(right.traits)));
  const form = summedLinear(linearOf(left), linearOf(right), kind === "plus" ? 1 : -1);
  return form ? create("linear", form, outline) : create(kind, undefined, outline, left, right);
}

/** In a growing sum, a short term joins the short term before it: (a ± b) ± c = a ± (b ± c). */
function extend(kind: "plus" | "minus", left: Node, right: Node): Node | undefined {
  if (left.kind !== "plus" && left.kind !== "minus") return undefined;
  const form = summedLinear(linearOf(left.right), linearOf(right), left.kind === kind ? 1 : -1);
  if (!form) return undefined;
  const outline = joined(left, right, left.traits | (kind === "plus" ? right.traits : negatedTraits(right.traits)));
  const tail = create("linear", form, joined(left.right, right, left.right.traits | right.traits | ANY_SIGN));
  return create(left.kind, undefined, outline, left.left, tail);
}

export function combine(kind: "plus" | "minus", left: Node, right: Node): Node {
  const node = extend(kind, left, right) ?? link(kind, left, right);
  if ((node.traits & CURVES) !== CURVES) return node;
  return checkCurvature(node, `${describeCurvature(left)}, and ${describeCurvature(right)}`);
}

export function scale(node: Node, factor: number): Node {
  const outline = alike(node, scaledTraits(node.traits, signOf(factor)));
  const form = linearOf(node);
  return form ? create("linear", scaledLinear(form, factor), outline) : create("scaled", factor, outline, node);
}

export function product(first: Node, second: Node): Node {
  const node = second.traits & HAS_VARIABLES ? second : first;
  const factor = second.traits & HAS_VARIABLES ? first : second;
  if (factor.traits & HAS_VARIABLES) {
    throw new InputError(
      `${describe(first)} times ${describe(second)} is not known to be convex, since both hold variables; ` +
        "for squares use sumSquares or quadForm",
    );
  }
  // A parameter that multiplies a curved function is held to the sign that it has now.
  const watched = node.traits & CURVES ? factor.scope : undefined;
  const signs = watched ? signsOf(new Expander(watched.parameters, 0).evaluate(factor)) : factor.traits & ANY_SIGN;
  const keptSign = watched ? (signs & MAY_BE_NEGATIVE ? -1 : 1) : 0;
  const moves = factor.scope ? HAS_PARAMETERS | (node.traits & HAS_VARIABLES ? HAS_MOVING_COEFFICIENTS : 0) : 0;
  const outline = joined(node, factor, scaledTraits(node.traits, signs) | moves);
  return checkCurvature(create("product", keptSign, outline, node, factor), "the factors differ in sign");
}

export class Comparison {
  declare readonly relation: Relation;
  /** The left side less the right. */
  declare readonly difference: Node;
  /** Among the constraints of its model, or −1 until it is required. */
  declare index: number;

  constructor(left: Node, relation: Relation, other: unknown) {
    const { limit, barred, rule } = RELATIONS[relation];
    const right = toNode(other, "the right side", limit);
    this.relation = relation;
    this.index = -1;
    this.difference = link("minus", left, right);
    if (!(this.difference.traits & barred)) return;
    const culprit = left.traits & barred ? left : right;
    throw new InputError(`${this.toString()} is not a convex constraint: ${rule}, but ${describeCurvature(culprit)}`);
  }

  toString(): string {
    const { difference } = this;
    const sides =
      difference.kind === "minus" ? [describe(difference.left), describe(difference.right)] : [describe(difference), 0];
    return sides.join(` ${RELATIONS[this.relation].sign} `);
  }
}
