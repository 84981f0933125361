// Builds certificates from candidate rays, and verifies them on the caller's own data. A ray is a proof if a change of
// each matrix entry by BACKWARD_ERROR of itself would make it exact, and if such a change could not undo its gain.
import type { Memory } from "../kernels/pool.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { addProduct, sumLess } from "./exact-sum.ts";
import { senseSign } from "./measure.ts";
import { tailNorm } from "./measure-cones.ts";
import type { Model, ModelCones, ModelQuadraticRow } from "./model.ts";
import type { Duals } from "./result.ts";

const BACKWARD_ERROR: number = 5e-10;
/** The most error for each unit of gain, which rules out small points on the data exactly as they are. */
const ERROR_PER_GAIN: number = 5e-7;
/** A gain below this share of its terms could come from the rounding of the data. */
const ROUNDING: number = 1e-13;
/** A bound dual under this share of its column's terms is their error. A huge bound would blow it up into a loss. */
const RESIDUE: number = 1e-12;

/** Checks rays of problems of one size, without allocating. */
export class RayChecker {
  /** For the gain, and then for each equation: a compensated sum, and the sum of its terms' magnitudes. */
  private readonly sums: Float64Array;
  private readonly magnitudes: Float64Array;
  /** The largest error in the ray's equations so far, and the largest relative to its own terms. */
  private error: number = 0;
  private backwardError: number = 0;

  constructor({ A, cones }: Model, memory: Memory) {
    const cells = 1 + Math.max(A.cols, A.rows, cones?.h.length ?? 0);
    this.sums = memory.workDoubles(2 * cells);
    this.magnitudes = memory.workDoubles(cells);
  }

  /**
   * Makes a ray of the duals: drops those that select no limit, and sets the bound duals that best balance the rest.
   * Quadratic rows enter by their tangents at `point`. Returns whether it is a proof that gains more than `least`.
   */
  completeFarkasRay(model: Model, duals: Duals, point: Float64Array, least: number): boolean {
    const { rowDuals, boundDuals, coneDuals, quadraticDuals } = duals;
    this.begin();
    for (let i = 0; i < rowDuals.length; i++)
      rowDuals[i] = this.gain(rowDuals[i], model.rowLower[i], model.rowUpper[i]);
    this.addTransposedProduct(model.A, rowDuals);
    if (model.cones && coneDuals) this.addCones(model.cones, coneDuals);
    for (const [k, row] of (model.quadraticRows ?? []).entries())
      if (quadraticDuals?.[k]) this.addTangent(row, quadraticDuals[k], point);
    // A bound dual within the error of its column is no evidence, though a far bound makes much of it.
    let doubtful = 0;
    for (let j = 0; j < boundDuals.length; j++) {
      const balance = 0 - sumLess(this.sums, 1 + j, 0);
      const bound = balance > 0 ? model.lower[j] : model.upper[j];
      const isResidue = Math.abs(balance) <= RESIDUE * this.magnitudes[1 + j] && Math.abs(bound) * ERROR_PER_GAIN > 1;
      boundDuals[j] = isResidue ? 0 : this.gain(balance, model.lower[j], model.upper[j]);
      this.noteError(Math.abs(sumLess(this.sums, 1 + j, -boundDuals[j])), this.magnitudes[1 + j]);
      if (boundDuals[j] !== 0 && Math.abs(balance) <= BACKWARD_ERROR * this.magnitudes[1 + j])
        doubtful += balance * bound;
    }
    return this.isProof(least + 2 * Math.max(0, doubtful));
  }

  /** Drops the parts of `direction` that run into a bound. Returns whether the rest is a proof that gains more than `least`. */
  completeDirection(model: Model, direction: Float64Array, least: number): boolean {
    const { A, Q, c, lower, upper, rowLower, rowUpper, cones } = model;
    this.begin();
    for (let j = 0; j < c.length; j++) {
      if (Number.isFinite(direction[j] > 0 ? upper[j] : lower[j])) direction[j] = 0;
      this.add(0, -senseSign(model) * c[j], direction[j]);
    }
    this.setProduct(A, direction, false);
    for (let i = 0; i < A.rows; i++) {
      const rate = sumLess(this.sums, 1 + i, 0);
      if (Number.isFinite(rate > 0 ? rowUpper[i] : rowLower[i])) this.noteError(Math.abs(rate), this.magnitudes[1 + i]);
    }
    this.checkFlat(Q, direction);
    if (cones) this.checkInsideCones(cones, direction);
    for (const row of model.quadraticRows ?? []) if (row.upper < Infinity) this.checkRowHolds(row, direction);
    return this.isProof(least);
  }

  /** Whether the last ray was exact but for rounding, whatever else it failed on. */
  get wasNearlyExact(): boolean {
    return this.backwardError <= BACKWARD_ERROR && sumLess(this.sums, 0, 0) > 0;
  }

  private begin(): void {
    this.sums.fill(0);
    this.magnitudes.fill(0);
    this.error = 0;
    this.backwardError = 0;
  }

  private add(cell: number, a: number, b: number): void {
    addProduct(this.sums, cell, a, b);
    this.magnitudes[cell] += Math.abs(a * b);
  }

  /** Adds a multiplier times the limit that its sign selects to the gain, and returns it; or 0 if there is no such limit. */
  private gain(multiplier: number, lower: number, upper: number): number {
    const limit = multiplier > 0 ? lower : upper;
    if (!Number.isFinite(limit)) return 0;
    this.add(0, multiplier, limit);
    return multiplier;
  }

  private addTransposedProduct({ cols, colPtr, rowIdx, values }: CscMatrix, y: Float64Array): void {
    for (let j = 0; j < cols; j++)
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) this.add(1 + j, values[at], y[rowIdx[at]]);
  }

  private setProduct({ cols, colPtr, rowIdx, values }: CscMatrix, x: Float64Array, isSymmetric: boolean): void {
    this.sums.fill(0, 2);
    this.magnitudes.fill(0, 1);
    for (let j = 0; j < cols; j++) {
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
        this.add(1 + rowIdx[at], values[at], x[j]);
        if (isSymmetric && rowIdx[at] !== j) this.add(1 + j, values[at], x[rowIdx[at]]);
      }
    }
  }

  /** Raises each w into its cone first. */
  private addCones({ G, h, sizes }: ModelCones, w: Float64Array): void {
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++])
      w[head] = Math.max(w[head], tailNorm(w, head, sizes[k]));
    for (let i = 0; i < h.length; i++) this.add(0, -h[i], w[i]);
    this.addTransposedProduct(G, w);
  }

  /** The tangent at p is (Qp + a)ᵀx ≤ upper + ½pᵀQp. */
  private addTangent({ Q, a, upper }: ModelQuadraticRow, multiplier: number, p: Float64Array): void {
    const { cols, colPtr, rowIdx, values } = Q;
    const entry = new Float64Array(2);
    this.add(0, multiplier, upper);
    for (let j = 0; j < cols; j++) {
      if (a) this.add(1 + j, multiplier, a[j]);
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
        const i = rowIdx[at];
        addProduct(entry.fill(0), 0, multiplier, values[at]);
        for (const part of entry) {
          this.add(1 + i, part, p[j]);
          if (i !== j) this.add(1 + j, part, p[i]);
          this.add(0, part * p[j], i === j ? p[i] / 2 : p[i]);
        }
      }
    }
  }

  private checkFlat(Q: CscMatrix, direction: Float64Array): void {
    this.setProduct(Q, direction, true);
    for (let j = 1; j <= Q.cols; j++) this.noteError(Math.abs(sumLess(this.sums, j, 0)), this.magnitudes[j]);
  }

  private checkRowHolds({ Q, a }: ModelQuadraticRow, direction: Float64Array): void {
    this.checkFlat(Q, direction);
    if (!a) return;
    this.sums.fill(0, 2, 4);
    this.magnitudes[1] = 0;
    for (let j = 0; j < a.length; j++) this.add(1, a[j], direction[j]);
    this.noteError(sumLess(this.sums, 1, 0), this.magnitudes[1]);
  }

  private checkInsideCones({ G, sizes }: ModelCones, direction: Float64Array): void {
    const { sums, magnitudes } = this;
    this.setProduct(G, direction, false);
    for (let k = 0, head = 1; k < sizes.length; head += sizes[k++]) {
      let squares = 0;
      for (let i = head + 1; i < head + sizes[k]; i++) squares += sumLess(sums, i, 0) ** 2;
      this.noteError(
        Math.sqrt(squares) - sumLess(sums, head, 0),
        magnitudes[head] + tailNorm(magnitudes, head, sizes[k]),
      );
    }
  }

  private noteError(error: number, terms: number): void {
    if (error <= 0) return;
    this.error = Math.max(this.error, error);
    this.backwardError = Math.max(this.backwardError, error / terms);
  }

  private isProof(least: number): boolean {
    const { error, backwardError } = this;
    const gain = sumLess(this.sums, 0, 0);
    const isClear = gain > least && gain > (ROUNDING + 10 * backwardError) * this.magnitudes[0];
    return isClear && backwardError <= BACKWARD_ERROR && error <= ERROR_PER_GAIN * gain;
  }
}
