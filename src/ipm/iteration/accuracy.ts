// How exactly each Newton step is solved for: as roughly as it can bear.

import { TARGET } from "../../kernels/loops/cells.ts";
import * as stage from "../../kernels/loops/stages.ts";
import { errorsOnActiveSet } from "../active-set/passes.ts";
import type { Monitor } from "../termination/monitor.ts";
import { setAllowedErrors } from "../workspace/newton.ts";

/** The share of a residual, of the gap and of a tolerance that the error of a solve may add to it. */
const RESIDUAL_SHARE: number = 0.03;
const GAP_SHARE: number = 0.1;
const TOLERANCE_SHARE: number = 0.1;
/** While another residual is far off, one that is already small may grow to this many times that share. */
const MOST_LEEWAY: number = 1e3;
/** Errors of an unrefined solve, as multiples of what is allowed: one that spoils a predictor, and the least that is believed. */
const SPOILT: number = 1e3;
const LEAST_ERROR: number = 1e-8;
/** Such an error is taken to grow by this factor in each iteration. */
const GROWTH: number = 30;

export class Accuracy {
  /** Whether this iteration's correctors are checked and refined. */
  refinesCorrector: boolean = true;
  private readonly monitor: Monitor;
  /** Since the last check. */
  private growth: number = Infinity;

  constructor(monitor: Monitor) {
    this.monitor = monitor;
    monitor.job.workspace.system.forgetErrors();
  }

  get refinesPredictor(): boolean {
    const { isPartial, firstError } = this.monitor.job.workspace.system;
    return isPartial || (this.refinesCorrector && firstError > SPOILT);
  }

  /** Gondzio's correctors differ little from Mehrotra's, and are trusted if that was well within what is allowed. */
  get refinesCentrality(): boolean {
    return this.refinesCorrector && this.monitor.job.workspace.system.firstError > TOLERANCE_SHARE;
  }

  /** Checking a solve costs nearly another, so it waits until the error could have grown to matter. */
  afterFactorization(mu: number): void {
    const { system, blocks } = this.monitor.job.workspace;
    const mayMatter = Math.max(system.firstError, LEAST_ERROR) * this.growth > 1;
    this.refinesCorrector = mayMatter || system.isPartial || blocks.degree === 0;
    this.growth = GROWTH * (this.refinesCorrector ? 1 : this.growth);
    if (this.refinesCorrector) this.weighErrors(mu);
  }

  /** Sets what the refinement of the next solves may leave. */
  weighErrors(mu: number): void {
    const { job, latest, wanted, excess } = this.monitor;
    const { blocks } = job.workspace;
    const { residuals } = latest;
    const leeway = TOLERANCE_SHARE * Math.max(1, Math.min(RESIDUAL_SHARE * excess, MOST_LEEWAY));
    const allowed = {
      primal: Math.max(RESIDUAL_SHARE * residuals.primal, leeway * wanted.primal),
      dual: Math.max(RESIDUAL_SHARE * residuals.dual, leeway * wanted.dual),
      gap: Math.max(GAP_SHARE * mu * blocks.degree, TOLERANCE_SHARE * wanted.gap, latest.rounding.gap / 10),
    };
    // With no limits, a Newton step is a solve on the one active set.
    setAllowedErrors(blocks, blocks.degree > 0 ? allowed : errorsOnActiveSet(this.monitor));
    blocks.parameters[TARGET] = mu;
    blocks.run(stage.ERROR_WEIGHTS);
  }
}
