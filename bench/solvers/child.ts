// The process behind an IsolatedSolver. Its arguments are a module of this folder and what that module's `load` takes.

import type { Model } from "../../src/problem/model.ts";
import { warmUp } from "../harness/warm-up.ts";
import { type Contender, timeAttempt } from "./contender.ts";

const [name, checkout] = process.argv.slice(2);
const contender: Contender = await (await import(`./${name}.ts`)).load(checkout);
warmUp((model) => contender(model, 1)());
process.on("message", ({ model, timeLimit }: { model: Model; timeLimit: number }) => {
  process.send?.(timeAttempt(contender(model, timeLimit)));
});
process.on("disconnect", () => process.exit());
process.send?.("ready");
