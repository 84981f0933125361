// Checks a caller's problem and copies it into the canonical form.

import { InputError } from "../input-error.ts";
import { doubles } from "../kernels/pool.ts";
import {
  checkDimension,
  checkFinite,
  checkList,
  copyNumbers,
  copyValues,
  isList,
  wrongValue,
} from "../sparse/checks.ts";
import { toCsc, zeros } from "../sparse/construct.ts";
import type { CscMatrix, Matrix } from "../sparse/csc.ts";
import { checkChoice, checkFields } from "../sparse/options.ts";
import { symmetricUpper, valuesOnPattern } from "../sparse/symmetric.ts";
import type { Model } from "./model.ts";
import { type Limits, NO_LIMIT_FROM, type Problem, type ProblemUpdate, type Vector } from "./problem.ts";

const UPDATE_FIELDS: string[] = ["c", "Q", "A", "b", "rowLower", "rowUpper", "lower", "upper", "offset"];
const PROBLEM_FIELDS: string[] = [...UPDATE_FIELDS, "sense", "variableNames", "rowNames"];

export function readVector(vector: Vector, length: number, name: string): Float64Array {
  checkList(vector, name, length);
  return copyValues(vector, name);
}

/** `absent` is the infinity that stands for no limit on this side. */
function readLimits(limits: Limits | undefined, length: number, absent: number, name: string): Float64Array {
  if (limits === undefined) return doubles(length).fill(absent);
  if (typeof limits === "number") {
    if (Number.isNaN(limits)) throw wrongValue(name, "a number", limits);
    return doubles(length).fill(Math.abs(limits) < NO_LIMIT_FROM ? limits : absent);
  }
  checkList(limits, name, length);
  const copy = copyNumbers(limits);
  for (let i = 0; i < length; i++) {
    if (Math.abs(copy[i]) < NO_LIMIT_FROM) continue;
    if (Number.isNaN(copy[i])) throw wrongValue(`${name}[${i}]`, "a number", limits[i]);
    copy[i] = absent;
  }
  return copy;
}

function readNames(names: readonly string[] | undefined, length: number, name: string): string[] | undefined {
  if (names === undefined) return undefined;
  if (!isList(names)) throw wrongValue(name, "an array of strings", names);
  checkList(names, name, length);
  const copy = Array.isArray(names) ? names.slice() : Array.from(names);
  const wrong = copy.findIndex((entry) => typeof entry !== "string");
  if (wrong >= 0) throw wrongValue(`${name}[${wrong}]`, "a string", copy[wrong]);
  return copy;
}

function readQ(matrix: Matrix, n: number): CscMatrix {
  const Q = toCsc(matrix, "Q");
  if (Q.rows !== n || Q.cols !== n)
    throw new InputError(`Q must be ${n} × ${n} to match c, but is ${Q.rows} × ${Q.cols}`);
  return symmetricUpper(Q, "Q");
}

function readA(matrix: Matrix, n: number): CscMatrix {
  if (Array.isArray(matrix) && matrix.length === 0) return zeros(0, n);
  const A = toCsc(matrix, "A");
  if (A.cols !== n) throw new InputError(`A must have ${n} columns to match c, but has ${A.cols}`);
  return A;
}

function noRows({ b, rowLower, rowUpper }: Problem, n: number): CscMatrix {
  const limits = b ?? rowLower ?? rowUpper;
  if (isList(limits) && limits.length > 0)
    throw new InputError("A is missing, but b, rowLower or rowUpper limits its rows");
  return zeros(0, n);
}

function readOffset(offset: number): number {
  checkFinite(offset, "offset");
  return offset;
}

/** The four kinds of limit. Those that `fields` leaves out come from `previous`, or else are absent. */
function readAllLimits(
  fields: ProblemUpdate,
  { rows, cols }: CscMatrix,
  previous?: Model,
): Pick<Model, "rowLower" | "rowUpper" | "lower" | "upper"> {
  const read = (name: "rowLower" | "rowUpper" | "lower" | "upper", length: number, absent: number): Float64Array =>
    previous && fields[name] === undefined ? previous[name] : readLimits(fields[name], length, absent, name);
  const lower = read("lower", cols, -Infinity);
  const upper = read("upper", cols, Infinity);
  if (fields.b === undefined) {
    return { lower, upper, rowLower: read("rowLower", rows, -Infinity), rowUpper: read("rowUpper", rows, Infinity) };
  }
  if (fields.rowLower !== undefined || fields.rowUpper !== undefined) {
    throw new InputError("b is short for rowLower = rowUpper = b, so it cannot be given with either of them");
  }
  const b = readVector(fields.b, rows, "b");
  return { lower, upper, rowLower: readLimits(b, rows, -Infinity, "b"), rowUpper: readLimits(b, rows, Infinity, "b") };
}

export function toModel(problem: Problem): Model {
  checkFields(problem, PROBLEM_FIELDS, "the problem", "problem field");
  checkList(problem.c, "c");
  const n = problem.c.length;
  checkDimension(n, "the length of c");
  checkChoice(problem.sense, ["minimize", "maximize"], "sense");
  const c = copyValues(problem.c, "c");
  const Q = problem.Q === undefined ? zeros(n, n) : readQ(problem.Q, n);
  const A = problem.A === undefined ? noRows(problem, n) : readA(problem.A, n);
  const { rowLower, rowUpper, lower, upper } = readAllLimits(problem, A);
  const offset = problem.offset === undefined ? 0 : readOffset(problem.offset);
  const model: Model = { c, Q, A, rowLower, rowUpper, lower, upper, offset, sense: problem.sense ?? "minimize" };
  if (problem.variableNames !== undefined) model.variableNames = readNames(problem.variableNames, n, "variableNames");
  if (problem.rowNames !== undefined) model.rowNames = readNames(problem.rowNames, A.rows, "rowNames");
  return model;
}

/** A new model with the update applied. It shares the unchanged arrays, and the patterns, with the old one. */
export function updatedModel(model: Model, update: ProblemUpdate): Model {
  checkFields(update, UPDATE_FIELDS, "the update", "update field");
  const { c, Q, A, offset } = update;
  const n = model.c.length;
  return {
    ...model,
    ...readAllLimits(update, model.A, model),
    c: c === undefined ? model.c : readVector(c, n, "c"),
    Q: Q === undefined ? model.Q : { ...model.Q, values: valuesOnPattern(readQ(Q, n), model.Q, "Q") },
    A: A === undefined ? model.A : { ...model.A, values: valuesOnPattern(readA(A, n), model.A, "A") },
    offset: offset === undefined ? model.offset : readOffset(offset),
  };
}
