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
/** ‖Aᵀy + bound duals‖∞, which is small beside SUPPORT when the duals are nearly a Farkas ray. */
export const RAY_RESIDUAL: int = 8;

// Left by `completeStep`: the reciprocals of the longest steps that keep slacks and multipliers positive,
export const PRIMAL_BLOCKING: int = 9;
export const DUAL_BLOCKING: int = 10;
// and the sums Σ Δslack·multiplier, Σ slack·Δmultiplier and Σ Δslack·Δmultiplier.
export const PRIMAL_SLOPE: int = 11;
export const DUAL_SLOPE: int = 12;
export const CURVATURE: int = 13;

export const TOTALS: int = 14;
