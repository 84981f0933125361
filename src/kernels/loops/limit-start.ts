// Brings the slacks and multipliers of the limits inside, from a point that may lie anywhere.
import { type int, larger } from "../scalar/arrays.ts";
import {
  COMPLEMENTARITY,
  DEGREE,
  FAR_SLACK,
  LIMIT_COUNT,
  MULTIPLIER_DEFICIT,
  MULTIPLIER_SHIFT,
  MULTIPLIER_SUM,
  openTotals,
  raise,
  SLACK_DEFICIT,
  SLACK_SHIFT,
  SLACK_SUM,
  TARGET,
} from "./cells.ts";
import { type Pass, partEnd, partStart, type Side } from "./iterate.ts";
import { sumMultipliers } from "./limits.ts";

/** Marks a limit as present, until its multiplier has a value of its own. */
const LEAST_MULTIPLIER: number = 1e-300;

/** Limits that meet make an equality of a row, and stay two limits on a variable. */
// @inline
function leastWidth(pass: Pass, part: int): number {
  return part < pass.problem.variableParts ? -Infinity : 0;
}

function countLimits(pass: Pass, side: Side, part: int): int {
  const { lower, upper } = pass.problem;
  const { limit } = side;
  const narrowest = leastWidth(pass, part);
  const to = partEnd(pass.problem, part);
  let count: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    count += Math.abs(limit[i]) < Infinity && upper[i] - lower[i] > narrowest ? 1.0 : 0;
  }
  side.counts[part] = count as int;
  return count as int;
}

/** Of two limits on one entry, the one that its dual pushes against takes it all. */
function measureDeficits(pass: Pass, side: Side, part: int, row: int): void {
  const { totals } = pass;
  const { lower, upper } = pass.problem;
  const { primal, dual } = pass.point;
  const { limit, slack, multiplier } = side;
  const sign: number = side.sign;
  const narrowest = leastWidth(pass, part);
  const to = partEnd(pass.problem, part);
  let slackDeficit: number = 0;
  let multiplierDeficit: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    const isPresent = Math.abs(limit[i]) < Infinity && upper[i] - lower[i] > narrowest;
    const s = isPresent ? sign * (primal[i] - limit[i]) : 1;
    const z = larger(sign * dual[i], upper[i] - lower[i] < Infinity ? 0.0 : -Infinity);
    slack[i] = s;
    multiplier[i] = isPresent ? (z === 0 ? LEAST_MULTIPLIER : z) : 0;
    slackDeficit = larger(slackDeficit, -s);
    multiplierDeficit = larger(multiplierDeficit, isPresent ? -z : 0);
  }
  raise(totals, row + SLACK_DEFICIT, slackDeficit);
  raise(totals, row + MULTIPLIER_DEFICIT, multiplierDeficit);
}

/** Finds the limits, gives them the slacks and multipliers that the point implies, and measures how negative those are. */
export function limitSlacks(pass: Pass, part: int): void {
  const row = openTotals(pass.totals, part);
  const lowerCount = countLimits(pass, pass.lower, part);
  const upperCount = countLimits(pass, pass.upper, part);
  if (lowerCount > 0) measureDeficits(pass, pass.lower, part, row);
  if (upperCount > 0) measureDeficits(pass, pass.upper, part, row);
  pass.totals[row + LIMIT_COUNT] = lowerCount + upperCount;
  pass.totals[row + DEGREE] = lowerCount + upperCount;
}

function shiftSide(pass: Pass, side: Side, part: int, row: int): void {
  const { parameters, totals } = pass;
  const { slack, multiplier } = side;
  const to = partEnd(pass.problem, part);
  let count: number = 0;
  let slackSum: number = 0;
  let multiplierSum: number = 0;
  let products: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    const isPresent = multiplier[i] !== 0;
    const isNear = isPresent && slack[i] <= parameters[FAR_SLACK];
    const s = isNear ? slack[i] + parameters[SLACK_SHIFT] : slack[i];
    const z = isNear ? multiplier[i] + parameters[MULTIPLIER_SHIFT] : parameters[TARGET] / s;
    slack[i] = s;
    multiplier[i] = isPresent ? z : 0;
    count += isNear ? 1.0 : 0;
    slackSum += isNear ? s : 0;
    multiplierSum += isNear ? z : 0;
    products += isNear ? s * z : 0;
  }
  totals[row + DEGREE] += count;
  totals[row + SLACK_SUM] += slackSum;
  totals[row + MULTIPLIER_SUM] += multiplierSum;
  totals[row + COMPLEMENTARITY] += products;
}

/** Adds the shifts. A limit that is only there to be large gets the multiplier that puts its product at the target. */
export function limitShift(pass: Pass, part: int): void {
  const row = openTotals(pass.totals, part);
  if (pass.lower.counts[part] > 0) shiftSide(pass, pass.lower, part, row);
  if (pass.upper.counts[part] > 0) shiftSide(pass, pass.upper, part, row);
  sumMultipliers(pass, part);
}
