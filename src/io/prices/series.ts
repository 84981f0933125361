// Reads the dates and the numbers of each asset from where the layout says they are.
import { attempt, errorAtLine, quote } from "../syntax-error.ts";
import { amountOf, type DecimalMark, findDecimalMark, isMissing, readAmount } from "./amounts.ts";
import type { Cell } from "./cell.ts";
import type { Column } from "./columns.ts";
import { type DateOrder, readDates } from "./dates.ts";
import { cellAt, type Row, type Sheet } from "./sheet.ts";
import { refuseDaysWithoutYear } from "./shorthands.ts";
import type { Track } from "./structure.ts";
import { groupBy } from "./tickers.ts";
import { fieldOf } from "./words.ts";

export type ReturnUnit = "shares" | "percent";
export const RETURN_UNITS: readonly ReturnUnit[] = ["shares", "percent"];

export interface Spelling {
  /** Needed only where the dates do not show it. */
  dateOrder?: DateOrder | undefined;
  /** Needed only where the numbers do not show it. */
  decimal?: DecimalMark | undefined;
  /** The file holds simple returns, in which 5% is written as 0.05 or as 5. */
  returns?: ReturnUnit | undefined;
}

/** Where the numbers of one asset are. */
export interface Source {
  asset: string;
  column: Column;
  rows: Row[];
}

export interface Series {
  asset: string;
  /** As YYYY-MM-DD, each once, in the order of the file. */
  dates: string[];
  /** Prices, or returns as fractions. NaN where there is none. */
  values: number[];
}

/** How tables of returns, such as Kenneth French's, mark a missing one. */
const NO_RETURN: RegExp = /^-(?:99[.,]990*|999(?:[.,]0*)?)$/;
const PERCENT_SIGN: RegExp = /\s?%$/;
/** Returns are below zero nearly half the time; a price is so only by a slip. */
const LEAST_NEGATIVE_SHARE: number = 0.1;
/** Each pair of columns is compared, and no source gives an asset so many fields. */
const MOST_TRACKS: number = 40;
const TRACK_ROWS: number = 64;

function withoutPercentSign({ line, text }: Cell): Cell {
  return { line, text: text.replace(PERCENT_SIGN, "") };
}

function* numberCells(sources: Source[]): Generator<Cell> {
  for (const { rows, column } of sources) for (const row of rows) yield withoutPercentSign(cellAt(row, column.at));
}

/** The date of each row in one column. Where series stand side by side, a shorter one leaves its last rows empty. */
function datesByRow({ body, shorthand }: Sheet, datesAt: number, own: Column[], order?: DateOrder): Map<Row, string> {
  const rows = body.filter(({ cells }) => cells[datesAt] || own.some(({ at }) => cells[at]));
  // The long form repeats each date for every asset, and one reading of it is enough.
  const cells = Array.from(groupBy(rows, (row) => cellAt(row, datesAt).text).values(), ([row]) => cellAt(row, datesAt));
  if (shorthand) refuseDaysWithoutYear(cells);
  const inFull = cells.map(({ line, text }) => ({ line, text: shorthand?.inFull(text) ?? text }));
  const dates = new Map(readDates(inFull, order).map((date, i) => [cells[i].text, date]));
  return new Map(rows.map((row) => [row, dates.get(cellAt(row, datesAt).text) as string]));
}

/** The latest numbers of columns that may be one asset's. A cell that is no number is passed over. */
export function readTracks(sheet: Sheet, rows: Row[], columns: Column[], spelling: Spelling): Track[] {
  const { dateOrder, decimal, returns } = spelling;
  const isComparable = columns.length <= MOST_TRACKS && columns.every(({ datesAt }) => datesAt === columns[0].datesAt);
  if (columns.length < 2 || !isComparable || returns) return [];
  const dates = datesByRow(sheet, columns[0].datesAt, [], dateOrder);
  const byDate = new Map(rows.map((row) => [dates.get(row) ?? "", row]));
  const sample = [...byDate].sort(([a], [b]) => (a < b ? -1 : 1)).slice(-TRACK_ROWS);
  const cells = columns.map(({ at }) => sample.map(([, row]) => cellAt(row, at)));
  const mark = decimal ?? attempt(() => findDecimalMark(cells.flat(), sheet.delimiter === ","));
  const logOf = ({ text }: Cell): number => Math.log(amountOf(text, mark === "comma" ? mark : "point"));
  return columns.map((column, k) => ({ ...column, logs: cells[k].map(logOf) }));
}

function looksLikeReturns(sources: Source[]): boolean {
  const texts = sources.flatMap(({ rows, column }) => rows.map((row) => cellAt(row, column.at).text));
  const numbers = texts.filter((text) => !isMissing(text) && !NO_RETURN.test(text));
  const telling = numbers.filter((text) => /^[-−]|%$/.test(text)).length;
  return telling >= Math.max(2, LEAST_NEGATIVE_SHARE * numbers.length);
}

function refuseReturns(source: Source, { line, text }: Cell): never {
  throw errorAtLine(
    line,
    `these look like returns, not prices: ${quote(source.asset)} has ${quote(text)}. To read them so, give ` +
      "--returns percent if 5% is written as 5, or --returns shares if as 0.05 (or the option returns)",
  );
}

function readPrice(cell: Cell, source: Source, sources: Source[], mark: DecimalMark): number {
  const place = `the price of ${quote(source.asset)}`;
  const price = readAmount(withoutPercentSign(cell), place, mark);
  if (price > 0 && price < Infinity && !cell.text.endsWith("%")) return price;
  if (price > 0 && price < Infinity) refuseReturns(source, cell);
  if (looksLikeReturns([source]) || looksLikeReturns(sources)) refuseReturns(source, cell);
  const cause = `must be positive and finite, but is ${quote(cell.text)}`;
  throw errorAtLine(cell.line, `${place} ${cause}; leave a missing price empty`);
}

/** A percent sign speaks for itself. */
function readReturn(cell: Cell, { asset }: Source, unit: ReturnUnit, mark: DecimalMark): number {
  if (NO_RETURN.test(cell.text)) return Number.NaN;
  const place = `the return of ${quote(asset)}`;
  const isPercent = unit === "percent" || cell.text.endsWith("%");
  const share = readAmount(withoutPercentSign(cell), place, mark) / (isPercent ? 100 : 1);
  if (share >= -1 && share < Infinity) return share;
  const advice = isPercent ? "" : "; if the file is in percent, give --returns percent";
  throw errorAtLine(cell.line, `${place} must be finite and at least -100%, but is ${quote(cell.text)}${advice}`);
}

/** A date may be repeated only with the same number, or with none. */
function collect({ asset, rows, column }: Source, dates: Map<Row, string>, read: (cell: Cell) => number): Series {
  const series: Series = { asset, dates: [], values: [] };
  const places = new Map<string, number>();
  const lines: number[] = [];
  for (const row of rows) {
    const date = dates.get(row);
    if (date === undefined) continue;
    const cell = cellAt(row, column.at);
    const value = isMissing(cell.text) ? Number.NaN : read(cell);
    const place = places.get(date) ?? lines.length;
    if (place === lines.length || Number.isNaN(series.values[place])) {
      places.set(date, place);
      [series.dates[place], series.values[place], lines[place]] = [date, value, row.line];
    } else if (value !== series.values[place] && !Number.isNaN(value)) {
      const expected = `expected one price of ${quote(asset)} for each date, or a column of tickers`;
      throw errorAtLine(row.line, `${date} has other prices on line ${lines[place]}; ${expected}`);
    }
  }
  return series;
}

export function readSeries(sheet: Sheet, sources: Source[], { dateOrder, decimal, returns }: Spelling): Series[] {
  const dated = groupBy(new Set(sources.map(({ column }) => column)), ({ datesAt }) => datesAt);
  const dates = new Map(Array.from(dated, ([at, own]) => [at, datesByRow(sheet, at, own, dateOrder)]));
  const mark = decimal ?? findDecimalMark(numberCells(sources), sheet.delimiter === ",");
  return sources.map((source) => {
    const isLabelledReturn = fieldOf(source.column.label) === "return" && source.asset !== source.column.label;
    return collect(source, dates.get(source.column.datesAt) as Map<Row, string>, (cell) => {
      if (returns) return readReturn(cell, source, returns, mark);
      return isLabelledReturn ? refuseReturns(source, cell) : readPrice(cell, source, sources, mark);
    });
  });
}
