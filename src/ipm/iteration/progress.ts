import type { Monitor } from "../termination/monitor.ts";
import { worstOf } from "../verdict/verdict.ts";
import type { Lengths } from "../workspace/blocks.ts";

/** Iterations without progress that make a stall: at first, near a solution, and once a point is optimal. */
const PATIENCE: number = 15;
const PATIENCE_WHEN_NEAR: number = 8;
const PATIENCE_WHEN_OPTIMAL: number = 2;
/** Progress is a measure below this share of its last low, and once a point is optimal below this. */
const GAIN: number = 0.8;
const GAIN_WHEN_OPTIMAL: number = 0.3;
/** The distance that counts as near. */
export const NEAR: number = 1e-6;
/** A run overruns limits down to this distance, unless that brings no progress for this many iterations. */
const CLOSING: number = 1e-4;
const PATIENCE_WHILE_BOLD: number = 8;

/** This many steps in a row shorter than this, with no fall of the gap, show a start far smaller than the solution. */
const CRAMPED_STEPS: number = 3;
const SHORT_STEP: number = 0.1;
/** A gap that has grown this much meanwhile is running off along a ray instead. */
const DIVERGING: number = 1e6;
const MOST_RESTARTS: number = 2;
/** Short steps this near a solution have other causes. */
const RESTART_UNTIL: number = 1e-2;

/** The active set is usually known once a step within this distance divides the gap by this, */
const ACTIVE_SET_DISTANCE: number = 1e-3;
const ACTIVE_SET_FALL: number = 5;
/** and again each time that the distance has fallen to this share; */
const NEXT_SIGHTING: number = 1e-3;
/** or after so many steps if the limits are so few that pivots can mend a poor guess. */
const STEPS_FOR_FEW_LIMITS: number = 2;
const FEW_LIMITS: number = 16;

/** Tells a slow run from a stuck one. */
export class Progress {
  private isBold: boolean;
  private readonly monitor: Monitor;
  /** Of the three residuals, and of the verdict's excess. */
  private readonly lows: number[] = [Infinity, Infinity, Infinity, Infinity];
  private idle: number = 0;
  private shortSteps: number = 0;
  private gapAfterLongStep: number = Infinity;
  private restarts: number = 0;
  private previousGap: number = 0;
  private steps: number = 0;
  private sighting: number = ACTIVE_SET_DISTANCE;

  constructor(monitor: Monitor, isBold: boolean) {
    this.isBold = isBold;
    this.monitor = monitor;
  }

  /** Whether the run is so near the solution that the residuals have to vanish. */
  get isClosing(): boolean {
    return this.monitor.latest.distance <= CLOSING;
  }

  get mayOverrun(): boolean {
    return this.isBold && this.monitor.closest > CLOSING;
  }

  /** An overrun may leave the residual that there was, or its scale. */
  get deepestOverrun(): Lengths {
    const { residuals, scales } = this.monitor.latest;
    return { primal: Math.max(residuals.primal, scales.primal), dual: Math.max(residuals.dual, scales.dual) };
  }

  /** To be called once for each iterate. */
  isActiveSetInSight(): boolean {
    const { latest, job } = this.monitor;
    const isEarly = this.steps++ === STEPS_FOR_FEW_LIMITS && job.workspace.blocks.limitCount <= FEW_LIMITS;
    const isFalling = latest.distance < this.sighting && ACTIVE_SET_FALL * latest.residuals.gap < this.previousGap;
    this.previousGap = latest.residuals.gap;
    if (isFalling) this.sighting = NEXT_SIGHTING * latest.distance;
    return isEarly || isFalling;
  }

  /** To be called once for each iterate that has been proposed, with the length of the step that led to it. */
  advise(step: number): "go on" | "restart" | "give up" {
    if (this.isCramped(step)) {
      this.restarts++;
      this.turnCautious();
      return "restart";
    }
    return this.hasStalled() ? "give up" : "go on";
  }

  /** Overruns and restarts raise the residuals, so the lows from before them are no measure of progress. */
  private turnCautious(): void {
    this.isBold = false;
    this.lows.fill(Infinity);
  }

  private isCramped(step: number): boolean {
    const { latest } = this.monitor;
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    if (this.shortSteps === 0) this.gapAfterLongStep = latest.residuals.gap;
    const growth = latest.residuals.gap / this.gapAfterLongStep;
    const isStuck = this.shortSteps >= CRAMPED_STEPS && growth >= 1 && growth < DIVERGING;
    return isStuck && latest.distance > RESTART_UNTIL && this.restarts < MOST_RESTARTS;
  }

  private hasStalled(): boolean {
    const { latest, wanted, finding, closest, isOptimal } = this.monitor;
    const { primal, dual, gap } = latest.residuals;
    // A residual that is far below its aim has nothing to gain.
    const measures = [
      Math.max(primal, wanted.primal / 100),
      Math.max(dual, wanted.dual / 100),
      Math.max(gap, latest.rounding.gap * Number.EPSILON),
      finding && !isOptimal ? worstOf(finding.excess) : Infinity,
    ];
    this.idle++;
    for (let k = 0; k < measures.length; k++) {
      if (!(measures[k] < (isOptimal ? GAIN_WHEN_OPTIMAL : GAIN) * this.lows[k])) continue;
      this.lows[k] = measures[k];
      this.idle = 0;
    }
    if (this.isBold && closest > NEAR && this.idle >= PATIENCE_WHILE_BOLD) this.turnCautious();
    return this.idle >= (isOptimal ? PATIENCE_WHEN_OPTIMAL : closest <= NEAR ? PATIENCE_WHEN_NEAR : PATIENCE);
  }
}
