import type { Duals } from "../../problem/result.ts";
import type { Reduction } from "./presolve.ts";
import type { Program } from "./program.ts";

/** Gives the variables that presolve removed their values. */
export function setRemoved({ removals, remains, lower }: Reduction, x: Float64Array): void {
  for (const { variable } of removals) if (!remains[variable]) x[variable] = lower[variable];
}

/**
 * Gives multipliers to what presolve removed, in the signs of minimization. On entry a removed variable's bound dual
 * holds its entry of the objective's gradient, which for a Farkas ray is zero.
 */
export function restoreDuals({ A }: Program, { removals }: Reduction, { rowDuals, boundDuals }: Duals): void {
  for (let k = removals.length - 1; k >= 0; k--) {
    const removal = removals[k];
    const j = removal.variable;
    if (removal.kind === "variable") {
      for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) boundDuals[j] -= A.values[at] * rowDuals[A.rowIdx[at]];
    } else if (boundDuals[j] > 0 ? removal.setsLower : removal.setsUpper) {
      rowDuals[removal.row] = boundDuals[j] / removal.coefficient;
      boundDuals[j] = 0;
    }
  }
}

/** The inverse for singleton rows: moves each one's multiplier onto the bound that it became. */
export function foldDuals({ removals }: Reduction, { rowDuals, boundDuals }: Duals): void {
  for (const removal of removals) {
    if (removal.kind === "singleton") boundDuals[removal.variable] += removal.coefficient * rowDuals[removal.row];
  }
}
