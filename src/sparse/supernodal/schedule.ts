// Divides a factorization among threads: whole subtrees first, then the panels above them one at a time.

import { availableThreads, canUseThreads } from "../../kernels/crew.ts";
import { copyOfDoubles, doubles } from "../../kernels/pool.ts";
import type { Symbolic } from "./symbolic.ts";

export interface Tasks {
  threads: number;
  taskFrom: Int32Array;
  taskTo: Int32Array;
}

/** Some milliseconds of work for each thread, below which waking it gains nothing. */
const FLOPS_PER_THREAD: number = 3e7;
const MOST_AUTOMATIC_THREADS: number = 8;
/** Enough tasks that the threads finish their subtrees at nearly the same time. */
const SUBTREES_PER_THREAD: number = 16;
/** What an update costs beside its arithmetic, in flops. */
const UPDATE_OVERHEAD: number = 200;

/** The flops of each panel's updates and of its own factorization. */
function panelWork({ partition, layout, updates }: Symbolic): Float64Array {
  const { firstColumn, rowStart, rows } = layout;
  const work = doubles(partition.count);
  for (let panel = 0; panel < partition.count; panel++) {
    work[panel] = (rowStart[panel + 1] - rowStart[panel]) * (firstColumn[panel + 1] - firstColumn[panel]) ** 2;
    for (let update = updates.updateStart[panel]; update < updates.updateStart[panel + 1]; update++) {
      const source = updates.updateSource[update];
      const from = updates.updateRow[update];
      let to = from;
      while (to < rowStart[source + 1] && rows[to] < firstColumn[panel + 1]) to++;
      const depth = firstColumn[source + 1] - firstColumn[source];
      work[panel] += UPDATE_OVERHEAD + 2 * depth * (to - from) * (rowStart[source + 1] - from);
    }
  }
  return work;
}

/** Runs of consecutive panels whose subtrees are light. Each run is closed under descent, so it waits for nothing. */
function lightRuns(parent: Int32Array, subtreeWork: Float64Array, limit: number): [number, number][] {
  const runs: [number, number][] = [];
  let runWork = Number.POSITIVE_INFINITY;
  for (let panel = 0, from = 0; panel < parent.length; panel++) {
    if (subtreeWork[panel] > limit) {
      from = panel + 1;
      runWork = Number.POSITIVE_INFINITY;
    } else if (parent[panel] < 0 || subtreeWork[parent[panel]] > limit) {
      runWork += subtreeWork[panel];
      if (runWork > limit) {
        runs.push([from, from]);
        runWork = subtreeWork[panel];
      }
      from = panel + 1;
      runs[runs.length - 1][1] = from;
    }
  }
  return runs;
}

function divide(parent: Int32Array, work: Float64Array, limit: number): [number, number][] {
  const subtreeWork = copyOfDoubles(work);
  for (let panel = 0; panel < parent.length; panel++)
    if (parent[panel] >= 0) subtreeWork[parent[panel]] += subtreeWork[panel];
  // The heavy panels go by the work between them and the root, which interleaves independent branches.
  const pathWork = copyOfDoubles(work);
  const heavy: number[] = [];
  for (let panel = parent.length - 1; panel >= 0; panel--) {
    if (parent[panel] >= 0) pathWork[panel] += pathWork[parent[panel]];
    if (subtreeWork[panel] > limit) heavy.push(panel);
  }
  heavy.sort((a, b) => pathWork[b] - pathWork[a] || a - b);
  return [...lightRuns(parent, subtreeWork, limit), ...heavy.map((panel): [number, number] => [panel, panel + 1])];
}

/** The tasks for `requested` threads, or for as many as pay; undefined where one thread is to do it all. */
export function planTasks(symbolic: Symbolic, requested: number | "auto"): Tasks | undefined {
  const { valueStart } = symbolic.layout;
  // No stored entry takes part in more than 2·size flops.
  const flopBound = 2 * symbolic.position.length * valueStart[valueStart.length - 1];
  if (requested === 1 || flopBound < FLOPS_PER_THREAD || !canUseThreads()) return undefined;
  if (symbolic.members.length === 0 && symbolic.ordering.flops < FLOPS_PER_THREAD) return undefined;
  const work = panelWork(symbolic);
  const total = work.reduce((sum, flops) => sum + flops, 0);
  const allowed = requested === "auto" ? Math.min(availableThreads(), MOST_AUTOMATIC_THREADS) : requested;
  const threads = Math.min(allowed, Math.floor(total / FLOPS_PER_THREAD));
  if (threads < 2) return undefined;
  const tasks = divide(symbolic.partition.parent, work, total / (SUBTREES_PER_THREAD * threads));
  // A long chain of small panels has nothing to share: each would wait for the one before.
  if (total / tasks.length < 1e5) return undefined;
  return {
    threads,
    taskFrom: Int32Array.from(tasks, ([from]) => from),
    taskTo: Int32Array.from(tasks, ([, to]) => to),
  };
}
