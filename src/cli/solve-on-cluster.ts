// The solve command's files, solved by workers.
import { runBatch } from "../cluster/run-batch.ts";
import type { ClusterSettings } from "../cluster/settings.ts";
import { InputError } from "../input-error.ts";
import type { Failure, Progress } from "../parallel/batch.ts";
import type { Model } from "../problem/model.ts";
import type { Settings } from "../problem/settings.ts";
import type { FlagValues } from "./command.ts";
import { about } from "./files.ts";
import type { Outcome, Solved } from "./outcome.ts";
import { readProblem } from "./problem-file.ts";
import { positiveOf, redisUrlOf } from "./redis-flags.ts";
import { ProgressLine, printable, printError } from "./terminal.ts";

function clusterOf(flags: FlagValues): ClusterSettings {
  return { redis: redisUrlOf(flags), patience: positiveOf(flags, "patience", "number") };
}

/** In the words that the same failure has on this machine. */
function refusalOf(file: string, { error }: Failure): Promise<Error> {
  const cause = "errno" in error ? error : new InputError(error.message);
  return about<Error>(file, () => Promise.reject(cause)).catch((refusal: Error) => refusal);
}

export async function solveFile(file: string, flags: FlagValues, settings: Settings): Promise<Solved> {
  const cluster = clusterOf(flags);
  const read = await about(file, () => readProblem(file, flags));
  const [result] = await runBatch({ total: 1, load: () => read.model }, { ...settings, ...cluster });
  if (result.status === "error") throw await refusalOf(file, result);
  return { ...read, result };
}

/** Each file is read when its turn comes. */
export async function solveEach(files: string[], flags: FlagValues, settings: Settings): Promise<Outcome[]> {
  const progress = new ProgressLine(!flags.quiet && !flags.verbose);
  const onProgress = ({ done, total, index, result }: Progress): void => {
    const line = `[${done}/${total}] ${files[index]}: ${result.status}`;
    if (flags.verbose) console.error(printable(line));
    progress.update(line);
  };
  const load = async (index: number): Promise<Model> => (await readProblem(files[index], flags)).model;
  const batch = runBatch({ total: files.length, load }, { ...settings, ...clusterOf(flags), onProgress });
  const outcomes: Outcome[] = [];
  for (const [index, result] of (await batch.finally(() => progress.clear())).entries()) {
    const file = files[index];
    if (result.status !== "error") outcomes.push({ file, ...result });
    else {
      const { message } = await refusalOf(file, result);
      printError(message);
      outcomes.push({ file, error: message });
    }
  }
  return outcomes;
}
