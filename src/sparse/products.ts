import { InputError } from "../input-error.ts";
import { checkEntryCount, checkList, checkOperand, copyValues } from "./checks.ts";
import type { CscMatrix } from "./csc.ts";
import { refuseExtra } from "./extra-arguments.ts";
import { allocate, canonical } from "./storage.ts";

/** The product ab, column by column (Gustavson). Entries that cancel stay in the pattern. */
export function multiply(a: CscMatrix, b: CscMatrix, ...extra: []): CscMatrix {
  refuseExtra("multiply", b, extra);
  checkOperand(a, "a");
  checkOperand(b, "b");
  if (a.cols !== b.rows) {
    throw new InputError(`cannot multiply a ${a.rows} × ${a.cols} matrix by a ${b.rows} × ${b.cols} matrix`);
  }
  const product = allocate(a.rows, b.cols, countProductEntries(a, b));
  const { colPtr, rowIdx, values } = product;
  const latestSlot = new Int32Array(a.rows).fill(-1);
  let filled = 0;
  for (let j = 0; j < b.cols; j++) {
    for (let q = b.colPtr[j]; q < b.colPtr[j + 1]; q++) {
      const k = b.rowIdx[q];
      for (let p = a.colPtr[k]; p < a.colPtr[k + 1]; p++) {
        const i = a.rowIdx[p];
        if (latestSlot[i] < colPtr[j]) {
          rowIdx[filled] = i;
          latestSlot[i] = filled++;
        }
        values[latestSlot[i]] += a.values[p] * b.values[q];
      }
    }
    colPtr[j + 1] = filled;
  }
  return canonical(product);
}

function countProductEntries(a: CscMatrix, b: CscMatrix): number {
  const latestColumn = new Int32Array(a.rows).fill(-1);
  let entries = 0;
  for (let j = 0; j < b.cols; j++) {
    for (let q = b.colPtr[j]; q < b.colPtr[j + 1]; q++) {
      const k = b.rowIdx[q];
      for (let p = a.colPtr[k]; p < a.colPtr[k + 1]; p++) {
        if (latestColumn[a.rowIdx[p]] !== j) entries++;
        latestColumn[a.rowIdx[p]] = j;
      }
    }
    checkEntryCount(entries, "the product so far");
  }
  return entries;
}

/** The product ax. */
export function multiplyVector(a: CscMatrix, x: ArrayLike<number>, ...extra: []): Float64Array {
  refuseExtra("multiplyVector", x, extra);
  checkOperand(a, "a");
  checkList(x, "x", a.cols);
  const { rows, cols, colPtr, rowIdx, values } = a;
  const factors = copyValues(x, "x");
  const product = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    const factor = factors[j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) product[rowIdx[p]] += values[p] * factor;
  }
  return product;
}

/** The product aᵀx. */
export function multiplyTransposedVector(a: CscMatrix, x: ArrayLike<number>, ...extra: []): Float64Array {
  refuseExtra("multiplyTransposedVector", x, extra);
  checkOperand(a, "a");
  checkList(x, "x", a.rows);
  const { cols, colPtr, rowIdx, values } = a;
  const factors = copyValues(x, "x");
  const product = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) sum += values[p] * factors[rowIdx[p]];
    product[j] = sum;
  }
  return product;
}

/** Sx, for a symmetric S given by its upper triangle. */
export function symmetricProduct({ cols, colPtr, rowIdx, values }: CscMatrix, x: Float64Array): Float64Array {
  const product = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      product[rowIdx[at]] += values[at] * x[j];
      if (rowIdx[at] !== j) product[j] += values[at] * x[rowIdx[at]];
    }
  }
  return product;
}
