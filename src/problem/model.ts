import type { CscMatrix } from "../sparse/csc.ts";

export interface ModelCones {
  G: CscMatrix;
  h: Float64Array;
  sizes: Int32Array;
  names?: readonly string[];
}

export interface ModelQuadraticRow {
  /** The upper triangle. */
  Q: CscMatrix;
  a?: Float64Array;
  /** Infinity where there is no limit. */
  upper: number;
  name?: string;
}

/** A validated problem in one canonical shape, which nobody writes to: it may hold the caller's arrays. It is itself a `Problem`. */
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
  cones?: ModelCones;
  quadraticRows?: readonly ModelQuadraticRow[];
  /** Ascending, without repeats, and absent rather than empty. */
  integers?: Int32Array;
  offset: number;
  sense: "minimize" | "maximize";
  variableNames?: readonly string[];
  rowNames?: readonly string[];
}

export function senseSign({ sense }: Pick<Model, "sense">): 1 | -1 {
  return sense === "maximize" ? -1 : 1;
}
