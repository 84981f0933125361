// What cones and quadratic rows add to the residuals of a point. For its componentwise errors each counts as its tangent.
import { type Audit, DUAL, GAP_SUM, IS_VIOLATED, PRIMAL, PRIMAL_SCALE, raiseTotal } from "../../kernels/loops/audit.ts";
import {
  addToConstraint,
  FARTHEST_NOISE,
  noteConstraint,
  typicalLength,
  widen,
} from "../../kernels/loops/componentwise.ts";
import {
  addMatrixProduct,
  addProduct,
  addSymmetricProduct,
  addTransposedProduct,
  sumLess,
} from "../../kernels/loops/exact-sum.ts";
import type { Memory } from "../../kernels/pool.ts";
import { type Model, type ModelCones, type ModelQuadraticRow, senseSign } from "../../problem/model.ts";
import type { Point } from "../../problem/result.ts";
import { NOISE } from "../../roundoff.ts";
import { countCurved } from "./audit.ts";

/** ‖u‖ for the cone whose t is at `head`. */
export function tailNorm(values: Float64Array, head: number, size: number): number {
  let squares = 0;
  for (let i = head + 1; i < head + size; i++) squares += values[i] * values[i];
  return Math.sqrt(squares);
}

/** Raises each head to the norm of its tail, and past the rounding of that. */
export function raiseIntoCones(sizes: Int32Array, w: Float64Array): void {
  for (let k = 0, head = 0; k < sizes.length; head += sizes[k++])
    w[head] = Math.max(w[head], tailNorm(w, head, sizes[k]) * (1 + Number.EPSILON));
}

export class CurvedMeter {
  private readonly model: Model;
  private readonly audit: Audit;
  private readonly point: Point;
  private readonly coneCount: number;
  /** Gx, or one quadratic row's Qx and then its value, as compensated sums; and |Q||x|. */
  private readonly products: Float64Array;
  private readonly terms: Float64Array;
  /** By row of G: Gx + h, its cone, and the normal of that. */
  private readonly slacks: Float64Array;
  private readonly coneOf: Int32Array;
  private readonly normal: Float64Array;
  /** By cone and then quadratic row: its distance inside, its tangent's limit, and a sum over its entries. */
  private readonly margins: Float64Array;
  private readonly limits: Float64Array;
  private readonly spans: Float64Array;

  constructor(model: Model, audit: Audit, point: Point, memory: Memory) {
    const coneRows = model.cones?.h.length ?? 0;
    const quadraticCells = model.quadraticRows ? model.c.length + 1 : 0;
    this.model = model;
    this.audit = audit;
    this.point = point;
    this.coneCount = model.cones?.sizes.length ?? 0;
    this.products = memory.workDoubles(2 * Math.max(quadraticCells, coneRows));
    this.terms = memory.workDoubles(quadraticCells);
    this.slacks = memory.workDoubles(coneRows);
    this.coneOf = memory.workInts(coneRows);
    this.normal = memory.workDoubles(coneRows);
    [this.margins, this.limits, this.spans] = [0, 1, 2].map(() => memory.workDoubles(countCurved(model)));
  }

  measure(): void {
    const { cones, quadraticRows = [] } = this.model;
    const { coneDuals, quadraticDuals = [] } = this.point;
    this.audit.curvedForces.fill(0);
    this.audit.curvedTerms.fill(0);
    if (cones && coneDuals) this.measureCones(cones, coneDuals);
    for (const [k, row] of quadraticRows.entries()) this.measureRow(row, this.coneCount + k, quadraticDuals[k]);
  }

  private measureCones({ G, h, sizes }: ModelCones, w: Float64Array): void {
    const { audit, products, slacks, margins } = this;
    addMatrixProduct(products.fill(0), 0, G, G.cols, this.point.x);
    addTransposedProduct(audit.curvedForces, audit.curvedTerms, G, w, 0);
    for (let i = 0; i < h.length; i++) {
      slacks[i] = sumLess(products, i, -h[i]);
      raiseTotal(audit, PRIMAL_SCALE, Math.abs(sumLess(products, i, 0)));
      if (h[i] !== 0) addProduct(audit.totals, GAP_SUM, h[i], w[i]);
    }
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
      margins[k] = this.marginOf(h, head, sizes[k]);
      raiseTotal(audit, PRIMAL, -margins[k]);
      raiseTotal(audit, DUAL, tailNorm(w, head, sizes[k]) - senseSign(this.model) * w[head]);
    }
  }

  /** t − ‖u‖. In a rotated cone t all but equals the largest |uᵢ|, so their difference is taken before either is rounded. */
  private marginOf(h: Float64Array, head: number, size: number): number {
    const { slacks, products } = this;
    const t = slacks[head];
    if (size === 1 || !(t > 0)) return t - tailNorm(slacks, head, size);
    let largest = head + 1;
    let rest = 0;
    for (let i = head + 2; i < head + size; i++) {
      const isLarger = Math.abs(slacks[i]) > Math.abs(slacks[largest]);
      rest += slacks[isLarger ? largest : i] ** 2;
      if (isLarger) largest = i;
    }
    const sign = Math.sign(slacks[largest]);
    const entry = sign * slacks[largest];
    const high = products[2 * head] - sign * products[2 * largest] + (h[head] - sign * h[largest]);
    const difference = high + (products[2 * head + 1] - sign * products[2 * largest + 1]);
    return (difference * (t + entry) - rest) / (t + Math.sqrt(entry * entry + rest));
  }

  private multiply({ Q }: ModelQuadraticRow): void {
    addSymmetricProduct(this.products.fill(0, 0, 2 * Q.cols + 2), this.terms.fill(0), Q, Q.cols, this.point.x);
  }

  /** Its term of the dual objective is λ·(upper + ½xᵀQx). */
  private measureRow(row: ModelQuadraticRow, k: number, multiplier: number): void {
    const { audit, products, terms } = this;
    const { x } = this.point;
    const { a, upper } = row;
    const value = x.length;
    this.multiply(row);
    for (let j = 0; j < x.length; j++) {
      const slope = a ? a[j] : 0;
      if (terms[j] === 0 && slope === 0) continue;
      addProduct(products, value, x[j], products[2 * j] / 2);
      products[2 * value + 1] += (x[j] * products[2 * j + 1]) / 2;
      addProduct(audit.curvedForces, j, multiplier, sumLess(products, j, -slope));
      audit.curvedTerms[j] += Math.abs(multiplier) * (terms[j] + Math.abs(slope));
    }
    if (upper < Infinity)
      for (const term of [products[2 * value], products[2 * value + 1], upper])
        addProduct(audit.totals, GAP_SUM, -multiplier, term);
    for (let j = 0; a && j < x.length; j++) if (a[j] !== 0) addProduct(products, value, a[j], x[j]);
    this.margins[k] = -sumLess(products, value, upper);
    raiseTotal(audit, PRIMAL_SCALE, Math.abs(sumLess(products, value, 0)));
    raiseTotal(audit, PRIMAL, -this.margins[k]);
    raiseTotal(audit, DUAL, upper < Infinity ? senseSign(this.model) * multiplier : Math.abs(multiplier));
  }

  /** Sums the tangents' entries. A cone or a quadratic row lies at least its radius from its limit, on the far side. */
  weighTangents(): void {
    const { cones, quadraticRows = [] } = this.model;
    this.spans.fill(0);
    if (cones) this.weighCones(cones);
    for (const [k, row] of quadraticRows.entries()) this.weighRow(row, this.coneCount + k);
  }

  /** The tangent is νᵀ(Gx + h) ≥ 0 for the normal ν = (1, −u/‖u‖). It is the same however a rotated cone is balanced. */
  private weighCones({ G, h, sizes }: ModelCones): void {
    const { audit, slacks, coneOf, normal, limits, spans } = this;
    const { cols, colPtr, rowIdx, values } = G;
    const first = this.model.A.rows;
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
      const norm = tailNorm(slacks, head, sizes[k]) || 1;
      limits[k] = 0;
      for (let i = head; i < head + sizes[k]; i++) {
        coneOf[i] = k;
        normal[i] = i === head ? 1 : -slacks[i] / norm;
        limits[k] -= normal[i] * h[i];
      }
    }
    for (let j = 0; j < cols; j++) {
      const length = typicalLength(audit.units, j);
      for (let at = colPtr[j], end = colPtr[j + 1], entry = 0; at < end; at++) {
        const k = coneOf[rowIdx[at]];
        entry += normal[rowIdx[at]] * values[at];
        spans[k] += Math.abs(values[at]) * length;
        if ((values[at] === 0 && entry === 0) || (at + 1 < end && coneOf[rowIdx[at + 1]] === k)) continue;
        addToConstraint(audit, first + k, j, Math.abs(entry), length);
        entry = 0;
      }
    }
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++])
      widen(audit, audit.constraints.component[first + k], Math.abs(slacks[head]) / spans[k]);
  }

  /** The tangent at x is (Qx + a)ᵀ(v − x) ≤ margin. */
  private weighRow(row: ModelQuadraticRow, k: number): void {
    const { audit, products, terms, margins, limits } = this;
    const { x } = this.point;
    const { colPtr, rowIdx, values } = row.Q;
    const i = this.model.A.rows + k;
    let [curvature, rise, bend] = [0, 0, 0];
    this.multiply(row);
    limits[k] = margins[k];
    for (let j = 0; j < x.length; j++) {
      const gradient = sumLess(products, j, row.a ? -row.a[j] : 0);
      const last = colPtr[j + 1] - 1;
      if (gradient === 0 && last < colPtr[j]) continue;
      const length = typicalLength(audit.units, j);
      if (gradient !== 0) addToConstraint(audit, i, j, Math.abs(gradient), length);
      limits[k] += gradient * x[j];
      bend += terms[j] * Math.abs(x[j]);
      if (last >= colPtr[j]) rise += Math.abs(gradient) * length;
      if (last >= colPtr[j] && rowIdx[last] === j) curvature += values[last] * length ** 2;
    }
    widen(audit, audit.constraints.component[i], (rise + Math.sqrt(Math.max(0, margins[k]) * curvature)) / curvature);
    // Far along a flat direction of Q, the rounding of Q alone can put a point inside.
    const data = audit.constraints.length[i] + Math.abs(row.upper);
    if (NOISE * (bend - FARTHEST_NOISE * data) > margins[k]) audit.totals[IS_VIOLATED] = 1;
  }

  /** A cone's multiplier w selects the tangent whose distance is sᵀw/w₀. */
  noteTangents(): void {
    const { audit, slacks, margins, limits, coneCount } = this;
    const { A, cones } = this.model;
    const { coneDuals: w, quadraticDuals = [] } = this.point;
    for (let k = 0, head = 0; cones && w && k < coneCount; head += cones.sizes[k++]) {
      let product = 0;
      for (let i = head; i < head + cones.sizes[k]; i++) product += slacks[i] * w[i];
      const distance = Math.max(margins[k], Math.abs(product / w[head]) - NOISE * slacks[head]);
      noteConstraint(audit, A.rows + k, margins[k], distance, w[head], limits[k]);
    }
    for (let k = coneCount; k < margins.length; k++)
      noteConstraint(audit, A.rows + k, margins[k], Math.abs(margins[k]), quadraticDuals[k - coneCount], limits[k]);
  }
}
