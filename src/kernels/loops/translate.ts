// Carries data and points between the caller's problem and the presolved one in its frame.
import { ROUNDING } from "../../roundoff.ts";
import { type Doubles, type Ints, type int, larger } from "../scalar/arrays.ts";
import type { Given, Units } from "./audit.ts";
import type { ScaledProblem } from "./iterate.ts";

/**
 * Adds to c and the diagonal of Q, and fills the rest of Q, as for a minimization. The terms that hold a removed variable,
 * whose value is in x, move into c and the constant, which it returns.
 */
export function loadObjective(given: Given, problem: ScaledProblem, offDiagonal: Doubles): number {
  const { place, remains, x } = given;
  const { cols, colPtr, rowIdx, values } = given.Q;
  const { c, diagonalOfQ } = problem;
  const sign: number = given.sign;
  let constant: number = 0;
  for (let j = 0, filled = 0; j < cols; j++) {
    if (remains[j] === 1) c[place[j]] += sign * given.c[j];
    else constant += sign * given.c[j] * x[j];
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const i = rowIdx[at];
      const value = sign * values[at];
      const isKept = remains[i] + remains[j] === 2;
      if (i !== j && place[i] >= 0 && place[j] >= 0) offDiagonal[filled++] = isKept ? value : 0;
      if (isKept) {
        if (i === j) diagonalOfQ[place[j]] = larger(0, value);
      } else if (remains[i] === 1) c[place[i]] += value * x[j];
      else if (remains[j] === 1) c[place[j]] += value * x[i];
      else constant += (i === j ? 0.5 * value : value) * x[i] * x[j];
    }
  }
  return constant;
}

/** Gives each variable its component, from those of the workspace, and its scale. */
export function spreadUnits(given: Given, problem: ScaledProblem, component: Ints, units: Units): void {
  const { place, remains } = given;
  for (let j = 0; j < given.A.cols; j++) {
    units.component[j] = remains[j] === 1 ? 1 + component[place[j]] : 0;
    units.scale[j] = remains[j] === 1 ? problem.unscale[place[j]] : 1;
  }
}

/** Unscales the variables that remain. One on a bound gets that very bound, whatever a moved origin has rounded. */
export function unscaleVariables(
  given: Given,
  problem: ScaledProblem,
  scaled: Doubles,
  origin: Doubles,
  isMoved: int,
): void {
  const { place, remains, x } = given;
  const { unscale, lower, upper } = problem;
  for (let j = 0; j < given.A.cols; j++) {
    if (remains[j] === 0) continue;
    const at = place[j];
    const start = isMoved === 1 ? origin[at] * unscale[at] : 0;
    const value = start + scaled[at] * unscale[at];
    const bound = scaled[at] === lower[at] ? given.lower[j] : scaled[at] === upper[at] ? given.upper[j] : Infinity;
    x[j] = Math.abs(value - bound) <= ROUNDING * (Math.abs(start) + Math.abs(value)) ? bound : value;
  }
}

/** Unscales those of the first `count` multipliers that remain and whose sign selects a limit, and zeroes the others. */
export function unscaleDuals(given: Given, problem: ScaledProblem, scaled: Doubles, count: int): void {
  const { place, remains, dual } = given;
  const { dualUnscale, lower, upper, firstConeRow } = problem;
  for (let i = 0; i < count; i++) {
    const at = place[i];
    const isHeld =
      remains[i] === 1 && (scaled[at] > 0 ? lower[at] > -Infinity : upper[at] < Infinity || at >= firstConeRow);
    dual[i] = isHeld ? scaled[at] * dualUnscale[at] : 0;
  }
}
