// Least-squares points: each entry of v that has a limit is drawn towards a target by a quadratic penalty.
import { type Doubles, type int, larger, smaller } from "../scalar/arrays.ts";
import type { Pass, ScaledProblem } from "./iterate.ts";
import { NO_WEIGHT } from "./limits.ts";

/** The weight of a free variable's penalty against the others'. */
const FREE_WEIGHT: number = 1e-5;
/** Beside curvature it is taken of no more than this many times that, or large costs would pin the variable down. */
const MOST_PER_CURVATURE: number = 100;
/** A limit up to this many times as far as the opposite one says as much about where v lies, which is nothing. */
const EVEN: number = 4;

/** The diagonals of the system that minimizes the objective plus ½·weight·‖v − target‖², subject to the equalities. */
export function leastSquaresDiagonal(pass: Pass, size: int, weight: number): void {
  const { diagonal } = pass;
  const { variables, firstRow, diagonalOfQ, lower, upper } = pass.problem;
  // @simd
  for (let j = 0; j < variables; j++) {
    const isLimited = lower[j] > -Infinity || upper[j] < Infinity;
    const free = FREE_WEIGHT * (diagonalOfQ[j] > 0 ? smaller(weight, MOST_PER_CURVATURE * diagonalOfQ[j]) : weight);
    diagonal[j] = diagonalOfQ[j] + (isLimited ? weight : free);
  }
  for (let j = variables; j < firstRow; j++) diagonal[j] = (j - variables) % 2 === 0 ? 1 : -1;
  // @simd
  for (let i = firstRow; i < size; i++) {
    const isLimited = lower[i] > -Infinity || upper[i] < Infinity;
    diagonal[i] = lower[i] < upper[i] ? (isLimited ? 1 / weight : 1 / NO_WEIGHT) : 0;
  }
}

/** Each target is the allowed value nearest zero, or the apex of a cone. */
export function targetsNearZero(problem: ScaledProblem, size: int, targets: Doubles): void {
  const { lower, upper, firstConeRow } = problem;
  // @simd
  for (let i = 0; i < firstConeRow; i++) targets[i] = smaller(larger(0, lower[i]), upper[i]);
  // @simd
  for (let i = firstConeRow; i < size; i++) targets[i] = lower[i];
}

/** Each target is the move from v to its nearest limit, which does not depend on the origin. */
export function movesToLimits(problem: ScaledProblem, size: int, v: Doubles, targets: Doubles): void {
  const { lower, upper } = problem;
  // @simd
  for (let i = 0; i < size; i++) {
    const below = v[i] - lower[i];
    const above = upper[i] - v[i];
    const move = EVEN * below < above ? -below : EVEN * above < below ? above : 0;
    targets[i] = below < 0 ? -below : above < 0 ? above : move;
  }
}

/** The right-hand side for these targets. Costs count where the curvature is above `flat`. */
export function leastSquaresRhs(pass: Pass, size: int, weight: number, targets: Doubles, flat: number): void {
  const { rhs } = pass;
  const { variables, firstRow, c, diagonalOfQ } = pass.problem;
  // @simd
  for (let j = 0; j < variables; j++) rhs[j] = weight * targets[j] - (diagonalOfQ[j] > flat ? c[j] : 0);
  for (let j = variables; j < firstRow; j++) rhs[j] = 0;
  // @simd
  for (let i = firstRow; i < size; i++) rhs[i] = targets[i];
}

/** Puts the iterate at the solution, with the slopes of the penalties as its duals. */
export function adoptLeastSquares(pass: Pass, size: int, weight: number, targets: Doubles): void {
  const { diagonal } = pass;
  const { variables, firstRow } = pass.problem;
  const { primal, dual } = pass.point;
  const { solution } = pass.step;
  // @simd
  for (let j = 0; j < variables; j++) {
    primal[j] = solution[j];
    dual[j] = weight * (targets[j] - solution[j]);
  }
  // @simd
  for (let i = firstRow; i < size; i++) {
    primal[i] = targets[i] - diagonal[i] * solution[i];
    dual[i] = solution[i];
  }
}
