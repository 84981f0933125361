// What the command and the playground make of the files that they have read, and say about them.
import Papa from "papaparse";
import { InputError } from "../input-error.ts";
import type { LayoutKind } from "../io/prices/layout.ts";
import { periodsPerYearOf } from "../io/prices/period.ts";
import type { Reading } from "../io/prices/read.ts";
import { quote } from "../io/syntax-error.ts";
import { type Allocation, returnsFromPrices, wholeShares } from "../portfolio/index.ts";
import { counted } from "./words.ts";

const FEWEST_DATES: number = 3;
const MOST_NAMED: number = 10;
/** No asset gains or loses this much in the middle of its periods. */
const LARGEST_USUAL_RETURN: number = 0.3;

const LAYOUTS: Readonly<Record<LayoutKind, string>> = {
  wide: "a column for each asset",
  fields: "the fields of one asset",
  "fields-by-ticker": "fields by ticker",
  long: "the long form, with a row for each date and asset",
};

export function riskOf(reading: Reading, givenPeriods?: number): { returns: number[][]; periodsPerYear: number } {
  const { dates, droppedDates, prices, returns } = reading.history;
  if (dates.length < FEWEST_DATES) {
    const cause =
      droppedDates > 0 ? `. ${notesOn(reading).join(" ")}${reading.remedy ? "" : " See --exclude and --gaps."}` : "";
    throw new InputError(
      `every asset has a price on only ${counted(dates.length, "date")}, and risk needs ${FEWEST_DATES}${cause}`,
    );
  }
  return { returns: returns ?? returnsFromPrices(prices), periodsPerYear: givenPeriods ?? periodsPerYearOf(dates) };
}

export interface Purchase {
  prices: Record<string, number>;
  shares: Record<string, number>;
  cash: number;
}

/** Whole shares, at each asset's latest price in the history. */
export function purchaseOf({ history }: Reading, { weights }: Allocation, capital: number): Purchase {
  const latest = (j: number): number => history.prices.findLast((row) => !Number.isNaN(row[j]))?.[j] ?? Number.NaN;
  const prices = Object.fromEntries(history.assets.map((asset, j) => [asset, latest(j)]));
  return { prices, ...wholeShares({ weights, prices, capital }) };
}

function listed(items: string[]): string {
  const more = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
  return items.slice(0, MOST_NAMED).join(", ") + more;
}

/** The layout of the files, and the field that was read. */
export function describeLayout({ files, history }: Reading): string {
  const counts = new Map<string, number>();
  for (const { layout } of files.filter(({ series }) => series.length > 0)) {
    const from = layout.fields.length > 0 ? `, from ${listed(layout.fields.map(quote))}` : "";
    const text = LAYOUTS[layout.kind] + from;
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const parts = Array.from(counts, ([text, count]) =>
    files.length > 1 ? `${text} (${counted(count, "file")})` : text,
  );
  return `Read ${history.returns ? "returns" : "prices"} laid out as ${parts.join("; ")}.`;
}

function describeGaps({ history, gapRule }: Reading): string {
  const { droppedDates, gaps } = history;
  const named = gaps.map(({ asset, missingDates }) => `${quote(asset)} (${missingDates})`);
  if (gapRule === "keep") return `Kept the dates with missing prices of ${listed(named)}.`;
  return `Dropped ${counted(droppedDates, "date")} for missing prices of ${listed(named)}.`;
}

/** The value of --exclude as it would be typed in a shell. */
function excludeValue(names: string[]): string {
  const value = Papa.unparse([names]);
  return /^[\p{L}\d.,_=@+-]+$/u.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
}

/** Prices, or percentages, that were said to be returns as fractions would give absurd figures. */
function doubtAbout(returns: number[][]): string | undefined {
  const values = returns.flat().filter(Number.isFinite);
  if (values.every((value) => value > 0)) return "No return is below zero; if these are prices, leave out --returns.";
  if (2 * values.filter((value) => Math.abs(value) > LARGEST_USUAL_RETURN).length < values.length) return undefined;
  return `Most returns exceed ${100 * LARGEST_USUAL_RETURN}%; if the file is in percent, give --returns percent.`;
}

/** What of the files was not used. */
export function notesOn(reading: Reading): string[] {
  const { history, files, remedy } = reading;
  const { gaps, returns, lookAlikes } = history;
  const [withoutNumbers, notPrices] = (["withoutNumbers", "notPrices"] as const).map((kind) =>
    listed([...new Set(files.flatMap(({ layout }) => layout[kind]))].map(quote)),
  );
  const laterTables = files.map(({ name, nextTable }) => {
    const where = files.length > 1 ? ` of ${quote(name ?? "-")}` : "";
    return nextTable && `Read the first table${where} only; another starts on line ${nextTable}.`;
  });
  return [
    gaps.length > 0 && describeGaps(reading),
    remedy && `With --exclude ${excludeValue(remedy.exclude)} there would be ${counted(remedy.dates, "date")}.`,
    remedy && "With --gaps keep no date is dropped.",
    withoutNumbers && `Found no prices under ${withoutNumbers}.`,
    notPrices && `Left out ${notPrices}, as not prices.`,
    lookAlikes &&
      `${lookAlikes.map(quote).join(" and ")} move as one, like the fields of one asset. If they are, leave one out with --exclude.`,
    ...laterTables,
    returns?.length && doubtAbout(returns),
  ].filter((note): note is string => Boolean(note));
}
