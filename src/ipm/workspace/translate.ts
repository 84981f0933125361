// Carries points between the caller's problem and the presolved one in its frame.

import { type Model, senseSign } from "../../problem/model.ts";
import type { Duals, Point } from "../../problem/result.ts";
import { foldDuals, restoreDuals, setRemoved } from "../form/postsolve.ts";
import type { Reduction } from "../form/presolve.ts";
import { type Form, joinDuals, splitDuals } from "../form/program.ts";
import { raiseIntoCones } from "../verdict/curved.ts";
import { dualVectors, type Meter } from "../verdict/meter.ts";
import type { Rotations } from "./rotations.ts";
import type { ScaledPoint, Workspace } from "./workspace.ts";

/** A problem, what presolve made of it, and the workspace that holds the rest. */
export interface Job extends Form {
  reduction: Reduction;
  workspace: Workspace;
  meter: Meter;
  rotations: Rotations;
}

export function zeroPoint({ A, cones, quadraticRows }: Model): Point {
  const point: Point = {
    x: new Float64Array(A.cols),
    rowDuals: new Float64Array(A.rows),
    boundDuals: new Float64Array(A.cols),
  };
  if (cones) point.coneDuals = new Float64Array(cones.h.length);
  if (quadraticRows) point.quadraticDuals = new Float64Array(quadraticRows.length);
  return point;
}

// What is recovered lies in the meter's trial point, until the next use of that.

export function recoverVariables({ reduction, workspace }: Job, scaled: Float64Array): Float64Array {
  const { kernels, problem, frame, audit } = workspace;
  kernels.unscaleVariables(audit.given, problem, scaled, frame.origin, frame.isMoved ? 1 : 0);
  setRemoved(reduction, audit.given.x);
  return audit.given.x;
}

/** The trial point's bound duals, and its row duals with those of the program's further rows after them. */
export function programDuals({ workspace, rowOf, meter: { trial } }: Job): Duals {
  return rowOf
    ? { boundDuals: trial.boundDuals, rowDuals: workspace.audit.given.dual.subarray(trial.x.length) }
    : trial;
}

/** Puts the gradient of the minimized objective in the bound duals of the removed variables. */
function gradientOfRemoved({ program, reduction: { remains } }: Job, x: Float64Array, boundDuals: Float64Array): void {
  const { colPtr, rowIdx, values } = program.Q;
  const sign = senseSign(program);
  for (let j = 0; j < x.length; j++) {
    if (!remains[j]) boundDuals[j] += sign * program.c[j];
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      if (!remains[j]) boundDuals[j] += sign * values[at] * x[i];
      if (!remains[i] && i !== j) boundDuals[i] += sign * values[at] * x[j];
    }
  }
}

/** In the signs of minimization. Without an x, the duals are those of a ray, which owes nothing to the objective. */
export function recoverDuals(job: Job, scaled: Float64Array, x?: Float64Array): void {
  const { kernels, problem, audit } = job.workspace;
  const duals = programDuals(job);
  kernels.unscaleDuals(audit.given, problem, scaled, audit.given.dual.length);
  job.rotations.toRotatedDuals(duals.rowDuals);
  if (job.reduction.removals.length > 0) {
    if (x) gradientOfRemoved(job, x, duals.boundDuals);
    restoreDuals(job.program, job.reduction, duals);
  }
  splitDuals(job, duals.rowDuals, job.meter.trial);
}

export function recoverPoint(job: Job, scaled: ScaledPoint): Point {
  const { trial } = job.meter;
  recoverDuals(job, scaled.dual, recoverVariables(job, scaled.primal));
  // Rounding can take the multiplier of a lopsided rotated cone outside.
  if (job.model.cones && trial.coneDuals) raiseIntoCones(job.model.cones.sizes, trial.coneDuals);
  if (senseSign(job.model) < 0)
    for (const duals of dualVectors(trial)) for (let i = 0; i < duals.length; i++) duals[i] = 0 - duals[i];
  return trial;
}

/** The inverse of `recoverPoint`. It leaves Ax to be computed. */
export function scalePoint(job: Job, given: Point, scaled: ScaledPoint): void {
  const { reduction, workspace } = job;
  const { place } = workspace.structure;
  const { unscale, dualUnscale } = workspace.problem;
  const { isMoved, origin } = workspace.frame;
  const sign = senseSign(job.model);
  const n = given.x.length;
  const duals = { rowDuals: joinDuals(job, given.x, given), boundDuals: given.boundDuals.slice() };
  for (let j = 0; j < n; j++) duals.boundDuals[j] *= sign;
  foldDuals(reduction, duals);
  job.rotations.fromRotatedDuals(duals.rowDuals);
  scaled.primal.fill(0);
  scaled.dual.fill(0);
  for (let i = 0; i < place.length; i++) {
    if (!reduction.remains[i]) continue;
    const at = place[i];
    if (i < n) scaled.primal[at] = given.x[i] / unscale[at] - (isMoved ? origin[at] : 0);
    scaled.dual[at] = (i < n ? duals.boundDuals[i] : duals.rowDuals[i - n]) / dualUnscale[at];
  }
}
