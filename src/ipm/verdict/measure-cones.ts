// What cones and quadratic rows add to the residuals of a point.
import { addProduct, addSymmetricProduct, sumLess } from "../../problem/exact-sum.ts";
import { type Model, type ModelCones, senseSign } from "../../problem/model.ts";
import type { Point } from "../../problem/result.ts";
import { type ConeSums, GAP, type Measurement } from "./sums.ts";

/** ‖u‖ for the cone whose t is at `head`. */
export function tailNorm(values: Float64Array, head: number, size: number): number {
  let squares = 0;
  for (let i = head + 1; i < head + size; i++) squares += values[i] * values[i];
  return Math.sqrt(squares);
}

/** t − ‖u‖. In a rotated cone t all but equals the largest |uᵢ|, so their difference is taken before either is rounded. */
function marginOf({ slacks, products }: ConeSums, h: Float64Array, head: number, size: number): number {
  const t = slacks[head];
  let [largest, rest] = [head + 1, 0];
  for (let i = head + 2; i < head + size; i++) {
    const isLarger = Math.abs(slacks[i]) > Math.abs(slacks[largest]);
    rest += slacks[isLarger ? largest : i] ** 2;
    if (isLarger) largest = i;
  }
  if (size === 1 || !(t > 0)) return t - tailNorm(slacks, head, size);
  const sign = Math.sign(slacks[largest]);
  const difference =
    products[2 * head] -
    sign * products[2 * largest] +
    (h[head] - sign * h[largest]) +
    (products[2 * head + 1] - sign * products[2 * largest + 1]);
  const entry = sign * slacks[largest];
  return (difference * (t + entry) - rest) / (t + Math.sqrt(entry * entry + rest));
}

export function measureCones(
  model: Model,
  { G, h, sizes }: ModelCones,
  { x, coneDuals: w }: Point,
  sums: ConeSums,
  totals: Float64Array,
  { residuals, scales }: Measurement,
): void {
  if (!w) return;
  const { products, slacks, margins, forces, forceTerms } = sums;
  const { cols, colPtr, rowIdx, values } = G;
  products.fill(0);
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      addProduct(products, rowIdx[at], values[at], x[j]);
      addProduct(forces, j, values[at], w[rowIdx[at]]);
      forceTerms[j] += Math.abs(values[at] * w[rowIdx[at]]);
    }
  }
  for (let i = 0; i < h.length; i++) {
    slacks[i] = sumLess(products, i, -h[i]);
    scales.primal = Math.max(scales.primal, Math.abs(sumLess(products, i, 0)));
    if (h[i] !== 0) addProduct(totals, GAP, h[i], w[i]);
  }
  for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
    margins[k] = marginOf(sums, h, head, sizes[k]);
    residuals.primal = Math.max(residuals.primal, -margins[k]);
    residuals.dual = Math.max(residuals.dual, tailNorm(w, head, sizes[k]) - senseSign(model) * w[head]);
  }
}

/** The term of S for quadratic row k is λ·(upper + ½xᵀQx). */
export function measureQuadraticRow(
  model: Model,
  k: number,
  { x, quadraticDuals }: Point,
  { products, margins, forces, forceTerms }: ConeSums,
  totals: Float64Array,
  { residuals, scales }: Measurement,
): void {
  if (!model.quadraticRows || !quadraticDuals) return;
  const { Q, a, upper } = model.quadraticRows[k];
  const multiplier = quadraticDuals[k];
  const value = x.length;
  products.fill(0, 0, 2 * value + 2);
  addSymmetricProduct(products, Q, x);
  for (let j = 0; j < x.length; j++) {
    const slope = a ? a[j] : 0;
    if (products[2 * j] === 0 && products[2 * j + 1] === 0 && slope === 0) continue;
    addProduct(products, value, x[j], products[2 * j] / 2);
    products[2 * value + 1] += (x[j] * products[2 * j + 1]) / 2;
    addProduct(forces, j, multiplier, sumLess(products, j, -slope));
    // The terms of Qx may cancel, and that of the diagonal stands for them.
    const last = Q.colPtr[j + 1] - 1;
    const own = last >= Q.colPtr[j] && Q.rowIdx[last] === j ? Q.values[last] * x[j] : 0;
    forceTerms[j] += Math.abs(multiplier) * (Math.max(Math.abs(products[2 * j]), Math.abs(own)) + Math.abs(slope));
  }
  if (upper < Infinity)
    for (const term of [products[2 * value], products[2 * value + 1], upper])
      addProduct(totals, GAP, -multiplier, term);
  for (let j = 0; a && j < x.length; j++) if (a[j] !== 0) addProduct(products, value, a[j], x[j]);
  const excess = sumLess(products, value, upper);
  margins[(model.cones?.sizes.length ?? 0) + k] = -excess;
  scales.primal = Math.max(scales.primal, Math.abs(sumLess(products, value, 0)));
  residuals.primal = Math.max(residuals.primal, excess);
  residuals.dual = Math.max(residuals.dual, upper < Infinity ? senseSign(model) * multiplier : Math.abs(multiplier));
}
