// Makes candidates for certificates out of iterates that run off, and out of what presolve ran into.
import { largestMagnitude } from "../../problem/magnitude.ts";
import { MAGNIFIED_NOISE } from "../../roundoff.ts";
import { restoreDuals } from "../form/postsolve.ts";
import { dualVectors } from "../verdict/meter.ts";
import { type Job, programDuals, recoverDuals, recoverVariables } from "../workspace/translate.ts";
import type { ScaledPoint } from "../workspace/workspace.ts";
import type { Incumbent } from "./incumbent.ts";

/** The entries of a ray under one of these shares of the largest are the part of the iterate that stays bounded. */
const CUT_OFFS: number[] = [1e-14, 1e-11, 1e-8, 1e-5];

/** Scales to a largest entry between 1 and 2, by a power of two. */
function normalize(vectors: Float64Array[]): void {
  const factor = 2 ** -Math.floor(Math.log2(Math.max(...vectors.map(largestMagnitude)) || 1));
  for (const values of vectors) for (let i = 0; i < values.length; i++) values[i] *= factor;
}

/** Offers the duals in the incumbent's trial point. */
function offerTrialDuals(incumbent: Incumbent): boolean {
  const { trial } = incumbent;
  trial.boundDuals.fill(0);
  normalize(dualVectors(trial));
  return incumbent.offerFarkasRay(trial);
}

/** The conflicts that need no iteration: limits that cross, and a row that presolve found violated. */
export function offerEvidentConflict(job: Job, incumbent: Incumbent): void {
  const { program, reduction } = job;
  const { trial } = incumbent;
  const { crossed } = reduction;
  if (!crossed && !reduction.violation) return;
  const duals = programDuals(job);
  for (const values of [trial.x, duals.rowDuals, ...dualVectors(trial)]) values.fill(0);
  if (crossed && incumbent.offerFarkasRay({ ...trial, crossed })) return;
  if (!reduction.violation) return;
  const { row, rowDual, variable, boundDual, removals } = reduction.violation;
  duals.rowDuals[row] = rowDual;
  if (variable >= 0) duals.boundDuals[variable] = boundDual;
  restoreDuals(program, { ...reduction, removals: reduction.removals.slice(0, removals) }, duals);
  offerTrialDuals(incumbent);
}

/** The component of the entry in [from, to) that gains the most. */
function likeliestComponent({ workspace }: Job, from: number, to: number, gainOf: (i: number) => number): number {
  let best = from;
  for (let i = from + 1; i < to; i++) if (gainOf(i) > gainOf(best)) best = i;
  return workspace.frame.component[best];
}

/** Copies the entries of [from, to) that lie in one component, and are at least `cutOff` of the largest there. */
function keepLarge(
  { workspace }: Job,
  values: Float64Array,
  from: number,
  to: number,
  chosen: number,
  cutOff: number,
): Float64Array {
  const { component } = workspace.frame;
  const kept = workspace.system.spare(0).fill(0);
  for (let i = from; i < to; i++) if (component[i] === chosen) kept[i] = values[i];
  const least = cutOff * largestMagnitude(kept);
  for (let i = from; i < to; i++) if (Math.abs(kept[i]) < least) kept[i] = 0;
  return kept;
}

/** Of a point in the frame, with Ax: the row duals that matter, in the component whose rows they show most violated. */
export function largeDuals(job: Job, { primal, dual }: ScaledPoint, cutOff: number): Float64Array {
  const { problem, size } = job.workspace;
  const { firstRow, firstConeRow, lower, upper } = problem;
  const gainOf = (i: number): number =>
    dual[i] === 0 ? 0 : dual[i] * ((dual[i] > 0 || i >= firstConeRow ? lower[i] : upper[i]) - primal[i]);
  return keepLarge(job, dual, firstRow, size, likeliestComponent(job, firstRow, size, gainOf), cutOff);
}

/** Sets the bound duals to −Aᵀy, but for what is only the error of a column that should cancel. */
function balanceByBounds({ workspace: { problem, system } }: Job, dual: Float64Array): void {
  const { colPtr, rowIdx, values } = system.kkt.A;
  for (let j = 0; j < problem.variables; j++) {
    let sum = 0;
    let terms = 0;
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      sum += values[at] * dual[problem.firstRow + rowIdx[at]];
      terms += Math.abs(values[at] * dual[problem.firstRow + rowIdx[at]]);
    }
    dual[j] = Math.abs(sum) > MAGNIFIED_NOISE * terms ? -sum : 0;
  }
}

/** Offers the row duals of a point in the frame as a Farkas ray. */
export function offerScaledDuals(job: Job, incumbent: Incumbent, point: ScaledPoint): boolean {
  const { x, quadraticDuals } = incumbent.trial;
  const { component, scale, length } = job.workspace.audit.units;
  recoverVariables(job, point.primal);
  return CUT_OFFS.some((cutOff) => {
    // The terms of a tangent vanish with x, and then noise in x is all of their error.
    for (let j = 0; quadraticDuals && j < x.length; j++)
      if (Math.abs(x[j]) < cutOff * length[component[j]] * scale[j]) x[j] = 0;
    const kept = largeDuals(job, point, cutOff);
    // Presolve gives a singleton row its multiplier from that of the bound which it became.
    if (job.reduction.removals.length > 0) balanceByBounds(job, kept);
    recoverDuals(job, kept);
    return offerTrialDuals(incumbent);
  });
}

/** Offers a direction of the variables, in the frame. */
export function offerScaledDirection(job: Job, incumbent: Incumbent, scaled: Float64Array): boolean {
  const { place } = job.workspace.structure;
  const { c, unscale, variables } = job.workspace.problem;
  const { x: origin, boundDuals: direction } = incumbent.trial;
  const chosen = likeliestComponent(job, 0, variables, (j) => -c[j] * scaled[j]);
  recoverVariables(job, job.workspace.system.spare(0).fill(0));
  return CUT_OFFS.some((cutOff) => {
    const kept = keepLarge(job, scaled, 0, variables, chosen, cutOff);
    for (let j = 0; j < direction.length; j++)
      direction[j] = job.reduction.remains[j] ? kept[place[j]] * unscale[place[j]] : 0;
    normalize([direction]);
    return incumbent.offerDirection(direction, origin);
  });
}
