// What a branch and bound needs of a problem: whole-numbered decisions, and a convex problem for each box of them.
import type { Model } from "../problem/model.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";

/** A decision this near to a whole number is taken as whole in choosing what to try, though never in a result. */
export const NEARLY_WHOLE: number = 1e-6;

/** Limits on each decision, whole or infinite. */
export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

export interface Relaxed {
  result: Result;
  /** Where the solution puts each decision, which need not be whole. */
  decisions: Float64Array;
  /** Asks for the same box to be relaxed again, from this solution, for a better bound. */
  isProvisional?: boolean;
}

export interface Subproblems<Solution extends Relaxed = Relaxed> {
  /** The problem without its decisions. */
  readonly model: Model;
  readonly root: Box;
  /** Whether a ray of a relaxation is one of the problem too, provided that the problem has any point. */
  readonly sharesRays: boolean;
  /** Solves a problem whose optimum no point in the box can beat. */
  relax(box: Box, parent: Solution | undefined, settings: Settings): Solution;
  /** Whole decisions near those of the solution, and in the box. */
  round(solution: Solution, box: Box): Float64Array;
  /** Solves for the rest of the variables, with the decisions made. */
  complete(decisions: Float64Array, settings: Settings): Result;
}
