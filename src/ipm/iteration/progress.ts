import type { Residuals } from "../../problem/result.ts";
import type { Monitor } from "../termination/monitor.ts";

/** Iterations without progress that make a stall: at first, once only rounding is left, and once the best will do. */
const PATIENCE: number = 15;
const PATIENCE_AT_ROUNDING: number = 8;
const PATIENCE_WHEN_ACCEPTABLE: number = 2;
/** Iterations without progress after which a run stops overrunning limits. */
const PATIENCE_WHILE_BOLD: number = 8;
const OVERRUN_UNTIL: number = 1e-4;
/** Progress is a residual below this share of its last low. */
const GAIN: number = 0.8;

/** This many steps in a row shorter than this, with no fall of the gap, show a start far smaller than the solution. */
const CRAMPED_STEPS: number = 3;
const SHORT_STEP: number = 0.1;
/** A gap that has grown this much meanwhile is running off along a ray instead. */
const DIVERGING: number = 1e4;
const MOST_RESTARTS: number = 2;

/** The limits that bind are usually known once a step within this distance divides the gap by this, */
const FACE_DISTANCE: number = 1e-3;
const FACE_FALL: number = 5;
/** or after so many steps if they are so few that pivots can mend a poor guess; */
const STEPS_FOR_FEW_LIMITS: number = 2;
const FEW_LIMITS: number = 16;
/** and worth trying while more than a step remains. */
const FACE_EXCESS: number = 30;

/** Tells a slow run from a stuck one. */
export class Progress {
  private isBold: boolean;
  private readonly monitor: Monitor;
  private lows: Residuals = { primal: Infinity, dual: Infinity, gap: Infinity };
  private lowestExcess: number = Infinity;
  private idle: number = 0;
  private shortSteps: number = 0;
  private gapAfterLongStep: number = Infinity;
  private restarts: number = 0;
  private previousGap: number = 0;
  private steps: number = 0;
  private hasFallen: boolean = false;

  constructor(monitor: Monitor, isBold: boolean) {
    this.isBold = isBold;
    this.monitor = monitor;
  }

  /** Whether the next step may overrun limits. That stops near the solution, where the residuals have to vanish. */
  get mayOverrun(): boolean {
    return this.isBold && this.monitor.closest > OVERRUN_UNTIL;
  }

  /** To be called once for each iterate. It is true once at most by each of the two signs. */
  isFaceInSight(): boolean {
    const { latest, excess, job } = this.monitor;
    const isEarly = this.steps++ === STEPS_FOR_FEW_LIMITS && job.workspace.blocks.limitCount <= FEW_LIMITS;
    const isFalling =
      !this.hasFallen && latest.distance < FACE_DISTANCE && FACE_FALL * latest.residuals.gap < this.previousGap;
    this.previousGap = latest.residuals.gap;
    if (excess <= FACE_EXCESS) return false;
    this.hasFallen ||= isFalling;
    return isEarly || isFalling;
  }

  /** To be called once for each iterate that the monitor has judged, with the length of the step that led to it. */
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
    this.lows = { primal: Infinity, dual: Infinity, gap: Infinity };
  }

  private isCramped(step: number): boolean {
    const { latest, isNear } = this.monitor;
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    if (this.shortSteps === 0) this.gapAfterLongStep = latest.residuals.gap;
    const growth = latest.residuals.gap / this.gapAfterLongStep;
    const isStuck = this.shortSteps >= CRAMPED_STEPS && growth >= 1 && growth < DIVERGING;
    return isStuck && !isNear && this.restarts < MOST_RESTARTS;
  }

  private newLow(low: number, residual: number): number {
    if (!(residual < GAIN * low)) return low;
    this.idle = 0;
    return residual;
  }

  private hasStalled(): boolean {
    const { latest, excess, isAtRounding, isAcceptable } = this.monitor;
    this.idle++;
    const { lows } = this;
    lows.primal = this.newLow(lows.primal, latest.residuals.primal);
    lows.dual = this.newLow(lows.dual, latest.residuals.dual);
    if (isAtRounding) this.lowestExcess = this.newLow(this.lowestExcess, excess);
    lows.gap = this.newLow(lows.gap, latest.residuals.gap);
    if (this.isBold && !isAcceptable && this.idle >= PATIENCE_WHILE_BOLD) this.turnCautious();
    if (isAcceptable) return this.idle >= PATIENCE_WHEN_ACCEPTABLE;
    return this.idle >= (isAtRounding ? PATIENCE_AT_ROUNDING : PATIENCE);
  }
}
