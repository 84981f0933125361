// Sparse products.

import type { Doubles, int } from "../scalar/arrays.ts";
import type { Columns } from "./records.ts";

/** out += (U + Uᵀ)·x for a strict upper triangle U. */
export function addSymmetricProduct(upper: Columns, x: Doubles, out: Doubles): void {
  const { cols, colPtr, rowIdx, values } = upper;
  if (colPtr[cols] === 0) return;
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    const end = colPtr[j + 1];
    let sum: number = 0;
    for (let at = colPtr[j]; at < end; at++) {
      const i = rowIdx[at];
      sum += values[at] * x[i];
      out[i] += values[at] * xj;
    }
    out[j] += sum;
  }
}

/** Both products in one pass over A, on vectors that hold the n variables and then the rows: out[j] = (Aᵀy)ⱼ, Ax += A·x. */
export function multiplyBothWays(A: Columns, x: Doubles, y: Doubles, Ax: Doubles, out: Doubles): void {
  const { cols, colPtr, rowIdx, values } = A;
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    const end = colPtr[j + 1];
    let sum: number = 0;
    for (let at = colPtr[j]; at < end; at++) {
      const row: int = cols + rowIdx[at];
      sum += values[at] * y[row];
      Ax[row] += values[at] * xj;
    }
    out[j] = sum;
  }
}
