// The units that the verdict judges by, from a problem that has just been loaded and measured.

import { COMPONENTWISE_TOLERANCE } from "../../kernels/loops/componentwise.ts";
import type { Memory } from "../../kernels/pool.ts";
import { NOISE, zeroLevel } from "../../roundoff.ts";
import type { Reduction } from "../form/presolve.ts";
import type { Program } from "../form/program.ts";
import { SIZES, SLOPE, ZERO_LENGTH, ZERO_SLOPE } from "./frame.ts";
import type { Workspace } from "./workspace.ts";

/** A limit that forces nothing may stand for infinity. Up to this size, its noise is still far too small for a caller to notice. */
const LARGEST_TRUSTED: number = 1e3;

/** A row with no entries is tied to nothing. Its limit is measured against the others, and against what they force. */
function zeroLimitOf({ rowLower, rowUpper }: Program, largestLength: number): number {
  let [forced, largest] = [0, largestLength];
  for (let i = 0; i < rowLower.length; i++) {
    forced = Math.max(forced, rowLower[i], -rowUpper[i]);
    if (rowLower[i] > -Infinity) largest = Math.max(largest, Math.abs(rowLower[i]));
    if (rowUpper[i] < Infinity) largest = Math.max(largest, Math.abs(rowUpper[i]));
  }
  return NOISE * Math.max(forced, Math.min(largest, LARGEST_TRUSTED));
}

/**
 * A fixed variable has no size of its own. Its `scale` becomes the length that is zero to the rows which it is tied to,
 * from those that remain outwards through presolve's removals.
 */
function scaleFixedVariables(
  { structure, problem, frame }: Workspace,
  { A }: Program,
  { remains, removals }: Reduction,
  scale: Float64Array,
  memory: Memory,
): void {
  const { place } = structure;
  const { cols, colPtr, rowIdx, values } = A;
  const zeroOfRow = memory.workDoubles(A.rows);
  for (let i = 0; i < A.rows; i++) {
    const at = place[cols + i];
    zeroOfRow[i] = remains[cols + i] ? frame.sizes[SIZES * frame.component[at] + ZERO_LENGTH] * problem.unscale[at] : 0;
  }
  for (let k = removals.length - 1; k >= 0; k--) {
    const { kind, variable: j } = removals[k];
    if (kind !== "variable") continue;
    let zero = Infinity;
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++)
      zero = Math.min(zero, zeroOfRow[rowIdx[at]] / Math.abs(values[at]) || Infinity);
    for (let at = colPtr[j]; at < colPtr[j + 1] && zero < Infinity; at++)
      zeroOfRow[rowIdx[at]] ||= zero * Math.abs(values[at]);
    scale[j] = Math.max(zero < Infinity ? zero : 0, zeroLevel(0, frame.largest.primal), Number.MIN_VALUE);
  }
}

/** Returns how many components there are. */
export function takeUnits(workspace: Workspace, program: Program, reduction: Reduction, memory: Memory): number {
  const { kernels, problem, frame, audit } = workspace;
  const { components, sizes } = frame;
  const { scale, length, zeroLength, slope, zeroSlope, zeroLimit } = audit.units;
  kernels.spreadUnits(audit.given, problem, frame.component, audit.units);
  [length[0], zeroLength[0], slope[0], zeroSlope[0]] = [0, 1, Infinity, 0];
  for (let k = 1, row = 0; k <= components; k++, row += SIZES) {
    zeroLength[k] = sizes[row + ZERO_LENGTH];
    zeroSlope[k] = sizes[row + ZERO_SLOPE];
    // So that an error which is zero is within the tolerance.
    length[k] = Math.max(frame.lengthOf(row), zeroLength[k] / COMPONENTWISE_TOLERANCE);
    slope[k] = sizes[row + SLOPE] || Infinity;
  }
  if (reduction.removals.length > 0) scaleFixedVariables(workspace, program, reduction, scale, memory);
  zeroLimit[0] = reduction.remains.includes(0, program.c.length) ? zeroLimitOf(program, frame.largest.primal) : 0;
  return 1 + components;
}
