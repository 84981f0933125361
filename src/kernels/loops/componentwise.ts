// The errors of a point, each relative to the terms of its own constraint or variable (Oettli and Prager). So a small
// part of a problem counts like a large one, in any units. Three things adjust the terms:
//  - They vanish with x, so each variable adds its typical length, or slope (Arioli, Demmel and Duff).
//  - They grow with the distance of the origin, so they count only up to what does not: the component's extent, which is
//    the farthest that any of its constraints lies from its limit, and the steepest entry of its gradient.
//  - They grow as a point runs off along a ray, so they count only up to FARTHEST times those of the data.
import { isPrintingError, MAGNIFIED_NOISE, NOISE } from "../../roundoff.ts";
import { clear, type int, larger, smaller } from "../scalar/arrays.ts";
import {
  type Audit,
  IS_VIOLATED,
  raiseTotal,
  type Units,
  WORST_IMBALANCE,
  WORST_PRODUCT,
  WORST_VIOLATION,
} from "./audit.ts";
import { heightAbove } from "./documented.ts";
import { sumLess } from "./exact-sum.ts";

/** The error that `optimal` allows under the default tolerances. Noise, and a length that is zero, never come to more. */
export const COMPONENTWISE_TOLERANCE: number = 1e-7;
/** The most that terms count for, in multiples of those of the data; and the most whose noise is excused. */
export const FARTHEST: number = 100;
export const FARTHEST_NOISE: number = 1e5;

/** What an error is divided by. `own` are its terms, `rounded` those that carry noise, and `data` those at a typical x. */
function yardstick(own: number, extent: number, rounded: number, data: number, largestData: number): number {
  const noise = NOISE * rounded * smaller(1, (FARTHEST_NOISE * largestData) / own);
  return smaller(smaller(own, extent), FARTHEST * data) + noise / COMPONENTWISE_TOLERANCE;
}

export function typicalLength(units: Units, j: int): number {
  return units.length[units.component[j]] * units.scale[j];
}

export function widen(audit: Audit, component: int, share: number): void {
  if (share > audit.extent[component] && share < Infinity) audit.extent[component] = share;
}

/** Leaves in `force` the yardstick of each variable's dual residual. */
export function weighForces(audit: Audit, components: int): void {
  const { products, terms, force, extent } = audit;
  const { component, scale, slope } = audit.units;
  const { colPtr } = audit.given.Q;
  const n = audit.given.A.cols;
  clear(extent, components, 2 * components);
  for (let j = 0; j < n; j++)
    widen(audit, components + component[j], (Math.abs(sumLess(products, j, 0)) * scale[j]) / slope[component[j]]);
  for (let j = 0; j < n; j++) {
    const typical = slope[component[j]] / scale[j];
    const own = typical + terms[j] + (audit.isCurved === 1 ? Math.abs(audit.curvedForces[2 * j]) : 0);
    const rounded = own + (audit.isCurved === 1 ? audit.curvedTerms[j] : 0);
    const data = typical + Math.abs(audit.given.c[j]) + Math.abs(products[2 * j]);
    const steepest = extent[components + component[j]] * typical;
    // |Q||x| grows with the distance of the origin, so it counts as if x were no longer than FARTHEST extents.
    const share = colPtr[j + 1] > colPtr[j] ? FARTHEST * extent[component[j]] : 1;
    const local = Math.abs(sumLess(products, j, 0)) + share * own;
    const reach = yardstick(own, smaller(steepest, local), rounded, data, larger(data, steepest));
    const residual = force[j];
    force[j] = reach > 0 ? reach : Infinity;
    raiseTotal(audit, WORST_IMBALANCE, residual / force[j]);
  }
}

/** Adds an entry of this magnitude to constraint i, for variable j of this typical length. */
// @inline
export function addToConstraint(audit: Audit, i: int, j: int, entry: number, length: number): void {
  const { constraints, units } = audit;
  constraints.terms[i] += entry * (Math.abs(audit.given.x[j]) + length);
  if (length === 0) constraints.zero[i] += entry * units.zeroLength[units.component[j]] * units.scale[j];
  else {
    constraints.length[i] += entry * length;
    constraints.component[i] = units.component[j];
    if (entry > constraints.leverage[i] * audit.force[j]) constraints.leverage[i] = entry / audit.force[j];
  }
}

/** Sums the rows, and finds the extents that they and the bounds give. */
export function weighRows(audit: Audit, components: int): void {
  const { units, constraints, extent } = audit;
  const { size, lower, upper, x } = audit.given;
  const { cols, colPtr, rowIdx, values } = audit.given.A;
  for (let k = 0; k < components; k++) extent[k] = 1;
  for (let i = 0; i < constraints.count; i++) {
    constraints.terms[i] = 0;
    constraints.length[i] = 0;
    constraints.zero[i] = 0;
    constraints.leverage[i] = 0;
    constraints.component[i] = 0;
  }
  for (let j = 0; j < cols; j++) {
    const length = typicalLength(units, j);
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++)
      if (values[at] !== 0) addToConstraint(audit, rowIdx[at], j, Math.abs(values[at]), length);
    // A point that is tiny beside the typical length lies at the origin, which therefore is not far.
    extent[units.component[j]] = larger(
      0,
      smaller(extent[units.component[j]], 1 - (FARTHEST * Math.abs(x[j])) / length),
    );
  }
  for (let i = 0; i < size; i++) {
    const distance = smaller(heightAbove(audit, i, lower[i]), -heightAbove(audit, i, upper[i]));
    if (i < cols) widen(audit, units.component[i], distance / typicalLength(units, i));
    else widen(audit, constraints.component[i - cols], distance / constraints.length[i - cols]);
  }
}

/** `distance` is from the limit that the multiplier selects, and `share` the most that it adds to any variable's force. */
function note(audit: Audit, slack: number, distance: number, share: number, reach: number, noise: number): void {
  const { totals } = audit;
  if (-slack > totals[WORST_VIOLATION] * reach) totals[WORST_VIOLATION] = -slack / reach;
  if (-slack > noise) totals[IS_VIOLATED] = 1;
  // A multiplier far above the forces of the data shows limits that all but clash, and makes much of a short distance.
  if (share > totals[WORST_PRODUCT] && distance > 0)
    raiseTotal(audit, WORST_PRODUCT, smaller(1, distance / reach) * (distance > noise ? share : smaller(1, share)));
}

export function noteConstraint(
  audit: Audit,
  i: int,
  slack: number,
  distance: number,
  multiplier: number,
  limit: number,
): void {
  const { zero, leverage, component } = audit.constraints;
  const terms = audit.constraints.terms[i];
  const length = audit.constraints.length[i];
  if (length > 0) {
    const data = length + Math.abs(limit);
    const reach = yardstick(terms, audit.extent[component[i]] * length, terms, data, data);
    const noise = smaller(MAGNIFIED_NOISE * terms, FARTHEST_NOISE * NOISE * data);
    note(audit, slack, distance, Math.abs(multiplier) * leverage[i], reach, noise);
  } else if (!isPrintingError(-slack, terms)) {
    // No variable that is free to move has a part in it, so it is met or not by the data alone.
    const noise = (zero[i] > 0 ? zero[i] : audit.units.zeroLimit[0]) + MAGNIFIED_NOISE * terms;
    note(audit, slack, 0, 0, noise / COMPONENTWISE_TOLERANCE, noise);
  }
}

export function noteLimits(audit: Audit): void {
  const { sign, size, lower, upper, x, dual } = audit.given;
  const n = audit.given.A.cols;
  for (let i = 0; i < size; i++) {
    const above = heightAbove(audit, i, lower[i]);
    const below = -heightAbove(audit, i, upper[i]);
    const slack = smaller(above, below);
    const distance = i < n || lower[i] < upper[i] ? Math.abs(dual[i] * sign > 0 ? above : below) : 0;
    if (i >= n) noteConstraint(audit, i - n, slack, distance, dual[i], above < below ? lower[i] : upper[i]);
    else {
      const typical = typicalLength(audit.units, i);
      const terms = Math.abs(x[i]) + typical;
      const reach = yardstick(terms, audit.extent[audit.units.component[i]] * typical, terms, Infinity, Infinity);
      note(audit, slack, distance, Math.abs(dual[i]) / audit.force[i], reach, MAGNIFIED_NOISE * terms);
    }
  }
}
