// Reads what variables and parameters are declared with: their bounds and their values.
import { FINITE, LOWER_LIMIT, readNumber, readNumbers, UPPER_LIMIT } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { checkList, isList } from "../sparse/checks.ts";
import { describe, describeSize } from "./describe.ts";
import { indexOf } from "./entries.ts";
import { isNode, toNode } from "./expression.ts";
import type { Axis, Node, Outline } from "./node.ts";
import { checkScope, haveSameShape } from "./outline.ts";
import { HAS_VARIABLES, IS_VECTOR } from "./traits.ts";

type Side = "lower" | "upper";

const RULES = { lower: LOWER_LIMIT, upper: UPPER_LIMIT } as const;

function isRecord(given: unknown): given is Record<string, unknown> {
  return !isNode(given) && Object.prototype.toString.call(given) === "[object Object]";
}

/** Numbers by the names of a vector's entries. For a matrix, by those of its rows and then of its columns. */
function readByName(variable: Node, side: Side, given: Record<string, unknown>, place: string): Float64Array {
  const { grid, size } = variable;
  const values = new Float64Array(size).fill(side === "lower" ? -Infinity : Infinity);
  for (const [name, value] of Object.entries(given)) {
    const own = `${place}[${JSON.stringify(name)}]`;
    if (!grid) {
      values[indexOf(variable, "entry", name)] = readNumber(value, RULES[side], own);
      continue;
    }
    const first = indexOf(variable, "row", name) * grid.columns.size;
    if (!isRecord(value)) values.set(readNumbers(value, grid.columns.size, RULES[side], own), first);
    else {
      for (const [column, limit] of Object.entries(value)) {
        const at = first + indexOf(variable, "column", column);
        values[at] = readNumber(limit, RULES[side], `${own}[${JSON.stringify(column)}]`);
      }
    }
  }
  return values;
}

export function readBound(variable: Node, side: Side, given: unknown): Node | undefined {
  if (given === undefined) return undefined;
  const place = `the ${side} bound of ${describe(variable)}`;
  if ((variable.grid?.rows ?? variable).labels && isRecord(given))
    return toNode(readByName(variable, side, given, place), place, RULES[side]);
  const bound = toNode(given, place, RULES[side]);
  checkScope(variable.scope, bound, bound);
  if (bound.traits & HAS_VARIABLES)
    throw new InputError(`${place} holds variables, so it must be a constraint instead`);
  if (!(bound.traits & IS_VECTOR) || haveSameShape(bound, variable)) return bound;
  throw new InputError(`${describeSize(variable)}, but its ${side} bound ${describeSize(bound)}`);
}

/** Reads a parameter's values, which keep the shape of the first. */
export function parameterReader(name: string, first: unknown): [Outline, read: (given: unknown) => Float64Array] {
  if (!isList(first)) return [{ traits: 0, size: 1 }, (given) => Float64Array.of(readNumber(given, FINITE, name))];
  const readList = (given: unknown, length: number, place: string): Float64Array => {
    checkList(given, place);
    return readNumbers(given, length, FINITE, place);
  };
  const { length } = first;
  if (!isList(first[0])) return [{ traits: IS_VECTOR, size: length }, (given) => readList(given, length, name)];
  const width = first[0].length;
  const readRows = (given: unknown): Float64Array => {
    checkList(given, name, length);
    const values = new Float64Array(length * width);
    for (let i = 0; i < length; i++) values.set(readList((given as unknown[])[i], width, `${name}[${i}]`), i * width);
    return values;
  };
  return [matrixOutline({ size: length, labels: undefined }, { size: width, labels: undefined }), readRows];
}

export function matrixOutline(rows: Axis, columns: Axis): Outline {
  return { traits: IS_VECTOR, size: rows.size * columns.size, grid: { rows, columns } };
}
