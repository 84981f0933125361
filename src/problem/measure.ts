// What "solved" means, computed from the caller's own data with exact products and compensated sums.
import type { Memory } from "../kernels/pool.ts";
import { addProduct, addSymmetricProduct, addTerm, errorOfProduct, errorOfSum, sumLess } from "./exact-sum.ts";
import { ConeMeter } from "./measure-cones.ts";
import type { Model } from "./model.ts";
import type { Point, Residuals } from "./result.ts";

export interface Measurement {
  residuals: Residuals;
  /** What each residual is relative to. */
  scales: Residuals;
  /** With the offset. */
  objective: number;
  signedGap: number;
  /** The gap that a rounding of each entry of the point could leave. */
  gapRounding: number;
}

// Cells of `ResidualMeter.totals`.
const GAP: number = 0;
const COLUMN: number = 1;
/** cᵀx, and xᵀ(Qx + c). */
const LINEAR: number = 2;
const SLOPE: number = 3;

/** About a hundred roundings. */
const ROUNDING: number = 2e-14;

export function senseSign({ sense }: Pick<Model, "sense">): 1 | -1 {
  return sense === "maximize" ? -1 : 1;
}

/** Measures points of problems of one size, without allocating. */
export class ResidualMeter {
  /** Qx and then Ax, as compensated sums. */
  private readonly products: Float64Array;
  private readonly totals: Float64Array;
  private readonly cones: ConeMeter | undefined;

  constructor(model: Model, memory: Memory) {
    this.totals = memory.workDoubles(8);
    this.products = memory.workDoubles(2 * (model.A.cols + model.A.rows));
    this.cones = model.cones || model.quadraticRows ? new ConeMeter(model, memory) : undefined;
  }

  measure(model: Model, point: Point): Measurement {
    const residuals = { primal: 0, dual: 0, gap: 0 };
    const scales = { primal: 0, dual: 0, gap: 0 };
    const measured = { residuals, scales, objective: 0, signedGap: 0, gapRounding: 0 };
    this.products.fill(0);
    this.totals.fill(0);
    addSymmetricProduct(this.products, model.Q, point.x);
    this.cones?.measure(model, senseSign(model), point, measured, this.totals);
    this.measureVariables(model, point, measured);
    this.measureRows(model, point, measured);
    // The gap holds the slope, and the objective is half of that and the linear part together.
    for (let half = 0; half < 2; half++) {
      addTerm(this.totals, GAP, this.totals[2 * SLOPE + half]);
      addTerm(this.totals, LINEAR, this.totals[2 * SLOPE + half]);
    }
    measured.objective = sumLess(this.totals, LINEAR, -2 * model.offset) / 2;
    measured.signedGap = sumLess(this.totals, GAP, 0);
    measured.gapRounding *= ROUNDING;
    residuals.gap = Math.abs(measured.signedGap);
    scales.gap = Math.abs(sumLess(this.totals, LINEAR, 0)) / 2;
    return measured;
  }

  /** Takes from the gap a multiplier times the limit that its sign selects. Returns its size if there is no such limit. */
  private subtractSupport(multiplier: number, sign: number, lower: number, upper: number): number {
    if (multiplier === 0) return 0;
    const limit = sign * multiplier > 0 ? lower : upper;
    if (!Number.isFinite(limit)) return Math.abs(multiplier);
    if (limit !== 0) addProduct(this.totals, GAP, -multiplier, limit);
    return 0;
  }

  /** Leaves (Aᵀy)ⱼ in the COLUMN cell, and adds column j's share to Ax. Returns the sum of the magnitudes of the terms. */
  private multiplyColumn({ A }: Model, j: number, xj: number, y: Float64Array): number {
    const { products, totals } = this;
    const { cols, colPtr, rowIdx, values } = A;
    const from = colPtr[j];
    const to = colPtr[j + 1];
    if (xj !== 0) for (let at = from; at < to; at++) addProduct(products, cols + rowIdx[at], values[at], xj);
    let sum = 0;
    let error = 0;
    let terms = 0;
    for (let at = from; at < to; at++) {
      const multiplier = y[rowIdx[at]];
      if (multiplier === 0) continue;
      const product = values[at] * multiplier;
      error += errorOfSum(sum, product) + errorOfProduct(values[at], multiplier);
      sum += product;
      terms += Math.abs(product);
    }
    totals[2 * COLUMN] = sum;
    totals[2 * COLUMN + 1] = error;
    return terms;
  }

  private measureVariables(model: Model, point: Point, measured: Measurement): void {
    const { products, totals } = this;
    const { residuals, scales } = measured;
    const { c, lower, upper, Q } = model;
    const { x, rowDuals, boundDuals } = point;
    const forces = this.cones?.forces;
    const sign = senseSign(model);
    for (let j = 0; j < c.length; j++) {
      const terms = this.multiplyColumn(model, j, x[j], rowDuals);
      const Qx = sumLess(products, j, 0);
      const curvature = Q.colPtr[j] < Q.colPtr[j + 1] ? Q.values[Q.colPtr[j + 1] - 1] : 0;
      measured.gapRounding += Math.abs(x[j]) * (terms + Math.abs(c[j]) + Math.abs(curvature * x[j]));
      scales.dual = Math.max(scales.dual, Math.abs(Qx), Math.abs(c[j]), Math.abs(sumLess(totals, COLUMN, 0)));
      scales.primal = Math.max(scales.primal, Math.abs(x[j]));
      addTerm(products, j, c[j]);
      if (x[j] !== 0) {
        addProduct(totals, LINEAR, x[j], c[j]);
        addProduct(totals, SLOPE, x[j], products[2 * j]);
        totals[2 * SLOPE + 1] += x[j] * products[2 * j + 1];
      }
      addTerm(totals, COLUMN, boundDuals[j]);
      if (forces) addTerm(totals, COLUMN, sumLess(forces, j, 0));
      const stationarity = sumLess(products, j, totals[2 * COLUMN]) - totals[2 * COLUMN + 1];
      const stray = this.subtractSupport(boundDuals[j], sign, lower[j], upper[j]);
      residuals.dual = Math.max(residuals.dual, Math.abs(stationarity), stray);
      residuals.primal = Math.max(residuals.primal, lower[j] - x[j], x[j] - upper[j]);
    }
  }

  private measureRows(model: Model, { rowDuals }: Point, { residuals, scales }: Measurement): void {
    const { products } = this;
    const { rowLower, rowUpper } = model;
    const sign = senseSign(model);
    for (let i = 0, k = model.c.length; i < rowDuals.length; i++, k++) {
      scales.primal = Math.max(scales.primal, Math.abs(sumLess(products, k, 0)));
      residuals.primal = Math.max(
        residuals.primal,
        -sumLess(products, k, rowLower[i]),
        sumLess(products, k, rowUpper[i]),
      );
      residuals.dual = Math.max(residuals.dual, this.subtractSupport(rowDuals[i], sign, rowLower[i], rowUpper[i]));
    }
  }
}
