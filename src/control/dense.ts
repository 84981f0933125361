// Small dense algebra, for matrices of the size of one stage. Nothing here refuses a value that has overflowed.
import { Entries, forEachEntry } from "../builders/growable.ts";
import { dot } from "../builders/values.ts";
import type { CscMatrix } from "../sparse/csc.ts";

/** By rows, of which there is at least one. */
export type Dense = Float64Array[];

/** `count` parts of this `length`, which begin `stride` apart from `first`. */
export function views(values: Float64Array, first: number, length: number, stride: number, count: number): Dense {
  const parts = new Array<Float64Array>(count);
  for (let k = 0; k < count; k++) parts[k] = values.subarray(first + k * stride, first + k * stride + length);
  return parts;
}

export function norm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** A loop, since `every` boxes each number. */
export function isAllFinite(vector: Float64Array): boolean {
  for (let i = 0; i < vector.length; i++) if (!Number.isFinite(vector[i])) return false;
  return true;
}

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, i) => value - b[i]);
}

/** Adds matrix·x to `sum`, and returns that. */
export function addProduct(
  sum: Float64Array,
  { cols, colPtr, rowIdx, values }: CscMatrix,
  x: Float64Array,
): Float64Array {
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) sum[rowIdx[at]] += values[at] * x[j];
  }
  return sum;
}

/** The rows are views of one buffer, since making a buffer takes longer than most work on a row. */
function blank(rows: number, cols: number): Dense {
  return views(new Float64Array(rows * cols), 0, cols, cols, rows);
}

export function tabulate(rows: number, cols: number, entry: (i: number, j: number) => number): Dense {
  const dense = blank(rows, cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) dense[i][j] = entry(i, j);
  return dense;
}

export function identity(size: number): Dense {
  return tabulate(size, size, (i, j) => Number(i === j));
}

export function fromSparse(matrix: CscMatrix): Dense {
  const dense = blank(matrix.rows, matrix.cols);
  forEachEntry(matrix, (i, j, value) => (dense[i][j] = value));
  return dense;
}

export function fromUpper(matrix: CscMatrix): Dense {
  const upper = fromSparse(matrix);
  return tabulate(matrix.rows, matrix.rows, (i, j) => upper[Math.min(i, j)][Math.max(i, j)]);
}

/** With its zeros stored, so that the pattern does not depend on the values. */
export function toUpper(dense: Dense): CscMatrix {
  const entries = new Entries();
  for (const [i, row] of dense.entries()) for (let j = i; j < row.length; j++) entries.add(i, j, row[j]);
  return entries.toMatrix(dense.length, dense.length);
}

export function transposed(a: Dense): Dense {
  return tabulate(a[0].length, a.length, (i, j) => a[j][i]);
}

/** a + factor·b. */
export function plus(a: Dense, b: Dense, factor: number = 1): Dense {
  return tabulate(a.length, a[0].length, (i, j) => a[i][j] + factor * b[i][j]);
}

function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  if (factor !== 0) for (let j = 0; j < target.length; j++) target[j] += factor * source[j];
}

export function times(a: Dense, b: Dense): Dense {
  const product = blank(a.length, b[0].length);
  for (let i = 0; i < a.length; i++) for (let k = 0; k < b.length; k++) addMultiple(product[i], a[i][k], b[k]);
  return product;
}

/** TᵀMT, exactly symmetric. */
export function congruent(M: Dense, T: Dense): Dense {
  const product = times(transposed(T), times(M, T));
  return tabulate(product.length, product.length, (i, j) => (product[i][j] + product[j][i]) / 2);
}

/** a⁻¹b, by Gaussian elimination with partial pivoting. It is not finite if a is singular. */
export function solved(a: Dense, b: Dense): Dense {
  const n = a.length;
  const rows = tabulate(n, n + b[0].length, (i, j) => (j < n ? a[i][j] : b[i][j - n]));
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = k + 1; i < n; i++) addMultiple(rows[i], -rows[i][k] / rows[k][k], rows[k]);
  }
  const x = rows.map((row) => row.subarray(n));
  for (let k = n - 1; k >= 0; k--) {
    for (let j = k + 1; j < n; j++) addMultiple(x[k], -rows[k][j], x[j]);
    for (let j = 0; j < x[k].length; j++) x[k][j] /= rows[k][k];
  }
  return x;
}
