// Folds into H the rows of a large cone that hold one variable each, so that they never enter the factor. Such a row reads
//   g·Δx + u·t + D·Δy = r,  where t = p + ratio·q,
// since the tails of the cone's two low-rank columns, those of p and q, are parallel. With H′ = H + g²/D and
// x̃ = Δx + κ·t for κ = g·u/(D·H′), what is left is a Newton system of the usual form: it has x̃ for Δx and H′ for H,
// Σ κ·(column of x) taken from the column of t, and the curvature Σ u²·H/(D·H′) along t.
import { type Doubles, type Ints, type int, larger } from "../scalar/arrays.ts";
import { DUAL_FLOOR, type Kkt, PRIMAL_FLOOR, sliceStart } from "./kkt.ts";
import { scatter } from "./products.ts";
import type { Columns } from "./records.ts";
import { copyRange } from "./refinement.ts";

export interface Fold {
  /** Of the whole system. */
  A: Columns;
  Q: Columns;
  diagonal: Doubles;
  /** What is left, with the same variables and fewer rows, and its right-hand side. */
  rest: Kkt;
  restRhs: Doubles;
  /** For each of its rows, the place of that in the vectors of the whole system. */
  restRow: Ints;
  /** For each entry of its A, the same entry of the whole A, or −1 if folding has made it. */
  source: Ints;
  /** By folded cone: the variable p, and where its folded rows begin in the arrays below. */
  coneCount: int;
  coneVariable: Ints;
  coneStart: Ints;
  ratio: Doubles;
  /** The folded rows in parts, each of one cone: that cone, where the part begins, and its share of a sum. */
  parts: int;
  partCone: Ints;
  partStart: Ints;
  partSum: Doubles;
  /** By folded row: its place and its variable's in the vectors, and where g and u lie in A. */
  row: Ints;
  variable: Ints;
  gEntry: Ints;
  uEntry: Ints;
  /** By folded row: g, 1/D, g/D, κ, and u·H/(D·H′). */
  g: Doubles;
  inverse: Doubles;
  slope: Doubles;
  kappa: Doubles;
  share: Doubles;
  /** In its one cell, the cone whose columns are being summed: in so many lanes, each with a sum for each row of the rest. */
  current: Ints;
  lanes: int;
  sums: Doubles;
}

// @inline
function copyEntries(fold: Fold, from: int, to: int): void {
  const { source } = fold;
  const { values } = fold.A;
  const target = fold.rest.A.values;
  for (let at = from; at < to; at++) target[at] = source[at] < 0 ? 0 : values[source[at]];
}

/** One of `rest.splitA.parts` shares of the values that last from one factorization to the next. */
export function loadRest(fold: Fold, part: int): void {
  const { A, Q, splitA } = fold.rest;
  const entriesOfQ = fold.Q.colPtr[Q.cols];
  copyEntries(fold, A.colPtr[splitA.firstColumn[part]], A.colPtr[splitA.firstColumn[part + 1]]);
  const rows = fold.partStart[fold.parts];
  for (let k = sliceStart(rows, splitA.parts, part), end = sliceStart(rows, splitA.parts, part + 1); k < end; k++)
    fold.g[k] = fold.A.values[fold.gEntry[k]];
  const from = sliceStart(entriesOfQ, splitA.parts, part);
  copyRange(Q.values, fold.Q.values, from, sliceStart(entriesOfQ, splitA.parts, part + 1));
}

// The rest is made by `openSystem`, `foldRows`, for each cone `sumColumns` and `foldColumns`, and `closeSystem`,
// and its right-hand side likewise.

export function openSystem(fold: Fold): void {
  const { diagonal, rest, restRow } = fold;
  const { n, m } = rest;
  copyRange(rest.diagonal, diagonal, 0, n);
  for (let i = 0; i < m; i++) rest.diagonal[n + i] = diagonal[restRow[i]];
  copyEntries(fold, rest.A.colPtr[n - rest.lowRankColumns], rest.A.colPtr[n]);
}

/** Sets H′ and the coefficients of a part's rows, and sums the curvature along t. */
export function foldRows(fold: Fold, part: int): void {
  const { diagonal, rest, row, variable, uEntry, inverse, slope, kappa, share } = fold;
  const { values } = fold.A;
  const primalFloor = rest.regularization[PRIMAL_FLOOR];
  const dualFloor = rest.regularization[DUAL_FLOOR];
  let curvature: number = 0;
  for (let k = fold.partStart[part], end = fold.partStart[part + 1]; k < end; k++) {
    const g = fold.g[k];
    const u = values[uEntry[k]];
    const reciprocal = 1 / (diagonal[row[k]] > 0 ? diagonal[row[k]] : dualFloor);
    const added = g * g * reciprocal;
    const own = larger(diagonal[variable[k]], primalFloor - added);
    const weight = (u * reciprocal) / (own + added);
    rest.diagonal[variable[k]] = own + added;
    inverse[k] = reciprocal;
    slope[k] = g * reciprocal;
    kappa[k] = g * weight;
    share[k] = own * weight;
    curvature += u * own * weight;
  }
  fold.partSum[part] = curvature;
}

/** A lane's share of Σ κ·(column of x) for the cone in `current`. */
export function sumColumns(fold: Fold, lane: int): void {
  const { variable, kappa, sums, lanes } = fold;
  const { colPtr, rowIdx, values } = fold.rest.A;
  const first = fold.coneStart[fold.current[0]];
  const count = fold.coneStart[fold.current[0] + 1] - first;
  const shift = lane * fold.rest.m;
  for (let k = first + sliceStart(count, lanes, lane), end = first + sliceStart(count, lanes, lane + 1); k < end; k++) {
    scatter(rowIdx, values, colPtr[variable[k]], colPtr[variable[k] + 1], kappa[k], sums, shift);
  }
}

/** Takes that sum from the columns of the cone's p and q, which have the same rows, and clears it. */
export function foldColumns(fold: Fold, cone: int): void {
  const { A, sums } = fold;
  const { m, Q } = fold.rest;
  const { colPtr, rowIdx, values } = fold.rest.A;
  const p = fold.coneVariable[cone];
  const head = A.values[A.colPtr[p]];
  const ratio = head > 0 ? -A.values[A.colPtr[p + 1]] / head : 0;
  const length = colPtr[p + 1] - colPtr[p];
  for (let at = colPtr[p]; at < colPtr[p + 1]; at++) {
    for (let i = rowIdx[at]; i < fold.lanes * m; i += m) {
      values[at] -= sums[i];
      values[at + length] -= ratio * sums[i];
      sums[i] = 0;
    }
  }
  fold.ratio[cone] = ratio;
  Q.values[Q.colPtr[p + 1]] = 0;
}

export function closeSystem(fold: Fold): void {
  const { ratio } = fold;
  const { Q, diagonal } = fold.rest;
  for (let part = 0; part < fold.parts; part++) {
    const cone = fold.partCone[part];
    const p = fold.coneVariable[cone];
    diagonal[p] += fold.partSum[part];
    Q.values[Q.colPtr[p + 1]] += ratio[cone] * fold.partSum[part];
    diagonal[p + 1] += ratio[cone] * ratio[cone] * fold.partSum[part];
  }
}

export function openRhs(fold: Fold, rhs: Doubles): void {
  const { restRhs, restRow } = fold;
  const { n, m } = fold.rest;
  copyRange(restRhs, rhs, 0, n);
  for (let i = 0; i < m; i++) restRhs[n + i] = rhs[restRow[i]];
}

export function foldRhs(fold: Fold, part: int, rhs: Doubles): void {
  const { restRhs, row, variable, slope, kappa, share } = fold;
  let alongT: number = 0;
  for (let k = fold.partStart[part], end = fold.partStart[part + 1]; k < end; k++) {
    const ofRow = rhs[row[k]];
    const ofVariable = rhs[variable[k]];
    restRhs[variable[k]] = ofVariable + slope[k] * ofRow;
    alongT += share[k] * ofRow - kappa[k] * ofVariable;
  }
  fold.partSum[part] = alongT;
}

export function closeRhs(fold: Fold): void {
  for (let part = 0; part < fold.parts; part++) {
    const cone = fold.partCone[part];
    fold.restRhs[fold.coneVariable[cone]] += fold.partSum[part];
    fold.restRhs[fold.coneVariable[cone] + 1] += fold.ratio[cone] * fold.partSum[part];
  }
}

// The solution of the rest becomes that of the whole system in place, by `spreadRows` and `unfoldSolution`.

export function spreadRows(fold: Fold, solution: Doubles): void {
  const { n, m } = fold.rest;
  for (let i = m - 1; i >= 0; i--) solution[fold.restRow[i]] = solution[n + i];
}

export function unfoldSolution(fold: Fold, part: int, rhs: Doubles, solution: Doubles): void {
  const { row, variable, inverse, slope, kappa, share } = fold;
  const cone = fold.partCone[part];
  const t = solution[fold.coneVariable[cone]] + fold.ratio[cone] * solution[fold.coneVariable[cone] + 1];
  for (let k = fold.partStart[part], end = fold.partStart[part + 1]; k < end; k++) {
    const shifted = solution[variable[k]];
    solution[variable[k]] = shifted - kappa[k] * t;
    solution[row[k]] = inverse[k] * rhs[row[k]] - slope[k] * shifted - share[k] * t;
  }
}
