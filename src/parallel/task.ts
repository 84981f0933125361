// One solve in a worker, as the caller's thread sees it.

import { InputError } from "../input-error.ts";
import { readVector } from "../problem/fields.ts";
import type { ProblemInput, Vector } from "../problem/problem.ts";
import { POINT_FIELDS, resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { IterationReport, Settings, WarmStart } from "../problem/settings.ts";
import { toModel } from "../problem/validate.ts";
import { wrongValue } from "../sparse/checks.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkSignal, watchSignal } from "./abort.ts";
import { type Host, loadHost } from "./host.ts";
import { type Reply, type Request, type Terms, Verdict } from "./messages.ts";
import { submit } from "./pool.ts";
import { isPostable } from "./postable.ts";

export interface AsyncSettings extends Settings {
  /** Ends the solve at once. The promise rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export function checkIsObject(settings: object): void {
  if (typeof settings !== "object" || settings === null || Array.isArray(settings)) {
    throw wrongValue("the settings", "an object", settings);
  }
}

/** Its lengths are for the worker to check. */
function copyWarmStart(start: WarmStart): WarmStart {
  const vectors = POINT_FIELDS.flatMap((name): [string, Vector][] => {
    const vector: Vector | undefined = Reflect.get(start, name);
    return vector ? [[name, readVector(vector, vector.length, `warmStart.${name}`)]] : [];
  });
  return { x: start.x, ...Object.fromEntries(vectors) };
}

/** A checked copy of all settings that are data. */
export function copySettings(settings: Settings): Terms["settings"] {
  const { onIteration, warmStart, ...plain } = resolveSettings(settings);
  return { ...plain, warmStart: typeof warmStart === "object" ? copyWarmStart(warmStart) : warmStart };
}

/** Holds a checked copy, unless the problem `isSteady` (will not change meanwhile) and can be posted as it is. */
function makeRequest(problem: ProblemInput, settings: Settings, isSteady: boolean): Request {
  const wantsReports = settings.onIteration !== undefined;
  const canShare = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  return {
    settings: copySettings(settings),
    problem: isSteady && isPostable(problem) ? problem : toModel(problem),
    wantsReports,
    verdict: wantsReports && canShare ? new Int32Array(new SharedArrayBuffer(4)) : undefined,
  };
}

/** Without shared memory a busy worker cannot be told to stop, so another repeats its iterations and stops by itself. */
export function replayTerms({ settings }: Terms, stopAfter: number): Terms {
  return { settings: { ...settings, verbose: false, timeLimit: Infinity }, wantsReports: false, stopAfter };
}

function run(host: Host, request: Request, { onIteration, signal }: AsyncSettings): Promise<Result> {
  return new Promise((resolve, reject) => {
    let isOver = false;
    let withdraw = submit(host, request, onReply);
    const endWatch = watchSignal(signal, () => fail(signal?.reason));

    function fail(reason: unknown): void {
      isOver = true;
      withdraw();
      endWatch();
      reject(reason);
    }

    function onReport(report: IterationReport): void {
      const proceeds = onIteration?.(report) !== false;
      if (request.verdict) {
        Atomics.store(request.verdict, 0, proceeds ? Verdict.proceed : Verdict.stop);
        Atomics.notify(request.verdict, 0);
      } else if (!proceeds && !isOver) {
        withdraw();
        withdraw = submit(host, { problem: request.problem, ...replayTerms(request, report.iteration) }, onReply);
      }
    }

    function onReply(reply: Reply): void {
      try {
        if (reply.kind === "failed") throw reply.isInputError ? new InputError(reply.error.message) : reply.error;
        if (reply.kind === "report") onReport(reply.report);
        else if (reply.kind === "log") console.error(reply.line);
        else {
          endWatch();
          resolve(reply.result);
        }
      } catch (error) {
        fail(error);
      }
    }
  });
}

export async function solveInWorker(
  problem: ProblemInput,
  settings: AsyncSettings,
  isSteady: boolean,
): Promise<Result> {
  checkIsObject(settings);
  const { signal, ...solverSettings } = settings;
  const request = makeRequest(problem, solverSettings, isSteady);
  const host = await loadHost();
  checkSignal(signal);
  return run(host, request, { onIteration: solverSettings.onIteration, signal });
}

/** `solve` in a worker. The arguments are copied before it returns, and `onIteration` runs on the caller's thread. */
export async function solveAsync(problem: ProblemInput, settings: AsyncSettings = {}, ...extra: []): Promise<Result> {
  refuseExtra("solveAsync", settings, extra, "a signal goes in the settings");
  return solveInWorker(problem, settings, false);
}
