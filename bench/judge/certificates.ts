// A ray is a proof if it is exact for matrices within 1e-9 of the given ones, entry by entry, which by Oettli and
// Prager is a bound on each equation's error beside the size of its own terms. No choice of units changes that.

import type { Model } from "../../src/problem/model.ts";
import type { InfeasibilityCertificate } from "../../src/problem/result.ts";
import { ExactSums } from "./exact-sums.ts";
import {
  coneExcesses,
  dualTerms,
  exact,
  excess,
  MISSING,
  mapCones,
  product,
  senseSign,
  symmetricProduct,
} from "./terms.ts";

const BACKWARD_ERROR: number = 1e-9;
/** The least gain, as a share of the terms that sum to it: about a hundred roundings. */
const CLEAR_OF_ROUNDING: number = 1e-14;

/** How far some conditions of a ray are from holding, and the size of the matrix terms in each. */
interface Conditions {
  name: string;
  errors: ArrayLike<number> & Iterable<number>;
  /** Absent where no change of a matrix can mend an error. */
  magnitudes?: ArrayLike<number>;
}

/** A Farkas ray owes nothing to the objective, so its signs are those of minimization under either sense. */
export function farkasFault(model: Model, ray: InfeasibilityCertificate): string | undefined {
  if (ray.crossed) {
    const { kind, index } = ray.crossed;
    const [lower, upper] = kind === "row" ? [model.rowLower, model.rowUpper] : [model.lower, model.upper];
    return lower[index] > upper[index] ? undefined : `the limits of ${kind} ${index} do not cross`;
  }
  const { forces, support, leaning, outside } = dualTerms(model, ray, ray.point ?? MISSING, 1);
  const balance = forces.reduce((sum, force) => sum.addAll(1, force), new ExactSums(model.c.length));
  const magnitudes = balance.magnitudes.slice();
  const heights = model.cones && mapCones(model.cones, ray.coneDuals ?? MISSING, (t) => Math.abs(t));
  return rayFault(support, [
    { name: "multiplier on an absent limit", errors: [leaning] },
    { name: "cone multiplier", errors: outside, magnitudes: heights },
    { name: "balance of variable", errors: balance.addAll(1, ray.boundDuals).values().map(Math.abs), magnitudes },
  ]);
}

export function directionFault(model: Model, d: Float64Array): string | undefined {
  const Ad = product(model.A, d);
  const conditions: Conditions[] = [
    { name: "approach to bound", errors: approachRates(d, model.lower, model.upper) },
    {
      name: "approach to row",
      errors: approachRates(Ad.values(), model.rowLower, model.rowUpper),
      magnitudes: Ad.magnitudes,
    },
    vanishing("curvature at variable", symmetricProduct(model.Q, d)),
  ];
  if (model.cones) {
    const Gd = product(model.cones.G, d);
    const magnitudes = mapCones(model.cones, Gd.magnitudes, (t, length) => t + length);
    conditions.push({ name: "exit from cone", errors: coneExcesses(model.cones, Gd.values()), magnitudes });
  }
  for (const [k, { Q, a, upper }] of (model.quadraticRows ?? []).entries()) {
    if (upper === Infinity) continue;
    conditions.push(vanishing(`curvature of quadratic row ${k} at variable`, symmetricProduct(Q, d)));
    const slope = a && exact(a).dot(d);
    if (slope)
      conditions.push({
        name: `slope of quadratic row ${k}, entry`,
        errors: slope.values(),
        magnitudes: slope.magnitudes,
      });
  }
  return rayFault(new ExactSums(1).addAll(-senseSign(model), exact(model.c).dot(d)), conditions);
}

function vanishing(name: string, sums: ExactSums): Conditions {
  return { name, errors: sums.values().map(Math.abs), magnitudes: sums.magnitudes };
}

/** How fast each entry moves toward a finite limit. */
function approachRates(direction: Float64Array, lower: Float64Array, upper: Float64Array): Float64Array {
  return direction.map((rate, i) => (Number.isFinite(rate > 0 ? upper[i] : lower[i]) ? Math.abs(rate) : 0));
}

function rayFault(gains: ExactSums, conditions: Conditions[]): string | undefined {
  const gain = gains.value();
  const [terms] = gains.magnitudes;
  if (!(gain > CLEAR_OF_ROUNDING * terms))
    return `the ray gains ${gain.toExponential(1)} from terms of ${terms.toExponential(1)}`;
  for (const { name, errors, magnitudes } of conditions) {
    for (let i = 0; i < errors.length; i++) {
      const allowed = BACKWARD_ERROR * (magnitudes?.[i] ?? 0);
      if (!(errors[i] <= allowed)) return excess(`${name} ${i}:`, errors[i], allowed);
    }
  }
}
