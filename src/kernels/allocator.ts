// Lays out arrays, and records of them, where the kernels can reach them.
import type { Region } from "./arenas.ts";
import { addressOf, type Placed, placed } from "./views.ts";

/** How a record lies in memory: one cell for each field. */
export interface RecordLayout<Fields> {
  length: number;
  write(cells: Int32Array, at: number, record: Fields): void;
}

export interface Allocator {
  /** Zeros. */
  doubles(length: number): Float64Array;
  ints(length: number): Int32Array;
  /** Arbitrary contents, for an array that is written before it is read. Room that is never used then costs nothing. */
  workDoubles(length: number): Float64Array;
  workInts(length: number): Int32Array;
  /** Like those, for an array of which little is likely to be used. It lies past the pages that workers touch early. */
  reserveDoubles(length: number): Float64Array;
  reserveInts(length: number): Int32Array;
  /** For a field that is never read. */
  readonly noDoubles: Float64Array;
  readonly noInts: Int32Array;
  noRecord<Fields>(): Fields;
  /** Entries [from, to) of one of its arrays. */
  partOf(values: Float64Array, from: number, to: number): Float64Array;
  /** An array with these contents, which nobody will write to. */
  constant(values: Int32Array): Int32Array;
  record<Fields>(layout: RecordLayout<Fields>, fields: NoInfer<Fields>): Fields;
  /** A `List` of records or arrays of this heap. */
  list<Item extends object>(items: Item[]): Item[];
}

const NOWHERE: ArrayBuffer = new ArrayBuffer(0);
const NO_DOUBLES: Float64Array = placed(new Float64Array(NOWHERE), NOWHERE, 0);
const NO_INTS: Int32Array = placed(new Int32Array(NOWHERE), NOWHERE, 0);

const NO_RECORD: object = { address: 0 };

function noRecord<Fields>(): Fields {
  return NO_RECORD as Fields;
}

/** Up to this length a loop is quicker than a call of `fill`. */
const SHORT: number = 32;

function cleared<Values extends Float64Array | Int32Array>(values: Values): Values {
  const { length } = values;
  if (length > SHORT) values.fill(0);
  else for (let k = 0; k < length; k++) values[k] = 0;
  return values;
}

/** Whole cache lines, so that threads never share one. */
function padded(bytes: number): number {
  return bytes < 2 ** 30 ? (bytes + 63) & -64 : Math.ceil(bytes / 64) * 64;
}

/** Ordinary arrays, for the TypeScript kernels. */
export const PLAIN_ALLOCATOR: Allocator = {
  doubles: (length) => new Float64Array(length),
  ints: (length) => new Int32Array(length),
  workDoubles: (length) => new Float64Array(length),
  workInts: (length) => new Int32Array(length),
  reserveDoubles: (length) => new Float64Array(length),
  reserveInts: (length) => new Int32Array(length),
  noDoubles: NO_DOUBLES,
  noInts: NO_INTS,
  noRecord,
  partOf: (values, from, to) => values.subarray(from, to),
  constant: (values) => values,
  record: (_layout, fields) => fields,
  list: (items) => items,
};

/** Thrown when a layout does not fit the room that it was tried in. */
export class OutOfRoom extends Error {}

/** Cuts consecutive blocks from a region. Without a region it only counts their bytes. */
export class BumpAllocator implements Allocator {
  readonly noDoubles: Float64Array = NO_DOUBLES;
  readonly noInts: Int32Array = NO_INTS;
  readonly noRecord: Allocator["noRecord"] = noRecord;
  top: number;
  /** Where the next reserve goes, or −1 if they go among the other arrays. */
  reserveTop: number;
  /** If set, it collects the ranges that get a value. A copy of an array unsets it, as that is not the same each time. */
  written: [start: number, bytes: number][] | undefined = undefined;
  private readonly region: Region | undefined;
  private readonly end: number;

  constructor(region: Region | undefined, reserveTop: number, end: number) {
    this.region = region;
    this.top = region?.start ?? 0;
    this.reserveTop = reserveTop;
    this.end = end;
    region?.instance.doubleViews.rewind();
    region?.instance.intViews.rewind();
  }

  private take(bytes: number): number {
    const start = this.top;
    const top = start + padded(bytes);
    if (top > this.end) throw new OutOfRoom();
    this.top = top;
    return start;
  }

  private takeReserve(bytes: number): number {
    const start = this.reserveTop;
    if (start < 0) return this.take(bytes);
    this.reserveTop += padded(bytes);
    return start;
  }

  private doublesAt(start: number, length: number): Float64Array {
    return this.region ? this.region.instance.doubleViews.view(start, length) : NO_DOUBLES;
  }

  private intsAt(start: number, length: number): Int32Array {
    return this.region ? this.region.instance.intViews.view(start, length) : NO_INTS;
  }

  private get isTouched(): boolean {
    return this.region !== undefined && this.top < this.region.untouched;
  }

  workDoubles(length: number): Float64Array {
    return this.doublesAt(this.take(8 * length), length);
  }

  workInts(length: number): Int32Array {
    return this.intsAt(this.take(4 * length), length);
  }

  reserveDoubles(length: number): Float64Array {
    return this.doublesAt(this.takeReserve(8 * length), length);
  }

  reserveInts(length: number): Int32Array {
    return this.intsAt(this.takeReserve(4 * length), length);
  }

  doubles(length: number): Float64Array {
    this.written?.push([this.top, 8 * length]);
    return this.isTouched ? cleared(this.workDoubles(length)) : this.workDoubles(length);
  }

  ints(length: number): Int32Array {
    this.written?.push([this.top, 4 * length]);
    return this.isTouched ? cleared(this.workInts(length)) : this.workInts(length);
  }

  partOf(values: Float64Array, from: number, to: number): Float64Array {
    return this.doublesAt(addressOf(values) + 8 * from, to - from);
  }

  constant(values: Int32Array): Int32Array {
    const { region } = this;
    // What the analysis left in this memory lasts as long as the heap.
    if (region && (values as Partial<Placed>).home === region.instance.buffer) return values;
    this.written = undefined;
    const copy = this.workInts(values.length);
    if (region) copy.set(values);
    return copy;
  }

  record<Fields>(layout: RecordLayout<Fields>, fields: NoInfer<Fields>): Fields {
    const start = this.take(4 * layout.length);
    this.written?.push([start, 4 * layout.length]);
    if (this.region) layout.write(this.region.instance.cells, start / 4, fields);
    return fields;
  }

  list<Item extends object>(items: Item[]): Item[] {
    const start = this.take(4 * items.length);
    this.written?.push([start, 4 * items.length]);
    const cells = this.region?.instance.cells;
    for (let k = 0; cells && k < items.length; k++) cells[start / 4 + k] = addressOf(items[k]);
    (items as Partial<Placed>).address = start;
    return items;
  }
}
