// The passes over a group of second-order cones. With slack s, multiplier z = y and residual r = v − lower − s, a cone
// whose product is to change by d asks for  Δs = Δv + r  and  λ∘(W⁻¹Δs + WΔz) = d,  that is  Δv + W²Δz = W(λ\d) − r.
import { type Doubles, type int, larger, smaller } from "../scalar/arrays.ts";
import {
  COMPLEMENTARITY,
  CURVATURE,
  DEGREE,
  DUAL_BLOCKING,
  DUAL_LENGTH,
  DUAL_SLOPE,
  MULTIPLIER_DEFICIT,
  MULTIPLIER_SHIFT,
  MULTIPLIER_SUM,
  openTotals,
  PRIMAL_BLOCKING,
  PRIMAL_LENGTH,
  PRIMAL_RESIDUAL,
  PRIMAL_SLOPE,
  RESIDUAL_GAP,
  SECOND_ORDER_WEIGHT,
  SLACK_DEFICIT,
  SLACK_SHIFT,
  SLACK_SUM,
  TARGET,
} from "./cells.ts";
import {
  applyScaling,
  combineTails,
  coneBlocking,
  conesIn,
  divideByLambda,
  dotTails,
  jordanProduct,
} from "./cone-algebra.ts";
import { loadConeColumns, lowRankVariable, scaleCones, subtractLowRankTerms } from "./cone-scaling.ts";
import type { Cones, Pass } from "./iterate.ts";
import { CENTRED_WITHIN } from "./limits.ts";
import { measureRows, weighRowErrors } from "./residuals.ts";

/** The error that a solve may leave in W⁻¹Δs + WΔz, as a share of the size of λ. */
const CENTRALITY_ERROR: number = 0.1;

// @inline
function targetOf(pass: Pass, group: int): number {
  return pass.cones.degree[group] * pass.parameters[TARGET];
}

export function coneResiduals(pass: Pass, group: int): void {
  const { cones, totals } = pass;
  const { primal, dual } = pass.point;
  const { limit, slack, residual } = pass.lower;
  const row = openTotals(totals, pass.limitParts + group);
  const to = cones.groupRow[group + 1];
  measureRows(pass, cones.groupRow[group], to, row);
  let worst: number = 0;
  let complementarity: number = 0;
  let gap: number = 0;
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) {
    const error = primal[i] - limit[i] - slack[i];
    residual[i] = error;
    worst = larger(worst, Math.abs(error));
    complementarity += slack[i] * dual[i];
    gap += error * dual[i];
  }
  totals[row + PRIMAL_RESIDUAL] = worst;
  totals[row + COMPLEMENTARITY] = Math.abs(complementarity);
  totals[row + RESIDUAL_GAP] = gap;
}

/** For d = target − λ∘λ the right-hand side is target·z⁻¹ − s − r, where z⁻¹ = (z₀, −z₁)/det z. */
function setNewtonRhs(pass: Pass, group: int): void {
  const { cones, rhs } = pass;
  const { dualRoot, firstWeight, secondWeight } = cones;
  const { slack, residual } = pass.lower;
  const { dual } = pass.point;
  const { coneRhs } = pass.step;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  const to = cones.groupRow[group + 1];
  const target = targetOf(pass, group);
  // @simd
  for (let k = 0; k < count; k++) {
    const share = target / (dualRoot[cone + k] * dualRoot[cone + k]);
    firstWeight[cone + k] = -share;
    secondWeight[cone + k] = -1;
    coneRhs[head + k] = share * dual[head + k] - slack[head + k];
  }
  combineTails(cones, group, dual, slack, coneRhs);
  // @simd
  for (let i = head; i < to; i++) {
    coneRhs[i] -= residual[i];
    rhs[i] = coneRhs[i];
  }
}

export function coneNewtonSystem(pass: Pass, group: int): void {
  scaleCones(pass, group);
  loadConeColumns(pass, group);
  setNewtonRhs(pass, group);
}

/** Sets the right-hand side to `base`, plus what adds weight·`product` to d. */
function addCorrection(pass: Pass, group: int, base: Doubles, weight: number): void {
  const { cones, rhs } = pass;
  const { product } = cones;
  const { coneRhs } = pass.step;
  const to = cones.groupRow[group + 1];
  divideByLambda(cones, group, product);
  applyScaling(cones, group, product, 1, product);
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) {
    coneRhs[i] = base[i] + weight * product[i];
    rhs[i] = coneRhs[i];
  }
}

/** d = target − λ∘λ − weight·(W⁻¹Δs)∘(WΔz) for the predictor in `step`. */
export function coneMehrotraRhs(pass: Pass, group: int): void {
  const { cones, step } = pass;
  applyScaling(cones, group, step.lower.slack, -1, cones.scaledSlack);
  applyScaling(cones, group, step.solution, 1, cones.scaledDual);
  jordanProduct(cones, group, cones.scaledSlack, cones.scaledDual, cones.product);
  setNewtonRhs(pass, group);
  addCorrection(pass, group, step.coneRhs, -pass.parameters[SECOND_ORDER_WEIGHT]);
}

/** Replaces `product` by what brings its eigenvalues x₀ ± ‖x₁‖ back between `low` and `high`. */
function clipEigenvalues(cones: Cones, group: int, low: number, high: number): void {
  const { product, dots, firstWeight, secondWeight } = cones;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, product, product, dots);
  // @simd
  for (let k = 0; k < count; k++) {
    const norm = Math.sqrt(dots[cone + k]);
    const large = product[head + k] + norm;
    const small = product[head + k] - norm;
    const largeChange = larger(-high, larger(low, smaller(high, large)) - large);
    const smallChange = larger(-high, larger(low, smaller(high, small)) - small);
    product[head + k] = 0.5 * (largeChange + smallChange);
    firstWeight[cone + k] = norm > 0 ? (0.5 * (largeChange - smallChange)) / norm : 0;
    secondWeight[cone + k] = 0;
  }
  combineTails(cones, group, product, product, product);
}

export function coneGondzioRhs(pass: Pass, group: int): void {
  const { cones, previous, parameters } = pass;
  const { lambda, scaledSlack, scaledDual } = cones;
  const to = cones.groupRow[group + 1];
  applyScaling(cones, group, previous.lower.slack, -1, scaledSlack);
  applyScaling(cones, group, previous.solution, 1, scaledDual);
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) {
    scaledSlack[i] = lambda[i] + parameters[PRIMAL_LENGTH] * scaledSlack[i];
    scaledDual[i] = lambda[i] + parameters[DUAL_LENGTH] * scaledDual[i];
  }
  jordanProduct(cones, group, scaledSlack, scaledDual, cones.product);
  clipEigenvalues(cones, group, targetOf(pass, group) / CENTRED_WITHIN, targetOf(pass, group) * CENTRED_WITHIN);
  addCorrection(pass, group, previous.coneRhs, 1);
}

export function coneRecovery(pass: Pass, group: int): void {
  const { cones, totals, rhs, diagonal } = pass;
  const { slack, residual } = pass.lower;
  const { dual } = pass.point;
  const { solution } = pass.step;
  const slackChange = pass.step.lower.slack;
  const row = openTotals(totals, pass.limitParts + group);
  const to = cones.groupRow[group + 1];
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) slackChange[i] = rhs[i] + residual[i] - diagonal[i] * solution[i];
  subtractLowRankTerms(pass, group);
  let primalSlope: number = 0;
  let dualSlope: number = 0;
  let curvature: number = 0;
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) {
    primalSlope += slackChange[i] * dual[i];
    dualSlope += slack[i] * solution[i];
    curvature += slackChange[i] * solution[i];
  }
  totals[row + PRIMAL_SLOPE] = primalSlope;
  totals[row + DUAL_SLOPE] = dualSlope;
  totals[row + CURVATURE] = curvature;
  totals[row + PRIMAL_BLOCKING] = coneBlocking(cones, group, slack, cones.slackRoot, slackChange);
  totals[row + DUAL_BLOCKING] = coneBlocking(cones, group, dual, cones.dualRoot, solution);
}

export function coneMove(pass: Pass, group: int): void {
  const { cones, parameters } = pass;
  const { slack } = pass.lower;
  const { dual } = pass.point;
  const { solution } = pass.step;
  const slackChange = pass.step.lower.slack;
  const to = cones.groupRow[group + 1];
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) {
    slack[i] += parameters[PRIMAL_LENGTH] * slackChange[i];
    dual[i] += parameters[DUAL_LENGTH] * solution[i];
  }
}

/** An error in the equation of u stays as it is in W⁻¹Δs, and one in that of v grows by ρ. */
export function coneErrorWeights(pass: Pass, group: int): void {
  const { cones, weights } = pass;
  weighRowErrors(pass, cones.groupRow[group], cones.groupRow[group + 1]);
  for (let k = 0; k < conesIn(cones, group); k++) {
    const head = cones.groupRow[group] + k;
    const cone = cones.groupCone[group] + k;
    const variable = lowRankVariable(pass, cone);
    weights[variable] = 1 / (CENTRALITY_ERROR * Math.sqrt(targetOf(pass, group)));
    weights[variable + 1] = weights[variable] * (cones.w[head] + cones.wNorm[cone]);
  }
}

/** The most by which ‖x₁‖ exceeds x₀. */
function largestDeficit(cones: Cones, group: int, x: Doubles): number {
  const { dots } = cones;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, x, x, dots);
  let deficit: number = 0;
  // @simd
  for (let k = 0; k < count; k++) deficit = larger(deficit, Math.sqrt(dots[cone + k]) - x[head + k]);
  return deficit;
}

export function coneSlacks(pass: Pass, group: int): void {
  const { cones, totals } = pass;
  const { limit, slack } = pass.lower;
  const { primal, dual } = pass.point;
  const row = openTotals(totals, pass.limitParts + group);
  const to = cones.groupRow[group + 1];
  // @simd
  for (let i = cones.groupRow[group]; i < to; i++) slack[i] = primal[i] - limit[i];
  totals[row + SLACK_DEFICIT] = largestDeficit(cones, group, slack);
  totals[row + MULTIPLIER_DEFICIT] = largestDeficit(cones, group, dual);
  totals[row + DEGREE] = cones.degree[group] * conesIn(cones, group);
}

export function coneShift(pass: Pass, group: int): void {
  const { cones, totals, parameters } = pass;
  const { dots } = cones;
  const { slack } = pass.lower;
  const { dual } = pass.point;
  const row = openTotals(totals, pass.limitParts + group);
  const root = Math.sqrt(cones.degree[group]);
  dotTails(cones, group, slack, dual, dots);
  for (let k = 0; k < conesIn(cones, group); k++) {
    const head = cones.groupRow[group] + k;
    slack[head] += root * parameters[SLACK_SHIFT];
    dual[head] += root * parameters[MULTIPLIER_SHIFT];
    totals[row + SLACK_SUM] += root * slack[head];
    totals[row + MULTIPLIER_SUM] += root * dual[head];
    totals[row + COMPLEMENTARITY] += slack[head] * dual[head] + dots[cones.groupCone[group] + k];
  }
  totals[row + DEGREE] = cones.degree[group] * conesIn(cones, group);
}
