// The passes of iterative refinement, each over one slice of the vectors. A sum is left in the slice's cell of `sums`.
import { type Doubles, type int, maxInt, minInt } from "../scalar/arrays.ts";
import { sliceStart } from "./kkt.ts";

/** The cells of `Refinement.sums` lie a cache line apart. */
export const SUM_STRIDE: int = 8;

export interface Refinement {
  n: int;
  length: int;
  slices: int;
  /** Of H and of D. */
  diagonal: Doubles;
  /** The product with Q less its diagonal, if `isCoupled`. */
  Qx: Doubles;
  isCoupled: int;
  weights: Doubles;
  /** In its one cell, the scalar of a pass. */
  factor: Doubles;
  sums: Doubles;
}

/** Turns out = (Aᵀ·Δy, A·Δx) into (H·Δx − Aᵀ·Δy, A·Δx + D·Δy), with no regularization. */
export function completeProduct(refinement: Refinement, slice: int, vector: Doubles, out: Doubles): void {
  const { n, length, slices, diagonal, Qx } = refinement;
  const from = sliceStart(length, slices, slice);
  const to = sliceStart(length, slices, slice + 1);
  const middle = maxInt(from, minInt(n, to));
  // @simd
  for (let j = from; j < middle; j++) out[j] = diagonal[j] * vector[j] - out[j];
  // @simd
  for (let i = middle; i < to; i++) out[i] += diagonal[i] * vector[i];
  if (refinement.isCoupled === 0) return;
  // @simd
  for (let j = from; j < middle; j++) out[j] += Qx[j];
}

/** product ← rhs − product. Sums its weighted squares. */
export function subtractFrom(refinement: Refinement, slice: int, rhs: Doubles, product: Doubles): void {
  const { length, slices, weights } = refinement;
  const to = sliceStart(length, slices, slice + 1);
  let sum: number = 0;
  // @simd
  for (let i = sliceStart(length, slices, slice); i < to; i++) {
    const error = rhs[i] - product[i];
    const weighted = error * weights[i];
    product[i] = error;
    sum += weighted * weighted;
  }
  refinement.sums[SUM_STRIDE * slice] = sum;
}

/** Sums weight²·x·y. */
export function weightedDot(refinement: Refinement, slice: int, x: Doubles, y: Doubles): void {
  const { length, slices, weights } = refinement;
  const to = sliceStart(length, slices, slice + 1);
  let sum: number = 0;
  // @simd
  for (let i = sliceStart(length, slices, slice); i < to; i++) sum += x[i] * weights[i] * (y[i] * weights[i]);
  refinement.sums[SUM_STRIDE * slice] = sum;
}

/** error −= factor·image, and solution += factor·correction. Sums the weighted squares of the new error. */
export function applyCorrection(
  refinement: Refinement,
  slice: int,
  correction: Doubles,
  image: Doubles,
  solution: Doubles,
  error: Doubles,
): void {
  const { length, slices, weights } = refinement;
  const factor = refinement.factor[0];
  const to = sliceStart(length, slices, slice + 1);
  let sum: number = 0;
  // @simd
  for (let i = sliceStart(length, slices, slice); i < to; i++) {
    const left = error[i] - factor * image[i];
    const weighted = left * weights[i];
    error[i] = left;
    solution[i] += factor * correction[i];
    sum += weighted * weighted;
  }
  refinement.sums[SUM_STRIDE * slice] = sum;
}

/** Takes a multiple of an earlier correction from a later one, and the same multiple of its image from the later's. */
export function orthogonalize(
  refinement: Refinement,
  slice: int,
  earlier: Doubles,
  earlierImage: Doubles,
  later: Doubles,
  laterImage: Doubles,
): void {
  const { length, slices } = refinement;
  const factor = refinement.factor[0];
  const to = sliceStart(length, slices, slice + 1);
  // @simd
  for (let i = sliceStart(length, slices, slice); i < to; i++) {
    later[i] -= factor * earlier[i];
    laterImage[i] -= factor * earlierImage[i];
  }
}

/** out[i] = factor·x[i] on [from, to). */
export function assignScaled(out: Doubles, factor: number, x: Doubles, from: int, to: int): void {
  // @simd
  for (let i = from; i < to; i++) out[i] = factor * x[i];
}

// @inline
export function copyRange(out: Doubles, x: Doubles, from: int, to: int): void {
  // @simd
  for (let i = from; i < to; i++) out[i] = x[i];
}
