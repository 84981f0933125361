// Chooses a portfolio from prices, again and again as the controls move.

import { formatCsv } from "../../src/cli/csv.ts";
import { formatJson } from "../../src/cli/json.ts";
import { bindingTable, labelOf } from "../../src/cli/portfolio-binding.ts";
import { describeLayout, notesOn, riskOf } from "../../src/cli/portfolio-data.ts";
import { frontierPanels, type Tracer, tracerOf } from "../../src/cli/portfolio-plot.ts";
import { counted } from "../../src/cli/words.ts";
import type { Settings } from "../../src/index.ts";
import type { Reading } from "../../src/io/prices/read.ts";
import type { Panel } from "../../src/plot/chart.ts";
import { type Allocation, type Goal, Portfolio } from "../../src/portfolio/index.ts";
import { count, type Outcome, rounded, searchFacts } from "./answers.ts";
import type { Answer, Order, ResultFormat, Table } from "./messages.ts";

const FRONTIER_POINTS: number = 50;
/** A search among the assets ends with its best portfolio so far after these, so that the controls keep answering. */
const SEARCH_SECONDS: number = 5;
const NODES_A_POINT: number = 100;

const percent = (share: number): string => `${Number((100 * share).toFixed(2)).toFixed(2)}%`;

/** Advice that names a flag of the command, with the page's own control in its place. */
export function inPageWords(message: string): string {
  return message
    .replace("give --returns percent", 'choose "returns in percent"')
    .replace(/--returns shares(.*) \(or the option returns\)/, '"returns as fractions"$1')
    .replace("leave out --returns", 'choose "prices"')
    .replace(/ \(--exclude\)| with --exclude/g, " in the file")
    .replace("give --layout wide", 'choose "one asset each"')
    .replace(/ ?(With --exclude .*? there would be \S+ dates?|With --gaps keep [^.]*|See --exclude and --gaps)\./g, "");
}

/** The last frontier. It ignores the goal and the cap, so most moves of a control find it ready. */
let traced: { reading: Reading; key: string; trace: Tracer } | undefined;

function rememberingTracer(reading: Reading, key: string, make: () => Portfolio): Tracer {
  if (traced?.reading === reading && traced.key === key) return traced.trace;
  const fresh = tracerOf(make(), FRONTIER_POINTS);
  const known = new Map<number, ReturnType<Tracer>>();
  const trace: Tracer = (maxReturn) => {
    const places = known.get(maxReturn) ?? fresh(maxReturn);
    known.set(maxReturn, places);
    return places;
  };
  traced = { reading, key, trace };
  return trace;
}

function withCap(panel: Panel, cap: number | undefined): Panel {
  if (cap === undefined) return panel;
  const returns = Float64Array.from(panel.series.flatMap(({ y }) => Array.from(y)).filter(Number.isFinite)).sort();
  const line = { x: [cap, cap], y: [returns[0], returns[returns.length - 1]], dashed: true, thickness: 1.5 };
  return { ...panel, series: [...panel.series, { ...line, color: "#009e73", label: "volatility cap" }] };
}

function reachOf([{ series }]: Panel[], assets: number): Answer["reach"] {
  const [volatility, expectedReturn] = (["x", "y"] as const).map((axis) =>
    series.flatMap((it) => Array.from(it[axis])).reduce((most, value) => Math.max(most, value), 0),
  );
  return { volatility, expectedReturn, assets };
}

function factsOf({ volatility, expectedReturn, sharpeRatio, cvar, semideviation }: Allocation): Record<string, string> {
  return {
    "Volatility a year": percent(volatility),
    "Return a year": percent(expectedReturn),
    ...(Number.isFinite(sharpeRatio) && { "Sharpe ratio": sharpeRatio.toFixed(3) }),
    ...(cvar !== undefined && { "CVaR of a period": percent(cvar) }),
    ...(semideviation !== undefined && { "Semideviation a year": percent(semideviation) }),
  };
}

/** The assets whose weights do not show as zero, the largest first. */
function heldAssets(assets: string[], { weights }: Allocation): string[] {
  const shown = (asset: string): number => Number.parseFloat(percent(weights[asset]));
  return assets.filter((asset) => shown(asset) !== 0).sort((a, b) => shown(b) - shown(a));
}

function barTable(caption: string, heading: string, assets: string[], values: Record<string, number>): Table {
  const rows = assets.map((asset) => [asset, percent(values[asset])]);
  return { caption, headings: ["Asset", heading], rows, bars: assets.map((asset) => values[asset]) };
}

function tablesOf(goal: Goal, assets: string[], allocation: Allocation): Pick<Answer, "table" | "details"> {
  const held = heldAssets(assets, allocation);
  const note = held.length < assets.length ? `Not held: ${counted(assets.length - held.length, "asset")}.` : undefined;
  const risks = barTable("Contributions to the volatility", "Contribution", held, allocation.riskContributions);
  const limits = { caption: "Limits that bind", headings: ["Limit", "Price"], ...bindingTable(goal, allocation) };
  return {
    table: { ...barTable("Weights", "Weight", held, allocation.weights), note },
    details: [...(allocation.riskless ? [] : [risks]), ...(limits.rows.length > 0 ? [limits] : [])],
  };
}

function writeAllocation(assets: string[], allocation: Allocation, format: ResultFormat): string {
  if (format === "json") return `${formatJson(allocation, 2)}\n`;
  return formatCsv([
    ["kind", "name", "value"],
    ["status", allocation.status, ""],
    ...(["expectedReturn", "volatility"] as const).map((figure) => [figure, "", allocation[figure]]),
    ...assets.map((asset) => ["weight", asset, allocation.weights[asset]]),
    ...assets.map((asset) => ["riskContribution", asset, allocation.riskContributions[asset]]),
    ...allocation.binding.map((limit) => ["binding", labelOf(limit), limit.price]),
  ]);
}

/** The reports in `settings` follow the solves for the goal, and not those for the frontier. */
export function answerPrices(reading: Reading, order: Order, settings: Settings): Outcome {
  const { history } = reading;
  const { assets, dates } = history;
  const { goal, maxVolatility, lower, upper, maxAssets, minPosition } = order.wishes;
  const risk = riskOf(reading, order.periodsPerYear);
  const { returns, periodsPerYear } = risk;
  const mandate = { assets, risk, lower, upper, maxAssets, minPosition };
  const timeLimit = (maxAssets ?? minPosition) === undefined ? undefined : SEARCH_SECONDS;
  const allocation = new Portfolio({ ...mandate, maxVolatility }, { ...settings, timeLimit }).solve(goal);

  const key = [periodsPerYear, lower, upper, maxAssets, minPosition].join();
  const trace = rememberingTracer(reading, key, () => new Portfolio(mandate, { maxNodes: NODES_A_POINT }));
  const panels = frontierPanels({ objective: goal.objective, allocation, history, periodsPerYear }, trace, returns);
  const { status, volatility } = allocation;
  const notes = [
    ...(status === "optimal" && !allocation.riskless ? [] : [allocation.message]),
    ...(reading.files.every(({ layout }) => layout.kind === "wide") ? [] : [describeLayout(reading)]),
  ];
  const answer = {
    status,
    message: inPageWords([...notes, ...notesOn(reading)].join(" ")),
    frontier: panels.map((panel) => withCap(panel, maxVolatility)),
    reach: reachOf(panels, assets.length),
  };
  if (Number.isNaN(volatility)) return { answer };
  const data = {
    Assets: count(assets.length),
    Dates: `${count(dates.length)}, at ${rounded(periodsPerYear, 6)} a year`,
  };
  return {
    answer: {
      ...answer,
      facts: { ...factsOf(allocation), ...searchFacts(allocation.search), ...data },
      ...tablesOf(goal, assets, allocation),
    },
    write: (format) => writeAllocation(assets, allocation, format),
  };
}
