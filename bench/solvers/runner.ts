// What the benchmarks ask of any solver, wherever it runs.

import type { Model } from "../../src/problem/model.ts";
import { median } from "../harness/statistics.ts";
import { type Answer, type Criteria, judge, type Verdict } from "../judge/judge.ts";

/** Solve again until there have been `runs` and `seconds` have passed, but never after `cutoff` seconds. */
export interface Repeats {
  runs: number;
  seconds: number;
  cutoff: number;
}

/** Long enough for code to be compiled again that was dropped while a process waited for its turn. */
export const STEADY: Repeats = { runs: 3, seconds: 0.2, cutoff: 0.5 };
export const ONCE: Repeats = { runs: 1, seconds: 0, cutoff: 0 };

/** Time past the limit for the untimed work: passing the model and converting it. */
const GRACE_SECONDS: number = 2;

export interface Claim extends Answer {
  iterations?: number;
  threads?: number;
}

export interface Reply {
  /** Of each solve, set-up included. */
  times: number[];
  /** Absent where the solver claims no solution. */
  claim?: Claim;
}

export interface Outcome extends Pick<Claim, "iterations" | "threads"> {
  verdict: Verdict;
  /** The times of the first solve, the median and the best. They are the time limit where that was passed. */
  first: number;
  seconds: number;
  best: number;
  /** Which of an outside solver's commands was the fastest. */
  command?: string;
}

export interface Runner {
  run(model: Model, criteria: Criteria, timeLimit: number, repeats?: Repeats): Promise<Outcome>;
  close(): void;
}

/** No reply means a crash, or a process that was ended. */
export function outcomeOf(reply: Reply | undefined, model: Model, criteria: Criteria, timeLimit: number): Outcome {
  const { times = [], claim } = reply ?? {};
  const best = times.reduce((least, time) => Math.min(least, time), Infinity);
  if (!(best <= timeLimit)) return { verdict: "unsolved", first: timeLimit, seconds: timeLimit, best: timeLimit };
  const verdict = claim ? judge(model, claim, criteria).verdict : "unsolved";
  return {
    verdict,
    first: times[0],
    seconds: median(times),
    best,
    iterations: claim?.iterations,
    threads: claim?.threads,
  };
}

/** Milliseconds until a process is ended. A repeat starts only before the cutoff, so it ends by about twice that. */
export function patience(timeLimit: number, { cutoff }: Repeats): number {
  return 1000 * (Math.max(timeLimit, 2 * cutoff) + GRACE_SECONDS);
}
