// The arrays in which the product of the eliminated columns is summed as a dense matrix.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import type { Allocator } from "../../kernels/heap.ts";
import { BLOCK_WIDTH, type DenseNormal } from "../../kernels/loops/dense-normal.ts";
import type { Columns, Scratch } from "../../kernels/loops/records.ts";
import { shortestInDenseBlock } from "../../sparse/supernodal/eliminated-columns.ts";

/** A part of the dense sum has at least this many products for each entry of its square, and in all. */
const PRODUCTS_PER_ENTRY: number = 8;
const PRODUCTS_PER_PART: number = 5e4;
const MOST_DENSE_PARTS: number = 8;

function countParts(products: number, size: number): number {
  const least = Math.max(PRODUCTS_PER_PART, PRODUCTS_PER_ENTRY * size * size);
  let parts = 1;
  while (parts < MOST_DENSE_PARTS && 2 * parts * least <= products) parts *= 2;
  return parts;
}

function allocateScratch(heap: Allocator, size: number): Scratch {
  const padded = 4 * Math.ceil(size / 4);
  return heap.record(RECORDS.Scratch, {
    rowOffset: heap.noInts,
    targetRows: heap.workInts(size),
    targetColumns: heap.workInts(padded),
    packed: heap.workDoubles(padded * BLOCK_WIDTH + 4),
    magnitude: heap.workDoubles(size),
    breakdown: heap.noInts,
  });
}

export function allocateDenseNormal(
  heap: Allocator,
  A: Columns,
  size: number,
  products: number,
  triangle: Float64Array,
): DenseNormal {
  const parts = countParts(products, size);
  const each = <Item>(make: () => Item): Item[] => Array.from({ length: parts }, make);
  return heap.record(RECORDS.DenseNormal, {
    A,
    size,
    shortestInBlock: shortestInDenseBlock(size),
    parts,
    firstColumn: heap.constant(Int32Array.from({ length: parts + 1 }, (_, part) => (A.cols * part) / parts)),
    squares: heap.list(each(() => heap.workDoubles(size * (size + BLOCK_WIDTH) + BLOCK_WIDTH))),
    scratches: heap.list(each(() => allocateScratch(heap, size))),
    triangle,
  });
}
