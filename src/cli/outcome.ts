import type { ModelFile } from "../io/quadratic/read.ts";
import type { Result } from "../problem/result.ts";

export interface Solved extends ModelFile {
  result: Result;
}

/** One entry of the list that --json prints for several files. */
export type Outcome = { file: string } & (Result | { error: string });
