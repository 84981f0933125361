// Compiles the inlined module and binds it to a memory.
import { BINARY_BASE64, MAX_PAGES, SHARED_FLAG } from "./generated/binary.ts";
import { bindKernels } from "./generated/bindings.ts";
import type * as loops from "./loops/index.ts";

export type Kernels = typeof loops;

const PAGE_BYTES: number = 65536;
export const MAX_MEMORY_BYTES: number = MAX_PAGES * PAGE_BYTES;

export interface Instance {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  buffer: ArrayBufferLike;
  kernels: Kernels;
}

/** By whether the memory is shared. Undefined where the platform refused. */
const modules: Map<boolean, WebAssembly.Module | undefined> = new Map();

function compile(shared: boolean): WebAssembly.Module | undefined {
  const text = atob(BINARY_BASE64);
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  if (shared) binary[SHARED_FLAG.at] = SHARED_FLAG.value;
  try {
    return new WebAssembly.Module(binary);
  } catch {
    // No WebAssembly, no SIMD, or a content security policy against it.
    return undefined;
  }
}

/** A new memory of a fixed size, with the kernels bound to it; undefined if the platform will not give one. */
export function instantiate(bytes: number, shared: boolean): Instance | undefined {
  if (!modules.has(shared)) modules.set(shared, compile(shared));
  const module = modules.get(shared);
  if (module === undefined || bytes > MAX_MEMORY_BYTES) return undefined;
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    return { module, memory, buffer: memory.buffer, kernels: bindKernels(exports) };
  } catch {
    return undefined;
  }
}
