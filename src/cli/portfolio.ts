import { InputError } from "../input-error.ts";
import { parseNumber } from "../io/numbers.ts";
import { DECIMAL_MARKS } from "../io/prices/amounts.ts";
import { DATE_ORDERS } from "../io/prices/dates.ts";
import { type PriceHistory, type PriceOptions, parsePrices } from "../io/prices/read.ts";
import { type Goal, type Mandate, Portfolio, returnsFromPrices } from "../portfolio/index.ts";
import { type Command, ExitCode, type FlagValues, textOf } from "./command.ts";
import { about, checkOutput, readText, writeAtomically } from "./files.ts";
import { drawFrontier } from "./portfolio-plot.ts";
import { formatAsCsv, formatAsJson, formatAsTable, notesOn, type Report } from "./portfolio-report.ts";
import { counted } from "./summary.ts";
import { printError } from "./terminal.ts";

const FEWEST_DATES: number = 3;
const DAY_MILLISECONDS: number = 86_400_000;
const TRADING_DAYS: number = 252;
const FRONTIER_POINTS: number = 200;

export const command: Command = {
  operands: "FILE",
  description:
    'Chooses a portfolio from a CSV file with a column of dates and a column of prices for each asset ("-" is\n' +
    "standard input). Returns and risk are yearly. A SHARE is written as 0.05 or as 5%.",
  flags: {
    objective: { value: ["min-variance", "max-sharpe", "max-return"], help: "Default: min-variance" },
    "target-return": { value: "SHARE", help: "Instead, the least variance with at least this return" },
    "risk-aversion": { value: "NUMBER", help: "Instead, maximize return - NUMBER × variance / 2" },
    "min-weight": { value: "SHARE", help: "For each asset; below 0 allows short sales (default: 0)" },
    "max-weight": { value: "SHARE", help: "For each asset (default: none)" },
    "max-leverage": { value: "SHARE", help: "On the sum of the absolute weights (default: none)" },
    "risk-free-rate": { value: "SHARE", help: "For the Sharpe ratio (default: 0)" },
    "periods-per-year": { value: "NUMBER", help: "Default: by the dates, with 252 for daily prices" },
    exclude: { value: "NAME,...", help: "Columns to leave out" },
    "date-order": { value: DATE_ORDERS, help: "Where the dates do not show it" },
    decimal: { value: DECIMAL_MARKS, help: "The decimal mark, where the numbers do not show it" },
    json: { help: "Print the result as JSON" },
    csv: { help: "Print the result as CSV" },
    plot: { value: "FILE.svg", help: "Draw the efficient frontier" },
  },
  run: choosePortfolio,
};

function numberOf(flags: FlagValues, name: string, mustBePositive: boolean = false): number | undefined {
  const text = textOf(flags, name);
  if (text === undefined) return undefined;
  const value = text.endsWith("%") ? parseNumber(text.slice(0, -1)) / 100 : parseNumber(text);
  if (Number.isFinite(value) && (value > 0 || !mustBePositive)) return value;
  throw new InputError(`--${name} must be a finite number${mustBePositive ? " above 0" : ""}, but is "${text}"`);
}

function goalOf(flags: FlagValues): Goal {
  const given = ["objective", "target-return", "risk-aversion"].filter((name) => flags[name] !== undefined);
  if (given.length > 1) throw new InputError(`--${given[0]} and --${given[1]} each choose the portfolio; give one`);
  const targetReturn = numberOf(flags, "target-return");
  const riskAversion = numberOf(flags, "risk-aversion", true);
  if (targetReturn !== undefined) return { objective: "target-return", targetReturn };
  if (riskAversion !== undefined) return { objective: "mean-variance", riskAversion };
  return { objective: textOf(flags, "objective") ?? "min-variance" } as Goal;
}

function limitsOf(flags: FlagValues): Partial<Mandate> {
  return {
    lower: numberOf(flags, "min-weight"),
    upper: numberOf(flags, "max-weight"),
    maxLeverage: numberOf(flags, "max-leverage", true),
    riskFreeRate: numberOf(flags, "risk-free-rate"),
  };
}

/** A cap or a rate of 2 or more is allowed, but is seldom what was meant. */
function warnOfMissingPercents(flags: FlagValues): void {
  for (const name of ["max-weight", "risk-free-rate", "target-return"]) {
    const text = textOf(flags, name);
    const share = numberOf(flags, name) ?? 0;
    if (share >= 2 && !text?.endsWith("%"))
      printError(`--${name} ${text} means ${100 * share}%; write ${text}% for a percentage`);
  }
}

function readHistory(file: string, flags: FlagValues): Promise<PriceHistory> {
  const exclude = textOf(flags, "exclude")
    ?.split(",")
    .map((name) => name.trim());
  const options = { dateOrder: flags["date-order"], decimal: flags.decimal, exclude } as PriceOptions;
  return about(file, async (): Promise<PriceHistory> => {
    const history = parsePrices(await readText(file), options);
    const { dates, droppedDates } = history;
    if (dates.length >= FEWEST_DATES) return history;
    const cause = droppedDates > 0 ? `. ${notesOn(history).join(" ")} See --exclude.` : "";
    throw new InputError(
      `every asset has a price on only ${counted(dates.length, "date")}, and risk needs ${FEWEST_DATES}${cause}`,
    );
  });
}

/** By the median gap between dates, which weekends and holidays do not move. */
function periodsPerYearOf(dates: string[]): number {
  const gaps = Float64Array.from(dates.slice(1), (date, i) => Date.parse(date) - Date.parse(dates[i])).sort();
  const days = gaps[(gaps.length - 1) >> 1] / DAY_MILLISECONDS;
  if (days < 5) return TRADING_DAYS;
  if (days < 10) return 52;
  const months = Math.round(days / 30.44);
  return days < 25 ? Math.round(365.25 / days) : 12 / months;
}

async function choosePortfolio(files: string[], flags: FlagValues): Promise<ExitCode> {
  if (files.length !== 1) throw new InputError("portfolio takes one file, as in: sparse-qp portfolio prices.csv");
  if (flags.json && flags.csv) throw new InputError("--json and --csv contradict each other");
  const [goal, limits, givenPeriods] = [goalOf(flags), limitsOf(flags), numberOf(flags, "periods-per-year", true)];
  warnOfMissingPercents(flags);
  const plot = textOf(flags, "plot");
  if (plot !== undefined) {
    if (!/\.svg$/i.test(plot)) throw new InputError(`--plot draws SVG, so its file must end in .svg, but is "${plot}"`);
    await checkOutput(plot, files[0]);
  }

  const history = await readHistory(files[0], flags);
  const periodsPerYear = givenPeriods ?? periodsPerYearOf(history.dates);
  const risk = { returns: returnsFromPrices(history.prices), periodsPerYear };
  const portfolio = new Portfolio({ ...limits, assets: history.assets, risk });
  const allocation = portfolio.solve(goal);
  const report: Report = { objective: goal.objective, allocation, history, periodsPerYear };

  const hasWeights = !Number.isNaN(allocation.variance);
  if (flags.json || flags.csv) notesOn(history).forEach(printError);
  if (flags.csv && allocation.status !== "optimal") printError(allocation.message);
  process.stdout.write((flags.json ? formatAsJson : flags.csv ? formatAsCsv : formatAsTable)(report));
  if (plot !== undefined && hasWeights)
    await writeAtomically(plot, drawFrontier(report, portfolio.frontier({ points: FRONTIER_POINTS }), risk.returns));
  else if (plot !== undefined) printError(`${plot} was not drawn, since there is no portfolio`);
  return allocation.status === "optimal" ? ExitCode.success : ExitCode.notOptimal;
}
