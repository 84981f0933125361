// Products with A and Q, cut into parts that threads can share. The parts depend on the pattern alone.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import type { Allocator } from "../../kernels/heap.ts";
import type { SplitColumns } from "../../kernels/loops/products.ts";
import type { Columns } from "../../kernels/loops/records.ts";
import type { Team } from "../../kernels/team.ts";
import type { Pattern } from "../../sparse/pattern.ts";

export interface Split {
  firstColumn: Int32Array;
  firstRow: Int32Array;
  sumStart: Int32Array;
}

/** In entries, of which a column costs as much as COLUMN_WORK. */
const PART_WORK: number = 2 ** 14;
const COLUMN_WORK: number = 2;
const MOST_PARTS: number = 16;
/** Beyond two parts, the partial sums may number this share of the work. */
const SUM_SHARE: number = 0.1;

/** The first column before which there is this much work. */
function columnAt({ cols, colPtr }: Pattern, work: number): number {
  let low = 0;
  for (let high = cols; low < high; ) {
    const middle = (low + high) >>> 1;
    if (colPtr[middle] + COLUMN_WORK * middle < work) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rows [low, high) to which the columns [from, to) add. */
function rowsReached({ colPtr, rowIdx }: Pattern, from: number, to: number, isSymmetric: boolean): [number, number] {
  let low = isSymmetric ? from : 2 ** 30;
  let high = isSymmetric ? to : 0;
  for (let j = from; j < to; j++) {
    if (colPtr[j] === colPtr[j + 1]) continue;
    low = Math.min(low, rowIdx[colPtr[j]]);
    high = Math.max(high, rowIdx[colPtr[j + 1] - 1] + 1);
  }
  return [low, high];
}

/** Joins each two neighbouring ranges of rows. */
function joinPairs(ranges: [number, number][]): [number, number][] {
  return Array.from({ length: ranges.length / 2 }, (_, k) => [
    Math.min(ranges[2 * k][0], ranges[2 * k + 1][0]),
    Math.max(ranges[2 * k][1], ranges[2 * k + 1][1]),
  ]);
}

/** The rows of each column must ascend. A symmetric matrix is given by its strict upper triangle. */
export function splitColumns(pattern: Pattern, rows: number, isSymmetric: boolean): Split | undefined {
  const work = pattern.rowIdx.length + COLUMN_WORK * pattern.cols;
  if (work < 2 * PART_WORK || (isSymmetric && pattern.rowIdx.length === 0)) return undefined;
  const finest = Math.min(MOST_PARTS, 2 ** Math.floor(Math.log2(work / PART_WORK)));
  const columnOf = (part: number, parts: number): number => columnAt(pattern, (work * part) / parts);
  const hasFewRows = 4 * finest * rows <= SUM_SHARE * work;
  let ranges = Array.from({ length: finest }, (_, part): [number, number] =>
    hasFewRows ? [0, rows] : rowsReached(pattern, columnOf(part, finest), columnOf(part + 1, finest), isSymmetric),
  );
  for (; ; ranges = joinPairs(ranges)) {
    const parts = ranges.length;
    const sumStart = new Int32Array(parts + 1);
    for (let part = 1; part < parts; part++)
      sumStart[part + 1] = sumStart[part] + Math.max(0, ranges[part][1] - ranges[part][0]);
    if (parts > 2 && sumStart[parts] > SUM_SHARE * work) continue;
    const firstColumn = sumStart.map((_, part) => columnOf(part, parts));
    return { firstColumn, firstRow: Int32Array.from(ranges, ([low, high]) => Math.min(low, high)), sumStart };
  }
}

export function allocateSplit(
  heap: Allocator,
  matrix: Columns,
  split: Split | undefined,
  rowBase: number,
  rowCount: number,
): SplitColumns {
  const parts = split ? split.firstRow.length : 1;
  const firstColumn = split ? heap.constant(split.firstColumn) : heap.ints(2);
  if (!split) firstColumn[1] = matrix.cols;
  return heap.record(RECORDS.SplitColumns, {
    matrix,
    rowBase,
    rowCount,
    parts,
    firstColumn,
    firstRow: split ? heap.constant(split.firstRow) : heap.noInts,
    sumStart: split ? heap.constant(split.sumStart) : heap.noInts,
    sums: split ? heap.workDoubles(split.sumStart[parts]) : heap.noDoubles,
    stretches: heap.reserveInts(2 * matrix.cols),
    usesStretches: heap.workInts(parts),
  });
}

/** Completes a product whose parts have each made their share. */
export function addPartialSums(team: Team, split: SplitColumns, result: Float64Array): void {
  if (split.parts > 1) team.forEachPart(team.kernels.addPartialSums, split, split.parts, result);
}
