import type { Vector } from "./problem.ts";
import type { Residuals, Search } from "./result.ts";

/** What `onIteration` receives after each iteration. Plain data, which the caller may keep. */
export interface IterationReport {
  /** Counts from 1. */
  iteration: number;
  objective: number;
  residuals: Residuals;
  /** The mean complementarity product of the scaled problem. */
  mu: number;
  /** The step length taken, from 0 to 1. */
  step: number;
  /** Since the solve began. */
  seconds: number;
  /** Set while the figures are those of an auxiliary problem, solved for a proof of infeasibility or unboundedness. */
  phase?: "feasibility" | "recession" | undefined;
  /** With `integers`, where the other figures are those of a relaxation. `best` is the objective of the best point yet. */
  search?: (Search & { best: number }) | undefined;
  /** Guo–Wu only. */
  predictor?: { step: number; mu: number; proximity: number } | undefined;
  /** Guo–Wu only. */
  corrector?: { mu: number; proximity: number } | undefined;
}

export interface WarmStart {
  x: Vector;
  rowDuals?: Vector | undefined;
  boundDuals?: Vector | undefined;
  coneDuals?: Vector | undefined;
  quadraticDuals?: Vector | undefined;
}

export interface Settings {
  method?: "mehrotra" | "guo-wu" | undefined;
  absoluteTolerance?: number | undefined;
  relativeTolerance?: number | undefined;
  maxIterations?: number | undefined;
  /** In seconds. */
  timeLimit?: number | undefined;
  /** With `integers`: the relative gap between the best point and the bound at which the search ends. */
  gapTolerance?: number | undefined;
  /** With `integers`: the most nodes to solve. */
  maxNodes?: number | undefined;
  linearSystem?: "auto" | "normal" | "augmented" | undefined;
  ordering?: "auto" | "amd" | "nested-dissection" | "natural" | "band" | undefined;
  kernel?: "auto" | "simd" | "js" | undefined;
  threads?: number | "auto" | undefined;
  /** A point to start from, or `false` for a cold start. A `Solver` otherwise starts from its last solution. */
  warmStart?: WarmStart | boolean | undefined;
  /** Ends with an exact solve on the limits that bind. `auto` does so where it costs next to nothing. */
  polish?: boolean | "auto" | undefined;
  /** Stops the solve by returning `false`. */
  onIteration?: ((report: IterationReport) => unknown) | undefined;
  /** Logs each iteration with `console.error`. */
  verbose?: boolean | undefined;
}
