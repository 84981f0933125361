// The sizes of the limits and costs of a whole scaled problem, from which the start takes its own.
import { type Doubles, type int, larger } from "../scalar/arrays.ts";
import type { ScaledProblem } from "./iterate.ts";

// Cells of the result: the squared norm of the costs, and the largest curvature and the sum of all;
export const COST_SQUARES: int = 0;
export const MOST_CURVATURE: int = 1;
export const CURVATURE_SUM: int = 2;
// the squared norm of what the limits force, and how many variables have a bound at the origin.
export const FORCED_SQUARES: int = 3;
export const ZERO_BOUNDS: int = 4;

export function measureData(problem: ScaledProblem, size: int, out: Doubles): void {
  const { variables, firstConeRow, c, diagonalOfQ, lower, upper } = problem;
  let costSquares: number = 0;
  let curvature: number = 0;
  let curvatureSum: number = 0;
  let zeroBounds: number = 0;
  let forcedSquares: number = 0;
  // @simd
  for (let j = 0; j < variables; j++) {
    costSquares += c[j] * c[j];
    curvature = larger(curvature, diagonalOfQ[j]);
    curvatureSum += diagonalOfQ[j];
    zeroBounds += lower[j] === 0 || upper[j] === 0 ? 1.0 : 0;
  }
  // @simd
  for (let i = 0; i < firstConeRow; i++) {
    const distance = larger(0, larger(lower[i], -upper[i]));
    forcedSquares += distance * distance;
  }
  // @simd
  for (let i = firstConeRow; i < size; i++) forcedSquares += lower[i] * lower[i];
  out[COST_SQUARES] = costSquares;
  out[MOST_CURVATURE] = curvature;
  out[CURVATURE_SUM] = curvatureSum;
  out[FORCED_SQUARES] = forcedSquares;
  out[ZERO_BOUNDS] = zeroBounds;
}
