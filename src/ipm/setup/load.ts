// Fills a workspace with a presolved problem, as a minimization. A variable or row that presolve removed but that has a
// place in the structure is cut off from the rest, so that a change of limits needs no new analysis.
import { senseSign } from "../../problem/measure.ts";
import type { Reduction } from "./presolve.ts";
import type { Program } from "./program.ts";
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

/** The terms of the objective that hold a removed variable move into c and the constant. */
function loadObjective(
  { structure, problem, system, frame }: Workspace,
  program: Program,
  { remains, lower: fixed }: Reduction,
): void {
  const { place } = structure;
  const { c, diagonalOfQ } = problem;
  const { cols, colPtr, rowIdx, values } = program.Q;
  const target = system.kkt.Q.values;
  const sign = senseSign(program);
  let constant = 0;
  c.fill(0);
  diagonalOfQ.fill(0);
  for (let j = 0, filled = 0; j < cols; j++) {
    if (remains[j]) c[place[j]] = sign * program.c[j];
    else constant += sign * program.c[j] * fixed[j];
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      const value = sign * values[at];
      if (i !== j && place[i] >= 0 && place[j] >= 0) target[filled++] = value * (remains[i] & remains[j]);
      if (remains[i] && remains[j]) {
        if (i === j) diagonalOfQ[place[j]] = value;
      } else if (remains[i]) c[place[i]] += value * fixed[j];
      else if (remains[j]) c[place[j]] += value * fixed[i];
      else constant += (i === j ? 0.5 : 1) * value * fixed[i] * fixed[j];
    }
  }
  frame.constant = constant;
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

/**
 * Notes how large the terms of the fixed variables were, in the scaled limits and costs that they went into. What was
 * removed also tells dust in the rest from data, up to one unit: a larger number may stand for infinity.
 */
function noteTerms(
  { structure, problem, frame }: Workspace,
  { Q, c, rowLower, rowUpper }: Program,
  { remains, lower, termSizes, removals }: Reduction,
): void {
  const { place } = structure;
  const { unscale } = problem;
  frame.limitTerms = 0;
  frame.costTerms = 0;
  if (removals.length === 0) return;
  for (let i = 0; i < place.length; i++) {
    if (remains[i]) frame.limitTerms = Math.max(frame.limitTerms, termSizes[i] / unscale[place[i]]);
  }
  for (const removal of removals) {
    if (removal.kind !== "singleton") continue;
    for (const limit of [rowLower[removal.row], rowUpper[removal.row]]) {
      if (Number.isFinite(limit))
        frame.limitTerms = Math.max(frame.limitTerms, Math.min(1, Math.abs(limit / removal.coefficient)));
    }
  }
  for (let j = 0; j < Q.cols; j++) {
    if (!remains[j]) {
      frame.limitTerms = Math.max(frame.limitTerms, Math.min(1, Math.abs(lower[j])));
      frame.costTerms = Math.max(frame.costTerms, Math.min(1, Math.abs(c[j])));
    }
    for (let at = Q.colPtr[j]; at < Q.colPtr[j + 1]; at++) {
      const i = Q.rowIdx[at];
      if (remains[i] === remains[j]) continue;
      const term = remains[i] ? lower[j] * unscale[place[i]] : lower[i] * unscale[place[j]];
      frame.costTerms = Math.max(frame.costTerms, Math.abs(Q.values[at] * term));
    }
  }
}

export function loadProblem(workspace: Workspace, program: Program, reduction: Reduction): void {
  const { structure, frame, system } = workspace;
  if (structure.A.rowIdx === program.A.rowIdx && !reduction.remains.includes(0)) loadWhole(workspace, program);
  else {
    loadA(workspace, program, reduction);
    loadLimits(workspace, program, reduction);
  }
  loadObjective(workspace, program, reduction);
  equilibrate(workspace);
  noteTerms(workspace, program, reduction);
  frame.isMoved = false;
  frame.measure();
  system.loadMatrices();
}
