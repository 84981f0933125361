// The limits of one solve, and its reports. The auxiliary problems of a diagnosis draw on the same budget.

import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { Status } from "../../problem/result.ts";
import type { IterationReport } from "../../problem/settings.ts";
import { now } from "../clock.ts";
import type { Measurement } from "../verdict/meter.ts";
import { logIteration, logNote } from "./log.ts";

export type Interruption = Extract<Status, "iteration-limit" | "time-limit" | "stopped">;

/** What a method knows of the step that it took. */
export type StepReport = Pick<IterationReport, "mu" | "step" | "predictor" | "corrector">;

const DEFAULT_ITERATIONS: Record<ResolvedSettings["method"], number> = { mehrotra: 500, "guo-wu": 10_000 };

export class Budget {
  iterations: number = 0;
  private readonly settings: ResolvedSettings;
  /** As `performance.now()` gave it. */
  private readonly started: number;
  private isStopped: boolean = false;
  private phase: IterationReport["phase"];

  constructor(settings: ResolvedSettings, started: number) {
    this.settings = settings;
    this.started = started;
  }

  get seconds(): number {
    return (now() - this.started) / 1000;
  }

  /** What forbids another iteration, if anything does. */
  interruption(): Interruption | undefined {
    if (this.isStopped) return "stopped";
    const { maxIterations, method } = this.settings;
    if (this.iterations >= (maxIterations ?? DEFAULT_ITERATIONS[method])) return "iteration-limit";
    return this.isOutOfTime ? "time-limit" : undefined;
  }

  /** Whether the caller has set a limit on the iterations. */
  get isLimited(): boolean {
    return this.settings.maxIterations !== undefined;
  }

  get isOutOfTime(): boolean {
    return this.settings.timeLimit < Infinity && this.seconds >= this.settings.timeLimit;
  }

  /** In the milliseconds of `performance.now()`. */
  get deadline(): number {
    return this.started + 1000 * this.settings.timeLimit;
  }

  /** `measure` is called only if somebody is watching. */
  endIteration(step: StepReport, measure: () => Pick<Measurement, "objective" | "residuals">): void {
    const { onIteration, verbose } = this.settings;
    this.iterations++;
    if (onIteration || verbose) {
      const { objective, residuals } = measure();
      const report: IterationReport = {
        iteration: this.iterations,
        objective,
        residuals: { ...residuals },
        ...step,
        seconds: this.seconds,
      };
      if (this.phase) report.phase = this.phase;
      if (verbose) logIteration(report);
      this.isStopped = onIteration?.(report) === false;
    }
  }

  /** Runs `work`, marking its reports as those of an auxiliary problem. */
  during<Value>(phase: IterationReport["phase"], work: () => Value): Value {
    this.phase = phase;
    const value = work();
    this.phase = undefined;
    return value;
  }

  /** Tells the log of a change of course. */
  note(text: string): void {
    if (this.settings.verbose) logNote(text);
  }
}
