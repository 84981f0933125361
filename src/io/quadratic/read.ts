// Takes the rows with quadratic terms out of a model as MPS and LP state it, and makes each a quadratic row or a cone.
import type { InputError } from "../../input-error.ts";
import type { Model, ModelQuadraticRow } from "../../problem/model.ts";
import { transpose } from "../../sparse/algebra.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { MAX_QUADRATIC_ROWS_TIMES_VARIABLES } from "../file-limits.ts";
import type { NamedModel } from "../safe-names.ts";
import { quote } from "../syntax-error.ts";
import type { ConeBuilder } from "./cone-builder.ts";
import { addCone, coneShapeOf, headSignsOf, type Interval } from "./cone-shape.ts";
import { type Entry, entriesOf, matrixOf, scaled, summed } from "./entries.ts";

/** The ½xᵀQx of one row. */
export interface QuadraticPart {
  /** Of the upper triangle, in any order. */
  Q: Entry[];
  /** An error at the row's place in the file. */
  error(cause: string): InputError;
}

/** A model, and how its file differs from it. */
export interface ModelFile {
  model: Model;
  /** The quadratic rows that the file states with a lower limit, and that the model has times −1. */
  negatedRows?: ReadonlySet<number>;
}

/** A row turned to ½xᵀQx + aᵀx ≤ upper. */
interface Constraint extends QuadraticPart {
  name: string;
  /** The nonzeros, by variable. */
  a: Map<number, number>;
  upper: number;
  isNegated: boolean;
}

export function withQuadraticRows(
  stated: NamedModel,
  parts: Map<number, QuadraticPart>,
  cones: ConeBuilder,
): ModelFile {
  const n = stated.c.length;
  const curved = new Map<number, QuadraticPart>();
  for (const [row, { Q, error }] of [...parts].sort(([a], [b]) => a - b)) curved.set(row, { Q: summed(Q), error });
  for (const [row, { Q }] of curved) if (Q.length === 0) curved.delete(row);
  const model = withoutRows(stated, curved);
  const constraints: Constraint[] = [];
  if (curved.size > 0) {
    const byRows = transpose(stated.A);
    const intervals = intervalsOf(model);
    for (const [row, part] of curved) {
      const constraint = turnedToUpper(stated, byRows, row, part);
      if (!addIfCone(constraint, intervals, stated.variableNames, cones)) constraints.push(constraint);
    }
  }
  const built = cones.build(n);
  if (built) model.cones = built;
  if (constraints.length === 0) return { model };
  checkSize(constraints, n);
  model.quadraticRows = constraints.map((constraint) => quadraticRowOf(constraint, n));
  return { model, negatedRows: new Set(constraints.flatMap(({ isNegated }, k) => (isNegated ? [k] : []))) };
}

function withoutRows(model: NamedModel, removed: ReadonlyMap<number, unknown>): NamedModel {
  if (removed.size === 0) return model;
  let rows = 0;
  const places = Int32Array.from(model.rowLower, (_, i) => (removed.has(i) ? -1 : rows++));
  const isKept = (_: unknown, i: number): boolean => places[i] >= 0;
  function* kept(): Generator<Entry> {
    for (const [i, j, value] of entriesOf(model.A)) if (places[i] >= 0) yield [places[i], j, value];
  }
  const { rowLower, rowUpper, rowNames } = model;
  const A = matrixOf(rows, model.A.cols, kept());
  return {
    ...model,
    A,
    rowLower: rowLower.filter(isKept),
    rowUpper: rowUpper.filter(isKept),
    rowNames: rowNames.filter(isKept),
  };
}

function turnedToUpper(model: NamedModel, byRows: CscMatrix, row: number, { Q, error }: QuadraticPart): Constraint {
  const [name, lower, upper] = [model.rowNames[row], model.rowLower[row], model.rowUpper[row]];
  if (lower > -Infinity && upper < Infinity) {
    const kind = lower === upper ? "quadratic equality constraints" : "quadratic constraints with two limits";
    throw error(`${kind} are not supported, since they are not convex, and ${quote(name)} is one`);
  }
  if (!Q.every(([, , value]) => Number.isFinite(value))) throw error(`a quadratic term of ${quote(name)} is infinite`);
  const isNegated = lower > -Infinity;
  const sign = isNegated ? -1 : 1;
  const a: Constraint["a"] = new Map();
  for (let p = byRows.colPtr[row]; p < byRows.colPtr[row + 1]; p++) {
    if (byRows.values[p] !== 0) a.set(byRows.rowIdx[p], sign * byRows.values[p]);
  }
  return { name, Q: scaled(Q, sign), a, upper: isNegated ? 0 - lower : upper, isNegated, error };
}

/** What the bounds of each variable, and the rows of it alone, hold it to. */
function intervalsOf({ A, rowLower, rowUpper, lower, upper }: Model): Interval[] {
  const intervals = Array.from(lower, (low, j): Interval => [low, upper[j]]);
  const lengths = new Int32Array(A.rows);
  for (const [i] of entriesOf(A)) lengths[i]++;
  for (const [i, j, value] of entriesOf(A)) {
    if (lengths[i] > 1) continue;
    const [low, high] = value > 0 ? [rowLower[i], rowUpper[i]] : [rowUpper[i], rowLower[i]];
    intervals[j] = [Math.max(intervals[j][0], low / value), Math.min(intervals[j][1], high / value)];
  }
  return intervals;
}

/** A row that is neither convex nor a cone is left for the solver to refuse, as such an objective is. */
function addIfCone(
  constraint: Constraint,
  intervals: Interval[],
  names: readonly string[],
  cones: ConeBuilder,
): boolean {
  const { name, Q, a, upper, error } = constraint;
  const shape = coneShapeOf(Q, a, upper);
  if (!shape) return false;
  const signs = headSignsOf(shape, intervals);
  if (signs) addCone(cones, shape, signs, name);
  if (signs || shape.weight > 0 || a.size > 0) return signs !== undefined;
  const heads = shape.heads.map((head) => quote(names[head])).join(" and ");
  throw error(
    `the quadratic constraint ${quote(name)} is not convex; a lower bound of 0 on ${heads} would make it a cone`,
  );
}

function checkSize(constraints: Constraint[], n: number): void {
  const most = Math.floor(MAX_QUADRATIC_ROWS_TIMES_VARIABLES / n);
  if (constraints.length <= most) return;
  throw constraints[most].error(
    `too many quadratic constraints: over ${n} variables the limit is ${most}, not counting cones`,
  );
}

function quadraticRowOf({ name, Q, a, upper }: Constraint, n: number): ModelQuadraticRow {
  const row: ModelQuadraticRow = { Q: matrixOf(n, n, Q), upper, name };
  if (a.size === 0) return row;
  row.a = new Float64Array(n);
  for (const [variable, value] of a) row.a[variable] = value;
  return row;
}
