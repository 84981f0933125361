// Active-set passes: guess which limits bind, solve exactly on that active set, and mend the guess. From near a solution that
// ends in a pass or two, which serves both to polish an interior point and to start warm.

import type { Residuals } from "../../problem/result.ts";
import type { Monitor } from "../termination/monitor.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { ActiveSet } from "./active-set.ts";
import { Pivoting } from "./pivoting.ts";

/** What a series of passes may spend. */
interface Effort {
  passes: number;
  /** In each pass. */
  pivots: number;
  /** Whether it stops refining an active set that has no solution, and ends at a guess that is far off. */
  givesUp: boolean;
}

const WARM: Effort = { passes: 4, pivots: 64, givesUp: false };
/** After a run that has converged or soon will, and after one that stalled near the solution. */
export const POLISH: Effort = { passes: 3, pivots: 8, givesUp: true };
export const RESCUE: Effort = { passes: 5, pivots: 32, givesUp: false };

/** An active set is taken to have no better solution once a correction does not divide the error by this. */
const LEAST_GAIN: number = 2;
/** A guess is far off if its solution lies at this distance, or if it is wrong about this share of the limits. */
const FAR_OFF: number = 1;
const MOST_WRONG: number = 0.1;

/** The share of the run's exactness that the error of a solve may take. */
const ERROR_SHARE: number = 0.1;

export function errorsOnActiveSet({
  wanted,
  latest: { rounding },
  exactness,
  tolerance,
  errorShare,
}: Monitor): Residuals {
  const share = (ERROR_SHARE * exactness) / tolerance;
  return {
    primal: Math.min(wanted.primal, share * wanted.primal + rounding.primal),
    dual: errorShare * share * wanted.dual,
    gap: share * wanted.gap + rounding.gap,
  };
}

/**
 * Passes from the candidate, until `isDone` says so after one. A few wrong guesses are mended by pivoting, which is
 * sure; many are changed all at once, for as long as that makes them fewer.
 */
function runPasses(monitor: Monitor, start: Evaluation, effort: Effort, margin: number, isDone: () => boolean): void {
  const { workspace } = monitor.job;
  const { kernels, blocks } = workspace;
  const active = new ActiveSet(workspace);
  const pivoting = new Pivoting(workspace, active, effort.pivots);
  active.guess(start, margin, monitor.isBestStepped);
  let isJudged = false;
  for (let pass = 0, fewest = Infinity; pass < effort.passes; pass++) {
    active.solve(errorsOnActiveSet(monitor), effort.givesUp ? LEAST_GAIN : 0, isJudged);
    const violations = pivoting.begin();
    if (effort.givesUp && violations > pivoting.capacity + MOST_WRONG * blocks.limitCount) return;
    const isFew = violations <= pivoting.capacity;
    const isLost = isFew ? violations > 0 && !pivoting.run() : violations >= fewest;
    kernels.dropWrongSigns(blocks.candidatePass, workspace.active);
    const evaluation = blocks.evaluateCandidate();
    monitor.propose(workspace.candidate, evaluation, true);
    if (isDone() || isLost || !(monitor.latest.distance < (effort.givesUp ? FAR_OFF : Infinity))) return;
    fewest = Math.min(fewest, violations);
    isJudged = isFew && monitor.finding?.status === "inaccurate";
    if (!isFew) active.guess(evaluation, 0);
  }
}

/** Passes that count as iterations, from the candidate that `start` evaluates. */
export function runActiveSet(monitor: Monitor, start: Evaluation, margin: number): void {
  runPasses(monitor, start, WARM, margin, () => {
    monitor.endIteration({ mu: 0, step: 1 });
    return monitor.isOver;
  });
}

function takeUpBest({ job, bestEvaluation }: Monitor): Evaluation {
  const { kernels, candidate, best, size } = job.workspace;
  kernels.copyRange(candidate.primal, best.primal, 0, size);
  kernels.copyRange(candidate.dual, best.dual, 0, size);
  return bestEvaluation;
}

/** Passes that are not counted, from the best point of the run. */
export function solveFromBest(monitor: Monitor, effort: Effort): void {
  const isExact = (): boolean => monitor.finding?.status === "optimal" && monitor.latest.distance <= monitor.exactness;
  runPasses(monitor, takeUpBest(monitor), effort, 0, () => isExact() || monitor.session.budget.isOutOfTime);
}

/** Tries the best iterate with the variables whose bounds bind put on those, which takes no factorization. */
export function snapToBounds(monitor: Monitor): void {
  const { workspace } = monitor.job;
  new ActiveSet(workspace).guess(takeUpBest(monitor), 0, monitor.isBestStepped);
  monitor.propose(workspace.candidate, workspace.blocks.evaluateCandidate(), true);
}
