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

const CODE: RegExp = /^\d{3,}\p{Lu}?(?:\(\w+\))?$/u;

/** `numeric` lists the columns of numbers. */
export function readHeader({ head, dateColumn }: Sheet, numeric: number[], isSideBySide: boolean): Header {
  const candidates = head.map((row): Candidate => {
    const names = numeric.map((at) => cellAt(row, at).text).filter(Boolean);
    return { row, label: cellAt(row, dateColumn).text, names };
  });
  const isShared = candidates.some((one) => new Set(one.names).size < one.names.length && !holdsRemarks(one));
  const fieldRows = candidates.filter(({ names }) => areFields(names, isShared));
  const fields = lastOfBest(fieldRows, ({ names }) => names.length);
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

function lastOfBest(candidates: Candidate[], merit: (candidate: Candidate) => number): Candidate | undefined {
  const merits = candidates.map(merit);
  return candidates[merits.lastIndexOf(merits.reduce((most, next) => Math.max(most, next), 0))];
}

function holdsRemarks({ label, names }: Candidate): boolean {
  if (namesTickers(label)) return false;
  const isRemark = (name: string): boolean =>
    isMissing(name) || isUnit(name) || isDate(name) || (!looksLikeTicker(name) && !!fieldOf(name));
  return (namesRemarks(label) && !namesDates(label)) || names.every(isRemark);
}

const areTickers = ({ names }: Candidate): boolean => names.every(looksLikeTicker);

/** Breaks ties: remarks come last, then codes such as 900001(P), unless they are labelled as tickers or head the dates. */
function standing(candidate: Candidate, isPreferred: boolean): number {
  const { label, names } = candidate;
  const areCodes = !namesDates(label) && !namesTickers(label) && names.every((name) => CODE.test(name));
  return holdsRemarks(candidate) ? 0 : areCodes ? 0.1 : isPreferred ? 0.5 : 0.25;
}

/** The last row with the most different names. What follows the row of "Date" loses a tie, unless it has the tickers. */
function findNames(candidates: Candidate[], dateColumn: number): Candidate {
  const dated = candidates.findLast(({ label, names }) => namesDates(label) && names.length > 0);
  return lastOfBest(candidates, (candidate) => {
    const { row, label } = candidate;
    const distinct = new Set(row.cells.filter((cell, at) => at !== dateColumn && cell !== "")).size;
    const followsHeader = dated && row.line > dated.row.line && (areTickers(dated) || !areTickers(candidate));
    return distinct + standing(candidate, !followsHeader || namesTickers(label));
  }) as Candidate;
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
    const mayBeCurrencies = hasRepeats && !namesRemarks(label) && new Set(names).size > 1 && areTickers(candidate);
    if (holdsRemarks(candidate) && !mayBeCurrencies) return false;
    return label === "" || namesAssets(label) || namesDates(label) || (columns > 1 && names.length === columns);
  });
  return lastOfBest(
    possible,
    (candidate) => new Set(candidate.names).size + standing(candidate, namesTickers(candidate.label)),
  );
}
