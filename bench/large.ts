import { existsSync, readFileSync } from "node:fs";
import { type Case, covarianceCase, marosMeszarosCase, mpcCase, portfolioCase } from "./cases.ts";
import { machineScale } from "./comparison.ts";
import { importBuilt } from "./harness/built.ts";
import { readOptions } from "./harness/options.ts";
import { formatNumber, formatSeconds, printFigure, resultsPath, saveJson, startTable } from "./harness/report.ts";
import { geometricMean } from "./harness/statistics.ts";
import { timed } from "./harness/timing.ts";
import { warmUp } from "./harness/warm-up.ts";
import { judge } from "./judge.ts";

const { solve } = await importBuilt("index");

const USAGE: string = `npm run bench:large -- [flags]

Times the large problems against native PIQP's recorded times, scaled to this machine by the last bench:peers.`;

/** PIQP 0.6.2, sparse back end, on the reference machine. Its generated problems had these shapes but other numbers. */
const PIQP_SECONDS: ReadonlyArray<[Case, number]> = [
  [portfolioCase(10_000, 50), 0.32],
  [portfolioCase(100_000, 10), 0.93],
  [portfolioCase(1_000_000, 5), 10.3],
  [covarianceCase(2000), 7.7],
  [mpcCase(12, 4, 50), 0.0031],
  [mpcCase(12, 4, 10_000), 1.4],
  [mpcCase(60, 20, 500), 2.7],
  [marosMeszarosCase("CONT-200"), 3.8],
  [marosMeszarosCase("CVXQP3_L"), 22],
  [marosMeszarosCase("BOYD2"), 2],
];

function savedScale(): number {
  if (existsSync(resultsPath("peers"))) return machineScale(JSON.parse(readFileSync(resultsPath("peers"), "utf8")));
  console.log("bench:peers has not been run, so this machine is taken to be as fast as the reference machine.");
  return 1;
}

function main(): void {
  const { selects, number, text } = readOptions(USAGE, { only: "REGEX", scale: "FACTOR", threads: "N", json: "FILE" });
  const scale = number("scale") ?? savedScale();
  const threads = number("threads") ?? "auto";
  warmUp(solve);
  const printRow = startTable({
    problem: -20,
    verdict: -8,
    iter: 4,
    "set-up": 8,
    analysis: 8,
    factor: 8,
    iterate: 8,
    time: 8,
    [`PIQP × ${formatNumber(scale)}`]: 12,
    ratio: 6,
  });
  const runs = PIQP_SECONDS.filter(([{ name }]) => selects(name)).map(([{ name, generated, load }, piqp]) => {
    const { model, reference } = load();
    const { value: result, seconds } = timed(() => solve(model, { threads }), 1);
    const { verdict } = judge(model, result, reference);
    const ratio = verdict === "solved" ? seconds / (scale * piqp) : Infinity;
    const { setup, analysis, factorization, iteration } = result.info.seconds;
    const times = [setup, analysis, factorization, iteration, seconds, scale * piqp].map(formatSeconds);
    printRow(name, verdict, result.iterations, ...times, ratio);
    return { name, generated, verdict, iterations: result.iterations, seconds, ratio, info: result.info };
  });
  const ratios = runs.filter((run) => run.generated).map((run) => run.ratio);
  if (ratios.length > 0) {
    const label = `time over PIQP's, geometric mean of ${ratios.length} generated problems`;
    printFigure(label, geometricMean(ratios), { atMost: 0.5, aim: 0.25 });
  }
  printFigure("problems not solved", runs.filter((run) => run.verdict !== "solved").length, { atMost: 0 });
  saveJson(text("json") ?? resultsPath("large"), { scale, runs });
}

main();
