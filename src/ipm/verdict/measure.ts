// The documented residuals of a point, from the caller's own data with exact products and compensated sums.
import type { Memory } from "../../kernels/pool.ts";
import { addProduct, addTerm, errorOfProduct, errorOfSum, sumLess } from "../../problem/exact-sum.ts";
import { type Model, senseSign } from "../../problem/model.ts";
import type { Point } from "../../problem/result.ts";
import { measureCones, measureQuadraticRow } from "./measure-cones.ts";
import { COLUMN, createSums, GAP, LINEAR, type Measurement, SLOPE, type Sums } from "./sums.ts";

/** Adds Qx to `products`, and |Q||x| to `terms`. */
function multiplyQ({ Q }: Model, x: Float64Array, { products, terms }: Sums): void {
  const { cols, colPtr, rowIdx, values } = Q;
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      if (x[j] !== 0) {
        addProduct(products, i, values[at], x[j]);
        terms[i] += Math.abs(values[at] * x[j]);
      }
      if (i !== j && x[i] !== 0) {
        addProduct(products, j, values[at], x[i]);
        terms[j] += Math.abs(values[at] * x[i]);
      }
    }
  }
}

/** Leaves (Aᵀy)ⱼ in the COLUMN cell, and adds column j's share to Ax. Returns (|A|ᵀ|y|)ⱼ. */
function multiplyColumn({ A }: Model, j: number, xj: number, y: Float64Array, { products, totals }: Sums): number {
  const { cols, colPtr, rowIdx, values } = A;
  let sum = 0;
  let error = 0;
  let terms = 0;
  for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
    if (xj !== 0) addProduct(products, cols + rowIdx[at], values[at], xj);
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

/** Takes from the gap a multiplier times the limit that its sign selects. With no such limit, it is a dual residual. */
function subtractSupport(multiplier: number, limit: number, totals: Float64Array, { residuals }: Measurement): void {
  if (!Number.isFinite(limit)) residuals.dual = Math.max(residuals.dual, Math.abs(multiplier));
  else if (limit !== 0) addProduct(totals, GAP, -multiplier, limit);
}

function measureVariables(model: Model, { x, rowDuals, boundDuals }: Point, sums: Sums, measured: Measurement): void {
  const { products, totals, terms, stationarity, cones } = sums;
  const { residuals, scales } = measured;
  const { c, lower, upper } = model;
  const sign = senseSign(model);
  for (let j = 0; j < c.length; j++) {
    terms[j] += Math.abs(c[j]) + multiplyColumn(model, j, x[j], rowDuals, sums) + Math.abs(boundDuals[j]);
    measured.gapTerms += Math.abs(x[j]) * (terms[j] + (cones ? cones.forceTerms[j] : 0));
    if (cones) measured.forceTerms = Math.max(measured.forceTerms, cones.forceTerms[j]);
    const force = cones ? sumLess(cones.forces, j, 0) : 0;
    const Qx = sumLess(products, j, 0);
    scales.dual = Math.max(scales.dual, Math.abs(Qx), Math.abs(c[j]), Math.abs(totals[2 * COLUMN]), Math.abs(force));
    scales.primal = Math.max(scales.primal, Math.abs(x[j]));
    addTerm(products, j, c[j]);
    if (x[j] !== 0) {
      addProduct(totals, LINEAR, x[j], c[j]);
      addProduct(totals, SLOPE, x[j], products[2 * j]);
      totals[2 * SLOPE + 1] += x[j] * products[2 * j + 1];
    }
    addTerm(totals, COLUMN, boundDuals[j]);
    if (cones) addTerm(totals, COLUMN, force);
    stationarity[j] = Math.abs(sumLess(products, j, totals[2 * COLUMN]) - totals[2 * COLUMN + 1]);
    subtractSupport(boundDuals[j], sign * boundDuals[j] > 0 ? lower[j] : upper[j], totals, measured);
    residuals.dual = Math.max(residuals.dual, stationarity[j]);
    residuals.primal = Math.max(residuals.primal, lower[j] - x[j], x[j] - upper[j]);
  }
}

function measureRows(model: Model, { rowDuals }: Point, { products, totals }: Sums, measured: Measurement): void {
  const { residuals, scales } = measured;
  const { rowLower, rowUpper } = model;
  const sign = senseSign(model);
  for (let i = 0, k = model.c.length; i < rowDuals.length; i++, k++) {
    scales.primal = Math.max(scales.primal, Math.abs(sumLess(products, k, 0)));
    residuals.primal = Math.max(
      residuals.primal,
      -sumLess(products, k, rowLower[i]),
      sumLess(products, k, rowUpper[i]),
    );
    subtractSupport(rowDuals[i], sign * rowDuals[i] > 0 ? rowLower[i] : rowUpper[i], totals, measured);
  }
}

/** Leaves in `sums` what the residuals were made from. It allocates nothing that is sized by the problem. */
export function measureInto(model: Model, point: Point, sums: Sums): Measurement {
  const { products, totals, terms, cones } = sums;
  const residuals = { primal: 0, dual: 0, gap: 0 };
  const measured = { residuals, scales: { primal: 0, dual: 0, gap: 0 }, objective: 0, gapTerms: 0, forceTerms: 0 };
  for (const values of [products, totals, terms, cones?.forces, cones?.forceTerms]) values?.fill(0);
  multiplyQ(model, point.x, sums);
  if (cones && model.cones) measureCones(model, model.cones, point, cones, totals, measured);
  for (let k = 0; cones && k < (model.quadraticRows?.length ?? 0); k++)
    measureQuadraticRow(model, k, point, cones, totals, measured);
  measureVariables(model, point, sums, measured);
  measureRows(model, point, sums, measured);
  // The gap holds xᵀ(Qx + c), and the objective is half of that and cᵀx together.
  for (let half = 0; half < 2; half++) {
    addTerm(totals, GAP, totals[2 * SLOPE + half]);
    addTerm(totals, LINEAR, totals[2 * SLOPE + half]);
  }
  measured.objective = sumLess(totals, LINEAR, -2 * model.offset) / 2;
  residuals.gap = Math.abs(sumLess(totals, GAP, 0));
  measured.scales.gap = Math.abs(sumLess(totals, LINEAR, 0)) / 2;
  return measured;
}

export function measure(model: Model, point: Point, memory: Memory): Measurement {
  return measureInto(model, point, createSums(model, memory));
}
