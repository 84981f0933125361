// The Newton system, through the factor of [[H_K, A_Kᵀ], [A_K, −(A_E·H_E⁻¹·A_Eᵀ + D)]], where K are the kept variables
// and E the eliminated ones. Vectors hold the variables and then the rows.
import { clear, type Doubles, type Ints, type int } from "../scalar/arrays.ts";
import { mapRows } from "./panel-update.ts";
import { addColumn, dotColumn, gather, openSums, type SplitColumns, scatter, sumsOf } from "./products.ts";
import type { Columns, Panels, Scratch } from "./records.ts";
import { solveFactored } from "./triangular.ts";

// Cells of `Kkt.regularization`: the floors ρ and δ.
export const PRIMAL_FLOOR: int = 0;
export const DUAL_FLOOR: int = 1;
/** The floor of a variable with neither curvature nor a limit. */
export const FLAT_FLOOR: int = 2;

/** A row that is eliminated before one of its variables adds a²/δ to that variable's pivot, so its δ must be larger. */
const EARLY_ROW_FLOOR: int = 100;
/** The floor of a pivot that needs only its sign. */
const NO_FLOOR: number = 1e-300;

/** H·Δx − Aᵀ·Δy = r₁,  A·Δx + D·Δy = r₂  with H = Q + diag(Θ), and its reduced factor. */
export interface Kkt {
  n: int;
  m: int;
  /** How many of the last variables carry the low-rank terms of cones. */
  lowRankColumns: int;
  A: Columns;
  /** The strict upper triangle of Q. */
  Q: Columns;
  splitA: SplitColumns;
  /** The diagonals of H and of D. */
  diagonal: Doubles;
  /** Each variable's and row's column of the factor. An eliminated variable's lies past the end, in a block or in none. */
  column: Ints;
  /** The inverse of `column`, for the factor and the blocks. */
  unknown: Ints;
  /** For each column of the factor: 0 for a variable, and for a row its pivot's floor in multiples of δ. */
  floorFactor: Ints;
  regularization: Doubles;
  /** 1 if the product of the eliminated columns is formed as a dense matrix. */
  isNormalDense: int;
  panels: Panels;
  /** A vector by columns of the factor, and into how many slices a pass cuts it. */
  permuted: Doubles;
  slices: int;
}

// @inline
export function sliceStart(length: int, slices: int, slice: int): int {
  return slice === slices ? length : slice * ((length / slices) | 0);
}

/** Derives `unknown` and `floorFactor` from `column`. */
export function indexUnknowns(kkt: Kkt): void {
  const { n, m, column, unknown, floorFactor, panels } = kkt;
  const { colPtr, rowIdx } = kkt.A;
  const end = panels.firstColumn[panels.count + panels.blockCount];
  for (let i = 0; i < n + m; i++) if (column[i] < end) unknown[column[i]] = i;
  for (let k = 0; k < panels.size; k++) floorFactor[k] = unknown[k] < n ? 0 : 1;
  for (let j = 0; j < n - kkt.lowRankColumns; j++) {
    if (column[j] >= panels.size) continue;
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      const row = column[n + rowIdx[at]];
      if (row < column[j]) floorFactor[row] = EARLY_ROW_FLOOR;
    }
  }
}

/** Copies into a block the columns of A that it holds. */
export function loadBlock(kkt: Kkt, scratch: Scratch, panel: int): void {
  const { n, column, unknown, panels } = kkt;
  const { colPtr, rowIdx } = kkt.A;
  const { firstColumn, values } = panels;
  const { rowOffset } = scratch;
  clear(values, panels.valueStart[panel], panels.valueStart[panel + 1]);
  mapRows(panels, scratch, panel);
  for (let k = 0; k < firstColumn[panel + 1] - firstColumn[panel]; k++) {
    const j = unknown[firstColumn[panel] + k];
    const end = colPtr[j + 1];
    for (let at = colPtr[j]; at < end; at++) values[rowOffset[column[n + rowIdx[at]]] + k] = kkt.A.values[at];
  }
}

/** One thread's share of the blocks. */
export function loadBlocks(kkt: Kkt, thread: int): void {
  const { count, blockCount, scratches, threads } = kkt.panels;
  const end = sliceStart(blockCount, threads, thread + 1);
  for (let block = sliceStart(blockCount, threads, thread); block < end; block++) {
    loadBlock(kkt, scratches[thread], count + block);
  }
}

/** A part's share of `weights`: 1/H for each eliminated variable, and for each row Σ a²/H over the short columns. */
export function weighColumns(kkt: Kkt, part: int, weights: Doubles): void {
  const { splitA, diagonal, column, regularization, isNormalDense } = kkt;
  const { colPtr, rowIdx, values } = kkt.A;
  const { size, pivots } = kkt.panels;
  const blocksEnd = kkt.panels.firstColumn[kkt.panels.count + kkt.panels.blockCount];
  const firstLowRank = kkt.n - kkt.lowRankColumns;
  const floor = regularization[PRIMAL_FLOOR];
  const sums = sumsOf(splitA, part, weights);
  const shift = openSums(splitA, part, weights);
  for (let j = splitA.firstColumn[part], last = splitA.firstColumn[part + 1]; j < last; j++) {
    if (column[j] < size) continue;
    const isFloored = j < firstLowRank && !(diagonal[j] > floor);
    const weight = 1 / (isFloored ? (diagonal[j] > 0 ? floor : regularization[FLAT_FLOOR]) : diagonal[j]);
    weights[j] = weight;
    const end = colPtr[j + 1];
    if (column[j] < blocksEnd) pivots[column[j]] = weight;
    else if (isNormalDense === 0) {
      for (let at = colPtr[j]; at < end; at++) sums[shift + rowIdx[at]] += weight * values[at] * values[at];
    }
  }
}

/** Hands a slice of the diagonal to the factor, with the sign and the least magnitude of each pivot. */
export function loadDiagonal(kkt: Kkt, slice: int): void {
  const { diagonal, unknown, floorFactor, panels } = kkt;
  const { floors, weights } = panels;
  const primalFloor = kkt.regularization[PRIMAL_FLOOR];
  const dualFloor = kkt.regularization[DUAL_FLOOR];
  const firstLowRank = kkt.n - kkt.lowRankColumns;
  const end = sliceStart(panels.size, kkt.slices, slice + 1);
  for (let k = sliceStart(panels.size, kkt.slices, slice); k < end; k++) {
    const i = unknown[k];
    if (floorFactor[k] > 0) {
      panels.diagonal[k] = -diagonal[i] - weights[i];
      floors[k] = -dualFloor * floorFactor[k];
    } else {
      panels.diagonal[k] = diagonal[i];
      if (i < firstLowRank) floors[k] = diagonal[i] > 0 ? primalFloor : kkt.regularization[FLAT_FLOOR];
      else floors[k] = diagonal[i] < 0 ? -NO_FLOOR : NO_FLOOR;
    }
  }
}

// A solve is these four passes, with the triangular solves in the middle. The factor's unknowns are Δx_K and −Δy.

/** A part's share of A_E·H_E⁻¹·r_E, in the rows of `out`. */
export function eliminateVariables(kkt: Kkt, part: int, rhs: Doubles, out: Doubles): void {
  const { A, splitA } = kkt;
  const { colPtr, rowIdx, values } = A;
  const { stretches } = splitA;
  const { weights } = kkt.panels;
  const sums = sumsOf(splitA, part, out);
  const shift = openSums(splitA, part, out);
  const from = splitA.firstColumn[part];
  const to = splitA.firstColumn[part + 1];
  if (splitA.usesStretches[part] !== 0) {
    for (let j = from; j < to; j++) if (weights[j] !== 0) addColumn(A, stretches, j, weights[j] * rhs[j], sums, shift);
    return;
  }
  for (let j = from; j < to; j++) {
    if (weights[j] !== 0) scatter(rowIdx, values, colPtr[j], colPtr[j + 1], weights[j] * rhs[j], sums, shift);
  }
}

/** The factor's right-hand side: r_K, and r₂ less what `eliminateVariables` left in `out`. */
export function permuteRhs(kkt: Kkt, slice: int, rhs: Doubles, out: Doubles): void {
  const { unknown, permuted, panels } = kkt;
  const firstReduced = panels.size === kkt.n + kkt.m ? panels.size : kkt.n;
  const end = sliceStart(panels.size, kkt.slices, slice + 1);
  for (let k = sliceStart(panels.size, kkt.slices, slice); k < end; k++) {
    const i = unknown[k];
    permuted[k] = i < firstReduced ? rhs[i] : rhs[i] - out[i];
  }
}

export function recoverRows(kkt: Kkt, slice: int, out: Doubles): void {
  const { n, m, slices, column, permuted } = kkt;
  const end = n + sliceStart(m, slices, slice + 1);
  for (let i = n + sliceStart(m, slices, slice); i < end; i++) out[i] = -permuted[column[i]];
}

/** Δx_E = H_E⁻¹(r_E + A_Eᵀ·Δy). */
export function recoverVariables(kkt: Kkt, part: int, rhs: Doubles, out: Doubles): void {
  const { n, A, splitA, column, permuted } = kkt;
  const { colPtr, rowIdx, values } = A;
  const { stretches } = splitA;
  const { size, weights } = kkt.panels;
  const from = splitA.firstColumn[part];
  const to = splitA.firstColumn[part + 1];
  if (splitA.usesStretches[part] !== 0) {
    for (let j = from; j < to; j++) {
      out[j] = column[j] < size ? permuted[column[j]] : weights[j] * (rhs[j] + dotColumn(A, stretches, j, out, n));
    }
    return;
  }
  for (let j = from; j < to; j++) {
    if (column[j] < size) out[j] = permuted[column[j]];
    else out[j] = weights[j] * (rhs[j] + gather(rowIdx, values, colPtr[j], colPtr[j + 1], out, n));
  }
}

/** All of a solve in one call, for a system that is not cut into parts: in a tiny one the calls cost more than the work. */
export function solveWhole(kkt: Kkt, rhs: Doubles, out: Doubles): void {
  if (kkt.panels.size < kkt.n + kkt.m) eliminateVariables(kkt, 0, rhs, out);
  permuteRhs(kkt, 0, rhs, out);
  solveFactored(kkt.panels, kkt.permuted);
  recoverRows(kkt, 0, out);
  recoverVariables(kkt, 0, rhs, out);
}
