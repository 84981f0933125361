// Memory for the kernels. A heap is sized before it is made and never grows, so its views stay valid.
import { InputError } from "../input-error.ts";
import { type Allocator, BumpAllocator, PLAIN_ALLOCATOR } from "./allocator.ts";
import { findRegion } from "./arenas.ts";
import { LOOPS } from "./generated/bindings.ts";
import { type Memory, OWNED } from "./pool.ts";
import { allocateSmall, type Layout, type Shape } from "./small-heap.ts";
import { Team } from "./team.ts";
import type { Kernels } from "./webassembly.ts";

export type { Allocator };
export type KernelChoice = "auto" | "simd" | "js";

export interface Heap<Contents> {
  contents: Contents;
  kernel: "simd" | "js";
  kernels: Kernels;
  team: Team;
}

/** A container counts its file cache as used, so a shortage of less than this is not believed. */
const CHECKED_BYTES: number = 5e8;

function refuse(bytes: number): never {
  throw new InputError(`the factorization needs ${(bytes / 1e9).toFixed(1)} GB of memory, which is more than is free`);
}

/** The system grants any address space, and kills the process once it touches more pages than are free. */
function isFree(bytes: number): boolean {
  if (bytes < CHECKED_BYTES) return true;
  const available = globalThis.process?.availableMemory?.() ?? Infinity;
  // Node gives 0 over a container's limit, and also where it cannot read the limit. Only then is the limit 0 as well.
  return available > 0 ? bytes <= available : !process.constrainedMemory?.();
}

function plainHeap<Contents>(bytes: number, layout: Layout<Contents>): Heap<Contents> {
  try {
    return { contents: layout(PLAIN_ALLOCATOR), kernel: "js", kernels: LOOPS, team: new Team(LOOPS) };
  } catch (error) {
    if (error instanceof RangeError) refuse(bytes);
    throw error;
  }
}

/**
 * Makes a heap for whatever `layout` allocates. It may be called several times, and must do nothing else. Where
 * WebAssembly is forbidden or too small, the heap is plain arrays with the TypeScript kernels. It lasts as long as `memory`.
 * Given its `shape`, it may have the very contents of an earlier heap that has ended.
 */
export function allocate<Contents>(
  choice: KernelChoice,
  threads: number,
  layout: Layout<Contents>,
  memory: Memory = OWNED,
  shape?: Shape,
): Heap<Contents> {
  const small = choice !== "js" && threads === 1 && memory.whenEnded && allocateSmall(layout, memory, shape);
  if (small) {
    const { kernels } = small.instance;
    return { contents: small.contents, kernel: "simd", kernels, team: new Team(kernels) };
  }
  const counter = new BumpAllocator(undefined, 0, Infinity);
  layout(counter);
  const bytes = counter.top + counter.reserveTop;
  const shared = choice !== "js" && threads > 1 ? findRegion(bytes, true, memory) : undefined;
  const region = shared ?? (choice === "js" ? undefined : findRegion(bytes, false, memory));
  if (!isFree(region ? region.start + counter.top - region.untouched : counter.top)) refuse(bytes);
  if (!region) return plainHeap(bytes, layout);
  const { kernels } = region.instance;
  const team = new Team(kernels, shared?.instance, threads);
  const contents = layout(new BumpAllocator(region, region.start + counter.top, Infinity));
  return { contents, kernel: "simd", kernels, team };
}
