// The passes of Ruiz's equilibration over the entries of [[Q, Aᵀ], [A, 0]].
import { clear, type Doubles, type int, larger } from "../scalar/arrays.ts";
import { conesIn } from "./cone-algebra.ts";
import type { Pass, ScaledProblem } from "./iterate.ts";
import type { Columns } from "./records.ts";

/** 2⁵² + 1, with which Veltkamp's splitting keeps a single bit. */
const SPLITTER: number = 4503599627370497;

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

/** Each variable's norm starts from its scaled, weighted curvature, and each row's from zero. */
export function startNorms(problem: ScaledProblem, size: int, weight: number, scale: Doubles, norms: Doubles): void {
  const { variables, diagonalOfQ } = problem;
  // @simd
  for (let j = 0; j < variables; j++) norms[j] = weight * Math.abs(diagonalOfQ[j]) * scale[j] * scale[j];
  clear(norms, variables, size);
}

/** scale ← scale/√norm. Returns the factor by which the worst norm was off 1. */
export function divideByRoots(scale: Doubles, norms: Doubles, length: int): number {
  let worst: number = 1;
  // @simd
  for (let i = 0; i < length; i++) {
    const norm = norms[i] > 0 ? norms[i] : 1;
    const factor = 1 / Math.sqrt(norm);
    scale[i] *= factor;
    worst = larger(worst, larger(norm, factor * factor));
  }
  return worst;
}

/** Rounds the factors to powers of two, scales the costs and limits by them, and notes how to undo that. */
export function applyScales(problem: ScaledProblem, size: int, scale: Doubles): void {
  const { firstRow, c, diagonalOfQ, lower, upper, unscale, dualUnscale } = problem;
  // @simd
  for (let i = 0; i < size; i++) {
    const spread = SPLITTER * scale[i];
    scale[i] = spread - (spread - scale[i]);
  }
  // @simd
  for (let j = 0; j < firstRow; j++) {
    c[j] *= scale[j];
    diagonalOfQ[j] *= scale[j] * scale[j];
    lower[j] /= scale[j];
    upper[j] /= scale[j];
    unscale[j] = scale[j];
    dualUnscale[j] = 1 / scale[j];
  }
  // @simd
  for (let i = firstRow; i < size; i++) {
    lower[i] *= scale[i];
    upper[i] *= scale[i];
    unscale[i] = 1 / scale[i];
    dualUnscale[i] = scale[i];
  }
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

/** The rows of a cone must keep one unit, so each gets the sum of all their values, or else the largest. */
export function shareWithinCones(pass: Pass, values: Doubles, isSum: int): void {
  const { cones } = pass;
  for (let group = 0; group < pass.coneParts; group++) {
    const count = conesIn(cones, group);
    const end = cones.groupRow[group + 1];
    for (let head = cones.groupRow[group]; head < cones.groupRow[group] + count; head++) {
      let shared: number = 0;
      for (let i = head; i < end; i += count) shared = isSum === 1 ? shared + values[i] : larger(shared, values[i]);
      for (let i = head; i < end; i += count) values[i] = shared;
    }
  }
}
