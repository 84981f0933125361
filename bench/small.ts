import { denseCovariance } from "./families/portfolio.ts";
import { readOptions } from "./harness/options.ts";
import { formatSeconds, printFigure, startTable } from "./harness/report.ts";
import { interleavedSeconds } from "./harness/timing.ts";
import { warmUp } from "./harness/warm-up.ts";
import { judge } from "./judge.ts";
import { load as loadHighs } from "./solvers/highs.ts";
import { load as loadQuadprog } from "./solvers/quadprog.ts";
import { load as loadOurs } from "./solvers/sparse-qp.ts";

const USAGE: string = `npm run bench:small -- [SIZES]

Times warmed-up solves of small dense portfolios, set-up included, against highs and quadprog.`;

const TIME_LIMIT: number = 10;

async function main(): Promise<void> {
  const { positionals } = readOptions(USAGE, {});
  const sizes = positionals.length > 0 ? positionals.map(Number) : [10, 30, 100, 300];
  const contenders = [await loadOurs(), await loadHighs(), await loadQuadprog()];
  for (const contender of contenders.slice(0, 2)) warmUp((model) => contender(model, TIME_LIMIT)());
  const printRow = startTable({ variables: 9, "sparse-qp": 10, highs: 10, quadprog: 10 });
  const ratios = sizes.map((size) => {
    // Twice as many periods as assets make Q positive definite, as quadprog needs.
    const model = denseCovariance(size, 2 * size);
    const attempts = contenders.map((contender) => contender(model, TIME_LIMIT));
    const seconds = interleavedSeconds(attempts, 7, 0.1).map((time, i) => {
      const answer = attempts[i]()();
      return answer && judge(model, answer).verdict === "solved" ? time : Number.NaN;
    });
    printRow(size, ...seconds.map((time) => (Number.isNaN(time) ? "not solved" : formatSeconds(time))));
    return seconds[0] / seconds[1];
  });
  if (sizes.includes(10)) printFigure("time over highs's at 10 variables", ratios[sizes.indexOf(10)], { atMost: 0.1 });
}

await main();
