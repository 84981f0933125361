// Checks rays on the caller's own data. A ray is a proof if a change of each matrix entry by BACKWARD_ERROR of itself
// would make it exact, and if neither such a change nor the noise in the data could account for its gain.

import type { Units } from "../../kernels/loops/audit.ts";
import {
  addEntry,
  addProduct,
  addSymmetricProduct,
  addTransposedProduct,
  sumLess,
} from "../../kernels/loops/exact-sum.ts";
import type { Memory } from "../../kernels/pool.ts";
import { largestMagnitude } from "../../problem/magnitude.ts";
import { type Model, type ModelCones, type ModelQuadraticRow, senseSign } from "../../problem/model.ts";
import type { Duals, InfeasibilityCertificate } from "../../problem/result.ts";
import { MAGNIFIED_NOISE, NOISE } from "../../roundoff.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { raiseIntoCones, tailNorm } from "./curved.ts";

const BACKWARD_ERROR: number = 5e-10;
/**
 * The most error for each unit of gain, which rules out every point, or set of multipliers, with entries under a million on
 * the data exactly as they are. Where a typical entry is small, the error counts only by TYPICAL times that.
 */
const ERROR_PER_GAIN: number = 5e-7;
const TYPICAL: number = 30;
/** A gain must be this many times what the ray's error could account for. */
const MARGIN: number = 10;

/** Checks the rays of one problem, without allocating. */
export class RayChecker {
  private readonly model: Model;
  private readonly units: Units;
  /** For each equation, and in the cell `gainCell` after them for the gain: a compensated sum, and the magnitude of its terms. */
  private readonly sums: Float64Array;
  private readonly magnitudes: Float64Array;
  private readonly gainCell: number;
  private readonly entry: Float64Array;
  /** The largest error in the ray's equations so far, and the largest relative to its own terms. */
  private error: number = 0;
  private backwardError: number = 0;
  /** What a direction would gain at the typical slope. Over the terms of a row, that is its typical multiplier. */
  private typicalGain: number = 0;

  constructor(model: Model, units: Units, memory: Memory) {
    this.gainCell = Math.max(1, model.A.cols, model.A.rows, model.cones?.h.length ?? 0);
    this.model = model;
    this.units = units;
    this.sums = memory.workDoubles(2 * this.gainCell + 2);
    this.magnitudes = memory.workDoubles(this.gainCell + 1);
    this.entry = memory.workDoubles(2);
  }

  /**
   * Completes a Farkas ray and checks it: multipliers that select no limit are dropped, those of cones are raised into
   * them, and the bound duals are set to balance the rest. Quadratic rows enter by their tangents at x.
   */
  provesInfeasible(ray: InfeasibilityCertificate, x: Float64Array): boolean {
    const { model } = this;
    const { rowDuals, boundDuals, coneDuals, quadraticDuals, crossed } = ray;
    const { component, scale, length, zeroLength, zeroLimit } = this.units;
    if (crossed?.kind === "row") return model.rowLower[crossed.index] > model.rowUpper[crossed.index];
    if (crossed) return model.lower[crossed.index] > model.upper[crossed.index];
    this.begin();
    for (let i = 0; i < rowDuals.length; i++)
      rowDuals[i] = this.gain(rowDuals[i], model.rowLower[i], model.rowUpper[i]);
    addTransposedProduct(this.sums, this.magnitudes, model.A, rowDuals, 0);
    if (model.cones && coneDuals) this.addCones(model.cones, coneDuals);
    let [noise, force] = [0, 0];
    for (let j = 0; j < boundDuals.length; j++) {
      const terms = this.magnitudes[j] * scale[j];
      noise = Math.max(noise, terms * zeroLength[component[j]]);
      if (length[component[j]] > 0) force = Math.max(force, terms);
    }
    for (const [k, row] of (model.quadraticRows ?? []).entries())
      if (quadraticDuals?.[k]) this.addTangent(row, quadraticDuals[k], x);
    for (let j = 0; j < boundDuals.length; j++) {
      const terms = this.magnitudes[j];
      const balance = 0 - sumLess(this.sums, j, 0);
      const bound = balance > 0 ? model.lower[j] : model.upper[j];
      // A bound dual within the error of its column is no evidence, though a far bound makes much of it.
      const isResidue = Math.abs(balance) <= MAGNIFIED_NOISE * terms && Math.abs(bound) * ERROR_PER_GAIN > 1;
      boundDuals[j] = isResidue ? 0 : this.gain(balance, model.lower[j], model.upper[j]);
      this.noteError(Math.abs(sumLess(this.sums, j, -boundDuals[j])), terms, length[component[j]] * scale[j]);
    }
    noise ||= zeroLimit[0] * largestMagnitude(rowDuals);
    const isCurved = coneDuals !== undefined && largestMagnitude(coneDuals) > 0;
    return this.isProof(noise, 0) && (!isCurved || this.isProof(noise, force * this.farthestLimit(ray, x)));
  }

  /** Drops the parts of `direction` that run into a bound. Returns whether nothing stops the rest, and the objective falls along it. */
  improvesForever(direction: Float64Array, x: Float64Array): boolean {
    const { model } = this;
    const { A, Q, c, lower, upper, rowLower, rowUpper, cones } = model;
    const { component, scale, slope, zeroSlope } = this.units;
    let [noise, length] = [0, 0];
    this.begin();
    for (let j = 0; j < c.length; j++) {
      if (Number.isFinite(direction[j] > 0 ? upper[j] : lower[j])) direction[j] = 0;
      if (direction[j] === 0) continue;
      this.add(this.gainCell, -senseSign(model) * c[j], direction[j]);
      const move = Math.abs(direction[j]) / scale[j];
      noise = Math.max(noise, move * zeroSlope[component[j]]);
      this.typicalGain = Math.max(this.typicalGain, move * slope[component[j]]);
      length = Math.max(length, move);
    }
    this.setProduct(A, direction);
    for (let i = 0; i < A.rows; i++) {
      const rate = sumLess(this.sums, i, 0);
      if (Number.isFinite(rate > 0 ? rowUpper[i] : rowLower[i])) this.noteError(Math.abs(rate), this.magnitudes[i]);
    }
    this.checkFlat(Q, direction);
    for (const row of model.quadraticRows ?? []) if (row.upper < Infinity) this.checkRowHolds(row, direction);
    const isCurved = cones !== undefined && this.checkInsideCones(cones, direction);
    return this.isProof(noise, isCurved ? length * this.steepestAlong(direction, x) : 0);
  }

  /** The largest slope, in equilibrated units, among the variables that move. As Qd = 0, that at the origin or at x will do. */
  private steepestAlong(direction: Float64Array, x: Float64Array): number {
    const { Q, c } = this.model;
    let [atOrigin, atX] = [0, 0];
    this.setSymmetricProduct(Q, x);
    for (let j = 0; j < c.length; j++) {
      if (direction[j] === 0) continue;
      atOrigin = Math.max(atOrigin, Math.abs(c[j]) * this.units.scale[j]);
      atX = Math.max(atX, Math.abs(sumLess(this.sums, j, -c[j])) * this.units.scale[j]);
    }
    return Math.min(atOrigin, atX);
  }

  /**
   * `curved` is the gain that the ray would make by turning through one radian. Where it touches the boundary of a cone,
   * the nearest exact ray may lie √error away (Sturm's error bound), and no longer within `error`.
   */
  private isProof(noise: number, curved: number): boolean {
    const { error, backwardError } = this;
    const gain = sumLess(this.sums, this.gainCell, 0);
    const terms = this.magnitudes[this.gainCell];
    const doubt = backwardError * terms + Math.sqrt(backwardError + Number.EPSILON) * curved;
    return (
      gain > noise + 2 * NOISE * terms + MARGIN * doubt &&
      backwardError <= BACKWARD_ERROR &&
      error <= ERROR_PER_GAIN * gain
    );
  }

  /** How far from x the limits lie that the ray selects, in equilibrated units. */
  private farthestLimit({ rowDuals, boundDuals, coneDuals }: Duals, x: Float64Array): number {
    const { A, cones, lower, upper, rowLower, rowUpper } = this.model;
    const { component, scale, length } = this.units;
    const { sums, magnitudes } = this;
    let farthest = 0;
    const reach = (matrix: CscMatrix, duals: Float64Array, limitOf: (i: number) => number): void => {
      this.clearEquations();
      for (let j = 0; j < matrix.cols; j++) {
        for (let at = matrix.colPtr[j]; at < matrix.colPtr[j + 1]; at++) {
          addProduct(sums, matrix.rowIdx[at], matrix.values[at], x[j]);
          if (length[component[j]] > 0) magnitudes[matrix.rowIdx[at]] += Math.abs(matrix.values[at]) * scale[j];
        }
      }
      for (let i = 0; i < duals.length; i++) {
        if (duals[i] !== 0 && magnitudes[i] > 0)
          farthest = Math.max(farthest, Math.abs(sumLess(sums, i, limitOf(i))) / magnitudes[i]);
      }
    };
    reach(A, rowDuals, (i) => (rowDuals[i] > 0 ? rowLower[i] : rowUpper[i]));
    if (cones && coneDuals) reach(cones.G, coneDuals, (i) => -cones.h[i]);
    for (let j = 0; j < x.length; j++) {
      if (boundDuals[j] !== 0 && length[component[j]] > 0)
        farthest = Math.max(farthest, Math.abs(x[j] - (boundDuals[j] > 0 ? lower[j] : upper[j])) / scale[j]);
    }
    return farthest;
  }

  private begin(): void {
    this.sums.fill(0);
    this.magnitudes.fill(0);
    this.error = 0;
    this.backwardError = this.typicalGain = 0;
  }

  private add(cell: number, a: number, b: number): void {
    addEntry(this.sums, this.magnitudes, cell, a, b);
  }

  /** Adds a multiplier times the limit that its sign selects to the gain, and returns it; or 0 if there is no such limit. */
  private gain(multiplier: number, lower: number, upper: number): number {
    const limit = multiplier > 0 ? lower : upper;
    if (!Number.isFinite(limit)) return 0;
    this.add(this.gainCell, multiplier, limit);
    return multiplier;
  }

  private clearEquations(): void {
    this.sums.fill(0, 0, 2 * this.gainCell);
    this.magnitudes.fill(0, 0, this.gainCell);
  }

  private setProduct({ cols, colPtr, rowIdx, values }: CscMatrix, x: Float64Array): void {
    this.clearEquations();
    for (let j = 0; j < cols; j++)
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) this.add(rowIdx[at], values[at], x[j]);
  }

  private setSymmetricProduct(Q: CscMatrix, x: Float64Array): void {
    this.clearEquations();
    addSymmetricProduct(this.sums, this.magnitudes, Q, Q.cols, x);
  }

  /** Raises each w into its cone first. */
  private addCones({ G, h, sizes }: ModelCones, w: Float64Array): void {
    raiseIntoCones(sizes, w);
    for (let i = 0; i < h.length; i++) this.add(this.gainCell, -h[i], w[i]);
    addTransposedProduct(this.sums, this.magnitudes, G, w, 0);
  }

  /** The tangent at p is (Qp + a)ᵀx ≤ upper + ½pᵀQp. */
  private addTangent({ Q, a, upper }: ModelQuadraticRow, multiplier: number, p: Float64Array): void {
    const { cols, colPtr, rowIdx, values } = Q;
    const { entry } = this;
    this.add(this.gainCell, multiplier, upper);
    for (let j = 0; j < cols; j++) {
      if (a) this.add(j, multiplier, a[j]);
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
        const i = rowIdx[at];
        addProduct(entry.fill(0), 0, multiplier, values[at]);
        for (const part of entry) {
          this.add(i, part, p[j]);
          if (i !== j) this.add(j, part, p[i]);
          this.add(this.gainCell, part * p[j], i === j ? p[i] / 2 : p[i]);
        }
      }
    }
  }

  private checkFlat(Q: CscMatrix, direction: Float64Array): void {
    this.setSymmetricProduct(Q, direction);
    for (let j = 0; j < Q.cols; j++) this.noteError(Math.abs(sumLess(this.sums, j, 0)), this.magnitudes[j]);
  }

  private checkRowHolds({ Q, a }: ModelQuadraticRow, direction: Float64Array): void {
    this.checkFlat(Q, direction);
    if (!a) return;
    this.clearEquations();
    for (let j = 0; j < a.length; j++) addEntry(this.sums, this.magnitudes, 0, a[j], direction[j]);
    this.noteError(sumLess(this.sums, 0, 0), this.magnitudes[0]);
  }

  /** Returns whether the direction runs along the boundary of any cone, away from its apex, as far as its error lets one tell. */
  private checkInsideCones({ G, sizes }: ModelCones, direction: Float64Array): boolean {
    const { sums, magnitudes } = this;
    let isOnBoundary = false;
    this.setProduct(G, direction);
    for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
      const t = sumLess(sums, head, 0);
      let [squares, twin] = [0, 0];
      for (let i = head + 1; i < head + sizes[k]; i++) {
        squares += sumLess(sums, i, 0) ** 2;
        if (t > 0 && Math.abs(sumLess(sums, i, 0)) === t) twin = i;
      }
      // If one entry equals t, the cone is ‖u‖² ≤ p·q with q at rest. Then u must rest too, however fast p grows.
      for (let i = head + 1; twin > 0 && i < head + sizes[k]; i++)
        if (i !== twin) this.noteError(Math.abs(sumLess(sums, i, 0)), magnitudes[i]);
      const exit = Math.sqrt(squares) - t;
      const terms = magnitudes[head] + tailNorm(magnitudes, head, sizes[k]);
      this.noteError(exit, terms);
      isOnBoundary ||= exit > -MARGIN * BACKWARD_ERROR * terms && Math.sqrt(squares) > BACKWARD_ERROR * terms;
    }
    return isOnBoundary;
  }

  private noteError(error: number, terms: number, typical: number = this.typicalGain / terms): void {
    if (error <= 0) return;
    this.error = Math.max(this.error, error * Math.min(1, TYPICAL * typical));
    this.backwardError = Math.max(this.backwardError, error / terms);
  }
}
