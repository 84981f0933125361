// Mehrotra's predictor-corrector from an infeasible start, with Gondzio's centrality correctors.
import type { Regularization } from "../linear/kkt-system.ts";
import type { Step } from "../../kernels/loops/records.ts";
import { LINEAR, QUADRATIC, SUPPORT } from "../../kernels/loops/totals.ts";
import type { Monitor } from "../monitor.ts";
import { allowErrors, findDirection, meanProduct, type Reach, takeStep } from "../newton.ts";
import { T } from "../tune.ts";
import type { Workspace } from "../workspace.ts";
import type { Outcome } from "./outcome.ts";
import { shiftInside } from "./cold-start.ts";
import { computeResiduals } from "../newton.ts";
import { NEAR_ROUNDING, sharpenResiduals } from "../exact-residuals.ts";
import { Regularizer } from "../regularizer.ts";
import { Progress } from "./progress.ts";

/** How many of Gondzio's correctors can pay: each costs a solve, and may save a share of a factorization. */
function affordableCorrectors({ plan, structure: { n, m, A, Q } }: Workspace): number {
  const { flops, nonzeros } = plan.symbolic.ordering;
  const ratio = flops / (nonzeros + 2 * A.rowIdx.length + Q.rowIdx.length + 8 * (n + m));
  return T("gondzio", [T("g1", 30), T("g2", 100), T("g3", 300)].filter((threshold) => ratio > threshold).length);
}

interface Aimed {
  target: number;
  reach: Reach;
}

interface Direction {
  step: Step;
  reach: Reach;
}

class Mehrotra {
  private readonly monitor: Monitor;
  private readonly workspace: Workspace;
  private readonly correctors: number;
  private readonly regularizer: Regularizer;
  private isRefining: boolean = true;
  /** Iterations since a solve was last checked. */
  private unchecked: number = 0;
  private isSharp: boolean = false;
  private previousExcess: number = Infinity;

  constructor(monitor: Monitor, regularization: Regularization) {
    this.monitor = monitor;
    this.workspace = monitor.job.workspace;
    this.workspace.system.forgetErrors();
    this.correctors = affordableCorrectors(this.workspace);
    this.regularizer = new Regularizer(this.workspace, regularization);
  }

  iterate(): number {
    const { workspace } = this;
    const { closest, excess } = this.monitor;
    // So near, a Newton step gains orders of magnitude, unless rounding is in the way.
    this.isSharp ||= closest < NEAR_ROUNDING && excess > this.previousExcess / 4;
    this.previousExcess = excess;
    if (this.isSharp) sharpenResiduals(workspace, workspace.iterate, workspace.limitCount);
    const aimed = this.regularizer.factorizeFor(() => {
      this.decideRefinement();
      const target = this.predict();
      return { target, reach: findDirection(workspace, workspace.steps[0], this.isRefining) };
    });
    const direction = this.correctCentrality(aimed);
    const [primalLength, dualLength] = this.stepLengths(direction);
    takeStep(workspace, direction.step, primalLength, dualLength);
    return Math.min(primalLength, dualLength);
  }

  /** Starts again from the end of a full Newton step, whose size tells how large the solution is. */
  restart(): void {
    const { workspace } = this;
    const [step] = workspace.steps;
    this.allowInexactness();
    workspace.kernels.aimAt(workspace.iterate, step, workspace.limitCount, 0);
    this.regularizer.factorizeFor(() => findDirection(workspace, step, true));
    takeStep(workspace, step, 1, 1);
    shiftInside(workspace);
    computeResiduals(workspace);
  }

  /** Checking a solve costs nearly another. A smooth factor is spared it for a while after one that passed by far. */
  private decideRefinement(): void {
    const { system } = this.workspace;
    this.isRefining = system.isRough || this.isSharp || system.firstError > T("trust", 1e-3) || this.unchecked >= T("unchecked", 3);
    this.unchecked = this.isRefining ? 0 : this.unchecked + 1;
    if (this.isRefining) this.allowInexactness();
  }

  /** A step need be no more exact than a share of the residuals that it leaves. */
  private allowInexactness(): void {
    const { latest, wanted, excess } = this.monitor;
    const { residuals } = latest;
    const leeway = T("tolshare", 0.1) * Math.max(1, Math.min(T("eta", 0.03) * excess, T("cap", 1e3)));
    allowErrors(this.workspace, this.workspace.iterate, {
      primal: Math.max(T("eta", 0.03) * residuals.primal, leeway * wanted.primal),
      dual: Math.max(T("eta", 0.03) * residuals.dual, leeway * wanted.dual),
      gap: Math.max(T("etag", 0.1) * residuals.gap, T("tolshare", 0.1) * wanted.gap),
    });
  }

  /** Takes the measure of the affine direction, and aims the corrector. Returns the target σμ, for σ = (μ_affine/μ)³. */
  private predict(): number {
    const { workspace } = this;
    const { kernels, iterate, limitCount, system } = workspace;
    const [step] = workspace.steps;
    if (limitCount === 0) return 0;
    const mu = meanProduct(workspace);
    kernels.aimAt(iterate, step, limitCount, 0);
    const affine = findDirection(workspace, step, this.isRefining && system.firstError > T("need", 1000));
    const [primal, dual] = [Math.min(1, affine.primal), Math.min(1, affine.dual)];
    const centring = Math.min(1, affine.muAfter(primal, dual) / mu) ** T("pow", 3) * T("sig", 1);
    // A μ far below what the gap needs would only sink the slacks under the rounding of their limits.
    const needed = (T("mufloor", 0.03) * this.monitor.wanted.gap) / limitCount;
    const target = Math.max(centring * mu, Math.min(mu, needed));
    // The second-order term is that of a full step, and misleads when only a short one is possible.
    kernels.aimPastCurvature(iterate, step, limitCount, target, Math.min(1, Math.min(primal, dual) / T("damp", 0.2)), T("most", 10) * mu, T("least", 10) * mu);
    return target;
  }

  /** Gondzio: tries to lengthen the step by bringing its outlying products back towards the target. */
  private correctCentrality({ reach: first, target }: Aimed): Direction {
    const { workspace } = this;
    const { kernels, iterate, limitCount } = workspace;
    const hope = (length: number): number => Math.min(1, T("hopem", 1.5) * length + T("hope", 0.3));
    const tries = this.correctors + (Math.min(first.primal, first.dual) < T("poor", 0) ? 1 : 0);
    let [step, trial] = workspace.steps;
    let reach = first;
    for (let attempt = 0; attempt < tries; attempt++) {
      const [primal, dual] = [Math.min(1, reach.primal), Math.min(1, reach.dual)];
      if (Math.min(primal, dual) > T("gskip", 0.9)) break;
      kernels.aimAtOutliers(iterate, step, trial, limitCount, target, hope(primal), hope(dual));
      const corrected = findDirection(workspace, trial, this.isRefining);
      if (!(Math.min(1, corrected.primal) * Math.min(1, corrected.dual) > 1.01 * primal * dual)) break;
      [step, trial, reach] = [trial, step, corrected];
    }
    return { step, reach };
  }

  /** Mehrotra's rule: stop where the product of the blocking limit is a small share of the coming μ. */
  private stepLengths({ step, reach }: Direction): [number, number] {
    const { iterate, limitCount } = this.workspace;
    const { slack, multiplier } = iterate;
    const { primalBlocker: p, dualBlocker: d } = reach;
    if (limitCount === 0) return [1, 1];
    const [fullPrimal, fullDual] = [Math.min(1, reach.primal), Math.min(1, reach.dual)];
    const least = T("gamma", 0.02) * reach.muAfter(fullPrimal, fullDual);
    const share = (product: number): number =>
      product > 0 ? Math.min(T("maxshare", 0.999999), Math.max(T("minshare", 0.9), 1 - least / product)) : T("minshare", 0.9);
    const primal = Math.min(1, reach.primal * share(slack[p] * (multiplier[p] + fullDual * step.multiplier[p])));
    const dual = Math.min(1, reach.dual * share(multiplier[d] * (slack[d] + fullPrimal * step.slack[d])));
    // Unequal lengths leave (α_primal − α_dual)·QΔx in the dual residual, which matters once that lags.
    const { latest, wanted } = this.monitor;
    const lags = latest.residuals.dual / wanted.dual > (T("same", 10) * latest.residuals.gap) / wanted.gap;
    return lags && iterate.totals[QUADRATIC] > 0 ? [Math.min(primal, dual), Math.min(primal, dual)] : [primal, dual];
  }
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
export function runMehrotra(monitor: Monitor, regularization: Regularization): Outcome {
  const { workspace } = monitor.job;
  const { kernels, iterate } = workspace;
  const method = new Mehrotra(monitor, regularization);
  const progress = new Progress(monitor);
  const startSize = kernels.largestOf(iterate.primal, 0, iterate.n);
  monitor.judge(iterate);
  let interruption = monitor.budget.interruption();
  for (let step = 1; !monitor.isConverged; ) {
    if (interruption) return { end: interruption };
    const advice = progress.advise(step);
    if (advice === "give up") return { end: "stalled" };
    if (advice === "restart") method.restart();
    step = advice === "restart" ? 1 : method.iterate();
    const mu = meanProduct(workspace);
    if (!Number.isFinite(mu + iterate.totals[LINEAR] + iterate.totals[SUPPORT])) return { end: "stalled" };
    monitor.judge(iterate);
    interruption = monitor.endIteration({ mu, step });
    const proof = monitor.isNear ? undefined : proveDivergence(monitor, startSize);
    if (proof) return proof;
  }
  return { end: "converged" };
}
