// Finds the table in a delimited file: its delimiter, its column of dates, its header and its rows.
import Papa from "papaparse";
import { InputError } from "../../input-error.ts";
import { errorAtLine, lineAt, quote } from "../syntax-error.ts";
import { isAmount } from "./amounts.ts";
import { isDate } from "./dates.ts";

export interface Row {
  line: number;
  cells: string[];
}

export interface Sheet {
  delimiter: string;
  dateColumn: number;
  header: Row;
  /** The rows below the header, without blank ones, notes, summaries and repeats of the header. */
  body: Row[];
}

const DELIMITERS: readonly string[] = [",", ";", "\t", "|"];
/** The layout is judged by so many rows that are not blank. */
const SAMPLE_ROWS: number = 200;
const DAY_NUMBER: RegExp = /^"?([2-5]\d{4})"?[,;\t|]/m;
const INVISIBLE: RegExp = /[\u200b\u200e\u200f\u2060\ufeff]/g;

/** Without padding, and without the quotes that padding hid or the ="…" that keeps a spreadsheet from converting. */
function cleaned(cell: string): string {
  return cell
    .replace(INVISIBLE, "")
    .trim()
    .replace(/^=?"(.*)"$/, "$1")
    .trim();
}

/** The rows that are not blank. A sample is read for its layout only, so bad quoting does not stop it. */
function splitRows(text: string, delimiter: string, isSample: boolean): Row[] {
  const rows: Row[] = [];
  let line = 1;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    step: ({ data, errors }, parser): void => {
      if (errors.length > 0 && !isSample) throw errorAtLine(line, "a quoted cell is not closed where the cell ends");
      const cells = data.map(cleaned);
      if (cells.some(Boolean) && !/^#\s/.test(cells[0])) rows.push({ line, cells });
      line += data.join("").split("\n").length;
      if (isSample && rows.length === SAMPLE_ROWS) parser.abort();
    },
  });
  return rows;
}

/** The delimiter and the column that give the most dates with a cell beside them. */
function findDates(text: string): Pick<Sheet, "delimiter" | "dateColumn"> {
  let best = { delimiter: "", dateColumn: 0, dates: 0 };
  for (const delimiter of DELIMITERS) {
    const counts = new Map<number, number>();
    for (const { cells } of splitRows(text, delimiter, true)) {
      const dateColumn = cells.length > 1 ? cells.findIndex(isDate) : -1;
      if (dateColumn < 0) continue;
      const dates = (counts.get(dateColumn) ?? 0) + 1;
      counts.set(dateColumn, dates);
      if (dates > best.dates) best = { delimiter, dateColumn, dates };
    }
  }
  if (best.dates > 0) return best;
  const serial = DAY_NUMBER.exec(text);
  if (serial) {
    const cause = `${quote(serial[1])} looks like a spreadsheet's day number; format the column as dates and save again`;
    throw errorAtLine(lineAt(text, serial.index), `expected a date, but ${cause}`);
  }
  throw new InputError(
    "no prices found: no row has a date such as 2024-01-31 with prices beside it, " +
      "parted by commas, semicolons or tabs",
  );
}

/** Of the rows above the first prices, the last with the most different names. That passes over titles and units. */
function findHeader(rows: Row[], dateColumn: number): Row {
  let header: Row | undefined;
  let mostNames = 1;
  for (const row of rows) {
    const names = row.cells.filter((cell, at) => at !== dateColumn && cell !== "");
    if (/\d/.test(row.cells[dateColumn] ?? "") && names.some(isAmount) && (header || isDate(row.cells[dateColumn]))) {
      if (header) return header;
      throw errorAtLine(row.line, "the prices start with no header above them; add a row that names the assets");
    }
    const distinct = new Set(names).size;
    if (distinct >= mostNames && !isDate(row.cells[dateColumn] ?? "")) [header, mostNames] = [row, distinct];
  }
  throw new InputError("no prices found: no row has a number beside its date");
}

export function readSheet(text: string): Sheet {
  const { delimiter, dateColumn } = findDates(text);
  const rows = splitRows(text, delimiter, false);
  const header = findHeader(rows, dateColumn);
  const holdsData = ({ cells }: Row): boolean =>
    (cells.some(isAmount) || isDate(cells[dateColumn] ?? "")) && cells.some((cell, at) => cell !== header.cells[at]);
  const body = rows.filter((row) => row.line > header.line && holdsData(row));
  // A label such as "Average" in place of a date marks a summary, if no prices follow.
  while (/^\P{N}+$/u.test(body.at(-1)?.cells[dateColumn] ?? "")) body.pop();
  for (const { line, cells } of body) {
    const extra = cells.slice(header.cells.length).find(Boolean);
    if (extra === undefined) continue;
    const advice = delimiter === "," ? "; a number with a comma in it needs quotes" : "";
    throw errorAtLine(line, `${quote(extra)} lies beyond the ${header.cells.length} columns of the header${advice}`);
  }
  return { delimiter, dateColumn, header, body };
}
