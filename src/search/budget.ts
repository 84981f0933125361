// The limits of a search, the work that it has done, and its reports.
import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { Info, Result, Status } from "../problem/result.ts";
import type { IterationReport, Settings } from "../problem/settings.ts";

export type Standing = NonNullable<IterationReport["search"]>;

const PHASES = ["setup", "analysis", "factorization"] as const;
const SECONDS_BETWEEN_LINES: number = 1;

function logRow(cells: (string | number)[]): void {
  console.error(cells.map((cell) => String(cell).padStart(15)).join(" "));
}

export class Budget {
  readonly settings: ResolvedSettings;
  nodes: number = 0;
  iterations: number = 0;
  readonly #started: number = performance.now();
  readonly #spent = { setup: 0, analysis: 0, factorization: 0 };
  #factorizations: number = 0;
  #isStopped: boolean = false;
  #logged: { best: number; seconds: number } | undefined;

  constructor(settings: ResolvedSettings) {
    this.settings = settings;
  }

  get seconds(): number {
    return (performance.now() - this.#started) / 1000;
  }

  /** What forbids another solve, if anything does. */
  interruption(): Status | undefined {
    if (this.#isStopped) return "stopped";
    return this.seconds >= this.settings.timeLimit ? "time-limit" : undefined;
  }

  /** For one subproblem: the time that is left, and reports whose counts run on from the last one's. */
  nextSettings(standing: () => Standing): Settings {
    const { onIteration, timeLimit, warmStart } = this.settings;
    const relay = (report: IterationReport): boolean => {
      const iteration = this.iterations + report.iteration;
      this.#isStopped ||= onIteration?.({ ...report, iteration, seconds: this.seconds, search: standing() }) === false;
      return !this.#isStopped;
    };
    return {
      ...this.settings,
      timeLimit: Math.max(0, timeLimit - this.seconds),
      warmStart: warmStart !== false,
      onIteration: onIteration && relay,
      verbose: false,
    };
  }

  charge({ iterations, info }: Result): void {
    this.iterations += iterations;
    this.#factorizations += info.numericFactorizations;
    for (const phase of PHASES) this.#spent[phase] += info.seconds[phase];
  }

  /** That of one relaxation, with the work of the whole search. */
  totalInfo(info: Info): Info {
    const spent = this.#spent;
    const total = this.seconds;
    const iteration = total - spent.setup - spent.analysis - spent.factorization;
    return { ...info, numericFactorizations: this.#factorizations, seconds: { ...spent, iteration, total } };
  }

  /** With `verbose`, a line for each better point, one each second, and one at the end. */
  log({ nodes, best, bound, gap }: Standing, isLast: boolean = false): void {
    if (!this.settings.verbose) return;
    const seconds = this.seconds;
    if (!this.#logged) logRow(["nodes", "best", "bound", "gap", "seconds"]);
    else if (!isLast && best === this.#logged.best && seconds < this.#logged.seconds + SECONDS_BETWEEN_LINES) return;
    logRow([nodes, best.toExponential(8), bound.toExponential(8), gap.toExponential(2), seconds.toFixed(3)]);
    this.#logged = { best, seconds };
  }
}
