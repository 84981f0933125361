// Cells of `Iterate.totals`.
import type { int } from "../scalar/arrays.ts";

// Left by `computeResiduals`: ∞-norms in the caller's units, but for the common factor of the objective,
export const PRIMAL_RESIDUAL: int = 0;
export const DUAL_RESIDUAL: int = 1;
export const PRIMAL_SCALE: int = 2;
export const DUAL_SCALE: int = 3;
// and the sums xᵀQx, cᵀx, Σ limit·multiplier + bᵀy and Σ slack·multiplier.
export const QUADRATIC: int = 4;
export const LINEAR: int = 5;
export const SUPPORT: int = 6;
export const COMPLEMENTARITY: int = 7;

// Left by `completeStep`: the reciprocals of the longest steps that keep slacks and multipliers positive,
export const PRIMAL_BLOCKING: int = 8;
export const DUAL_BLOCKING: int = 9;
// the limits that end those steps,
export const PRIMAL_BLOCKER: int = 10;
export const DUAL_BLOCKER: int = 11;
// and the sums Σ Δslack·multiplier, Σ slack·Δmultiplier and Σ Δslack·Δmultiplier.
export const PRIMAL_SLOPE: int = 12;
export const DUAL_SLOPE: int = 13;
export const CURVATURE: int = 14;

export const TOTALS: int = 15;
