// Guo and Wu's predictor-corrector: a Mizuno–Todd–Ye predictor, then one Monteiro–Adler iteration as the corrector.
// The paper's N = 2n products (XSe, ZWe) are here slack·multiplier, one for each limit. The constants are our own.

import type { StepReport } from "../termination/budget.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { dualPerPrimal, factorize, findDirection, setNewtonSystem, takeStep } from "../workspace/newton.ts";
import type { Regularizer } from "../workspace/regularizer.ts";
import { forEachLimit } from "../workspace/sides.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** An iteration starts and ends within proximity α, and its predictor may go out to β. */
export const ALPHA: number = 1 / 4;
const BETA: number = 1 / 2;
/** The corrector's target is (1 − δ/√N)·μ. */
const DELTA: number = 1 / 5;

/** Keeps rounding from carrying the predictor past β, and a full step from leaving no interior. */
const INSIDE: number = 1 - 1e-7;

export function muOf({ blocks }: Workspace, { complementarity }: Evaluation): number {
  return complementarity / blocks.degree;
}

/** ‖p − μe‖₂ / μ. */
export function proximity({ blocks }: Workspace, mu: number): number {
  let sum = 0;
  forEachLimit(blocks, ({ slack, multiplier }, i) => {
    sum += ((slack[i] * multiplier[i]) / mu - 1) ** 2;
  });
  return Math.sqrt(sum);
}

/** Makes the Newton direction towards products that all equal t the current one. Returns Σ ΔsΔz. */
export function newtonDirection(workspace: Workspace, state: Evaluation, t: number, regularizer: Regularizer): number {
  const { kernels, frame, problem, iterate, system } = workspace;
  // The artificial variable's cost says nothing of the size of the others' duals.
  const gradientTermSize = Math.max(
    kernels.largestOf(problem.c, 0, problem.variables),
    kernels.largestOf(iterate.Qx, 0, problem.variables),
  );
  const unit = dualPerPrimal(frame, { ...state, gradientTermSize });
  const solve = (): number => {
    setNewtonSystem(workspace, t);
    factorize(workspace, regularizer.shift * unit);
    return findDirection(workspace, true).curvature;
  };
  const curvature = solve();
  // This method cannot afford one bad step, so a new shift takes effect at once.
  return regularizer.adapt(system) ? solve() : curvature;
}

/**
 * The longest θ along which the proximity stays within β. With q = ΔsΔz the products are (1 − θ)(p + u·q) for
 * u = θ²/(1 − θ), so the quartic in θ is a quadratic in u:  ‖p − μe + u(q − q̄e)‖² = β²(μ + u·q̄)².
 */
function longestStep({ blocks }: Workspace, mu: number, curvature: number): number {
  const meanQ = curvature / (mu * blocks.degree);
  const radius = INSIDE * BETA ** 2;
  let [a, b, c] = [-radius * meanQ ** 2, -radius * meanQ, -radius];
  forEachLimit(blocks, ({ slack, multiplier }, i, step) => {
    const p = (slack[i] * multiplier[i]) / mu - 1;
    const q = (step.slack[i] * step.multiplier[i]) / mu - meanQ;
    a += q * q;
    b += p * q;
    c += p * p;
  });
  // The first positive root of au² + 2bu + c, where c < 0, by its reciprocal; 0 if there is none.
  const inverseU = Math.max(0, (b + Math.sqrt(b * b - a * c)) / -c || 0);
  return Math.min(INSIDE, 2 / (1 + Math.sqrt(1 + 4 * inverseU)));
}

/** One iteration from a feasible point within α. Returns undefined if rounding has thrown it out of the neighbourhood. */
export function guoWuIteration(
  workspace: Workspace,
  start: Evaluation,
  regularizer: Regularizer,
): { state: Evaluation; report: StepReport } | undefined {
  const N = workspace.blocks.degree;
  const measure = (state: Evaluation): { mu: number; proximity: number } => {
    const mu = muOf(workspace, state);
    return { mu, proximity: proximity(workspace, mu) };
  };

  const theta = longestStep(workspace, muOf(workspace, start), newtonDirection(workspace, start, 0, regularizer));
  const predicted = takeStep(workspace, { primal: theta, dual: theta });
  const predictor = { step: theta, ...measure(predicted) };

  newtonDirection(workspace, predicted, (1 - DELTA / Math.sqrt(N)) * predictor.mu, regularizer);
  const state = takeStep(workspace, { primal: 1, dual: 1 });
  const corrector = measure(state);

  const isInside = predictor.proximity <= BETA && corrector.proximity <= ALPHA && corrector.mu > 0;
  return isInside ? { state, report: { mu: corrector.mu, step: theta, predictor, corrector } } : undefined;
}
