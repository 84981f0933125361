// The patterns of the problem that the methods work on. Values come later, and may change; these do not.
import type { Memory } from "../../kernels/pool.ts";
import type { Pattern } from "../../sparse/pattern.ts";
import { type ConeGroup, countCones, type Program } from "./program.ts";

export interface Structure {
  n: number;
  m: number;
  /** For each of the program's variables and then rows, its index here (rows from n on), or −1. */
  place: Int32Array;
  A: Pattern;
  /** The strict upper triangle. */
  Q: Pattern;
  /** Whether variable n − 1 is not the program's, but an artificial one with an entry in every row. */
  hasArtificial: boolean;
  /** How many of the last variables carry the low-rank terms of cones, in pairs. Their columns of A change with the iterate. */
  lowRankColumns: number;
  /** The cones, whose rows come last. */
  groups: ConeGroup[];
  coneRows: number;
}

/** The columns that have a place, with the rows that have one, and room for `extra` more entries. */
function selectPattern(
  source: Pattern,
  place: Int32Array,
  rowBase: number,
  n: number,
  extra: number,
  memory: Memory,
): Pattern {
  const colPtr = memory.workInts(n + 1);
  const rowIdx = memory.workInts(source.rowIdx.length + extra);
  const firstRow = rowBase > 0 ? n : 0;
  let filled = 0;
  let columns = 0;
  for (let j = 0; j < source.cols; j++) {
    if (place[j] < 0) continue;
    colPtr[columns++] = filled;
    for (let at = source.colPtr[j], end = source.colPtr[j + 1]; at < end; at++) {
      const row = place[rowBase + source.rowIdx[at]];
      if (row >= 0 && row !== place[j]) rowIdx[filled++] = row - firstRow;
    }
  }
  colPtr.fill(filled, columns);
  return { cols: n, colPtr, rowIdx: rowIdx.subarray(0, filled + extra) };
}

/** Fills in the last columns of A: one over all m rows if there is an artificial variable, and two over each cone. */
function appendColumns({ n, m, A, hasArtificial, lowRankColumns, groups, coneRows }: Structure): void {
  let column = n - lowRankColumns - (hasArtificial ? 1 : 0);
  const append = (first: number, count: number, stride: number): void => {
    for (let k = 0; k < count; k++) A.rowIdx[A.colPtr[column] + k] = first + k * stride;
    A.colPtr[column + 1] = A.colPtr[column++] + count;
  };
  if (hasArtificial) append(0, m, 1);
  let first = m - coneRows;
  for (const { size, count } of groups) {
    for (let k = 0; k < 2 * count; k++) append(first + (k >> 1), size, count);
    first += size * count;
  }
}

/** The structure of the variables and rows that `included` marks; of all of them if it is absent. */
export function buildStructure(
  program: Program,
  included: Uint8Array | undefined,
  hasArtificial: boolean,
  memory: Memory,
): Structure {
  const { rows, cols, colPtr, rowIdx } = program.A;
  const { groups } = program;
  const lowRankColumns = 2 * countCones(groups);
  const coneRows = rows - program.linearRows;
  const place = memory.workInts(cols + rows);
  let count = 0;
  for (let j = 0; j < cols; j++) place[j] = !included || included[j] ? count++ : -1;
  const added = lowRankColumns + (hasArtificial ? 1 : 0);
  count += added;
  const n = count;
  for (let i = cols; i < cols + rows; i++) place[i] = !included || included[i] ? count++ : -1;
  const m = count - n;
  const A =
    count === cols + rows && added === 0
      ? { cols, colPtr, rowIdx }
      : selectPattern(program.A, place, cols, n, 2 * coneRows + (hasArtificial ? m : 0), memory);
  const Q = selectPattern(program.Q, place, 0, n, 0, memory);
  const structure = { n, m, place, A, Q, hasArtificial, lowRankColumns, groups, coneRows };
  if (added > 0) appendColumns(structure);
  return structure;
}

export function covers({ place }: Structure, remains: Uint8Array): boolean {
  for (let i = 0; i < place.length; i++) if (remains[i] && place[i] < 0) return false;
  return true;
}
