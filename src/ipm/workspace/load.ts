// Fills a workspace with a presolved problem, as a minimization. A variable or row that presolve removed but that has a
// place in the structure is cut off from the rest, so that a change of limits needs no new analysis.

import type { Memory } from "../../kernels/pool.ts";
import { setRemoved } from "../form/postsolve.ts";
import type { Reduction } from "../form/presolve.ts";
import type { Program } from "../form/program.ts";
import type { Lengths } from "./blocks.ts";
import { Rotations } from "./rotations.ts";
import { equilibrate } from "./scaling.ts";
import type { Workspace } from "./workspace.ts";

function loadA({ structure, system }: Workspace, { A }: Program, { remains }: Reduction): void {
  const { place } = structure;
  const { cols, colPtr, rowIdx, values } = A;
  const target = system.kkt.A.values;
  let filled = 0;
  for (let j = 0; j < cols; j++) {
    if (place[j] < 0) continue;
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const row = cols + rowIdx[at];
      if (place[row] >= 0) target[filled++] = values[at] * (remains[j] & remains[row]);
    }
  }
  target.fill(0, filled);
}

function loadObjective({ kernels, problem, system, frame, audit }: Workspace, reduction: Reduction): void {
  problem.c.fill(0);
  problem.diagonalOfQ.fill(0);
  setRemoved(reduction, audit.given.x);
  frame.constant = kernels.loadObjective(audit.given, problem, system.kkt.Q.values);
}

function loadLimits({ structure, problem }: Workspace, program: Program, reduction: Reduction): void {
  const { place } = structure;
  const { lower, upper } = problem;
  const { remains, rowShift } = reduction;
  const { cols } = program.A;
  lower.fill(-Infinity);
  upper.fill(Infinity);
  for (let i = 0; i < place.length; i++) {
    if (!remains[i]) continue;
    lower[place[i]] = i < cols ? reduction.lower[i] : program.rowLower[i - cols] - rowShift[i - cols];
    upper[place[i]] = i < cols ? reduction.upper[i] : program.rowUpper[i - cols] - rowShift[i - cols];
  }
}

/** Where presolve has removed nothing, and the structure has added nothing. */
function loadWhole({ problem, system }: Workspace, program: Program): void {
  system.kkt.A.values.set(program.A.values);
  problem.lower.set(program.lower);
  problem.upper.set(program.upper);
  problem.lower.set(program.rowLower, problem.firstRow);
  problem.upper.set(program.rowUpper, problem.firstRow);
}

/** Notes how large the terms of the fixed variables were, in the scaled limits and costs that they went into. */
function noteTerms(
  { structure, problem, frame }: Workspace,
  { Q }: Program,
  { remains, lower, termSizes }: Reduction,
): void {
  const { place } = structure;
  const { unscale } = problem;
  for (let i = 0; i < place.length; i++)
    if (remains[i] && termSizes[i] > 0) frame.noteTerms(place[i], termSizes[i] / unscale[place[i]], 0);
  for (let j = 0; j < Q.cols; j++) {
    for (let at = Q.colPtr[j]; at < Q.colPtr[j + 1]; at++) {
      const i = Q.rowIdx[at];
      if (remains[i] === remains[j]) continue;
      const [free, fixed] = remains[i] ? [place[i], j] : [place[j], i];
      frame.noteTerms(free, 0, Math.abs(Q.values[at] * lower[fixed]) * unscale[free]);
    }
  }
}

/** The largest limit and cost that presolve has taken out, which help to tell zeros from data in the rest. */
function largestRemoved({ c, lower, upper, rowLower, rowUpper }: Program, reduction: Reduction): Lengths {
  const { remains, removals } = reduction;
  const largest = { primal: 0, dual: 0 };
  const note = (low: number, high: number): void => {
    if (low > -Infinity) largest.primal = Math.max(largest.primal, Math.abs(low));
    if (high < Infinity) largest.primal = Math.max(largest.primal, Math.abs(high));
  };
  for (let i = remains.indexOf(0, c.length); i >= 0; i = remains.indexOf(0, i + 1))
    note(rowLower[i - c.length], rowUpper[i - c.length]);
  for (const { variable } of removals) {
    note(lower[variable], upper[variable]);
    note(reduction.lower[variable], reduction.upper[variable]);
    if (!remains[variable]) largest.dual = Math.max(largest.dual, Math.abs(c[variable]));
  }
  return largest;
}

/** Loads, equilibrates and measures the problem, which the audit already holds. */
export function loadProblem(workspace: Workspace, program: Program, reduction: Reduction, memory: Memory): Rotations {
  const { structure, frame } = workspace;
  if (structure.A.rowIdx === program.A.rowIdx && !reduction.remains.includes(0)) loadWhole(workspace, program);
  else {
    loadA(workspace, program, reduction);
    loadLimits(workspace, program, reduction);
  }
  loadObjective(workspace, reduction);
  const rotations = new Rotations(workspace, program);
  equilibrate(workspace);
  frame.reset(largestRemoved(program, reduction), memory);
  if (reduction.removals.length > 0) noteTerms(workspace, program, reduction);
  frame.measure();
  return rotations;
}
