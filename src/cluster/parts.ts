// Large arrays travel apart from their problems, so that equal ones travel once. A part's name is a letter for its
// kind and a number. Fresh memory costs more than sending it does, so typed arrays are copied as little as can be.
import { checkSize, decode, encode, malformed } from "./codec.ts";
import { findRepeats, narrowed, withoutRepeats, withRepeats } from "./compact.ts";
import { Recent } from "./recent.ts";

export interface Part {
  name: string;
  bytes: Buffer;
  /** In bytes, before it was made compact. */
  size: number;
}

const Kind = { doubles: "d", ints: "i", shorts: "s", bytes: "b", repeating: "r", encoded: "e" } as const;
const SAMPLES: number = 256;
const REMEMBERED_BYTES: number = 2 ** 26;

/** Equal for equal bytes, and seldom for others. A hash of all the bytes would take half of a caller's time. */
function fingerprint(bytes: Buffer): string {
  // An odd stride visits every byte of a number in turn.
  const stride = Math.floor(bytes.length / SAMPLES) | 1;
  let mix = 0;
  for (let at = 0; at < bytes.length; at += stride) mix = (Math.imul(mix, 257) + bytes[at]) | 0;
  return `${bytes.length} ${mix}`;
}

function viewOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** A typed array gives a view of itself. */
function bytesOf(value: unknown): [kind: string, bytes: Buffer] {
  if (!(value instanceof Float64Array || value instanceof Int32Array)) return [Kind.encoded, encode(value)];
  checkSize(value.byteLength);
  const kind = value instanceof Float64Array ? Kind.doubles : Kind.ints;
  return [kind, viewOf(value)];
}

/** What travels for an array that is given as `bytesOf` gives it. */
function compacted(kind: string, bytes: Buffer): [kind: string, bytes: Buffer] {
  if (kind === Kind.encoded) return [kind, bytes];
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  const narrow = kind === Kind.ints && narrowed(words);
  if (narrow) return [narrow instanceof Uint8Array ? Kind.bytes : Kind.shorts, viewOf(narrow)];
  const repeats = findRepeats(words);
  if (repeats.length === 0) return [kind, bytes];
  return [Kind.repeating, encode({ kind, repeats, rest: withoutRepeats(words, repeats) })];
}

/** Makes parts, and gives the same one again for a recent array, or for one equal to it. */
export class PartMaker {
  private readonly byIdentity: Recent<unknown, Part> = new Recent();
  private readonly byFingerprint: Recent<string, { plain: Buffer; part: Part }> = new Recent();
  private count: number = 0;

  recall(value: unknown): Part | undefined {
    return this.byIdentity.get(value);
  }

  /** `content` is what travels for `value`. */
  make(value: unknown, content: unknown = value): Part {
    const [kind, bytes] = bytesOf(content);
    const key = kind + fingerprint(bytes);
    const similar = this.byFingerprint.get(key);
    const part = similar?.plain.equals(bytes) ? similar.part : this.name(...compacted(kind, bytes), bytes.length);
    this.byFingerprint.set(key, { plain: bytes, part }, bytes.length);
    this.byIdentity.set(value, part, bytes.length);
    return part;
  }

  private name(kind: string, bytes: Buffer, size: number): Part {
    return { name: kind + this.count++, bytes, size };
  }

  /** The parts of the last problem are spared, however large. */
  forgetOld(lastProblemBytes: number): void {
    this.byIdentity.shrinkTo(REMEMBERED_BYTES + lastProblemBytes);
    this.byFingerprint.shrinkTo(REMEMBERED_BYTES + lastProblemBytes);
  }
}

function readNumbers(kind: unknown, buffer: ArrayBuffer): Float64Array | Int32Array {
  const Numbers = kind === Kind.doubles ? Float64Array : kind === Kind.shorts ? Uint16Array : Int32Array;
  if (buffer.byteLength % Numbers.BYTES_PER_ELEMENT !== 0) throw malformed("an array ends within a number");
  const numbers = new Numbers(buffer);
  return numbers instanceof Uint16Array ? new Int32Array(numbers) : numbers;
}

/** A typed array has its buffer to itself, which may be that of `bytes`. */
export function fromPart({ name: [kind], bytes }: Pick<Part, "name" | "bytes">): unknown {
  if (kind === Kind.encoded) return decode(bytes);
  if (kind === Kind.bytes) return new Int32Array(bytes);
  if (kind === Kind.repeating) {
    const { kind: plainKind, rest, repeats } = Object(decode(bytes));
    return readNumbers(plainKind, withRepeats(rest, repeats).buffer);
  }
  return readNumbers(
    kind,
    (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer,
  );
}
