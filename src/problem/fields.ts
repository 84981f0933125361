// Checked copies of the vectors, limits, names and matrices of a caller's problem.
import { InputError } from "../input-error.ts";
import { copyOfDoubles, type Memory, OWNED } from "../kernels/pool.ts";
import { checkList, copyIndices, copyNumbers, copyValues, findBeyond, isList, wrongValue } from "../sparse/checks.ts";
import { readCsc } from "../sparse/construct.ts";
import type { CscMatrix, Matrix } from "../sparse/csc.ts";
import { allocate } from "../sparse/storage.ts";
import { readCscOrUpper, symmetricUpper, valuesOnPattern } from "../sparse/symmetric.ts";
import { type Limits, NO_LIMIT_FROM, type Vector } from "./problem.ts";

export function readVector(vector: Vector, length: number, name: string, memory: Memory = OWNED): Float64Array {
  checkList(vector, name, length);
  return copyValues(vector, name, memory);
}

/** `absent` is the infinity that stands for no limit on this side. */
export function readLimits(
  limits: Limits | undefined,
  length: number,
  absent: number,
  name: string,
  memory: Memory,
): Float64Array {
  if (limits === undefined) return memory.workDoubles(length).fill(absent);
  if (typeof limits === "number") {
    if (Number.isNaN(limits)) throw wrongValue(name, "a number", limits);
    return memory.workDoubles(length).fill(Math.abs(limits) < NO_LIMIT_FROM ? limits : absent);
  }
  checkList(limits, name, length);
  const given = copyNumbers(limits, memory);
  if (findBeyond(given, NO_LIMIT_FROM, absent) < 0) return given;
  const copy = given === limits ? copyOfDoubles(given, memory) : given;
  for (let i = 0; i < length; i++) {
    if (Math.abs(copy[i]) < NO_LIMIT_FROM) continue;
    if (Number.isNaN(copy[i])) throw wrongValue(`${name}[${i}]`, "a number", limits[i]);
    copy[i] = absent;
  }
  return copy;
}

/** A set of variables, in ascending order. */
export function readIndices(indices: ArrayLike<number>, n: number, name: string): Int32Array {
  checkList(indices, name);
  return Int32Array.from(new Set(copyIndices(indices, n, name))).sort();
}

export function readNames(names: readonly string[] | undefined, length: number, name: string): string[] | undefined {
  if (names === undefined) return undefined;
  if (!isList(names)) throw wrongValue(name, "an array of strings", names);
  checkList(names, name, length);
  const copy = Array.isArray(names) ? names.slice() : Array.from(names);
  const wrong = copy.findIndex((entry) => typeof entry !== "string");
  if (wrong >= 0) throw wrongValue(`${name}[${wrong}]`, "a string", copy[wrong]);
  return copy;
}

/** The upper triangle of a symmetric matrix over the n variables. */
export function readSymmetric(matrix: Matrix, n: number, name: string, memory: Memory): CscMatrix {
  const Q = readCscOrUpper(matrix, name, memory);
  if (Q.rows !== n || Q.cols !== n) {
    throw new InputError(`${name} must be ${n} × ${n} to match c, but is ${Q.rows} × ${Q.cols}`);
  }
  return symmetricUpper(Q, name, memory);
}

/** Any number of rows over the n variables. */
export function readRows(matrix: Matrix, n: number, name: string, memory: Memory): CscMatrix {
  if (Array.isArray(matrix) && matrix.length === 0) return allocate(0, n, 0, memory);
  const rows = readCsc(matrix, name, memory);
  if (rows.cols !== n) throw new InputError(`${name} must have ${n} columns to match c, but has ${rows.cols}`);
  return rows;
}

/** New values within the pattern of a matrix. */
export function withValues(pattern: CscMatrix, values: CscMatrix, name: string, memory: Memory): CscMatrix {
  return { ...pattern, values: valuesOnPattern(values, pattern, name, memory) };
}
