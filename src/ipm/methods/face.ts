// Faces of the feasible set: guessing which limits bind, and solving exactly with those as equalities.
import { NO_WEIGHT } from "../../kernels/loops/newton.ts";
import { NEAR_ROUNDING, sharpenResiduals } from "../exact-residuals.ts";
import type { Regularization } from "../linear/kkt-system.ts";
import type { Monitor } from "../monitor.ts";
import { allowErrors, dualPerPrimal, factorize } from "../newton.ts";
import type { Workspace } from "../workspace.ts";

const REGULARIZATION: Regularization = { primal: 1e-9, dual: 1e-9, noise: 1e-14 };

/** A diagonal entry this large holds a bound variable still, and a loose row's dual at zero. */
export const HOLDING: number = 1 / NO_WEIGHT;

/**
 * A limit binds if its multiplier outweighs its slack, or if the slack is within `margin` of the point's size. Moves
 * `face` onto those limits, and returns how many guesses changed.
 */
export function guessFace(workspace: Workspace, margin: number): number {
  const { kernels, face, lower, upper } = workspace;
  const { n, m, primal, dual, isEquality, b } = face;
  const unit = dualPerPrimal(workspace, face);
  const near = margin * kernels.largestOf(primal, 0, n + m);
  let changes = 0;
  for (let i = 0; i < n + m; i++) {
    const pushed = primal[i] - dual[i] / unit;
    const atLower = pushed < lower[i] + near || lower[i] === upper[i];
    const binds = atLower || pushed > upper[i] - near ? 1 : 0;
    const limit = binds ? (atLower ? lower[i] : upper[i]) : 0;
    if (binds !== isEquality[i] || limit !== b[i]) changes++;
    isEquality[i] = binds;
    b[i] = limit;
    if (binds && i < n) primal[i] = limit;
  }
  return changes;
}

/** One Newton step on the face. */
export function solveOnFace({ job: { workspace }, wanted, closest, isAcceptable }: Monitor): void {
  const { kernels, face, system, steps } = workspace;
  const { n, m, primal, dual, isEquality, residual } = face;
  const { kkt, rhs } = system;
  const { solution } = steps[0];
  const findResiduals = (): void => {
    kernels.computeResiduals(face, kkt, 0);
    if (closest < NEAR_ROUNDING && !isAcceptable) sharpenResiduals(workspace, face, 0);
  };
  findResiduals();
  for (let i = 0; i < n + m; i++) {
    const isHeld = i < n === (isEquality[i] === 1);
    kkt.diagonal[i] = isHeld ? HOLDING : i < n ? face.diagonalOfQ[i] : 0;
    rhs[i] = isHeld ? 0 : residual[i];
  }
  factorize(workspace, REGULARIZATION, dualPerPrimal(workspace, face));
  allowErrors(workspace, face, { primal: 0.01 * wanted.primal, dual: 0.01 * wanted.dual, gap: 0.01 * wanted.gap });
  system.solve(solution);
  for (let j = 0; j < n; j++) if (!isEquality[j]) primal[j] += solution[j];
  for (let i = n; i < n + m; i++) if (isEquality[i]) dual[i] += solution[i];
  findResiduals();
  for (let j = 0; j < n; j++) if (isEquality[j]) dual[j] = -residual[j];
}

/** Fills in Ax for the point in `face`, and keeps its duals. */
export function computeActivities({ face, system }: Workspace): void {
  const { n, primal } = face;
  const { colPtr, rowIdx, values } = system.kkt.A;
  primal.fill(0, n);
  for (let j = 0; j < n; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) primal[n + rowIdx[at]] += values[at] * primal[j];
  }
}
