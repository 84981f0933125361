// One call of the dense update kernel, on a heap of its own.
import { RECORDS } from "../../src/kernels/generated/bindings.ts";
import { allocate } from "../../src/kernels/heap.ts";
import { Random } from "../families/random.ts";

export interface Shape {
  rows: number;
  columns: number;
  depth: number;
}

export interface DenseUpdate {
  run(): void;
  /** A and then C, by rows. */
  values: Float64Array;
  packed: Float64Array;
}

export function denseUpdate(kernel: "simd" | "js", { rows, columns, depth }: Shape): DenseUpdate {
  const padded = 4 * Math.ceil(columns / 4);
  const heap = allocate(kernel, 1, (allocator) => ({
    values: allocator.doubles(rows * (depth + columns)),
    scratch: allocator.record(RECORDS.Scratch, {
      rowOffset: allocator.ints(0),
      targetRows: allocator.ints(rows),
      targetColumns: allocator.ints(padded),
      packed: allocator.doubles(padded * depth),
      magnitude: allocator.doubles(0),
      breakdown: allocator.ints(0),
    }),
  }));
  if (heap.kernel !== kernel) throw new Error(`the ${kernel} kernels are not available`);
  const { values, scratch } = heap.contents;
  const random = new Random(1);
  values.set(random.normals(values.length));
  for (let i = 0; i < rows; i++) scratch.targetRows[i] = rows * depth + i * columns;
  for (let j = 0; j < padded; j++) {
    scratch.targetColumns[j] = Math.min(j, columns - 1);
    for (let k = 0; k < depth && j < columns; k++) scratch.packed[(j & ~3) * depth + 4 * k + (j & 3)] = random.normal();
  }
  const run = (): void => heap.kernels.subtractProduct(values, 0, depth, depth, rows, columns, scratch);
  return { run, values, packed: scratch.packed };
}
