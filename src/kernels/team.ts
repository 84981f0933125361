// Runs a kernel over the parts of a pass, on the caller's thread and on whatever workers are there. The caller runs
// every part that nobody else has claimed, so workers that are late, starved or absent cost speed only.
import {
  DONE,
  FAILED,
  KERNEL,
  LAST_PART,
  mailboxOf,
  RECORD,
  signal,
  THREADS,
  UNCLAIMED,
  VECTORS,
  WORKED,
} from "./mailbox.ts";
import { addressOf } from "./views.ts";
import type { Instance, Kernels } from "./webassembly.ts";
import { availableThreads, canUseThreads, inviteWorkers, noteMissedWork, retireWorkers } from "./workers.ts";

type Vector = Float64Array;
/** A kernel that takes a record, a part and up to four vectors. */
export type PartKernel<Record> = (record: Record, part: number, a: Vector, b: Vector, c: Vector, d: Vector) => void;

type Vectors = (Vector | undefined)[];
type AnyKernel = (record: object, part: number, ...vectors: Vectors) => void;

interface Shared {
  instance: Instance;
  mailbox: Int32Array;
}

const MOST_AUTOMATIC_THREADS: number = 8;
/** The caller polls for this long before it sleeps, which leaves its core to a worker that has none. */
const SPIN_MILLISECONDS: number = 0.3;
/** After a pass that a worker held up, the caller works alone for this many times the delay. */
const PENALTY: number = 4;
/** A worker that is this late with a part, and this many times slower than the caller, is taken for dead. */
const DEAD_MILLISECONDS: number = 60_000;
const DEAD_RATIO: number = 1000;

const LOST: string = "a worker thread has stopped responding, so nothing more can be computed in its memory";

/** Memories in which a worker may still be writing. Nothing more is computed in them. */
export const lostMemories: WeakSet<Instance> = new WeakSet();

/** A page's own thread may not. */
let maySleep: boolean = true;

/** As many threads as the setting, the platform and the work allow, the caller's included. */
export function countThreads(requested: number | "auto", worthwhile: number): number {
  if (requested === 1 || worthwhile < 2 || !canUseThreads()) return 1;
  const allowed = requested === "auto" ? Math.min(availableThreads(), MOST_AUTOMATIC_THREADS) : requested;
  return Math.min(allowed, Math.floor(worthwhile));
}

function sleepOn(mailbox: Int32Array, done: number): void {
  try {
    if (maySleep) Atomics.wait(mailbox, DONE, done, 1);
  } catch {
    maySleep = false;
  }
}

export class Team {
  /** How many threads the passes are offered to, the caller's included. */
  readonly threads: number;
  readonly kernels: Kernels;
  private readonly shared: Shared | undefined;
  /** The kernels as the workers number them. */
  private inOrder: unknown[] | undefined;
  private aloneUntil: number = 0;

  /** `instance` is the heap's memory, if workers can attach to it. */
  constructor(kernels: Kernels, instance?: Instance, threads: number = 1) {
    this.kernels = kernels;
    this.threads = instance ? threads : 1;
    this.shared = instance && { instance, mailbox: mailboxOf(instance.buffer) };
    this.forgetWork();
    if (instance) inviteWorkers(instance, threads);
  }

  /** How many threads have run a part since `forgetWork`, the caller's included. */
  get threadsThatWorked(): number {
    return this.shared?.mailbox.subarray(WORKED).reduce((count, worked) => count + worked, 1) ?? 1;
  }

  forgetWork(): void {
    this.shared?.mailbox.fill(0, WORKED);
  }

  /**
   * Runs `kernel(record, part, ...vectors)` for each part in [0, parts), in any order and perhaps at once, and returns
   * when all are done. Part 0 is the caller's, and the first that it runs.
   */
  forEachPart<Record extends object>(
    kernel: PartKernel<Record>,
    record: Record,
    parts: number,
    a?: Vector,
    b?: Vector,
    c?: Vector,
    d?: Vector,
  ): void {
    const run = kernel as AnyKernel;
    if (this.shared && this.share(this.shared, run, record, parts, [a, b, c, d])) return;
    for (let part = 0; part < parts; part++) run(record, part, a, b, c, d);
  }

  /** Runs a pass that workers could share, unless it has one part. Returns whether it did. */
  private share(
    { instance, mailbox }: Shared,
    kernel: AnyKernel,
    record: object,
    parts: number,
    vectors: Vectors,
  ): boolean {
    if (lostMemories.has(instance)) throw new Error(LOST);
    if (parts < 2) return false;
    const [a, b, c, d] = vectors;
    const started = performance.now();
    if (started < this.aloneUntil || !inviteWorkers(instance, this.threads)) {
      for (let part = 0; part < parts; part++) kernel(record, part, a, b, c, d);
      noteMissedWork(performance.now() - started);
      return true;
    }
    this.offer(mailbox, kernel, record, parts, vectors);
    let own = 0;
    try {
      do kernel(record, own++, a, b, c, d);
      while (Atomics.sub(mailbox, UNCLAIMED, 1) > 0);
    } finally {
      // Some are left only if the caller's kernel has thrown.
      const unclaimed = Math.max(0, Atomics.exchange(mailbox, UNCLAIMED, 0));
      this.awaitWorkers(instance, mailbox, parts - own - unclaimed, started);
    }
    if (mailbox[FAILED] !== 0) throw new Error(`the kernel ${kernel.name} failed on a worker thread`);
    return true;
  }

  /** Leaves the workers out for a while, since one of them has cost this much time. */
  penalize(milliseconds: number): void {
    this.aloneUntil = performance.now() + PENALTY * milliseconds;
  }

  private offer(mailbox: Int32Array, kernel: AnyKernel, record: object, parts: number, vectors: Vectors): void {
    this.inOrder ??= Object.values(this.kernels);
    mailbox[THREADS] = this.threads;
    mailbox[KERNEL] = this.inOrder.indexOf(kernel);
    mailbox[RECORD] = addressOf(record);
    for (const [k, vector] of vectors.entries()) mailbox[VECTORS + k] = vector ? addressOf(vector) : 0;
    mailbox[LAST_PART] = parts - 1;
    mailbox[DONE] = 0;
    mailbox[FAILED] = 0;
    Atomics.store(mailbox, UNCLAIMED, parts - 1);
    signal(mailbox);
  }

  /** A part cannot be taken back, since its worker may be halfway through changing something in place. */
  private awaitWorkers(instance: Instance, mailbox: Int32Array, claimed: number, started: number): void {
    const idleFrom = performance.now();
    const worked = idleFrom - started;
    let waited = 0;
    for (let done = Atomics.load(mailbox, DONE); done < claimed; done = Atomics.load(mailbox, DONE)) {
      if (waited > SPIN_MILLISECONDS) sleepOn(mailbox, done);
      waited = performance.now() - idleFrom;
      if (waited > DEAD_MILLISECONDS + DEAD_RATIO * worked) {
        lostMemories.add(instance);
        retireWorkers();
        throw new Error(LOST);
      }
    }
    if (waited > SPIN_MILLISECONDS + 2 * worked) this.penalize(waited);
  }
}
