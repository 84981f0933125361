// Where large terms cancel in the objective, the rounding of x and of the duals alone can leave a gap above the absolute
// tolerance. The duals have room within their own tolerance, so among the doubles nearby are some with no such gap.
import { rowNorms } from "../../problem/conflict.ts";
import { type Measurement, type ResidualMeter, senseSign } from "../../problem/measure.ts";
import type { Model } from "../../problem/model.ts";
import type { Point, Residuals } from "../../problem/result.ts";

/** A gap above these shares of the objective and of the terms of cᵀx is that of a point far out along a ray. */
const OBJECTIVE_SHARE: number = 1e-3;
const TERM_SHARE: number = 1e-12;
const MOST_CHANGES: number = 6;
/** The share of the dual tolerance that one change may use. */
const ROOM: number = 0.1;

interface Change {
  duals: Float64Array;
  index: number;
  value: number;
  /** What it leaves of the gap. */
  gap: number;
}

/** The change of one multiplier that comes nearest to taking `gap` off the gap, by raising S. */
function bestChange(model: Model, point: Point, norms: Float64Array, gap: number, room: number): Change | undefined {
  const sign = senseSign(model);
  let best: Change | undefined;
  const consider = (duals: Float64Array, index: number, limit: number, side: number, most: number): void => {
    const value = duals[index] + gap / limit;
    const change = value - duals[index];
    const keepsLimit = side * sign * duals[index] >= 0 && side * sign * value >= 0;
    const left = gap - change * limit;
    if (keepsLimit && Math.abs(change) <= most && Math.abs(left) < Math.abs(best?.gap ?? gap))
      best = { duals, index, value, gap: left };
  };
  const scan = (
    duals: Float64Array,
    lower: Float64Array,
    upper: Float64Array,
    normOf: (index: number) => number,
  ): void => {
    for (let i = 0; i < duals.length; i++) {
      const isFixed = lower[i] === upper[i];
      consider(duals, i, lower[i], isFixed ? 0 : 1, room / normOf(i));
      if (!isFixed) consider(duals, i, upper[i], -1, room / normOf(i));
    }
  };
  scan(point.rowDuals, model.rowLower, model.rowUpper, (i) => norms[i]);
  scan(point.boundDuals, model.lower, model.upper, () => 1);
  return best;
}

/** Changes the last digits of a few multipliers, if only the gap is above what is allowed and that brings it under. */
export function closeGap(
  model: Model,
  point: Point,
  measured: Measurement,
  allowed: Residuals,
  meter: ResidualMeter,
): Measurement {
  const { primal, dual, gap } = measured.residuals;
  if (!(gap > allowed.gap && gap < measured.gapRounding && primal <= allowed.primal && dual <= allowed.dual))
    return measured;
  const linearTerms = model.c.reduce((sum, cost, j) => sum + Math.abs(cost * point.x[j]), 0);
  if (gap > OBJECTIVE_SHARE * (1 + measured.scales.gap) && gap > TERM_SHARE * linearTerms) return measured;
  const norms = rowNorms(model.A);
  const undo: [Change, number][] = [];
  let left = measured.signedGap;
  while (undo.length < MOST_CHANGES && Math.abs(left) > allowed.gap / 2) {
    // A multiplier at zero takes the finest change, but only one way. If that is the wrong way, another must overshoot first.
    let overshoot = 0;
    let change = bestChange(model, point, norms, left, ROOM * allowed.dual);
    for (let factor = 1; !change && factor * Math.abs(left) < measured.gapRounding; factor *= 16) {
      overshoot = factor * left;
      change = bestChange(model, point, norms, left + overshoot, ROOM * allowed.dual);
    }
    if (!change) break;
    undo.push([change, change.duals[change.index]]);
    change.duals[change.index] = change.value;
    left = change.gap - overshoot;
  }
  const closed = meter.measure(model, point);
  if (closed.residuals.gap <= allowed.gap && closed.residuals.dual <= allowed.dual) return closed;
  for (const [{ duals, index }, value] of undo.reverse()) duals[index] = value;
  return measured;
}
