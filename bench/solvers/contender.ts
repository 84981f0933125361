import type { Model } from "../../src/problem/model.ts";
import { type Timed, timed } from "../harness/timing.ts";
import type { Answer } from "../judge.ts";

/** Solves, set-up included, and returns a reader of the answer: nothing where the solver claims no solution. */
export type Attempt = () => () => Answer | undefined;

/** Puts a model into a solver's own input form. Only the attempt is timed, not the conversions before and after it. */
export type Contender = (model: Model, timeLimit: number) => Attempt;

export function timeAttempt(attempt: Attempt): Timed<Answer | undefined> {
  const { value: readAnswer, seconds } = timed(attempt);
  return { value: readAnswer(), seconds };
}
