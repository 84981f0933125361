import { checkFileSize } from "./file-limits.ts";

const LINES_PER_BLOCK: number = 4096;

/** The text of a file. One that our readers would refuse for its size is refused here, before it is stored. */
export function joinLines(lines: Iterable<string>, limit?: number): string {
  const blocks: string[] = [];
  let block: string[] = [];
  let size = 0;
  for (const line of lines) {
    size += line.length + 1;
    checkFileSize(size, limit);
    if (block.length === LINES_PER_BLOCK) {
      blocks.push(block.join("\n"));
      block = [];
    }
    block.push(line);
  }
  return [...blocks, block.join("\n"), ""].join("\n");
}
