// What the portfolio command prints.
import type { Reading } from "../io/prices/read.ts";
import type { Allocation, Goal } from "../portfolio/index.ts";
import type { Search } from "../problem/result.ts";
import { formatCsv } from "./csv.ts";
import { formatJson } from "./json.ts";
import { bindingTable, labelOf } from "./portfolio-binding.ts";
import { describeLayout, notesOn, type Purchase } from "./portfolio-data.ts";
import { formatTable, significant } from "./table.ts";
import { printable } from "./terminal.ts";
import { counted } from "./words.ts";

export interface Report extends Reading {
  goal: Goal;
  allocation: Allocation;
  purchase?: Purchase;
  periodsPerYear: number;
}

/** The least share that two decimals of a percentage show. */
const VISIBLE_SHARE: number = 0.00005;

/** Each one's label in the table, and what follows its value. */
const FURTHER_FIGURES = {
  trackingError: ["tracking error", " a year"],
  cvar: ["CVaR", " a period"],
  semideviation: ["semideviation", " a year"],
  shrinkage: ["shrinkage", ""],
} as const;

/** Over a volatility that shows as 0.00%, the ratio would be rounding over rounding. */
function sharpeRatioOf({ volatility, sharpeRatio }: Allocation): number | undefined {
  return volatility >= VISIBLE_SHARE && Number.isFinite(sharpeRatio) ? sharpeRatio : undefined;
}

/** Whether the message says more than that all is well. */
export function needsExplaining({ goal, allocation: { status, riskless } }: Report): boolean {
  return status !== "optimal" || (goal.objective === "max-sharpe" && riskless === true);
}

/** The figures that only some goals and mandates have, where there are any. */
function furtherFigures(allocation: Allocation): [figure: keyof typeof FURTHER_FIGURES, value: number][] {
  const figures = Object.keys(FURTHER_FIGURES) as (keyof typeof FURTHER_FIGURES)[];
  return figures.flatMap((figure) => (allocation[figure] === undefined ? [] : [[figure, allocation[figure]]]));
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

export function describeProgress({ nodes, gap }: Search): string {
  return `${counted(nodes, "node")}, ${gap < Infinity ? `gap ${percent(gap)}` : "no portfolio yet"}`;
}

/** The assets whose weights show, the largest first. */
function heldAssets({ allocation: { weights }, history: { assets } }: Report): string[] {
  // Weights that print alike keep the order of the file, whatever their last digits.
  const rank = (asset: string): number => Math.round(weights[asset] / (2 * VISIBLE_SHARE));
  return assets.filter((asset) => Math.abs(weights[asset]) >= VISIBLE_SHARE).sort((a, b) => rank(b) - rank(a));
}

function formatWeights(report: Report): string {
  const { assets } = report.history;
  const held = heldAssets(report);
  const rows = held.map((asset) => [asset, percent(report.allocation.weights[asset])]);
  const table = formatTable([["asset", "weight"], ...rows], "lr");
  return held.length < assets.length
    ? `${table}\n${counted(assets.length - held.length, "other asset")} at 0.00%`
    : table;
}

function formatContributions(report: Report): string {
  const { riskContributions, volatility } = report.allocation;
  const rows = heldAssets(report).map((asset) => [
    asset,
    percent(riskContributions[asset]),
    percent(riskContributions[asset] / volatility),
  ]);
  return formatTable([["asset", "risk contribution", "share of the risk"], ...rows], "lrr");
}

function formatPurchase({ history }: Report, { prices, shares, cash }: Purchase): string {
  const worth = (asset: string): number => shares[asset] * prices[asset];
  const bought = history.assets.filter((asset) => shares[asset] !== 0).sort((a, b) => worth(b) - worth(a));
  const rows = bought.map((it) => [it, String(shares[it]), significant(prices[it], 8), worth(it).toFixed(2)]);
  return formatTable([["asset", "shares", "price", "worth"], ...rows, ["cash", "", "", cash.toFixed(2)]], "lrrr");
}

/** The tables that follow the weights and the figures. */
function furtherTables(report: Report): string[] {
  const { goal, allocation, purchase } = report;
  const { rows, note } = bindingTable(goal, allocation);
  return [
    allocation.volatility >= VISIBLE_SHARE && formatContributions(report),
    rows.length > 0 && `${formatTable([["binding limit", "price"], ...rows], "lr")}\n${note}`,
    purchase && formatPurchase(report, purchase),
  ].filter((table) => typeof table === "string");
}

export function formatAsTable(report: Report): string {
  const { goal, allocation, history, periodsPerYear } = report;
  const { status, message, expectedReturn, volatility } = allocation;
  const { assets, dates } = history;
  const span =
    `${counted(assets.length, "asset")} on ${dates.length} dates from ${dates[0]} to ${dates.at(-1)}, ` +
    `taken as ${significant(periodsPerYear, 6)} periods a year.`;
  const parts = [[describeLayout(report), span, ...notesOn(report)].map(printable).join("\n")];
  if (needsExplaining(report)) parts.push(`${status === "optimal" ? "warning" : status}: ${printable(message)}`);
  if (!Number.isNaN(volatility)) {
    const figures = [
      ["objective", goal.objective],
      ["return", `${percent(expectedReturn)} a year`],
      ["volatility", `${percent(volatility)} a year`],
      ["Sharpe ratio", sharpeRatioOf(allocation)?.toFixed(4) ?? "none, since there is no risk"],
      ...furtherFigures(allocation).map(([figure, value]) => {
        const [label, unit] = FURTHER_FIGURES[figure];
        return [label, percent(value) + unit];
      }),
      ...(allocation.search ? [["search", describeProgress(allocation.search)]] : []),
    ];
    parts.push(formatWeights(report), formatTable(figures), ...furtherTables(report));
  }
  return `${parts.join("\n\n")}\n`;
}

export function formatAsJson({ goal, allocation, purchase, history, files, periodsPerYear }: Report): string {
  const { status, message, weights, expectedReturn, volatility, leverage, riskless, conflict, attainable } = allocation;
  const { riskContributions, binding, search } = allocation;
  const further = { ...Object.fromEntries(furtherFigures(allocation)), riskContributions, binding, ...purchase };
  const { dates, droppedDates, gaps, ignoredColumns } = history;
  const figures = Number.isNaN(volatility)
    ? { conflict, attainable }
    : { weights, expectedReturn, volatility, sharpeRatio: sharpeRatioOf(allocation), riskless, leverage, ...further };
  const data = {
    firstDate: dates[0],
    lastDate: dates.at(-1),
    usedDates: dates.length,
    droppedDates,
    gaps,
    ignoredColumns,
    periodsPerYear,
    layouts: files.map(({ layout }) => layout.kind),
  };
  return `${formatJson({ status, message, objective: goal.objective, ...figures, search, data })}\n`;
}

export function formatAsCsv({
  allocation,
  history,
  purchase,
}: Pick<Report, "allocation" | "history" | "purchase">): string {
  const byAsset = (kind: string, values: Record<string, number>): (string | number)[][] =>
    history.assets.map((asset) => [kind, asset, values[asset]]);
  const figures = [
    ...(["expectedReturn", "volatility"] as const).map((figure) => [figure, "", allocation[figure]]),
    ["sharpeRatio", "", sharpeRatioOf(allocation) ?? ""],
    ...furtherFigures(allocation).map(([figure, value]) => [figure, "", value]),
    ...Object.entries(allocation.search ?? {}).map(([name, value]) => ["search", name, value]),
    ...byAsset("weight", allocation.weights),
    ...byAsset("riskContribution", allocation.riskContributions),
    ...allocation.binding.map((limit) => ["binding", labelOf(limit), limit.price]),
    ...(purchase ? [...byAsset("shares", purchase.shares), ["cash", "", purchase.cash]] : []),
  ];
  const head = [
    ["kind", "name", "value"],
    ["status", allocation.status, ""],
  ];
  return formatCsv(Number.isNaN(allocation.volatility) ? head : [...head, ...figures]);
}
