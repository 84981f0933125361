// The part of a portfolio's risk that is a sum over its assets: a diagonal D that leaves Q − D semidefinite.
import { forEachEntry } from "../../builders/growable.ts";
import { largestMagnitude } from "../../problem/magnitude.ts";
import type { CscMatrix } from "../../sparse/csc.ts";

/** A sweep takes n³ operations. */
export const MOST_COUPLED: number = 400;
const SWEEPS: number = 4;
/** ω in the last sweep, for no weight and for the largest. It doubles from sweep to sweep, so that no asset takes all the room first. */
const [LEAST_OMEGA, MOST_OMEGA]: number[] = [0.3, 10];
/** A pivot under this share of its diagonal entry makes the inverse too inexact to use. */
const LEAST_PIVOT: number = 1e-6;

/** M += factor·mmᵀ, where m is the row k of M. */
function addOwnRow(M: Float64Array[], k: number, factor: number): void {
  const m = M[k].slice();
  M.forEach((row, i) => {
    const multiple = factor * m[i];
    for (let j = 0; j < row.length; j++) row[j] += multiple * m[j];
  });
}

/** Turns M into −M⁻¹ by the sweep operator (Goodnight, 1979). Returns whether M is safely definite. */
function invertNegated(M: Float64Array[]): boolean {
  const diagonal = M.map((row, k) => row[k]);
  return M.every((row, k) => {
    const pivot = row[k];
    const scaled = row.map((value) => value / pivot);
    addOwnRow(M, k, -1 / pivot);
    scaled[k] = -1 / pivot;
    for (let i = 0; i < M.length; i++) M[i][k] = row[i] = scaled[i];
    return pivot > LEAST_PIVOT * diagonal[k];
  });
}

/**
 * Q is an upper triangle, whose first variables are the weights and share no entry with the rest. Where their block is
 * diagonal, as a factor model's is, that is D. Otherwise coordinate ascent raises Σ ωⱼ·log dⱼ + log det(Q − D), where ω is
 * large for the assets that have a large share of these weights.
 */
export function separablePart(Q: CscMatrix, weights: Float64Array): Float64Array {
  const n = weights.length;
  const d = new Float64Array(n);
  const isDiagonal = d.every((_, j) => Q.colPtr[j] === Q.colPtr[j + 1] || Q.rowIdx[Q.colPtr[j]] === j);
  if (isDiagonal) return d.map((_, j) => (Q.colPtr[j] < Q.colPtr[j + 1] ? Q.values[Q.colPtr[j]] : 0));
  if (n > MOST_COUPLED) return d;
  const M = Array.from(d, () => new Float64Array(n));
  forEachEntry(Q, (i, j, value) => {
    if (j < n) M[i][j] = M[j][i] = value;
  });
  // An asset with no risk, such as cash, shares no entry with the others and keeps d = 0.
  const isRisky = M.map((row, j) => row[j] > 0);
  for (let j = 0; j < n; j++) M[j][j] ||= 1;
  if (!invertNegated(M)) return d;
  const largest = largestMagnitude(weights) || 1;
  for (let sweep = 1; sweep <= SWEEPS; sweep++) {
    for (let j = 0; j < n; j++) {
      if (!isRisky[j]) continue;
      const omega = (LEAST_OMEGA + (MOST_OMEGA * Math.abs(weights[j])) / largest) * 2 ** (sweep - SWEEPS);
      // dⱼ can rise by 1 / (Q − D)⁻¹ⱼⱼ before the rest is singular. M follows by Sherman and Morrison's formula.
      const rise = (omega / (1 + omega)) * (d[j] - 1 / M[j][j]) - d[j];
      addOwnRow(M, j, -rise / (1 + rise * M[j][j]));
      d[j] += rise;
    }
  }
  return d;
}
