// Numbers as people spell them. The decimal mark is settled for a whole file, and never guessed.
import { errorAtLine, quote } from "../syntax-error.ts";
import type { Cell } from "./cell.ts";

export type DecimalMark = "point" | "comma";
export const DECIMAL_MARKS: readonly DecimalMark[] = ["point", "comma"];

const LONGEST_AMOUNT: number = 64;
const MISSING: RegExp = /^(?:|[.?]|\p{Pd}+|#?n[./]?a\.?|#n\/a [a-z/ ]+|#nv|nan|null|none|nd)$/iu;
const CURRENCY: RegExp = /^(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3}\s)\s*|\s*(?:\p{Sc}|\s[A-Z]{3})$/gu;

/** Digits in groups of three, or of two and then three as in India, with one kind of separator. */
function spelling(mark: string, separator: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}([${separator}\s'’])(?:\d{2,3}\2)*\d{3}`;
  return new RegExp(String.raw`^([+-]?(?:${grouped}|\d*))(?:[${mark}](\d*))?(e[+-]?\d+)?$`, "i");
}

const SPELLINGS: Readonly<Record<DecimalMark, RegExp>> = { point: spelling(".", ","), comma: spelling(",", ".") };

/** NaN unless the text is a number with this decimal mark. */
export function amountOf(text: string, mark: DecimalMark): number {
  const match = text.length <= LONGEST_AMOUNT && SPELLINGS[mark].exec(text.replace(CURRENCY, "").replace("−", "-"));
  if (!match) return Number.NaN;
  const [, whole, , fraction = "", exponent = ""] = match;
  return Number(`${whole.replace(/[^\d-]/g, "")}.${fraction}${exponent}`);
}

export function isAmount(text: string): boolean {
  return DECIMAL_MARKS.some((mark) => !Number.isNaN(amountOf(text, mark)));
}

/** The mark of the first number that can be read in only one way. */
export function findDecimalMark(cells: Iterable<Cell>, isCommaSeparated: boolean): DecimalMark {
  let doubtful: Cell | undefined;
  for (const cell of cells) {
    const [point, comma] = DECIMAL_MARKS.map((mark) => amountOf(cell.text, mark));
    if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(comma) ? "point" : "comma";
    // Where commas part the cells, a point is a decimal point unless some number has a decimal comma.
    if (point !== comma && !Number.isNaN(point) && !(isCommaSeparated && cell.text.includes("."))) doubtful ??= cell;
  }
  if (!doubtful) return "point";
  const [point, comma] = DECIMAL_MARKS.map((mark) => amountOf(doubtful.text, mark));
  throw errorAtLine(
    doubtful.line,
    `the number ${quote(doubtful.text)} is ambiguous: it may be ${point} or ${comma}, and no other number settles it; ` +
      "give the decimal mark as point or comma (--decimal, or decimal)",
  );
}

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** `place` says whose number it is. */
export function readAmount({ line, text }: Cell, place: string, mark: DecimalMark): number {
  const amount = amountOf(text, mark);
  if (!Number.isNaN(amount)) return amount;
  const cause = isAmount(text) ? `must have a decimal ${mark} like the others` : "must be a number";
  throw errorAtLine(line, `${place} ${cause}, but is ${quote(text)}`);
}
