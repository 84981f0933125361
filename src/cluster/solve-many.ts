import { checkBatch, type Failure } from "../parallel/batch.ts";
import { checkIsObject } from "../parallel/task.ts";
import type { ProblemInput } from "../problem/problem.ts";
import type { Result } from "../problem/result.ts";
import { wrongValue } from "../sparse/checks.ts";
import { runBatch } from "./run-batch.ts";
import type { ClusterSettings } from "./settings.ts";

/**
 * Solves a batch on the workers of a Redis server, and resolves to the results in order. Problems may share a large
 * matrix, which is sent once. None may change until the promise settles.
 */
export async function solveMany(
  problems: Iterable<ProblemInput>,
  settings: ClusterSettings = {},
): Promise<Array<Result | Failure>> {
  checkIsObject(settings);
  const { redis, patience, ...batchSettings } = settings;
  checkBatch(problems, batchSettings);
  if (patience !== undefined && !(typeof patience === "number" && patience > 0)) {
    throw wrongValue("patience", "a number of seconds, above 0", patience);
  }
  const batch = Array.from(problems);
  return runBatch({ total: batch.length, load: (index) => batch[index] }, settings);
}
