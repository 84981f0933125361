// Reads plans out of the solver's vectors, and moves them along in time.
import { clamp } from "../builders/values.ts";
import type { Point } from "../problem/result.ts";
import { multiplyVector } from "../sparse/algebra.ts";
import type { Design } from "./design.ts";
import { stageWidth } from "./formulation.ts";
import type { Plan } from "./types.ts";

export type Path = Pick<Plan, "inputs" | "states">;

/** A point one step later: the first stage is gone and the last one is repeated. */
export function shifted({ x, rowDuals, boundDuals }: Point, horizon: number): Point {
  const shift = (vector: Float64Array): Float64Array => vector.slice().copyWithin(0, vector.length / horizon);
  return { x: shift(x), rowDuals: shift(rowDuals), boundDuals: shift(boundDuals) };
}

/** The inputs of `x`, or without it the previous one throughout, each moved into the rate limits and then its own. */
function admissibleInputs(design: Design, x: Float64Array | undefined): Float64Array[] {
  const { inputLower, inputUpper, rateLower, rateUpper } = design;
  const width = stageWidth(design);
  let input = design.previousInput;
  return design.dynamics.map((_, k) => {
    input = input.map((before, i) => {
      const reachable = clamp(x ? x[k * width + i] : before, before + rateLower[k][i], before + rateUpper[k][i]);
      return clamp(reachable, inputLower[k][i], inputUpper[k][i]);
    });
    return input;
  });
}

/** The states are the solver's own, since simulating an unstable plant would blow up its rounding errors. */
export function solvedPath(design: Design, state: Float64Array, x: Float64Array): Path {
  const { inputs, states } = design.sizes;
  const width = stageWidth(design);
  const predicted = design.dynamics.map((_, k) => x.slice(k * width + inputs, k * width + inputs + states));
  return { inputs: admissibleInputs(design, x), states: [state, ...predicted] };
}

/** Where the inputs of an earlier plan lead from this state. */
export function fallbackPath(design: Design, state: Float64Array, x: Float64Array | undefined): Path {
  const inputs = admissibleInputs(design, x);
  const states = [state];
  for (const [k, { A, B, offset }] of design.dynamics.entries()) {
    const forced = multiplyVector(B, inputs[k]);
    states.push(multiplyVector(A, states[k]).map((free, i) => free + forced[i] + offset[i]));
  }
  return { inputs, states };
}

export function violationOf({ stateLower, stateUpper }: Design, { states }: Path): number {
  let worst = 0;
  for (const [k, lower] of stateLower.entries()) {
    for (let i = 0; i < lower.length; i++) {
      worst = Math.max(worst, lower[i] - states[k + 1][i], states[k + 1][i] - stateUpper[k][i]);
    }
  }
  return worst;
}
