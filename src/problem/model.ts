import type { CscMatrix } from "../sparse/csc.ts";

/** A validated problem in one canonical shape, sharing no memory with the caller. It is itself a `Problem`. */
export interface Model {
  c: Float64Array;
  /** The upper triangle, as the caller signed it. */
  Q: CscMatrix;
  A: CscMatrix;
  /** An absent lower limit is −Infinity, and an absent upper limit +Infinity. */
  rowLower: Float64Array;
  rowUpper: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  offset: number;
  sense: "minimize" | "maximize";
  variableNames?: readonly string[];
  rowNames?: readonly string[];
}
