// Turns evidence of infeasibility or unboundedness into certificates. None leaves here unverified.

import type { Memory } from "../../kernels/pool.ts";
import { largestMagnitude } from "../../problem/magnitude.ts";
import type { Model } from "../../problem/model.ts";
import { RayChecker } from "../../problem/rays.ts";
import type { Duals, InfeasibilityCertificate, Point, UnboundednessCertificate } from "../../problem/result.ts";
import { restoreDuals } from "../setup/postsolve.ts";
import type { Clash } from "../setup/presolve.ts";
import { dualVectors, type Job, recoverDuals, recoverVariables, zeroPoint } from "../setup/translate.ts";

/** The entries of a ray under one of these shares of the largest are the part of the iterate that stays bounded. */
const CUT_OFFS: number[] = [1e-14, 1e-11, 1e-8, 1e-5];

const LARGEST_INTEGER: number = 4096;

/** Scales to a largest entry between 1 and 2, by a power of two, which it returns. */
function normalize(vectors: Float64Array[]): number {
  const largest = Math.max(...vectors.map(largestMagnitude));
  const factor = largest > 0 ? 2 ** -Math.floor(Math.log2(largest)) : 1;
  for (const values of vectors) for (let i = 0; i < values.length; i++) values[i] *= factor;
  return factor;
}

/**
 * Rescales a ray that lies along a vector of small integers to that vector, and returns the factor; or 0 if there is
 * none. On data that are exact, it then has no error at all, which in some units is the only way to have little enough.
 */
function makeIntegral(values: Float64Array): number {
  const largest = largestMagnitude(values);
  for (let top = 1; top <= LARGEST_INTEGER && largest > 0; top++) {
    const factor = top / largest;
    if (!values.every((value) => Math.abs(factor * value - Math.round(factor * value)) < 1e-9 * top)) continue;
    for (let i = 0; i < values.length; i++) values[i] = Math.round(factor * values[i]) + 0;
    return factor;
  }
  return 0;
}

function firstCrossed(lower: Float64Array, upper: Float64Array): number {
  for (let index = 0; index < lower.length; index++) if (lower[index] > upper[index]) return index;
  return -1;
}

/** The first variable or row whose lower limit is above its upper one. */
export function findCrossedLimits(model: Model): InfeasibilityCertificate | undefined {
  const variable = firstCrossed(model.lower, model.upper);
  const index = variable >= 0 ? variable : firstCrossed(model.rowLower, model.rowUpper);
  if (index < 0) return undefined;
  const { x: _, ...duals } = zeroPoint(model);
  return { ...duals, crossed: { kind: variable >= 0 ? "variable" : "row", index } };
}

export class Prover {
  private readonly job: Job;
  private readonly checker: RayChecker;
  private readonly ray: Point;

  constructor(job: Job, memory: Memory) {
    const { A, cones, quadraticRows } = job.model;
    this.job = job;
    this.checker = new RayChecker(job.model, memory);
    this.ray = {
      x: memory.workDoubles(A.cols),
      rowDuals: memory.workDoubles(A.rows),
      boundDuals: memory.workDoubles(A.cols),
    };
    if (cones) this.ray.coneDuals = memory.workDoubles(cones.h.length);
    if (quadraticRows) this.ray.quadraticDuals = memory.workDoubles(quadraticRows.length);
  }

  fromClash({ row, rowDual, variable, boundDual }: Clash): InfeasibilityCertificate | undefined {
    const { ray, job } = this;
    const rowDuals = job.programDuals ?? ray.rowDuals;
    for (const values of [ray.x, rowDuals, ...dualVectors(ray)]) values.fill(0);
    rowDuals[row] = rowDual;
    if (variable >= 0) ray.boundDuals[variable] = boundDual;
    restoreDuals(job.program, job.reduction, { rowDuals, boundDuals: ray.boundDuals });
    ray.rowDuals.set(rowDuals.subarray(0, ray.rowDuals.length));
    return this.fromDuals(ray, ray.x, 0);
  }

  /** Tests duals on the caller's problem, with its quadratic rows taken at `point`. They must gain more than `least`. */
  fromDuals(duals: Duals, point: Float64Array, least: number): InfeasibilityCertificate | undefined {
    const { rowDuals, boundDuals, coneDuals, quadraticDuals } = duals;
    boundDuals.fill(0);
    const isProof = (factor: number): boolean =>
      factor > 0 && this.checker.completeFarkasRay(this.job.model, duals, point, least * factor);
    const factor = normalize(dualVectors(duals));
    if (
      !isProof(factor) &&
      (coneDuals || quadraticDuals || !this.checker.wasNearlyExact || !isProof(factor * makeIntegral(rowDuals)))
    )
      return undefined;
    const certificate: InfeasibilityCertificate = { rowDuals: rowDuals.slice(), boundDuals: boundDuals.slice() };
    if (coneDuals) certificate.coneDuals = coneDuals.slice();
    if (quadraticDuals) Object.assign(certificate, { quadraticDuals: quadraticDuals.slice(), point: point.slice() });
    return certificate;
  }

  /** Tests the duals of the rows, in the frame. A ray that gains no more than dust could proves nothing. */
  fromScaledDuals(dual: Float64Array, primal: Float64Array): InfeasibilityCertificate | undefined {
    const { job, ray } = this;
    const { kernels, problem, frame, system, size } = job.workspace;
    const largest = kernels.largestOf(dual, problem.firstRow, size);
    const kept = system.spare(0).fill(0, 0, problem.firstRow);
    recoverVariables(job, primal, ray.x);
    for (const cutOff of CUT_OFFS) {
      for (let i = problem.firstRow; i < size; i++) kept[i] = Math.abs(dual[i]) >= cutOff * largest ? dual[i] : 0;
      // Presolve gives a singleton row its multiplier from that of the bound which it became.
      if (job.reduction.removals.length > 0) this.balanceByBounds(kept);
      recoverDuals(job, kept, ray);
      const certificate = this.fromDuals(ray, ray.x, (frame.primalDust / 100) * largest);
      if (certificate) return certificate;
    }
    return undefined;
  }

  /** Tests a direction of the variables, in the frame. */
  fromScaledDirection(scaled: Float64Array): UnboundednessCertificate | undefined {
    const { reduction, workspace } = this.job;
    const { place } = workspace.structure;
    const { unscale, variables } = workspace.problem;
    const direction = this.ray.x;
    const largest = workspace.kernels.largestOf(scaled, 0, variables);
    for (const cutOff of CUT_OFFS) {
      for (let j = 0; j < direction.length; j++) {
        const isKept = reduction.remains[j] && Math.abs(scaled[place[j]]) >= cutOff * largest;
        direction[j] = isKept ? scaled[place[j]] * unscale[place[j]] : 0;
      }
      const least = (workspace.frame.dualDust / 100) * largest * normalize([direction]);
      const isProof = (factor: number): boolean =>
        factor > 0 && this.checker.completeDirection(this.job.model, direction, least * factor);
      if (isProof(1) || (this.checker.wasNearlyExact && isProof(makeIntegral(direction))))
        return { direction: direction.slice() };
    }
    return undefined;
  }

  /** Sets the bound duals to −Aᵀy, but for what is only the error of a column that should cancel. */
  private balanceByBounds(dual: Float64Array): void {
    const { problem, system } = this.job.workspace;
    const { colPtr, rowIdx, values } = system.kkt.A;
    for (let j = 0; j < problem.variables; j++) {
      let sum = 0;
      let terms = 0;
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
        sum += values[at] * dual[problem.firstRow + rowIdx[at]];
        terms += Math.abs(values[at] * dual[problem.firstRow + rowIdx[at]]);
      }
      dual[j] = Math.abs(sum) > 1e-12 * terms ? -sum : 0;
    }
  }
}
