// The columns of a sheet with their labels, and which of them can hold prices.
import { errorAtLine, quote } from "../syntax-error.ts";
import { isAmount, isMissing } from "./amounts.ts";
import { isDate } from "./dates.ts";
import { type Header, readHeader } from "./header.ts";
import { cellAt, type Row, SAMPLE_ROWS, type Sheet } from "./sheet.ts";
import { looksLikeTicker, namesPosition, namesSize } from "./words.ts";

export interface Column {
  at: number;
  label: string;
  /** From the row above or below the fields. */
  ticker?: string;
  content: "numbers" | "dates" | "text";
  /** The column of its dates. */
  datesAt: number;
}

/** Looser than a price, so that a column in an unknown spelling gets a message and is not taken for remarks. */
const NUMERIC: RegExp = /^\P{N}{0,4}\p{N}/u;
const TIME: RegExp = /^\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$/i;
const WHOLE: RegExp = /^\d+(?:\.0)?$/;

/** Under a label that does not say so, it takes this many rows of counting to show that a column is no price. */
const FEWEST_COUNTED: number = 6;
const WEEKS_A_YEAR: number = 53;

function contentOf(body: Row[], at: number): Column["content"] {
  const isMoment = (text: string): boolean => TIME.test(text) || (!isAmount(text) && isDate(text));
  const sample = body
    .slice(0, SAMPLE_ROWS)
    .map((row) => cellAt(row, at).text)
    .filter((text) => !isMissing(text));
  if (sample.length > 0 && sample.every(isMoment)) return "dates";
  return body.some(({ cells }) => NUMERIC.test(cells[at] ?? "")) ? "numbers" : "text";
}

/** Series may stand side by side, each after a column of its own dates that is labelled like the first. */
function findDateColumns({ head, dateColumn }: Sheet, contents: Column["content"][]): number[] {
  const labelAt = (at: number): string => cellAt(head[head.length - 1], at).text.replace(/[._ ]*\d+$/, "");
  let datesAt = dateColumn;
  return contents.map((content, at) => {
    if (content === "dates" && at > datesAt + 1 && labelAt(at) === labelAt(dateColumn)) datesAt = at;
    return datesAt;
  });
}

function checkWidth({ body, delimiter }: Sheet, width: number): void {
  for (const { line, cells } of body) {
    const extra = cells.slice(width).find(Boolean);
    if (extra === undefined) continue;
    const advice = delimiter === "," ? "; a number with a comma in it needs quotes" : "";
    throw errorAtLine(line, `${quote(extra)} lies beyond the ${width} columns of the header${advice}`);
  }
}

/** A column without a label is passed over if it has no numbers, or lies before the dates as row numbers do. */
export function readColumns(sheet: Sheet): { header: Header; columns: Column[] } {
  const { head, body, dateColumn } = sheet;
  const width = head.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const contents = Array.from({ length: width }, (_, at) => (at === dateColumn ? "dates" : contentOf(body, at)));
  const dateColumns = findDateColumns(sheet, contents);
  const numeric = Array.from(contents.keys()).filter((at) => contents[at] === "numbers");
  const header = readHeader(sheet, numeric, new Set(dateColumns).size > 1);
  checkWidth(sheet, header.labels.length);
  const columns: Column[] = [];
  for (const [at, label] of header.labels.entries()) {
    if (at === dateColumns[at]) continue;
    if (label !== "") {
      columns.push({ at, label, ticker: header.tickers?.[at], content: contents[at], datesAt: dateColumns[at] });
    } else if (at > dateColumn && contents[at] === "numbers")
      throw errorAtLine(header.line, `column ${at + 1} has values but no name`);
  }
  return { header, columns };
}

/** A volume, a part of the date, or the number of the row. DOW and DIA are tickers too, so those need more proof. */
export function isPlainlyNoPrice({ at, label, datesAt }: Column, body: Row[]): boolean {
  if (namesSize(label)) return true;
  const rows = body.filter(({ cells }) => cells[at]);
  const texts = rows.map(({ cells }) => cells[at]);
  if (!texts.every((text) => WHOLE.test(text))) return namesPosition(label) && !texts.some(isAmount);
  const numbers = texts.map(Number);
  const step = numbers[1] - numbers[0];
  const counts = Math.abs(step) === 1 && numbers.every((number, i) => number === numbers[0] + i * step);
  const isOrdinal = !looksLikeTicker(label) || numbers.every((number) => number <= WEEKS_A_YEAR);
  const numbersRows = namesPosition(label) || Math.min(numbers[0], numbers[numbers.length - 1]) <= 1;
  if (counts && (/^index$/i.test(label) || (numbersRows && numbers.length >= FEWEST_COUNTED))) return true;
  const isInDate = (row: Row, i: number): boolean =>
    numbers[i] >= 1000 && cellAt(row, datesAt).text.replace(/\D/g, "").includes(String(numbers[i]));
  return (namesPosition(label) && isOrdinal) || rows.every(isInDate);
}
