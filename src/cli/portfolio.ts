import { InputError } from "../input-error.ts";
import { DECIMAL_MARKS } from "../io/prices/amounts.ts";
import { DATE_ORDERS } from "../io/prices/dates.ts";
import { GAP_RULES } from "../io/prices/join.ts";
import {
  assetNameOf,
  joinPriceFiles,
  type PriceFile,
  type PriceOptions,
  type Reading,
  readPriceFile,
} from "../io/prices/read.ts";
import { RETURN_UNITS } from "../io/prices/series.ts";
import { type Goal, Portfolio } from "../portfolio/index.ts";
import type { IterationReport } from "../problem/settings.ts";
import { type Command, ExitCode, type FlagValues, textOf } from "./command.ts";
import { about, checkOutput, readText, STANDARD_STREAM, writeAtomically } from "./files.ts";
import { describeLayout, notesOn, purchaseOf, riskOf } from "./portfolio-data.ts";
import {
  benchmarkOf,
  goalOf,
  limitsOf,
  listOf,
  MANDATE_FLAGS,
  numberOf,
  sharesOf,
  shrinkageOf,
  warnOfMissingPercents,
} from "./portfolio-flags.ts";
import { drawFrontier } from "./portfolio-plot.ts";
import {
  describeProgress,
  formatAsCsv,
  formatAsJson,
  formatAsTable,
  needsExplaining,
  type Report,
} from "./portfolio-report.ts";
import { settingsFrom } from "./setting-flags.ts";
import { ProgressLine, printError } from "./terminal.ts";

export const command: Command = {
  operands: "FILE...",
  description:
    'Chooses a portfolio from CSV files of prices, joined by date ("-" is standard input). A file has a column for\n' +
    "each asset, the fields of one or several (open, close, volume, ...), or a row for each date and ticker.\n" +
    "Returns and risk are yearly. A FRACTION is written as 0.05 or as 5%.",
  flags: {
    ...MANDATE_FLAGS,
    "periods-per-year": { value: "NUMBER", help: "Default: by the dates, with 252 for daily prices" },
    exclude: { value: "NAME,...", help: "Assets or columns to leave out" },
    gaps: { value: GAP_RULES, help: "What to do with a date on which some asset has no price (default: drop)" },
    returns: { value: RETURN_UNITS, help: "The files hold returns, with 5% written as 0.05 or as 5" },
    "date-order": { value: DATE_ORDERS, help: "Where the dates do not show it" },
    decimal: { value: DECIMAL_MARKS, help: "The decimal mark, where the numbers do not show it" },
    encoding: { value: "NAME", help: "Of the files, such as shift_jis, where it is not detected" },
    layout: { value: ["wide"], help: "Each column is an asset, even if they look like the fields of one" },
    capital: { value: "AMOUNT", help: "Also print the whole shares that it buys, at the latest prices" },
    "gap-tolerance": { value: "NUMBER", help: "Ends the search for --max-assets or --min-position (default: 1e-6)" },
    "time-limit": { value: "SECONDS", help: "For each search, which then gives its best portfolio (default: none)" },
    json: { help: "Print the result as JSON" },
    csv: { help: "Print the result as CSV" },
    plot: { value: "FILE.svg", help: "Draw the efficient frontier" },
  },
  run: choosePortfolio,
};

async function readFiles(paths: string[], flags: FlagValues): Promise<Reading> {
  const exclude = listOf(flags, "exclude");
  const encoding = textOf(flags, "encoding");
  const options = {
    dateOrder: flags["date-order"],
    decimal: flags.decimal,
    returns: flags.returns,
    gaps: flags.gaps,
    layout: flags.layout,
    exclude,
  } as PriceOptions;
  const files: PriceFile[] = [];
  for (const path of paths) {
    const name = path === STANDARD_STREAM ? undefined : assetNameOf(path);
    files.push(await about(path, async () => readPriceFile(await readText(path, encoding), { ...options, name })));
  }
  return aboutAll(paths, () => joinPriceFiles(files, options));
}

function aboutAll<T>(paths: string[], work: () => T): Promise<T> {
  return about(paths.length === 1 ? paths[0] : `the ${paths.length} files`, work);
}

async function choosePortfolio(files: string[], flags: FlagValues): Promise<ExitCode> {
  if (files.length === 0)
    throw new InputError("portfolio takes one file or more, as in: sparse-qp portfolio prices.csv");
  if (flags.json && flags.csv) throw new InputError("--json and --csv contradict each other");
  const [goal, limits, givenPeriods] = [goalOf(flags), limitsOf(flags), numberOf(flags, "periods-per-year", true)];
  const settings = settingsFrom(flags);
  const shrinkage = shrinkageOf(flags);
  const capital = numberOf(flags, "capital", true);
  if (capital !== undefined && flags.returns)
    throw new InputError("--capital needs prices, so it cannot go with --returns");
  warnOfMissingPercents(flags);
  const plot = textOf(flags, "plot");
  if (plot !== undefined) {
    if (!/\.svg$/i.test(plot)) throw new InputError(`--plot draws SVG, so its file must end in .svg, but is "${plot}"`);
    for (const file of files) await checkOutput(plot, file);
  }

  const reading = await readFiles(files, flags);
  const risk = await aboutAll(files, () => riskOf(reading, givenPeriods));
  const { assets } = reading.history;
  const progress = new ProgressLine(true);
  const onIteration = ({ search }: IterationReport): void => search && progress.update(describeProgress(search));
  const mandate = {
    ...limits,
    assets,
    benchmark: benchmarkOf(flags, assets),
    risk: { ...risk, shrinkage },
  };
  const portfolio = new Portfolio(mandate, { ...settings, onIteration });
  const allocation = portfolio.solve({ ...goal, riskBudgets: sharesOf(flags, "risk-budgets", assets) } as Goal);
  progress.clear();
  const hasWeights = !Number.isNaN(allocation.variance);
  const purchase = hasWeights && capital !== undefined ? purchaseOf(reading, allocation, capital) : undefined;
  const report: Report = { ...reading, goal, allocation, purchase, periodsPerYear: risk.periodsPerYear };

  const isPlain = reading.files.every(({ layout }) => layout.kind === "wide");
  if (flags.json || flags.csv) [...(isPlain ? [] : [describeLayout(reading)]), ...notesOn(reading)].forEach(printError);
  if (flags.csv && needsExplaining(report)) printError(allocation.message);
  process.stdout.write((flags.json ? formatAsJson : flags.csv ? formatAsCsv : formatAsTable)(report));
  if (plot !== undefined && hasWeights)
    await writeAtomically(plot, drawFrontier({ ...report, objective: goal.objective }, portfolio, risk.returns));
  else if (plot !== undefined) printError(`${plot} was not drawn, since there is no portfolio`);
  progress.clear();
  return allocation.status === "optimal" ? ExitCode.success : ExitCode.notOptimal;
}
