import { readFileSync, writeFileSync } from "node:fs";
import { type Options, readOptions, refuse } from "../harness/options.ts";
import { formatSeconds, printFigure, resultsPath, saveJson, startTable } from "../harness/report.ts";
import { type Comparison, drawProfile, meanSeconds, OURS, type Ratios, ratiosTo } from "../measures/comparison.ts";
import { CONTEST_FLAGS, NPM_PEERS, runContest } from "../measures/contest.ts";
import { fileCase } from "../problems/cases.ts";
import { listProblems, withAtMost } from "../problems/problem-files.ts";
import { ONCE } from "../solvers/runner.ts";

const USAGE: string = `npm run bench:peers -- [FOLDERS_OR_FILES] [flags]

Times this solver and its peers in turn, by default on the Maros–Mészáros set and against every peer from npm.
"first" is a solver's first call on a problem, and "warmed" the best of its repeats.
With --process fresh, "first" is also the first call of its process, as in a command or a serverless function.`;

const FLAGS: Record<string, string> = {
  ...CONTEST_FLAGS,
  "max-variables": "N",
  "time-limit": "SECONDS (10)",
  repeat: "SECONDS (0.1; how long each solver repeats a short solve, or 0 for no repeats)",
  process: "shared|fresh (shared: one warmed-up process for all problems; an outside solver's is always new)",
  plot: "FILE.svg (the performance profile)",
  from: "FILE.json (report on a saved run, in place of a new one)",
};

/** Under this time a solve is mostly its fixed cost. */
const TINY_SECONDS: number = 1e-4;
/** Solves that a user waits for, yet short enough for the compilation of a first call to show. */
const MIDDLE_SECONDS: readonly [number, number] = [0.01, 1];

function printMeans(comparison: Comparison): void {
  const { problems, timeLimit } = comparison;
  console.log(`\nShifted means over ${problems.length} problems. A crash or an overrun counts as ${timeLimit} s.`);
  console.log('Any other failure counts as the time that it took, except under "judged".');
  const printRow = startTable({
    solver: -9,
    solved: 6,
    refuted: 7,
    first: 8,
    warmed: 8,
    judged: 8,
    "most threads": 12,
  });
  for (const solver of comparison.solvers) {
    const outcomes = problems.map((problem) => problem.outcomes[solver]);
    const counts = ["solved", "refuted"].map((verdict) => outcomes.filter((it) => it.verdict === verdict).length);
    const means = (["first", "best", "judged"] as const).map((it) =>
      formatSeconds(meanSeconds(comparison, solver, it)),
    );
    printRow(solver, ...counts, ...means, Math.max(...outcomes.map(({ threads }) => threads ?? 1)));
  }
}

function printRatios(comparison: Comparison, peer: string): void {
  const { problems } = comparison;
  const hasCones = problems.some((problem) => problem.hasCones);
  const solvedByPeer = (time: "first" | "best", least: number, most: number): Comparison["problems"] =>
    problems.filter(({ outcomes: { [peer]: it } }) => it.verdict === "solved" && it[time] >= least && it[time] < most);
  const solved = problems.filter(({ outcomes }) => [OURS, peer].every((it) => outcomes[it].verdict === "solved"));
  console.log(`\nOur time over ${peer}'s. Each of our failures counts as the time limit.`);
  const printRow = startTable({
    problems: -36,
    "warmed, shifted": 15,
    "warmed, geometric": 17,
    "first, shifted": 14,
    "first, geometric": 16,
  });
  const addRow = (label: string, part: Comparison["problems"]): Record<"warmed" | "first", Ratios> | undefined => {
    if (part.length === 0) return undefined;
    const warmed = ratiosTo({ ...comparison, problems: part }, peer, "best");
    const first = ratiosTo({ ...comparison, problems: part }, peer, "first");
    printRow(`${label} (${part.length})`, warmed.shifted, warmed.geometric, first.shifted, first.geometric);
    return { warmed, first };
  };
  const all = addRow("all", problems);
  addRow("that both solve", solved);
  const tiny = addRow("that it solves in 0.1 ms", solvedByPeer("best", 0, TINY_SECONDS));
  const middle = addRow("that it solves in 10 ms to 1 s", solvedByPeer("first", ...MIDDLE_SECONDS));

  const check = (label: string, value: number | undefined, atMost: number, aim: number): void => {
    if (value !== undefined) printFigure(label, value, { atMost, aim });
  };
  if (!comparison.outside.includes(peer)) {
    if (hasCones && peer === "clarabel") check("warmed, geometric mean", all?.warmed.geometric, 0.5, 0.2);
  } else if (comparison.fresh) {
    if (hasCones) check("first call, geometric mean", all?.first.geometric, 0.5, 0.3);
    else check("first call, geometric mean from 10 ms to 1 s", middle?.first.geometric, 1.7, 1);
  } else if (!hasCones) {
    check("warmed, ratio of shifted means", all?.warmed.shifted, 0.5, 0.25);
    check("warmed, geometric mean", all?.warmed.geometric, 0.6, 0.4);
    check("the same, under 0.1 ms", tiny?.warmed.geometric, 1.8, 1);
  }
}

async function compare(options: Options): Promise<Comparison> {
  const { positionals, selects, number, text } = options;
  const paths = withAtMost(
    listProblems(positionals.length > 0 ? positionals : ["maros-meszaros"], selects),
    number("max-variables"),
  );
  if (!["shared", "fresh", undefined].includes(text("process"))) refuse("--process takes shared or fresh");
  const seconds = number("repeat") ?? 0.1;
  const comparison = await runContest(paths.map(fileCase), options, {
    peers: NPM_PEERS,
    fresh: text("process") === "fresh",
    timeLimit: number("time-limit") ?? 10,
    repeats: seconds > 0 ? { runs: 3, seconds, cutoff: 1.5 } : ONCE,
  });
  saveJson(text("json") ?? resultsPath("peers"), comparison);
  return comparison;
}

const options: Options = readOptions(USAGE, FLAGS);
const [saved, plot] = ["from", "plot"].map(options.text);
const comparison: Comparison = saved ? JSON.parse(readFileSync(saved, "utf8")) : await compare(options);
printMeans(comparison);
for (const peer of comparison.solvers.slice(1)) printRatios(comparison, peer);
if (plot) writeFileSync(plot, drawProfile(comparison));
