// What to try, and in which order: the method's own run, and then the recoveries for a run that stalls.
import { HEAVY, LIGHT, Regularizer } from "./regularizer.ts";
import type { Regularization } from "./linear/kkt-system.ts";
import { COMPLEMENTARITY } from "../kernels/loops/totals.ts";
import type { Model } from "../problem/model.ts";
import type { Point } from "../problem/result.ts";
import type { IterationReport } from "../problem/settings.ts";
import { findCrossedLimits } from "./certificates.ts";
import type { Attempt } from "./summary.ts";
import { leastViolation, steepestRecession } from "./diagnosis.ts";
import { type Effort, polish } from "./methods/active-set.ts";
import { startCold } from "./methods/cold-start.ts";
import { guoWuIteration } from "./methods/guo-wu.ts";
import { type Enclosure, enlargeIfBinding, FIRST_ENCLOSURE, startCentred } from "./methods/guo-wu-start.ts";
import { runMehrotra } from "./methods/mehrotra.ts";
import type { Outcome } from "./methods/outcome.ts";
import { runWarm } from "./methods/warm-start.ts";
import type { Monitor } from "./monitor.ts";
import { allowErrors, meanProduct } from "./newton.ts";
import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import { T } from "./tune.ts";

/** Solves an auxiliary problem on the same budget, and returns its best point. */
export type Auxiliary = (model: Model, phase: IterationReport["phase"]) => Attempt;

/** Active-set passes after a run that converged, and after one that stalled near the solution. */
const POLISH: Effort = { passes: T("pp", 1), pivots: T("ppiv", 8) };
const RESCUE: Effort = { passes: 5, pivots: T("rpiv", 32) };
/** In flops: about half a millisecond. */
const CHEAP_POLISH: number = T("cheap", 5e6);
const MOST_ENCLOSURES: number = 6;

/** The least sum of violations, of rows scaled to unit size, that still counts as feasible. */
const NO_VIOLATION: number = 1e-7;

const STALLED: Outcome = { end: "stalled" };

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

/** Looks for a certificate. A direction proves unboundedness only once the problem is known to be feasible. */
function diagnose(monitor: Monitor, auxiliary: Auxiliary | undefined, found: Outcome): Outcome {
  const { job, budget, prover } = monitor;
  if (!auxiliary) return found;
  let isFeasible = monitor.hasBeenFeasible || job.model.A.rows === 0;
  // A run can stall within the primal tolerance on a problem that is infeasible by less than that.
  const isInDoubt = !isFeasible || (found.end === "stalled" && !monitor.isNear && job.model.A.rows > 0);
  if (isInDoubt && !budget.interruption()) {
    const { point, isNear, measurement } = auxiliary(leastViolation(job.model), "feasibility");
    const certificate = prover.fromRowDuals(point.rowDuals);
    if (certificate) return { end: "infeasible", certificate };
    isFeasible ||= isNear && measurement.objective <= NO_VIOLATION;
  }
  let certificate = found.end === "unbounded" ? found.certificate : undefined;
  if (isFeasible && !certificate && !monitor.hasBeenDualFeasible && !budget.interruption()) {
    certificate = prover.fromDirection(auxiliary(steepestRecession(job.model), "recession").point.x);
  }
  return isFeasible && certificate ? { end: "unbounded", certificate } : { end: budget.interruption() ?? "stalled" };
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

function runCold(monitor: Monitor, regularization: Regularization): Outcome {
  startCold(monitor.job.workspace, regularization);
  const outcome = runMehrotra(monitor, regularization);
  if (outcome.end === "stalled" && monitor.isNear) polish(monitor, RESCUE);
  return outcome;
}

export function solveByMehrotra(monitor: Monitor, { polish: setting }: ResolvedSettings, warmStart?: Point, auxiliary?: Auxiliary): Outcome {
  const isOpen = ({ end }: Outcome): boolean => end === "stalled" && !monitor.isSettled;
  let outcome = warmStart ? runWarm(monitor, warmStart, LIGHT) : STALLED;
  if (outcome.end === "stalled" && !monitor.isAcceptable) outcome = runCold(monitor, LIGHT);
  if (isOpen(outcome) || outcome.end === "unbounded") outcome = diagnose(monitor, auxiliary, outcome);
  if (isOpen(outcome) && T("attempts", 2) > 1) {
    monitor.budget.note("starting again with more regularization");
    outcome = runCold(monitor, HEAVY);
    if (outcome.end === "unbounded") outcome = diagnose(monitor, auxiliary, outcome);
  }
  if (outcome.end === "converged" && monitor.isBestInterior && wantsPolish(monitor, setting)) polish(monitor, POLISH);
  return outcome;
}

/** Follows the central path of one enclosure. Ends with a larger one if this one distorts the answer. */
function followPath(monitor: Monitor, enclosure: Enclosure): Outcome | Enclosure {
  const { workspace } = monitor.job;
  const { iterate } = workspace;
  const regularizer = new Regularizer(workspace, LIGHT);
  startCentred(workspace, enclosure);
  monitor.judgeExactly(iterate, iterate.totals[COMPLEMENTARITY]);
  let interruption = monitor.budget.interruption();
  while (!monitor.isConverged) {
    if (interruption) return { end: interruption };
    const { primal, dual, gap } = monitor.wanted;
    const larger = enlargeIfBinding(workspace, enclosure);
    if (larger) return larger;
    if (iterate.totals[COMPLEMENTARITY] < T("gwend", 1e-6) * gap) return STALLED;
    const leeway = Math.max(0.01, (T("gwlee", 1e-3) * iterate.totals[COMPLEMENTARITY]) / gap);
    allowErrors(workspace, iterate, { primal: leeway * primal, dual: leeway * dual, gap: T("gwgap", 0.01) * meanProduct(workspace) });
    const step = guoWuIteration(workspace, regularizer);
    if (!step) return STALLED;
    monitor.judgeExactly(iterate, iterate.totals[COMPLEMENTARITY]);
    interruption = monitor.endIteration(step);
  }
  return { end: "converged" };
}

export function solveByGuoWu(monitor: Monitor, auxiliary?: Auxiliary): Outcome {
  let next: Outcome | Enclosure = FIRST_ENCLOSURE;
  for (let attempt = 0; "box" in next; attempt++) {
    if (attempt === MOST_ENCLOSURES) next = STALLED;
    else {
      if (attempt > 0)
        monitor.budget.note("an artificial limit binds; starting again in a larger box or at a larger cost");
      next = followPath(monitor, next);
    }
  }
  return next.end === "stalled" && !monitor.isAcceptable ? diagnose(monitor, auxiliary, next) : next;
}
