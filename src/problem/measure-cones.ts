// What cones and quadratic rows add to the residuals of a point.
import type { Memory } from "../kernels/pool.ts";
import { addProduct, addSymmetricProduct, sumLess } from "./exact-sum.ts";
import type { Measurement } from "./measure.ts";
import type { Model, ModelCones, ModelQuadraticRow } from "./model.ts";
import type { Point } from "./result.ts";

/** ‖u‖ for the cone whose t is at `head`. */
export function tailNorm(values: Float64Array, head: number, size: number): number {
  let squares = 0;
  for (let i = head + 1; i < head + size; i++) squares += values[i] * values[i];
  return Math.sqrt(squares);
}

export class ConeMeter {
  /** Gᵀw + Σ λₖ(Qₖx + aₖ), as compensated sums. */
  readonly forces: Float64Array;
  /** Gx, or one row's Qx; Gx + h; and one row's value. */
  private readonly products: Float64Array;
  private readonly slacks: Float64Array;
  private readonly value: Float64Array;

  constructor({ c, cones }: Model, memory: Memory) {
    this.forces = memory.workDoubles(2 * c.length);
    this.products = memory.workDoubles(2 * Math.max(c.length, cones?.h.length ?? 0));
    this.slacks = memory.workDoubles(cones?.h.length ?? 0);
    this.value = memory.workDoubles(2);
  }

  /** Raises the residuals and scales, and adds to the first of the sums in `gap`. */
  measure(
    { cones, quadraticRows = [] }: Model,
    sign: number,
    { x, coneDuals, quadraticDuals }: Point,
    measured: Measurement,
    gap: Float64Array,
  ): void {
    this.forces.fill(0);
    if (cones && coneDuals) this.measureCones(cones, x, coneDuals, sign, measured, gap);
    for (const [k, row] of quadraticRows.entries())
      this.measureRow(row, x, quadraticDuals?.[k] ?? 0, sign, measured, gap);
    for (let j = 0; j < x.length; j++)
      measured.scales.dual = Math.max(measured.scales.dual, Math.abs(sumLess(this.forces, j, 0)));
  }

  private measureCones(
    { G, h, sizes }: ModelCones,
    x: Float64Array,
    w: Float64Array,
    sign: number,
    measured: Measurement,
    gap: Float64Array,
  ): void {
    const { products, slacks } = this;
    const { residuals, scales } = measured;
    products.fill(0);
    for (let j = 0; j < G.cols; j++) {
      for (let at = G.colPtr[j]; at < G.colPtr[j + 1]; at++) {
        addProduct(products, G.rowIdx[at], G.values[at], x[j]);
        addProduct(this.forces, j, G.values[at], w[G.rowIdx[at]]);
      }
    }
    for (let i = 0; i < h.length; i++) {
      slacks[i] = sumLess(products, i, -h[i]);
      scales.primal = Math.max(scales.primal, Math.abs(sumLess(products, i, 0)));
      addProduct(gap, 0, h[i], w[i]);
      measured.gapRounding += Math.abs(h[i] * w[i]);
    }
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
      residuals.primal = Math.max(residuals.primal, tailNorm(slacks, head, sizes[k]) - slacks[head]);
      residuals.dual = Math.max(residuals.dual, tailNorm(w, head, sizes[k]) - sign * w[head]);
    }
  }

  /** The row's term of S is λ·(upper + ½xᵀQx). */
  private measureRow(
    { Q, a, upper }: ModelQuadraticRow,
    x: Float64Array,
    multiplier: number,
    sign: number,
    { residuals, scales }: Measurement,
    gap: Float64Array,
  ): void {
    const { products, value } = this;
    products.fill(0, 0, 2 * x.length);
    value.fill(0);
    addSymmetricProduct(products, Q, x);
    for (let j = 0; j < x.length; j++) {
      if (products[2 * j] === 0 && products[2 * j + 1] === 0) continue;
      addProduct(value, 0, x[j], products[2 * j] / 2);
      value[1] += (x[j] * products[2 * j + 1]) / 2;
      addProduct(this.forces, j, multiplier, sumLess(products, j, -(a?.[j] ?? 0)));
    }
    if (upper < Infinity) {
      addProduct(gap, 0, -multiplier, value[0]);
      addProduct(gap, 0, -multiplier, value[1]);
      addProduct(gap, 0, -multiplier, upper);
    }
    for (let j = 0; a && j < x.length; j++) {
      addProduct(value, 0, a[j], x[j]);
      if (products[2 * j] === 0 && products[2 * j + 1] === 0) addProduct(this.forces, j, multiplier, a[j]);
    }
    scales.primal = Math.max(scales.primal, Math.abs(sumLess(value, 0, 0)));
    residuals.primal = Math.max(residuals.primal, sumLess(value, 0, upper));
    residuals.dual = Math.max(residuals.dual, upper < Infinity ? sign * multiplier : Math.abs(multiplier));
  }
}
