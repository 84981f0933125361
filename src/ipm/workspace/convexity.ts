// Refuses an objective that is not convex, by the test of sparse/semidefinite.ts on the factor of the Newton system.
import type { Memory } from "../../kernels/pool.ts";
import { nameOf } from "../../problem/conflict.ts";
import { type Model, senseSign } from "../../problem/model.ts";
import { NotConvexError } from "../../problem/not-convex.ts";
import { MAGNIFIED_NOISE } from "../../roundoff.ts";
import { PRINTING, raisedDiagonal, type Screening, screenSemidefinite } from "../../sparse/semidefinite.ts";
import type { Job } from "./translate.ts";

/** A D this large cuts a row off from the variables. */
const DECOUPLED: number = 1e100;

export function refuseQ(model: Model, evidence: string): never {
  const [kind, shape] = model.sense === "maximize" ? ["negative", "concave"] : ["positive", "convex"];
  throw new NotConvexError(`Q is not ${kind} semidefinite, so the objective is not ${shape}: ${evidence}`, "objective");
}

/** Returns nothing if no factorization is needed. */
export function screenConvexity(model: Model, memory: Memory): Screening | undefined {
  const { cols, colPtr, rowIdx, values } = model.Q;
  const sign = senseSign(model);
  let isPlain = values.length <= cols;
  for (let j = 0; j < cols && isPlain && values.length > 0; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) isPlain &&= rowIdx[at] === j && sign * values[at] >= 0;
  }
  if (isPlain) return undefined;
  const screening = screenSemidefinite(model.Q, sign, memory);
  if (!screening.culprit) return screening.isDominant ? undefined : screening;
  const [i, j] = screening.culprit;
  const fault = i === j ? sign * screening.diagonal[j] : `too large for Q[${i}][${i}] and Q[${j}][${j}]`;
  refuseQ(model, `Q[${i}][${j}] is ${fault}, at ${nameOf(model, "variable", j)}`);
}

/** Sets the Newton system's diagonal of each variable that is not fixed to that of Q under this raise. */
export function raiseDiagonal({ reduction, workspace }: Job, screening: Screening, raise: number): void {
  const { place } = workspace.structure;
  const { firstRow, unscale, dualUnscale } = workspace.problem;
  const raised = workspace.system.kkt.diagonal.fill(1, 0, firstRow);
  for (let j = 0; j < screening.diagonal.length; j++) {
    if (reduction.remains[j])
      raised[place[j]] = (raisedDiagonal(screening, j, raise) * unscale[place[j]]) / dualUnscale[place[j]];
  }
}

/** Returns whether Q is indefinite by an amount that is excused, but that could be seen. */
export function confirmConvexity(job: Job, screening: Screening): boolean {
  const { system, structure } = job.workspace;
  const breakdownAt = (raise: number): number => {
    system.kkt.diagonal.fill(DECOUPLED, structure.n);
    raiseDiagonal(job, screening, raise);
    return system.factorize({ primal: 1e-300, dual: 1e-300, noise: 0 });
  };
  if (breakdownAt(MAGNIFIED_NOISE) < 0) return false;
  const breakdown = breakdownAt(PRINTING);
  if (breakdown < 0) return true;
  const variable = nameOf(job.model, "variable", structure.place.indexOf(breakdown));
  refuseQ(job.model, `it curves the wrong way along a direction that involves ${variable}`);
}
