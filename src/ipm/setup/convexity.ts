// Refuses a Q that is clearly not semidefinite, and lets one pass that is indefinite only by rounding.

import type { Memory } from "../../kernels/pool.ts";
import { nameOf } from "../../problem/conflict.ts";
import { senseSign } from "../../problem/measure.ts";
import type { Model } from "../../problem/model.ts";
import { NotConvexError } from "../../problem/not-convex.ts";
import type { Job } from "./translate.ts";

/** With Q scaled to a unit diagonal, an eigenvalue may lie this share of ‖Q‖∞ below zero. */
const PRINTING: number = 1e-5;
/** Down to this share, the arithmetic that made Q explains it, and it has no effect that could be seen. */
const ROUNDING: number = 1e-12;
/** A diagonal entry under this share of the largest is zero but for rounding. */
const NEGLIGIBLE: number = 1e-12;
/** A D this large cuts a row off from the variables. */
const DECOUPLED: number = 1e100;

/** The diagonal of the minimized Q, and the ∞-norm of Q when scaled to a unit diagonal. */
export interface Screening {
  diagonal: Float64Array;
  norm: number;
}

export function refuseQ(model: Model, evidence: string): never {
  const [kind, shape] = model.sense === "maximize" ? ["negative", "concave"] : ["positive", "convex"];
  throw new NotConvexError(`Q is not ${kind} semidefinite, so the objective is not ${shape}: ${evidence}`, "objective");
}

/** The checks that one pass can make. Returns nothing if diagonal dominance proves Q semidefinite. */
export function screenConvexity(model: Model, memory: Memory): Screening | undefined {
  const { cols, colPtr, rowIdx, values } = model.Q;
  const sign = senseSign(model);
  let isPlain = true;
  for (let j = 0; j < cols && isPlain; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) isPlain &&= rowIdx[at] === j && sign * values[at] >= 0;
  }
  return isPlain ? undefined : screenEntries(model, memory);
}

function screenEntries(model: Model, memory: Memory): Screening | undefined {
  const { cols, colPtr, rowIdx, values } = model.Q;
  const diagonal = memory.doubles(cols);
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  const rowSums = memory.doubles(cols);
  const unitRowSums = memory.doubles(cols);
  const inverseRoots = memory.doubles(cols);
  for (let j = 0; j < cols && largest > 0; j++) {
    const last = colPtr[j + 1] - 1;
    const entry = last >= colPtr[j] && rowIdx[last] === j ? values[last] : 0;
    diagonal[j] = senseSign(model) * entry + NEGLIGIBLE * largest;
    if (!(diagonal[j] > 0)) refuseQ(model, `Q[${j}][${j}] is ${entry}, at ${nameOf(model, "variable", j)}`);
    inverseRoots[j] = 1 / Math.sqrt(diagonal[j]);
    for (let at = colPtr[j]; at <= last && rowIdx[at] < j; at++) {
      const i = rowIdx[at];
      const size = Math.abs(values[at]);
      const unitSize = size * inverseRoots[i] * inverseRoots[j];
      if (unitSize > 1.01) {
        refuseQ(
          model,
          `Q[${i}][${j}] is too large for Q[${i}][${i}] and Q[${j}][${j}], at ${nameOf(model, "variable", j)}`,
        );
      }
      rowSums[i] += size;
      rowSums[j] += size;
      unitRowSums[i] += unitSize;
      unitRowSums[j] += unitSize;
    }
  }
  let unitNorm = 1;
  let isDominant = true;
  for (let j = 0; j < cols; j++) {
    unitNorm = Math.max(unitNorm, 1 + unitRowSums[j]);
    isDominant &&= rowSums[j] <= (1 + ROUNDING) * diagonal[j];
  }
  return isDominant || unitNorm <= 2 ? undefined : { diagonal, norm: unitNorm };
}

/** Sets the Newton system's diagonal of each variable that is not fixed to that of Q, raised by this share of its norm. */
function raiseDiagonal({ reduction, workspace }: Job, { diagonal, norm }: Screening, share: number): void {
  const { place } = workspace.structure;
  const raised = workspace.system.kkt.diagonal.fill(1, 0, workspace.problem.firstRow);
  for (let j = 0; j < diagonal.length; j++) {
    if (reduction.remains[j])
      raised[place[j]] = (1 + share * norm) * diagonal[j] * workspace.problem.unscale[place[j]] ** 2;
  }
}

/** So that Q is definite even if its entries were rounded for print. */
export function raiseToDefinite(job: Job, screening: Screening): void {
  raiseDiagonal(job, screening, PRINTING);
}

/** Factors Q within the factor of the Newton system. Returns whether it is indefinite by an amount that is excused. */
export function confirmConvexity(job: Job, screening: Screening): boolean {
  const { system, structure } = job.workspace;
  const breakdownAt = (share: number): number => {
    system.kkt.diagonal.fill(DECOUPLED, structure.n);
    raiseDiagonal(job, screening, share);
    return system.factorize({ primal: 1e-300, dual: 1e-300, noise: 0 });
  };
  if (breakdownAt(ROUNDING) < 0) return false;
  const breakdown = breakdownAt(PRINTING);
  if (breakdown < 0) return true;
  const variable = nameOf(job.model, "variable", structure.place.indexOf(breakdown));
  refuseQ(job.model, `it curves the wrong way along a direction that involves ${variable}`);
}
