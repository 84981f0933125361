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
/** Errors of an unrefined solve, as multiples of what is allowed: one to be trusted, and one that spoils a predictor. */
const TRUSTED: number = 1e-3;
const SPOILT: number = 1e3;
const MOST_UNCHECKED: number = 3;

export class Accuracy {
  /** Whether this iteration's correctors are checked and refined. */
  refinesCorrector: boolean = true;
  private readonly monitor: Monitor;
  private unchecked: number = 0;

  constructor(monitor: Monitor) {
    this.monitor = monitor;
    monitor.job.workspace.system.forgetErrors();
  }

  get refinesPredictor(): boolean {
    const { isPartial, firstError } = this.monitor.job.workspace.system;
    return isPartial || (this.refinesCorrector && firstError > SPOILT);
  }

  /** Checking a solve costs nearly another. A smooth factor is spared that for a while after one that passed by far. */
  afterFactorization(mu: number): void {
    const { system, blocks } = this.monitor.job.workspace;
    const { isRough, firstError } = system;
    this.refinesCorrector = isRough || firstError > TRUSTED || this.unchecked >= MOST_UNCHECKED || blocks.degree === 0;
    this.unchecked = this.refinesCorrector ? 0 : this.unchecked + 1;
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
