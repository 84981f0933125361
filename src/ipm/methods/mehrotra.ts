// Mehrotra's predictor-corrector from an infeasible start, with Gondzio's centrality correctors.
import type { Step } from "../../kernels/loops/records.ts";
import type { StepReport } from "../budget.ts";
import type { Monitor } from "../monitor.ts";
import { allowErrors, factorizeAtIterate, findDirection, meanProduct, type Reach, takeStep } from "../newton.ts";
import { T } from "../tune.ts";
import type { Workspace } from "../workspace.ts";
import type { Outcome } from "./outcome.ts";
import { Progress } from "./progress.ts";

/** How many of Gondzio's correctors can pay: each costs a solve, and may save a share of a factorization. */
function affordableCorrectors({ plan, structure }: Workspace): number {
  const { flops, nonzeros } = plan.symbolic.ordering;
  const solveWork =
    nonzeros + 2 * structure.A.rowIdx.length + structure.Q.rowIdx.length + 8 * (structure.n + structure.m);
  const ratio = flops / solveWork;
  return T("gondzio", ratio > 300 ? 3 : ratio > 100 ? 2 : ratio > T("g1", 20) ? 1 : 0);
}

/** A step need be no more exact than a share of the residuals that it leaves. */
function allowInexactness({ job: { workspace }, latest: { residuals }, wanted, excess }: Monitor): void {
  const leeway = T("tolshare", 0.1) * Math.max(1, Math.min(T("eta", 0.01) * excess, T("cap", 1e3)));
  allowErrors(workspace, workspace.iterate, {
    primal: Math.max(T("eta", 0.01) * residuals.primal, leeway * wanted.primal),
    dual: Math.max(T("eta", 0.01) * residuals.dual, leeway * wanted.dual),
    gap: Math.max(T("etag", 0.01) * residuals.gap, T("tolshare", 0.1) * wanted.gap),
  });
}

/** Tries to lengthen the step by bringing its outlying products back towards the target. */
function correctCentrality(workspace: Workspace, first: Reach, target: number, tries: number): [Step, Reach] {
  const { kernels, iterate, limitCount } = workspace;
  let [step, trial] = workspace.steps;
  let reach = first;
  for (let attempt = 0; attempt < tries; attempt++) {
    const primal = Math.min(1, reach.primal);
    const dual = Math.min(1, reach.dual);
    if (Math.min(primal, dual) > T("gskip", 0.9)) break;
    const hope = (length: number): number => Math.min(1, 1.5 * length + T("hope", 0.1));
    kernels.aimAtOutliers(iterate, step, trial, limitCount, target, hope(primal), hope(dual));
    const corrected = findDirection(workspace, trial, true);
    if (!(Math.min(1, corrected.primal) * Math.min(1, corrected.dual) > 1.01 * primal * dual)) break;
    [step, trial, reach] = [trial, step, corrected];
  }
  return [step, reach];
}

function iterateOnce(monitor: Monitor, regularization: number, correctors: number): StepReport {
  const { workspace } = monitor.job;
  const { kernels, iterate, limitCount, steps } = workspace;
  const mu = meanProduct(workspace);
  factorizeAtIterate(workspace, regularization);
  allowInexactness(monitor);

  let centring = 0;
  if (limitCount > 0) {
    kernels.aimAt(iterate, steps[0], limitCount, 0);
    const affine = findDirection(workspace, steps[0], T("refpred", 0) > 0 || workspace.system.neededRefinement);
    const [primal, dual] = [Math.min(1, affine.primal), Math.min(1, affine.dual)];
    centring = Math.min(1, affine.muAfter(primal, dual) / mu) ** T("pow", 3);
    const shortest = Math.min(primal, dual);
    const weight = shortest < T("damp", 0.1) ? shortest / T("damp", 0.1) : 1;
    kernels.aimPastCurvature(iterate, steps[0], limitCount, centring * mu, weight);
  }
  const combined = findDirection(workspace, steps[0], true);
  const tries = Math.min(combined.primal, combined.dual) < T("poor", 0) ? correctors + 1 : correctors;
  const [direction, reach] = correctCentrality(workspace, combined, centring * mu, tries);

  const nextMu = reach.muAfter(Math.min(1, reach.primal), Math.min(1, reach.dual));
  const share = Math.min(T("maxshare", 0.9999), Math.max(T("share", 0.99), 1 - nextMu / mu || 0));
  let primalLength = Math.min(1, share * reach.primal);
  let dualLength = Math.min(1, share * reach.dual);
  if (T("same", 0) && iterate.totals[4] > 0) primalLength = dualLength = Math.min(primalLength, dualLength);
  takeStep(workspace, direction, primalLength, dualLength);
  return { mu: meanProduct(workspace), step: Math.min(primalLength, dualLength) };
}

/** With no feasible point the duals run off along a Farkas ray, and with no lower bound x runs off along a direction. */
function proveDivergence(monitor: Monitor, startSize: number): Outcome | undefined {
  const { prover } = monitor;
  const farkas = monitor.hasBeenFeasible ? undefined : prover.fromDivergingDuals();
  if (farkas) return { end: "infeasible", certificate: farkas };
  const direction = monitor.hasBeenDualFeasible ? undefined : prover.fromDivergingVariables(startSize);
  return direction && { end: "unbounded", certificate: direction };
}

/** Iterates from the workspace's iterate, whose residuals are computed, until something ends the run. */
export function runMehrotra(monitor: Monitor, regularization: number): Outcome {
  const { workspace } = monitor.job;
  const correctors = affordableCorrectors(workspace);
  const progress = new Progress(monitor);
  const startSize = workspace.kernels.largestOf(workspace.iterate.primal, 0, workspace.iterate.n);
  monitor.judge(workspace.iterate);
  let interruption = monitor.budget.interruption();
  while (!monitor.isConverged) {
    if (interruption) return { end: interruption };
    if (progress.hasStalled()) return { end: "stalled" };
    const { mu, step } = iterateOnce(monitor, regularization, correctors);
    if (!Number.isFinite(mu + workspace.iterate.totals[5] + workspace.iterate.totals[6])) return { end: "stalled" };
    monitor.judge(workspace.iterate);
    interruption = monitor.endIteration({ mu, step });
    const proof = monitor.isNear ? undefined : proveDivergence(monitor, startSize);
    if (proof) return proof;
  }
  return { end: "converged" };
}
