// Sums of products in twice the working precision (Ogita, Rump and Oishi's Dot2).
import type { CscMatrix } from "../sparse/csc.ts";

/** 2²⁷ + 1, which splits a double into two halves whose products are exact (Veltkamp). */
const SPLITTER: number = 134217729;

/** What rounding takes from a·b. */
export function errorOfProduct(a: number, b: number): number {
  const aSplit = SPLITTER * a;
  const aHigh = aSplit - (aSplit - a);
  const aLow = a - aHigh;
  const bSplit = SPLITTER * b;
  const bHigh = bSplit - (bSplit - b);
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** What rounding takes from a + b. */
export function errorOfSum(a: number, b: number): number {
  const sum = a + b;
  const added = sum - a;
  return a - (sum - added) + (b - added);
}

/** Adds a·b to sum k, which is held as sums[2k] + sums[2k + 1]. */
export function addProduct(sums: Float64Array, k: number, a: number, b: number): void {
  const before = sums[2 * k];
  sums[2 * k] = before + a * b;
  sums[2 * k + 1] += errorOfSum(before, a * b) + errorOfProduct(a, b);
}

export function addTerm(sums: Float64Array, k: number, term: number): void {
  const before = sums[2 * k];
  sums[2 * k] = before + term;
  sums[2 * k + 1] += errorOfSum(before, term);
}

/** Sum k less `amount`, which is accurate even where the two nearly cancel. */
export function sumLess(sums: Float64Array, k: number, amount: number): number {
  return sums[2 * k] - amount + sums[2 * k + 1];
}

/** Adds Sx to the sums, for a symmetric S given by its upper triangle. */
export function addSymmetricProduct(
  sums: Float64Array,
  { cols, colPtr, rowIdx, values }: CscMatrix,
  x: Float64Array,
): void {
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      if (x[j] !== 0) addProduct(sums, i, values[at], x[j]);
      if (i !== j && x[i] !== 0) addProduct(sums, j, values[at], x[i]);
    }
  }
}
