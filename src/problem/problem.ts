import type { Matrix } from "../sparse/csc.ts";

export type Vector = ArrayLike<number>;

/** A limit of this magnitude or more is no limit. */
export const NO_LIMIT_FROM: number = 1e20;

/** One limit for each entry, or one for all. ±Infinity, or a magnitude from 1e20, means no limit. */
export type Limits = Vector | number;

/** Gx + h, cut into consecutive blocks (t, u) of these sizes, has ‖u‖₂ ≤ t in each. */
export interface Cones {
  G: Matrix;
  h?: Vector | undefined;
  sizes: ArrayLike<number>;
  names?: readonly string[] | undefined;
}

/** ½xᵀQx + aᵀx ≤ upper, for a positive semidefinite Q that may be singular. */
export interface QuadraticRow {
  Q: Matrix;
  a?: Vector | undefined;
  upper: number;
  name?: string | undefined;
}

/** minimize ½xᵀQx + cᵀx + offset subject to rowLower ≤ Ax ≤ rowUpper, lower ≤ x ≤ upper, the cones and quadratic rows. */
export interface ProblemInput {
  /** The linear cost. It may be left out where a matrix gives the number of variables. */
  c?: Vector | undefined;
  /** The upper triangle, the lower triangle or the whole of a symmetric matrix. */
  Q?: Matrix | undefined;
  A?: Matrix | undefined;
  /** Short for rowLower = rowUpper = b. */
  b?: Vector | undefined;
  rowLower?: Limits | undefined;
  rowUpper?: Limits | undefined;
  lower?: Limits | undefined;
  upper?: Limits | undefined;
  cones?: Cones | undefined;
  quadraticRows?: readonly QuadraticRow[] | undefined;
  /** The indices of the variables that must be whole numbers. */
  integers?: ArrayLike<number> | undefined;
  offset?: number | undefined;
  sense?: "minimize" | "maximize" | undefined;
  variableNames?: readonly string[] | undefined;
  rowNames?: readonly string[] | undefined;
}

/** A problem whose `c` can be read. */
export interface Problem extends ProblemInput {
  c: Vector;
}

/** `Partial`, whose fields also take `undefined` under `exactOptionalPropertyTypes`. */
type Optional<Fields> = { [Key in keyof Fields]?: Fields[Key] | undefined };

/** New values for any part of a problem. Matrices keep their pattern, and cones their sizes. */
export interface ProblemUpdate
  extends Omit<ProblemInput, "sense" | "variableNames" | "rowNames" | "cones" | "quadraticRows" | "integers"> {
  cones?: Optional<Cones> | undefined;
  /** One entry for each quadratic row. */
  quadraticRows?: readonly Optional<QuadraticRow>[] | undefined;
}
