// Left-looking supernodal LDLᵀ. One thread computes each panel, applying its updates in a fixed order, so the factor
// does not depend on the number of threads.
import { atomicIncrement, atomicLoad, atomicStore, clear, type int } from "../scalar/arrays.ts";
import { factorPanel } from "./panel-factor.ts";
import { applyUpdates, mapRows } from "./panel-update.ts";
import type { Panels, Schedule, Scratch } from "./records.ts";

// Cells of `Schedule.control`. The counter, which every claim writes, has a cache line to itself.
export const NEXT_TASK: int = 0;
export const ROUND: int = 16;
export const ABANDONED: int = 17;
/** How long all threads have waited in this round, in units of POLLS_PER_WAIT. */
export const WAITS: int = 1;
export const POLLS_PER_WAIT: int = 1 << 14;
export const CONTROL_CELLS: int = 32;

/** Polls, some seconds' worth, after which the thread that owes a panel is taken for dead. */
const PATIENCE: int = 2_000_000_000;

/** Loads a panel with its part of the matrix, and notes where its rows begin. */
function assemblePanel(panels: Panels, scratch: Scratch, panel: int): void {
  const { values, entrySlot, entryValue } = panels;
  const first = panels.firstColumn[panel];
  const width = panels.firstColumn[panel + 1] - first;
  const base = panels.valueStart[panel];
  clear(values, base, panels.valueStart[panel + 1]);
  for (let j = 0; j < width; j++) {
    values[base + j * width + j] = panels.diagonal[first + j];
    scratch.magnitude[j] = Math.abs(panels.diagonal[first + j]);
  }
  const entryTo = panels.entryStart[panel + 1];
  for (let entry = panels.entryStart[panel]; entry < entryTo; entry++) values[entrySlot[entry]] = entryValue[entry];
  mapRows(panels, scratch, panel);
}

export function factorize(panels: Panels, scratch: Scratch): void {
  const { updateStart, firstColumn } = panels;
  for (let panel = 0; panel < panels.count; panel++) {
    assemblePanel(panels, scratch, panel);
    applyUpdates(
      panels,
      scratch,
      updateStart[panel],
      updateStart[panel + 1],
      firstColumn[panel],
      firstColumn[panel + 1],
    );
    factorPanel(panels, scratch, panel);
  }
}

/** Waits until a panel is finished. Returns false if the round has been abandoned. */
function awaitPanel(schedule: Schedule, panel: int, round: int): boolean {
  for (let polls = 0; atomicLoad(schedule.finished, panel) !== round; polls++) {
    if (polls % POLLS_PER_WAIT === POLLS_PER_WAIT - 1) atomicIncrement(schedule.control, WAITS);
    if (polls === PATIENCE) atomicStore(schedule.control, ABANDONED, 1);
    if (atomicLoad(schedule.control, ABANDONED) !== 0) return false;
  }
  return true;
}

/** Computes a panel while its sources may still be under way, applying each run of updates as soon as it is ready. */
export function factorizePipelined(panels: Panels, scratch: Scratch, schedule: Schedule, panel: int): boolean {
  const { updateSource, firstColumn } = panels;
  const round = atomicLoad(schedule.control, ROUND);
  const end = panels.updateStart[panel + 1];
  assemblePanel(panels, scratch, panel);
  let from = panels.updateStart[panel];
  for (let update = from; update < end; update++) {
    const source = updateSource[update];
    if (source >= panels.count || atomicLoad(schedule.finished, source) === round) continue;
    applyUpdates(panels, scratch, from, update, firstColumn[panel], firstColumn[panel + 1]);
    from = update;
    if (!awaitPanel(schedule, source, round)) return false;
  }
  applyUpdates(panels, scratch, from, end, firstColumn[panel], firstColumn[panel + 1]);
  factorPanel(panels, scratch, panel);
  atomicStore(schedule.finished, panel, round);
  return true;
}

/** Claims and runs tasks until none is left. Any number of threads may join, at any time. */
export function runTasks(panels: Panels, scratch: Scratch, schedule: Schedule): void {
  let task = atomicIncrement(schedule.control, NEXT_TASK);
  for (; task < schedule.taskCount; task = atomicIncrement(schedule.control, NEXT_TASK)) {
    for (let panel = schedule.taskFrom[task]; panel < schedule.taskTo[task]; panel++) {
      if (!factorizePipelined(panels, scratch, schedule, panel)) return;
    }
  }
}

/** Waits for the tasks that other threads hold. Returns false if the round has been abandoned. */
export function awaitTasks(schedule: Schedule): boolean {
  const round = atomicLoad(schedule.control, ROUND);
  for (let task = 0; task < schedule.taskCount; task++) {
    for (let panel = schedule.taskFrom[task]; panel < schedule.taskTo[task]; panel++) {
      if (!awaitPanel(schedule, panel, round)) return false;
    }
  }
  return true;
}
