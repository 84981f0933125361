// The passes of Ruiz's equilibration over the entries of [[Q, Aᵀ], [A, 0]].
import { type Doubles, type int, larger } from "../scalar/arrays.ts";
import type { Columns } from "./records.ts";

/** Raises norms to the magnitudes of the scaled entries in each column and row of A. */
export function raiseNorms(matrix: Columns, scale: Doubles, norms: Doubles): void {
  const { cols, colPtr, rowIdx, values } = matrix;
  for (let j = 0; j < cols; j++) {
    const columnScale = scale[j];
    const end = colPtr[j + 1];
    let largest: number = 0;
    for (let at = colPtr[j]; at < end; at++) {
      const row = cols + rowIdx[at];
      const magnitude = Math.abs(values[at]) * columnScale * scale[row];
      largest = larger(largest, magnitude);
      norms[row] = larger(norms[row], magnitude);
    }
    norms[j] = larger(norms[j], largest);
  }
}

/** scale ← scale/√norm. Clears the norms, and returns the factor by which the worst was off 1. */
export function divideByRoots(scale: Doubles, norms: Doubles, length: int): number {
  let worst: number = 1;
  for (let i = 0; i < length; i++) {
    if (norms[i] === 0) continue;
    const factor = 1 / Math.sqrt(norms[i]);
    scale[i] *= factor;
    worst = larger(worst, larger(norms[i], factor * factor));
    norms[i] = 0;
  }
  return worst;
}

/** The factor of row i is scale[rowBase + i]. */
export function scaleEntries(matrix: Columns, rowBase: int, scale: Doubles): void {
  const { cols, colPtr, rowIdx, values } = matrix;
  for (let j = 0; j < cols; j++) {
    const columnScale = scale[j];
    const end = colPtr[j + 1];
    for (let at = colPtr[j]; at < end; at++) values[at] *= columnScale * scale[rowBase + rowIdx[at]];
  }
}
