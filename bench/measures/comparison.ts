// The figures that follow from a contest.

import { chart, type Series } from "../../src/plot/chart.ts";
import { geometricMean, shiftedMean } from "../harness/statistics.ts";
import type { Outcome } from "../solvers/runner.ts";

export const OURS: string = "sparse-qp";

export interface Comparison {
  timeLimit: number;
  /** Whether each first solve was the first of its process. */
  fresh: boolean;
  /** This solver comes first. */
  solvers: string[];
  /** Those that were run as commands. */
  outside: string[];
  problems: Array<{ name: string; hasCones: boolean; outcomes: Record<string, Outcome> }>;
}

/** Of the shifted means, and of the plain geometric means. */
export interface Ratios {
  shifted: number;
  geometric: number;
}

/** The shifted mean of first or best times. `judged` takes the best, and the time limit for whatever was not solved. */
export function meanSeconds(comparison: Comparison, solver: string, time: "first" | "best" | "judged"): number {
  return shiftedMean(
    time === "judged"
      ? judgedTimes(comparison, solver, "best")
      : comparison.problems.map(({ outcomes }) => outcomes[solver][time]),
  );
}

/** Our times over a peer's, leaning its way: a wrong answer or none costs us the time limit, and it only its own time. */
export function ratiosTo(comparison: Comparison, peer: string, time: "first" | "best"): Ratios {
  const ours = judgedTimes(comparison, OURS, time);
  const theirs = comparison.problems.map(({ outcomes }) => outcomes[peer][time]);
  return { shifted: shiftedMean(ours) / shiftedMean(theirs), geometric: geometricMean(ours) / geometricMean(theirs) };
}

function judgedTimes({ problems, timeLimit }: Comparison, solver: string, time: "first" | "best"): number[] {
  return problems.map(({ outcomes }) => (outcomes[solver].verdict === "solved" ? outcomes[solver][time] : timeLimit));
}

/** Dolan and Moré's profile: the share of problems solved within each factor of the best time. Failures are Infinity. */
export function performanceProfile(secondsBySolver: readonly number[][]): Array<{ x: number[]; y: number[] }> {
  const best = secondsBySolver[0].map((_, i) => Math.min(...secondsBySolver.map((seconds) => seconds[i])));
  const ratiosBySolver = secondsBySolver.map((seconds) =>
    seconds.map((time, i) => time / best[i]).filter(Number.isFinite),
  );
  const end = 10 ** Math.ceil(Math.log10(Math.max(10, ...ratiosBySolver.flat())));
  return ratiosBySolver.map((ratios) => {
    const x = [...new Set([1, ...ratios, end])].sort((a, b) => a - b);
    return { x, y: x.map((factor) => ratios.filter((ratio) => ratio <= factor).length / best.length) };
  });
}

export function drawProfile(comparison: Comparison): string {
  const { problems, solvers } = comparison;
  const times = solvers.map((solver) => judgedTimes({ ...comparison, timeLimit: Infinity }, solver, "best"));
  const series = performanceProfile(times).map((curve, i): Series => ({ ...curve, style: "steps", label: solvers[i] }));
  const x = { label: "time, as a multiple of the fastest solver's", log: true };
  const y = { label: "problems solved", percent: true, min: 0, max: 1 };
  return chart([{ title: `Performance profile on ${problems.length} problems`, x, y, series }], {
    width: 640,
    height: 360,
  });
}
