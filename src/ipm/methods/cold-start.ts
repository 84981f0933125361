// Mehrotra's starting point, for general limits: a least-squares point, shifted into the interior.

import { NO_WEIGHT } from "../../kernels/loops/newton.ts";
import type { Iterate } from "../../kernels/loops/records.ts";
import type { Regularization } from "../linear/kkt-system.ts";
import { computeResiduals, factorize } from "../newton.ts";
import { nearestToZero, type Workspace } from "../workspace.ts";

/** A slack this many times the size of the point belongs to a limit that is only there to be large. */
const FAR: number = 1e6;

/** The stiffness of the springs against the one that the data suggest, and of a free variable's against the others'. */
const STIFFNESS: number = 0.7;
const FREE_STIFFNESS: number = 1e-5;
/** The least shifts, as shares of the sizes of the point and of the duals. */
const LEAST_SLACK_SHIFT: number = 1e-4;
const LEAST_MULTIPLIER_SHIFT: number = 0.25;
/** The share of the mean slack, and of the mean multiplier, that is then added to balance the products. */
const BALANCING_SHIFT: number = 0.05;

/** θ: the norm of the costs over that of the limits that keep the point from zero, plus the mean curvature. */
function springConstant(workspace: Workspace): number {
  const { n, m, c, diagonalOfQ } = workspace.iterate;
  let costs = 0;
  let curvature = 0;
  let limits = 0;
  for (let j = 0; j < n; j++) {
    costs += c[j] ** 2;
    curvature += diagonalOfQ[j];
  }
  for (let i = 0; i < n + m; i++) limits += nearestToZero(workspace, i) ** 2;
  return STIFFNESS * (Math.sqrt(costs / (limits || n)) + curvature / n || 1);
}

/**
 * Minimizes the objective plus ½θ‖v − v₀‖² subject to the equalities, where v holds whatever has a limit and v₀ is its
 * allowed value nearest zero. Leaves the springs' forces θ(v₀ − v) as the duals.
 */
function solveWithSprings(workspace: Workspace, regularization: Regularization): void {
  const { iterate, system, lower, upper, steps } = workspace;
  const { n, m, primal, dual, isEquality } = iterate;
  const { rhs, kkt } = system;
  const { solution } = steps[0];
  const spring = springConstant(workspace);
  for (let i = 0; i < n + m; i++) {
    const isLimited = lower[i] > -Infinity || upper[i] < Infinity;
    const rest = nearestToZero(workspace, i);
    if (i < n) {
      kkt.diagonal[i] = iterate.diagonalOfQ[i] + (isLimited ? spring : FREE_STIFFNESS * spring);
      rhs[i] = spring * rest - iterate.c[i];
    } else {
      kkt.diagonal[i] = isEquality[i] ? 0 : 1 / (isLimited ? spring : NO_WEIGHT);
      rhs[i] = rest;
    }
  }
  factorize(workspace, regularization, spring);
  system.solveRoughly(solution);
  for (let j = 0; j < n; j++) {
    primal[j] = solution[j];
    dual[j] = spring * (nearestToZero(workspace, j) - solution[j]);
  }
  for (let i = n; i < n + m; i++) {
    primal[i] = rhs[i] - kkt.diagonal[i] * solution[i];
    dual[i] = solution[i];
  }
}

/** The geometric mean of the limits that are not zero. */
function typicalLimit(limit: Float64Array, count: number): number {
  let logs = 0;
  let nonzero = 0;
  for (let k = 0; k < count; k++) {
    if (limit[k] === 0) continue;
    logs += Math.log(Math.abs(limit[k]));
    nonzero++;
  }
  return nonzero > 0 ? Math.exp(logs / nonzero) : 1;
}

/** Makes slacks and multipliers positive, and then raises both until no product is far below their mean. */
export function shiftInside({ kernels, iterate, limitCount, lower, upper }: Workspace): void {
  const { n, m, owner, side, limit, primal, dual, slack, multiplier, c } = iterate;
  let slackShift = 0;
  let multiplierShift = 0;
  for (let k = 0; k < limitCount; k++) {
    const i = owner[k];
    slack[k] = side[k] * primal[i] - limit[k];
    multiplier[k] = upper[i] - lower[i] < Infinity ? Math.max(0, side[k] * dual[i]) : side[k] * dual[i];
    slackShift = Math.max(slackShift, -1.5 * slack[k]);
    multiplierShift = Math.max(multiplierShift, -1.5 * multiplier[k]);
  }
  const primalSize = Math.max(kernels.largestOf(primal, 0, n + m), slackShift) || typicalLimit(limit, limitCount);
  const dualSize = Math.max(kernels.largestOf(dual, 0, n + m), kernels.largestOf(c, 0, n)) || 1;
  slackShift = Math.max(slackShift, LEAST_SLACK_SHIFT * primalSize);
  multiplierShift = Math.max(multiplierShift, LEAST_MULTIPLIER_SHIFT * dualSize);
  for (let k = 0; k < limitCount; k++) {
    slack[k] += slackShift;
    multiplier[k] += multiplierShift;
  }
  balanceProducts(iterate, limitCount, primalSize, dualSize);
}

function balanceProducts(
  { slack, multiplier }: Iterate,
  limitCount: number,
  primalSize: number,
  dualSize: number,
): void {
  let slackSum = 0;
  let multiplierSum = 0;
  let productSum = 0;
  let nearCount = 0;
  for (let k = 0; k < limitCount; k++) {
    if (slack[k] > FAR * primalSize) continue;
    slackSum += slack[k];
    multiplierSum += multiplier[k];
    productSum += slack[k] * multiplier[k];
    nearCount++;
  }
  const mu = nearCount > 0 ? productSum / nearCount : primalSize * dualSize;
  for (let k = 0; k < limitCount; k++) {
    if (slack[k] > FAR * primalSize) {
      multiplier[k] = mu / slack[k];
    } else {
      slack[k] += (BALANCING_SHIFT * productSum) / multiplierSum;
      multiplier[k] += (BALANCING_SHIFT * productSum) / slackSum;
    }
  }
}

export function startCold(workspace: Workspace, regularization: Regularization): void {
  solveWithSprings(workspace, regularization);
  shiftInside(workspace);
  computeResiduals(workspace);
}
