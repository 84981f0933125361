import { chart, type Series } from "../plot/chart.ts";
import type { Allocation } from "../portfolio/index.ts";
import type { Report } from "./portfolio-report.ts";

function placed(allocations: Allocation[]): Pick<Series, "x" | "y"> {
  return { x: allocations.map((it) => it.volatility), y: allocations.map((it) => it.expectedReturn) };
}

/** Each asset held alone. */
function placedAssets({ history, periodsPerYear }: Report, returns: number[][]): Pick<Series, "x" | "y"> {
  const total = (term: (row: number[]) => number): number => returns.reduce((sum, row) => sum + term(row), 0);
  const means = history.assets.map((_, j) => total((row) => row[j]) / returns.length);
  const variances = means.map((mean, j) => total((row) => (row[j] - mean) ** 2) / (returns.length - 1));
  return {
    x: variances.map((variance) => Math.sqrt(periodsPerYear * variance)),
    y: means.map((mean) => periodsPerYear * mean),
  };
}

/** An SVG of the frontier, with the assets and the chosen portfolio. */
export function drawFrontier(report: Report, frontier: Allocation[], returns: number[][]): string {
  const { objective, allocation, history } = report;
  const series: Series[] = [
    { ...placed(frontier.filter(({ status }) => status === "optimal")), label: "efficient frontier" },
    { ...placedAssets(report, returns), style: "points", color: "#888", label: "assets", names: history.assets },
    { ...placed([allocation]), style: "points", color: "#d55e00", label: `${objective} portfolio` },
  ];
  const title = `Efficient frontier, ${history.dates[0]} to ${history.dates.at(-1)}`;
  const x = { label: "volatility a year", percent: true, min: 0 };
  return chart([{ title, x, y: { label: "return a year", percent: true }, series }], { width: 640, height: 420 });
}
