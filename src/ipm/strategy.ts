// What to try, and in which order: the method's own run, and then the recoveries for a run that stalls.
import { COMPLEMENTARITY } from "../kernels/loops/totals.ts";
import type { Model } from "../problem/model.ts";
import type { Point, UnboundednessCertificate } from "../problem/result.ts";
import type { IterationReport } from "../problem/settings.ts";
import { leastViolation, steepestRecession } from "./diagnosis.ts";
import { computeActivities, runActiveSet } from "./methods/active-set.ts";
import { startCold } from "./methods/cold-start.ts";
import { guoWuIteration } from "./methods/guo-wu.ts";
import { type Enclosure, enlargeIfBinding, FIRST_ENCLOSURE, startCentred } from "./methods/guo-wu-start.ts";
import { runMehrotra } from "./methods/mehrotra.ts";
import type { Outcome } from "./methods/outcome.ts";
import { runWarm } from "./methods/warm-start.ts";
import type { Monitor } from "./monitor.ts";
import { allowErrors, meanProduct } from "./newton.ts";
import { T } from "./tune.ts";

/** Solves an auxiliary problem on the same budget, and returns its best point. */
export type Auxiliary = (model: Model, phase: IterationReport["phase"]) => { point: Point; isSolved: boolean };

/** Of the first run, and of those after a stall. */
const REGULARIZATIONS: number[] = [T("reg", 1e-10), T("reg2", 1e-7), T("reg3", 1e-13)];
const POLISH_PASSES: number = T("polish", 3);
const MOST_ENCLOSURES: number = 6;

const STALLED: Outcome = { end: "stalled" };

/** Looks for a certificate. A direction proves unboundedness only once the problem is known to be feasible. */
function diagnose(monitor: Monitor, auxiliary: Auxiliary | undefined, found?: UnboundednessCertificate): Outcome {
  const { job, budget, prover } = monitor;
  if (!auxiliary) return STALLED;
  let isFeasible = monitor.hasBeenFeasible || job.model.A.rows === 0;
  if (!isFeasible && !budget.interruption()) {
    const { point, isSolved } = auxiliary(leastViolation(job.model), "feasibility");
    const certificate = prover.fromRowDuals(point.rowDuals);
    if (certificate) return { end: "infeasible", certificate };
    isFeasible = isSolved;
  }
  let certificate = found;
  if (isFeasible && !certificate && !monitor.hasBeenDualFeasible && !budget.interruption()) {
    certificate = prover.fromDirection(auxiliary(steepestRecession(job.model), "recession").point.x);
  }
  return isFeasible && certificate ? { end: "unbounded", certificate } : { end: budget.interruption() ?? "stalled" };
}

function polish(monitor: Monitor): Outcome {
  const { workspace } = monitor.job;
  workspace.face.primal.set(workspace.best.primal);
  workspace.face.dual.set(workspace.best.dual);
  computeActivities(workspace);
  monitor.budget.note("polishing on the active limits");
  return runActiveSet(monitor, POLISH_PASSES, 0);
}

export function solveByMehrotra(monitor: Monitor, warmStart: Point | undefined, auxiliary?: Auxiliary): Outcome {
  let outcome = warmStart ? runWarm(monitor, warmStart, REGULARIZATIONS[0]) : STALLED;
  for (const [attempt, regularization] of REGULARIZATIONS.entries()) {
    if (outcome.end !== "stalled" || monitor.isAcceptable || attempt >= T("attempts", 9)) break;
    if (attempt > 0) monitor.budget.note("starting again with another regularization");
    startCold(monitor.job.workspace, regularization);
    outcome = runMehrotra(monitor, regularization);
    if (outcome.end === "stalled" && monitor.isNear) outcome = polish(monitor);
    if (outcome.end === "stalled" && attempt === 0 && !monitor.isAcceptable) outcome = diagnose(monitor, auxiliary);
  }
  return outcome.end === "unbounded" ? diagnose(monitor, auxiliary, outcome.certificate) : outcome;
}

/** Follows the central path of one enclosure. Ends with a larger one if this one distorts the answer. */
function followPath(monitor: Monitor, enclosure: Enclosure): Outcome | Enclosure {
  const { workspace } = monitor.job;
  const { iterate } = workspace;
  startCentred(workspace, enclosure);
  monitor.judgeExactly(iterate, iterate.totals[COMPLEMENTARITY]);
  let interruption = monitor.budget.interruption();
  while (!monitor.isConverged) {
    if (interruption) return { end: interruption };
    const { primal, dual, gap } = monitor.wanted;
    const larger = enlargeIfBinding(workspace, enclosure);
    if (larger) return larger;
    if (iterate.totals[COMPLEMENTARITY] < T("gwend", 1e-6) * gap) return STALLED;
    allowErrors(workspace, iterate, {
      primal: 0.01 * primal,
      dual: 0.01 * dual,
      gap: T("gwgap", 0.01) * meanProduct(workspace),
    });
    const step = guoWuIteration(workspace, T("gwreg", 1e-13));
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
  return next.end === "stalled" && !monitor.isAcceptable ? diagnose(monitor, auxiliary) : next;
}
