import type { Allocation } from "../../src/portfolio/index.ts";
import { indexMandate, keepingLargest } from "../families/index-tracking.ts";
import { importBuilt } from "../harness/built.ts";
import { readOptions } from "../harness/options.ts";
import { formatSeconds, printFigure, startTable } from "../harness/report.ts";
import { SELECTION_LIMITS, SELECTION_POINTS, textbookModel } from "../problems/selection-points.ts";
import { orLibraryMandate, readOrLibrary } from "../problems/warm-start-cases.ts";
import { searchOutside } from "../solvers/outside-solver.ts";

const USAGE: string = `npm run bench:selection -- [flags]

Times portfolios with few names: 15 OR-Library points, each from a new mandate; a frontier of 50 points; and an index of
3,000 assets tracked with 50 names. An outside solver gets the points with a binary variable for each asset.`;

/** The published variances have seven digits. */
const AGREEMENT: number = 2e-6;

const options = readOptions(USAGE, {
  outside: "COMMAND",
  "time-limit": "SECONDS for each point (20)",
  seed: "N of the index (1)",
  only: "REGEX among points, frontier and index",
});
const { Portfolio } = await importBuilt("portfolio/index");

function timed<Value>(work: () => Value): [Value, seconds: number] {
  const started = performance.now();
  return [work(), (performance.now() - started) / 1000];
}

async function timePoints(timeLimit: number, outside: string | undefined): Promise<void> {
  const widths = { set: 3, return: 8, status: -10, nodes: 6, time: 8, "outside status": -14, excess: 8, "its time": 8 };
  const printRow = startTable(widths);
  let proved = 0;
  for (const [set, points] of SELECTION_POINTS) {
    const data = readOrLibrary(set);
    for (const [targetReturn, least] of points) {
      const [{ status, variance, search }, seconds] = timed((): Allocation => {
        const portfolio = new Portfolio({ ...orLibraryMandate(data), ...SELECTION_LIMITS }, { timeLimit });
        return portfolio.solve({ objective: "target-return", targetReturn });
      });
      if (status === "optimal" && Math.abs(variance / least - 1) <= AGREEMENT) proved++;
      const peer = outside
        ? await searchOutside(outside, textbookModel(data, targetReturn, least), timeLimit)
        : undefined;
      const theirs = peer
        ? [peer.isProved ? "optimal" : "not proved", (peer.objective - 1).toExponential(0), formatSeconds(peer.seconds)]
        : [];
      printRow(set, String(targetReturn), status, search?.nodes, formatSeconds(seconds), ...theirs);
    }
  }
  printFigure("points proved", proved, { atLeast: [...SELECTION_POINTS.values()].flat().length });
}

function timeFrontier(): void {
  const mandate = { ...orLibraryMandate(readOrLibrary(3)), ...SELECTION_LIMITS };
  const [frontier, seconds] = timed(() => new Portfolio(mandate).frontier({ points: 50 }));
  const nodes = frontier.reduce((sum, { search }) => sum + (search?.nodes ?? 0), 0);
  printFigure("frontier points proved", frontier.filter(({ status }) => status === "optimal").length, { atLeast: 50 });
  printFigure(`seconds for their ${nodes} nodes`, seconds, { atMost: 10 });
}

function trackIndex(seed: number): void {
  const mandate = indexMandate(3000, seed);
  const goal = { objective: "tracking" } as const;
  const shortcut = new Portfolio(keepingLargest(mandate, 50)).solve(goal);
  const [found, seconds] = timed(() => new Portfolio({ ...mandate, maxAssets: 50 }, { timeLimit: 10 }).solve(goal));
  const printRow = startTable({ index: -14, "tracking error": 14, gap: 8, nodes: 6, time: 8 });
  printRow("50 largest", shortcut.trackingError);
  printRow(found.status, found.trackingError, found.search?.gap, found.search?.nodes, formatSeconds(seconds));
  const ratio = Number(found.trackingError) / Number(shortcut.trackingError);
  printFigure("tracking error over that of the 50 largest", ratio, { atMost: 0.999 });
}

if (options.selects("points")) await timePoints(options.number("time-limit") ?? 20, options.text("outside"));
if (options.selects("frontier")) timeFrontier();
if (options.selects("index")) trackIndex(options.number("seed") ?? 1);
