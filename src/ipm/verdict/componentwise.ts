// The errors of a point, each relative to the terms of its own constraint or variable (Oettli and Prager). So a small
// part of a problem counts like a large one, in any units. Three things adjust the terms:
//  - They vanish with x, so each variable adds its typical length, or slope (Arioli, Demmel and Duff).
//  - They grow with the distance of the origin, so they count only up to what does not: the component's extent, which is
//    the farthest that any of its constraints lies from its limit, and the steepest entry of its gradient.
//  - They grow as a point runs off along a ray, so they count only up to FARTHEST times those of the data.
import type { Memory } from "../../kernels/pool.ts";
import { sumLess } from "../../problem/exact-sum.ts";
import { type Model, senseSign } from "../../problem/model.ts";
import type { Point, Residuals } from "../../problem/result.ts";
import { isPrintingError, MAGNIFIED_NOISE, NOISE } from "../../roundoff.ts";
import { Constraints } from "./constraints.ts";
import type { Sums } from "./sums.ts";
import type { Units } from "./units.ts";

/** The error that `optimal` allows under the default tolerances. Noise, and a length that is zero, never come to more. */
export const COMPONENTWISE_TOLERANCE: number = 1e-7;
/** The most that terms count for, in multiples of those of the data; and the most whose noise is excused. */
const FARTHEST: number = 100;
const FARTHEST_NOISE: number = 1e5;

/** `gap` is the largest product of a multiplier and the distance of its limit, each relative and counted up to 1. */
export interface ComponentwiseErrors extends Residuals {
  /** Whether x meets every constraint but for noise. */
  isFeasible: boolean;
}

/**
 * What an error is divided by. `own` are its terms, `rounded` those that carry noise, and `data` those at a typical x.
 * A point that has run off is not excused by its noise.
 */
function yardstick(own: number, extent: number, rounded: number, data: number, largestData: number = data): number {
  const noise = NOISE * rounded * Math.min(1, (FARTHEST_NOISE * largestData) / own);
  return Math.min(own, extent, FARTHEST * data) + noise / COMPONENTWISE_TOLERANCE;
}

export class ComponentwiseMeter {
  private readonly model: Model;
  private readonly units: Units;
  private readonly sums: Sums;
  private readonly constraints: Constraints;
  /** By variable: the yardstick of its dual residual. */
  private readonly force: Float64Array;
  /** By component, in its typical slopes and then in its typical lengths. */
  private readonly extent: Float64Array;
  private errors!: ComponentwiseErrors;

  constructor(model: Model, units: Units, sums: Sums, memory: Memory) {
    this.model = model;
    this.units = units;
    this.sums = sums;
    this.constraints = new Constraints(model, units, memory);
    this.force = memory.workDoubles(model.c.length);
    this.extent = memory.workDoubles(units.length.length);
  }

  /** For the point that was last measured into the sums. */
  measure(point: Point): ComponentwiseErrors {
    this.errors = { primal: 0, dual: 0, gap: 0, isFeasible: true };
    this.measureStationarity(point.x);
    this.constraints.linearize(point.x, this.force, this.sums.cones);
    this.findExtents(point.x);
    this.measureBounds(point);
    this.measureRows(point);
    this.measureCurved(point);
    return this.errors;
  }

  private measureStationarity(x: Float64Array): void {
    const { component, scale, slope } = this.units;
    const { products, terms, stationarity, cones } = this.sums;
    const { extent, force, errors } = this;
    const { c } = this.model;
    extent.fill(0);
    for (let j = 0; j < x.length; j++) {
      const gradient = Math.abs(sumLess(products, j, 0));
      const share = (gradient * scale[j]) / slope[component[j]];
      if (share > extent[component[j]]) extent[component[j]] = share;
    }
    for (let j = 0; j < x.length; j++) {
      const typical = slope[component[j]] / scale[j];
      const own = typical + terms[j] + (cones ? Math.abs(cones.forces[2 * j]) : 0);
      const data = typical + Math.abs(c[j]) + Math.abs(products[2 * j]);
      const steepest = extent[component[j]] * typical;
      const rounded = own + (cones ? cones.forceTerms[j] : 0);
      force[j] = yardstick(own, steepest, rounded, data, Math.max(data, steepest)) || Infinity;
      errors.dual = Math.max(errors.dual, stationarity[j] / force[j]);
    }
  }

  private widen(component: number, share: number): void {
    if (share > this.extent[component] && share < Infinity) this.extent[component] = share;
  }

  /** A cone or a quadratic row lies at least its radius from its limit, on the far side. */
  private findExtents(x: Float64Array): void {
    const { lower, upper, rowLower, rowUpper } = this.model;
    const { component, scale, length } = this.units;
    const { products } = this.sums;
    const { constraints } = this;
    const n = x.length;
    // A point that is small beside the typical length lies at the origin, which therefore is not far.
    this.extent.fill(1);
    for (let j = 0; j < n; j++) {
      const k = component[j];
      this.extent[k] = Math.max(0, Math.min(this.extent[k], 1 - (2 * Math.abs(x[j])) / (length[k] * scale[j])));
    }
    for (let j = 0; j < n; j++) {
      this.widen(component[j], Math.min(x[j] - lower[j], upper[j] - x[j]) / (length[component[j]] * scale[j]));
    }
    for (let i = 0; i < rowLower.length; i++) {
      const distance = Math.min(sumLess(products, n + i, rowLower[i]), -sumLess(products, n + i, rowUpper[i]));
      this.widen(constraints.component[i], distance / constraints.length[i]);
    }
    for (let k = 0; k < constraints.radius.length; k++)
      this.widen(constraints.component[rowLower.length + k], constraints.radius[k]);
    this.extent[length.length - 1] = 0;
  }

  /** `distance` is from the limit that the multiplier selects, and `share` the most that it adds to any variable's force. */
  private note(violation: number, distance: number, share: number, reach: number, noise: number): void {
    const { errors } = this;
    if (violation > errors.primal * reach) errors.primal = violation / reach;
    if (violation > noise) errors.isFeasible = false;
    if (share > errors.gap && distance > 0)
      errors.gap = Math.max(errors.gap, Math.min(1, distance / reach) * Math.min(1, share));
  }

  private measureBounds({ x, boundDuals }: Point): void {
    const { lower, upper } = this.model;
    const { component, scale, length } = this.units;
    const sign = senseSign(this.model);
    for (let j = 0; j < x.length; j++) {
      const typical = length[component[j]] * scale[j];
      const size = Math.abs(x[j]) + typical;
      const violation = Math.max(lower[j] - x[j], x[j] - upper[j]);
      const distance = Math.abs(x[j] - (sign * boundDuals[j] > 0 ? lower[j] : upper[j]));
      const reach = yardstick(size, this.extent[component[j]] * typical, size, Infinity);
      this.note(violation, distance, Math.abs(boundDuals[j]) / this.force[j], reach, MAGNIFIED_NOISE * size);
    }
  }

  private noteConstraint(i: number, slack: number, distance: number, multiplier: number, limit: number): void {
    const { size, length, zero, leverage, component } = this.constraints;
    const share = Math.abs(multiplier) * leverage[i];
    const terms = size[i];
    if (length[i] > 0) {
      const data = length[i] + Math.abs(limit);
      const reach = yardstick(terms, this.extent[component[i]] * length[i], terms, data);
      this.note(-slack, distance, share, reach, MAGNIFIED_NOISE * Math.min(terms, 10 * FARTHEST * data));
    } else if (!isPrintingError(-slack, terms)) {
      // No variable that is free to move has a part in it, so it is met or not by the data alone.
      const noise = (zero[i] || this.units.zeroLimit) + MAGNIFIED_NOISE * terms;
      this.note(-slack, 0, 0, noise / COMPONENTWISE_TOLERANCE, noise);
    }
  }

  private measureRows({ x, rowDuals }: Point): void {
    const { rowLower, rowUpper } = this.model;
    const { products } = this.sums;
    const sign = senseSign(this.model);
    for (let i = 0; i < rowDuals.length; i++) {
      const above = sumLess(products, x.length + i, rowLower[i]);
      const below = -sumLess(products, x.length + i, rowUpper[i]);
      const distance = rowLower[i] < rowUpper[i] ? Math.abs(sign * rowDuals[i] > 0 ? above : below) : 0;
      const limit = above < below ? rowLower[i] : rowUpper[i];
      this.noteConstraint(i, Math.min(above, below), distance, rowDuals[i], limit);
    }
  }

  /** A cone's multiplier w selects the tangent whose distance is sᵀw/w₀. */
  private measureCurved({ coneDuals, quadraticDuals }: Point): void {
    const { A, cones, quadraticRows } = this.model;
    if (!this.sums.cones) return;
    const { limit, length, bend } = this.constraints;
    const { slacks, margins } = this.sums.cones;
    let k = 0;
    for (let head = 0; cones && coneDuals && k < cones.sizes.length; head += cones.sizes[k++]) {
      let product = 0;
      for (let i = head; i < head + cones.sizes[k]; i++) product += slacks[i] * coneDuals[i];
      const distance = Math.max(margins[k], Math.abs(product / coneDuals[head]) - NOISE * slacks[head]);
      this.noteConstraint(A.rows + k, margins[k], distance, coneDuals[head], limit[k]);
    }
    for (let row = 0; quadraticRows && quadraticDuals && row < quadraticDuals.length; row++, k++) {
      this.noteConstraint(A.rows + k, margins[k], Math.abs(margins[k]), quadraticDuals[row], limit[k]);
      // Far along a flat direction of Q, the rounding of Q alone can put a point inside.
      const data = length[A.rows + k] + Math.abs(quadraticRows[row].upper);
      if (NOISE * bend[k] > margins[k] + FARTHEST_NOISE * NOISE * data) this.errors.isFeasible = false;
    }
  }
}
