// What the measurement of a point leaves. A compensated sum takes two cells, as in problem/exact-sum.ts.
import type { Memory } from "../../kernels/pool.ts";
import type { Model } from "../../problem/model.ts";
import type { Residuals } from "../../problem/result.ts";

export interface Measurement {
  residuals: Residuals;
  /** What each residual is relative to. */
  scales: Residuals;
  /** With the offset. */
  objective: number;
  /** Σ |xⱼ|·(the magnitudes of the terms of variable j's equation): what the rounding of the gap is relative to. */
  gapTerms: number;
  /** The largest sum of the magnitudes of the terms that cones and quadratic rows add to one such equation. */
  forceTerms: number;
}

// The compensated sums in `Sums.totals`: the gap, one entry of Aᵀy, cᵀx, and xᵀ(Qx + c).
export const GAP: number = 0;
export const COLUMN: number = 1;
export const LINEAR: number = 2;
export const SLOPE: number = 3;

export interface ConeSums {
  /** By variable: Gᵀw + Σ λₖ(Qₖx + aₖ), compensated, and the magnitudes of its terms. */
  forces: Float64Array;
  forceTerms: Float64Array;
  /** Gx + h. */
  slacks: Float64Array;
  /** t − ‖u‖ for each cone, and then each quadratic row's distance below its limit. */
  margins: Float64Array;
  /** Room for Gx, or for one row's Qx, and after that for one more sum. */
  products: Float64Array;
}

export interface Sums {
  /** Qx + c and then Ax, compensated. */
  products: Float64Array;
  totals: Float64Array;
  /** By variable: |Q||x| + |c| + |A|ᵀ|y| + |z|, and the magnitude of its dual residual. */
  terms: Float64Array;
  stationarity: Float64Array;
  cones: ConeSums | undefined;
}

export function createSums({ A, cones, quadraticRows }: Model, memory: Memory): Sums {
  const coneRows = cones?.h.length ?? 0;
  return {
    products: memory.workDoubles(2 * (A.cols + A.rows)),
    totals: memory.workDoubles(8),
    terms: memory.workDoubles(A.cols),
    stationarity: memory.workDoubles(A.cols),
    cones: (cones || quadraticRows) && {
      forces: memory.workDoubles(2 * A.cols),
      forceTerms: memory.workDoubles(A.cols),
      slacks: memory.workDoubles(coneRows),
      margins: memory.workDoubles((cones?.sizes.length ?? 0) + (quadraticRows?.length ?? 0)),
      products: memory.workDoubles(2 * Math.max(A.cols + 1, coneRows)),
    },
  };
}
