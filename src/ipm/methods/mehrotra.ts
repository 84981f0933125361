// One iteration of Mehrotra's predictor-corrector, with Gondzio's centrality correctors.
import type { Step } from "../../kernels/loops/records.ts";
import { QUADRATIC } from "../../kernels/loops/totals.ts";
import type { Regularization } from "../linear/kkt-system.ts";
import type { Monitor } from "../monitor.ts";
import { computeResiduals, findDirection, meanProduct, type Reach, takeStep } from "../newton.ts";
import { Regularizer } from "../regularizer.ts";
import type { Workspace } from "../workspace.ts";
import { Accuracy } from "./accuracy.ts";
import { shiftInside } from "./cold-start.ts";

/** The target never asks for less than this share of the gap's tolerance: smaller slacks would drown in rounding. */
const LEAST_GAP_SHARE: number = 0.03;
/** The second-order term is that of a full step. It is scaled down for a predictor shorter than this, */
const FULL_CURVATURE_FROM: number = 0.2;
/** and cut off at this many times μ. */
const MOST_CURVATURE: number = 10;
/** Each of Gondzio's correctors is tried from one of these ratios of a factorization's work to a solve's, */
const CORRECTOR_THRESHOLDS: number[] = [30, 100, 300];
/** unless the step is this long already. */
const LONG_ENOUGH: number = 0.9;
/** A step ends where the blocking product is this share of the coming μ, within these shares of the way. */
const BLOCKING_PRODUCT: number = 0.02;
const LEAST_SHARE: number = 0.9;
const MOST_SHARE: number = 0.999999;
/** How much further from its tolerance than the gap the dual residual may fall. */
const DUAL_LAG: number = 10;

/** A step below LONG_ENOUGH may grow by up to this factor, if that overruns no more than this share of the limits, */
const MOST_STRETCH: number = 4;
const MOST_OVERRUN: number = 0.03;
/** each of which keeps this share of its value. That stops this near the solution, where the residuals have to vanish. */
const KEPT_WHEN_OVERRUN: number = 0.15;
const OVERRUN_UNTIL: number = 1e-4;
/** A predictor counts as this long if that would overrun no more than this share of the limits, */
const PRESUMED_LENGTH: number = 0.6;
const STRAGGLERS: number = 0.003;
/** unless the last step was shorter than this, and so calls for centring. */
const PRESUMING_FROM: number = 0.3;

interface Direction {
  step: Step;
  reach: Reach;
}

function affordableCorrectors({ plan, structure: { n, m, A, Q } }: Workspace): number {
  const { flops, nonzeros } = plan.symbolic.ordering;
  const solveWork = nonzeros + 2 * A.rowIdx.length + Q.rowIdx.length + 8 * (n + m);
  return CORRECTOR_THRESHOLDS.filter((threshold) => flops > threshold * solveWork).length;
}

export class Mehrotra {
  private readonly monitor: Monitor;
  private readonly workspace: Workspace;
  private readonly regularizer: Regularizer;
  private readonly accuracy: Accuracy;
  private readonly correctors: number;

  constructor(monitor: Monitor, regularization: Regularization) {
    this.monitor = monitor;
    this.workspace = monitor.job.workspace;
    this.regularizer = new Regularizer(this.workspace, regularization);
    this.accuracy = new Accuracy(monitor);
    this.correctors = affordableCorrectors(this.workspace);
  }

  /** Returns the length of the step. `lastLength` is that of the one before. */
  iterate(isBold: boolean, lastLength: number): number {
    const { workspace, accuracy } = this;
    const mayOverrun = isBold && this.monitor.closest > OVERRUN_UNTIL;
    accuracy.beforeFactorization();
    const { target, reach } = this.regularizer.factorizeFor(() => {
      accuracy.afterFactorization();
      const target = workspace.limitCount > 0 ? this.predict(mayOverrun && lastLength >= PRESUMING_FROM) : 0;
      return { target, reach: findDirection(workspace, workspace.steps[0], accuracy.refinesCorrector) };
    });
    const direction = this.correctCentrality(reach, target);
    const { step } = direction;
    let [primal, dual] = workspace.limitCount > 0 ? this.stepLengths(direction) : [1, 1];
    if (mayOverrun && Math.min(primal, dual) < LONG_ENOUGH) {
      primal = this.overrun(workspace.iterate.slack, step.slack, primal);
      dual = this.overrun(workspace.iterate.multiplier, step.multiplier, dual);
    }
    takeStep(workspace, step, primal, dual);
    return Math.min(primal, dual);
  }

  /** Starts again from the end of a full Newton step, whose size tells how large the solution is. */
  restart(): void {
    const { workspace, accuracy } = this;
    const [step] = workspace.steps;
    workspace.kernels.aimAt(workspace.iterate, step, workspace.limitCount, 0);
    this.regularizer.factorizeFor(() => {
      accuracy.afterFactorization();
      findDirection(workspace, step, accuracy.refinesCorrector);
    });
    takeStep(workspace, step, 1, 1);
    shiftInside(workspace);
    computeResiduals(workspace);
  }

  /** Finds the affine direction, and from it aims the corrector. Returns the target σμ, with σ = (μ_affine/μ)³. */
  private predict(mayPresume: boolean): number {
    const { workspace } = this;
    const { kernels, iterate, limitCount } = workspace;
    const [step] = workspace.steps;
    const mu = meanProduct(workspace);
    kernels.aimAt(iterate, step, limitCount, 0);
    const affine = findDirection(workspace, step, this.accuracy.refinesPredictor);
    const [primal, dual] = [Math.min(1, affine.primal), Math.min(1, affine.dual)];
    let muShare = Math.min(1, affine.muAfter(primal, dual) / mu);
    if (mayPresume && muShare > 1 - PRESUMED_LENGTH && this.isHeldUpByFew(step)) muShare = 1 - PRESUMED_LENGTH;
    const needed = (LEAST_GAP_SHARE * this.monitor.wanted.gap) / limitCount;
    const target = Math.max(muShare ** 3 * mu, Math.min(mu, needed));
    const weight = Math.min(1, Math.min(primal, dual) / FULL_CURVATURE_FROM);
    kernels.aimPastCurvature(iterate, step, limitCount, target, weight, MOST_CURVATURE * mu);
    return target;
  }

  /** Among a million limits some always block early, which says nothing of how far μ can fall. */
  private isHeldUpByFew(step: Step): boolean {
    const { kernels, iterate, limitCount } = this.workspace;
    const allowed = Math.floor(STRAGGLERS * limitCount);
    return (
      allowed > 0 &&
      kernels.countCrossings(iterate.slack, step.slack, limitCount, PRESUMED_LENGTH) <= allowed &&
      kernels.countCrossings(iterate.multiplier, step.multiplier, limitCount, PRESUMED_LENGTH) <= allowed
    );
  }

  /** Gondzio: tries to lengthen the step by bringing its outlying products back towards the target. */
  private correctCentrality(first: Reach, target: number): Direction {
    const { workspace } = this;
    const { kernels, iterate, limitCount } = workspace;
    const hopedFor = (length: number): number => Math.min(1, 1.5 * length + 0.3);
    let [step, trial] = workspace.steps;
    let reach = first;
    for (let attempt = 0; attempt < this.correctors; attempt++) {
      const [primal, dual] = [Math.min(1, reach.primal), Math.min(1, reach.dual)];
      if (Math.min(primal, dual) > LONG_ENOUGH) break;
      kernels.aimAtOutliers(iterate, step, trial, limitCount, target, hopedFor(primal), hopedFor(dual));
      const corrected = findDirection(workspace, trial, this.accuracy.refinesCorrector);
      if (!(Math.min(1, corrected.primal) * Math.min(1, corrected.dual) > 1.01 * primal * dual)) break;
      [step, trial, reach] = [trial, step, corrected];
    }
    return { step, reach };
  }

  /**
   * Where a few of many limits cut a step short, goes further and holds those few back. That leaves them a residual,
   * which an infeasible method removes like any other. Returns the new length.
   */
  private overrun(values: Float64Array, change: Float64Array, length: number): number {
    const { kernels, limitCount } = this.workspace;
    const allowed = Math.floor(MOST_OVERRUN * limitCount);
    let longer = Math.min(1, MOST_STRETCH * length);
    for (; allowed > 0 && longer > 1.1 * length; longer = (length + longer) / 2) {
      if (kernels.countCrossings(values, change, limitCount, longer) > allowed) continue;
      kernels.holdBack(values, change, limitCount, longer, KEPT_WHEN_OVERRUN);
      return longer;
    }
    return length;
  }

  /** Mehrotra's rule for the primal and the dual length. */
  private stepLengths({ step, reach }: Direction): [number, number] {
    const { slack, multiplier, totals } = this.workspace.iterate;
    const { primalBlocker: p, dualBlocker: d } = reach;
    const [fullPrimal, fullDual] = [Math.min(1, reach.primal), Math.min(1, reach.dual)];
    const least = BLOCKING_PRODUCT * reach.muAfter(fullPrimal, fullDual);
    const share = (product: number): number =>
      product > 0 ? Math.min(MOST_SHARE, Math.max(LEAST_SHARE, 1 - least / product)) : LEAST_SHARE;
    const primal = Math.min(1, reach.primal * share(slack[p] * (multiplier[p] + fullDual * step.multiplier[p])));
    const dual = Math.min(1, reach.dual * share(multiplier[d] * (slack[d] + fullPrimal * step.slack[d])));
    // Unequal lengths leave (α_primal − α_dual)·QΔx in the dual residual, which matters once that lags.
    const { latest, wanted } = this.monitor;
    const lags = latest.residuals.dual / wanted.dual > (DUAL_LAG * latest.residuals.gap) / wanted.gap;
    return lags && totals[QUADRATIC] > 0 ? [Math.min(primal, dual), Math.min(primal, dual)] : [primal, dual];
  }
}
