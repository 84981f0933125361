// Where the solver starts at the next step.
import type { Point, Result } from "../problem/result.ts";
import { valuesOf } from "./appraisal.ts";
import { isAllFinite } from "./dense.ts";
import type { Formulation } from "./formulation.ts";
import type { Place } from "./skeleton.ts";
import type { Signal } from "./terms.ts";
import type { Trajectory } from "./trajectory.ts";
import type { Plan } from "./types.ts";

/** The vectors of a point, and how much of each a stage takes. */
const STRIDES = { x: "variables", rowDuals: "rows", boundDuals: "variables", coneDuals: "coneRows" } as const;
const PARTS = Object.keys(STRIDES) as (keyof typeof STRIDES)[];

/** A signal's variables, and the least slacks that its soft limits need. */
function writeSignal(x: Float64Array, signal: Signal, { variable, slack }: Place, values: Float64Array): void {
  const { soft, lower, upper } = signal;
  x.set(values, variable);
  for (let at = 0; at < soft.length; at++) {
    const { index } = soft[at];
    x[slack + 2 * at] = Math.max(0, values[index] - upper[index]);
    x[slack + 2 * at + 1] = Math.max(0, lower[index] - values[index]);
  }
}

function writePath(x: Float64Array, { terms, skeleton }: Formulation, path: Trajectory): void {
  const write = (signal: Signal, place: Place): void => writeSignal(x, signal, place, valuesOf(signal, path, terms));
  for (let k = 0; k < path.inputs.length; k++) {
    x.set(path.inputs[k], k * skeleton.stride.variables);
    for (let at = 0; at < terms.stages[k].length; at++) write(terms.stages[k][at], skeleton.stages[k][at]);
  }
  if (terms.polytope && skeleton.polytope) write(terms.polytope, skeleton.polytope);
}

function zeroLike({ x, rowDuals, boundDuals, coneDuals }: Point): Point {
  const zero = ({ length }: Float64Array): Float64Array => new Float64Array(length);
  return {
    x: zero(x),
    rowDuals: zero(rowDuals),
    boundDuals: zero(boundDuals),
    coneDuals: coneDuals && zero(coneDuals),
  };
}

/**
 * The solver goes on from its own point and multipliers for as long as they are of use to the plan. Once they are not, it
 * starts afresh from the plan that was applied, so that it cannot be stuck at one point. Either is shifted by a stage: the
 * last one is repeated, and the terminal set's part stays. `spare` is an earlier start of this layout, to be overwritten.
 */
export function nextStart(
  formulation: Formulation,
  result: Result,
  source: Plan["source"],
  path: Trajectory,
  spare: Point = zeroLike(result),
): Point | undefined {
  const { stride } = formulation.skeleton;
  for (const name of PARTS) {
    if (source === "fallback") spare[name]?.fill(0);
    else spare[name]?.set(result[name] ?? []);
  }
  if (source === "fallback") writePath(spare.x, formulation, path);
  for (const name of PARTS) {
    const width = stride[STRIDES[name]];
    spare[name]?.copyWithin(0, width, width * path.inputs.length);
  }
  return PARTS.every((name) => !spare[name] || isAllFinite(spare[name])) ? spare : undefined;
}
