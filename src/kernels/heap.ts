// Memory for the kernels. A heap is sized before it is made and never grows, so its views stay valid.
import { InputError } from "../input-error.ts";
import { RECORD_FIELDS } from "./generated/binary.ts";
import * as loops from "./loops/index.ts";
import type { Columns, Iterate, Kkt, Panels, Schedule, Scratch, Step } from "./loops/records.ts";
import { type Instance, instantiate, type Kernels, lower } from "./webassembly.ts";

export type KernelChoice = "auto" | "simd" | "js";

interface Records {
  Columns: Columns;
  Iterate: Iterate;
  Kkt: Kkt;
  Panels: Panels;
  Schedule: Schedule;
  Scratch: Scratch;
  Step: Step;
}

/** Hands out zeroed arrays, and records of them, that the kernels can reach. */
export interface Allocator {
  doubles(length: number): Float64Array;
  ints(length: number): Int32Array;
  /** An array with these contents, which nobody will write to. */
  constant(values: Int32Array): Int32Array;
  record<Name extends keyof Records>(name: Name, fields: Records[Name]): Records[Name];
}

export interface Heap<Contents> {
  contents: Contents;
  kernel: "simd" | "js";
  kernels: Kernels;
  /** Set if other threads can attach to the memory. */
  shared?: Instance;
  /** Lets the next heap reuse the memory at once. Optional: the garbage collector frees a heap too. */
  release(): void;
}

/**
 * A process can hold only some thousands of WebAssembly memories, so small heaps are cut one after another from a
 * common arena, which is collected with the last of them.
 */
interface Arena {
  instance: Instance;
  top: number;
  /** Everything from here on is still zero. */
  untouched: number;
}

const SMALLEST_ARENA: number = 2 ** 20;
const LARGEST_COMMON_ARENA: number = 2 ** 25;
/** Address 0 is left unused, and a vector load may read a little past the last array. */
const MARGIN: number = 64;
const NO_DOUBLES: Float64Array = new Float64Array(0);
const NO_INTS: Int32Array = new Int32Array(0);

let commonArena: Arena | undefined;

/** Cuts consecutive blocks from a buffer. Without a buffer it only counts the bytes. */
class BumpAllocator implements Allocator {
  private readonly buffer: ArrayBufferLike | undefined;
  top: number;

  constructor(buffer: ArrayBufferLike | undefined, start: number) {
    this.buffer = buffer;
    this.top = start;
  }

  /** Whole cache lines, so that threads never share one. */
  private take(bytes: number): number {
    const start = this.top;
    this.top += Math.ceil(bytes / 64) * 64;
    return start;
  }

  doubles(length: number): Float64Array {
    const start = this.take(8 * length);
    return this.buffer ? new Float64Array(this.buffer, start, length) : NO_DOUBLES;
  }

  ints(length: number): Int32Array {
    const start = this.take(4 * length);
    return this.buffer ? new Int32Array(this.buffer, start, length) : NO_INTS;
  }

  constant(values: Int32Array): Int32Array {
    const copy = this.ints(values.length);
    if (this.buffer) copy.set(values);
    return copy;
  }

  record<Name extends keyof Records>(name: Name, fields: Records[Name]): Records[Name] {
    const names = RECORD_FIELDS[name] as (keyof Records[Name])[];
    const cells = this.ints(names.length);
    if (!this.buffer) return fields;
    for (let at = 0; at < names.length; at++) cells[at] = lower(fields[names[at]] as number);
    (fields as { byteOffset?: number }).byteOffset = cells.byteOffset;
    return fields;
  }
}

const plainAllocator: Allocator = {
  doubles: (length) => new Float64Array(length),
  ints: (length) => new Int32Array(length),
  constant: (values) => values,
  record: (_name, fields) => fields,
};

function findArena(bytes: number, shared: boolean): Arena | undefined {
  const isCommon = !shared && bytes <= LARGEST_COMMON_ARENA;
  if (isCommon && commonArena && commonArena.top + bytes + MARGIN <= commonArena.instance.buffer.byteLength) {
    return commonArena;
  }
  const instance = instantiate(Math.max(bytes + 2 * MARGIN, SMALLEST_ARENA), shared);
  const arena = instance && { instance, top: MARGIN, untouched: MARGIN };
  if (isCommon) commonArena = arena;
  return arena;
}

function cutHeap<Contents>(arena: Arena, bytes: number, layout: (allocator: Allocator) => Contents): Heap<Contents> {
  const { buffer, kernels } = arena.instance;
  const start = arena.top;
  const end = start + bytes;
  if (start < arena.untouched) new Uint8Array(buffer, start, Math.min(end, arena.untouched) - start).fill(0);
  arena.top = end;
  arena.untouched = Math.max(arena.untouched, end);
  const release = (): void => {
    if (arena.top === end) arena.top = start;
  };
  return { contents: layout(new BumpAllocator(buffer, start)), kernel: "simd", kernels, release };
}

function plainHeap<Contents>(bytes: number, layout: (allocator: Allocator) => Contents): Heap<Contents> {
  const available = globalThis.process?.availableMemory?.() ?? Number.POSITIVE_INFINITY;
  try {
    if (bytes <= available)
      return { contents: layout(plainAllocator), kernel: "js", kernels: loops, release: () => {} };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(`the factorization needs ${(bytes / 1e9).toFixed(1)} GB of memory, which is more than is free`);
}

/**
 * Makes a heap for whatever `layout` allocates. It is called twice, first to measure, and must do nothing else. Where
 * WebAssembly is forbidden or too small, the heap is plain arrays with the TypeScript kernels.
 */
export function allocate<Contents>(
  choice: KernelChoice,
  shared: boolean,
  layout: (allocator: Allocator) => Contents,
): Heap<Contents> {
  const counter = new BumpAllocator(undefined, 0);
  layout(counter);
  const bytes = counter.top;
  if (choice === "js") return plainHeap(bytes, layout);
  const sharedArena = shared ? findArena(bytes, true) : undefined;
  if (sharedArena) return { ...cutHeap(sharedArena, bytes, layout), shared: sharedArena.instance };
  const arena = findArena(bytes, false);
  return arena ? cutHeap(arena, bytes, layout) : plainHeap(bytes, layout);
}
