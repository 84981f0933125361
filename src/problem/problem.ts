import type { Matrix } from "../sparse/csc.ts";

export type Vector = ArrayLike<number>;

/** A limit of this magnitude or more is no limit. */
export const NO_LIMIT_FROM: number = 1e20;

/** One limit for each entry, or one for all. ±Infinity, or a magnitude from 1e20, means no limit. */
export type Limits = Vector | number;

/** minimize ½xᵀQx + cᵀx + offset subject to rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper. */
export interface Problem {
  /** The linear cost. Its length is the number of variables. */
  c: Vector;
  /** The upper triangle, the lower triangle or the whole of a symmetric matrix. */
  Q?: Matrix;
  A?: Matrix;
  /** Short for rowLower = rowUpper = b. */
  b?: Vector;
  rowLower?: Limits;
  rowUpper?: Limits;
  lower?: Limits;
  upper?: Limits;
  offset?: number;
  sense?: "minimize" | "maximize";
  variableNames?: readonly string[];
  rowNames?: readonly string[];
}

/** New values for any part of a problem. Matrices keep their pattern. */
export type ProblemUpdate = Partial<Omit<Problem, "sense" | "variableNames" | "rowNames">>;
