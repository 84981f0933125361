// Worker threads that join a factorization. The caller never waits for one to arrive: it runs every task that nobody
// else has claimed, so workers that are absent, slow to start or refused cost speed only.
import type { Panels, Schedule, Scratch } from "./loops/records.ts";
import { type Instance, lower } from "./webassembly.ts";

interface Hand {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

const JOIN: string = `({ module, memory, addresses }) =>
  new WebAssembly.Instance(module, { env: { memory } }).exports.runTasks(...addresses)`;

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
  try {
    for (const [at, scratch] of scratches.entries()) {
      hands[at] ??= hire();
      const addresses = [panels, scratch, schedule].map((record) => lower(record as never));
      hands[at].postMessage({ module, memory, addresses });
    }
    return scratches.length;
  } catch {
    refuse();
    return 0;
  }
}
