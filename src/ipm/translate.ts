// Carries points between the caller's problem and the presolved, scaled one.
import { senseSign } from "../problem/measure.ts";
import type { Model } from "../problem/model.ts";
import type { Point } from "../problem/result.ts";
import { foldDuals, restoreDuals } from "./presolve/postsolve.ts";
import type { Reduction } from "./presolve/presolve.ts";
import type { ScaledPoint, Workspace } from "./workspace.ts";

/** A problem, what presolve made of it, and the workspace that holds the rest. */
export interface Job {
  model: Model;
  reduction: Reduction;
  workspace: Workspace;
}

export function zeroPoint({ A }: Model): Point {
  return { x: new Float64Array(A.cols), rowDuals: new Float64Array(A.rows), boundDuals: new Float64Array(A.cols) };
}

/** Unscales the variables that remain. The others get their fixed values, or zero in a direction. */
export function recoverVariables(job: Job, scaled: Float64Array, x: Float64Array, isDirection: boolean): void {
  const { remains, lower } = job.reduction;
  const { place } = job.workspace.structure;
  const { unscale } = job.workspace.iterate;
  for (let j = 0; j < x.length; j++) {
    if (remains[j]) x[j] = scaled[place[j]] * unscale[place[j]];
    else x[j] = isDirection ? 0 : lower[j];
  }
}

/** Unscales the multipliers that remain, dropping any that leans on no limit, and zeroes the others. */
export function recoverMultipliers({ reduction, workspace }: Job, scaled: Float64Array, out: Omit<Point, "x">): void {
  const { place } = workspace.structure;
  const n = out.boundDuals.length;
  for (let i = 0; i < place.length; i++) {
    const at = place[i];
    const isHeld = reduction.remains[i] && Number.isFinite(scaled[at] > 0 ? workspace.lower[at] : workspace.upper[at]);
    const multiplier = isHeld ? scaled[at] * workspace.iterate.inverseUnscale[at] : 0;
    if (i < n) out.boundDuals[i] = multiplier;
    else out.rowDuals[i - n] = multiplier;
  }
}

/** Puts the gradient of the minimized objective in the bound duals of the removed variables. */
function gradientOfRemoved({ model, reduction: { remains } }: Job, { x, boundDuals }: Point): void {
  const { colPtr, rowIdx, values } = model.Q;
  const sign = senseSign(model);
  for (let j = 0; j < x.length; j++) {
    if (!remains[j]) boundDuals[j] += sign * model.c[j];
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      if (!remains[j]) boundDuals[j] += sign * values[at] * x[i];
      if (!remains[i] && i !== j) boundDuals[i] += sign * values[at] * x[j];
    }
  }
}

function negateDuals({ rowDuals, boundDuals }: Point): void {
  for (let i = 0; i < rowDuals.length; i++) rowDuals[i] = 0 - rowDuals[i];
  for (let j = 0; j < boundDuals.length; j++) boundDuals[j] = 0 - boundDuals[j];
}

export function recoverPoint(job: Job, scaled: ScaledPoint, point: Point): void {
  recoverVariables(job, scaled.primal, point.x, false);
  recoverMultipliers(job, scaled.dual, point);
  if (job.reduction.removals.length > 0) {
    gradientOfRemoved(job, point);
    restoreDuals(job.model, job.reduction, point);
  }
  if (senseSign(job.model) < 0) negateDuals(point);
}

/** The inverse of `recoverPoint`. */
export function scalePoint({ model, reduction, workspace }: Job, given: Point, scaled: ScaledPoint): void {
  const point = { x: given.x, rowDuals: given.rowDuals.slice(), boundDuals: given.boundDuals.slice() };
  const { place } = workspace.structure;
  const { unscale, inverseUnscale } = workspace.iterate;
  const n = point.x.length;
  if (senseSign(model) < 0) negateDuals(point);
  foldDuals(reduction, point);
  scaled.primal.fill(0);
  scaled.dual.fill(0);
  for (let i = 0; i < place.length; i++) {
    if (!reduction.remains[i]) continue;
    if (i < n) scaled.primal[place[i]] = point.x[i] * inverseUnscale[place[i]];
    scaled.dual[place[i]] = (i < n ? point.boundDuals[i] : point.rowDuals[i - n]) * unscale[place[i]];
  }
}
