// The Newton equations of the limits, folded into the KKT system and unfolded again. With slack s, multiplier z and
// residual r, a limit whose product is to change by d asks for  Δs = sign·Δv + r  and  z·Δs + s·Δz = d.
// So Δz = (d − z·r)/s − sign·Δv·z/s. A right-hand side sets the first term, and the recovery adds the second.
import { clear, type Doubles, type int, larger, smaller } from "../scalar/arrays.ts";
import {
  CURVATURE,
  DUAL_BLOCKING,
  DUAL_LENGTH,
  DUAL_SLOPE,
  MOST_OPENING,
  MULTIPLIER_CROSSINGS,
  MULTIPLIER_DEFICIT,
  MULTIPLIER_KEPT,
  MULTIPLIER_OPENING,
  openTotals,
  PRIMAL_BLOCKING,
  PRIMAL_LENGTH,
  PRIMAL_SLOPE,
  raise,
  SECOND_ORDER_CAP,
  SECOND_ORDER_WEIGHT,
  SLACK_CROSSINGS,
  SLACK_DEFICIT,
  SLACK_KEPT,
  SLACK_OPENING,
  TARGET,
} from "./cells.ts";
import { type Pass, partEnd, partStart, type Side, type SideStep } from "./iterate.ts";
import { copyRange } from "./refinement.ts";

/** Σ z/s of a row without limits. Its reciprocal holds Δy at zero. */
export const NO_WEIGHT: number = 1e-60;
/** Gondzio's corrector leaves alone the products within this factor of the target. */
export const CENTRED_WITHIN: number = 10;

/** An inequality row's equation is divided by its Σ z/s. */
function finishRhs(pass: Pass, part: int): void {
  const { problem, rhs, diagonal } = pass;
  if (part < problem.variableParts) return;
  const to = partEnd(problem, part);
  // @simd
  for (let i = partStart(problem, part); i < to; i++) rhs[i] *= diagonal[i] > 0 ? diagonal[i] : 1;
}

/** d = target − s·z. */
function scaleSide(pass: Pass, side: Side, step: SideStep, from: int, to: int): void {
  const { diagonal, rhs, parameters } = pass;
  const { slack, multiplier, residual } = side;
  const multiplierChange = step.multiplier;
  const sign: number = side.sign;
  // @simd
  for (let i = from; i < to; i++) {
    const z = multiplier[i];
    const inverse = z > 0 ? 1 / slack[i] : 0;
    const change = (parameters[TARGET] - z * residual[i]) * inverse - z;
    diagonal[i] += z * inverse;
    multiplierChange[i] = change;
    rhs[i] += sign * change;
  }
}

/** The diagonals H = Q + Σ z/s and D = 1/Σ(z/s), with 0 for an equality, and the right-hand side of Newton's step. */
export function limitNewtonSystem(pass: Pass, part: int): void {
  const { problem, diagonal, step } = pass;
  const { lower, upper } = problem;
  const from = partStart(problem, part);
  const to = partEnd(problem, part);
  if (part < problem.variableParts) copyRange(diagonal, problem.diagonalOfQ, from, to);
  else clear(diagonal, from, to);
  copyRange(pass.rhs, pass.point.residual, from, to);
  if (pass.lower.counts[part] > 0) scaleSide(pass, pass.lower, step.lower, from, to);
  if (pass.upper.counts[part] > 0) scaleSide(pass, pass.upper, step.upper, from, to);
  if (part < problem.variableParts) return;
  // @simd
  for (let i = from; i < to; i++) diagonal[i] = lower[i] < upper[i] ? 1 / larger(NO_WEIGHT, diagonal[i]) : 0;
  finishRhs(pass, part);
}

/** d = target − s·z − weight·Δs·Δz for the predictor in `step`, with the last term capped. */
function correctSide(pass: Pass, side: Side, step: SideStep, from: int, to: int): void {
  const { rhs, parameters } = pass;
  const { slack, multiplier, residual } = side;
  const slackChange = step.slack;
  const multiplierChange = step.multiplier;
  const sign: number = side.sign;
  const cap = parameters[SECOND_ORDER_CAP];
  // @simd
  for (let i = from; i < to; i++) {
    const z = multiplier[i];
    const secondOrder = larger(
      -cap,
      smaller(cap, parameters[SECOND_ORDER_WEIGHT] * slackChange[i] * multiplierChange[i]),
    );
    const change = z > 0 ? (parameters[TARGET] - secondOrder - z * residual[i]) / slack[i] - z : 0;
    multiplierChange[i] = change;
    rhs[i] += sign * change;
  }
}

export function limitMehrotraRhs(pass: Pass, part: int): void {
  const from = partStart(pass.problem, part);
  const to = partEnd(pass.problem, part);
  copyRange(pass.rhs, pass.point.residual, from, to);
  if (pass.lower.counts[part] > 0) correctSide(pass, pass.lower, pass.step.lower, from, to);
  if (pass.upper.counts[part] > 0) correctSide(pass, pass.upper, pass.step.upper, from, to);
  finishRhs(pass, part);
}

/** d is that of the previous direction, plus what brings the products at the trial lengths back near the target. */
function centreSide(pass: Pass, side: Side, previous: SideStep, step: SideStep, from: int, to: int): void {
  const { rhs, parameters } = pass;
  const { slack, multiplier, residual } = side;
  const multiplierChange = step.multiplier;
  const sign: number = side.sign;
  const low = parameters[TARGET] / CENTRED_WITHIN;
  const high = parameters[TARGET] * CENTRED_WITHIN;
  // @simd
  for (let i = from; i < to; i++) {
    const z = multiplier[i];
    const ds = previous.slack[i];
    const dz = previous.multiplier[i];
    const product = (slack[i] + parameters[PRIMAL_LENGTH] * ds) * (z + parameters[DUAL_LENGTH] * dz);
    const correction = larger(-high, larger(low, smaller(high, product)) - product);
    const change = z > 0 ? dz + (z * (ds - residual[i]) + correction) / slack[i] : 0;
    multiplierChange[i] = change;
    rhs[i] += sign * change;
  }
}

export function limitGondzioRhs(pass: Pass, part: int): void {
  const { previous, step } = pass;
  const from = partStart(pass.problem, part);
  const to = partEnd(pass.problem, part);
  copyRange(pass.rhs, pass.point.residual, from, to);
  if (pass.lower.counts[part] > 0) centreSide(pass, pass.lower, previous.lower, step.lower, from, to);
  if (pass.upper.counts[part] > 0) centreSide(pass, pass.upper, previous.upper, step.upper, from, to);
  finishRhs(pass, part);
}

function recoverSide(pass: Pass, side: Side, step: SideStep, change: Doubles, part: int, row: int): void {
  const { totals } = pass;
  const { slack, multiplier, residual } = side;
  const slackChange = step.slack;
  const multiplierChange = step.multiplier;
  const sign: number = side.sign;
  const to = partEnd(pass.problem, part);
  let primalBlocking: number = 0;
  let dualBlocking: number = 0;
  let primalSlope: number = 0;
  let dualSlope: number = 0;
  let curvature: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    const z = multiplier[i];
    const inverse = 1 / slack[i];
    const move = z > 0 ? sign * change[i] : 0;
    const ds = move + residual[i];
    const dz = multiplierChange[i] - z * inverse * move;
    slackChange[i] = ds;
    multiplierChange[i] = dz;
    primalBlocking = larger(primalBlocking, -ds * inverse);
    dualBlocking = larger(dualBlocking, -dz / z);
    primalSlope += ds * z;
    dualSlope += slack[i] * dz;
    curvature += ds * dz;
  }
  raise(totals, row + PRIMAL_BLOCKING, primalBlocking);
  raise(totals, row + DUAL_BLOCKING, dualBlocking);
  totals[row + PRIMAL_SLOPE] += primalSlope;
  totals[row + DUAL_SLOPE] += dualSlope;
  totals[row + CURVATURE] += curvature;
}

/** Recovers Δs and Δz from the solution, and measures the step. A row's Δv is rhs − D·Δy, which needs no product. */
export function limitRecovery(pass: Pass, part: int): void {
  const { problem, step, rhs, diagonal, activityChange } = pass;
  const { solution } = step;
  const row = openTotals(pass.totals, part);
  const isRows = part >= problem.variableParts;
  const to = isRows && pass.lower.counts[part] + pass.upper.counts[part] > 0 ? partEnd(problem, part) : 0;
  // @simd
  for (let i = partStart(problem, part); i < to; i++) activityChange[i] = rhs[i] - diagonal[i] * solution[i];
  const change = isRows ? activityChange : solution;
  if (pass.lower.counts[part] > 0) recoverSide(pass, pass.lower, step.lower, change, part, row);
  if (pass.upper.counts[part] > 0) recoverSide(pass, pass.upper, step.upper, change, part, row);
}

/** Of the limit whose slack, or else whose multiplier, falls fastest: that times the other, moved by `otherLength`. */
export function blockingProduct(pass: Pass, part: int, isSlack: int, otherLength: number): number {
  const to = partEnd(pass.problem, part);
  let steepest: number = 0;
  let product: number = 0;
  for (let k = 0; k < 2; k++) {
    const side = k === 0 ? pass.lower : pass.upper;
    const step = k === 0 ? pass.step.lower : pass.step.upper;
    if (side.counts[part] === 0) continue;
    const values = isSlack === 1 ? side.slack : side.multiplier;
    const changes = isSlack === 1 ? step.slack : step.multiplier;
    const others = isSlack === 1 ? side.multiplier : side.slack;
    const otherChanges = isSlack === 1 ? step.multiplier : step.slack;
    for (let i = partStart(pass.problem, part); i < to; i++) {
      if (!(-changes[i] > steepest * values[i])) continue;
      steepest = -changes[i] / values[i];
      product = values[i] * (others[i] + otherLength * otherChanges[i]);
    }
  }
  return product;
}

function countSide(pass: Pass, side: Side, step: SideStep, part: int, row: int): void {
  const { parameters, totals } = pass;
  const { slack, multiplier } = side;
  const to = partEnd(pass.problem, part);
  let slacks: number = 0;
  let multipliers: number = 0;
  let slackDeficit: number = 0;
  let multiplierDeficit: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    const s = slack[i] + parameters[PRIMAL_LENGTH] * step.slack[i];
    const z = multiplier[i] + parameters[DUAL_LENGTH] * step.multiplier[i];
    slacks += s < 0 ? 1.0 : 0;
    multipliers += z < 0 ? 1.0 : 0;
    slackDeficit = larger(slackDeficit, -s);
    multiplierDeficit = larger(multiplierDeficit, -z);
  }
  raise(totals, row + SLACK_DEFICIT, slackDeficit);
  raise(totals, row + MULTIPLIER_DEFICIT, multiplierDeficit);
  totals[row + SLACK_CROSSINGS] += slacks;
  totals[row + MULTIPLIER_CROSSINGS] += multipliers;
}

/** How many slacks and multipliers a step of these lengths would take below zero. */
export function limitCrossings(pass: Pass, part: int): void {
  const row = openTotals(pass.totals, part);
  if (pass.lower.counts[part] > 0) countSide(pass, pass.lower, pass.step.lower, part, row);
  if (pass.upper.counts[part] > 0) countSide(pass, pass.upper, pass.step.upper, part, row);
}

/** Outside the equalities, a dual is the lower limit's multiplier less the upper one's. */
export function sumMultipliers(pass: Pass, part: int): void {
  const { problem } = pass;
  const { lower, upper } = problem;
  const { dual } = pass.point;
  const from = partStart(problem, part);
  const to = partEnd(problem, part);
  if (part < problem.variableParts) clear(dual, from, to);
  else {
    // @simd
    for (let i = from; i < to; i++) dual[i] = lower[i] === upper[i] ? dual[i] : 0;
  }
  const lowerMultiplier = pass.lower.multiplier;
  const upperMultiplier = pass.upper.multiplier;
  const lowerTo = pass.lower.counts[part] > 0 ? to : from;
  const upperTo = pass.upper.counts[part] > 0 ? to : from;
  // @simd
  for (let i = from; i < lowerTo; i++) dual[i] += lowerMultiplier[i];
  // @simd
  for (let i = from; i < upperTo; i++) dual[i] -= upperMultiplier[i];
}

/**
 * A multiplier that the step takes below zero marks a bound that should let go, so its slack is raised in proportion; and
 * the other way round. As in a semismooth Newton method, that is sound where the variable has curvature.
 */
function openSide(pass: Pass, side: Side, step: SideStep, from: int, to: int): void {
  const { parameters } = pass;
  const { diagonalOfQ } = pass.problem;
  const { slack, multiplier } = side;
  const slackChange = step.slack;
  const multiplierChange = step.multiplier;
  const slackRate = parameters[SLACK_OPENING] / parameters[PRIMAL_LENGTH];
  const most = parameters[MOST_OPENING];
  const multiplierRate = parameters[MULTIPLIER_OPENING] / parameters[DUAL_LENGTH];
  // @simd
  for (let j = from; j < to; j++) {
    const s = slack[j] + parameters[PRIMAL_LENGTH] * slackChange[j];
    const z = multiplier[j] + parameters[DUAL_LENGTH] * multiplierChange[j];
    slackChange[j] += diagonalOfQ[j] > 0 ? smaller(slackRate * larger(0, -z), most / multiplier[j]) : 0;
    multiplierChange[j] += diagonalOfQ[j] > 0 ? smaller(multiplierRate * larger(0, -s), most / slack[j]) : 0;
  }
}

function moveSide(pass: Pass, side: Side, step: SideStep, from: int, to: int): void {
  const { parameters } = pass;
  const { slack, multiplier } = side;
  const slackChange = step.slack;
  const multiplierChange = step.multiplier;
  if (from < pass.problem.variables && parameters[SLACK_OPENING] > 0) openSide(pass, side, step, from, to);
  // @simd
  for (let i = from; i < to; i++) {
    const s = slack[i];
    const z = multiplier[i];
    slack[i] = larger(s + parameters[PRIMAL_LENGTH] * slackChange[i], parameters[SLACK_KEPT] * s);
    multiplier[i] = larger(z + parameters[DUAL_LENGTH] * multiplierChange[i], parameters[MULTIPLIER_KEPT] * z);
  }
}

function subtractSide(unexplained: Doubles, side: Side, step: SideStep, from: int, to: int): void {
  const sign: number = side.sign;
  // @simd
  for (let i = from; i < to; i++) unexplained[i] -= sign * step.multiplier[i];
}

function shareOut(pass: Pass, side: Side, step: SideStep, from: int, to: int): void {
  const { activityChange, diagonal } = pass;
  const { slack, multiplier } = side;
  const multiplierChange = step.multiplier;
  const sign: number = side.sign;
  // @simd
  for (let i = from; i < to; i++)
    multiplierChange[i] += (sign * activityChange[i] * diagonal[i] * multiplier[i]) / slack[i];
}

/** On a row that binds, the two terms of Δz cancel, and z/s magnifies their rounding. So Δz is made to add up to Δy again. */
function reconcileRows(pass: Pass, part: int, from: int, to: int): void {
  const { lower, upper, step, activityChange } = pass;
  copyRange(activityChange, step.solution, from, to);
  if (lower.counts[part] > 0) subtractSide(activityChange, lower, step.lower, from, to);
  if (upper.counts[part] > 0) subtractSide(activityChange, upper, step.upper, from, to);
  if (lower.counts[part] > 0) shareOut(pass, lower, step.lower, from, to);
  if (upper.counts[part] > 0) shareOut(pass, upper, step.upper, from, to);
}

export function limitMove(pass: Pass, part: int): void {
  const { problem, step } = pass;
  const { solution } = step;
  const from = partStart(problem, part);
  const to = partEnd(problem, part);
  const moved = part < problem.variableParts ? pass.point.primal : pass.point.dual;
  const length = pass.parameters[part < problem.variableParts ? PRIMAL_LENGTH : DUAL_LENGTH];
  // @simd
  for (let i = from; i < to; i++) moved[i] += length * solution[i];
  if (part >= problem.variableParts) reconcileRows(pass, part, from, to);
  if (pass.lower.counts[part] > 0) moveSide(pass, pass.lower, step.lower, from, to);
  if (pass.upper.counts[part] > 0) moveSide(pass, pass.upper, step.upper, from, to);
  sumMultipliers(pass, part);
}
