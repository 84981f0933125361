// Ruiz's equilibration of [[Q, Aᵀ], [A, 0]]. The factors are powers of two, so scaling and unscaling are exact.
// It has many fixed points, and finds one near its start: the caller's units, or where those are mixed, Curtis and Reid's.
import type { Workspace } from "./workspace.ts";

/** From this spread of the entries, in bits, the caller's units may be to blame, and are given up for a clearly narrower one. */
const WIDE: number = 4;
const CLEARLY_NARROWER: number = 0.7;
const MOST_SWEEPS: number = 8;
/** In bits. */
const SETTLED: number = 1;
const MOST_PASSES: number = 8;
/** Rounding to powers of two undoes any finer balance. */
const BALANCED: number = 2;

/** Below 1, so that A decides the scale of the variables that it holds. */
const Q_WEIGHT: number = 0.1;

/** Curtis and Reid's sweeps, from the factors in `start` to those in `scale`. Returns the largest scaled curvature. */
function balanceLogarithms(workspace: Workspace, start: Float64Array, scale: Float64Array, curvature: number): number {
  const { kernels, problem, system, blocks, size } = workspace;
  const { variables, firstRow } = problem;
  const [sums, counts] = [system.spare(1).fill(0), system.spare(2).fill(0, firstRow)];
  kernels.takeLogarithms(start, scale, size);
  for (let sweep = 0, exponent = -Math.log2(curvature || 1) / 2; sweep < MOST_SWEEPS; sweep++) {
    exponent = kernels.balanceColumns(system.kkt.A, problem, exponent, scale, sums, counts);
    kernels.shareWithinCones(blocks.pass, sums, 1);
    kernels.shareWithinCones(blocks.pass, counts, 1);
    kernels.balanceRows(scale, sums, counts, firstRow, size);
    if (kernels.largestOf(sums, 0, variables) < SETTLED) break;
  }
  return kernels.takePowers(problem, scale, size);
}

/** Ruiz's passes, from the factors in `scale`, under which Q has this largest entry. Returns the spread that is left. */
function balanceNorms(workspace: Workspace, scale: Float64Array, curvature: number): number {
  const { kernels, problem, system, blocks, size } = workspace;
  const { A } = system.kkt;
  const norms = system.spare(1);
  // Q counts as if its largest entry were Q_WEIGHT, so that the units of the objective do not matter. Being semidefinite, it
  // has no scaled entry larger than its scaled diagonal, which can therefore stand for all of it.
  const weight = Q_WEIGHT / (curvature || 1);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    kernels.startNorms(problem, size, weight, scale, norms);
    kernels.raiseNorms(A, scale, norms);
    if (blocks.coneParts > 0) kernels.shareWithinCones(blocks.pass, norms, 0);
    if (kernels.divideByRoots(scale, norms, size) < BALANCED) break;
  }
  return kernels.spreadOfLogarithms(A, problem, weight, scale);
}

/** Scales the matrices, costs and limits in place. */
export function equilibrate(workspace: Workspace): void {
  const { kernels, problem, system, size } = workspace;
  const { A, Q } = system.kkt;
  const typicalEntry = 2 ** Math.round(kernels.meanLogarithm(A, kernels.largestOf(A.values, 0, A.values.length)));
  const curvature = kernels.largestOf(problem.diagonalOfQ, 0, problem.variables);
  let scale = system
    .spare(0)
    .fill(1, 0, problem.firstRow)
    .fill(1 / typicalEntry, problem.firstRow);
  const spread = balanceNorms(workspace, scale, curvature);
  if (spread > WIDE) {
    const other = system.spare(3);
    if (
      balanceNorms(workspace, other, balanceLogarithms(workspace, scale, other, curvature)) <
      CLEARLY_NARROWER * spread
    )
      scale = other;
  }
  kernels.applyScales(problem, size, scale);
  kernels.scaleEntries(A, problem.firstRow, scale);
  kernels.scaleEntries(Q, 0, scale);
}
