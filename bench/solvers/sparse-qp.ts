import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectPath } from "../harness/report.ts";
import type { Contender } from "./contender.ts";

/** This solver at its default settings, from the work tree or from another checkout. */
export async function load(checkout: string = projectPath("")): Promise<Contender> {
  const { solve }: typeof import("../../src/index.ts") = await import(
    pathToFileURL(join(checkout, "src/index.ts")).href
  );
  return (model, timeLimit) => () => {
    const result = solve(model, { timeLimit });
    return () => (result.status === "optimal" ? result : undefined);
  };
}
