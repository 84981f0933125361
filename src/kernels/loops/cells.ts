// The numbers that go into a pass, and those that come out of it.
import { type Doubles, type int, larger } from "../scalar/arrays.ts";

// Cells of `Pass.parameters`, for the right-hand sides and the step,
export const TARGET: int = 0;
export const SECOND_ORDER_WEIGHT: int = 1;
export const SECOND_ORDER_CAP: int = 2;
export const PRIMAL_LENGTH: int = 3;
export const DUAL_LENGTH: int = 4;
/** The least shares of a slack and of a multiplier that a step leaves. */
export const SLACK_KEPT: int = 5;
export const MULTIPLIER_KEPT: int = 6;
/** What a slack gains for each unit that its multiplier falls below zero, and the other way round. */
export const SLACK_OPENING: int = 7;
export const MULTIPLIER_OPENING: int = 8;
// for the residuals: the frame's unit of x, and the longest move that counts towards VARIATION,
export const PRIMAL_UNIT: int = 9;
export const LONGEST_MOVE: int = 10;
// for the start,
export const SLACK_SHIFT: int = 11;
export const MULTIPLIER_SHIFT: int = 12;
export const FAR_SLACK: int = 13;
// and for the error that a solve may add to each residual and to the gap.
export const PRIMAL_ERROR: int = 14;
export const DUAL_ERROR: int = 15;
export const GAP_ERROR: int = 16;
/** The most that an opening adds to the product of a slack and its multiplier. */
export const MOST_OPENING: int = 17;
/** What a limit of a variable gets beyond TARGET, for each unit of its prominence. */
export const TARGET_PER_PROMINENCE: int = 18;
export const PARAMETERS: int = 19;

/** `Pass.totals` has a row of this many cells for the whole pass, and then one for each part: maxima first, then sums. */
export const TOTALS: int = 16;
const MAXIMA: int = 8;

// Left by the residuals: ∞-norms,
export const PRIMAL_RESIDUAL: int = 0;
export const DUAL_RESIDUAL: int = 1;
export const PRIMAL_SIZE: int = 2;
export const ROW_DUAL_SIZE: int = 3;
export const GRADIENT_SIZE: int = 4;
export const GRADIENT_TERM_SIZE: int = 5;
// Σ slack·multiplier, the rest of the duality gap, ½xᵀQx + cᵀx, and the 1-norms of x and y,
export const COMPLEMENTARITY: int = 8;
export const RESIDUAL_GAP: int = 9;
export const OBJECTIVE: int = 10;
export const PRIMAL_SUM: int = 11;
export const ROW_DUAL_SUM: int = 12;
/** and how much the objective varies around x, which does not depend on the origin as its value does. */
export const VARIATION: int = 13;

// Left by the recovery of a step: the reciprocals of the longest lengths that stay inside,
export const PRIMAL_BLOCKING: int = 0;
export const DUAL_BLOCKING: int = 1;
// and Σ Δslack·multiplier, Σ slack·Δmultiplier and Σ Δslack·Δmultiplier.
export const PRIMAL_SLOPE: int = 8;
export const DUAL_SLOPE: int = 9;
export const CURVATURE: int = 10;

// Left by a count of the slacks and multipliers that a step would take outside, beside the largest deficits below.
export const SLACK_CROSSINGS: int = 8;
export const MULTIPLIER_CROSSINGS: int = 9;

// Left by the measure of the variables' prominence.
export const PROMINENCE_SUM: int = 8;

// Left by the start: how far the slacks and multipliers lie outside, and sums over the limits that are not far away.
export const SLACK_DEFICIT: int = 0;
export const MULTIPLIER_DEFICIT: int = 1;
export const DEGREE: int = 9;
export const SLACK_SUM: int = 10;
export const MULTIPLIER_SUM: int = 11;
export const LIMIT_COUNT: int = 12;

/** Clears a part's row, and returns where it begins. */
// @inline
export function openTotals(totals: Doubles, part: int): int {
  const row = (part + 1) * TOTALS;
  // @simd
  for (let k = 0; k < TOTALS; k++) totals[row + k] = 0;
  return row;
}

// @inline
export function raise(totals: Doubles, cell: int, value: number): void {
  totals[cell] = larger(totals[cell], value);
}

/** Folds the parts' rows into the first, in their order. */
export function foldTotals(totals: Doubles, parts: int): void {
  openTotals(totals, -1);
  for (let row = TOTALS; row <= parts * TOTALS; row += TOTALS) {
    // @simd
    for (let k = 0; k < MAXIMA; k++) totals[k] = larger(totals[k], totals[row + k]);
    // @simd
    for (let k = MAXIMA; k < TOTALS; k++) totals[k] += totals[row + k];
  }
}
