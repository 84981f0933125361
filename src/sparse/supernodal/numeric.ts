// The numeric factorization: a symbolic factorization's arrays on a heap, and the calls that fill them.
import { dismissCrew, invite } from "../../kernels/crew.ts";
import type { Allocator, Heap } from "../../kernels/heap.ts";
import { ABANDONED, CONTROL_CELLS, NEXT_TASK, POLLS_PER_WAIT, ROUND, WAITS } from "../../kernels/loops/factorize.ts";
import { FIRST_BREAKDOWN, IS_ROUGH } from "../../kernels/loops/panel-factor.ts";
import type { Panels, Schedule, Scratch } from "../../kernels/loops/records.ts";
import type { Instance } from "../../kernels/webassembly.ts";
import { MAX_PANEL_WIDTH } from "./partition.ts";
import type { Tasks } from "./schedule.ts";
import type { Symbolic } from "./symbolic.ts";

/** On a busy machine threads spend their time waiting for one that is not running. After such a round they are left out for some. */
const WASTEFUL: number = 0.15;
const ROUNDS_ALONE: number = 3;
const MILLISECONDS_PER_POLL: number = 5e-7;

export interface FactorStorage {
  panels: Panels;
  /** One for each thread. */
  scratches: Scratch[];
  schedule?: Schedule;
}

function allocateScratch(heap: Allocator, size: number, widest: number): Scratch {
  const strips = Math.ceil(Math.min(size, MAX_PANEL_WIDTH) / 4);
  return heap.record("Scratch", {
    rowOffset: heap.workInts(size),
    targetRows: heap.workInts(size),
    targetColumns: heap.ints(4 * strips),
    packed: heap.workDoubles(4 * strips * widest + 4),
    magnitude: heap.workDoubles(4 * strips),
    findings: heap.ints(2),
  });
}

export function allocateFactor(heap: Allocator, symbolic: Symbolic, tasks: Tasks | undefined): FactorStorage {
  const { layout, updates, entries, members } = symbolic;
  const { count } = symbolic.partition;
  const size = symbolic.position.length;
  const panels = heap.record("Panels", {
    size,
    count,
    givenCount: layout.rowStart.length - 1 - count,
    firstColumn: heap.constant(layout.firstColumn),
    rowStart: heap.constant(layout.rowStart),
    rows: heap.constant(layout.rows),
    valueStart: heap.constant(layout.valueStart),
    values: heap.workDoubles(layout.valueStart[layout.valueStart.length - 1]),
    pivots: heap.workDoubles(size + members.length),
    updateStart: heap.constant(updates.updateStart),
    updateSource: heap.constant(updates.updateSource),
    updateRow: heap.constant(updates.updateRow),
    diagonal: heap.workDoubles(size),
    entryStart: heap.constant(entries.entryStart),
    entrySlot: heap.constant(entries.entrySlot),
    entryValue: heap.workDoubles(entries.entrySlot.length),
    floors: heap.workDoubles(size),
    pivotRule: heap.doubles(2),
  });
  const widest = Math.min(Math.max(size, members.length), MAX_PANEL_WIDTH);
  const scratches = [allocateScratch(heap, size, widest)];
  if (!tasks) return { panels, scratches };
  while (scratches.length < tasks.threads) scratches.push(allocateScratch(heap, size, widest));
  const schedule = heap.record("Schedule", {
    taskCount: tasks.taskFrom.length,
    taskFrom: heap.constant(tasks.taskFrom),
    taskTo: heap.constant(tasks.taskTo),
    finished: heap.ints(count),
    control: heap.ints(CONTROL_CELLS),
  });
  return { panels, scratches, schedule };
}

export class NumericFactor {
  readonly panels: Panels;
  /** How many threads the factorizations are offered to. */
  threads: number = 1;
  private roundsAlone: number = 0;
  private readonly heap: Heap<unknown>;
  private readonly storage: FactorStorage;

  constructor(heap: Heap<unknown>, storage: FactorStorage) {
    this.heap = heap;
    this.storage = storage;
    this.panels = storage.panels;
  }

  /** Factors the loaded matrix. Returns the first column whose pivot had the wrong sign, or −1. */
  factorize(): number {
    const { panels, scratches, schedule } = this.storage;
    const { shared, kernels } = this.heap;
    this.clearFindings();
    if (!shared || !schedule || !this.factorizeTogether(shared, schedule)) {
      this.clearFindings();
      kernels.factorize(panels, scratches[0]);
    }
    let breakdown = panels.size;
    for (const { findings } of scratches) breakdown = Math.min(breakdown, findings[FIRST_BREAKDOWN]);
    return breakdown < panels.size ? breakdown : -1;
  }

  /** Whether the last factorization raised a pivot, or lost many digits of one. */
  get isRough(): boolean {
    return this.storage.scratches.some(({ findings }) => findings[IS_ROUGH] === 1);
  }

  private clearFindings(): void {
    for (const { findings } of this.storage.scratches) {
      findings[FIRST_BREAKDOWN] = this.panels.size;
      findings[IS_ROUGH] = 0;
    }
  }

  /** Returns false if the factorization is still to be done, as it always is once a worker has failed to deliver. */
  private factorizeTogether(shared: Instance, schedule: Schedule): boolean {
    const { panels, scratches } = this.storage;
    const { kernels } = this.heap;
    if (schedule.control[ABANDONED] !== 0 || this.roundsAlone-- > 0) return false;
    const started = performance.now();
    Atomics.store(schedule.control, WAITS, 0);
    Atomics.add(schedule.control, ROUND, 1);
    Atomics.store(schedule.control, NEXT_TASK, 0);
    this.threads = 1 + invite(shared, panels, scratches.slice(1), schedule);
    kernels.runTasks(panels, scratches[0], schedule);
    if (!kernels.awaitTasks(schedule)) {
      dismissCrew();
      this.threads = 1;
      return false;
    }
    const waited = schedule.control[WAITS] * POLLS_PER_WAIT * MILLISECONDS_PER_POLL;
    if (waited > WASTEFUL * this.threads * (performance.now() - started)) this.roundsAlone = ROUNDS_ALONE;
    return true;
  }
}
