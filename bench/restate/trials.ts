// Solves restatements of problems whose answers are known, and grades what comes back.

import type { Model } from "../../src/problem/model.ts";
import { NO_LIMIT_FROM } from "../../src/problem/problem.ts";
import type { Settings } from "../../src/problem/settings.ts";
import { toModel } from "../../src/problem/validate.ts";
import { Random, seedFrom } from "../families/random.ts";
import { type Answer, judge, objectiveFault } from "../judge/judge.ts";
import { costAt, infeasibility } from "../judge/residuals.ts";
import { excess } from "../judge/terms.ts";
import type { Restated } from "./changes.ts";
import { ALL_KINDS, KINDS, type Kind } from "./kinds.ts";
import type { Known } from "./known.ts";

const FEASIBILITY_TOLERANCE: number = 1e-5;
const WHOLE_TOLERANCE: number = 1e-3;

/** From the best to the worst. */
export const GRADES = [
  "right",
  "not whole",
  "no claim",
  "lost answer",
  "false status",
  "wrong optimal",
  "unproved",
  "error",
] as const;

/** Cold; warm from the answer to a neighbouring problem; and cut short at every count of iterations. */
export const RUNS = ["cold", "warm", "cut-short"] as const;

export type Run = (typeof RUNS)[number];

export type Grade = (typeof GRADES)[number];

export interface Trial {
  name: string;
  kind: Kind;
  run: Run;
  /** As the solver got it. */
  model: Model;
  grade: Grade;
  /** What was drawn, and what went wrong. */
  remark: string;
}

export type Solve = (model: Model, settings?: Settings) => Answer & { iterations?: number };

/** One trial of each kind and run for each problem. A trial depends only on its problem's name, its kind and the seed. */
export function* runTrials(
  problems: Iterable<Known>,
  solve: Solve,
  seed: number,
  kinds: readonly Kind[] = ALL_KINDS,
  runs: readonly Run[] = ["cold"],
): Generator<Trial> {
  for (const original of problems) {
    for (const kind of kinds) {
      const drawn: Restated = KINDS[kind](original, new Random(seedFrom(original.name, kind, seed)));
      const restated = { ...drawn, model: toModel(drawn.model) };
      const known = kind === "infinity" ? boxedIn(original, restated.model) : original;
      if (!known || hasLostLimit(drawn.model)) continue;
      for (const run of runs) {
        const [grade, fault] = attempt(known, restated, run, solve, new Random(seedFrom(known.name, run, seed)));
        const remark = [restated.note, fault].filter(Boolean).join(": ");
        yield { name: known.name, kind, run, model: restated.model, grade, remark };
      }
    }
  }
}

export function describeTrial({ name, kind, run, grade, remark }: Trial): string {
  return `${name} ${kind} ${run}: ${grade} (${remark})`;
}

/** A limit that has reached 1e20 is read as none, which makes another problem. */
function hasLostLimit({ lower, upper, rowLower, rowUpper, quadraticRows = [] }: Model): boolean {
  const isLost = (limit: number): boolean => Math.abs(limit) >= NO_LIMIT_FROM && Number.isFinite(limit);
  return [lower, upper, rowLower, rowUpper, quadraticRows.map((row) => row.upper)].some((limits) =>
    limits.some(isLost),
  );
}

/** Finite limits give an unbounded problem an optimum, and may cut off a solution. Without an oracle there is then no trial. */
function boxedIn(known: Known, model: Model): Known | undefined {
  if (known.solution && infeasibility(model, Float64Array.from(known.solution.x)).violation > 1) return undefined;
  if (known.status !== "unbounded") return known;
  return known.oracle && { ...known, model, ...known.oracle(model) };
}

/** Other costs, and other limits on the rows that have room for it. */
function neighbourOf(model: Model, random: Random): Model {
  const change = random.logUniform(1e-6, 0.3);
  const eased = (limits: Float64Array, sign: number): Float64Array =>
    limits.map((limit) =>
      Number.isFinite(limit) ? limit + sign * change * random.uniform() * Math.abs(limit) : limit,
    );
  const c = model.c.map((cost) => cost * (1 + change * random.normal()));
  return random.chance(0.5)
    ? { ...model, c }
    : { ...model, rowLower: eased(model.rowLower, -1), rowUpper: eased(model.rowUpper, 1) };
}

/** The worst grade among the claims, or "lost answer" if a further iteration takes one back. */
function cutShort(known: Known, restated: Restated, solve: Solve): [Grade, string?] {
  const whole = solve(restated.model);
  let worst = grade(known, restated, whole);
  let hasClaimed = false;
  for (let maxIterations = 0; maxIterations <= (whole.iterations ?? 0); maxIterations++) {
    let [found, fault] = grade(known, restated, solve(restated.model, { maxIterations }));
    if (found === "no claim" && !hasClaimed) continue;
    if (found === "no claim") found = "lost answer";
    hasClaimed = true;
    if (GRADES.indexOf(found) > GRADES.indexOf(worst[0])) worst = [found, `after ${maxIterations}, ${fault}`];
  }
  return worst;
}

function attempt(known: Known, restated: Restated, run: Run, solve: Solve, random: Random): [Grade, string?] {
  try {
    if (run === "cut-short") return cutShort(known, restated, solve);
    if (run === "cold") return grade(known, restated, solve(restated.model));
    const { x, rowDuals, boundDuals, coneDuals, quadraticDuals } = solve(neighbourOf(restated.model, random));
    const warmStart = { x, rowDuals, boundDuals, coneDuals, quadraticDuals };
    return grade(known, restated, solve(restated.model, { warmStart }));
  } catch (error) {
    return ["error", String(error)];
  }
}

function grade(known: Known, restated: Restated, answer: Answer): [Grade, string?] {
  const { verdict, remark } = judge(restated.model, answer);
  if (verdict === "unsolved") return ["no claim", `${answer.status}, is ${known.status}`];
  if (answer.status !== known.status) return ["false status", `${answer.status}, is ${known.status}`];
  if (answer.status !== "optimal") return remark ? ["unproved", `${answer.status}, ${remark}`] : ["right"];
  const x = restated.back?.(answer.x) ?? answer.x;
  const fault = originalFault(known, x) ?? remark;
  if (fault) return ["wrong optimal", fault];
  const { x: right = [], lengths } = known.solution ?? {};
  const wrong = right.findIndex(
    (value, j) => !(Math.abs(x[j] - value) <= WHOLE_TOLERANCE * ((lengths?.[j] ?? 1) + Math.abs(value))),
  );
  return wrong < 0 ? ["right"] : ["not whole", `x[${wrong}] is ${x[wrong]}, not ${right[wrong]}`];
}

/** Whether x has the feasibility and the objective of the original's solution, which residuals alone cannot show. */
function originalFault({ model, objective, objectiveError }: Known, x: Float64Array): string | undefined {
  const { violation, scale } = infeasibility(model, x);
  return (
    excess("the original is violated by", violation, FEASIBILITY_TOLERANCE * (1 + scale)) ??
    objectiveFault(costAt(model, x) + model.offset, objective, "known", objectiveError)
  );
}
