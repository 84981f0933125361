// The Newton system: a regularized factor, and refinement against the system as it really is.
import type { Allocator, Heap } from "../../kernels/heap.ts";
import { NOISE, NOISE_REPLACEMENT } from "../../kernels/loops/panel-factor.ts";
import type { Columns, Kkt } from "../../kernels/loops/records.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import { allocateFactor, type FactorStorage, NumericFactor } from "../../sparse/supernodal/numeric.ts";
import type { Tasks } from "../../sparse/supernodal/schedule.ts";
import type { Pattern } from "../../sparse/supernodal/symbolic.ts";
import type { Structure } from "../structure.ts";
import type { Plan } from "./plan.ts";

/** The most corrections that one solve combines. */
const KRYLOV_DEPTH: number = 8;

/** Only the pivots that need it are regularized, so the factor is that of the true matrix but for a few diagonal entries. */
export interface Regularization {
  /** The floors ρ and δ of the pivots of the variables and of the rows. */
  primal: number;
  dual: number;
  /** A pivot below this share of the magnitude of its terms is taken for rounding error. */
  noise: number;
}

/** A row that is eliminated before one of its variables adds a²/δ to that variable's pivot, so its δ must be larger. */
const EARLY_ROW_FLOOR: number = 100;

/** Beyond what refinement needs, there are spare vectors up to this number and this many entries in all. */
const MOST_SPARES: number = 64;
const SPARE_ENTRIES: number = 2 ** 22;

export interface KktStorage {
  kkt: Kkt;
  factor: FactorStorage;
  rhs: Float64Array;
  weights: Float64Array;
  error: Float64Array;
  /** Room for `spareCount` vectors: the corrections of one solve and their products, or the columns of pivots. */
  spares: Float64Array;
}

function allocateColumns(heap: Allocator, { cols, colPtr, rowIdx }: Pattern): Columns {
  return heap.record("Columns", {
    cols,
    colPtr: heap.constant(colPtr),
    rowIdx: heap.constant(rowIdx),
    values: heap.workDoubles(rowIdx.length),
  });
}

export function allocateKkt(heap: Allocator, structure: Structure, plan: Plan, tasks: Tasks | undefined): KktStorage {
  const { n, m } = structure;
  const factor = allocateFactor(heap, plan.symbolic, tasks);
  const kkt = heap.record("Kkt", {
    n,
    m,
    A: allocateColumns(heap, structure.A),
    Q: allocateColumns(heap, structure.Q),
    diagonal: heap.workDoubles(n + m),
    column: heap.workInts(n + m),
    unknown: heap.workInts(n + m),
    floorFactor: heap.workDoubles(factor.panels.size),
    panels: factor.panels,
    permuted: heap.workDoubles(n + m),
  });
  const spareCount = Math.max(
    2 * KRYLOV_DEPTH,
    Math.min(MOST_SPARES, 2 * (n + m), Math.floor(SPARE_ENTRIES / (n + m))),
  );
  const spares = heap.workDoubles(spareCount * (n + m));
  const [rhs, weights, error] = [heap.workDoubles(n + m), heap.workDoubles(n + m), heap.workDoubles(n + m)];
  return { kkt, factor, rhs, weights, error, spares };
}

function numberUnknowns(
  { n, m, A, column, unknown, floorFactor, panels }: Kkt,
  { symbolic, kept, product }: Plan,
): void {
  const { position, members } = symbolic;
  for (let k = 0; k < kept.length; k++) column[kept[k]] = position[k];
  for (let i = 0; i < m; i++) column[n + i] = position[kept.length + i];
  for (let k = 0; k < members.length; k++) column[product.columns[members[k]]] = panels.size + k;
  for (let i = 0; i < n + m; i++) unknown[column[i]] = i;
  floorFactor.fill(-1);
  for (let k = 0; k < kept.length; k++) {
    const j = kept[k];
    floorFactor[column[j]] = 1;
    for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) {
      const row = column[n + A.rowIdx[at]];
      if (row < column[j]) floorFactor[row] = -EARLY_ROW_FLOOR;
    }
  }
}

export class KktSystem {
  readonly kkt: Kkt;
  readonly factor: NumericFactor;
  /** The right-hand side of the next solve. */
  readonly rhs: Float64Array;
  /** A solve is accurate enough when its error, times these, has a 2-norm of at most 1. */
  readonly weights: Float64Array;
  factorizations: number = 0;
  factorSeconds: number = 0;
  /** The weighted error of the last refined solve, before its corrections and after them. */
  firstError: number = 0;
  lastError: number = 0;
  /** Whether the factor has a pivot that was raised or that lost many digits. */
  isRough: boolean = false;

  private readonly kernels: Kernels;
  private readonly storage: KktStorage;
  private readonly plan: Plan;
  private readonly spareViews: Float64Array[] = [];

  constructor(heap: Heap<unknown>, storage: KktStorage, plan: Plan) {
    this.kernels = heap.kernels;
    this.storage = storage;
    this.plan = plan;
    this.kkt = storage.kkt;
    this.rhs = storage.rhs;
    this.weights = storage.weights;
    this.factor = new NumericFactor(heap, storage.factor);
    numberUnknowns(this.kkt, plan);
  }

  /** Hands the values of A and Q to the factor. */
  loadMatrices(): void {
    const { A, Q, panels } = this.kkt;
    const { kept } = this.plan;
    const { entryOf } = this.plan.symbolic.entries;
    for (let k = 0, entry = 0; k < kept.length; k++) {
      const j = kept[k];
      for (let at = Q.colPtr[j]; at < Q.colPtr[j + 1]; at++) panels.entryValue[entryOf[entry++]] = Q.values[at];
      for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) panels.entryValue[entryOf[entry++]] = A.values[at];
    }
    this.kernels.loadGivenPanels(this.kkt, this.storage.factor.scratches[0]);
  }

  /**
   * Factors for the present `kkt.diagonal`. The floors are the regularizations ρ and δ, applied only to the pivots that
   * fall below them. Returns the column of the first pivot with the wrong sign, or −1.
   */
  factorize({ primal, dual, noise }: Regularization): number {
    const { pivotRule } = this.kkt.panels;
    pivotRule[NOISE] = noise;
    pivotRule[NOISE_REPLACEMENT] = 10 * noise;
    const started = performance.now();
    const isRaised = this.kernels.loadDiagonal(this.kkt, primal, dual);
    const breakdown = this.factor.factorize();
    this.isRough = Boolean(isRaised) || this.factor.isRough;
    this.factorizations++;
    this.factorSeconds += (performance.now() - started) / 1000;
    return breakdown;
  }

  get spareCount(): number {
    return this.storage.spares.length / (this.rhs.length || 1);
  }

  /** A vector that is free for any use until the next refined solve. */
  spare(k: number): Float64Array {
    const { length } = this.rhs;
    this.spareViews[k] ??= this.storage.spares.subarray(k * length, (k + 1) * length);
    return this.spareViews[k];
  }

  /** So that a run does not depend on the one before. */
  forgetErrors(): void {
    this.firstError = 0;
    this.lastError = 0;
  }

  /** One pass through the factor, with no refinement. */
  solveRoughly(solution: Float64Array): void {
    this.kernels.solveReduced(this.kkt, this.rhs, solution);
  }

  /**
   * Solves, and refines by the generalized conjugate residual method with the factor as preconditioner. Where only a
   * few pivots were raised that converges in as many steps, while plain refinement crawls.
   */
  solve(solution: Float64Array): void {
    const { kernels, kkt, rhs, weights } = this;
    const { error } = this.storage;
    this.solveRoughly(solution);
    kernels.multiplyKkt(kkt, solution, error);
    let norm = kernels.subtractFrom(rhs, error, weights, rhs.length);
    this.firstError = Number.isNaN(norm) ? Infinity : norm;
    for (let k = 0; k < KRYLOV_DEPTH && norm > 1; k++) {
      if (!this.correct(k, solution)) break;
      norm = Math.sqrt(kernels.weightedDot(error, error, weights, rhs.length));
    }
    this.lastError = Number.isNaN(norm) ? Infinity : norm;
  }

  /** Adds correction k, whose image is made orthonormal to those before it. Returns false if it has none. */
  private correct(k: number, solution: Float64Array): boolean {
    const { kernels, kkt, weights } = this;
    const { error } = this.storage;
    const { length } = weights;
    const [correction, image] = [this.spare(2 * k), this.spare(2 * k + 1)];
    kernels.solveReduced(kkt, error, correction);
    kernels.multiplyKkt(kkt, correction, image);
    for (let earlier = 0; earlier < k; earlier++) {
      const overlap = kernels.weightedDot(image, this.spare(2 * earlier + 1), weights, length);
      kernels.addScaled(image, 0, -overlap, this.spare(2 * earlier + 1), 0, length);
      kernels.addScaled(correction, 0, -overlap, this.spare(2 * earlier), 0, length);
    }
    const size = Math.sqrt(kernels.weightedDot(image, image, weights, length));
    if (!(size > 0 && size < Infinity)) return false;
    kernels.assignScaled(image, 1 / size, image, 0, length);
    kernels.assignScaled(correction, 1 / size, correction, 0, length);
    const amount = kernels.weightedDot(error, image, weights, length);
    kernels.addScaled(solution, 0, amount, correction, 0, length);
    kernels.addScaled(error, 0, -amount, image, 0, length);
    return true;
  }
}
