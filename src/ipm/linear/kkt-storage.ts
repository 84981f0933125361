// The arrays of the Newton system.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import type { Allocator } from "../../kernels/heap.ts";
import type { DenseNormal } from "../../kernels/loops/dense-normal.ts";
import type { Fold } from "../../kernels/loops/fold.ts";
import type { Kkt } from "../../kernels/loops/kkt.ts";
import type { SplitColumns } from "../../kernels/loops/products.ts";
import { type Refinement, SUM_STRIDE } from "../../kernels/loops/refinement.ts";
import type { Shape } from "../../kernels/small-heap.ts";
import { allocateColumns, allocateFactor, type FactorStorage } from "../../sparse/supernodal/numeric.ts";
import type { Structure } from "../form/structure.ts";
import { allocateDenseNormal } from "./dense-normal.ts";
import { allocateFold } from "./folding.ts";
import type { Plan } from "./plan.ts";
import type { Sharing } from "./sharing.ts";
import { allocateSplit } from "./split-product.ts";

/** The most corrections that one solve combines. */
export const KRYLOV_DEPTH: number = 8;

/** Beyond what refinement needs, there are spare vectors up to this number and this many entries in all. */
const MOST_SPARES: number = 64;
const SPARE_ENTRIES: number = 2 ** 22;

const SHORTEST_SLICE: number = 2 ** 12;
const MOST_SLICES: number = 16;

export type KktMatrix = Pick<Kkt, "A" | "Q" | "splitA" | "diagonal">;

/** What is factored: the system itself, or with a fold the rest of it. */
export interface ReducedStorage {
  kkt: Kkt;
  factor: FactorStorage;
  normal: DenseNormal | undefined;
  fold: Fold | undefined;
}

export interface KktStorage {
  matrix: KktMatrix;
  splitQ: SplitColumns;
  reduced: ReducedStorage;
  refinement: Refinement;
  rhs: Float64Array;
  error: Float64Array;
  /** Room for `spareCount` vectors: the corrections of one solve and their products, or the columns of pivots. */
  spares: Float64Array;
  /** The first few of those, which every solve uses. */
  spareViews: Float64Array[];
  /** All but the first. */
  scratch: Float64Array;
}

function countSlices(length: number): number {
  return Math.max(1, Math.min(MOST_SLICES, Math.floor(length / SHORTEST_SLICE)));
}

function countKeptEntries({ patterns: { A, Q }, kept }: Plan): number {
  let entries = Q.rowIdx.length;
  for (let k = 0; k < kept.length; k++) entries += A.colPtr[kept[k] + 1] - A.colPtr[kept[k]];
  return entries;
}

function allocateRefinement(heap: Allocator, { n, m, Q }: Structure, diagonal: Float64Array): Refinement {
  const slices = countSlices(n + m);
  const isCoupled = Q.rowIdx.length > 0 ? 1 : 0;
  return heap.record(RECORDS.Refinement, {
    n,
    length: n + m,
    slices,
    diagonal,
    Qx: heap.workDoubles(isCoupled * n),
    isCoupled,
    weights: heap.workDoubles(n + m),
    factor: heap.workDoubles(1),
    sums: heap.workDoubles(SUM_STRIDE * slices),
  });
}

export function allocateReduced(
  heap: Allocator,
  { lowRankColumns }: Structure,
  plan: Plan,
  sharing: Sharing,
): ReducedStorage {
  const { n, m } = plan.patterns;
  const { position, members, route } = plan.symbolic;
  const isDense = route.isDense === 1;
  const triangleLength = isDense ? (m * (m - 1)) / 2 : 0;
  // The factor reads its terms from one array: the values of A, then of Q, then the dense triangle.
  const endOfA = plan.patterns.A.rowIdx.length;
  const endOfQ = endOfA + plan.patterns.Q.rowIdx.length;
  const sourceValues = heap.workDoubles(endOfQ + triangleLength);
  const A = allocateColumns(heap, plan.patterns.A, heap.partOf(sourceValues, 0, endOfA));
  const Q = allocateColumns(heap, plan.patterns.Q, heap.partOf(sourceValues, endOfA, endOfQ));
  const entryCount = countKeptEntries(plan) + triangleLength;
  const terms = { sourceValues, weights: heap.doubles(n + m), entryCount, productCount: isDense ? 0 : route.products };
  const factor = allocateFactor(heap, plan.symbolic, terms, sharing);
  const kkt = heap.record(RECORDS.Kkt, {
    n,
    m,
    lowRankColumns,
    A,
    Q,
    splitA: allocateSplit(heap, A, sharing.splitRest, n, m),
    diagonal: heap.workDoubles(n + m),
    column: heap.workInts(n + m),
    unknown: heap.workInts(position.length + members.length),
    floorFactor: heap.workInts(position.length),
    regularization: heap.workDoubles(3),
    isNormalDense: route.isDense,
    panels: factor.panels,
    permuted: heap.workDoubles(position.length),
    slices: countSlices(position.length),
  });
  const normal = isDense ? allocateDenseNormal(heap, A, m, route.products, sourceValues.subarray(endOfQ)) : undefined;
  return { kkt, factor, normal, fold: undefined };
}

function allocateMatrix(heap: Allocator, structure: Structure, { splitA }: Sharing): KktMatrix {
  const { n, m } = structure;
  const [A, Q] = [structure.A, structure.Q].map((pattern) =>
    allocateColumns(heap, pattern, heap.workDoubles(pattern.rowIdx.length)),
  );
  return { A, Q, splitA: allocateSplit(heap, A, splitA, n, m), diagonal: heap.workDoubles(n + m) };
}

export function allocateKkt(heap: Allocator, structure: Structure, plan: Plan, sharing: Sharing): KktStorage {
  const { n, m } = structure;
  const reduced = allocateReduced(heap, structure, plan, sharing);
  const matrix = plan.folding ? allocateMatrix(heap, structure, sharing) : reduced.kkt;
  reduced.fold = plan.folding && allocateFold(heap, plan.folding, matrix, reduced.kkt);
  const spareCount = Math.min(MOST_SPARES, 2 * (n + m), Math.floor(SPARE_ENTRIES / (n + m)));
  const spares = heap.reserveDoubles(Math.max(2 * KRYLOV_DEPTH, spareCount) * (n + m));
  return {
    matrix,
    splitQ: allocateSplit(heap, matrix.Q, sharing.splitQ, 0, n),
    reduced,
    refinement: allocateRefinement(heap, structure, matrix.diagonal),
    rhs: heap.workDoubles(n + m),
    error: heap.workDoubles(n + m),
    spares,
    spareViews: [0, 1, 2].map((k) => heap.partOf(spares, k * (n + m), (k + 1) * (n + m))),
    scratch: heap.partOf(spares, n + m, 2 * KRYLOV_DEPTH * (n + m)),
  };
}

/** All that `allocateKkt` reads of a plan, in a system with no cones and nothing cut into parts. */
export function shapeOfKkt(plan: Plan): Shape {
  const { n, m, A, Q } = plan.patterns;
  const { position, members, route, partition, layout, updates } = plan.symbolic;
  // biome-ignore format: the numbers, and then the arrays
  return [
    n, m, position.length, members.length, route.isDense, route.products, partition.count, countKeptEntries(plan), layout.valueStart.at(-1),
    A.colPtr, A.rowIdx, Q.colPtr, Q.rowIdx, layout.firstColumn, layout.rowStart, layout.rows, layout.valueStart,
    updates.updateStart, updates.updateSource, updates.updateRow,
  ];
}
