// The one test of semidefiniteness: S passes if it has a Cholesky factor once its diagonal is raised by no more than the
// rounding of printed data explains. Each caller brings its own factorization.
import type { Memory } from "../kernels/pool.ts";
import { MAGNIFIED_NOISE, NOISE } from "../roundoff.ts";
import type { CscMatrix } from "./csc.ts";

/** The largest raise that is excused, as a share of ‖S‖∞ at a unit diagonal. */
export const PRINTING: number = 1e-5;

/** What one pass over the entries tells. */
export interface Screening {
  diagonal: Float64Array;
  /** The largest diagonal entry, and ‖S‖∞ at a unit diagonal. */
  largest: number;
  norm: number;
  /** Whether diagonal dominance proves S semidefinite. */
  isDominant: boolean;
  /** An entry, as its row and column, that proves it is not. */
  culprit?: [number, number];
}

/** Diagonal entry j under a raise. Noise in place of a zero gets its size from the largest entry. */
export function raisedDiagonal({ diagonal, largest, norm }: Screening, j: number, raise: number): number {
  const size = diagonal[j] > 0 ? diagonal[j] : (MAGNIFIED_NOISE / PRINTING) * largest || 1e-250;
  return diagonal[j] + raise * norm * size + (raise === PRINTING ? NOISE * largest : 0);
}

/** Screens sign·S, given its upper triangle. */
export function screenSemidefinite(
  { cols, colPtr, rowIdx, values }: CscMatrix,
  sign: number,
  memory: Memory,
): Screening {
  const diagonal = memory.doubles(cols);
  const screening: Screening = { diagonal, largest: 0, norm: 1, isDominant: true };
  for (let j = 0; j < cols; j++) {
    const last = colPtr[j + 1] - 1;
    if (last >= colPtr[j] && rowIdx[last] === j) diagonal[j] = sign * values[last];
    screening.largest = Math.max(screening.largest, diagonal[j]);
  }
  const [sums, unitSums, inverseRoots] = [memory.doubles(cols), memory.doubles(cols), memory.workDoubles(cols)];
  for (let j = 0; j < cols; j++) {
    if (diagonal[j] < -NOISE * screening.largest) return { ...screening, isDominant: false, culprit: [j, j] };
    inverseRoots[j] = 1 / Math.sqrt(raisedDiagonal(screening, j, PRINTING));
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end && rowIdx[at] < j; at++) {
      const i = rowIdx[at];
      const size = Math.abs(values[at]);
      const unitSize = size * inverseRoots[i] * inverseRoots[j];
      if (unitSize > 1.01) return { ...screening, isDominant: false, culprit: [i, j] };
      sums[i] += size;
      sums[j] += size;
      unitSums[i] += unitSize;
      unitSums[j] += unitSize;
    }
  }
  for (let j = 0; j < cols; j++) {
    screening.norm = Math.max(screening.norm, 1 + unitSums[j]);
    screening.isDominant &&= sums[j] <= (1 + MAGNIFIED_NOISE) * diagonal[j];
  }
  screening.isDominant ||= screening.norm < 2 - 4 * PRINTING;
  return screening;
}
