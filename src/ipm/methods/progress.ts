import type { Residuals } from "../../problem/result.ts";
import type { Monitor } from "../monitor.ts";
import { T } from "../tune.ts";

/** Iterations without progress that make a stall, and that do once the best iterate is good enough to return. */
const PATIENCE: number = T("patience", 15);
const PATIENCE_WHEN_ACCEPTABLE: number = 2;
const GAIN: number = T("gain", 0.8);
const KINDS = ["primal", "dual", "gap"] as const;

/** Tells a slow run from a stuck one. Progress is a new low of any residual that is still above its tolerance. */
export class Progress {
  private readonly monitor: Monitor;
  private readonly lows: Residuals = { primal: Infinity, dual: Infinity, gap: Infinity };
  private idle: number = 0;

  constructor(monitor: Monitor) {
    this.monitor = monitor;
  }

  /** To be called once for each iterate that the monitor has judged. */
  hasStalled(): boolean {
    const { latest, wanted, isAcceptable } = this.monitor;
    this.idle++;
    for (const kind of KINDS) {
      if (!(latest.residuals[kind] < GAIN * this.lows[kind]) || this.lows[kind] <= wanted[kind]) continue;
      this.lows[kind] = latest.residuals[kind];
      this.idle = 0;
    }
    return this.idle >= (isAcceptable ? PATIENCE_WHEN_ACCEPTABLE : PATIENCE);
  }
}
