// A small heap in a pool's memory, laid out without being measured first. Laying out a tiny problem takes as long as an
// iteration or two, and a program that solves many mostly solves them in one size. So a layout that recurs is kept.
import { type Allocator, BumpAllocator, OutOfRoom } from "./allocator.ts";
import { borrowRest, type Region } from "./arenas.ts";
import type { Memory } from "./pool.ts";
import type { Instance } from "./webassembly.ts";

export type Layout<Contents> = (allocator: Allocator) => Contents;

/** Every number and array that a layout depends on. The contents of those arrays do not count. */
export type Shape = unknown[];

interface LaidOut<Contents> {
  contents: Contents;
  top: number;
  /** The cells that the layout wrote, each followed by its value. */
  writes?: Int32Array;
}

const SMALL_BYTES: number = 2 ** 22;
/** With more cells than this to write, the layout is a small part of the solve. */
const MOST_WRITES: number = 4096;

const lastLayouts: WeakMap<Instance, LaidOut<unknown> & { start: number; shape: Shape }> = new WeakMap();

function isSame(first: Shape, second: Shape): boolean {
  let k = 0;
  while (k < first.length && first[k] === second[k]) k++;
  return k === first.length && k === second.length;
}

function listWrites(cells: Int32Array, ranges: [start: number, bytes: number][]): Int32Array | undefined {
  if (ranges.reduce((sum, [, bytes]) => sum + bytes / 4, 0) > MOST_WRITES) return undefined;
  const writes: number[] = [];
  for (const [start, bytes] of ranges)
    for (let at = start / 4; at < (start + bytes) / 4; at++) writes.push(at, cells[at]);
  return Int32Array.from(writes);
}

/** Undefined if it does not fit. `isKept` asks for its writes. */
function layOut<Contents>(layout: Layout<Contents>, region: Region, isKept: boolean): LaidOut<Contents> | undefined {
  const allocator = new BumpAllocator(region, -1, region.start + SMALL_BYTES);
  if (isKept) allocator.written = [];
  try {
    const contents = layout(allocator);
    const { top, written } = allocator;
    return { contents, top, writes: written && listWrites(region.instance.cells, written) };
  } catch (error) {
    if (!(error instanceof OutOfRoom)) throw error;
    return undefined;
  } finally {
    region.untouched = Math.max(region.untouched, allocator.top);
  }
}

function layOutOrRecall<Contents>(
  layout: Layout<Contents>,
  region: Region,
  shape: Shape,
): LaidOut<Contents> | undefined {
  const { instance, start } = region;
  const last = lastLayouts.get(instance);
  const recurs = last?.start === start && isSame(last.shape, shape);
  if (recurs && last.writes) {
    const { writes } = last;
    for (let k = 0; k < writes.length; k += 2) instance.cells[writes[k]] = writes[k + 1];
    return last as LaidOut<Contents>;
  }
  const laidOut = layOut(layout, region, recurs);
  if (laidOut)
    lastLayouts.set(instance, { contents: laidOut.contents, top: laidOut.top, writes: laidOut.writes, start, shape });
  return laidOut;
}

/** Undefined if the heap is not small, or the platform has no WebAssembly memory for it. */
export function allocateSmall<Contents>(
  layout: Layout<Contents>,
  memory: Memory,
  shape?: Shape,
): { contents: Contents; instance: Instance } | undefined {
  const loan = borrowRest(SMALL_BYTES, 0, false, memory);
  if (!loan) return undefined;
  let laidOut: LaidOut<Contents> | undefined;
  try {
    laidOut = shape ? layOutOrRecall(layout, loan, shape) : layOut(layout, loan, false);
  } finally {
    loan.settle(laidOut?.top ?? loan.start, loan.untouched);
  }
  return laidOut && { contents: laidOut.contents, instance: loan.instance };
}
