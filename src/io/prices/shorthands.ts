// Dates that could pass for something else, and so count only in a file that has none written in full.
import { errorAtLine, quote } from "../syntax-error.ts";
import type { Cell } from "./cell.ts";
import { fullYear, monthNamed } from "./dates.ts";

export interface Shorthand {
  /** The date in a spelling that `readDates` knows, if the text is of this kind. */
  inFull(text: string): string | undefined;
  /** It is looked for in so many columns from the left. */
  leadingColumns: number;
}

const MONTH_AND_YEAR: RegExp = /^(\p{L}{3,9})[-/ '.]+(\d\d)$|^(\d\d)[-/ ](\p{L}{3,9})\.?$/u;
const QUARTER_AND_YEAR: RegExp = /^(\d{4})[- ]?q([1-4])$|^q([1-4])[- ]?(\d{4})$/i;

function shorthand(leadingColumns: number, pattern: RegExp, spell: (parts: string[]) => string): Shorthand {
  return { leadingColumns, inFull: (text) => (pattern.test(text) ? spell(pattern.exec(text) as string[]) : undefined) };
}

/** Finest first: Jan-24 or 24-Jan; 202401 or 2024M01; 2024Q1 or Q1 2024; seconds or milliseconds since 1970; 2024. */
export const SHORTHANDS: readonly Shorthand[] = [
  shorthand(4, MONTH_AND_YEAR, ([, a, b, c, d]) => `${fullYear(b ?? c)}-${monthNamed(a ?? d)}`),
  shorthand(4, /^(\d{4})(?:(\d\d)|-?m(\d\d?))$/i, ([, year, a, b]) => `${year}-${a ?? b}`),
  shorthand(4, QUARTER_AND_YEAR, ([, a, b, c, d]) => `${a ?? d}-${3 * Number(b ?? c) - 2}`),
  shorthand(1, /^(\d{9,10})(?:\d{3})?$/, ([, seconds]) => new Date(1000 * Number(seconds)).toISOString()),
  shorthand(1, /^\d{4}$/, ([year]) => `${year}-01`),
];

/** Jan-24, Jan-25, Jan-26 may be three years or three days. Where the month moves with the rows, they are months. */
export function refuseDaysWithoutYear(cells: Cell[]): void {
  const months = cells.map(({ text }) => SHORTHANDS[0].inFull(text)?.slice(5));
  const stays = months.filter((month, i) => month !== undefined && month === months[i - 1]).length;
  if (2 * stays < cells.length) return;
  throw errorAtLine(
    cells[0].line,
    `the date ${quote(cells[0].text)} is ambiguous: it may be a month or a day without its year; write the years in full`,
  );
}
