// Worker threads that join a factorization. The caller never waits for one to arrive: it runs every task that nobody
// else has claimed, so workers that are absent, slow to start or refused cost speed only.
import type { Panels, Schedule, Scratch } from "./loops/records.ts";
import type { Instance } from "./webassembly.ts";

interface Hand {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

// The first cells of a shared memory: how many workers are in it, and how many heaps it has held before this one.
const VISITORS: number = 0;
const TENANCY: number = 1;

/** What a worker does with an invitation. One that arrives after its heap has ended must not touch the next. */
const JOIN: string = `({ module, memory, tenancy, addresses }) => {
  const { runTasks } = new WebAssembly.Instance(module, { env: { memory } }).exports;
  const door = new Int32Array(memory.buffer, 0, 2);
  Atomics.add(door, ${VISITORS}, 1);
  if (Atomics.load(door, ${TENANCY}) === tenancy) runTasks(...addresses);
  Atomics.sub(door, ${VISITORS}, 1);
}`;

/** A worker keeps each memory that it has seen until it collects garbage, which it has little reason to do. */
const BYTES_BEFORE_RETIREMENT: number = 2 ** 29;
const IDLE_MILLISECONDS: number = 10_000;

let hands: Hand[] = [];
let seen: WeakSet<Instance> = new WeakSet();
let seenBytes: number = 0;
let idleTimer: ReturnType<typeof setTimeout> | undefined;
let isRefused: boolean = false;

/** Asked for by name at run time, so that bundlers for the browser see no import. */
function nodeThreads(): typeof import("node:worker_threads") | undefined {
  return globalThis.process?.getBuiltinModule?.("node:worker_threads");
}

/** How many threads could work at once here, the caller's included. */
export function availableThreads(): number {
  if (!canUseThreads()) return 1;
  const cores = globalThis.process?.getBuiltinModule?.("node:os").availableParallelism();
  return cores ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

export function canUseThreads(): boolean {
  const hasWorkers = nodeThreads() !== undefined || (typeof Worker === "function" && globalThis.crossOriginIsolated);
  return !isRefused && hasWorkers === true && typeof SharedArrayBuffer === "function";
}

function refuse(): void {
  isRefused = true;
  dismissCrew();
}

function hire(): Hand {
  const threads = nodeThreads();
  if (threads) {
    const source = `process.getBuiltinModule("node:worker_threads").parentPort.on("message", ${JOIN});`;
    const worker = new threads.Worker(source, { eval: true, execArgv: [], env: {} });
    worker.on("error", refuse).unref();
    return worker;
  }
  const source = `onmessage = (event) => (${JOIN})(event.data);`;
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url);
  URL.revokeObjectURL(url);
  worker.onerror = refuse;
  return worker;
}

export function dismissCrew(): void {
  for (const hand of hands) hand.terminate();
  hands = [];
  seen = new WeakSet();
  seenBytes = 0;
}

function noteMemory(instance: Instance): void {
  if (seen.has(instance)) return;
  if (seenBytes > BYTES_BEFORE_RETIREMENT) dismissCrew();
  seen.add(instance);
  seenBytes += instance.buffer.byteLength;
}

/** Invites one worker for each scratch space to the tasks of a schedule. Returns how many it reached. */
export function invite(instance: Instance, panels: Panels, scratches: Scratch[], schedule: Schedule): number {
  if (isRefused) return 0;
  noteMemory(instance);
  clearTimeout(idleTimer);
  idleTimer = setTimeout(dismissCrew, IDLE_MILLISECONDS);
  idleTimer.unref?.();
  const { module, memory } = instance;
  const tenancy = new Int32Array(instance.buffer, 0, 2)[TENANCY];
  try {
    for (const [at, scratch] of scratches.entries()) {
      hands[at] ??= hire();
      const addresses = [panels, scratch, schedule].map((record) => Reflect.get(record, "byteOffset"));
      hands[at].postMessage({ module, memory, tenancy, addresses });
    }
    return scratches.length;
  } catch {
    refuse();
    return 0;
  }
}

/** Voids all invitations to a memory. Returns whether no worker is still in it, so that another heap may have it. */
export function evictVisitors({ buffer }: Instance): boolean {
  const door = new Int32Array(buffer, 0, 2);
  Atomics.add(door, TENANCY, 1);
  return Atomics.load(door, VISITORS) === 0;
}
