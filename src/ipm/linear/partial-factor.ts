// A cheaper preconditioner for a dense Q. Most variables of a portfolio lie near a bound, whose barrier term swamps their
// row of Q. This factor keeps the couplings of the least swamped ones only, and refinement makes up for the rest.
import type { Allocator, Heap } from "../../kernels/heap.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { Pattern } from "../../sparse/pattern.ts";
import type { Structure } from "../form/structure.ts";
import { KktFactor, type Regularization } from "./kkt-factor.ts";
import { allocateReduced, type KktMatrix, type ReducedStorage } from "./kkt-storage.ts";
import { type Plan, planSystem } from "./plan.ts";
import { planSharing, type Sharing } from "./sharing.ts";

/** The share of the variables that keep their couplings, whose factor costs the cube of that. */
const KEPT_SHARE: number = 0.25;
/** It pays where a factorization has this many flops for each entry that a product reads. */
const LEAST_FLOPS_PER_ENTRY: number = 300;
/** A variable is swamped if its curvature is at most this share of its diagonal entry, until refinement fails on that. */
export const SWAMPED: number = 0.3;

export interface PartialPlan {
  kept: number;
  plan: Plan;
  sharing: Sharing;
}

export interface PartialStorage {
  reduced: ReducedStorage;
  rhs: Float64Array;
  solution: Float64Array;
}

/** Column j holds the rows from 0 up to `heightOf(j)`. */
function denseColumns(cols: number, heightOf: (j: number) => number, memory: Memory): Pattern {
  const colPtr = memory.ints(cols + 1);
  for (let j = 0; j < cols; j++) colPtr[j + 1] = colPtr[j] + heightOf(j);
  const rowIdx = memory.workInts(colPtr[cols]);
  for (let j = 0; j < cols; j++) for (let at = colPtr[j]; at < colPtr[j + 1]; at++) rowIdx[at] = at - colPtr[j];
  return { cols, colPtr, rowIdx };
}

/** A system in which any variable can stand in any place: A is dense, and so is Q on the first `kept`. */
export function planPartial(
  structure: Structure,
  whole: Plan,
  settings: ResolvedSettings,
  memory: Memory,
): PartialPlan | undefined {
  const { n, m, Q, groups, hasArtificial } = structure;
  const entries = Q.rowIdx.length;
  const isDense = 4 * entries > n * n && 8 * n * m < entries;
  if (!isDense || groups.length > 0 || hasArtificial || whole.symbolic.ordering.flops < LEAST_FLOPS_PER_ENTRY * entries)
    return undefined;
  const kept = Math.floor(KEPT_SHARE * n);
  const partial = {
    ...structure,
    A: denseColumns(n, () => m, memory),
    Q: denseColumns(n, (j) => (j < kept ? j : 0), memory),
  };
  const plan = planSystem(partial, settings, memory);
  return { kept, plan, sharing: planSharing(partial, plan, { ...settings, threads: 1 }, memory) };
}

export function allocatePartial(heap: Allocator, structure: Structure, { plan, sharing }: PartialPlan): PartialStorage {
  const size = structure.n + structure.m;
  return {
    reduced: allocateReduced(heap, structure, plan, sharing),
    rhs: heap.workDoubles(size),
    solution: heap.workDoubles(size),
  };
}

export class PartialFactor {
  /** The largest share that curvature has in the diagonal of any variable whose couplings are left out. */
  largestShare: number = 0;
  private readonly matrix: KktMatrix;
  private readonly curvature: Float64Array;
  private readonly storage: PartialStorage;
  private readonly factor: KktFactor;
  private readonly kept: number;
  /** Where each variable and row stands in this factor. */
  private readonly place: Int32Array;

  constructor(
    heap: Heap<unknown>,
    matrix: KktMatrix,
    curvature: Float64Array,
    storage: PartialStorage,
    { kept, plan }: PartialPlan,
  ) {
    this.matrix = matrix;
    this.curvature = curvature;
    this.storage = storage;
    this.factor = new KktFactor(heap, storage.reduced, plan);
    this.kept = kept;
    this.place = Int32Array.from(storage.rhs.keys());
  }

  /** Returns false, and does nothing, unless all but `kept` variables have a share of at most `swamped`. */
  factorize(regularization: Regularization, swamped: number): boolean {
    const { curvature, kept, place, factor } = this;
    const { A, Q, diagonal } = this.matrix;
    const { kkt } = this.storage.reduced;
    const { n, m } = kkt;
    const shares = this.storage.rhs.subarray(0, n);
    for (let j = 0; j < n; j++) shares[j] = curvature[j] / diagonal[j] || 0;
    this.largestShare = shares.sort()[n - kept - 1];
    if (!(this.largestShare <= swamped)) return false;
    kkt.A.values.fill(0);
    kkt.Q.values.fill(0);
    kkt.diagonal.set(diagonal);
    for (let j = 0, first = 0, last = n - 1; j < n; j++) {
      const k = curvature[j] / diagonal[j] > this.largestShare ? first++ : last--;
      place[j] = k;
      kkt.diagonal[k] = diagonal[j];
      for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) kkt.A.values[k * m + A.rowIdx[at]] = A.values[at];
      for (let at = Q.colPtr[j], end = k < first ? Q.colPtr[j + 1] : 0; at < end; at++)
        if (place[Q.rowIdx[at]] < k) kkt.Q.values[kkt.Q.colPtr[k] + place[Q.rowIdx[at]]] = Q.values[at];
    }
    factor.loadMatrices();
    return factor.factorize(regularization) < 0;
  }

  solve(rhs: Float64Array, solution: Float64Array): void {
    const { place, storage } = this;
    for (let i = 0; i < place.length; i++) storage.rhs[place[i]] = rhs[i];
    this.factor.solve(storage.rhs, storage.solution);
    for (let i = 0; i < place.length; i++) solution[i] = storage.solution[place[i]];
  }
}
