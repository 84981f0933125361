// Dates as people spell them. The order of day and month is settled for a whole column, and never guessed.
import { errorAtLine, quote } from "../syntax-error.ts";
import type { Cell } from "./cell.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";
export const DATE_ORDERS: readonly DateOrder[] = ["dmy", "mdy", "ymd"];

/** Year, month and day as written. */
type Fields = readonly [year: string, month: string, day: string];

/** The fields under each order that the spelling allows. */
type Readings = Partial<Record<DateOrder, Fields>>;

const LONGEST_DATE: number = 64;
const LANGUAGES: readonly string[] = ["en", "de", "fr", "es", "it", "pt", "nl"];
const TIME: RegExp =
  /(?:t|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:z|[a-z]{3,4})?(?:[+-]\d\d:?(?:\d\d)?)?$/;
/** Ordinal endings, the "de" of "2 de enero", and the marks for year, month and day in East Asia. */
const FILLER: RegExp = /(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b|[年月日년월일]/g;
const WEEKDAY: RegExp = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b/;

let monthNames: string[][] | undefined;

export function withoutAccents(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** The number of the month that a word of three letters or more begins, or "" if there is not exactly one. */
export function monthNamed(word: string): string {
  monthNames ??= Array.from({ length: 12 }, (_, month) => [
    ...LANGUAGES.map((language) => withoutAccents(new Date(2000, month).toLocaleString(language, { month: "long" }))),
    ...(month === 2 ? ["mrz", "mrt"] : []),
  ]);
  const start = withoutAccents(word);
  const months = monthNames.flatMap((names, month) => (names.some((name) => name.startsWith(start)) ? month + 1 : []));
  return start.length >= 3 && months.length === 1 ? String(months[0]) : "";
}

function certain(fields: Fields): Readings {
  return { dmy: fields, mdy: fields, ymd: fields };
}

/** A month alone stands for its first day. */
function readingsOf(text: string): Readings {
  // A tab shows two cells that were split by the wrong delimiter.
  if (text.length > LONGEST_DATE || text.includes("\t")) return {};
  const bare = text.toLowerCase().replace(TIME, "").replace(WEEKDAY, "").replace(FILLER, " ").trim();
  if (/^\d{8}$/.test(bare)) return certain([bare.slice(0, 4), bare.slice(4, 6), bare.slice(6)]);
  if (/^\p{Pd}|^[\d.,]+$/u.test(bare) && !/^\d+\.\d+\.\d+\.?$/.test(bare)) return {};
  if (/[^\p{L}\d\s\p{Pd}.,/']/u.test(bare)) return {};
  const words = bare.match(/\d+|\p{L}+/gu) ?? [];
  const named = words.findIndex((word) => !/^\d/.test(word));
  const [a, b, c] = words.map((word, at) => (at === named ? monthNamed(word) : word));
  if (words.length === 2) return certain(a.length === 4 ? [a, b, "1"] : [b.length === 4 ? b : "", a, "1"]);
  if (words.length !== 3 || named === 2) return {};
  if (named === 0) return certain([c, a, b]);
  if (a.length === 4) return certain([a, b, c]);
  if (named === 1) return c.length === 4 ? certain([c, b, a]) : { dmy: [c, b, a], ymd: [a, b, c] };
  return { dmy: [c, b, a], mdy: [c, a, b], ymd: [a, b, c] };
}

/** A year of two digits is the latest that is not more than ten years ahead. */
export function fullYear(year: string): number {
  const latest = new Date().getFullYear() + 10;
  return year.length === 2 ? latest - ((latest - Number(year)) % 100) : Number(year);
}

/** YYYY-MM-DD, if the calendar has such a day. */
function toIso(fields: Fields | undefined): string | undefined {
  if (!fields || !/^(?:1[6-9]|2[01])?\d\d \d\d? \d\d?$/.test(fields.join(" "))) return undefined;
  const [month, day] = [Number(fields[1]) - 1, Number(fields[2])];
  const date = new Date(Date.UTC(fullYear(fields[0]), month, day));
  return date.getUTCMonth() === month && date.getUTCDate() === day ? date.toISOString().slice(0, 10) : undefined;
}

export function isDate(text: string): boolean {
  return Object.values(readingsOf(text)).some(toIso);
}

function isSorted(dates: string[]): boolean {
  const sorted = dates.toSorted().join();
  return sorted === dates.join() || sorted === dates.toReversed().join();
}

/** The orders under which every cell is a date. */
function possibleOrders(cells: Cell[], readings: Readings[], given: DateOrder | undefined): readonly DateOrder[] {
  let orders = given ? [given] : DATE_ORDERS;
  let reason = `in the order ${given} that was asked for`;
  for (const [i, { line, text }] of cells.entries()) {
    const fitting = orders.filter((order) => toIso(readings[i][order]));
    if (fitting.length === 0) {
      const advice = isDate(text) ? reason : "such as 2024-01-31, 31/01/2024 or 31 Jan 2024";
      throw errorAtLine(line, `expected a date ${advice}, but found ${quote(text)}`);
    }
    if (fitting.length < orders.length) reason = `in the order of ${quote(text)} on line ${line}`;
    orders = fitting;
  }
  return orders;
}

/** The dates of a column, as YYYY-MM-DD. */
export function readDates(cells: Cell[], given: DateOrder | undefined): string[] {
  const readings = cells.map(({ text }) => readingsOf(text));
  const orders = possibleOrders(cells, readings, given);
  let columns = orders.map((order) => ({ order, dates: readings.map((reading) => toIso(reading[order]) as string) }));
  // With two-digit years nearly any day could be the year, but that reading scatters rows that are in order.
  const sorted = columns.filter(({ dates }) => isSorted(dates));
  if (orders.includes("ymd") && sorted.length > 0) columns = sorted;

  const [first, ...others] = columns;
  for (const other of others) {
    const i = first.dates.findIndex((date, at) => date !== other.dates[at]);
    if (i < 0) continue;
    throw errorAtLine(
      cells[i].line,
      `the date ${quote(cells[i].text)} is ambiguous: it may be ${first.dates[i]} or ${other.dates[i]}, and no other ` +
        `date settles it; give the date order as ${first.order} or ${other.order} (--date-order, or dateOrder)`,
    );
  }
  return first.dates;
}
