import { readOptions, refuse } from "../harness/options.ts";
import { formatNumber, printFigure, resultsPath, saveJson, startTable } from "../harness/report.ts";
import { type Comparison, OURS, ratiosTo } from "../measures/comparison.ts";
import { CONTEST_FLAGS, runContest } from "../measures/contest.ts";
import { largeCases } from "../problems/cases.ts";

const USAGE: string = `npm run bench:large -- [flags]

Times the first solve of each large generated problem in a new process, and the best of the repeats beside it.
Every solver gets the same data. A first solve compiles its code and gets its memory from the system.
One that takes over 6 s is not repeated.`;

const FLAGS: Record<string, string> = { ...CONTEST_FLAGS, seed: "N (1)", "time-limit": "SECONDS (120)" };

function printRatios(comparison: Comparison, peer: string): void {
  console.log(`\nOur time over ${peer}'s`);
  const printRow = startTable({ problem: -26, first: 6, warmed: 6 });
  const addRow = (name: string, problems: Comparison["problems"]): number => {
    const ratios = (["first", "best"] as const).map((it) => ratiosTo({ ...comparison, problems }, peer, it).geometric);
    printRow(name, ...ratios.map(formatNumber));
    return ratios[0];
  };
  const each = comparison.problems.map((problem) => addRow(problem.name, [problem]));
  const mean = addRow("geometric mean", comparison.problems);
  if (!comparison.outside.includes(peer)) return;
  if (each.length > 1) printFigure("first solve, geometric mean", mean, { atMost: 0.45, aim: 0.25 });
  printFigure("first solve, largest", Math.max(...each), { atMost: 1, aim: 0.5 });
}

async function main(): Promise<void> {
  const options = readOptions(USAGE, FLAGS);
  const { selects, number, text } = options;
  const cases = largeCases(number("seed") ?? 1).filter(({ name }) => selects(name));
  if (cases.length === 0) refuse("no problem is selected");
  const repeats = { runs: 3, seconds: 0.3, cutoff: 6 };
  const comparison = await runContest(cases, options, {
    peers: [],
    fresh: true,
    timeLimit: number("time-limit") ?? 120,
    repeats,
  });
  for (const peer of comparison.solvers.slice(1)) printRatios(comparison, peer);
  const unsolved = comparison.problems.filter(({ outcomes }) => outcomes[OURS].verdict !== "solved");
  printFigure("problems not solved", unsolved.length, { atMost: 0 });
  saveJson(text("json") ?? resultsPath("large"), comparison);
}

await main();
