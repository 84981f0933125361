// Two exact ways to shorten a matrix's arrays, which cost less than sending what they save. Node's fastest compressor,
// Brotli at quality 0, takes about five times the CPU time there and back, and the caller's time limits a cluster.
import { checkSize, malformed } from "./codec.ts";

/** A stretch of words, each equal to the one a period before it. A model over time has one for each of its blocks. */
export type Repeat = [from: number, to: number, period: number];

/** In words. */
const SHORTEST_REPEAT: number = 1024;
const PROBES: number = 8;
const MOST_CANDIDATES: number = 8;

/** The stretch about `at`, and from `floor` on, that repeats with this period. */
function stretchAbout(words: Int32Array, at: number, floor: number, period: number): Repeat {
  let [from, to] = [at, at];
  while (from > Math.max(floor, period) && words[from - 1] === words[from - 1 - period]) from--;
  while (to < words.length && words[to] === words[to - period]) to++;
  return [from, to, period];
}

/** Tries as periods the distances to the last few places, within `reach`, that hold the word at `at`. */
function repeatAbout(words: Int32Array, at: number, floor: number, reach: number): Repeat | undefined {
  const before = words.subarray(at - reach, at);
  for (let tried = 0, place = reach; tried < MOST_CANDIDATES && place > 0; tried++) {
    place = before.lastIndexOf(words[at], place - 1);
    const repeat = place < 0 ? undefined : stretchAbout(words, at, floor, reach - place);
    if (repeat && repeat[1] - repeat[0] >= SHORTEST_REPEAT) return repeat;
  }
  return undefined;
}

/** Those that cover one of a few even places, in order and apart. */
export function findRepeats(words: Int32Array): Repeat[] {
  const repeats: Repeat[] = [];
  // An even place holds the low half of a double, which tells numbers apart.
  const spacing = 2 * Math.floor(words.length / (2 * PROBES + 2));
  for (let probe = 1, floor = 0; probe <= PROBES && words.length > SHORTEST_REPEAT; probe++) {
    const at = probe * spacing;
    const repeat = at < floor ? undefined : repeatAbout(words, at, floor, spacing);
    if (repeat) floor = repeats[repeats.push(repeat) - 1][1];
  }
  return repeats;
}

function lengthOf(repeats: Repeat[]): number {
  return repeats.reduce((sum, [from, to]) => sum + to - from, 0);
}

export function withoutRepeats(words: Int32Array, repeats: Repeat[]): Int32Array {
  const rest = new Int32Array(words.length - lengthOf(repeats));
  let [read, written] = [0, 0];
  for (const [from, to] of [...repeats, [words.length, words.length]]) {
    rest.set(words.subarray(read, from), written);
    written += from - read;
    read = to;
  }
  return rest;
}

function checkRepeats(repeats: unknown, restLength: number): asserts repeats is Repeat[] {
  const isTriple = (repeat: unknown): boolean =>
    Array.isArray(repeat) && repeat.length === 3 && repeat.every(Number.isSafeInteger);
  if (!(Array.isArray(repeats) && repeats.every(isTriple))) throw malformed("an array's repeats are not triples");
  let end = 0;
  for (const [from, to, period] of repeats) {
    if (!(from >= end && to >= from && period >= 1 && period <= from)) throw malformed("an array's repeats overlap");
    end = to;
  }
  if (end > restLength + lengthOf(repeats)) throw malformed("an array's repeats lie past its end");
}

/** The inverse of `withoutRepeats`, for arguments from anywhere. */
export function withRepeats(rest: unknown, repeats: unknown): Int32Array<ArrayBuffer> {
  if (!(rest instanceof Int32Array)) throw malformed("an array with repeats has no words");
  checkRepeats(repeats, rest.length);
  const length = rest.length + lengthOf(repeats);
  checkSize(4 * length);
  const words = new Int32Array(length);
  let [read, written] = [0, 0];
  for (const [from, to, period] of [...repeats, [length, length, 1]]) {
    words.set(rest.subarray(read, read + from - written), written);
    read += from - written;
    // Each copy doubles the whole periods that the next can take.
    const source = from - period;
    for (let at = from; at < to; at += at - source) words.copyWithin(at, source, Math.min(at, source + to - at));
    written = to;
  }
  return words;
}

/** The same integers in one byte or two, if they fit, as the row indices of most matrices do. */
export function narrowed(values: Int32Array): Uint8Array | Uint16Array | undefined {
  let bits = 0;
  for (let at = 0; at < values.length; at++) bits |= values[at];
  if (bits >>> 16 !== 0) return undefined;
  return bits < 256 ? new Uint8Array(values) : new Uint16Array(values);
}
