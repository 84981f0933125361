// For tolerances near the rounding of the sums: residuals with exact products, so that the Newton steps correct the
// iterate and not the error of evaluating it.
import type { Iterate } from "../kernels/loops/records.ts";
import { addProduct, sumLess } from "../problem/exact-sum.ts";
import type { Workspace } from "./workspace.ts";

/** The relative residual below which that can matter. */
export const NEAR_ROUNDING: number = 1e-10;

/** Recomputes the residual vectors of an iterate with `limitCount` limits, after `computeResiduals`. */
export function sharpenResiduals({ system, steps }: Workspace, iterate: Iterate, limitCount: number): void {
  const { n, m, c, diagonalOfQ, primal, dual, residual, isEquality, b, owner, side, limit, slack } = iterate;
  const { A, Q } = system.kkt;
  // Idle between iterations, and two cells for each variable and row long.
  const sums = steps[1].aim.fill(0);
  for (let j = 0; j < n; j++) {
    addProduct(sums, j, -diagonalOfQ[j], primal[j]);
    addProduct(sums, j, dual[j], 1);
    for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) {
      addProduct(sums, j, A.values[at], dual[n + A.rowIdx[at]]);
      addProduct(sums, n + A.rowIdx[at], A.values[at], primal[j]);
    }
    for (let at = Q.colPtr[j]; at < Q.colPtr[j + 1]; at++) {
      addProduct(sums, j, -Q.values[at], primal[Q.rowIdx[at]]);
      addProduct(sums, Q.rowIdx[at], -Q.values[at], primal[j]);
    }
  }
  for (let j = 0; j < n; j++) residual[j] = sumLess(sums, j, c[j]);
  for (let i = n; i < n + m; i++) if (isEquality[i]) residual[i] = -sumLess(sums, i, b[i]);
  for (let k = 0; k < limitCount; k++) {
    if (owner[k] >= n) iterate.slackResidual[k] = side[k] * sumLess(sums, owner[k], side[k] * limit[k]) - slack[k];
  }
}
