import { inlineBytes } from "../src/kernels/inline-bytes.ts";

/** A module as the source of a `Binary`. The flags of its memory follow that import's name, and the byte that marks a memory. */
export function embed(binary: Uint8Array): string {
  const before = Buffer.from("\x06memory\x02", "latin1");
  const memoryFlagsAt = Buffer.from(binary).indexOf(before) + before.length;
  return JSON.stringify({ text: inlineBytes(binary), memoryFlagsAt });
}
