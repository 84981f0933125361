import { NO_LIMIT_FROM } from "../problem/problem.ts";
import { quote } from "./syntax-error.ts";

const DECIMAL: RegExp = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITY: RegExp = /^[+-]?inf(?:inity)?$/i;

/** A decimal with an E or a Fortran D exponent, or a signed "inf" or "infinity". Anything else is NaN. */
export function parseNumber(word: string): number {
  if (DECIMAL.test(word)) {
    const value = Number(word);
    return Number.isNaN(value) ? Number(word.replace(/d/i, "e")) : value;
  }
  if (INFINITY.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  return Number.NaN;
}

/** Why `word` cannot stand where a finite number must. */
export function describeBadNumber(word: string): string {
  if (/^[+-]?nan$/i.test(word)) return `expected a number, but found NaN (${quote(word)})`;
  if (!Number.isNaN(parseNumber(word))) return `expected a finite number, but found ${quote(word)}`;
  const advice = /^[+-]?\d*,\d/.test(word) ? "; write numbers with a decimal point and no commas" : "";
  return `expected a number, but found ${quote(word)}${advice}`;
}

export function toLimit(value: number): number {
  return Math.abs(value) >= NO_LIMIT_FROM ? value * Infinity : value;
}

/** The shortest decimal that reads back as `value`. Every solver reads 1e+30 as infinite; not all read "inf". */
export function formatNumber(value: number): string {
  return String(Number.isFinite(value) ? value : Math.sign(value) * 1e30);
}
