import type { Model } from "../problem/model.ts";
import { readMps } from "./mps/read.ts";
import { decodeText, type FileContent } from "./text.ts";

/** Reads a problem from the content of an MPS or QPS file. */
export function parseProblem(content: FileContent, _options: { format?: "mps" } = {}): Model {
  return readMps(decodeText(content));
}
