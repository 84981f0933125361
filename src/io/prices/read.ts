// A table of prices, with a row for each date and a column for each asset.
import { InputError } from "../../input-error.ts";
import { wrongValue } from "../../sparse/checks.ts";
import { checkChoice, checkFields } from "../../sparse/options.ts";
import { errorAtLine, quote } from "../syntax-error.ts";
import { decodeText, type FileContent, withComposedAccents } from "../text.ts";
import { DECIMAL_MARKS, type DecimalMark, findDecimalMark, readPrice } from "./amounts.ts";
import type { Cell } from "./cell.ts";
import { DATE_ORDERS, type DateOrder, readDates } from "./dates.ts";
import { type Row, readSheet, type Sheet } from "./sheet.ts";

export interface PriceOptions {
  /** Needed only where the dates do not show it. */
  dateOrder?: DateOrder;
  /** Needed only where the numbers do not show it. */
  decimal?: DecimalMark;
  /** The names of columns to leave out. */
  exclude?: readonly string[];
}

export interface PriceHistory {
  assets: string[];
  /** Those on which every asset has a price, as YYYY-MM-DD, oldest first. */
  dates: string[];
  /** A row for each date. */
  prices: number[][];
  /** The number of dates that were left out. */
  droppedDates: number;
  /** The assets that caused that, and on how many dates each has no price, most first. */
  gaps: { asset: string; missingDates: number }[];
  /** The columns that were passed over because they hold no number at all, such as remarks. */
  ignoredColumns: string[];
}

interface Column {
  asset: string;
  at: number;
}

interface DatedPrices {
  date: string;
  line: number;
  prices: number[];
}

/** Looser than a price, so that a column in an unknown spelling gets a message and is not taken for remarks. */
const NUMERIC: RegExp = /^\P{N}{0,4}\p{N}/u;

function cellAt({ line, cells }: Row, at: number): Cell {
  return { line, text: cells[at] ?? "" };
}

/** A column without a name is passed over if it is empty, or lies before the dates as row numbers do. */
function findColumns({ header, body, dateColumn }: Sheet, exclude: readonly string[]): Column[] {
  const columns = new Map<string, number>();
  const names = header.cells.map((name) => name.replace(/\s+/g, " "));
  const excluded = exclude.map(withComposedAccents);
  const unknown = excluded.find((name) => !names.includes(name));
  if (unknown !== undefined) throw errorAtLine(header.line, `there is no column ${quote(unknown)} to exclude`);
  for (const [at, asset] of names.entries()) {
    if (at === dateColumn || excluded.includes(asset)) continue;
    if (columns.has(asset)) throw errorAtLine(header.line, `two columns are named ${quote(asset)}`);
    if (asset !== "") columns.set(asset, at);
    else if (at > dateColumn && body.some(({ cells }) => cells[at])) {
      throw errorAtLine(header.line, `column ${at + 1} has values but no name`);
    }
  }
  return Array.from(columns, ([asset, at]) => ({ asset, at }));
}

function* priceCells(body: Row[], columns: Column[]): Generator<Cell> {
  for (const row of body) for (const { at } of columns) yield cellAt(row, at);
}

/** Oldest first. A date may be repeated only with the same prices. */
function inDateOrder(rows: DatedPrices[]): DatedPrices[] {
  const sorted = rows.toSorted((a, b) => Number(a.date > b.date) - Number(a.date < b.date));
  return sorted.filter(({ date, line, prices }, i) => {
    const before = sorted[i - 1];
    if (before?.date !== date) return true;
    if (prices.every((price, j) => Object.is(price, before.prices[j]))) return false;
    throw errorAtLine(line, `${date} has other prices on line ${before.line}; expected one row for each date`);
  });
}

function readOptions(options: PriceOptions): PriceOptions {
  checkFields(options, ["dateOrder", "decimal", "exclude"], "the options", "option");
  const { dateOrder, decimal, exclude = [] } = options;
  checkChoice(dateOrder, DATE_ORDERS, "dateOrder");
  checkChoice(decimal, DECIMAL_MARKS, "decimal");
  if (Array.isArray(exclude) && exclude.every((name) => typeof name === "string")) return options;
  throw wrongValue("exclude", "an array of strings", exclude);
}

/** Reads a CSV file of prices, as text or bytes, and keeps the dates on which every asset has one. */
export function parsePrices(content: FileContent, options: PriceOptions = {}): PriceHistory {
  const { dateOrder, decimal, exclude = [] } = readOptions(options);
  const text = withComposedAccents(decodeText(content));
  if (text.trim() === "") throw new InputError("no prices found: the file is empty");
  const sheet = readSheet(text);
  const { body, dateColumn } = sheet;
  const named = findColumns(sheet, exclude);
  const holdsNumbers = ({ at }: Column): boolean => body.some(({ cells }) => NUMERIC.test(cells[at] ?? ""));
  const columns = named.filter(holdsNumbers);
  if (columns.length === 0) throw errorAtLine(sheet.header.line, "no column of prices is left");
  const dates = readDates(
    body.map((row) => cellAt(row, dateColumn)),
    dateOrder,
  );
  const mark = decimal ?? findDecimalMark(priceCells(body, columns), sheet.delimiter === ",");
  const rows = inDateOrder(
    body.map((row, i) => ({
      date: dates[i],
      line: row.line,
      prices: columns.map(({ asset, at }) => readPrice(cellAt(row, at), asset, mark)),
    })),
  );
  const complete = rows.filter(({ prices }) => !prices.some(Number.isNaN));
  return {
    assets: columns.map(({ asset }) => asset),
    dates: complete.map(({ date }) => date),
    prices: complete.map(({ prices }) => prices),
    droppedDates: rows.length - complete.length,
    gaps: columns
      .map(({ asset }, j) => ({ asset, missingDates: rows.filter(({ prices }) => Number.isNaN(prices[j])).length }))
      .filter(({ missingDates }) => missingDates > 0)
      .sort((a, b) => b.missingDates - a.missingDates),
    ignoredColumns: named.filter((column) => !holdsNumbers(column)).map(({ asset }) => asset),
  };
}
