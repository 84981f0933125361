// The problems whose solutions are certificates when any exist.

import { OWNED } from "../../kernels/pool.ts";
import { largestMagnitude } from "../../problem/magnitude.ts";
import { type Model, senseSign } from "../../problem/model.ts";
import { add, hstack, mirrored, vstack } from "../../sparse/algebra.ts";
import { diagonal, fromDense, fromTriplets, zeros } from "../../sparse/construct.ts";
import { type Form, type Program, toForm } from "../form/program.ts";
import type { Job } from "../workspace/translate.ts";
import type { Workspace } from "../workspace/workspace.ts";

function padded(values: Float64Array, length: number, filler: number): Float64Array {
  const longer = new Float64Array(length).fill(filler);
  longer.set(values);
  return longer;
}

/** The rows that may be eased, each with the sign that eases it: either limit of a row, and the first entry of a cone. */
function easings({ problem, structure }: Workspace): { rows: number[]; signs: number[] } {
  const { firstRow, firstConeRow, lower, upper } = problem;
  const rows: number[] = [];
  const signs: number[] = [];
  const ease = (i: number, sign: number): void => {
    rows.push(i - firstRow);
    signs.push(sign);
  };
  for (let i = firstRow; i < firstConeRow; i++) {
    if (lower[i] > -Infinity) ease(i, 1);
    if (upper[i] < Infinity) ease(i, -1);
  }
  let first = firstConeRow;
  for (const { size, count } of structure.groups) {
    for (let k = 0; k < count; k++) ease(first + k, 1);
    first += size * count;
  }
  return { rows, signs };
}

/**
 * Minimizes the sum of the rows' violations plus ½·pull·‖x‖², in the frame. With no pull and a positive sum, the row duals
 * are a Farkas ray.
 */
export function leastViolation(workspace: Workspace, pull: number): Form {
  const { problem, structure, system } = workspace;
  const { variables, firstRow, firstConeRow, lower, upper } = problem;
  const { colPtr, rowIdx, values } = system.kkt.A;
  const entries = colPtr[variables];
  const A = {
    rows: structure.m,
    cols: variables,
    colPtr: colPtr.slice(0, variables + 1),
    rowIdx: rowIdx.slice(0, entries),
    values: values.slice(0, entries),
  };
  const { rows, signs } = easings(workspace);
  const n = variables + rows.length;
  const program: Program = {
    c: padded(new Float64Array(variables), n, 1),
    Q: pull > 0 ? diagonal(padded(new Float64Array(variables).fill(pull), n, 0)) : zeros(n, n),
    A: hstack([A, fromTriplets(A.rows, rows.length, rows, [...rows.keys()], signs)]),
    lower: padded(lower.subarray(0, variables), n, 0),
    upper: padded(upper.subarray(0, variables), n, Infinity),
    rowLower: lower.slice(firstRow),
    rowUpper: upper.slice(firstRow),
    offset: 0,
    sense: "minimize",
    linearRows: firstConeRow - firstRow,
    groups: structure.groups,
    rotated: [],
  };
  return { model: program, program };
}

/** Minimizes cᵀd over the directions in a box, of the size of each scaled unit, that nothing stops and no Q bends. */
export function steepestRecession({ model, workspace }: Job): Form {
  const { place } = workspace.structure;
  const { A, Q, c, cones } = model;
  const unitOf = (j: number): number => (place[j] < 0 ? 1 : workspace.problem.unscale[place[j]]);
  const recession = (limits: Float64Array, open: number): Float64Array =>
    limits.map((limit) => (Number.isFinite(limit) ? 0 : open));
  const quadraticRows = (model.quadraticRows ?? []).filter(({ upper }) => upper < Infinity);
  const slopes = quadraticRows.flatMap(({ a }) => (a ? [fromDense([a])] : []));
  // Semidefinite matrices all vanish along d if their sum does.
  const bends = quadraticRows.reduce(
    (sum, row) => add(sum, row.Q, 1, 1 / (largestMagnitude(row.Q.values) || 1)),
    add(Q, Q, senseSign(model) / (largestMagnitude(Q.values) || 1), 0),
  );
  const rows = vstack([A, ...slopes, mirrored(bends)]);
  const auxiliary: Model = {
    c: c.map((cost) => senseSign(model) * cost),
    Q: zeros(c.length, c.length),
    A: rows,
    lower: recession(model.lower, -1).map((limit, j) => limit * unitOf(j)),
    upper: recession(model.upper, 1).map((limit, j) => limit * unitOf(j)),
    rowLower: padded(padded(recession(model.rowLower, -Infinity), A.rows + slopes.length, -Infinity), rows.rows, 0),
    rowUpper: padded(recession(model.rowUpper, Infinity), rows.rows, 0),
    cones: cones && { ...cones, h: new Float64Array(cones.h.length) },
    offset: 0,
    sense: "minimize",
  };
  return toForm(auxiliary, OWNED);
}

/** Minimizes −Σ λₖ(½xᵀQₖx + aₖᵀx) within the other constraints. Its duals complete λ to a ray at its solution. */
export function aggregatedRow(model: Model, multipliers: Float64Array): Form {
  const { quadraticRows = [], ...rest } = model;
  const c = new Float64Array(model.c.length);
  let Q = zeros(c.length, c.length);
  for (const [k, row] of quadraticRows.entries()) {
    Q = add(Q, row.Q, 1, -multipliers[k]);
    for (let j = 0; row.a && j < c.length; j++) c[j] -= multipliers[k] * row.a[j];
  }
  return toForm({ ...rest, Q, c, offset: 0, sense: "minimize" }, OWNED);
}
