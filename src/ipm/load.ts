// Fills a workspace with a presolved problem, as a minimization. A variable or row that presolve removed but that has a
// place in the structure is cut off from the rest, so that a change of limits needs no new analysis.
import { senseSign } from "../problem/measure.ts";
import type { Model } from "../problem/model.ts";
import type { Reduction } from "./presolve/presolve.ts";
import { equilibrate } from "./scaling.ts";
import { listLimits, type Workspace } from "./workspace.ts";

function loadA({ structure, system }: Workspace, { A }: Model, { remains }: Reduction): void {
  const { place } = structure;
  const { cols, colPtr, rowIdx, values } = A;
  const target = system.kkt.A.values;
  if (structure.A.rowIdx === rowIdx && !remains.includes(0)) {
    target.set(values);
    return;
  }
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
function loadObjective(workspace: Workspace, model: Model, { remains, lower: fixed }: Reduction): void {
  const { place } = workspace.structure;
  const { c, diagonalOfQ } = workspace.iterate;
  const { cols, colPtr, rowIdx, values } = model.Q;
  const target = workspace.system.kkt.Q.values;
  const sign = senseSign(model);
  let constant = 0;
  c.fill(0);
  diagonalOfQ.fill(0);
  for (let j = 0, filled = 0; j < cols; j++) {
    if (remains[j]) c[place[j]] = sign * model.c[j];
    else constant += sign * model.c[j] * fixed[j];
    if (!remains[j] && place[j] >= 0) diagonalOfQ[place[j]] = 1;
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
  workspace.constant = constant;
}

function loadLimits({ structure, iterate, lower, upper }: Workspace, model: Model, reduction: Reduction): void {
  const { place } = structure;
  const { cols } = model.A;
  lower.fill(-Infinity);
  upper.fill(Infinity);
  for (let i = 0; i < place.length; i++) {
    if (!reduction.remains[i]) continue;
    const scale = iterate.inverseUnscale[place[i]];
    lower[place[i]] = scale * (i < cols ? reduction.lower[i] : model.rowLower[i - cols] - reduction.rowShift[i - cols]);
    upper[place[i]] = scale * (i < cols ? reduction.upper[i] : model.rowUpper[i - cols] - reduction.rowShift[i - cols]);
  }
}

export function loadProblem(workspace: Workspace, model: Model, reduction: Reduction): void {
  loadA(workspace, model, reduction);
  loadObjective(workspace, model, reduction);
  equilibrate(workspace);
  loadLimits(workspace, model, reduction);
  listLimits(workspace, workspace.lower, workspace.upper);
  workspace.system.loadMatrices();
}
