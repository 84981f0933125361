// What a trajectory costs, and how it stands to the limits. Each term is worked out from its own deviation, since far
// from the origin the objective of the plain problem is a small difference of huge numbers.
import { dot } from "../builders/values.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { addProduct, norm } from "./dense.ts";
import type { Formulation } from "./formulation.ts";
import type { SoftEntry } from "./readers.ts";
import type { Ball, Signal, Terms } from "./terms.ts";
import type { Trajectory } from "./trajectory.ts";

export interface Appraisal {
  /** Penalties included. */
  cost: number;
  /** The most by which any limit is passed, or 0. */
  violation: number;
  /** The same for the hard limits alone. */
  hardViolation: number;
}

/** (v − centre)ᵀW(v − centre) + slopeᵀ(v − centre), for as much of the end of `v` as the centre takes. */
function addCost(sum: Appraisal, W: CscMatrix, v: Float64Array, centre: Float64Array, slope?: Float64Array): void {
  const { cols, colPtr, rowIdx, values } = W;
  const first = v.length - cols;
  for (let j = 0; j < cols; j++) {
    let pull = slope ? slope[j] : 0;
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      const i = rowIdx[at];
      pull += (i === j ? 1 : 2) * values[at] * (v[first + i] - centre[i]);
    }
    sum.cost += pull * (v[first + j] - centre[j]);
  }
}

function addExcess(sum: Appraisal, excess: number, penalty: SoftEntry | undefined): void {
  sum.violation = Math.max(sum.violation, excess);
  if (penalty) sum.cost += excess * (penalty.linear + penalty.quadratic * excess);
  else sum.hardViolation = Math.max(sum.hardViolation, excess);
}

/** They hold until the next call. */
export function valuesOf(
  { name, time, combination }: Signal,
  { states, inputs }: Trajectory,
  terms: Terms,
): Float64Array {
  if (!combination) return states[time];
  const values = addProduct(terms.scratch[name].fill(0), combination.C, states[time]);
  return time < inputs.length ? addProduct(values, combination.D, inputs[time]) : values;
}

function addSignal(sum: Appraisal, signal: Signal, values: Float64Array): void {
  const { lower, upper, soft, cost, price } = signal;
  if (cost) addCost(sum, cost.W, values, cost.centre);
  if (price) sum.cost += dot(price, values);
  for (let i = 0, nextSoft = 0; i < values.length; i++) {
    const penalty = nextSoft < soft.length && soft[nextSoft].index === i ? soft[nextSoft++] : undefined;
    // An overflow to NaN counts as a violation.
    if (!(values[i] >= lower[i]) && lower[i] > -Infinity) addExcess(sum, lower[i] - values[i], penalty);
    if (!(values[i] <= upper[i]) && upper[i] < Infinity) addExcess(sum, values[i] - upper[i], penalty);
  }
}

function addEllipsoid(sum: Appraisal, { root, centre, radius, soft }: Ball, { values }: Trajectory): void {
  const deviation = centre.map((value, i) => values[values.length - centre.length + i] - value);
  const excess = norm(addProduct(new Float64Array(root.rows), root, deviation)) - radius;
  if (!(excess <= 0)) addExcess(sum, excess, soft.at(0));
}

export function appraise({ design, terms }: Formulation, trajectory: Trajectory): Appraisal {
  const { inputs, previousInput } = trajectory;
  const { stages, polytope, ellipsoid, tailCost } = terms;
  const sum: Appraisal = { cost: 0, violation: 0, hardViolation: 0 };
  for (let k = 0; k < inputs.length; k++) {
    addCost(sum, design.inputCost[k], inputs[k], design.inputReference[k]);
    addCost(sum, design.rateCost[k], inputs[k], k > 0 ? inputs[k - 1] : previousInput);
    sum.cost += dot(design.inputPrice[k], inputs[k]);
    for (const signal of stages[k]) addSignal(sum, signal, valuesOf(signal, trajectory, terms));
  }
  if (tailCost) addCost(sum, tailCost.W, trajectory.values, tailCost.centre, tailCost.slope);
  if (polytope) addSignal(sum, polytope, valuesOf(polytope, trajectory, terms));
  if (ellipsoid) addEllipsoid(sum, ellipsoid, trajectory);
  return sum;
}

/** Copies for the caller: one for each step, if the problem has outputs. */
export function outputsOf({ design, terms }: Formulation, trajectory: Trajectory): Float64Array[] {
  return design.sizes.output === 0
    ? []
    : terms.stages.map((signals) => valuesOf(signals[1], trajectory, terms).slice());
}
