// Dense LDLᵀ of one panel that has received all its updates.
import { type Doubles, type int, larger, signOf } from "../scalar/arrays.ts";
import { packScaled, subtractProduct } from "../scalar/dense.ts";
import type { Panels, Scratch } from "./records.ts";

/** A pivot below this share of the magnitude of its terms is rounding noise, */
export const NOISE: int = 0;
/** and is replaced by this share of that magnitude. */
export const NOISE_REPLACEMENT: int = 1;
/** Every pivot is moved away from zero by this share of that magnitude. */
export const PERTURBATION: int = 2;

/** Raises a pivot that is too small or has the wrong sign, which perturbs the matrix in that diagonal entry only. */
export function repairPivot(panels: Panels, scratch: Scratch, column: int, pivot: number, magnitude: number): number {
  const sign = signOf(panels.floors[column]);
  const floor = sign * panels.floors[column];
  const noise = panels.pivotRule[NOISE] * magnitude;
  if (!(sign * pivot > 0) && column < scratch.breakdown[0]) scratch.breakdown[0] = column;
  const least = sign * pivot > noise ? 0 : larger(panels.pivotRule[NOISE_REPLACEMENT] * magnitude, Math.abs(pivot));
  return sign * larger(floor, least);
}

/** Stores D for a column, and returns its inverse. */
// @inline
function acceptPivot(panels: Panels, scratch: Scratch, column: int, computed: number, magnitude: number): number {
  const floor = panels.floors[column];
  const pivot = computed + signOf(floor) * panels.pivotRule[PERTURBATION] * magnitude;
  const size = signOf(floor) * pivot;
  const isSound = size >= Math.abs(floor) && size >= panels.pivotRule[NOISE] * magnitude;
  const accepted = isSound ? pivot : repairPivot(panels, scratch, column, pivot, magnitude);
  panels.pivots[column] = accepted;
  return 1 / accepted;
}

/**
 * Factors the diagonal block of `count` columns, at most four, from column `offset` of a panel on. It begins at
 * values[block]. Each t is an entry of L times its column's pivot.
 */
function factorBlock(
  panels: Panels,
  scratch: Scratch,
  first: int,
  offset: int,
  count: int,
  block: int,
  width: int,
): void {
  const { values } = panels;
  const { magnitude } = scratch;
  const column = first + offset;
  const inverse0 = acceptPivot(panels, scratch, column, values[block], magnitude[offset]);
  values[block] = inverse0;
  if (count === 1) return;

  const row1 = block + width;
  const t10 = values[row1];
  const l10 = t10 * inverse0;
  const terms1 = magnitude[offset + 1] + Math.abs(t10 * l10);
  const inverse1 = acceptPivot(panels, scratch, column + 1, values[row1 + 1] - t10 * l10, terms1);
  values[row1] = l10;
  values[row1 + 1] = inverse1;
  if (count === 2) return;

  const row2 = row1 + width;
  const t20 = values[row2];
  const t21 = values[row2 + 1] - t20 * l10;
  const l20 = t20 * inverse0;
  const l21 = t21 * inverse1;
  const terms2 = magnitude[offset + 2] + Math.abs(t20 * l20) + Math.abs(t21 * l21);
  const inverse2 = acceptPivot(panels, scratch, column + 2, values[row2 + 2] - t20 * l20 - t21 * l21, terms2);
  values[row2] = l20;
  values[row2 + 1] = l21;
  values[row2 + 2] = inverse2;
  if (count === 3) return;

  const row3 = row2 + width;
  const t30 = values[row3];
  const t31 = values[row3 + 1] - t30 * l10;
  const t32 = values[row3 + 2] - t30 * l20 - t31 * l21;
  const l30 = t30 * inverse0;
  const l31 = t31 * inverse1;
  const l32 = t32 * inverse2;
  const terms3 = magnitude[offset + 3] + Math.abs(t30 * l30) + Math.abs(t31 * l31) + Math.abs(t32 * l32);
  const pivot3 = values[row3 + 3] - t30 * l30 - t31 * l31 - t32 * l32;
  values[row3] = l30;
  values[row3 + 1] = l31;
  values[row3 + 2] = l32;
  values[row3 + 3] = acceptPivot(panels, scratch, column + 3, pivot3, terms3);
}

/** Finishes up to three columns below their factored block, in one pass: row ← row·L⁻ᵀ·D⁻¹. */
// @inline
function solveBelowNarrowBlock(values: Doubles, block: int, count: int, width: int, end: int): void {
  const inverse0 = values[block];
  if (count === 1) {
    for (let at = block + width; at < end; at += width) values[at] *= inverse0;
    return;
  }
  const l10 = values[block + width];
  const inverse1 = values[block + width + 1];
  const row2 = block + 2 * width;
  for (let at = block + count * width; at < end; at += width) {
    const t0 = values[at];
    const t1 = values[at + 1] - t0 * l10;
    values[at] = t0 * inverse0;
    values[at + 1] = t1 * inverse1;
    if (count === 3) values[at + 2] = (values[at + 2] - t0 * values[row2] - t1 * values[row2 + 1]) * values[row2 + 2];
  }
}

/** The same for four columns. */
function solveBelowBlock(values: Doubles, block: int, width: int, end: int): void {
  const inverse0 = values[block];
  const l10 = values[block + width];
  const inverse1 = values[block + width + 1];
  const l20 = values[block + 2 * width];
  const l21 = values[block + 2 * width + 1];
  const inverse2 = values[block + 2 * width + 2];
  const l30 = values[block + 3 * width];
  const l31 = values[block + 3 * width + 1];
  const l32 = values[block + 3 * width + 2];
  const inverse3 = values[block + 3 * width + 3];
  for (let at = block + 4 * width; at < end; at += width) {
    const t0 = values[at];
    const t1 = values[at + 1] - t0 * l10;
    const t2 = values[at + 2] - t0 * l20 - t1 * l21;
    const t3 = values[at + 3] - t0 * l30 - t1 * l31 - t2 * l32;
    values[at] = t0 * inverse0;
    values[at + 1] = t1 * inverse1;
    values[at + 2] = t2 * inverse2;
    values[at + 3] = t3 * inverse3;
  }
}

/** Left-looking by strips of four columns, so that nearly all the work is in `subtractProduct`. */
export function factorWidePanel(panels: Panels, scratch: Scratch, panel: int): void {
  const first = panels.firstColumn[panel];
  const width = panels.firstColumn[panel + 1] - first;
  const height = panels.rowStart[panel + 1] - panels.rowStart[panel];
  for (let offset = 0; offset < width; offset += 4) {
    const count = offset + 4 <= width ? 4 : width - offset;
    const from = panels.valueStart[panel] + offset * width;
    if (offset > 0) {
      for (let j = 0; j < count; j++) scratch.targetColumns[j] = offset + j;
      for (let i = 0; i < height - offset; i++) scratch.targetRows[i] = from + i * width;
      packScaled(panels.values, from, width, panels.pivots, first, offset, count, scratch);
      subtractProduct(panels.values, from, width, offset, height - offset, count, scratch);
    }
    factorBlock(panels, scratch, first, offset, count, from + offset, width);
    if (count === 4) solveBelowBlock(panels.values, from + offset, width, panels.valueStart[panel + 1]);
    else solveBelowNarrowBlock(panels.values, from + offset, count, width, panels.valueStart[panel + 1]);
  }
}

// @inline
export function factorPanel(panels: Panels, scratch: Scratch, panel: int): void {
  const first = panels.firstColumn[panel];
  const width = panels.firstColumn[panel + 1] - first;
  if (width >= 4) {
    factorWidePanel(panels, scratch, panel);
    return;
  }
  factorBlock(panels, scratch, first, 0, width, panels.valueStart[panel], width);
  solveBelowNarrowBlock(panels.values, panels.valueStart[panel], width, width, panels.valueStart[panel + 1]);
}
