// The data on which a point is judged: the caller's own problem, in the caller's units. Vectors hold the variables and then the rows.
import type { Doubles, Ints, int } from "../scalar/arrays.ts";
import type { Columns } from "./records.ts";

/** The problem but for its cones and quadratic rows, and a point. */
export interface Given {
  /** −1 if the objective is maximized. */
  sign: int;
  /** The number of variables and rows together. */
  size: int;
  A: Columns;
  /** The upper triangle. */
  Q: Columns;
  c: Doubles;
  lower: Doubles;
  upper: Doubles;
  x: Doubles;
  /** This and the next two go on over the rows that the program makes of the cones. */
  dual: Doubles;
  /** The index in the workspace, and 1 unless presolve has removed it. */
  place: Ints;
  remains: Ints;
}

/**
 * The sizes that the data suggest, which depend on the problem alone. Variables that no row, cone or Q ties together lie
 * in different components, and each component has sizes of its own. The fixed variables make up component 0.
 */
export interface Units {
  /** By variable: its component, and the factor that equilibrates it. */
  component: Ints;
  scale: Doubles;
  /** By component: a typical length, and the length up to which one is zero. Times `scale`, they are a variable's. */
  length: Doubles;
  zeroLength: Doubles;
  /** The same for slopes, which are divided by `scale`. A component with no objective has an infinite slope. */
  slope: Doubles;
  zeroSlope: Doubles;
  /** In its one cell, the limit up to which that of a row with no entries is zero. */
  zeroLimit: Doubles;
}

/** Sums over the entries of each row aᵀx, and then of the tangent of each cone and quadratic row. */
export interface Constraints {
  count: int;
  /** Σ |aⱼ|·(|xⱼ| + its typical length), and Σ |aⱼ|·(that length). */
  terms: Doubles;
  length: Doubles;
  /** Σ |aⱼ|·(the length that is zero), over the fixed variables. */
  zero: Doubles;
  /** The most that a unit of its multiplier adds to the force on any variable, as a share of that force. */
  leverage: Doubles;
  component: Ints;
}

/** A compensated sum takes two cells, as in exact-sum.ts. */
export interface Audit {
  given: Given;
  units: Units;
  constraints: Constraints;
  /** Compensated: Qx + c and then Ax; Aᵀy; and what cones and quadratic rows add to that, if `isCurved`. */
  products: Doubles;
  forces: Doubles;
  curvedForces: Doubles;
  isCurved: int;
  /** By variable: |Q||x| + |c| + |A|ᵀ|y| + |z|, and the magnitudes of the terms of its curved force. */
  terms: Doubles;
  curvedTerms: Doubles;
  /** By variable: the magnitude of its dual residual, and later the yardstick of that. */
  force: Doubles;
  /** By component in its typical lengths, and then again in its typical slopes. */
  extent: Doubles;
  totals: Doubles;
}

// `Audit.totals` begins with three compensated sums: the gap, cᵀx and xᵀ(Qx + c).
export const GAP_SUM: int = 0;
export const LINEAR_SUM: int = 1;
export const SLOPE_SUM: int = 2;
// Then come the documented residuals and their scales,
export const PRIMAL: int = 6;
export const DUAL: int = 7;
export const PRIMAL_SCALE: int = 8;
export const DUAL_SCALE: int = 9;
// Σ |xⱼ|, Σ |xⱼ|·(all the terms of variable j), and the largest of `curvedTerms`,
export const X_SUM: int = 10;
export const GAP_TERMS: int = 11;
export const CURVED_TERMS: int = 12;
// and the componentwise errors, with a 1 if a constraint is violated by more than noise.
export const WORST_VIOLATION: int = 13;
export const WORST_IMBALANCE: int = 14;
export const WORST_PRODUCT: int = 15;
export const IS_VIOLATED: int = 16;
export const AUDIT_TOTALS: int = 17;

/** A NaN stays. */
export function raiseTotal(audit: Audit, cell: int, value: number): void {
  if (!(value <= audit.totals[cell])) audit.totals[cell] = Math.max(audit.totals[cell], value);
}
