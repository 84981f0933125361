// Active-set passes: guess which limits bind, solve exactly on that active set, and mend the guess. From near a solution that
// ends in a pass or two, which serves both to polish an interior point and to start warm.

import type { Residuals } from "../../problem/result.ts";
import type { Monitor } from "../termination/monitor.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import type { ScaledPoint, Workspace } from "../workspace/workspace.ts";
import { ActiveSet } from "./active-set.ts";
import { Pivoting } from "./pivoting.ts";

/** What a series of passes may spend. */
export interface Effort {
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
/** Pivots are not refined. If they leave this many roundings in the rows, another pass follows. */
const ROUGH: number = 10;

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
function runPasses(
  monitor: Monitor,
  active: ActiveSet,
  effort: Effort,
  isDone: (hasPivoted: boolean) => boolean,
): void {
  const { workspace } = monitor.job;
  const { kernels, blocks } = workspace;
  const pivoting = new Pivoting(workspace, active, effort.pivots);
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
    if (isDone(violations > 0) || isLost || !(monitor.latest.distance < (effort.givesUp ? FAR_OFF : Infinity))) return;
    fewest = Math.min(fewest, violations);
    isJudged = isFew && blocks.coneParts === 0 && monitor.finding?.status === "inaccurate";
    if (!isFew) active.guess(evaluation, 0);
  }
}

/** Passes that count as iterations, from the candidate that `start` evaluates. */
export function runActiveSet(monitor: Monitor, start: Evaluation, margin: number): void {
  const active = new ActiveSet(monitor.job.workspace);
  active.guess(start, margin);
  runPasses(monitor, active, WARM, () => {
    monitor.endIteration({ mu: 0, step: 1 });
    return monitor.isOver;
  });
}

/** Makes a point the candidate, and guesses its active set: by the current direction, if that leads to or from it. */
export function guessAt(
  workspace: Workspace,
  point: ScaledPoint,
  evaluation: Evaluation,
  isStepped: boolean,
): ActiveSet {
  const { kernels, candidate, size } = workspace;
  const active = new ActiveSet(workspace);
  kernels.copyRange(candidate.primal, point.primal, 0, size);
  kernels.copyRange(candidate.dual, point.dual, 0, size);
  active.guess(evaluation, 0, isStepped);
  return active;
}

export function guessAtBest({ job: { workspace }, bestEvaluation, isBestStepped }: Monitor): ActiveSet {
  return guessAt(workspace, workspace.best, bestEvaluation, isBestStepped);
}

/** Passes that are not counted. */
export function solveOn(monitor: Monitor, active: ActiveSet, effort: Effort): void {
  runPasses(monitor, active, effort, (hasPivoted) => {
    const { finding, latest, exactness, session } = monitor;
    const isRough = hasPivoted && latest.residuals.primal > ROUGH * latest.rounding.primal;
    return (finding?.status === "optimal" && latest.distance <= exactness && !isRough) || session.budget.isOutOfTime;
  });
}
