import { importBuilt } from "../harness/built.ts";
import type { Contender } from "./contender.ts";

/** This solver at its default settings, from the work tree or from another checkout. */
export async function load(checkout?: string): Promise<Contender> {
  const { solve } = await importBuilt("index", checkout);
  return (model, timeLimit) => () => {
    const result = solve(model, { timeLimit });
    return () => (result.status === "optimal" ? result : undefined);
  };
}
