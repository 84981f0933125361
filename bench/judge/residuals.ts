import type { Model } from "../../src/problem/model.ts";
import type { Point, Residuals } from "../../src/problem/result.ts";
import {
  coneExcesses,
  dualTerms,
  largest,
  norm,
  product,
  quadraticValue,
  senseSign,
  symmetricProduct,
} from "./terms.ts";

export interface Measurement {
  residuals: Residuals;
  scales: Residuals;
  /** Includes the offset. */
  objective: number;
  /** Σ |xⱼ|·(the magnitudes of the terms of variable j's equation). */
  gapTerms: number;
}

/** The residuals of a point, the scales that they are compared with, and its objective. */
export function measure(model: Model, point: Point): Measurement {
  const { x } = point;
  const { violation, scale } = infeasibility(model, x);
  const { forces, support, leaning, outside } = dualTerms(model, point, x, senseSign(model));
  const sums = symmetricProduct(model.Q, x);
  const dualScale = largest([norm(model.c), ...[sums, ...forces].map((term) => norm(term.values()))]);
  const gap = sums.addAll(1, model.c).dot(x).addAll(-1, support);
  for (const force of [...forces, point.boundDuals]) sums.addAll(-1, force);
  const cost = costAt(model, x);
  return {
    residuals: {
      primal: violation,
      dual: Math.max(norm(sums.values()), leaning, largest(outside)),
      gap: Math.abs(gap.value()),
    },
    scales: { primal: scale, dual: dualScale, gap: Math.abs(cost) },
    objective: cost + model.offset,
    gapTerms: x.reduce((sum, value, j) => sum + Math.abs(value) * sums.magnitudes[j], 0),
  };
}

/** The objective without its offset. */
export function costAt({ Q, c }: Model, x: Float64Array): number {
  return quadraticValue({ Q, a: c }, x).value();
}

/** The primal residual and its scale. */
export function infeasibility(model: Model, x: Float64Array): { violation: number; scale: number } {
  const Ax = product(model.A, x);
  let violation = 0;
  let scale = Math.max(norm(Ax.values()), norm(x));
  for (let i = 0; i < model.A.rows; i++) {
    violation = Math.max(violation, -Ax.minus(i, model.rowLower[i]), Ax.minus(i, model.rowUpper[i]));
  }
  for (let j = 0; j < model.c.length; j++)
    violation = Math.max(violation, model.lower[j] - x[j], x[j] - model.upper[j]);
  if (model.cones) {
    const Gx = product(model.cones.G, x);
    scale = Math.max(scale, norm(Gx.values()));
    violation = Math.max(violation, largest(coneExcesses(model.cones, Gx.addAll(1, model.cones.h).values())));
  }
  for (const row of model.quadraticRows ?? []) {
    const activity = quadraticValue(row, x);
    scale = Math.max(scale, Math.abs(activity.value()));
    violation = Math.max(violation, activity.minus(0, row.upper));
  }
  return { violation, scale };
}
