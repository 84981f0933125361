import { PROBLEM_FORMATS, type ProblemFormat, parseProblem } from "../io/formats.ts";
import type { Model } from "../problem/model.ts";
import { type Flag, type FlagValues, textOf } from "./command.ts";
import { readText } from "./files.ts";

export const FORMAT_FLAG: Flag = { value: PROBLEM_FORMATS, help: "Format of the input (default: by its content)" };

export async function readProblem(path: string, flags: FlagValues): Promise<Model> {
  return parseProblem(await readText(path), { format: textOf(flags, "format") as ProblemFormat | undefined });
}
