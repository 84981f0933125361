// Among very many variables on few rows, a few hundred decide the solution, and with one μ for all they get next to none
// of the gap. They then flip between their bounds from step to step. So, as on Vaidya's volumetric path, a share of the
// target goes to each variable's limits in proportion to its prominence 1/√H: how freely it moves.
import type { int } from "../scalar/arrays.ts";
import { openTotals, PROMINENCE_SUM, TARGET_PER_PROMINENCE } from "./cells.ts";
import { type Pass, partEnd, partStart, type Side, type SideStep } from "./iterate.ts";

function sumOverSide(pass: Pass, side: Side, part: int): number {
  const { prominence } = pass;
  const { multiplier } = side;
  const to = side.counts[part] > 0 ? partEnd(pass.problem, part) : 0;
  let sum: number = 0;
  // @simd
  for (let j = partStart(pass.problem, part); j < to; j++) sum += multiplier[j] > 0 ? prominence[j] : 0;
  return sum;
}

/** For a part of the variables: their prominences, and the sum of those over their limits. */
export function measureProminence(pass: Pass, part: int): void {
  const { prominence, diagonal } = pass;
  const to = partEnd(pass.problem, part);
  // @simd
  for (let j = partStart(pass.problem, part); j < to; j++)
    prominence[j] = diagonal[j] > 0 ? 1 / Math.sqrt(diagonal[j]) : 0;
  pass.totals[openTotals(pass.totals, part) + PROMINENCE_SUM] =
    sumOverSide(pass, pass.lower, part) + sumOverSide(pass, pass.upper, part);
}

function raiseSide(pass: Pass, side: Side, step: SideStep, part: int): void {
  const { prominence, rhs, parameters } = pass;
  const { slack, multiplier } = side;
  const multiplierChange = step.multiplier;
  const sign: number = side.sign;
  const to = side.counts[part] > 0 ? partEnd(pass.problem, part) : 0;
  // @simd
  for (let j = partStart(pass.problem, part); j < to; j++) {
    const change = multiplier[j] > 0 ? (parameters[TARGET_PER_PROMINENCE] * prominence[j]) / slack[j] : 0;
    multiplierChange[j] += change;
    rhs[j] += sign * change;
  }
}

/** Adds to the targets of the right-hand side that has been set. */
export function raiseTargets(pass: Pass, part: int): void {
  raiseSide(pass, pass.lower, pass.step.lower, part);
  raiseSide(pass, pass.upper, pass.step.upper, part);
}
