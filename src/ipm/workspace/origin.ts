// Moves the origin of each component to a point that lies much nearer to its limits and to the minimum of its objective.
import { CELLS, LONGEST_MOVE, LONGEST_STEP } from "../../kernels/loops/components.ts";
import { addProduct, sumLess } from "../../kernels/loops/exact-sum.ts";
import type { Memory } from "../../kernels/pool.ts";
import { MAGNIFIED_NOISE } from "../../roundoff.ts";
import { LIMIT_TERMS, SIZES, ZERO_LENGTH } from "./frame.ts";
import type { Workspace } from "./workspace.ts";

/** An origin up to this many times as far as need be costs no digits that matter. */
const FAR: number = 100;

/** Qx and then Ax, as compensated sums in the scratch. */
function multiplyExactly({ kernels, system, problem, size }: Workspace, x: Float64Array): Float64Array {
  const { variables, firstRow, diagonalOfQ } = problem;
  const sums = system.scratch.fill(0, 0, 2 * size);
  kernels.addSymmetricProduct(sums, system.spare(0), system.kkt.Q, variables, x);
  kernels.addMatrixProduct(sums, firstRow, system.kkt.A, variables, x);
  for (let j = 0; j < variables; j++) addProduct(sums, j, diagonalOfQ[j], x[j]);
  return sums;
}

/** Restates the limits and costs about the candidate's x, exactly but for one rounding of each. */
function moveOrigin(workspace: Workspace): void {
  const { problem, frame, candidate, size } = workspace;
  const { variables, firstRow, c, diagonalOfQ, lower, upper } = problem;
  const { origin } = frame;
  const move = candidate.primal;
  if (!frame.isMoved) origin.fill(0);
  frame.isMoved = true;
  for (let j = 0; j < variables; j++) {
    const moved = origin[j] + move[j];
    move[j] = moved - origin[j];
    origin[j] = moved;
    frame.noteTerms(j, Math.abs(moved), diagonalOfQ[j] * Math.abs(moved));
  }
  const sums = multiplyExactly(workspace, move);
  for (let j = 0; j < variables; j++) {
    const gradient = sumLess(sums, j, -c[j]);
    frame.constant += (move[j] * (c[j] + gradient)) / 2;
    c[j] = gradient;
    lower[j] -= move[j];
    upper[j] -= move[j];
  }
  for (let i = firstRow; i < size; i++) {
    lower[i] = -sumLess(sums, i, lower[i]);
    upper[i] = -sumLess(sums, i, upper[i]);
  }
}

/** Leaves the candidate's moves to its limits in the first spare vector, and in the table how far its features are. */
function measureDistances({ kernels, problem, frame, candidate, system, size }: Workspace): Float64Array {
  const [moves, table] = [system.spare(0), frame.openTable()];
  kernels.movesToLimits(problem, size, candidate.primal, moves);
  kernels.measureDistances(problem, size, candidate, frame.meanCurvature, moves, frame.component, table);
  return table;
}

/**
 * Lets `propose` put a point in the candidate's x, given the moves from the origin to the limits, and makes that the
 * origin of each component whose limits, or the minimum of whose objective, are far nearer to it, and the other no farther.
 * Returns whether any origin has moved.
 */
export function tryOrigin(workspace: Workspace, memory: Memory, propose: (moves: Float64Array) => void): boolean {
  const { problem, frame, blocks, candidate, system } = workspace;
  const { components, component, sizes } = frame;
  const [moves, steps] = [memory.workDoubles(components), memory.workDoubles(components)];
  candidate.primal.fill(0);
  candidate.Qx.fill(0);
  let table = measureDistances(workspace);
  for (let k = 0; k < components; k++) {
    moves[k] = table[CELLS * k + LONGEST_MOVE];
    steps[k] = table[CELLS * k + LONGEST_STEP];
  }
  propose(system.spare(0));
  // Out at a stand-in for infinity, the lengths of the other limits would drown in the noise of the move.
  if (!(MAGNIFIED_NOISE * blocks.evaluateCandidate().primalSize < frame.primalUnit / FAR)) return false;
  table = measureDistances(workspace);
  let hasMoved = false;
  for (let k = 0; k < components; k++) {
    const zero = Math.max(sizes[SIZES * k + ZERO_LENGTH], MAGNIFIED_NOISE * sizes[SIZES * k + LIMIT_TERMS]);
    const [move, step] = [table[CELLS * k + LONGEST_MOVE], table[CELLS * k + LONGEST_STEP]];
    const areLimitsNearer = moves[k] > Math.max(zero, FAR * move) && step <= Math.max(2 * steps[k], moves[k] / FAR);
    const isNearer = areLimitsNearer || (steps[k] > Math.max(zero, FAR * step) && move <= 2 * moves[k]);
    moves[k] = isNearer ? 1 : 0;
    hasMoved ||= isNearer;
  }
  if (!hasMoved) return false;
  for (let j = 0; j < problem.variables; j++) candidate.primal[j] *= moves[component[j]];
  moveOrigin(workspace);
  return true;
}
