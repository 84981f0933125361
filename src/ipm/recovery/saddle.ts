// A Q that is indefinite by less than its rounding excuses can still make a saddle of the point that meets the residuals.
import { HOLDING } from "../../kernels/loops/active-set.ts";
import type { Point } from "../../problem/result.ts";
import { PRINTING, type Screening } from "../../sparse/semidefinite.ts";
import { ActiveSet } from "../active-set/active-set.ts";
import { raiseDiagonal, refuseQ } from "../workspace/convexity.ts";
import { factorize } from "../workspace/newton.ts";
import { type Job, scalePoint } from "../workspace/translate.ts";
import type { Workspace } from "../workspace/workspace.ts";

const INVERSE_ITERATIONS: number = 25;
/** Shares of the sum of the diagonal's terms: a curvature that is really negative, and a fall that is worth a word. */
const NEGATIVE: number = 1e-11;
const NOTICEABLE: number = 1e-7;
/** The entries of the direction under this share of the largest are the error of finding it. */
const LEAST_ENTRY: number = 1e-7;

/** Σ Qⱼⱼ·xⱼ². */
function diagonalTerms({ problem }: Workspace, x: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < problem.variables; j++) sum += problem.diagonalOfQ[j] * x[j] ** 2;
  return sum;
}

/** Leaves as the candidate the direction of least curvature along the active set, by inverse iteration. Cones are held still. */
function findFlattestDirection(job: Job, active: ActiveSet, screening: Screening): void {
  const { workspace } = job;
  const { problem, system, candidate, size } = workspace;
  const { variables, firstRow, firstConeRow, diagonalOfQ } = problem;
  const { A, diagonal } = system.kkt;
  const direction = candidate.primal;
  A.values.fill(0, A.colPtr[variables]);
  system.loadMatrices();
  raiseDiagonal(job, screening, PRINTING);
  for (let j = 0; j < variables; j++) if (active.binds[j]) diagonal[j] = HOLDING;
  for (let i = firstRow; i < size; i++) diagonal[i] = active.binds[i] || i >= firstConeRow ? 0 : HOLDING;
  factorize(workspace, workspace.frame.meanCurvature * 1e-2);
  for (let j = 0; j < variables; j++) direction[j] = Math.sin((j + 1) ** 2);
  system.rhs.fill(0);
  for (let round = 0; round < INVERSE_ITERATIONS; round++) {
    const length = Math.sqrt(diagonalTerms(workspace, direction)) || 1;
    for (let j = 0; j < variables; j++) system.rhs[j] = active.binds[j] ? 0 : (diagonalOfQ[j] * direction[j]) / length;
    system.solveRoughly(direction);
  }
}

/** How far the point may move along sign·direction. */
function longestStep(
  { kernels, problem, candidate }: Workspace,
  active: ActiveSet,
  point: Float64Array,
  sign: number,
): number {
  const { lower, upper, firstConeRow } = problem;
  const noise = LEAST_ENTRY * kernels.largestOf(candidate.primal, 0, firstConeRow);
  let longest = Infinity;
  for (let i = 0; i < firstConeRow; i++) {
    const rate = sign * candidate.primal[i];
    if (Math.abs(rate) > noise)
      longest = Math.min(longest, active.binds[i] ? 0 : ((rate > 0 ? upper[i] : lower[i]) - point[i]) / rate);
  }
  return Math.max(0, longest);
}

/** Whether the objective falls noticeably from the solution along the limits that bind. Throws if it falls without end. */
export function isSaddle(job: Job, solution: Point, screening: Screening): boolean {
  const { workspace, model } = job;
  const { problem, candidate, blocks } = workspace;
  scalePoint(job, solution, candidate);
  const active = new ActiveSet(workspace);
  active.guess(blocks.evaluateCandidate(), 0);
  const point = candidate.primal.slice();
  findFlattestDirection(job, active, screening);
  blocks.evaluateCandidate();
  let curvature = 0;
  for (let j = 0; j < problem.variables; j++) curvature += candidate.primal[j] * candidate.Qx[j];
  if (!(curvature < -NEGATIVE * diagonalTerms(workspace, candidate.primal))) return false;
  const step = Math.max(longestStep(workspace, active, point, 1), longestStep(workspace, active, point, -1));
  if (step === Infinity) refuseQ(model, "it curves slightly the wrong way along a direction that no limit stops");
  return (
    (-curvature * step ** 2) / 2 >
    NOTICEABLE * Math.max(diagonalTerms(workspace, point), workspace.frame.primalUnit * workspace.frame.dualUnit)
  );
}
