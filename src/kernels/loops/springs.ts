// Least-squares points: each entry of v that has a limit is pulled towards a rest by a spring.
import { type Doubles, type int, larger, smaller } from "../scalar/arrays.ts";
import type { Pass, PrimalDual, ScaledProblem } from "./iterate.ts";
import { NO_WEIGHT } from "./limits.ts";

/** The stiffness of a free variable's spring against the others'. */
const FREE_STIFFNESS: number = 1e-5;
/** Beside curvature it is taken of no more than this many times that, or large costs would pin the variable down. */
const MOST_PER_CURVATURE: number = 100;
/** A limit up to this many times as far as the opposite one says as much about where v lies, which is nothing. */
const EVEN: number = 4;

/** The diagonals of the system that minimizes the objective plus ½·stiffness·‖v − rest‖², subject to the equalities. */
export function springDiagonal(pass: Pass, size: int, stiffness: number): void {
  const { diagonal } = pass;
  const { variables, firstRow, diagonalOfQ, lower, upper } = pass.problem;
  // @simd
  for (let j = 0; j < variables; j++) {
    const isLimited = lower[j] > -Infinity || upper[j] < Infinity;
    const free =
      FREE_STIFFNESS * (diagonalOfQ[j] > 0 ? smaller(stiffness, MOST_PER_CURVATURE * diagonalOfQ[j]) : stiffness);
    diagonal[j] = diagonalOfQ[j] + (isLimited ? stiffness : free);
  }
  for (let j = variables; j < firstRow; j++) diagonal[j] = (j - variables) % 2 === 0 ? 1 : -1;
  // @simd
  for (let i = firstRow; i < size; i++) {
    const isLimited = lower[i] > -Infinity || upper[i] < Infinity;
    diagonal[i] = lower[i] < upper[i] ? (isLimited ? 1 / stiffness : 1 / NO_WEIGHT) : 0;
  }
}

/** Each rest is the allowed value nearest zero, or the tip of a cone. */
export function restsNearZero(problem: ScaledProblem, size: int, rests: Doubles): void {
  const { lower, upper, firstConeRow } = problem;
  // @simd
  for (let i = 0; i < firstConeRow; i++) rests[i] = smaller(larger(0, lower[i]), upper[i]);
  // @simd
  for (let i = firstConeRow; i < size; i++) rests[i] = lower[i];
}

/**
 * Each rest is the move from v to its nearest limit, which does not depend on the origin. Returns the longest of these
 * and of the Newton steps for the gradient: how far the features of the problem lie from the point.
 */
export function restsAtLimits(
  problem: ScaledProblem,
  size: int,
  point: PrimalDual,
  curvature: number,
  rests: Doubles,
): number {
  const { variables, c, diagonalOfQ, lower, upper } = problem;
  const { primal, Qx } = point;
  let farthest: number = 0;
  // @simd
  for (let i = 0; i < size; i++) {
    const below = primal[i] - lower[i];
    const above = upper[i] - primal[i];
    const move = EVEN * below < above ? -below : EVEN * above < below ? above : 0;
    const rest = below < 0 ? -below : above < 0 ? above : move;
    rests[i] = rest;
    farthest = larger(farthest, Math.abs(rest));
  }
  // @simd
  for (let j = 0; j < variables; j++) {
    farthest = larger(farthest, diagonalOfQ[j] > 0 ? Math.abs(Qx[j] + c[j]) / (diagonalOfQ[j] + curvature) : 0);
  }
  return farthest;
}

/** The right-hand side for these rests. Costs count where the curvature is above `flat`. */
export function springRhs(pass: Pass, size: int, stiffness: number, rests: Doubles, flat: number): void {
  const { rhs } = pass;
  const { variables, firstRow, c, diagonalOfQ } = pass.problem;
  // @simd
  for (let j = 0; j < variables; j++) rhs[j] = stiffness * rests[j] - (diagonalOfQ[j] > flat ? c[j] : 0);
  for (let j = variables; j < firstRow; j++) rhs[j] = 0;
  // @simd
  for (let i = firstRow; i < size; i++) rhs[i] = rests[i];
}

/** Puts the iterate at the solution, with the springs' forces as its duals. */
export function settleOnSprings(pass: Pass, size: int, stiffness: number, rests: Doubles): void {
  const { diagonal } = pass;
  const { variables, firstRow } = pass.problem;
  const { primal, dual } = pass.point;
  const { solution } = pass.step;
  // @simd
  for (let j = 0; j < variables; j++) {
    primal[j] = solution[j];
    dual[j] = stiffness * (rests[j] - solution[j]);
  }
  // @simd
  for (let i = firstRow; i < size; i++) {
    primal[i] = rests[i] - diagonal[i] * solution[i];
    dual[i] = solution[i];
  }
}
