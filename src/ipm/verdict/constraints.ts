// The rows, cones and quadratic rows at a point, each as one linear constraint aᵀx: the last two by their tangents.
import type { Memory } from "../../kernels/pool.ts";
import type { Model, ModelCones, ModelQuadraticRow } from "../../problem/model.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { tailNorm } from "./measure-cones.ts";
import type { ConeSums } from "./sums.ts";
import type { Units } from "./units.ts";

/** Sums over the entries of each constraint. A variable's size is |xⱼ| plus its typical length. */
export class Constraints {
  /** Σ |aⱼ|·size, and Σ |aⱼ|·length. */
  readonly size: Float64Array;
  readonly length: Float64Array;
  /** Σ |aⱼ|·(the length that is zero), over the fixed variables. */
  readonly zero: Float64Array;
  /** The most that a unit of its multiplier adds to the force on any variable, as a share of that force. */
  readonly leverage: Float64Array;
  readonly component: Int32Array;
  /** By cone and then quadratic row: the tangent's limit, and its radius in typical lengths. */
  readonly limit: Float64Array;
  readonly radius: Float64Array;
  /** In the same places, for a quadratic row: Σ Qⱼⱼ·xⱼ². */
  readonly bend: Float64Array;
  /** By row of G: its cone, and the normal of that. */
  private readonly coneOf: Int32Array;
  private readonly normal: Float64Array;
  private readonly gradient: Float64Array;
  private readonly model: Model;
  private readonly units: Units;
  private x!: Float64Array;
  private force!: Float64Array;

  constructor(model: Model, units: Units, memory: Memory) {
    const { A, cones, quadraticRows } = model;
    const curved = (cones?.sizes.length ?? 0) + (quadraticRows?.length ?? 0);
    this.model = model;
    this.units = units;
    this.size = memory.workDoubles(A.rows + curved);
    this.length = memory.workDoubles(A.rows + curved);
    this.zero = memory.workDoubles(A.rows + curved);
    this.leverage = memory.workDoubles(A.rows + curved);
    this.component = memory.workInts(A.rows + curved);
    this.limit = memory.workDoubles(curved);
    this.radius = memory.workDoubles(curved);
    this.bend = memory.workDoubles(curved);
    this.coneOf = memory.workInts(cones?.h.length ?? 0);
    this.normal = memory.workDoubles(cones?.h.length ?? 0);
    this.gradient = memory.workDoubles(quadraticRows ? A.cols : 0);
  }

  /** `force` is by variable. */
  linearize(x: Float64Array, force: Float64Array, sums: ConeSums | undefined): void {
    const { A, cones, quadraticRows = [] } = this.model;
    this.x = x;
    this.force = force;
    for (const sums of [this.size, this.length, this.zero, this.leverage, this.radius, this.bend]) sums.fill(0);
    this.component.fill(this.units.length.length - 1);
    this.addRows(A);
    if (!sums) return;
    if (cones) this.addCones(cones, sums.slacks);
    const first = cones?.sizes.length ?? 0;
    for (let k = 0; k < quadraticRows.length; k++)
      this.addQuadraticRow(quadraticRows[k], first + k, sums.margins[first + k]);
  }

  private lengthOf(j: number): number {
    return this.units.length[this.units.component[j]] * this.units.scale[j];
  }

  /** Adds an entry of magnitude `entry` to constraint i, for variable j of this length. */
  private add(i: number, j: number, entry: number, length: number): void {
    this.size[i] += entry * (Math.abs(this.x[j]) + length);
    if (length === 0) this.zero[i] += entry * this.units.zeroLength[this.units.component[j]] * this.units.scale[j];
    else {
      this.length[i] += entry * length;
      this.component[i] = this.units.component[j];
      if (entry > this.leverage[i] * this.force[j]) this.leverage[i] = entry / this.force[j];
    }
  }

  private addRows({ cols, colPtr, rowIdx, values }: CscMatrix): void {
    for (let j = 0; j < cols; j++) {
      const length = this.lengthOf(j);
      for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++)
        if (values[at] !== 0) this.add(rowIdx[at], j, Math.abs(values[at]), length);
    }
  }

  /** The tangent is νᵀ(Gx + h) ≥ 0 for the normal ν = (1, −u/‖u‖). It is the same however a rotated cone is balanced. */
  private addCones({ G, h, sizes }: ModelCones, slacks: Float64Array): void {
    const { coneOf, normal, limit, radius } = this;
    const { cols, colPtr, rowIdx, values } = G;
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
      const norm = tailNorm(slacks, head, sizes[k]) || 1;
      limit[k] = 0;
      for (let i = head; i < head + sizes[k]; i++) {
        coneOf[i] = k;
        normal[i] = i === head ? 1 : -slacks[i] / norm;
        limit[k] -= normal[i] * h[i];
      }
    }
    for (let j = 0; j < cols; j++) {
      const length = this.lengthOf(j);
      for (let at = colPtr[j], end = colPtr[j + 1], entry = 0; at < end; at++) {
        const k = coneOf[rowIdx[at]];
        entry += normal[rowIdx[at]] * values[at];
        radius[k] += Math.abs(values[at]) * length;
        if (values[at] === 0 && entry === 0) continue;
        if (at + 1 < end && coneOf[rowIdx[at + 1]] === k) continue;
        this.add(this.model.A.rows + k, j, Math.abs(entry), length);
        entry = 0;
      }
    }
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
      radius[k] = Math.abs(slacks[head]) / radius[k];
    }
  }

  /** The tangent at x is (Qx + a)ᵀ(v − x) ≤ slack. */
  private addQuadraticRow({ Q, a }: ModelQuadraticRow, k: number, slack: number): void {
    const { gradient, x } = this;
    const { cols, colPtr, rowIdx, values } = Q;
    const row = this.model.A.rows + k;
    let curvature = 0;
    if (a) gradient.set(a);
    else gradient.fill(0);
    for (let j = 0; j < cols; j++) {
      for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
        const i = rowIdx[at];
        gradient[i] += values[at] * x[j];
        if (i !== j) gradient[j] += values[at] * x[i];
        else {
          curvature += values[at] * this.lengthOf(j) ** 2;
          this.bend[k] += values[at] * x[j] ** 2;
        }
      }
    }
    this.limit[k] = slack;
    let rise = 0;
    for (let j = 0; j < cols; j++) {
      if (gradient[j] !== 0) this.add(row, j, Math.abs(gradient[j]), this.lengthOf(j));
      this.limit[k] += gradient[j] * x[j];
      if (colPtr[j] < colPtr[j + 1]) rise += Math.abs(gradient[j]) * this.lengthOf(j);
    }
    this.radius[k] = (rise + Math.sqrt(Math.max(0, slack) * curvature)) / curvature;
  }
}
