// Guo and Wu's predictor-corrector: a Mizuno–Todd–Ye predictor, then one Monteiro–Adler iteration as the corrector.
// The paper's N = 2n products (XSe, ZWe) are here slack·multiplier, one for each limit. The constants are our own.

import type { StepReport } from "../budget.ts";
import { findDirection, meanProduct, takeStep } from "../newton.ts";
import type { Regularizer } from "../regularizer.ts";
import type { Workspace } from "../workspace.ts";

/** An iteration starts and ends within proximity α, and its predictor may go out to β. */
export const ALPHA: number = 1 / 4;
export const BETA: number = 1 / 2;
/** The corrector aims at (1 − δ/√N)·μ. */
const DELTA: number = 1 / 5;

/** Keeps rounding from carrying the predictor past β, and a full step from leaving no interior. */
const INSIDE: number = 1 - 1e-7;

/** ‖p − μe‖₂ / μ. */
export function proximity(workspace: Workspace): number {
  const { slack, multiplier } = workspace.iterate;
  const mu = meanProduct(workspace);
  let sum = 0;
  for (let k = 0; k < workspace.limitCount; k++) sum += ((slack[k] * multiplier[k]) / mu - 1) ** 2;
  return Math.sqrt(sum);
}

/** The Newton direction towards products that all equal t, left in the workspace's first step. */
export function newtonDirection(workspace: Workspace, t: number, regularizer: Regularizer): void {
  const [step] = workspace.steps;
  workspace.kernels.aimAt(workspace.iterate, step, workspace.limitCount, t);
  regularizer.factorizeFor(() => findDirection(workspace, step, true));
}

/**
 * The longest θ along which the proximity stays within β. With q = ΔsΔz the products are (1 − θ)(p + u·q) for
 * u = θ²/(1 − θ), so the quartic in θ is a quadratic in u:  ‖p − μe + u(q − q̄e)‖² = β²(μ + u·q̄)².
 */
function longestStep(workspace: Workspace): number {
  const { iterate, limitCount: N } = workspace;
  const [step] = workspace.steps;
  const mu = meanProduct(workspace);
  let meanQ = 0;
  for (let k = 0; k < N; k++) meanQ += (step.slack[k] * step.multiplier[k]) / (mu * N);
  const radius = INSIDE * BETA ** 2;
  let [a, b, c] = [-radius * meanQ ** 2, -radius * meanQ, -radius];
  for (let k = 0; k < N; k++) {
    const p = (iterate.slack[k] * iterate.multiplier[k]) / mu - 1;
    const q = (step.slack[k] * step.multiplier[k]) / mu - meanQ;
    a += q * q;
    b += p * q;
    c += p * p;
  }
  // The first positive root of au² + 2bu + c, where c < 0, by its reciprocal; 0 if there is none.
  const inverseU = Math.max(0, (b + Math.sqrt(b * b - a * c)) / -c || 0);
  return Math.min(INSIDE, 2 / (1 + Math.sqrt(1 + 4 * inverseU)));
}

/** One iteration from a feasible point within α. Returns undefined if rounding has thrown it out of the neighbourhood. */
export function guoWuIteration(workspace: Workspace, regularizer: Regularizer): StepReport | undefined {
  const [step] = workspace.steps;
  const N = workspace.limitCount;

  newtonDirection(workspace, 0, regularizer);
  const theta = longestStep(workspace);
  takeStep(workspace, step, theta, theta);
  const predictor = { step: theta, mu: meanProduct(workspace), proximity: proximity(workspace) };

  newtonDirection(workspace, (1 - DELTA / Math.sqrt(N)) * predictor.mu, regularizer);
  takeStep(workspace, step, 1, 1);
  const corrector = { mu: meanProduct(workspace), proximity: proximity(workspace) };

  const isInside = predictor.proximity <= BETA && corrector.proximity <= ALPHA && corrector.mu > 0;
  return isInside ? { mu: corrector.mu, step: theta, predictor, corrector } : undefined;
}
