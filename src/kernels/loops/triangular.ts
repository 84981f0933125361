// Solves with a supernodal LDLᵀ.
import type { Doubles, int } from "../scalar/arrays.ts";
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

/** x ← L⁻¹x. */
function solveForward(panels: Panels, x: Doubles): void {
  const { firstColumn, rowStart, rows, valueStart, values } = panels;
  for (let panel = 0; panel < panels.count; panel++) {
    const column = firstColumn[panel];
    if (firstColumn[panel + 1] - column > 1) {
      forwardPanel(panels, panel, x);
      continue;
    }
    const known = x[column];
    const rowTo = rowStart[panel + 1];
    for (let r = rowStart[panel] + 1, at = valueStart[panel] + 1; r < rowTo; r++, at++)
      x[rows[r]] -= values[at] * known;
  }
}

/** x ← L⁻ᵀD⁻¹x. */
function solveBackward(panels: Panels, x: Doubles): void {
  const { firstColumn, rowStart, rows, valueStart, values } = panels;
  for (let panel = panels.count - 1; panel >= 0; panel--) {
    const column = firstColumn[panel];
    if (firstColumn[panel + 1] - column > 1) {
      backwardPanel(panels, panel, x);
      continue;
    }
    let sum = x[column] * values[valueStart[panel]];
    const rowTo = rowStart[panel + 1];
    for (let r = rowStart[panel] + 1, at = valueStart[panel] + 1; r < rowTo; r++, at++) sum -= values[at] * x[rows[r]];
    x[column] = sum;
  }
}

/** x ← (LDLᵀ)⁻¹x, in the permuted numbering. */
export function solveFactored(panels: Panels, x: Doubles): void {
  solveForward(panels, x);
  solveBackward(panels, x);
}
