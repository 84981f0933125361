// Tells apart the rows above a table: titles, the names of the assets, their fields, and remarks such as currencies.
import { isMissing } from "./amounts.ts";
import { isDate } from "./dates.ts";
import { cellAt, type Row, type Sheet } from "./sheet.ts";
import {
  areFields,
  fieldOf,
  isUnit,
  looksLikeTicker,
  namesAssets,
  namesDates,
  namesRemarks,
  namesTickers,
} from "./words.ts";

export interface Header {
  line: number;
  /** Of each column: its asset or its field. */
  labels: string[];
  holdsFields: boolean;
  /** Of each column, where a row of their own stands above or below the fields. */
  tickers?: string[];
}

/** A row of the head, with its text in the column of dates and over the columns of numbers. */
interface Candidate {
  row: Row;
  label: string;
  names: string[];
}

/** `numeric` lists the columns of numbers. */
export function readHeader({ head, dateColumn }: Sheet, numeric: number[], isSideBySide: boolean): Header {
  const candidates = head.map((row): Candidate => {
    const names = numeric.map((at) => cellAt(row, at).text).filter(Boolean);
    return { row, label: cellAt(row, dateColumn).text, names };
  });
  const isShared = candidates.some((one) => new Set(one.names).size < one.names.length && !holdsRemarks(one));
  const fieldRows = candidates.filter(({ names }) => areFields(names, isShared));
  const fields = fieldRows.length > 0 ? lastOfBest(fieldRows, ({ names }) => names.length) : undefined;
  const names = findNames(candidates, dateColumn);
  // One word over a wide table, as in "Field,Close", is a title.
  if (!fields || (fields.names.length === 1 && numeric.length > 1 && new Set(names.names).size === numeric.length)) {
    return { line: names.row.line, labels: textsOf(names.row), holdsFields: false };
  }
  const { line } = fields.row;
  const labels = textsOf(fields.row);
  const others = candidates.filter((candidate) => !fieldRows.includes(candidate));
  const tickers = findTickers(others, numeric.length, isSideBySide, new Set(fields.names).size < fields.names.length);
  if (!tickers) return { line, labels, holdsFields: true };
  const width = Math.max(labels.length, tickers.row.cells.length);
  return { line, labels: unmerged(labels, width), holdsFields: true, tickers: unmerged(textsOf(tickers.row), width) };
}

function textsOf({ cells }: Row): string[] {
  return cells.map((cell) => cell.replace(/\s+/g, " "));
}

/** A cell that was merged over several columns is saved in the first of them. */
function unmerged(texts: string[], width: number): string[] {
  const filled: string[] = [];
  for (let at = 0; at < width; at++) filled.push(texts[at] || (filled[at - 1] ?? ""));
  return filled;
}

function lastOfBest(candidates: Candidate[], merit: (candidate: Candidate) => number): Candidate {
  const merits = candidates.map(merit);
  return candidates[merits.lastIndexOf(merits.reduce((most, next) => Math.max(most, next)))];
}

function holdsRemarks({ label, names }: Candidate): boolean {
  if (namesTickers(label)) return false;
  const isRemark = (name: string): boolean =>
    isMissing(name) || isUnit(name) || isDate(name) || (!looksLikeTicker(name) && !!fieldOf(name));
  return (namesRemarks(label) && !namesDates(label)) || names.every(isRemark);
}

/** Numbers such as 900001 or 900001(P), unless their row is the header of the dates. */
const holdsCodes = ({ label, names }: Candidate): boolean =>
  !namesDates(label) && names.every((name) => /^\d{3}\d*\p{Lu}?(?:\(\w+\))?$/u.test(name));

/** The last row with the most different names. Remarks and codes lose a tie, as does what follows the row of "Date". */
function findNames(candidates: Candidate[], dateColumn: number): Candidate {
  const dated = candidates.findLast(({ label, names }) => namesDates(label) && names.length > 0);
  const areTickers = ({ names }: Candidate): boolean => names.every(looksLikeTicker);
  return lastOfBest(candidates, (candidate) => {
    const { row, label } = candidate;
    const distinct = new Set(row.cells.filter((cell, at) => at !== dateColumn && cell !== "")).size;
    const followsHeader = dated && row.line > dated.row.line && (areTickers(dated) || !areTickers(candidate));
    if (holdsRemarks(candidate)) return distinct;
    return distinct + ((followsHeader || holdsCodes(candidate)) && !namesTickers(label) ? 0.25 : 0.5);
  });
}

/** Beside a row of fields: a row that is labelled as the assets, has no label, or has a name over every column. */
function findTickers(
  candidates: Candidate[],
  columns: number,
  isSideBySide: boolean,
  hasRepeats: boolean,
): Candidate | undefined {
  const possible = candidates.filter((candidate) => {
    const { label, names } = candidate;
    // Series with dates of their own may have their names over those.
    if (names.length === 0) return isSideBySide;
    // Beside repeated fields, currencies may be the assets themselves.
    const mayBeCurrencies =
      hasRepeats && !namesRemarks(label) && new Set(names).size > 1 && names.every(looksLikeTicker);
    if (holdsRemarks(candidate) && !mayBeCurrencies) return false;
    return label === "" || namesAssets(label) || namesDates(label) || (columns > 1 && names.length === columns);
  });
  if (possible.length === 0) return undefined;
  return lastOfBest(possible, (candidate) => {
    const preference = namesTickers(candidate.label) ? 0.5 : holdsCodes(candidate) ? 0.1 : 0.25;
    return new Set(candidate.names).size + (holdsRemarks(candidate) ? 0 : preference);
  });
}
