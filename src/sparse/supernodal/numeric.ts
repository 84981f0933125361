// The numeric factorization: a symbolic factorization's arrays on a heap, and the calls that fill them.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import type { Allocator, Heap } from "../../kernels/heap.ts";
import { CALLED_OFF, CONTROL_CELLS, NEXT_TASK, POLLS_PER_WAIT, ROUND, WAITS } from "../../kernels/loops/factorize.ts";
import type { Columns, Panels, Schedule, Scratch } from "../../kernels/loops/records.ts";
import type { Subtrees } from "../../kernels/loops/triangular.ts";
import type { Pattern } from "../pattern.ts";
import { MAX_PANEL_WIDTH } from "./partition.ts";
import type { Division, Tasks } from "./schedule.ts";
import type { Groups } from "./solve-groups.ts";
import type { Symbolic } from "./symbolic.ts";

/** The caller waits for workers about as long as the whole factorization would take it, and some milliseconds more. */
const FLOPS_PER_POLL: number = 10;
const LEAST_POLLS: number = 1e7;
/** Waiting up to this share of that still leaves a gain. What is beyond it, as on a busy machine, is held against them. */
const TOLERATED_WAIT: number = 0.4;

/** Entries to a call of a kernel that places terms, so that WebAssembly swaps in its optimized code early. */
const PLACED_AT_ONCE: number = 2 ** 14;

/** What the matrix is made from, and how much of it there is at most. */
export interface Terms {
  sourceValues: Float64Array;
  weights: Float64Array;
  entryCount: number;
  productCount: number;
}

export interface FactorStorage {
  panels: Panels;
  schedule: Schedule | undefined;
  subtrees: Subtrees | undefined;
}

export function allocateColumns(heap: Allocator, { cols, colPtr, rowIdx }: Pattern, values: Float64Array): Columns {
  return heap.record(RECORDS.Columns, { cols, colPtr: heap.constant(colPtr), rowIdx: heap.constant(rowIdx), values });
}

function allocateScratch(heap: Allocator, size: number, widest: number): Scratch {
  const strips = Math.ceil(Math.min(size, MAX_PANEL_WIDTH) / 4);
  return heap.record(RECORDS.Scratch, {
    rowOffset: heap.workInts(size),
    targetRows: heap.workInts(size),
    targetColumns: heap.ints(4 * strips),
    packed: heap.workDoubles(4 * strips * widest + 4),
    magnitude: heap.workDoubles(4 * strips),
    breakdown: heap.workInts(1),
  });
}

function allocatePanels(heap: Allocator, symbolic: Symbolic, terms: Terms, threads: number): Panels {
  const { layout, updates, members } = symbolic;
  const { count } = symbolic.partition;
  const size = symbolic.position.length;
  const widest = Math.min(Math.max(size, members.length), MAX_PANEL_WIDTH);
  const scratches: Scratch[] = [];
  while (scratches.length < threads) scratches.push(allocateScratch(heap, size, widest));
  return heap.record(RECORDS.Panels, {
    size,
    count,
    blockCount: layout.rowStart.length - 1 - count,
    firstColumn: heap.constant(layout.firstColumn),
    panelOf: heap.workInts(size),
    rowStart: heap.constant(layout.rowStart),
    rows: heap.constant(layout.rows),
    valueStart: heap.constant(layout.valueStart),
    values: heap.workDoubles(layout.valueStart[layout.valueStart.length - 1]),
    pivots: heap.workDoubles(size + members.length),
    updateStart: heap.constant(updates.updateStart),
    updateSource: heap.constant(updates.updateSource),
    updateRow: heap.constant(updates.updateRow),
    diagonal: heap.workDoubles(size),
    sourceValues: terms.sourceValues,
    entryStart: heap.ints(count + 1),
    entries: heap.reserveInts(2 * terms.entryCount),
    productStart: heap.ints(count + 1),
    products: heap.workInts(4 * terms.productCount),
    weights: terms.weights,
    floors: heap.workDoubles(size),
    pivotRule: heap.doubles(3),
    threads,
    scratches: heap.list(scratches),
  });
}

function allocateSchedule(heap: Allocator, panels: Panels, { taskFrom, taskTo, flops }: Tasks): Schedule {
  return heap.record(RECORDS.Schedule, {
    panels,
    taskCount: taskFrom.length,
    taskFrom: heap.constant(taskFrom),
    taskTo: heap.constant(taskTo),
    finished: heap.ints(panels.count),
    patience: Math.ceil((LEAST_POLLS + flops / FLOPS_PER_POLL) / POLLS_PER_WAIT),
    control: heap.ints(CONTROL_CELLS),
  });
}

function allocateSubtrees(heap: Allocator, panels: Panels, { groupStart, runFrom, runTo }: Groups): Subtrees {
  const parts = groupStart.length - 2;
  return heap.record(RECORDS.Subtrees, {
    panels,
    parts,
    groupStart: heap.constant(groupStart),
    runFrom: heap.constant(runFrom),
    runTo: heap.constant(runTo),
    spills: heap.list(Array.from({ length: parts - 1 }, () => heap.workDoubles(panels.size))),
  });
}

export function allocateFactor(heap: Allocator, symbolic: Symbolic, terms: Terms, division: Division): FactorStorage {
  const { threads, tasks, groups } = division;
  const panels = allocatePanels(heap, symbolic, terms, threads);
  return {
    panels,
    schedule: tasks && allocateSchedule(heap, panels, tasks),
    subtrees: groups && allocateSubtrees(heap, panels, groups),
  };
}

/** Calls `place` on consecutive ranges of the columns of a matrix. */
export function inRanges({ cols, colPtr }: Columns, place: (from: number, to: number) => void): void {
  const step = Math.ceil((PLACED_AT_ONCE * cols) / (cols + colPtr[cols]));
  for (let from = 0; from < cols; from += step) place(from, Math.min(cols, from + step));
}

export class NumericFactor {
  readonly panels: Panels;
  private readonly heap: Heap<unknown>;
  private readonly storage: FactorStorage;

  constructor(heap: Heap<unknown>, storage: FactorStorage) {
    this.heap = heap;
    this.storage = storage;
    this.panels = storage.panels;
  }

  /** Lists the terms of the matrix by panel. `sweep` calls the kernels that place them, once to count and once to list. */
  placeTerms(sweep: (isCounting: number) => void): void {
    const { panels } = this;
    const { kernels } = this.heap;
    kernels.findPanelOfColumns(panels);
    sweep(1);
    kernels.openLists(panels.entryStart, panels.count);
    kernels.openLists(panels.productStart, panels.count);
    sweep(0);
  }

  /** x ← (LDLᵀ)⁻¹x, for a vector of the heap in the permuted numbering. */
  solve(x: Float64Array): void {
    const { kernels, team } = this.heap;
    const { panels, subtrees } = this.storage;
    if (!subtrees) {
      kernels.solveFactored(panels, x);
      return;
    }
    team.forEachPart(kernels.forwardSubtrees, subtrees, subtrees.parts, x);
    kernels.solveTop(subtrees, x);
    team.forEachPart(kernels.backwardSubtrees, subtrees, subtrees.parts, x);
  }

  /** Factors the loaded matrix. Returns the first column whose pivot had the wrong sign, or −1. */
  factorize(): number {
    const { panels, schedule } = this.storage;
    for (const scratch of panels.scratches) scratch.breakdown[0] = panels.size;
    if (schedule) this.factorizeTogether(schedule);
    else this.heap.kernels.factorize(panels);
    let breakdown = panels.size;
    for (const scratch of panels.scratches) breakdown = Math.min(breakdown, scratch.breakdown[0]);
    return breakdown < panels.size ? breakdown : -1;
  }

  private factorizeTogether(schedule: Schedule): void {
    const { kernels, team } = this.heap;
    const { control } = schedule;
    const started = performance.now();
    control[ROUND]++;
    control[NEXT_TASK] = 0;
    control[WAITS] = 0;
    control[CALLED_OFF] = 0;
    team.forEachPart(kernels.runTasks, schedule, this.panels.threads);
    const excess = control[WAITS] / schedule.patience - TOLERATED_WAIT;
    if (excess > 0) team.penalize(excess * (performance.now() - started));
    kernels.finishRound(schedule);
  }
}
