// Solves with a supernodal LDLᵀ.
import type { Doubles, Ints, int } from "../scalar/arrays.ts";
import { addScaled, dot, gatherBlock, scatterBlock } from "../scalar/dense.ts";
import type { Panels } from "./records.ts";

export function forwardPanel(panels: Panels, panel: int, x: Doubles): void {
  const { values, rowStart } = panels;
  const first = panels.firstColumn[panel];
  const width = panels.firstColumn[panel + 1] - first;
  const base = panels.valueStart[panel];
  for (let i = 1; i < width; i++) x[first + i] -= dot(values, base + i * width, x, first, i);
  scatterBlock(
    x,
    first,
    width,
    values,
    base + width * width,
    panels.rows,
    rowStart[panel] + width,
    rowStart[panel + 1],
  );
}

export function backwardPanel(panels: Panels, panel: int, x: Doubles): void {
  const { values, rowStart } = panels;
  const first = panels.firstColumn[panel];
  const width = panels.firstColumn[panel + 1] - first;
  const base = panels.valueStart[panel];
  for (let i = 0; i < width; i++) x[first + i] *= values[base + i * width + i];
  gatherBlock(x, first, width, values, base + width * width, panels.rows, rowStart[panel] + width, rowStart[panel + 1]);
  for (let i = width - 1; i > 0; i--) addScaled(x, first, -x[first + i], values, base + i * width, i);
}

// @inline
function scatterColumn(
  x: Doubles,
  known: number,
  values: Doubles,
  from: int,
  rows: Ints,
  rowFrom: int,
  rowTo: int,
): void {
  for (let r = rowFrom, at = from; r < rowTo; r++, at++) x[rows[r]] -= values[at] * known;
}

// @inline
function gatherColumn(x: Doubles, values: Doubles, from: int, rows: Ints, rowFrom: int, rowTo: int): number {
  let sum: number = 0;
  for (let r = rowFrom, at = from; r < rowTo; r++, at++) sum += values[at] * x[rows[r]];
  return sum;
}

/** x ← L⁻¹x. */
function solveForward(panels: Panels, x: Doubles): void {
  const { firstColumn, rowStart, rows, valueStart, values } = panels;
  for (let panel = 0; panel < panels.count; panel++) {
    const first = firstColumn[panel];
    if (firstColumn[panel + 1] - first > 1) forwardPanel(panels, panel, x);
    else scatterColumn(x, x[first], values, valueStart[panel] + 1, rows, rowStart[panel] + 1, rowStart[panel + 1]);
  }
}

/** x ← L⁻ᵀD⁻¹x. */
function solveBackward(panels: Panels, x: Doubles): void {
  const { firstColumn, rowStart, rows, valueStart, values } = panels;
  for (let panel = panels.count - 1; panel >= 0; panel--) {
    const first = firstColumn[panel];
    const base = valueStart[panel];
    if (firstColumn[panel + 1] - first > 1) backwardPanel(panels, panel, x);
    else
      x[first] =
        x[first] * values[base] - gatherColumn(x, values, base + 1, rows, rowStart[panel] + 1, rowStart[panel + 1]);
  }
}

/** x ← (LDLᵀ)⁻¹x, in the permuted numbering. */
export function solveFactored(panels: Panels, x: Doubles): void {
  solveForward(panels, x);
  solveBackward(panels, x);
}

/** x ← x − B·x_B, where B is the given panels and x_B the entries of x in their columns. */
export function subtractGiven(panels: Panels, x: Doubles): void {
  const { firstColumn, rowStart, rows, valueStart, values } = panels;
  const total = panels.count + panels.givenCount;
  for (let panel = panels.count; panel < total; panel++) {
    const first = firstColumn[panel];
    const width = firstColumn[panel + 1] - first;
    if (width > 1) scatterBlock(x, first, width, values, valueStart[panel], rows, rowStart[panel], rowStart[panel + 1]);
    else scatterColumn(x, x[first], values, valueStart[panel], rows, rowStart[panel], rowStart[panel + 1]);
  }
}

/** x_B ← x_B − Bᵀ·x. */
export function subtractGivenTransposed(panels: Panels, x: Doubles): void {
  const { firstColumn, rowStart, rows, valueStart, values } = panels;
  const total = panels.count + panels.givenCount;
  for (let panel = panels.count; panel < total; panel++) {
    const first = firstColumn[panel];
    const width = firstColumn[panel + 1] - first;
    if (width > 1) gatherBlock(x, first, width, values, valueStart[panel], rows, rowStart[panel], rowStart[panel + 1]);
    else x[first] -= gatherColumn(x, values, valueStart[panel], rows, rowStart[panel], rowStart[panel + 1]);
  }
}
