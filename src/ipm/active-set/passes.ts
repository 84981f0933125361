// Active-set passes: guess which limits bind, solve exactly on that face, and mend the guess. From near a solution that
// ends in a pass or two, which serves both to polish an interior point and to start warm.
import type { Evaluation } from "../iteration/blocks.ts";
import { NEAR_ROUNDING } from "../iteration/exact-residuals.ts";
import type { AllowedErrors } from "../iteration/newton.ts";
import type { Monitor } from "../termination/monitor.ts";
import { type Outcome, STALLED } from "../termination/outcome.ts";
import type { Assessment } from "../termination/tolerances.ts";
import { Face } from "./face.ts";
import { Pivoting } from "./pivoting.ts";

/** What a series of passes may spend. */
interface Effort {
  passes: number;
  /** In each pass. */
  pivots: number;
  /** Whether it stops refining a face that has no solution, and ends at a guess that is far off. */
  givesUp: boolean;
}

const WARM: Effort = { passes: 4, pivots: 64, givesUp: false };
/** After a run that has converged or soon will, and after one that stalled near the solution. */
export const POLISH: Effort = { passes: 3, pivots: 8, givesUp: true };
export const RESCUE: Effort = { passes: 5, pivots: 32, givesUp: false };

/** A face is taken to have no better solution once a correction does not divide the error by this. */
const LEAST_GAIN: number = 2;
/** A guess is far off if it is wrong about this share of the limits. */
const MOST_WRONG: number = 0.1;
/** A point that has grown this much has run off along a ray, to where the rounding of its residuals could pass for a solution. */
const RUNAWAY: number = 1e3;

/** The share of each tolerance that the error of a solve may take. */
const ERROR_SHARE: number = 0.01;

function allowedErrors({ latest: { wanted }, callerTolerances }: Monitor): AllowedErrors {
  return {
    least: { primal: 0, dual: 0 },
    frame: { primal: ERROR_SHARE * wanted.primal, dual: ERROR_SHARE * wanted.dual },
    caller: { primal: ERROR_SHARE * callerTolerances.primal, dual: ERROR_SHARE * callerTolerances.dual },
    gap: ERROR_SHARE * wanted.gap,
  };
}

/**
 * Passes from the candidate, until `isDone` says so after one. A few wrong guesses are mended by pivoting, which is
 * sure; many are changed all at once, for as long as that makes them fewer.
 */
function runPasses(monitor: Monitor, start: Evaluation, effort: Effort, margin: number, isDone: () => boolean): void {
  const { workspace } = monitor.job;
  const { blocks } = workspace;
  const face = new Face(workspace, monitor.memory);
  const pivoting = new Pivoting(workspace, face, effort.pivots, monitor.memory);
  face.guess(start, margin);
  for (let pass = 0, fewest = Infinity; pass < effort.passes; pass++) {
    const isSharp = monitor.closest < NEAR_ROUNDING && !monitor.isAcceptable;
    face.solve(allowedErrors(monitor), isSharp, effort.givesUp ? LEAST_GAIN : 0);
    const violations = pivoting.begin();
    if (effort.givesUp && violations > pivoting.capacity + MOST_WRONG * blocks.limitCount) return;
    const isFew = violations <= pivoting.capacity;
    const isLost = isFew ? violations > 0 && !pivoting.run() : violations >= fewest;
    face.dropWrongSigns();
    const evaluation = blocks.evaluateCandidate();
    if (effort.givesUp && !(evaluation.primalSize < RUNAWAY * face.scale)) return;
    monitor.judgeCandidate(evaluation);
    if (monitor.excess === Infinity || isDone() || isLost) return;
    fewest = Math.min(fewest, violations);
    if (!isFew) face.guess(evaluation, 0);
  }
}

/** Passes that count as iterations, from the candidate that `start` evaluates. */
export function runActiveSet(monitor: Monitor, start: Evaluation, margin: number): Outcome {
  if (!monitor.interruption()) {
    runPasses(monitor, start, WARM, margin, () => {
      monitor.endIteration({ mu: 0, step: 1 });
      return monitor.isConverged || monitor.interruption() !== undefined;
    });
  }
  return monitor.isConverged ? { end: "converged" } : (monitor.interruption() ?? STALLED);
}

function takeUpBest({ job, bestEvaluation }: Monitor): Evaluation {
  const { kernels, candidate, best, size } = job.workspace;
  kernels.copyRange(candidate.primal, best.primal, 0, size);
  kernels.copyRange(candidate.dual, best.dual, 0, size);
  return bestEvaluation;
}

/** Tries to move the best iterate onto its face. The monitor keeps the result only if it is as good. */
export function polish(monitor: Monitor, effort: Effort): void {
  // Pivots are not refined, so a long way by them leaves an error that takes another pass.
  const isExact = ({ residuals, wanted }: Assessment): boolean => residuals.primal <= ERROR_SHARE * wanted.primal;
  const isDone = (): boolean =>
    (monitor.excess <= 1 && isExact(monitor.latest)) || monitor.budget.interruption() === "time-limit";
  runPasses(monitor, takeUpBest(monitor), effort, 0, isDone);
}

/** Tries the best iterate with the variables whose bounds bind put on those, which takes no factorization. */
export function snapToBounds(monitor: Monitor): void {
  const { workspace } = monitor.job;
  new Face(workspace, monitor.memory).guess(takeUpBest(monitor), 0);
  monitor.judgeCandidate(workspace.blocks.evaluateCandidate());
}
