// Carries points between the caller's problem and the presolved one in its frame.

import { type Memory, OWNED } from "../../kernels/pool.ts";
import type { Model } from "../../problem/model.ts";
import { senseSign } from "../../problem/model.ts";
import type { Duals, Point } from "../../problem/result.ts";
import { foldDuals, restoreDuals } from "../form/postsolve.ts";
import type { Reduction } from "../form/presolve.ts";
import { type Form, joinDuals, splitDuals } from "../form/program.ts";
import type { Units } from "../verdict/units.ts";
import type { Rotations } from "./rotations.ts";
import type { ScaledPoint, Workspace } from "./workspace.ts";

/** A problem, what presolve made of it, and the workspace that holds the rest. */
export interface Job extends Form {
  reduction: Reduction;
  workspace: Workspace;
  units: Units;
  rotations: Rotations;
  /** Room for the duals of all the program's rows, where those are more than the model's. */
  programDuals: Float64Array | undefined;
}

export function zeroPoint({ A, cones, quadraticRows }: Model, memory: Memory = OWNED): Point {
  const point: Point = {
    x: memory.doubles(A.cols),
    rowDuals: memory.doubles(A.rows),
    boundDuals: memory.doubles(A.cols),
  };
  if (cones) point.coneDuals = memory.doubles(cones.h.length);
  if (quadraticRows) point.quadraticDuals = memory.doubles(quadraticRows.length);
  return point;
}

/** The variables that presolve removed get their fixed values, and those on a bound that very bound. */
export function recoverVariables({ reduction, workspace }: Job, scaled: Float64Array, x: Float64Array): void {
  const { place } = workspace.structure;
  const { unscale, lower, upper } = workspace.problem;
  const { isMoved, origin } = workspace.frame;
  const { remains } = reduction;
  for (let j = 0; j < x.length; j++) {
    const at = place[j];
    if (!remains[j] || (isMoved && scaled[at] === lower[at])) x[j] = reduction.lower[j];
    else if (!isMoved) x[j] = scaled[at] * unscale[at];
    else x[j] = scaled[at] === upper[at] ? reduction.upper[j] : (origin[at] + scaled[at]) * unscale[at];
  }
}

/** Unscales the multipliers that remain, dropping any whose sign selects an absent limit, and zeroes the others. */
function recoverMultipliers(
  { reduction, workspace, rotations }: Job,
  scaled: Float64Array,
  { rowDuals, boundDuals }: Duals,
): void {
  const { place } = workspace.structure;
  const { dualUnscale, lower, upper, firstConeRow } = workspace.problem;
  const { remains } = reduction;
  const n = boundDuals.length;
  for (let i = 0; i < place.length; i++) {
    const at = place[i];
    const isHeld = remains[i] && (scaled[at] > 0 ? lower[at] > -Infinity : upper[at] < Infinity || at >= firstConeRow);
    const multiplier = isHeld ? scaled[at] * dualUnscale[at] : 0;
    if (i < n) boundDuals[i] = multiplier;
    else rowDuals[i - n] = multiplier;
  }
  rotations.toRotatedDuals(rowDuals);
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
export function recoverDuals(job: Job, scaled: Float64Array, out: Duals, x?: Float64Array): void {
  const duals = job.programDuals ? { rowDuals: job.programDuals, boundDuals: out.boundDuals } : out;
  recoverMultipliers(job, scaled, duals);
  if (job.reduction.removals.length > 0) {
    if (x) gradientOfRemoved(job, x, duals.boundDuals);
    restoreDuals(job.program, job.reduction, duals);
  }
  splitDuals(job, duals.rowDuals, out);
}

export function dualVectors({ rowDuals, boundDuals, coneDuals, quadraticDuals }: Duals): Float64Array[] {
  return [rowDuals, boundDuals, coneDuals, quadraticDuals].filter((duals) => duals !== undefined);
}

export function vectorsOf(point: Point): Float64Array[] {
  return [point.x, ...dualVectors(point)];
}

export function recoverPoint(job: Job, scaled: ScaledPoint, point: Point): Point {
  recoverVariables(job, scaled.primal, point.x);
  recoverDuals(job, scaled.dual, point, point.x);
  if (senseSign(job.model) < 0)
    for (const duals of dualVectors(point)) for (let i = 0; i < duals.length; i++) duals[i] = 0 - duals[i];
  return point;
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
