// Draws the efficient frontier of eight funds with and without a mandate's limits.
//   npx tsx examples/portfolio.ts [FILE.svg]
import { writeFileSync } from "node:fs";
import { chart, type Series } from "../src/plot/chart.ts";
import { type Allocation, Portfolio } from "../src/portfolio/index.ts"; // "sparse-qp/portfolio" in your project

// Made-up yearly figures: expected return, exposures to equity and to interest rates, and specific volatility.
const FUNDS: Record<string, number[]> = {
  "US stocks": [0.075, 1.0, 0.0, 0.05],
  "European stocks": [0.07, 1.0, 0.1, 0.08],
  "Emerging stocks": [0.095, 1.2, 0.0, 0.13],
  Property: [0.06, 0.7, 0.6, 0.1],
  Gold: [0.04, 0.0, 0.4, 0.15],
  "High yield": [0.055, 0.4, 0.3, 0.04],
  "Corporate bonds": [0.04, 0.15, 0.9, 0.02],
  Treasuries: [0.03, -0.1, 1.0, 0.01],
};

const assets: string[] = Object.keys(FUNDS);
const figures: number[][] = Object.values(FUNDS);
const portfolio: Portfolio = new Portfolio({
  assets,
  expectedReturns: figures.map((fund) => fund[0]),
  risk: {
    exposures: figures.map((fund) => fund.slice(1, 3)),
    factorCovariance: [
      [0.15 ** 2, 0],
      [0, 0.06 ** 2],
    ],
    specificVariance: figures.map((fund) => fund[3] ** 2),
  },
  riskFreeRate: 0.02,
});
const free: Allocation[] = portfolio.frontier();

portfolio.update({ upper: 0.25, groups: [{ name: "stocks", assets: assets.slice(0, 3), lower: 0.3, upper: 0.5 }] });
const limited: Allocation[] = portfolio.frontier();
const best: Allocation = portfolio.solve({ objective: "max-sharpe" });

console.log(`Best Sharpe ratio within the limits: ${best.sharpeRatio.toFixed(3)} (${best.status})`);
for (const asset of assets) console.log(`${(100 * best.weights[asset]).toFixed(1).padStart(6)}%  ${asset}`);

function placed(allocations: Allocation[], label: string, style?: "points"): Series {
  return { x: allocations.map((it) => it.volatility), y: allocations.map((it) => it.expectedReturn), label, style };
}

const series: Series[] = [
  placed(free, "long only"),
  placed(limited, "with limits"),
  placed([best], "best Sharpe ratio", "points"),
];
const path: string = process.argv[2] ?? "portfolio.svg";
writeFileSync(
  path,
  chart([
    {
      title: "Efficient frontiers",
      x: { label: "volatility", percent: true },
      y: { label: "expected return", percent: true },
      series,
    },
  ]),
);
console.log(`Drew ${path}`);
