// The long form: a row for each date and asset, with the asset's name in a column.
import { errorAtLine, quote } from "../syntax-error.ts";
import type { Column } from "./columns.ts";
import { cellAt, type Row } from "./sheet.ts";
import { groupBy } from "./tickers.ts";
import { areFields, namesAssets, namesTickers } from "./words.ts";

/** A column that is not labelled as the assets must tell apart this many rows a date, lest it be one of remarks. */
const FEWEST_ROWS_A_DATE: number = 1.25;

function countDistinct(rows: Row[], ...columns: number[]): number {
  return new Set(rows.map(({ cells }) => columns.map((at) => cells[at]).join("\n"))).size;
}

export function textsIn(rows: Row[], { at }: Column): string[] {
  return [...new Set(rows.map((row) => cellAt(row, at).text))];
}

/** Tickers may be numbers, but then their label must say what they are. */
function mayHoldNames({ at, label, content }: Column, rows: Row[]): boolean {
  const lettered = rows.filter(({ cells }) => /\p{L}/u.test(cells[at] ?? ""));
  return content !== "dates" && (namesAssets(label) || 2 * lettered.length > rows.length);
}

const holdsNames = ({ at, label }: Column, [first]: Row[]): boolean =>
  namesTickers(label) || /\p{L}/u.test(cellAt(first, at).text);

/** The columns that are labelled as names, tickers first. Beside several fields, "series" is a class of shares. */
function namingColumns(columns: Column[]): Column[] {
  const hasFields = columns.filter(({ content }) => content === "numbers").length > 1;
  const named = columns.filter(({ label }) => namesAssets(label) && !(hasFields && /^series$/i.test(label)));
  return [...named.filter(({ label }) => namesTickers(label)), ...named.filter(({ label }) => !namesTickers(label))];
}

/** A column that says on each row whether its number is the open, the close and so on. */
export function findFieldColumn(columns: Column[], rows: Row[]): Column | undefined {
  return columns.find((column) => {
    const texts = column.content === "text" ? textsIn(rows, column) : [];
    return texts.length > 1 && countDistinct(rows, column.datesAt) < rows.length && areFields(texts, true);
  });
}

/** The column that best tells apart the rows of one date. Tickers win a tie, and then other labelled names. */
export function findAssetColumn(columns: Column[], rows: Row[], datesAt: number): Column | undefined {
  const dates = countDistinct(rows, datesAt);
  // Assets may follow one another with no date in common. One that was renamed keeps some other name.
  const named = namingColumns(columns).map((column) => ({
    column,
    names: textsIn(rows, column).filter(Boolean).length,
  }));
  const inTurn = named.find(({ column, names }) => holdsNames(column, rows) && names > 1 && names < rows.length);
  let best = named.some(({ names }) => names === 1) ? undefined : inTurn?.column;
  if (dates === rows.length) return best;
  let mostMerit = 0;
  for (const column of columns.filter((candidate) => mayHoldNames(candidate, rows))) {
    const { at, label } = column;
    const pairs = countDistinct(rows, datesAt, at);
    const isTelling = namesAssets(label) ? pairs > dates : pairs >= FEWEST_ROWS_A_DATE * dates;
    const merit = pairs + (Number(namesTickers(label)) + Number(namesAssets(label))) / 4;
    // An id that is new on every row numbers the rows.
    const isCounter = !namesTickers(label) && countDistinct(rows, at) === rows.length;
    if (isTelling && !isCounter && merit > mostMerit) [best, mostMerit] = [column, merit];
  }
  return best;
}

/** In the order that the assets first appear. */
export function rowsByAsset(rows: Row[], { at, label }: Column): Map<string, Row[]> {
  const groups = groupBy(rows, (row) => cellAt(row, at).text.replace(/\s+/g, " "));
  const unnamed = groups.get("");
  if (unnamed) throw errorAtLine(unnamed[0].line, `the row names no asset under ${quote(label)}`);
  return groups;
}

/** The name of a file's only asset, where a column repeats it. */
export function findOnlyAsset(columns: Column[], rows: Row[]): string | undefined {
  const named = namingColumns(columns).filter((column) => holdsNames(column, rows));
  return named.map((column) => textsIn(rows, column)).find((texts) => texts.length === 1 && texts[0])?.[0];
}
