// The units that the verdict judges by, from a problem that has just been loaded and measured.
import type { Memory } from "../../kernels/pool.ts";
import { NOISE, zeroLevel } from "../../roundoff.ts";
import type { Reduction } from "../form/presolve.ts";
import type { Program } from "../form/program.ts";
import { COMPONENTWISE_TOLERANCE } from "../verdict/componentwise.ts";
import type { Units } from "../verdict/units.ts";
import { SIZES, SLOPE, ZERO_LENGTH, ZERO_SLOPE } from "./frame.ts";
import type { Workspace } from "./workspace.ts";

/** A row with no entries is tied to nothing. Its limit is measured against the others, and against what they force. */
function zeroLimitOf({ rowLower, rowUpper }: Program, largestLength: number): number {
  let [forced, largest] = [0, largestLength];
  for (let i = 0; i < rowLower.length; i++) {
    forced = Math.max(forced, rowLower[i], -rowUpper[i]);
    if (rowLower[i] > -Infinity) largest = Math.max(largest, Math.abs(rowLower[i]));
    if (rowUpper[i] < Infinity) largest = Math.max(largest, Math.abs(rowUpper[i]));
  }
  return Math.max(NOISE * forced, zeroLevel(0, largest));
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

export function takeUnits(workspace: Workspace, program: Program, reduction: Reduction, memory: Memory): Units {
  const { structure, problem, frame } = workspace;
  const { remains } = reduction;
  const { place } = structure;
  const { components: fixed, sizes } = frame;
  const n = program.c.length;
  const [component, scale] = [memory.workInts(n), memory.workDoubles(n)];
  for (let j = 0; j < n; j++) {
    component[j] = remains[j] ? frame.component[place[j]] : fixed;
    scale[j] = remains[j] ? problem.unscale[place[j]] : 1;
  }
  const byComponent = (): Float64Array => memory.doubles(fixed + 1);
  const [length, zeroLength, slope, zeroSlope] = [byComponent(), byComponent(), byComponent(), byComponent()];
  for (let k = 0, row = 0; k < fixed; k++, row += SIZES) {
    zeroLength[k] = sizes[row + ZERO_LENGTH];
    zeroSlope[k] = sizes[row + ZERO_SLOPE];
    // So that an error which is zero is within the tolerance.
    length[k] = Math.max(frame.lengthOf(row), zeroLength[k] / COMPONENTWISE_TOLERANCE);
    slope[k] = sizes[row + SLOPE] || Infinity;
  }
  if (reduction.removals.length > 0) scaleFixedVariables(workspace, program, reduction, scale, memory);
  zeroLength[fixed] = 1;
  slope[fixed] = Infinity;
  const zeroLimit = remains.includes(0, n) ? zeroLimitOf(program, frame.largest.primal) : 0;
  return { component, scale, length, zeroLength, slope, zeroSlope, zeroLimit };
}
