// Compiles the inlined module and binds it to a memory.
import { BINARY, MAX_PAGES } from "./generated/binary.ts";
import { bindKernels } from "./generated/bindings.ts";
import { bytesOf } from "./inline-bytes.ts";
import type * as loops from "./loops/index.ts";
import { placed, RecentViews } from "./views.ts";

export type Kernels = typeof loops;

const PAGE_BYTES: number = 65536;
export const MAX_MEMORY_BYTES: number = MAX_PAGES * PAGE_BYTES;

export interface Instance {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  buffer: ArrayBufferLike;
  cells: Int32Array;
  doubleViews: RecentViews<Float64Array>;
  intViews: RecentViews<Int32Array>;
  kernels: Kernels;
}

/** An inlined module, with the place of the flags of the memory that it imports. */
interface Binary {
  text: string;
  memoryFlagsAt: number;
}

/** The flag of a memory that lets threads share it. */
const SHARED_MEMORY: number = 2;

function compile({ text, memoryFlagsAt }: Binary, shared: boolean): WebAssembly.Module | undefined {
  const binary = bytesOf(text);
  if (shared) binary[memoryFlagsAt] |= SHARED_MEMORY;
  try {
    return new WebAssembly.Module(binary);
  } catch {
    // No WebAssembly, no SIMD, or a content security policy against it.
    return undefined;
  }
}

/** Gives the module for a shared memory or a plain one, compiled at first need; undefined where the platform refuses. */
export function compileOnce(binary: Binary): (shared: boolean) => WebAssembly.Module | undefined {
  const modules = new Map<boolean, WebAssembly.Module | undefined>();
  return (shared) => {
    if (!modules.has(shared)) modules.set(shared, compile(binary, shared));
    return modules.get(shared);
  };
}

const moduleFor: (shared: boolean) => WebAssembly.Module | undefined = compileOnce(BINARY);

/** A new memory of a fixed size, with the kernels bound to it; undefined if the platform will not give one. */
export function instantiate(bytes: number, shared: boolean): Instance | undefined {
  const module = moduleFor(shared);
  if (module === undefined || bytes > MAX_MEMORY_BYTES) return undefined;
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    const { buffer } = memory;
    return {
      module,
      memory,
      buffer,
      cells: new Int32Array(buffer),
      doubleViews: new RecentViews((start, length) => placed(new Float64Array(buffer, start, length), buffer, start)),
      intViews: new RecentViews((start, length) => placed(new Int32Array(buffer, start, length), buffer, start)),
      kernels: bindKernels(exports),
    };
  } catch {
    return undefined;
  }
}
