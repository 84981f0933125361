// How many threads a problem is worth, and their early start.
import { prepareSharedArena } from "../../kernels/arenas.ts";
import { countThreads } from "../../kernels/team.ts";
import { startWorkers } from "../../kernels/workers.ts";
import type { ProblemInput } from "../../problem/problem.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";

/** A thread repays its part in the passes from this many matrix entries on. A variable or row counts as several. */
const ENTRIES_PER_THREAD: number = 3e4;
const ENTRIES_PER_UNKNOWN: number = 4;
/** From this many on, one solve repays the start of the workers. */
const ENTRIES_TO_START_WORKERS: number = 1e6;
/** With fewer variables that is too rare to be worth a look. */
const FEWEST_VARIABLES: number = 100;

/** In bytes: ample for most workspaces, which then follow the analysis in its memory and reuse the pages of its scratch, */
const AMPLE_PER_UNKNOWN: number = 2000;
const AMPLE_PER_ENTRY: number = 100;
/** and what nearly every workspace touches from the start of that memory on. */
const TOUCHED_PER_UNKNOWN: number = 200;
const TOUCHED_PER_ENTRY: number = 16;

export function ampleBytes(unknowns: number, entries: number): number {
  return AMPLE_PER_UNKNOWN * unknowns + AMPLE_PER_ENTRY * entries;
}

export function threadsForPasses(unknowns: number, entries: number, { kernel, threads }: ResolvedSettings): number {
  return kernel === "js" ? 1 : countThreads(threads, (ENTRIES_PER_UNKNOWN * unknowns + entries) / ENTRIES_PER_THREAD);
}

/** The value of a plain field. Reading through a getter here would call it once more than validation does. */
function peek(owner: unknown, field: string): unknown {
  return typeof owner === "object" && owner !== null ? Object.getOwnPropertyDescriptor(owner, field)?.value : undefined;
}

function lengthOf(list: unknown): number {
  return Array.isArray(list) || list instanceof Float64Array ? list.length : 0;
}

function guessEntries(matrix: unknown): number {
  return Array.isArray(matrix) ? matrix.length * lengthOf(matrix[0]) : lengthOf(peek(matrix, "values"));
}

/**
 * Starts the workers for a problem that looks large, so that they are ready once it is validated and analysed. If its
 * heap will come from a pool, they spend the meantime on the first touch of that heap's pages.
 */
export function startWorkersFor(problem: ProblemInput, settings: ResolvedSettings, isPooled: boolean = false): void {
  const c = peek(problem, "c");
  const variables = lengthOf(c);
  if (c !== undefined && variables < FEWEST_VARIABLES) return;
  const [A, Q] = [peek(problem, "A"), peek(problem, "Q")];
  const entries = guessEntries(A) + guessEntries(Q);
  if (ENTRIES_PER_UNKNOWN * variables + entries < ENTRIES_TO_START_WORKERS) return;
  const threads = threadsForPasses(variables, entries, settings);
  if (threads === 1) return;
  startWorkers(threads);
  // A dense array may be all zeros, so its size says nothing of the heap's.
  if (!isPooled || Array.isArray(A) || Array.isArray(Q)) return;
  const unknowns = variables + lengthOf(peek(problem, "rowLower") ?? peek(problem, "rowUpper") ?? peek(problem, "b"));
  const touched = TOUCHED_PER_UNKNOWN * unknowns + TOUCHED_PER_ENTRY * entries;
  prepareSharedArena(ampleBytes(unknowns, entries), touched, threads);
}
