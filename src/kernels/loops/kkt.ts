// The Newton system, through its reduced factor. Vectors hold the variables and then the rows.
import { type Doubles, type int, larger } from "../scalar/arrays.ts";
import { addSymmetricProduct, multiplyBothWays } from "./products.ts";
import type { Kkt } from "./records.ts";
import { solveFactored } from "./triangular.ts";

/**
 * Hands the diagonals to the factor of [[H_K, A_Kᵀ], [A_K, −(A_E·H_E⁻¹·A_Eᵀ + D)]], with the least magnitudes that the
 * pivots of variables and of rows may have.
 */
export function loadDiagonal(kkt: Kkt, primalFloor: number, dualFloor: number): void {
  const { n, m, diagonal, column, panels } = kkt;
  for (let j = 0; j < n; j++) {
    if (column[j] < panels.size) {
      panels.diagonal[column[j]] = diagonal[j];
      panels.floors[column[j]] = primalFloor;
    } else {
      kkt.inverse[j] = 1 / larger(primalFloor, diagonal[j]);
      panels.pivots[column[j]] = kkt.inverse[j];
    }
  }
  for (let i = n; i < n + m; i++) {
    panels.diagonal[column[i]] = -diagonal[i];
    panels.floors[column[i]] = -dualFloor * kkt.floorFactor[i];
  }
}

/** Solves with the factor, whose unknowns are the kept Δx and −Δy. Then Δx_E = H_E⁻¹(r_E + A_Eᵀ·Δy). */
export function solveReduced(kkt: Kkt, rhs: Doubles, out: Doubles): void {
  const { n, m, column, inverse, permuted } = kkt;
  const { colPtr, rowIdx, values } = kkt.A;
  const size = kkt.panels.size;
  for (let i = n; i < n + m; i++) out[i] = rhs[i];
  for (let j = 0; j < n; j++) {
    if (column[j] < size) {
      permuted[column[j]] = rhs[j];
      continue;
    }
    const scaled = rhs[j] * inverse[j];
    const end = colPtr[j + 1];
    for (let at = colPtr[j]; at < end; at++) out[n + rowIdx[at]] -= values[at] * scaled;
  }
  for (let i = n; i < n + m; i++) permuted[column[i]] = out[i];
  solveFactored(kkt.panels, permuted);
  for (let i = n; i < n + m; i++) out[i] = -permuted[column[i]];
  for (let j = 0; j < n; j++) {
    if (column[j] < size) {
      out[j] = permuted[column[j]];
      continue;
    }
    let sum = rhs[j];
    const end = colPtr[j + 1];
    for (let at = colPtr[j]; at < end; at++) sum += values[at] * out[n + rowIdx[at]];
    out[j] = sum * inverse[j];
  }
}

/** out = (H·Δx − Aᵀ·Δy, A·Δx + D·Δy), with no regularization. */
export function multiplyKkt(kkt: Kkt, solution: Doubles, out: Doubles): void {
  const { n, m, diagonal } = kkt;
  for (let i = n; i < n + m; i++) out[i] = diagonal[i] * solution[i];
  multiplyBothWays(kkt.A, solution, solution, out, out);
  for (let j = 0; j < n; j++) out[j] = diagonal[j] * solution[j] - out[j];
  addSymmetricProduct(kkt.Q, solution, out);
}

/** product ← rhs − product. Returns its weighted 2-norm. */
export function subtractFrom(rhs: Doubles, product: Doubles, weights: Doubles, length: int): number {
  let sum: number = 0;
  for (let i = 0; i < length; i++) {
    product[i] = rhs[i] - product[i];
    const weighted = product[i] * weights[i];
    sum += weighted * weighted;
  }
  return Math.sqrt(sum);
}

/** Σ weight²·x·y. */
export function weightedDot(x: Doubles, y: Doubles, weights: Doubles, length: int): number {
  let sum: number = 0;
  for (let i = 0; i < length; i++) sum += x[i] * weights[i] * (y[i] * weights[i]);
  return sum;
}

/** out[i] = factor·x[i] on [from, to). */
export function assignScaled(out: Doubles, factor: number, x: Doubles, from: int, to: int): void {
  for (let i = from; i < to; i++) out[i] = factor * x[i];
}

/** The largest magnitude on [from, to). */
export function largestOf(x: Doubles, from: int, to: int): number {
  let largest: number = 0;
  for (let i = from; i < to; i++) largest = larger(largest, Math.abs(x[i]));
  return largest;
}
