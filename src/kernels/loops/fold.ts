// Folds into H the rows of a large cone that hold one variable each, so that they never enter the factor. Such a row reads
//   g·Δx + u·t + D·Δy = r,  where t = p + ratio·q,
// since the tails of the cone's two low-rank columns, those of p and q, are parallel. With H′ = H + g²/D and
// x̃ = Δx + κ·t for κ = g·u/(D·H′), what is left is a Newton system of the usual form: it has x̃ for Δx and H′ for H,
// Σ κ·(column of x) taken from the column of t, and the curvature Σ u²·H/(D·H′) along t.
// A variable may take a row from each of two cones in turn. Then each row counts the other's g²/D as part of H, and the
// two cones' t are coupled by −Σ κ·κ′·H′.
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
  /** The folded rows in parts, each of one cone: that cone, where the part begins, and its shares of two sums. */
  parts: int;
  partCone: Ints;
  partStart: Ints;
  partSum: Doubles;
  /** By folded row: its place and its variable's in the vectors, and where g and u lie in A. */
  row: Ints;
  variable: Ints;
  gEntry: Ints;
  uEntry: Ints;
  /** By folded row: the other row of its variable, or −1. */
  partner: Ints;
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

// @inline
function reciprocalOf(fold: Fold, k: int): number {
  const entry = fold.diagonal[fold.row[k]];
  return 1 / (entry > 0 ? entry : fold.rest.regularization[DUAL_FLOOR]);
}

/** Sets H′ and the coefficients of a part's rows, and sums the curvature along t and its coupling to the t before. */
export function foldRows(fold: Fold, part: int): void {
  const { diagonal, rest, variable, uEntry, partner, g, inverse, slope, kappa, share } = fold;
  const { values } = fold.A;
  const primalFloor = rest.regularization[PRIMAL_FLOOR];
  let curvature: number = 0;
  let coupling: number = 0;
  for (let k = fold.partStart[part], end = fold.partStart[part + 1]; k < end; k++) {
    const other = partner[k];
    const u = values[uEntry[k]];
    const reciprocal = reciprocalOf(fold, k);
    const added = g[k] * g[k] * reciprocal;
    const otherSlope: number = other < 0 ? 0 : g[other] * reciprocalOf(fold, other);
    const own = larger(diagonal[variable[k]] + (other < 0 ? 0 : otherSlope * g[other]), primalFloor - added);
    const weight = (u * reciprocal) / (own + added);
    inverse[k] = reciprocal;
    slope[k] = g[k] * reciprocal;
    kappa[k] = g[k] * weight;
    share[k] = own * weight;
    curvature += u * own * weight;
    if (other > k) continue;
    rest.diagonal[variable[k]] = own + added;
    if (other >= 0) coupling -= kappa[k] * otherSlope * values[uEntry[other]];
  }
  fold.partSum[2 * part] = curvature;
  fold.partSum[2 * part + 1] = coupling;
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
  for (let at = Q.colPtr[p]; at < Q.colPtr[p + 2]; at++) Q.values[at] = 0;
}

export function closeSystem(fold: Fold): void {
  const { ratio } = fold;
  const { Q, diagonal } = fold.rest;
  for (let part = 0; part < fold.parts; part++) {
    const cone = fold.partCone[part];
    const p = fold.coneVariable[cone];
    const curvature = fold.partSum[2 * part];
    diagonal[p] += curvature;
    Q.values[Q.colPtr[p + 2] - 1] += ratio[cone] * curvature;
    diagonal[p + 1] += ratio[cone] * ratio[cone] * curvature;
    // The columns of p and q both begin with the entries for the p and q of the cone before, if they have any.
    for (let k = 0; k < Q.colPtr[p + 1] - Q.colPtr[p]; k++) {
      const coupling = fold.partSum[2 * part + 1] * (k === 0 ? 1 : ratio[cone - 1]);
      Q.values[Q.colPtr[p] + k] += coupling;
      Q.values[Q.colPtr[p + 1] + k] += ratio[cone] * coupling;
    }
  }
}

export function openRhs(fold: Fold, rhs: Doubles): void {
  const { restRhs, restRow } = fold;
  const { n, m } = fold.rest;
  copyRange(restRhs, rhs, 0, n);
  for (let i = 0; i < m; i++) restRhs[n + i] = rhs[restRow[i]];
}

export function foldRhs(fold: Fold, part: int, rhs: Doubles): void {
  const { restRhs, row, variable, partner, slope, kappa, share } = fold;
  let alongT: number = 0;
  for (let k = fold.partStart[part], end = fold.partStart[part + 1]; k < end; k++) {
    const ofRow = rhs[row[k]];
    const other = partner[k];
    const ofVariable = rhs[variable[k]] + (other < 0 ? 0 : slope[other] * rhs[row[other]]);
    if (other < k) restRhs[variable[k]] = ofVariable + slope[k] * ofRow;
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

// @inline
function tOf(fold: Fold, cone: int, solution: Doubles): number {
  return solution[fold.coneVariable[cone]] + fold.ratio[cone] * solution[fold.coneVariable[cone] + 1];
}

/** The later of two rows unfolds both. */
export function unfoldSolution(fold: Fold, part: int, rhs: Doubles, solution: Doubles): void {
  const { row, variable, partner, inverse, slope, kappa, share } = fold;
  const cone = fold.partCone[part];
  const t = tOf(fold, cone, solution);
  const before: number = cone > 0 ? tOf(fold, cone - 1, solution) : 0;
  for (let k = fold.partStart[part], end = fold.partStart[part + 1]; k < end; k++) {
    const other = partner[k];
    if (other > k) continue;
    let shifted = solution[variable[k]];
    if (other >= 0) {
      solution[row[other]] =
        inverse[other] * rhs[row[other]] - slope[other] * (shifted - kappa[k] * t) - share[other] * before;
      shifted -= kappa[other] * before;
    }
    solution[variable[k]] = shifted - kappa[k] * t;
    solution[row[k]] = inverse[k] * rhs[row[k]] - slope[k] * shifted - share[k] * t;
  }
}
