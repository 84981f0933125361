// Arrays for work that is soon over. A new typed array costs a microsecond, and each fresh page of it several more,
// which is most of the set-up of a solve. Within `withPool` arrays are cut from memory that the last such work left.

import { InputError } from "../input-error.ts";

interface Chunk {
  buffer: ArrayBuffer;
  words: Float64Array;
  /** Everything from here on is still zero. */
  untouched: number;
}

const SMALLEST_CHUNK: number = 2 ** 24;
/** A call to clear a small array costs as much as clearing this many bytes. */
const CLEARED_AHEAD: number = 2048;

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

const spareChunks: () => Chunk[] = weaklyKept(() => []);

/** Undefined outside `withPool`. */
let chunks: Chunk[] | undefined;
/** Where the next array goes. */
let current: number = 0;
let top: number = 0;
/** Of the last array cut. */
let start: number = 0;
/** The bytes from `top` up to here are zero. */
let clearedTo: number = 0;
let cleanUps: (() => void)[] = [];

/** Runs `work` with the pool open. No array that it gets from here may outlive it. */
export function withPool<Value>(work: () => Value): Value {
  const [outerChunks, outerCurrent, outerTop, outerCleanUps] = [chunks, current, top, cleanUps];
  chunks ??= spareChunks();
  cleanUps = [];
  try {
    return work();
  } finally {
    for (const cleanUp of cleanUps.reverse()) cleanUp();
    [chunks, current, top, cleanUps] = [outerChunks, outerCurrent, outerTop, outerCleanUps];
    clearedTo = 0;
  }
}

/** Runs a caller's code, whose arrays are its own to keep. */
export function withoutPool<Value>(work: () => Value): Value {
  const outerChunks = chunks;
  chunks = undefined;
  try {
    return work();
  } finally {
    chunks = outerChunks;
  }
}

export function isPoolOpen(): boolean {
  return chunks !== undefined;
}

/** Registers something to do when the innermost `withPool` ends. */
export function whenPoolCloses(cleanUp: () => void): void {
  cleanUps.push(cleanUp);
}

function createChunk(bytes: number): Chunk {
  try {
    const words = new Float64Array(Math.ceil(bytes / 8));
    return { buffer: words.buffer, words, untouched: 0 };
  } catch {
    throw new InputError(
      `the problem needs another ${(bytes / 1e9).toFixed(1)} GB of memory, which is more than is free`,
    );
  }
}

/** Takes and clears the next `bytes`, from `start` on in the buffer that it returns. */
function cut(open: Chunk[], bytes: number): ArrayBuffer {
  if (top > 0 && top + bytes > open[current].buffer.byteLength) {
    current++;
    top = 0;
    clearedTo = 0;
  }
  if (top === 0 && !(open[current]?.buffer.byteLength >= bytes)) {
    open[current] = createChunk(Math.max(SMALLEST_CHUNK * (1 + current), bytes));
  }
  start = top;
  top += Math.ceil(bytes / 8) * 8;
  const chunk = open[current];
  if (top > clearedTo) {
    chunk.words.fill(0, Math.max(start, clearedTo) / 8, Math.min(top + CLEARED_AHEAD, chunk.untouched) / 8);
    clearedTo = top + CLEARED_AHEAD;
  }
  chunk.untouched = Math.max(chunk.untouched, top);
  return chunk.buffer;
}

/** Zeros: from the pool while it is open, and otherwise an ordinary array. */
export function ints(length: number): Int32Array {
  return chunks ? new Int32Array(cut(chunks, 4 * length), start, length) : new Int32Array(length);
}

export function doubles(length: number): Float64Array {
  return chunks ? new Float64Array(cut(chunks, 8 * length), start, length) : new Float64Array(length);
}

export function flags(length: number): Uint8Array {
  return chunks ? new Uint8Array(cut(chunks, length), start, length) : new Uint8Array(length);
}

export function copyOfInts(values: Int32Array): Int32Array {
  const copy = ints(values.length);
  copy.set(values);
  return copy;
}

export function copyOfDoubles(values: Float64Array): Float64Array {
  const copy = doubles(values.length);
  copy.set(values);
  return copy;
}
