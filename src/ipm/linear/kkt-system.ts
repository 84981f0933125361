// The Newton system: a regularized factor, and refinement against the system as it really is.

import type { Heap } from "../../kernels/heap.ts";
import { type Refinement, SUM_STRIDE } from "../../kernels/loops/refinement.ts";
import type { PartKernel, Team } from "../../kernels/team.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import { now } from "../clock.ts";
import { KktFactor, type Regularization } from "./kkt-factor.ts";
import { type KktMatrix, type KktStorage, KRYLOV_DEPTH } from "./kkt-storage.ts";
import { type PartialFactor, SWAMPED } from "./partial-factor.ts";
import type { Plan } from "./plan.ts";
import { addPartialSums } from "./split-product.ts";

export class KktSystem {
  readonly kkt: KktMatrix;
  readonly team: Team;
  /** The right-hand side of the next solve. */
  readonly rhs: Float64Array;
  /** A solve is accurate enough when its error, times these, has a 2-norm of at most 1. */
  readonly weights: Float64Array;
  factorizations: number = 0;
  factorSeconds: number = 0;
  /** The weighted error of the last refined solve, before its corrections and after them. */
  firstError: number = 0;
  lastError: number = 0;
  /** Whether the factor leaves couplings out, so that a solve is of little use unrefined. */
  isPartial: boolean = false;

  private readonly kernels: Kernels;
  private readonly storage: KktStorage;
  private readonly factor: KktFactor;
  private readonly partial: PartialFactor | undefined;
  private swamped: number = SWAMPED;
  private regularization!: Regularization;
  /** The weighted squares of the images of this solve's corrections. */
  private readonly imageSquares: number[] = [];

  constructor(heap: Heap<unknown>, storage: KktStorage, plan: Plan, partial?: PartialFactor) {
    const { team, kernels } = heap;
    const { matrix, splitQ, reduced } = storage;
    this.team = team;
    this.kernels = kernels;
    this.storage = storage;
    this.kkt = matrix;
    this.rhs = storage.rhs;
    this.weights = storage.refinement.weights;
    this.partial = partial;
    this.factor = new KktFactor(heap, reduced, plan);
    if (reduced.fold) team.forEachPart(kernels.findStretches, matrix.splitA, matrix.splitA.parts);
    team.forEachPart(kernels.findStretches, splitQ, splitQ.parts);
  }

  /** Takes note of new values in A and Q. */
  loadMatrices(): void {
    this.factor.loadMatrices();
  }

  /**
   * Sets primal[n, n + m) = A·primal[0, n) and Aty[0, n) = Aᵀ·dual[n, n + m). Sets Qx[0, n) to the product of x with Q
   * less its diagonal, unless Q has nothing else.
   */
  multiply(primal: Float64Array, dual: Float64Array, Aty: Float64Array, Qx: Float64Array): void {
    const { splitA } = this.kkt;
    this.team.forEachPart(this.kernels.multiplyPart, splitA, splitA.parts, primal, dual, primal, Aty);
    addPartialSums(this.team, splitA, primal);
    this.multiplyQ(primal, Qx);
  }

  /** out = (H·Δx − Aᵀ·Δy, A·Δx + D·Δy), with no regularization. */
  multiplyKkt(vector: Float64Array, out: Float64Array): void {
    const { splitA } = this.kkt;
    const { refinement } = this.storage;
    this.team.forEachPart(this.kernels.multiplyPart, splitA, splitA.parts, vector, vector, out, out);
    addPartialSums(this.team, splitA, out);
    this.multiplyQ(vector, refinement.Qx);
    this.team.forEachPart(this.kernels.completeProduct, refinement, refinement.slices, vector, out);
  }

  private multiplyQ(x: Float64Array, Qx: Float64Array): void {
    const { splitQ, refinement } = this.storage;
    if (refinement.isCoupled === 0) return;
    this.team.forEachPart(this.kernels.multiplySymmetricPart, splitQ, splitQ.parts, x, Qx);
    addPartialSums(this.team, splitQ, Qx);
  }

  /** Factors for the present `kkt.diagonal` and low-rank columns. Returns the first unknown whose pivot has the wrong sign, or −1. */
  factorize(regularization: Regularization): number {
    const started = now();
    this.regularization = regularization;
    this.isPartial = this.partial?.factorize(regularization, this.swamped) ?? false;
    const breakdown = this.isPartial ? -1 : this.factor.factorize(regularization);
    this.factorizations++;
    this.factorSeconds += (now() - started) / 1000;
    return breakdown;
  }

  get spareCount(): number {
    return this.storage.spares.length / (this.rhs.length || 1);
  }

  /** All the spare vectors but the first, as one. There are at least 15. */
  get scratch(): Float64Array {
    return this.storage.scratch;
  }

  /** A vector that is free for any use until the next refined solve. */
  spare(k: number): Float64Array {
    const { length } = this.rhs;
    const { spares, spareViews } = this.storage;
    spareViews[k] ??= spares.subarray(k * length, (k + 1) * length);
    return spareViews[k];
  }

  /** So that a run does not depend on the one before. */
  forgetErrors(): void {
    this.swamped = SWAMPED;
    this.firstError = 0;
    this.lastError = 0;
  }

  /** One pass through the factor, with no refinement. The solution must not be the right-hand side's array. */
  solveRoughly(solution: Float64Array, rhs: Float64Array = this.rhs): void {
    (this.isPartial && this.partial ? this.partial : this.factor).solve(rhs, solution);
  }

  /**
   * Solves, and refines by the generalized conjugate residual method with the factor as preconditioner. Where only a
   * few pivots were raised that converges in as many steps, while plain refinement crawls. It ends early at a correction that
   * does not divide the error by `leastGain`, though a later one might.
   */
  solve(solution: Float64Array, leastGain: number = 0): void {
    const { error } = this.storage;
    this.solveRoughly(solution);
    this.multiplyKkt(solution, error);
    let norm = Math.sqrt(this.sum(this.kernels.subtractFrom, this.rhs, error));
    this.firstError = Number.isNaN(norm) ? Infinity : norm;
    for (let k = 0; k < KRYLOV_DEPTH && norm > 1 && this.findCorrection(k); k++) {
      const [correction, image] = [this.spare(2 * k), this.spare(2 * k + 1)];
      this.storage.refinement.factor[0] = this.sum(this.kernels.weightedDot, error, image) / this.imageSquares[k];
      const before = norm;
      norm = Math.sqrt(this.sum(this.kernels.applyCorrection, correction, image, solution, error));
      if (leastGain * norm > before) break;
    }
    this.lastError = Number.isNaN(norm) ? Infinity : norm;
    if (!(this.isPartial && this.partial && this.lastError > 1 && this.partial.largestShare > Number.EPSILON)) return;
    // What was left out mattered, and will for as long as it is nearly as large.
    this.swamped = this.partial.largestShare / 4;
    this.factorize(this.regularization);
    this.solve(solution, leastGain);
  }

  /** Whether most of the last refined solve's error lies in the equations of the rows and cones. */
  isErrorInRows(): boolean {
    const { error, reduced } = this.storage;
    const variables = reduced.kkt.n - reduced.kkt.lowRankColumns;
    let excess = 0;
    for (let i = 0; i < error.length; i++) excess += (i < variables ? -1 : 1) * (error[i] * this.weights[i]) ** 2;
    return !(excess < 0);
  }

  /** Finds correction k, whose image is made orthogonal to those before it. Returns false if it has none. */
  private findCorrection(k: number): boolean {
    const { error, refinement } = this.storage;
    const [correction, image] = [this.spare(2 * k), this.spare(2 * k + 1)];
    this.solveRoughly(correction, error);
    this.multiplyKkt(correction, image);
    for (let before = 0; before < k; before++) {
      const [earlier, earlierImage] = [this.spare(2 * before), this.spare(2 * before + 1)];
      refinement.factor[0] = this.sum(this.kernels.weightedDot, image, earlierImage) / this.imageSquares[before];
      this.team.forEachPart(
        this.kernels.orthogonalize,
        refinement,
        refinement.slices,
        earlier,
        earlierImage,
        correction,
        image,
      );
    }
    this.imageSquares[k] = this.sum(this.kernels.weightedDot, image, image);
    return this.imageSquares[k] > 0 && this.imageSquares[k] < Infinity;
  }

  private sum(
    pass: PartKernel<Refinement>,
    a: Float64Array,
    b: Float64Array,
    c?: Float64Array,
    d?: Float64Array,
  ): number {
    const { refinement } = this.storage;
    this.team.forEachPart(pass, refinement, refinement.slices, a, b, c, d);
    let sum = 0;
    for (let slice = 0; slice < refinement.slices; slice++) sum += refinement.sums[SUM_STRIDE * slice];
    return sum;
  }
}
