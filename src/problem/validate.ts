// Checks a caller's problem and copies it into the canonical form.

import { InputError } from "../input-error.ts";
import { type Memory, OWNED } from "../kernels/pool.ts";
import { checkDimension, checkFinite, checkList, isList } from "../sparse/checks.ts";
import type { CscMatrix, Matrix } from "../sparse/csc.ts";
import { checkChoice, checkFields } from "../sparse/options.ts";
import { allocate } from "../sparse/storage.ts";
import { readIndices, readLimits, readNames, readRows, readSymmetric, readVector, withValues } from "./fields.ts";
import type { Model } from "./model.ts";
import type { Limits, ProblemInput, ProblemUpdate } from "./problem.ts";
import type { Point } from "./result.ts";
import type { WarmStart } from "./settings.ts";
import { readCones, readQuadraticRows, updatedCones, updatedQuadraticRows } from "./validate-cones.ts";

const UPDATE_FIELDS: string[] = [
  "c",
  "Q",
  "A",
  "b",
  "rowLower",
  "rowUpper",
  "lower",
  "upper",
  "cones",
  "quadraticRows",
  "offset",
];
const PROBLEM_FIELDS: string[] = [...UPDATE_FIELDS, "integers", "sense", "variableNames", "rowNames"];

function noRows({ b, rowLower, rowUpper }: ProblemInput, n: number, memory: Memory): CscMatrix {
  const limits = b ?? rowLower ?? rowUpper;
  if (isList(limits) && limits.length > 0)
    throw new InputError("A is missing, but b, rowLower or rowUpper limits its rows");
  return allocate(0, n, 0, memory);
}

function readOffset(offset: number): number {
  checkFinite(offset, "offset");
  return offset;
}

/** The four kinds of limit. Those that `fields` leaves out come from `previous`, or else are absent. */
function readAllLimits(
  fields: ProblemUpdate,
  { rows, cols }: CscMatrix,
  memory: Memory,
  previous?: Model,
): Pick<Model, "rowLower" | "rowUpper" | "lower" | "upper"> {
  const read = (name: string, length: number, absent: number, given?: Limits, old?: Float64Array): Float64Array =>
    old && given === undefined ? old : readLimits(given, length, absent, name, memory);
  const lower = read("lower", cols, -Infinity, fields.lower, previous?.lower);
  const upper = read("upper", cols, Infinity, fields.upper, previous?.upper);
  if (fields.b === undefined) {
    const rowLower = read("rowLower", rows, -Infinity, fields.rowLower, previous?.rowLower);
    return { lower, upper, rowLower, rowUpper: read("rowUpper", rows, Infinity, fields.rowUpper, previous?.rowUpper) };
  }
  if (fields.rowLower !== undefined || fields.rowUpper !== undefined) {
    throw new InputError("b is short for rowLower = rowUpper = b, so it cannot be given with either of them");
  }
  const b = readVector(fields.b, rows, "b", memory);
  return {
    lower,
    upper,
    rowLower: readLimits(b, rows, -Infinity, "b", memory),
    rowUpper: readLimits(b, rows, Infinity, "b", memory),
  };
}

function columnsOf(matrix: Matrix | undefined): number | undefined {
  return Array.isArray(matrix) ? matrix[0]?.length : (matrix as CscMatrix | undefined)?.cols;
}

/** The length of c, or without it the width of the first matrix that has one. */
function countVariables({ c, Q, A, cones, quadraticRows }: ProblemInput): number {
  if (c !== undefined) checkList(c, "c");
  const n = c?.length ?? columnsOf(Q) ?? columnsOf(A) ?? columnsOf(cones?.G) ?? columnsOf(quadraticRows?.[0]?.Q);
  if (n === undefined)
    throw new InputError("c must be an array of numbers where no matrix gives the number of variables");
  checkDimension(n, c ? "the length of c" : "the number of columns");
  return n;
}

export function toModel(problem: ProblemInput, memory: Memory = OWNED): Model {
  checkFields(problem, PROBLEM_FIELDS, "the problem", "problem field");
  const n = countVariables(problem);
  checkChoice(problem.sense, ["minimize", "maximize"], "sense");
  const c = problem.c === undefined ? memory.doubles(n) : readVector(problem.c, n, "c", memory);
  const Q = problem.Q === undefined ? allocate(n, n, 0, memory) : readSymmetric(problem.Q, n, "Q", memory);
  const A = problem.A === undefined ? noRows(problem, n, memory) : readRows(problem.A, n, "A", memory);
  const { rowLower, rowUpper, lower, upper } = readAllLimits(problem, A, memory);
  const offset = problem.offset === undefined ? 0 : readOffset(problem.offset);
  const model: Model = { c, Q, A, rowLower, rowUpper, lower, upper, offset, sense: problem.sense ?? "minimize" };
  if (problem.variableNames !== undefined) model.variableNames = readNames(problem.variableNames, n, "variableNames");
  if (problem.rowNames !== undefined) model.rowNames = readNames(problem.rowNames, A.rows, "rowNames");
  if (problem.cones !== undefined) model.cones = readCones(problem.cones, n, memory);
  if (problem.quadraticRows !== undefined) model.quadraticRows = readQuadraticRows(problem.quadraticRows, n, memory);
  const integers = problem.integers === undefined ? undefined : readIndices(problem.integers, n, "integers");
  if (integers?.length) model.integers = integers;
  return model;
}

/** A new model with the update applied. It shares the unchanged arrays, and the patterns, with the old one. */
export function updatedModel(model: Model, update: ProblemUpdate, memory: Memory = OWNED): Model {
  checkFields(update, UPDATE_FIELDS, "the update", "update field");
  const { c, Q, A, cones, quadraticRows, offset } = update;
  const n = model.c.length;
  return {
    ...model,
    ...readAllLimits(update, model.A, memory, model),
    c: c === undefined ? model.c : readVector(c, n, "c", memory),
    Q: Q === undefined ? model.Q : withValues(model.Q, readSymmetric(Q, n, "Q", memory), "Q", memory),
    A: A === undefined ? model.A : withValues(model.A, readRows(A, n, "A", memory), "A", memory),
    ...(cones !== undefined && { cones: updatedCones(model, cones, memory) }),
    ...(quadraticRows !== undefined && { quadraticRows: updatedQuadraticRows(model, quadraticRows, memory) }),
    offset: offset === undefined ? model.offset : readOffset(offset),
  };
}

/** A checked copy of a warm start, with zeros for absent duals. */
export function readStart(given: WarmStart, { A, cones, quadraticRows }: Model): Point {
  const duals = (name: Exclude<keyof WarmStart, "x">, length: number): Float64Array => {
    const vector = given[name];
    return vector ? readVector(vector, length, `warmStart.${name}`) : new Float64Array(length);
  };
  const start: Point = {
    x: readVector(given.x, A.cols, "warmStart.x"),
    rowDuals: duals("rowDuals", A.rows),
    boundDuals: duals("boundDuals", A.cols),
  };
  if (cones) start.coneDuals = duals("coneDuals", cones.h.length);
  if (quadraticRows) start.quadraticDuals = duals("quadraticDuals", quadraticRows.length);
  return start;
}
