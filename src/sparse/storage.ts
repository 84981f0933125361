import { type Memory, OWNED } from "../kernels/pool.ts";
import type { CscMatrix } from "./csc.ts";
import { openBuckets } from "./pattern.ts";

/** A matrix with room for `entries` entries, for the caller to fill. */
export function allocate(rows: number, cols: number, entries: number, memory: Memory = OWNED): CscMatrix {
  return {
    rows,
    cols,
    colPtr: memory.ints(cols + 1),
    rowIdx: memory.ints(entries),
    values: memory.doubles(entries),
  };
}

/** Drops the room past the last column's entries. */
export function trim(matrix: CscMatrix): CscMatrix {
  const { rows, cols, colPtr, rowIdx, values } = matrix;
  const entries = colPtr[cols];
  if (entries === rowIdx.length) return matrix;
  return { rows, cols, colPtr, rowIdx: rowIdx.slice(0, entries), values: values.slice(0, entries) };
}

/** Triplets that are known to be in range, by columns. Within each they keep their order, and their duplicates. */
export function intoColumns(
  rows: number,
  cols: number,
  rowOf: Int32Array,
  columnOf: Int32Array,
  values: Float64Array,
  memory: Memory = OWNED,
): CscMatrix {
  const matrix = allocate(rows, cols, rowOf.length, memory);
  openBuckets(matrix.colPtr, columnOf);
  for (let k = 0; k < rowOf.length; k++) {
    const slot = matrix.colPtr[columnOf[k] + 1]++;
    matrix.rowIdx[slot] = rowOf[k];
    matrix.values[slot] = values[k];
  }
  return matrix;
}

/** The transpose. Its rows ascend, whatever their order in `matrix`; duplicates stay, in their order. */
export function flip(matrix: CscMatrix, memory: Memory = OWNED): CscMatrix {
  const { rows, cols, colPtr, rowIdx, values } = matrix;
  const result = allocate(cols, rows, rowIdx.length, memory);
  const { colPtr: cursors, rowIdx: flippedRows, values: flippedValues } = result;
  openBuckets(cursors, rowIdx);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const slot = cursors[rowIdx[p] + 1]++;
      flippedRows[slot] = j;
      flippedValues[slot] = values[p];
    }
  }
  return result;
}

/** Whether any two arrays, the first not empty, are a pattern whose rows ascend in each column and lie below `rows`. */
export function isCanonical(rows: number, colPtr: Int32Array, rowIdx: Int32Array): boolean {
  const cols = colPtr.length - 1;
  const entries = rowIdx.length;
  let isSound = colPtr[0] === 0 && colPtr[cols] === entries;
  for (let j = 0, p = 0; j < cols && isSound; j++) {
    const end = Math.min(colPtr[j + 1], entries);
    let last = -1;
    for (; p < end && rowIdx[p] > last; p++) last = rowIdx[p];
    isSound = p === colPtr[j + 1] && last < rows;
  }
  return isSound;
}

/** Sorts the rows of each column and sums duplicates. Returns `matrix` itself if there is nothing to do. */
export function canonical(matrix: CscMatrix, memory: Memory = OWNED): CscMatrix {
  if (isCanonical(matrix.rows, matrix.colPtr, matrix.rowIdx)) return matrix;
  return sumAdjacentDuplicates(flip(flip(matrix, memory), memory));
}

function sumAdjacentDuplicates(matrix: CscMatrix): CscMatrix {
  const { cols, colPtr, rowIdx, values } = matrix;
  let kept = 0;
  for (let j = 0, p = 0; j < cols; j++) {
    for (const end = colPtr[j + 1]; p < end; p++) {
      if (kept > colPtr[j] && rowIdx[kept - 1] === rowIdx[p]) {
        values[kept - 1] += values[p];
      } else {
        rowIdx[kept] = rowIdx[p];
        values[kept++] = values[p];
      }
    }
    colPtr[j + 1] = kept;
  }
  return trim(matrix);
}
