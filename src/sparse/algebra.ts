import { InputError } from "../input-error.ts";
import {
  checkDimension,
  checkEntryCount,
  checkFinite,
  checkList,
  checkOperand,
  copyIndices,
  wrongValue,
} from "./checks.ts";
import type { CscMatrix } from "./csc.ts";
import { refuseExtra, refuseSecond } from "./extra-arguments.ts";
import { allocate, canonical, flip, trim } from "./storage.ts";

export { multiply, multiplyTransposedVector, multiplyVector } from "./products.ts";

/** The transpose. */
export function transpose(matrix: CscMatrix): CscMatrix {
  checkOperand(matrix, "matrix");
  return flip(matrix);
}

/** The matrix whose entry (i, j) is `matrix`'s (`rowOrder[i]`, `colOrder[j]`). An absent order changes nothing. */
export function permute(matrix: CscMatrix, rowOrder?: ArrayLike<number>, colOrder?: ArrayLike<number>): CscMatrix {
  checkOperand(matrix, "matrix");
  const { rows, cols, colPtr, rowIdx, values } = matrix;
  const newRow = rowOrder === undefined ? undefined : invertOrder(rowOrder, rows, "rowOrder");
  if (colOrder !== undefined) invertOrder(colOrder, cols, "colOrder");

  const result = allocate(rows, cols, rowIdx.length);
  let filled = 0;
  for (let j = 0; j < cols; j++) {
    const source = colOrder === undefined ? j : colOrder[j];
    for (let p = colPtr[source]; p < colPtr[source + 1]; p++) {
      result.rowIdx[filled] = newRow === undefined ? rowIdx[p] : newRow[rowIdx[p]];
      result.values[filled++] = values[p];
    }
    result.colPtr[j + 1] = filled;
  }
  return canonical(result);
}

/** The inverse of `order`, which must be a permutation of 0 … size − 1. */
function invertOrder(order: ArrayLike<number>, size: number, name: string): Int32Array {
  checkList(order, name, size);
  const indices = copyIndices(order, size, name);
  const inverse = new Int32Array(size).fill(-1);
  for (let k = 0; k < size; k++) {
    if (inverse[indices[k]] >= 0) throw new InputError(`${name}[${k}] repeats ${indices[k]}`);
    inverse[indices[k]] = k;
  }
  return inverse;
}

/** αa + βb. The pattern is the union of both, even where the values cancel. */
export function add(a: CscMatrix, b: CscMatrix, alpha: number = 1, beta: number = 1, ...extra: []): CscMatrix {
  refuseExtra("add", beta, extra);
  checkOperand(a, "a");
  checkOperand(b, "b");
  checkFinite(alpha, "alpha");
  checkFinite(beta, "beta");
  const { rows, cols } = a;
  if (b.rows !== rows || b.cols !== cols) {
    throw new InputError(`cannot add a ${rows} × ${cols} matrix and a ${b.rows} × ${b.cols} matrix`);
  }
  const sum = allocate(rows, cols, a.rowIdx.length + b.rowIdx.length);
  let filled = 0;
  for (let j = 0, p = 0, q = 0; j < cols; j++) {
    const endA = a.colPtr[j + 1];
    const endB = b.colPtr[j + 1];
    while (p < endA || q < endB) {
      const rowA = p < endA ? a.rowIdx[p] : rows;
      const rowB = q < endB ? b.rowIdx[q] : rows;
      const row = Math.min(rowA, rowB);
      sum.rowIdx[filled] = row;
      sum.values[filled++] = (rowA > row ? 0 : alpha * a.values[p++]) + (rowB > row ? 0 : beta * b.values[q++]);
    }
    sum.colPtr[j + 1] = filled;
  }
  checkEntryCount(filled, "the sum");
  return trim(sum);
}

/** `factor` times the matrix, with the same pattern. */
export function scale(matrix: CscMatrix, factor: number, ...extra: []): CscMatrix {
  refuseExtra("scale", factor, extra);
  checkOperand(matrix, "matrix");
  checkFinite(factor, "factor");
  const result = allocate(matrix.rows, matrix.cols, matrix.rowIdx.length);
  result.colPtr.set(matrix.colPtr);
  result.rowIdx.set(matrix.rowIdx);
  for (let p = 0; p < result.values.length; p++) result.values[p] = factor * matrix.values[p];
  return result;
}

/** The blocks side by side. */
export function hstack(blocks: readonly CscMatrix[], ...extra: []): CscMatrix {
  refuseSecond("hstack", blocks, extra, "put all the blocks in one array");
  const result = allocateStack(blocks, "cols");
  let column = 0;
  for (const { cols, colPtr, rowIdx, values } of blocks) {
    const offset = result.colPtr[column];
    result.rowIdx.set(rowIdx, offset);
    result.values.set(values, offset);
    for (let j = 1; j <= cols; j++) result.colPtr[++column] = offset + colPtr[j];
  }
  return result;
}

/** The blocks one above the other, the first on top. */
export function vstack(blocks: readonly CscMatrix[], ...extra: []): CscMatrix {
  refuseSecond("vstack", blocks, extra, "put all the blocks in one array");
  const result = allocateStack(blocks, "rows");
  let filled = 0;
  for (let j = 0; j < result.cols; j++) {
    let firstRow = 0;
    for (const { rows, colPtr, rowIdx, values } of blocks) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        result.rowIdx[filled] = firstRow + rowIdx[p];
        result.values[filled++] = values[p];
      }
      firstRow += rows;
    }
    result.colPtr[j + 1] = filled;
  }
  return result;
}

/** Room for blocks whose dimension `summed` adds up and whose other dimension must agree. */
function allocateStack(blocks: readonly CscMatrix[], summed: "rows" | "cols"): CscMatrix {
  if (!Array.isArray(blocks)) throw wrongValue("blocks", "an array of matrices", blocks);
  const shared = summed === "rows" ? "cols" : "rows";
  const shape = { rows: 0, cols: 0 };
  let entries = 0;
  for (const [k, block] of blocks.entries()) {
    checkOperand(block, `blocks[${k}]`);
    if (k === 0) shape[shared] = block[shared];
    if (block[shared] !== shape[shared]) {
      throw wrongValue(`blocks[${k}].${shared}`, `${shape[shared]} like the first block's`, block[shared]);
    }
    shape[summed] += block[summed];
    entries += block.rowIdx.length;
  }
  checkDimension(shape[summed], `the sum of the blocks' ${summed}`);
  checkEntryCount(entries, "the stack");
  return allocate(shape.rows, shape.cols, entries);
}

/** The entries on and above the diagonal. */
export function upperTriangle(matrix: CscMatrix, ...extra: []): CscMatrix {
  refuseSecond("upperTriangle", matrix, extra);
  checkOperand(matrix, "matrix");
  const { rows, cols, colPtr, rowIdx, values } = matrix;
  const result = allocate(rows, cols, rowIdx.length);
  let filled = 0;
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      if (rowIdx[p] > j) continue;
      result.rowIdx[filled] = rowIdx[p];
      result.values[filled++] = values[p];
    }
    result.colPtr[j + 1] = filled;
  }
  return trim(result);
}

/** Both triangles of a symmetric matrix, from the upper one. */
export function mirrored(upper: CscMatrix): CscMatrix {
  const whole = add(upper, flip(upper));
  for (let j = 0; j < whole.cols; j++) {
    for (let at = whole.colPtr[j]; at < whole.colPtr[j + 1]; at++) if (whole.rowIdx[at] === j) whole.values[at] /= 2;
  }
  return whole;
}
