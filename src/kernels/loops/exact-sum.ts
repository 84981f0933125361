// Sums of products in twice the working precision (Ogita, Rump and Oishi's Dot2).
import type { Doubles, int } from "../scalar/arrays.ts";
import type { Columns } from "./records.ts";

/** 2²⁷ + 1, which splits a double into two halves whose products are exact (Veltkamp). */
const SPLITTER: number = 134217729;

/** What rounding takes from a·b. */
// @inline
function errorOfProduct(a: number, b: number): number {
  const aSplit = SPLITTER * a;
  const aHigh = aSplit - (aSplit - a);
  const aLow = a - aHigh;
  const bSplit = SPLITTER * b;
  const bHigh = bSplit - (bSplit - b);
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** What rounding takes from a + b. */
// @inline
function errorOfSum(a: number, b: number): number {
  const sum = a + b;
  const added = sum - a;
  return a - (sum - added) + (b - added);
}

/** Adds a·b to sum k, which is held as sums[2k] + sums[2k + 1]. */
export function addProduct(sums: Doubles, k: int, a: number, b: number): void {
  const before = sums[2 * k];
  sums[2 * k] = before + a * b;
  sums[2 * k + 1] += errorOfSum(before, a * b) + errorOfProduct(a, b);
}

/** The same, with its magnitude added to terms[k]. */
export function addEntry(sums: Doubles, terms: Doubles, k: int, a: number, b: number): void {
  addProduct(sums, k, a, b);
  terms[k] += Math.abs(a * b);
}

export function addTerm(sums: Doubles, k: int, term: number): void {
  const before = sums[2 * k];
  sums[2 * k] = before + term;
  sums[2 * k + 1] += errorOfSum(before, term);
}

/** Sum k less `amount`, which is accurate even where the two nearly cancel. */
// @inline
export function sumLess(sums: Doubles, k: int, amount: number): number {
  return sums[2 * k] - amount + sums[2 * k + 1];
}

/** Adds Sx to the sums, and |S||x| to `terms`, for the first `count` columns of a symmetric S given by its upper triangle. */
export function addSymmetricProduct(sums: Doubles, terms: Doubles, S: Columns, count: int, x: Doubles): void {
  const { colPtr, rowIdx, values } = S;
  for (let j = 0; j < count; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      if (x[j] !== 0) addEntry(sums, terms, i, values[at], x[j]);
      if (i !== j && x[i] !== 0) addEntry(sums, terms, j, values[at], x[i]);
    }
  }
}

/** Adds Ax to the sums from `base` on, for the first `count` columns. */
export function addMatrixProduct(sums: Doubles, base: int, A: Columns, count: int, x: Doubles): void {
  const { colPtr, rowIdx, values } = A;
  for (let j = 0; j < count; j++) {
    if (x[j] === 0) continue;
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) addProduct(sums, base + rowIdx[at], values[at], x[j]);
  }
}

/** Adds Aᵀy to the sums, and |A|ᵀ|y| to `terms`, for the entries of y from `base` on. */
export function addTransposedProduct(sums: Doubles, terms: Doubles, A: Columns, y: Doubles, base: int): void {
  const { cols, colPtr, rowIdx, values } = A;
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++)
      if (y[base + rowIdx[at]] !== 0) addEntry(sums, terms, j, values[at], y[base + rowIdx[at]]);
  }
}
