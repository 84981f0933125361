import type { CscMatrix } from "../sparse/csc.ts";
import type { ProblemInput, Vector } from "./problem.ts";

/** The rates at which the data change. Whatever is left out stays as it is. */
export type DataDirection = Pick<ProblemInput, "c" | "b" | "rowLower" | "rowUpper" | "lower" | "upper" | "Q" | "A">;

/** The gradient of a loss with respect to the solution. */
export interface LossGradient {
  x: Vector;
}

export interface Differentiability {
  /** False where the solution or its multipliers have a kink, or are not unique. */
  isDifferentiable: boolean;
  /** Says which. */
  message?: string | undefined;
}

/** The rates at which a solution changes. */
export interface Derivative extends Differentiability {
  x: Float64Array;
  rowDuals: Float64Array;
  boundDuals: Float64Array;
}

/** The gradient of a loss with respect to the data. */
export interface Gradient extends Differentiability {
  c: Float64Array;
  /** For both limits of a row together: the sum of `rowLower` and `rowUpper`. */
  b: Float64Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  /** On the patterns that the matrices were given in. */
  Q: CscMatrix;
  A: CscMatrix;
}
