// Runs an analysis as WebAssembly, where it needs no warm-up and makes no typed arrays but its results, or else as the
// TypeScript that it is written in. Both give the same result.
import { InputError } from "../input-error.ts";
import { borrowRest } from "../kernels/arenas.ts";
import { ANALYSIS_BINARY, type Binding, type Port } from "../kernels/generated/analysis.ts";
import type { KernelChoice } from "../kernels/heap.ts";
import { type Memory, withPool } from "../kernels/pool.ts";
import { Room } from "../kernels/scalar/room.ts";
import { placed, RecentViews } from "../kernels/views.ts";
import { compileOnce, type Instance } from "../kernels/webassembly.ts";
import { checkDeadline } from "./deadline.ts";
import { refuseHugeFactor } from "./refusal.ts";

export interface Conditions {
  kernel: KernelChoice;
  /** A guess at the memory that the analysis will need, with the heap that is to follow it. */
  bytes: number;
  /** Whether threads are likely to share that heap. */
  isShared: boolean;
  /** In the milliseconds of `performance.now()`. */
  deadline: number;
}

/** The functions of ../kernels/simd/room.ts, and the analyses by name. */
interface Exports extends Record<string, (...values: number[]) => number> {}

/** The compiled room has no fields, so any address will do. */
const ROOM: number = 0;

/** Unwinds an analysis that has run out of room. */
class Outgrown extends Error {
  readonly missingBytes: number;

  constructor(missingBytes: number) {
    super("the analysis has run out of room");
    this.missingBytes = missingBytes;
  }
}

function outgrow(missingBytes: number): never {
  throw new Outgrown(missingBytes);
}

/** The compiled analysis on one memory, and the means to move values in and out of that. */
class Analyser implements Port {
  readonly exports: Exports;
  readonly cells: Int32Array;
  readonly numbers: Float64Array;
  deadline: number = Infinity;
  /** Set if the result is copied out, and not viewed where it lies: the request's arrays by address, which need no copy. */
  originals: Map<number, Int32Array> | undefined;
  readonly views: RecentViews<Int32Array>;

  constructor(module: WebAssembly.Module, { memory, buffer }: Instance) {
    const room = { outgrow, lookAtClock: () => checkDeadline(this.deadline) };
    const imports = { env: { memory }, room, refusal: { refuseHugeFactor } };
    this.exports = new WebAssembly.Instance(module, imports).exports as Exports;
    this.views = new RecentViews((start, length) => placed(new Int32Array(buffer, start, length), buffer, start));
    this.cells = new Int32Array(buffer);
    this.numbers = new Float64Array(buffer);
  }

  newRecord(bytes: number): number {
    return this.exports.takeRecord(bytes);
  }

  putInts(values: Int32Array): number {
    const address = this.exports.takeArray(values.length, 2);
    if (values.length > 0) this.cells.set(values, address >>> 2);
    this.originals?.set(address, values);
    return address;
  }

  getInts(address: number): Int32Array {
    const view = this.views.view(address >>> 0, this.cells[(address >>> 2) - 1]);
    return this.originals ? (this.originals.get(address) ?? view.slice()) : view;
  }
}

const moduleFor: (isShared: boolean) => WebAssembly.Module | undefined = compileOnce(ANALYSIS_BINARY);
const analysers: WeakMap<Instance, Analyser> = new WeakMap();

function analyserOn(instance: Instance, module: WebAssembly.Module): Analyser {
  let analyser = analysers.get(instance);
  if (!analyser) {
    analyser = new Analyser(module, instance);
    analysers.set(instance, analyser);
  }
  return analyser;
}

/** Undefined where the platform has no WebAssembly, or not enough memory for it. `pool` is a memory that ends. */
function runCompiled<Request, Result>(
  binding: Binding<Request, Result>,
  request: Request,
  { bytes, isShared, deadline }: Conditions,
  pool: Memory,
  copiesOut: boolean,
): Result | undefined {
  const module = moduleFor(isShared);
  if (!module) return undefined;
  let loan = borrowRest(bytes, 0, isShared, pool);
  while (loan) {
    const analyser = analyserOn(loan.instance, module);
    const { exports } = analyser;
    analyser.views.rewind();
    analyser.deadline = deadline;
    analyser.originals = copiesOut ? new Map() : undefined;
    exports.openRoom(loan.start, loan.end, loan.untouched);
    try {
      const address = exports[binding.name](binding.lower(analyser, request), ROOM);
      const result = binding.lift(analyser, address);
      loan.settle(exports.topOfRoom(), exports.closeRoom());
      return result;
    } catch (error) {
      loan.settle(loan.start, exports.closeRoom());
      if (!(error instanceof Outgrown)) throw error;
      const needed = loan.end - loan.start + error.missingBytes;
      loan = borrowRest(4 * needed, needed, isShared, pool);
    } finally {
      analyser.originals = undefined;
    }
  }
  return undefined;
}

/** `binding` is the compiled twin of `analysis`. The result lasts as long as `memory`, and may hold arrays of the request. */
export function runAnalysis<Request, Result>(
  analysis: (request: Request, room: Room) => Result,
  binding: Binding<Request, Result>,
  request: Request,
  conditions: Conditions,
  memory: Memory,
): Result {
  if (conditions.kernel !== "js") {
    const result = memory.whenEnded
      ? runCompiled(binding, request, conditions, memory, false)
      : withPool((pool) => runCompiled(binding, request, conditions, pool, true));
    if (result) return result;
  }
  try {
    return analysis(request, new Room(() => checkDeadline(conditions.deadline)));
  } catch (error) {
    throw error instanceof RangeError ? new InputError("the analysis needs more memory than is free") : error;
  }
}
