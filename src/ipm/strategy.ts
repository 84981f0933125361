// What to try, and in which order: the method's own run, and then the recoveries for a run that stalls.

import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { Point } from "../problem/result.ts";
import { POLISH, polish, RESCUE, snapToBounds } from "./active-set/passes.ts";
import type { Evaluation } from "./iteration/blocks.ts";
import { centreIterate } from "./iteration/centring.ts";
import { estimateLength, nextLimitBeyond, startCold } from "./iteration/cold-start.ts";
import { runGuoWu } from "./iteration/guo-wu-run.ts";
import { LARGE_ENCLOSURE, SMALL_ENCLOSURE } from "./iteration/guo-wu-start.ts";
import { type Policy, runMehrotra } from "./iteration/mehrotra.ts";
import { HEAVY, LIGHT } from "./iteration/regularizer.ts";
import { runWarm } from "./iteration/warm-start.ts";
import type { Job } from "./setup/translate.ts";
import { findCrossedLimits } from "./termination/certificates.ts";
import { type Auxiliary, confirmFeasibility, diagnose } from "./termination/diagnosis.ts";
import type { Monitor } from "./termination/monitor.ts";
import { type Outcome, STALLED } from "./termination/outcome.ts";

const CAUTIOUS: Policy = { regularization: HEAVY, mayOverrun: false, mayPolish: false };

/** In flops: about half a millisecond, three and thirty. */
const CHEAP_POLISH: number = 5e6;
const AFFORDABLE_CENTRING: number = 3e7;
const AFFORDABLE_POLISH: number = 3e8;

/** With no limits there is only a residual to polish away, unless it is under this share of the point. */
const EXACT: number = 1e-13;

/** Puts the candidate at the origin, with these duals or none. */
function evaluateOrigin(monitor: Monitor, dual?: Float64Array): Evaluation {
  const { candidate, blocks } = monitor.job.workspace;
  candidate.primal.fill(0);
  if (dual) candidate.dual.set(dual);
  else candidate.dual.fill(0);
  return blocks.evaluateCandidate();
}

/** The conflicts that need no iteration: crossed limits, and what presolve ran into. */
export function findEvidentConflict(monitor: Monitor): Outcome | undefined {
  const { model, reduction } = monitor.job;
  const certificate = findCrossedLimits(model) ?? (reduction.clash && monitor.prover.fromClash(reduction.clash));
  if (!certificate && !reduction.clash) return undefined;
  monitor.keepCandidate(evaluateOrigin(monitor));
  return certificate ? { end: "infeasible", certificate } : STALLED;
}

/** Of an active-set pass or a centring step, in flops. */
function workOf({ workspace: { plan, size, structure } }: Job): number {
  return plan.symbolic.ordering.flops + 500 * (size + structure.A.rowIdx.length);
}

/** A polish that succeeds early saves the last two or three iterations of a QP, and one that fails costs about one. */
function mayPolishEarly({ job }: Monitor, setting: boolean | "auto"): boolean {
  const isQp = job.model.Q.values.length > 0 && job.program.groups.length === 0;
  return isQp && setting !== false && workOf(job) <= AFFORDABLE_POLISH;
}

/**
 * Moves a converged interior point onto the limits that bind. Where a limit's slack and multiplier both vanish, x
 * converges only as √μ and a polish gains half the digits, so a small QP always gets one. A linear program has no such limits.
 */
function finish(monitor: Monitor, setting: boolean | "auto"): void {
  const { model, workspace } = monitor.job;
  const { blocks, frame, best } = workspace;
  const work = workOf(monitor.job);
  if (frame.isHomogeneous && blocks.coneParts === 0) monitor.judgeCandidate(evaluateOrigin(monitor, best.dual));
  if (!monitor.isBestInterior || setting === false) return;
  const { primalResidual, primalSize } = monitor.bestEvaluation;
  if (blocks.degree === 0 && primalResidual <= EXACT * primalSize) return;
  if (setting === "auto" && work > AFFORDABLE_POLISH) return;
  if (blocks.coneParts > 0) {
    if (setting === true || work < AFFORDABLE_CENTRING) centreIterate(monitor);
  } else if (setting === true || model.Q.values.length > 0) {
    if (setting === "auto" && work > CHEAP_POLISH) snapToBounds(monitor);
    if (monitor.isBestInterior) polish(monitor, POLISH);
  }
}

/** Whether a run has stalled short of a solution, and not at the limit of rounding. */
function isOpen(monitor: Monitor, { end }: Outcome): boolean {
  return end === "stalled" && !(monitor.isAcceptable || monitor.isAtRounding);
}

/** Whether a certificate may exist. A point that will do is not enough while the limits or costs may clash by less. */
function isInDoubt(monitor: Monitor, outcome: Outcome): boolean {
  const isUnproved = !(monitor.hasBeenFeasible && monitor.hasBeenDualFeasible);
  return outcome.end === "unbounded" || isOpen(monitor, outcome) || (outcome.end === "stalled" && isUnproved);
}

/** Starts as if the solution were at least `size` from the origin. */
function runCold(monitor: Monitor, policy: Policy, size: number = 0): Outcome {
  const { workspace } = monitor.job;
  const outcome = runMehrotra(monitor, startCold(workspace, policy.regularization, size), policy);
  if (outcome.end === "stalled" && monitor.isNear && workspace.blocks.coneParts === 0) polish(monitor, RESCUE);
  return monitor.isConverged ? { end: "converged" } : outcome;
}

export function solveByMehrotra(
  monitor: Monitor,
  settings: ResolvedSettings,
  warmStart?: Point,
  auxiliary?: Auxiliary,
): Outcome {
  const bold = { regularization: LIGHT, mayOverrun: true, mayPolish: mayPolishEarly(monitor, settings.polish) };
  let outcome = warmStart ? runWarm(monitor, warmStart, bold) : STALLED;
  if (outcome.end === "stalled" && !monitor.isAcceptable) outcome = runCold(monitor, bold);
  if (isInDoubt(monitor, outcome)) outcome = diagnose(monitor, auxiliary, outcome);
  if (outcome.end === "stalled" && !monitor.isSettled) {
    monitor.budget.note("starting again with more regularization");
    const { workspace } = monitor.job;
    // A run that never met the costs, on a problem with no ray, was on its way to limits that looked like infinity.
    const size = monitor.hasBeenDualFeasible ? 0 : nextLimitBeyond(workspace, workspace.frame.primalUnit);
    outcome = runCold(monitor, CAUTIOUS, size);
    if (outcome.end === "unbounded") outcome = diagnose(monitor, auxiliary, outcome);
  }
  outcome = confirmFeasibility(monitor, auxiliary, outcome);
  if (outcome.end === "converged") finish(monitor, settings.polish);
  return outcome;
}

export function solveByGuoWu(monitor: Monitor, auxiliary?: Auxiliary): Outcome {
  const length = estimateLength(monitor.job.workspace, LIGHT);
  let outcome = runGuoWu(monitor, LARGE_ENCLOSURE, length);
  if (isInDoubt(monitor, outcome)) outcome = diagnose(monitor, auxiliary, outcome);
  if (isOpen(monitor, outcome)) {
    monitor.budget.note("starting again in a smaller box, at a smaller cost");
    outcome = runGuoWu(monitor, SMALL_ENCLOSURE, length);
  }
  outcome = confirmFeasibility(monitor, auxiliary, outcome);
  if (outcome.end === "converged") finish(monitor, false);
  return outcome;
}
