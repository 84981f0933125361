// Files of prices or returns, from their text to a row of numbers for each date.
import { InputError } from "../../input-error.ts";
import { wrongValue } from "../../sparse/checks.ts";
import { checkChoice, checkFields } from "../../sparse/options.ts";
import { errorAtLine, quote } from "../syntax-error.ts";
import { decodeText, type FileContent, withComposedAccents } from "../text.ts";
import { DECIMAL_MARKS } from "./amounts.ts";
import { DATE_ORDERS } from "./dates.ts";
import { GAP_RULES, type GapRule, type Joined, joinSeries } from "./join.ts";
import { findLayout, type Layout, type LayoutOptions } from "./layout.ts";
import { RETURN_UNITS, readSeries, type Series } from "./series.ts";
import { readSheet } from "./sheet.ts";
import { groupBy } from "./tickers.ts";
import { namesTickers } from "./words.ts";

export interface PriceOptions extends LayoutOptions {
  /** A date on which some asset has no price is dropped, by default, or kept with NaN for that price. */
  gaps?: GapRule | undefined;
  /** Of bytes, such as "shift_jis" or "windows-1251". By default it is detected. */
  encoding?: string | undefined;
}

export interface PriceHistory {
  assets: string[];
  /** As YYYY-MM-DD, oldest first. */
  dates: string[];
  /** A row for each date, with NaN in a gap that is kept. For a file of returns, what 1 has grown to. */
  prices: number[][];
  /** For a file of returns, a row of fractions for each date. */
  returns?: number[][];
  /** The number of dates that were left out. */
  droppedDates: number;
  /** The assets that lack a price on some dates, and on how many, most first. */
  gaps: { asset: string; missingDates: number }[];
  /** The columns that were passed over because they hold no prices, such as remarks or the year. */
  ignoredColumns: string[];
  /** Only if there are any: two assets that move as one, and so may be the fields of one, such as its bid and ask. */
  lookAlikes?: string[];
}

export interface PriceFile {
  name: string | undefined;
  layout: Layout;
  series: Series[];
  /** The line on which a further table starts, which is not read. */
  nextTable: number | undefined;
}

/** A history with all that a report tells of how it was read. */
export interface Reading {
  history: PriceHistory;
  files: PriceFile[];
  gapRule: GapRule;
  remedy: Joined["remedy"];
}

const CHOICES: Readonly<Record<string, readonly string[]>> = {
  dateOrder: DATE_ORDERS,
  decimal: DECIMAL_MARKS,
  gaps: GAP_RULES,
  layout: ["wide"],
  returns: RETURN_UNITS,
};

function checkOptions(options: PriceOptions): void {
  checkFields(options, [...Object.keys(CHOICES), "encoding", "exclude", "name"], "the options", "option");
  for (const [option, choices] of Object.entries(CHOICES)) checkChoice(Reflect.get(options, option), choices, option);
  const { exclude = [], name = "" } = options;
  if (typeof name !== "string") throw wrongValue("name", "a string", name);
  if (Array.isArray(exclude) && exclude.every((entry) => typeof entry === "string")) return;
  throw wrongValue("exclude", "an array of strings", exclude);
}

/** "data/AAPL.csv.gz" names the asset AAPL. */
export function assetNameOf(path: string): string {
  return withComposedAccents(path.replace(/^.*[/\\]/, "").replace(/(?<=.)(?:\.(?:[ct]sv|txt|dat))?(?:\.gz)?$/i, ""));
}

export function readPriceFile(content: FileContent, options: PriceOptions): PriceFile {
  checkOptions(options);
  const text = withComposedAccents(decodeText(content, options.encoding));
  if (text.trim() === "") throw new InputError("no prices found: the file is empty");
  const sheet = readSheet(text);
  const exclude = options.exclude?.map(withComposedAccents) ?? [];
  const layout = findLayout(sheet, { ...options, exclude });
  if (layout.sources.length === 0 && !layout.names.some((known) => exclude.includes(known))) {
    throw errorAtLine(sheet.head[sheet.head.length - 1].line, "no column of prices is left");
  }
  return { name: options.name, layout, series: readSeries(sheet, layout.sources, options), nextTable: sheet.nextTable };
}

/** Files of one asset each that give it the same name, other than as its ticker, name it themselves. */
function distinctSeries(files: PriceFile[]): Series[] {
  const lone = files.filter(({ layout, series }) => series.length === 1 && !layout.names.some(namesTickers));
  const namesakes = [...groupBy(lone, ({ series }) => series[0].asset).values()].filter((group) => group[1]).flat();
  const series = files.flatMap((file) =>
    namesakes.includes(file) && file.name ? [{ ...file.series[0], asset: file.name }] : file.series,
  );
  const twin = [...groupBy(series, ({ asset }) => asset).values()].find((group) => group[1])?.[0];
  if (twin) throw new InputError(`the asset ${quote(twin.asset)} is given twice; rename one, or leave it out`);
  return series;
}

function compounded(returns: number[][]): number[][] {
  let worth: number[] = [];
  return returns.map((row) => {
    worth = row.map((share, j) => (worth[j] ?? 1) * (1 + (share || 0)));
    return worth.map((value, j) => (Number.isNaN(row[j]) ? Number.NaN : value));
  });
}

/** Joins the assets of all files by date. */
export function joinPriceFiles(files: PriceFile[], options: PriceOptions): Reading {
  const { exclude = [], returns, gaps: gapRule = "drop" } = options;
  const excluded = exclude.map(withComposedAccents);
  const isKnown = (name: string): boolean => files.some(({ layout }) => layout.names.includes(name));
  const unknown = excluded.find((name) => !isKnown(name) && !files.some((file) => file.name === name));
  if (unknown !== undefined) throw new InputError(`there is no column ${quote(unknown)} to exclude, and no such asset`);
  const series = distinctSeries(files).filter(({ asset }) => !excluded.includes(asset));
  if (series.length === 0) throw new InputError("no column of prices is left");
  const { dates, values, droppedDates, gaps, remedy } = joinSeries(series, gapRule);
  const history: PriceHistory = {
    assets: series.map(({ asset }) => asset),
    dates,
    ...(returns ? { prices: compounded(values), returns: values } : { prices: values }),
    droppedDates,
    gaps,
    ignoredColumns: [...new Set(files.flatMap(({ layout }) => [...layout.withoutNumbers, ...layout.notPrices]))],
  };
  const alike = files.find(({ layout }) => layout.lookAlikes.length > 0);
  if (alike) history.lookAlikes = alike.layout.lookAlikes;
  // Whoever follows the advice must go on excluding what they do now.
  return { history, files, gapRule, remedy: remedy && { ...remedy, exclude: [...excluded, ...remedy.exclude] } };
}

/** Reads a CSV file of prices or returns, as text or bytes. */
export function parsePrices(content: FileContent, options: PriceOptions = {}): PriceHistory {
  return joinPriceFiles([readPriceFile(content, options)], options).history;
}
