// The components of a scaled problem, which no row, cone or entry of Q ties together, and the sizes of their data.
import { type Doubles, type Ints, type int, larger, maxInt, minInt, roughLog2, smaller } from "../scalar/arrays.ts";
import type { PrimalDual, ScaledProblem } from "./iterate.ts";
import type { Columns } from "./records.ts";

// A table has a row of CELLS for each component. `measureComponents` leaves the number of variables and the sum of the
// logarithms of their scales; the largest length that the limits force, and the largest of any kind;
export const VARIABLES: int = 0;
export const LOG_SCALE: int = 1;
export const FORCED: int = 2;
export const LARGEST_LENGTH: int = 3;
// and the largest cost and curvature.
export const LARGEST_COST: int = 4;
export const LARGEST_CURVATURE: int = 5;
// `sumLengths` and `sumSlopes` leave a count and a sum of reciprocals, of the values above ZERO.
export const ZERO: int = 6;
export const COUNT: int = 7;
export const RECIPROCALS: int = 8;
// `sumSlopes` reads the component's typical length, and `rescaleComponents` two factors.
export const LENGTH: int = 9;
export const LENGTH_FACTOR: int = 10;
export const COST_FACTOR: int = 11;
// `measureDistances` leaves these.
export const LONGEST_MOVE: int = 12;
export const LONGEST_STEP: int = 13;
export const CELLS: int = 14;

// @inline
function findRoot(parent: Ints, start: int): int {
  let i = start;
  while (parent[i] !== i) {
    parent[i] = parent[parent[i]];
    i = parent[i];
  }
  return i;
}

/** Joins each column in [from, to) to its rows. A zero joins nothing, unless `isPattern`. */
function joinColumns(matrix: Columns, from: int, to: int, rowBase: int, isPattern: int, parent: Ints): void {
  const { colPtr, rowIdx, values } = matrix;
  for (let j = from; j < to; j++) {
    let root = findRoot(parent, j);
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      if (parent[rowBase + rowIdx[at]] === root || (isPattern === 0 && values[at] === 0)) continue;
      const other = findRoot(parent, rowBase + rowIdx[at]);
      parent[maxInt(root, other)] = minInt(root, other);
      root = minInt(root, other);
    }
  }
}

/** Labels each variable and row with its component, by union-find, and returns their number. */
export function findComponents(problem: ScaledProblem, size: int, A: Columns, Q: Columns, component: Ints): int {
  const { variables, firstRow, firstConeRow } = problem;
  for (let i = 0; i < size; i++) component[i] = i;
  joinColumns(A, 0, variables, firstRow, 0, component);
  joinColumns(Q, 0, variables, 0, 0, component);
  // The low-rank columns of a cone span its rows.
  if (firstConeRow < size) joinColumns(A, variables, firstRow, firstRow, 1, component);
  let count = 0;
  for (let i = 0; i < size; i++) component[i] = component[i] === i ? count++ : component[component[i]];
  return count;
}

// @inline
function raiseCell(table: Doubles, cell: int, value: number): void {
  if (value > table[cell]) table[cell] = value;
}

// @inline
function finiteSize(limit: number): number {
  return Math.abs(limit) < Infinity ? Math.abs(limit) : 0;
}

/** Into a table of zeros. What a cone's rows force is taken to be their distance from its apex. */
export function measureComponents(problem: ScaledProblem, size: int, component: Ints, table: Doubles): void {
  const { variables, firstConeRow, c, diagonalOfQ, lower, upper, unscale } = problem;
  for (let j = 0; j < variables; j++) {
    const row = CELLS * component[j];
    table[row + VARIABLES] += 1;
    table[row + LOG_SCALE] += roughLog2(unscale[j]);
    raiseCell(table, row + LARGEST_COST, Math.abs(c[j]));
    raiseCell(table, row + LARGEST_CURVATURE, diagonalOfQ[j]);
    if (diagonalOfQ[j] > 0) raiseCell(table, row + LARGEST_LENGTH, Math.abs(c[j]) / diagonalOfQ[j]);
  }
  for (let i = 0; i < size; i++) {
    const row = CELLS * component[i];
    raiseCell(table, row + FORCED, i < firstConeRow ? larger(lower[i], -upper[i]) : Math.abs(lower[i]));
    raiseCell(table, row + LARGEST_LENGTH, larger(finiteSize(lower[i]), finiteSize(upper[i])));
  }
}

// @inline
function countValue(table: Doubles, row: int, value: number): void {
  if (!(value > table[row + ZERO] && value < Infinity)) return;
  table[row + COUNT] += 1;
  table[row + RECIPROCALS] += 1 / value;
}

/**
 * Counts the lengths in the data: of each entry the shortest among its limits and its width, and the Newton steps |c|/Q.
 * A moved origin solves the equalities and zeroes the gradient as well as it can, so what is left of those is no length.
 */
export function sumLengths(problem: ScaledProblem, size: int, isMoved: int, component: Ints, table: Doubles): void {
  const { variables, c, diagonalOfQ, lower, upper } = problem;
  for (let i = 0; i < size; i++) {
    if (isMoved === 1 && lower[i] === upper[i]) continue;
    const row = CELLS * component[i];
    const zero = table[row + ZERO];
    const below = Math.abs(lower[i]) > zero ? Math.abs(lower[i]) : Infinity;
    const above = Math.abs(upper[i]) > zero ? Math.abs(upper[i]) : Infinity;
    countValue(table, row, smaller(smaller(below, above), upper[i] - lower[i] > zero ? upper[i] - lower[i] : Infinity));
  }
  for (let j = 0; j < variables && isMoved === 0; j++)
    if (diagonalOfQ[j] > 0) countValue(table, CELLS * component[j], Math.abs(c[j]) / diagonalOfQ[j]);
}

/** Counts the slopes in the data: each variable's cost, or what its curvature gives over the typical length. */
export function sumSlopes(problem: ScaledProblem, component: Ints, table: Doubles): void {
  const { variables, c, diagonalOfQ } = problem;
  for (let j = 0; j < variables; j++) {
    const row = CELLS * component[j];
    countValue(table, row, larger(Math.abs(c[j]), diagonalOfQ[j] * table[row + LENGTH]));
  }
}

/** Multiplies each component's lengths by one factor and its costs by another, which leaves A as it is. A cost factor may be 0. */
export function rescaleComponents(
  problem: ScaledProblem,
  size: int,
  Q: Columns,
  origin: Doubles,
  component: Ints,
  table: Doubles,
): void {
  const { variables, c, diagonalOfQ, lower, upper, unscale, dualUnscale } = problem;
  for (let i = 0; i < size; i++) {
    const lengthFactor = table[CELLS * component[i] + LENGTH_FACTOR];
    const costFactor = table[CELLS * component[i] + COST_FACTOR];
    lower[i] *= lengthFactor;
    upper[i] *= lengthFactor;
    unscale[i] /= lengthFactor;
    dualUnscale[i] = costFactor > 0 ? dualUnscale[i] / costFactor : 1 / unscale[i];
    if (i >= variables) continue;
    const curvatureFactor = costFactor / lengthFactor;
    origin[i] *= lengthFactor;
    c[i] *= costFactor;
    diagonalOfQ[i] *= curvatureFactor;
    for (let at = Q.colPtr[i], end = Q.colPtr[i + 1]; at < end; at++) Q.values[at] *= curvatureFactor;
  }
}

/** How far the features of each component lie from a point: the longest of these moves to the limits, and of the Newton steps. */
export function measureDistances(
  problem: ScaledProblem,
  size: int,
  point: PrimalDual,
  curvature: number,
  moves: Doubles,
  component: Ints,
  table: Doubles,
): void {
  const { variables, c, diagonalOfQ } = problem;
  for (let i = 0; i < size; i++) raiseCell(table, CELLS * component[i] + LONGEST_MOVE, Math.abs(moves[i]));
  for (let j = 0; j < variables; j++) {
    const step = diagonalOfQ[j] > 0 ? Math.abs(point.Qx[j] + c[j]) / (diagonalOfQ[j] + curvature) : 0;
    raiseCell(table, CELLS * component[j] + LONGEST_STEP, step);
  }
}
