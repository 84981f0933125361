// Quick ways to the upper triangle of a symmetric matrix that is given in full. Each makes one pass and no transpose,
// and gives up on anything irregular, which the general way in symmetric.ts then handles or explains.
import type { Memory } from "../kernels/pool.ts";
import { isList } from "./checks.ts";
import type { CscMatrix } from "./csc.ts";

/** Mirror entries may differ by this share of their size, or of the geometric mean of their diagonal entries. */
const ASYMMETRY: number = 1e-7;

/** Whether two mirror entries, with these diagonal entries, are equal but for rounding. */
export function areMirrored(above: number, below: number, first: number, second: number): boolean {
  return Math.abs(above - below) <= ASYMMETRY * Math.max(Math.abs(above), Math.sqrt(Math.abs(first * second)));
}

/** An upper triangle under construction, a column at a time. */
class Upper {
  private readonly size: number;
  private readonly colPtr: Int32Array;
  private readonly rowIdx: Int32Array;
  private readonly values: Float64Array;
  private readonly diagonal: Float64Array;
  /** Whether any nonzero has been met above the diagonal, and below it. */
  private hasAbove: boolean = false;
  private hasBelow: boolean = false;

  constructor(size: number, room: number, memory: Memory) {
    this.size = size;
    this.colPtr = memory.ints(size + 1);
    this.rowIdx = memory.workInts(room);
    this.values = memory.workDoubles(room);
    this.diagonal = memory.doubles(size);
  }

  /** Adds column j of dense rows. */
  addDense(rows: ReadonlyArray<ArrayLike<number>>, j: number): boolean {
    const { rowIdx, values, diagonal } = this;
    const row = rows[j];
    if (!Number.isFinite(row[j])) return false;
    diagonal[j] = row[j];
    let filled = this.colPtr[j];
    for (let i = 0; i <= j; i++) {
      const above = rows[i][j];
      const below = row[i];
      if (!Number.isFinite(above)) return false;
      if (above !== below && !(Number.isFinite(below) && this.excuses(above, below, i, j))) return false;
      if (above === 0 && below === 0) continue;
      rowIdx[filled] = i;
      values[filled++] = above + (below - above) / 2;
    }
    this.colPtr[j + 1] = filled;
    return true;
  }

  /** Adds column j of a CSC matrix. `unmatched[i]` is where column i has its next entry below the diagonal. */
  addSparse(matrix: CscMatrix, j: number, unmatched: Int32Array): boolean {
    const { rowIdx, values, diagonal } = this;
    const { colPtr: starts, rowIdx: givenRows, values: given } = matrix;
    let end = starts[j];
    while (end < starts[j + 1] && givenRows[end] <= j) end++;
    const hasDiagonal = end > starts[j] && givenRows[end - 1] === j;
    diagonal[j] = hasDiagonal ? given[end - 1] : 0;
    unmatched[j] = hasDiagonal ? end - 1 : end;
    let filled = this.colPtr[j];
    if (filled + end - starts[j] > rowIdx.length) return false;
    for (let at = starts[j]; at < end; at++) {
      const i = givenRows[at];
      const mirror = unmatched[i]++;
      if (mirror >= starts[i + 1] || givenRows[mirror] !== j) return false;
      if (given[at] !== given[mirror] && !this.excuses(given[at], given[mirror], i, j)) return false;
      rowIdx[filled] = i;
      values[filled++] = given[at] + (given[mirror] - given[at]) / 2;
    }
    this.colPtr[j + 1] = filled;
    return true;
  }

  /** Undefined if the entries that differed may have been one triangle given alone, which must not be halved. */
  finish(memory: Memory): CscMatrix | undefined {
    if (this.hasAbove !== this.hasBelow) return undefined;
    const { size, colPtr, rowIdx, values } = this;
    const entries = colPtr[size];
    const upper = { rows: size, cols: size, colPtr, rowIdx, values };
    if (entries === rowIdx.length) return upper;
    // Memory that lasts should not hold on to the unused room.
    if (!memory.whenEnded) return { ...upper, rowIdx: rowIdx.slice(0, entries), values: values.slice(0, entries) };
    return { ...upper, rowIdx: rowIdx.subarray(0, entries), values: values.subarray(0, entries) };
  }

  private excuses(above: number, below: number, i: number, j: number): boolean {
    this.hasAbove ||= above !== 0;
    this.hasBelow ||= below !== 0;
    return areMirrored(above, below, this.diagonal[i], this.diagonal[j]);
  }
}

/** Beyond this size the room for a full triangle is too much to set aside unseen. */
const LARGEST_DENSE: number = 16_000;

export function upperOfFullRows(rows: ReadonlyArray<ArrayLike<number>>, memory: Memory): CscMatrix | undefined {
  const size = rows.length;
  if (size > LARGEST_DENSE) return undefined;
  for (let i = 0; i < size; i++) if (!isList(rows[i]) || rows[i].length !== size) return undefined;
  const upper = new Upper(size, (size * (size + 1)) / 2, memory);
  for (let j = 0; j < size; j++) if (!upper.addDense(rows, j)) return undefined;
  return upper.finish(memory);
}

export function upperOfFullColumns(matrix: CscMatrix, memory: Memory): CscMatrix | undefined {
  const { cols, colPtr } = matrix;
  const upper = new Upper(cols, (colPtr[cols] + cols) >> 1, memory);
  const unmatched = memory.workInts(cols);
  for (let j = 0; j < cols; j++) if (!upper.addSparse(matrix, j, unmatched)) return undefined;
  for (let j = 0; j < cols; j++) if (unmatched[j] !== colPtr[j + 1]) return undefined;
  return upper.finish(memory);
}
