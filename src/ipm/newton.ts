// The Newton step that both methods take. They differ in what they aim at, and in how far they go.
import type { Iterate, Step } from "../kernels/loops/records.ts";
import {
  COMPLEMENTARITY,
  CURVATURE,
  DUAL_BLOCKER,
  DUAL_BLOCKING,
  DUAL_SLOPE,
  PRIMAL_BLOCKER,
  PRIMAL_BLOCKING,
  PRIMAL_SLOPE,
} from "../kernels/loops/totals.ts";
import type { Residuals } from "../problem/result.ts";
import type { Regularization } from "./linear/kkt-system.ts";
import type { Workspace } from "./workspace.ts";

/** What a direction does to the limits. */
export interface Reach {
  /** The longest steps that keep the slacks, and the multipliers, positive. They may exceed 1. */
  primal: number;
  dual: number;
  /** The limits that end them. */
  primalBlocker: number;
  dualBlocker: number;
  /** μ after steps of these lengths. */
  muAfter(primalLength: number, dualLength: number): number;
}

export function computeResiduals({ kernels, iterate, system, limitCount }: Workspace): void {
  kernels.computeResiduals(iterate, system.kkt, limitCount);
}

/** The mean of the products slack·multiplier, as of the last `computeResiduals`. */
export function meanProduct({ iterate, limitCount }: Workspace): number {
  return iterate.totals[COMPLEMENTARITY] / (limitCount || 1);
}

/** The size of the duals over the size of the primal variables: the unit in which H is small or large. */
export function dualPerPrimal({ kernels, structure }: Workspace, { n, m, primal, dual, c, Qx }: Iterate): number {
  const primalSize = kernels.largestOf(primal, 0, n + m);
  const gradient = Math.max(kernels.largestOf(c, 0, structure.hasArtificial ? n - 1 : n), kernels.largestOf(Qx, 0, n));
  const dualSize = Math.max(gradient, kernels.largestOf(dual, n, n + m));
  return (dualSize || 1) / (primalSize || 1);
}

export function factorize({ system }: Workspace, { primal, dual, noise }: Regularization, unit: number): void {
  system.factorize({ primal: primal * unit, dual: dual / unit, noise });
}

export function factorizeAtIterate(workspace: Workspace, regularization: Regularization): void {
  const { kernels, iterate, system, limitCount } = workspace;
  kernels.weighLimits(iterate, system.kkt, limitCount);
  factorize(workspace, regularization, dualPerPrimal(workspace, iterate));
}

/** Sets how much the error of a solve may add to each residual. */
export function allowErrors({ kernels, system }: Workspace, iterate: Iterate, allowed: Residuals): void {
  kernels.weighErrors(iterate, system.weights, allowed.primal, allowed.dual, allowed.gap);
}

/** Finds the direction that removes the residuals and changes the products by `step.aim`. */
export function findDirection(workspace: Workspace, step: Step, isRefined: boolean): Reach {
  const { kernels, iterate, system, limitCount } = workspace;
  const { totals } = iterate;
  kernels.foldLimits(iterate, system.kkt, step, limitCount, system.rhs);
  if (isRefined) system.solve(step.solution);
  else system.solveRoughly(step.solution);
  kernels.completeStep(iterate, system.kkt, step, limitCount, system.rhs);
  const sum = totals[COMPLEMENTARITY];
  const primalSlope = totals[PRIMAL_SLOPE];
  const dualSlope = totals[DUAL_SLOPE];
  const curvature = totals[CURVATURE];
  return {
    primal: 1 / totals[PRIMAL_BLOCKING],
    dual: 1 / totals[DUAL_BLOCKING],
    primalBlocker: totals[PRIMAL_BLOCKER],
    dualBlocker: totals[DUAL_BLOCKER],
    muAfter: (p, d) => Math.max(0, sum + p * primalSlope + d * dualSlope + p * d * curvature) / (limitCount || 1),
  };
}

export function takeStep(workspace: Workspace, step: Step, primalLength: number, dualLength: number): void {
  workspace.kernels.takeStep(workspace.iterate, step, workspace.limitCount, primalLength, dualLength);
  computeResiduals(workspace);
}
