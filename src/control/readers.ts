// Checks each kind of field of a control problem, and copies it into one canonical shape.
import {
  checkShape,
  FINITE,
  LOWER_LIMIT,
  NONNEGATIVE,
  POSITIVE,
  type Rule,
  readNumber,
  readNumbers,
  readSymmetric,
  UPPER_LIMIT,
} from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { readVector } from "../problem/fields.ts";
import { NO_LIMIT_FROM } from "../problem/problem.ts";
import { checkList, copyIndices, isList, wrongValue } from "../sparse/checks.ts";
import { diagonal, toCsc, zeros } from "../sparse/construct.ts";
import type { CscMatrix, Matrix } from "../sparse/csc.ts";
import { checkChoice, checkFields } from "../sparse/options.ts";
import { squareRoot } from "../sparse/square-root.ts";
import type * as Given from "./types.ts";

export interface Sizes {
  horizon: number;
  states: number;
  inputs: number;
  /** The rows of these two combinations. */
  output: number;
  mixed: number;
}

export type Reader<From, To> = (given: From, sizes: Sizes, place: string) => To;

export interface Transition {
  A: CscMatrix;
  B: CscMatrix;
  offset: Float64Array;
}

export interface Combination {
  C: CscMatrix;
  D: CscMatrix;
}

export interface SoftEntry {
  index: number;
  linear: number;
  quadratic: number;
}

export interface Limits {
  lower: Float64Array;
  upper: Float64Array;
  soft: SoftEntry[];
}

export interface Polytope extends Limits {
  A: CscMatrix;
}

export interface Ellipsoid {
  /** F, with P = FᵀF. */
  root: CscMatrix | "riccati";
  center?: Float64Array;
  radius: number;
  /** One entry, or none. */
  soft: SoftEntry[];
}

type Count = Exclude<keyof Sizes, "horizon">;

const RADIUS: Rule = ["a number above 0", (value) => value > 0];

function checkSteps(list: unknown, horizon: number, place: string): void {
  if (!isList(list)) throw wrongValue(place, "an array", list);
  if (list.length !== horizon) {
    throw new InputError(`${place} must have an entry for each of the ${horizon} steps, but has ${list.length}`);
  }
}

function readSteps<From, To>(read: Reader<From, To>, given: ArrayLike<From>, sizes: Sizes, place: string): To[] {
  checkSteps(given, sizes.horizon, place);
  return Array.from(given, (step, k) => read(step, sizes, `${place}[${k}]`));
}

/** One record for every step, or an array with one for each. */
function records<From, To>(read: Reader<From, To>): Reader<From | readonly From[], To[]> {
  return (given, sizes, place) =>
    Array.isArray(given)
      ? readSteps(read, given, sizes, place)
      : new Array(sizes.horizon).fill(read(given as From, sizes, place));
}

export function schedule(count: Count, rule: Rule): Reader<Given.Schedule, Float64Array[]> {
  const read: Reader<unknown, Float64Array> = (given, sizes, place) => readNumbers(given, sizes[count], rule, place);
  return (given, sizes, place) =>
    Array.isArray(given) && isList(given[0])
      ? readSteps(read, given, sizes, place)
      : new Array(sizes.horizon).fill(read(given, sizes, place));
}

/** The upper triangle. */
function readWeight(given: Given.Weight, size: number, place: string): CscMatrix {
  return typeof given === "number" || (isList(given) && !isList(given[0]))
    ? diagonal(readNumbers(given, size, NONNEGATIVE, place))
    : readSymmetric(given as Matrix, size, place);
}

/** F with FᵀF = weight, which must be semidefinite. */
export function rootOf(weight: CscMatrix, place: string): CscMatrix {
  const root = squareRoot(weight);
  if (!root) throw new InputError(`${place} must be positive semidefinite`);
  return root;
}

export function weights(count: Count): Reader<Given.Weight | Given.WeightsByStep, CscMatrix[]> {
  const read: Reader<Given.Weight, CscMatrix> = (given, sizes, place) => readWeight(given, sizes[count], place);
  return (given, sizes, place) => {
    if (typeof given === "object" && given !== null && "byStep" in given) {
      checkFields(given, ["byStep"], place, `${place} field`);
      return readSteps(read, given.byStep, sizes, `${place}.byStep`);
    }
    try {
      return new Array(sizes.horizon).fill(read(given, sizes, place));
    } catch (error) {
      if (!(error instanceof InputError && isList(given) && given.length === sizes.horizon)) throw error;
      throw new InputError(`${error.message}. A weight for each step is written { byStep: [...] }`);
    }
  };
}

export function readTerminalCost(given: Given.Weight | "riccati", sizes: Sizes, place: string): CscMatrix | "riccati" {
  if (typeof given !== "string") return readWeight(given, sizes.states, place);
  checkChoice(given, ["riccati"], place);
  return given;
}

function readMatrix(given: Matrix, rows: number, cols: number, place: string): CscMatrix {
  return checkShape(toCsc(given, place), rows, cols, place);
}

export const readDynamics: Reader<Given.ControlProblem["dynamics"], Transition[]> = records(
  (given: Given.Dynamics, { states, inputs }, place) => {
    checkFields(given, ["A", "B", "offset"], place, "dynamics field");
    const { A, B, offset = new Float64Array(states) } = given;
    return {
      A: readMatrix(A, states, states, `${place}.A`),
      B: readMatrix(B, states, inputs, `${place}.B`),
      offset: readVector(offset, states, `${place}.offset`),
    };
  },
);

/** The first matrix that a combination has. It must have one. */
function givenPart({ C, D }: Given.Combination, place: string): "C" | "D" {
  if (C === undefined && D === undefined) throw new InputError(`${place} needs C, D or both`);
  return C === undefined ? "D" : "C";
}

/** The rows of a combination, or of the first of an array of them. */
export function countRows(given: Given.Combination | readonly Given.Combination[], name: string): number {
  const [first, place] = Array.isArray(given) ? [given[0], `${name}[0]`] : [given, name];
  checkFields(first, ["C", "D"], place, `${name} field`);
  const part = givenPart(first, place);
  return toCsc(first[part], `${place}.${part}`).rows;
}

export function combinations(
  name: "output" | "mixed",
): Reader<Given.Combination | readonly Given.Combination[], Combination[]> {
  return records((given: Given.Combination, { [name]: rows, states, inputs }, place) => {
    checkFields(given, ["C", "D"], place, `${name} field`);
    if (rows > 0) givenPart(given, place);
    const { C = zeros(rows, states), D = zeros(rows, inputs) } = given;
    return { C: readMatrix(C, rows, states, `${place}.C`), D: readMatrix(D, rows, inputs, `${place}.D`) };
  });
}

function readSoft(
  given: Given.SoftLimits & Given.SoftRows,
  size: number,
  list: "states" | "rows",
  place: string,
): SoftEntry[] {
  checkFields(given, ["linear", "quadratic", list], place, "soft field");
  const { linear = 0, quadratic = 0, [list]: indices = Array.from({ length: size }, (_, i) => i) } = given;
  const linears = readNumbers(linear, size, NONNEGATIVE, `${place}.linear`);
  const quadratics = readNumbers(quadratic, size, NONNEGATIVE, `${place}.quadratic`);
  checkList(indices, `${place}.${list}`);
  return Array.from(new Set(copyIndices(indices, size, `${place}.${list}`).sort()), (index) => {
    if (linears[index] + quadratics[index] > 0) return { index, linear: linears[index], quadratic: quadratics[index] };
    const entry = `${list === "states" ? "state" : "row"} ${index}`;
    throw new InputError(`${place} gives ${entry} no penalty; give it one, or leave it out of ${place}.${list}`);
  });
}

export function softEntries(count: Count): Reader<Given.SoftLimits & Given.SoftRows, SoftEntry[]> {
  return (given, sizes, place) => readSoft(given, sizes[count], count === "states" ? count : "rows", place);
}

/** Empty where there is no limit. */
export function readNormLimits(given: ArrayLike<number> | number, { horizon }: Sizes, place: string): Float64Array {
  if (typeof given === "number" && readNumber(given, RADIUS, place) >= NO_LIMIT_FROM) return new Float64Array();
  if (typeof given !== "number") checkSteps(given, horizon, place);
  return readNumbers(given, horizon, POSITIVE, place);
}

function readPolytope(given: Given.Polytope, { states }: Sizes, place: string): Polytope {
  checkFields(given, ["A", "lower", "upper", "soft"], place, "polytope field");
  const A = toCsc(given.A, `${place}.A`);
  const { lower: givenLower = -Infinity, upper: givenUpper = Infinity, soft = { rows: [] } } = given;
  const lower = readNumbers(givenLower, A.rows, LOWER_LIMIT, `${place}.lower`);
  const upper = readNumbers(givenUpper, A.rows, UPPER_LIMIT, `${place}.upper`);
  const i = lower.findIndex((limit, at) => limit > upper[at]);
  if (i >= 0) throw new InputError(`${place}.lower is above ${place}.upper in entry ${i}: ${lower[i]} > ${upper[i]}`);
  checkShape(A, A.rows, states, `${place}.A`);
  return { A, lower, upper, soft: readSoft(soft, A.rows, "rows", `${place}.soft`) };
}

function readEllipsoid(given: Given.Ellipsoid, sizes: Sizes, place: string): Ellipsoid {
  checkFields(given, ["P", "center", "radius", "soft"], place, "ellipsoid field");
  const { center, radius = 1, soft = { rows: [] } } = given;
  const P = readTerminalCost(given.P, sizes, `${place}.P`);
  if (P === "riccati" && center !== undefined) {
    throw new InputError(`${place}.center cannot be given with "riccati", which centres it on the steady state`);
  }
  return {
    root: P === "riccati" ? P : rootOf(P, `${place}.P`),
    center: center === undefined ? undefined : readNumbers(center, sizes.states, FINITE, `${place}.center`),
    radius: readNumber(radius, RADIUS, `${place}.radius`),
    soft: readSoft(soft, 1, "rows", `${place}.soft`),
  };
}

export function readTerminalSet(
  given: Given.Polytope | Given.Ellipsoid,
  sizes: Sizes,
  place: string,
): Polytope | Ellipsoid {
  checkFields(given, ["A", "lower", "upper", "P", "center", "radius", "soft"], place, "terminalSet field");
  if ("A" in given && given.A !== undefined) return readPolytope(given, sizes, place);
  if ("P" in given && given.P !== undefined) return readEllipsoid(given, sizes, place);
  throw new InputError(`${place} needs A, for a polytope, or P, for an ellipsoid`);
}
