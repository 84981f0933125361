// What the portfolio command prints.
import type { PriceHistory } from "../io/prices/read.ts";
import { quote } from "../io/syntax-error.ts";
import type { Allocation, Goal } from "../portfolio/index.ts";
import { formatCsv } from "./csv.ts";
import { formatJson } from "./json.ts";
import { counted } from "./summary.ts";
import { formatTable, significant } from "./table.ts";
import { printable } from "./terminal.ts";

export interface Report {
  objective: Goal["objective"];
  allocation: Allocation;
  history: PriceHistory;
  periodsPerYear: number;
}

const MOST_NAMED_GAPS: number = 10;
/** The least weight that two decimals of a percentage show. */
const VISIBLE_WEIGHT: number = 0.00005;

function describeGaps({ droppedDates, gaps }: PriceHistory): string {
  const named = gaps.slice(0, MOST_NAMED_GAPS).map(({ asset, missingDates }) => `${quote(asset)} (${missingDates})`);
  const more = gaps.length > named.length ? ` and ${gaps.length - named.length} more` : "";
  return `Dropped ${counted(droppedDates, "date")} for missing prices of ${named.join(", ")}${more}.`;
}

/** What of the file was not used. */
export function notesOn(history: PriceHistory): string[] {
  const { droppedDates, ignoredColumns } = history;
  const notes = droppedDates > 0 ? [describeGaps(history)] : [];
  if (ignoredColumns.length > 0) notes.push(`Found no prices under ${ignoredColumns.map(quote).join(", ")}.`);
  return notes;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function formatWeights({ allocation: { weights }, history: { assets } }: Report): string {
  const held = assets.filter((asset) => Math.abs(weights[asset]) >= VISIBLE_WEIGHT);
  // Weights that print alike keep the order of the file, whatever their last digits.
  const rank = (asset: string): number => Math.round(weights[asset] / (2 * VISIBLE_WEIGHT));
  const rows = held.sort((a, b) => rank(b) - rank(a)).map((asset) => [asset, percent(weights[asset])]);
  const table = formatTable([["asset", "weight"], ...rows], "lr");
  return held.length < assets.length
    ? `${table}\n${counted(assets.length - held.length, "other asset")} at 0.00%`
    : table;
}

export function formatAsTable(report: Report): string {
  const { objective, allocation, history, periodsPerYear } = report;
  const { status, message, expectedReturn, volatility, sharpeRatio } = allocation;
  const { assets, dates } = history;
  const span =
    `${counted(assets.length, "asset")} on ${dates.length} dates from ${dates[0]} to ${dates.at(-1)}, ` +
    `taken as ${significant(periodsPerYear, 6)} periods a year.`;
  const parts = [[span, ...notesOn(history).map(printable)].join("\n")];
  if (status !== "optimal") parts.push(`${status}: ${printable(message)}`);
  if (!Number.isNaN(volatility)) {
    const figures = [
      ["objective", objective],
      ["return", `${percent(expectedReturn)} a year`],
      ["volatility", `${percent(volatility)} a year`],
      ["Sharpe ratio", sharpeRatio.toFixed(4)],
    ];
    parts.push(formatWeights(report), formatTable(figures));
  }
  return `${parts.join("\n\n")}\n`;
}

export function formatAsJson({ objective, allocation, history, periodsPerYear }: Report): string {
  const { status, message, weights, expectedReturn, volatility, sharpeRatio, leverage, conflict } = allocation;
  const { dates, droppedDates, gaps, ignoredColumns } = history;
  const figures = Number.isNaN(volatility)
    ? { conflict }
    : { weights, expectedReturn, volatility, sharpeRatio, leverage };
  const data = {
    firstDate: dates[0],
    lastDate: dates.at(-1),
    usedDates: dates.length,
    droppedDates,
    gaps,
    ignoredColumns,
    periodsPerYear,
  };
  return `${formatJson({ status, message, objective, ...figures, data })}\n`;
}

export function formatAsCsv({ allocation, history }: Report): string {
  const figures = [
    ...(["expectedReturn", "volatility", "sharpeRatio"] as const).map((figure) => [figure, "", allocation[figure]]),
    ...history.assets.map((asset) => ["weight", asset, allocation.weights[asset]]),
  ];
  const head = [
    ["kind", "name", "value"],
    ["status", allocation.status, ""],
  ];
  return formatCsv(Number.isNaN(allocation.volatility) ? head : [...head, ...figures]);
}
