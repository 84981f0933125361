// What to try, and in which order: the method's own run, and then the recoveries for a run that stalls.

import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { Point } from "../problem/result.ts";
import { findCrossedLimits } from "./certificates.ts";
import { type Auxiliary, diagnose } from "./diagnosis.ts";
import { type Effort, polish } from "./methods/active-set.ts";
import { startCold } from "./methods/cold-start.ts";
import { runGuoWu } from "./methods/guo-wu-run.ts";
import { ROOMY, SNUG } from "./methods/guo-wu-start.ts";
import { BOLD, CAUTIOUS, runMehrotra, type Temper } from "./methods/mehrotra-run.ts";
import { type Outcome, STALLED } from "./methods/outcome.ts";
import { runWarm } from "./methods/warm-start.ts";
import type { Monitor } from "./monitor.ts";

/** Active-set passes after a run that converged, and after one that stalled near the solution. */
const POLISH: Effort = { passes: 1, pivots: 8 };
const RESCUE: Effort = { passes: 5, pivots: 32 };
/** In flops: about half a millisecond. */
const CHEAP_POLISH: number = 5e6;

/** The conflicts that need no iteration: crossed limits, and what presolve ran into. */
export function findEvidentConflict(monitor: Monitor): Outcome | undefined {
  const { model, reduction, workspace } = monitor.job;
  const certificate = findCrossedLimits(model) ?? (reduction.clash && monitor.prover.fromClash(reduction.clash));
  if (!certificate && !reduction.clash) return undefined;
  workspace.face.primal.fill(0);
  workspace.face.dual.fill(0);
  monitor.judgeExactly(workspace.face, Infinity);
  return certificate ? { end: "infeasible", certificate } : STALLED;
}

/**
 * Where a limit's slack and multiplier both vanish, x converges only as √μ, and a polish gains half the digits. By
 * default it runs where it takes no time to speak of. A linear program has no such limits.
 */
function wantsPolish({ job: { model, workspace } }: Monitor, setting: boolean | "auto"): boolean {
  const { n, m, A } = workspace.structure;
  if (workspace.limitCount === 0 || setting === false) return false;
  const work = workspace.plan.symbolic.ordering.flops + 500 * (n + m + A.rowIdx.length);
  return setting === true || (model.Q.values.length > 0 && work < CHEAP_POLISH);
}

/** Whether there is something left to try for. */
function isOpen(monitor: Monitor, { end }: Outcome): boolean {
  return end === "stalled" && !monitor.isSettled;
}

function runCold(monitor: Monitor, temper: Temper): Outcome {
  startCold(monitor.job.workspace, temper.regularization);
  const outcome = runMehrotra(monitor, temper);
  if (outcome.end === "stalled" && monitor.isNear) polish(monitor, RESCUE);
  return outcome;
}

export function solveByMehrotra(
  monitor: Monitor,
  { polish: setting }: ResolvedSettings,
  warmStart?: Point,
  auxiliary?: Auxiliary,
): Outcome {
  let outcome = warmStart ? runWarm(monitor, warmStart) : STALLED;
  if (outcome.end === "stalled") outcome = runCold(monitor, BOLD);
  if (isOpen(monitor, outcome) || outcome.end === "unbounded") outcome = diagnose(monitor, auxiliary, outcome);
  if (isOpen(monitor, outcome)) {
    monitor.budget.note("starting again with more regularization");
    outcome = runCold(monitor, CAUTIOUS);
    if (outcome.end === "unbounded") outcome = diagnose(monitor, auxiliary, outcome);
  }
  if (outcome.end === "converged" && monitor.isBestInterior && wantsPolish(monitor, setting)) polish(monitor, POLISH);
  return outcome;
}

export function solveByGuoWu(monitor: Monitor, auxiliary?: Auxiliary): Outcome {
  let outcome = runGuoWu(monitor, ROOMY);
  if (isOpen(monitor, outcome)) outcome = diagnose(monitor, auxiliary, outcome);
  if (!isOpen(monitor, outcome)) return outcome;
  monitor.budget.note("starting again in a smaller box, at a smaller cost");
  return runGuoWu(monitor, SNUG);
}
