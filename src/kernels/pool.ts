// Where arrays come from. A new typed array costs a microsecond, and each fresh page of it several more, which is most
// of the set-up of a solve. So work that is soon over cuts its arrays from memory that the last such work left.

import { InputError } from "../input-error.ts";
import { RecentViews } from "./views.ts";

/** A source of arrays, handed to whoever needs some. They last as long as it does. */
export interface Memory {
  /** Zeros. */
  ints(length: number): Int32Array;
  doubles(length: number): Float64Array;
  flags(length: number): Uint8Array;
  /** Arbitrary contents, for an array that is written before it is read. Room that is never used then costs nothing. */
  workInts(length: number): Int32Array;
  workDoubles(length: number): Float64Array;
  /** Runs `work` with a memory that ends with it. This one must not be used meanwhile. */
  scoped<Value>(work: (scratch: Memory) => Value): Value;
  /** Registers something to do when this memory ends. Absent if it never does. */
  whenEnded?(cleanUp: () => void): void;
  /** Whether the input is sure not to change before this memory ends, so that it can be read where it lies. */
  mayBorrow?: () => boolean;
}

interface Chunk {
  ints: RecentViews<Int32Array>;
  doubles: RecentViews<Float64Array>;
  flags: RecentViews<Uint8Array>;
  words: Float64Array;
  bytes: number;
  /** Everything from here on is still zero. */
  untouched: number;
}

const SMALLEST_CHUNK: number = 2 ** 24;
/** A call to clear a small array costs as much as clearing this many bytes. */
const CLEARED_AHEAD: number = 2048;
/** Stands in for the chunk of a pool that may not cut: nothing fits in it. */
const NO_CHUNK: Chunk = chunkOf(new Float64Array(0), -1);

/** Holds a value for reuse while the program is busy, and lets the garbage collector have it afterwards. */
export function weaklyKept<Value extends object>(create: () => Value): () => Value {
  let kept: WeakRef<Value> | undefined;
  return () => {
    let value = kept?.deref();
    if (!value) {
      value = create();
      kept = new WeakRef(value);
    }
    return value;
  };
}

function chunkOf(words: Float64Array<ArrayBuffer>, bytes: number): Chunk {
  const { buffer } = words;
  return {
    ints: new RecentViews((start, length) => new Int32Array(buffer, start, length)),
    doubles: new RecentViews((start, length) => new Float64Array(buffer, start, length)),
    flags: new RecentViews((start, length) => new Uint8Array(buffer, start, length)),
    words,
    bytes,
    untouched: 0,
  };
}

function createChunk(bytes: number): Chunk {
  try {
    return chunkOf(new Float64Array(Math.ceil(bytes / 8)), bytes);
  } catch {
    throw new InputError(
      `the problem needs another ${(bytes / 1e9).toFixed(1)} GB of memory, which is more than is free`,
    );
  }
}

/** Cuts arrays one after another from a list of chunks, from byte `top` of chunk `index` on. */
class Pool implements Memory {
  readonly mayBorrow: (() => boolean) | undefined;
  private readonly chunks: Chunk[];
  private index: number;
  private top: number;
  private chunk: Chunk;
  private isUsable: boolean = true;
  /** The bytes from `top` up to here are zero. */
  private clearedTo: number = 0;
  private readonly cleanUps: (() => void)[] = [];

  constructor(chunks: Chunk[], index: number, top: number, mayBorrow?: () => boolean) {
    this.mayBorrow = mayBorrow;
    this.chunks = chunks;
    this.index = index;
    this.top = top;
    this.chunk = index < 0 ? NO_CHUNK : chunks[index];
  }

  ints(length: number): Int32Array {
    const start = this.cutZeros(4 * length);
    return this.chunk.ints.view(start, length);
  }

  doubles(length: number): Float64Array {
    const start = this.cutZeros(8 * length);
    return this.chunk.doubles.view(start, length);
  }

  flags(length: number): Uint8Array {
    const start = this.cutZeros(length);
    return this.chunk.flags.view(start, length);
  }

  workInts(length: number): Int32Array {
    const start = this.cut(4 * length);
    return this.chunk.ints.view(start, length);
  }

  workDoubles(length: number): Float64Array {
    const start = this.cut(8 * length);
    return this.chunk.doubles.view(start, length);
  }

  scoped<Value>(work: (scratch: Memory) => Value): Value {
    this.checkUsable();
    const { chunk } = this;
    this.suspend();
    try {
      return new Pool(this.chunks, this.index, this.top).serve(work);
    } finally {
      this.chunk = chunk;
      this.isUsable = true;
      this.clearedTo = 0;
    }
  }

  whenEnded(cleanUp: () => void): void {
    this.checkUsable();
    this.cleanUps.push(cleanUp);
  }

  serve<Value>(work: (memory: Memory) => Value): Value {
    try {
      return work(this);
    } finally {
      this.suspend();
      const { cleanUps } = this;
      for (let k = cleanUps.length - 1; k >= 0; k--) cleanUps[k]();
    }
  }

  private suspend(): void {
    this.chunk = NO_CHUNK;
    this.isUsable = false;
  }

  private checkUsable(): void {
    if (!this.isUsable) throw new Error("a pool was used after its end, or while it had lent its room to a scope");
  }

  /** Takes the next `bytes`, and returns where in `chunk` they start. */
  private cut(bytes: number): number {
    const rounded = Math.ceil(bytes / 8) * 8;
    if (this.top + rounded > this.chunk.bytes) this.openChunk(rounded);
    const start = this.top;
    this.top += rounded;
    if (this.top > this.chunk.untouched) this.chunk.untouched = this.top;
    return start;
  }

  private cutZeros(bytes: number): number {
    if (this.top + bytes > this.chunk.bytes) this.openChunk(Math.ceil(bytes / 8) * 8);
    const { words, untouched } = this.chunk;
    const start = this.cut(bytes);
    if (this.top > this.clearedTo) {
      words.fill(0, Math.max(start, this.clearedTo) / 8, Math.min(this.top + CLEARED_AHEAD, untouched) / 8);
      this.clearedTo = this.top + CLEARED_AHEAD;
    }
    return start;
  }

  private openChunk(bytes: number): void {
    this.checkUsable();
    const index = this.index + 1;
    if (!(this.chunks[index]?.bytes >= bytes)) {
      this.chunks[index] = createChunk(Math.max(SMALLEST_CHUNK * (1 + index), bytes));
    }
    this.index = index;
    this.chunk = this.chunks[index];
    this.chunk.ints.rewind();
    this.chunk.doubles.rewind();
    this.chunk.flags.rewind();
    this.top = 0;
    this.clearedTo = 0;
  }
}

/** The chunks of the pools that have ended. */
const spareChunks: () => Chunk[][] = weaklyKept(() => []);

/** Runs `work` with a pool of its own, whatever other pools are open. No array from it may outlive `work`. */
export function withPool<Value>(work: (memory: Memory) => Value, mayBorrow?: () => boolean): Value {
  const spares = spareChunks();
  const chunks = spares.pop() ?? [];
  try {
    return new Pool(chunks, -1, 0, mayBorrow).serve(work);
  } finally {
    spares.push(chunks);
  }
}

/** Ordinary arrays, which are their holder's to keep. */
export const OWNED: Memory = {
  ints: (length) => new Int32Array(length),
  doubles: (length) => new Float64Array(length),
  flags: (length) => new Uint8Array(length),
  workInts: (length) => new Int32Array(length),
  workDoubles: (length) => new Float64Array(length),
  scoped: withPool,
};

export function copyOfInts(values: Int32Array, memory: Memory): Int32Array {
  const copy = memory.workInts(values.length);
  copy.set(values);
  return copy;
}

export function copyOfDoubles(values: Float64Array, memory: Memory): Float64Array {
  const copy = memory.workDoubles(values.length);
  copy.set(values);
  return copy;
}
