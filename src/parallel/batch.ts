// Many solves, spread over the pool.

import type { ProblemInput } from "../problem/problem.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { IterationReport, Settings } from "../problem/settings.ts";
import { wrongValue } from "../sparse/checks.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkSignal, watchSignal } from "./abort.ts";
import { loadHost } from "./host.ts";
import { type AsyncSettings, checkIsObject, solveInWorker } from "./task.ts";

/** Stands in the place of a problem that was refused, or whose worker died. */
export interface Failure {
  status: "error";
  message: string;
  error: Error;
}

export interface Progress {
  /** How many problems have ended, this one included. */
  done: number;
  total: number;
  /** The place of this problem in the batch. */
  index: number;
  result: Result | Failure;
}

export interface BatchSettings extends Omit<AsyncSettings, "onIteration"> {
  /** The most problems to solve at once. The default, and the limit, is the number of cores. */
  workers?: number | undefined;
  /** Called as each problem ends, in the order in which they do. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Stops the problem at `index` by returning `false`. */
  onIteration?: ((report: IterationReport, index: number) => unknown) | undefined;
}

export function checkBatch(problems: Iterable<ProblemInput>, settings: BatchSettings): void {
  if (typeof problems !== "object" || typeof problems?.[Symbol.iterator] !== "function") {
    throw wrongValue("problems", "an array of problems", problems);
  }
  checkIsObject(settings);
  const { workers, onProgress, signal, ...solverSettings } = settings;
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1)) {
    throw wrongValue("workers", "an integer, at least 1", workers);
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw wrongValue("onProgress", "a function", onProgress);
  }
  resolveSettings(solverSettings as Settings);
  checkSignal(signal);
}

export function toFailure(thrown: unknown): Failure {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
  return { status: "error", message: error.message, error };
}

/**
 * Solves a batch in workers and resolves to the results in order. Each problem is copied only when its turn comes, so
 * problems may share a large matrix, and none may change until the promise settles.
 */
export async function solveMany(
  problems: Iterable<ProblemInput>,
  settings: BatchSettings = {},
  ...extra: []
): Promise<Array<Result | Failure>> {
  refuseExtra("solveMany", settings, extra, "callbacks and a signal go in the settings");
  checkBatch(problems, settings);
  const { workers = Infinity, threads = 1, onProgress, onIteration, signal, ...common } = settings;
  const batch = Array.from(problems);
  const results = new Array<Result | Failure>(batch.length);
  const queue = batch.entries();
  const ending = new AbortController();
  let done = 0;

  async function solveInTurn(): Promise<void> {
    for (const [index, problem] of queue) {
      const report = onIteration && ((iteration: IterationReport): unknown => onIteration(iteration, index));
      const own = { ...common, threads, signal: ending.signal, onIteration: report };
      results[index] = await solveInWorker(problem, own, true).catch(toFailure);
      checkSignal(ending.signal);
      done++;
      onProgress?.({ done, total: batch.length, index, result: results[index] });
    }
  }

  const endWatch = watchSignal(signal, () => ending.abort(signal?.reason));
  try {
    const { cores } = await loadHost();
    // The pool has a worker for each core, so one problem more only waits there, ready for the first that is free.
    await Promise.all(Array.from({ length: workers < cores ? workers : cores + 1 }, solveInTurn));
    return results;
  } finally {
    endWatch();
    ending.abort();
  }
}
