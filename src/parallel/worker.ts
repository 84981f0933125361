// The worker's script. The build bundles it with the solver into one text, which needs no file to be found.
import { InputError } from "../input-error.ts";
import type { IterationReport } from "../problem/settings.ts";
import { solve } from "../search/solve.ts";
import { type Reply, type Request, Verdict } from "./messages.ts";

function send(reply: Reply): void {
  self.postMessage(reply);
}

/** Passes a report on, and returns whether the solve may proceed. */
function relay(report: IterationReport, { wantsReports, verdict, stopAfter }: Request): boolean {
  if (verdict) Atomics.store(verdict, 0, Verdict.pending);
  if (wantsReports) send({ kind: "report", report });
  if (!verdict) return report.iteration !== stopAfter;
  // A notice meant for the last report may arrive late.
  while (Atomics.load(verdict, 0) === Verdict.pending) Atomics.wait(verdict, 0, Verdict.pending);
  return Atomics.load(verdict, 0) === Verdict.proceed;
}

function answer(request: Request): Reply {
  try {
    const onIteration = (report: IterationReport): boolean => relay(report, request);
    return { kind: "solved", result: solve(request.problem, { ...request.settings, onIteration }) };
  } catch (error) {
    return { kind: "failed", error: error as Error, isInputError: error instanceof InputError };
  }
}

// The log travels with the replies: a worker's own output can come after the result, or be lost at exit.
console.error = (line: string): void => send({ kind: "log", line });
self.onmessage = ({ data }: MessageEvent<Request>): void => send(answer(data));
