// The Jordan algebra of second-order cones, on a group of cones at once. A vector x = (x₀, x₁) has a head and a tail.
// The loops over tails run across the cones of a group, or along the tail where a group is one large cone.
import { clear, type Doubles, type int, larger } from "../scalar/arrays.ts";
import type { Cones } from "./iterate.ts";

/** A determinant is not known to better than this share of its terms. */
const LEAST_DETERMINANT: number = 1e-16;

// @inline
export function conesIn(cones: Cones, group: int): int {
  return cones.groupCone[group + 1] - cones.groupCone[group];
}

/** Two sums at once, so that neither addition waits for the other. */
function dotInHalves(a: Doubles, b: Doubles, from: int, to: int): number {
  const half = (to - from) >> 1;
  const middle = from + half;
  let first: number = 0;
  let second: number = 0;
  // @simd
  for (let i = 0; i < half; i++) {
    first += a[from + i] * b[from + i];
    second += a[middle + i] * b[middle + i];
  }
  return middle + half < to ? first + second + a[to - 1] * b[to - 1] : first + second;
}

/** out = a₁ᵀb₁, by cone. */
export function dotTails(cones: Cones, group: int, a: Doubles, b: Doubles, out: Doubles): void {
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  const end = cones.groupRow[group + 1];
  if (count === 1) {
    out[cone] = dotInHalves(a, b, cones.groupRow[group] + 1, end);
    return;
  }
  clear(out, cone, cone + count);
  for (let row = cones.groupRow[group] + count; row < end; row += count) {
    // @simd
    for (let k = 0; k < count; k++) out[cone + k] += a[row + k] * b[row + k];
  }
}

/** out₁ = firstWeight·a₁ + secondWeight·b₁. */
export function combineTails(cones: Cones, group: int, a: Doubles, b: Doubles, out: Doubles): void {
  const { firstWeight, secondWeight } = cones;
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  const end = cones.groupRow[group + 1];
  if (count === 1) {
    // @simd
    for (let i = cones.groupRow[group] + 1; i < end; i++) out[i] = firstWeight[cone] * a[i] + secondWeight[cone] * b[i];
    return;
  }
  for (let row = cones.groupRow[group] + count; row < end; row += count) {
    // @simd
    for (let k = 0; k < count; k++)
      out[row + k] = firstWeight[cone + k] * a[row + k] + secondWeight[cone + k] * b[row + k];
  }
}

/** out = √(x₀² − ‖x₁‖²), by cone, for an x inside. */
export function rootDeterminants(cones: Cones, group: int, x: Doubles, out: Doubles): void {
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, x, x, out);
  // @simd
  for (let k = 0; k < count; k++) {
    const norm = Math.sqrt(out[cone + k]);
    out[cone + k] = Math.sqrt(larger(x[head + k] - norm, LEAST_DETERMINANT * norm) * (x[head + k] + norm));
  }
}

/** out = Wx for power 1, and W⁻¹x for −1, where W = η·[[w₀, w₁ᵀ], [w₁, I + w₁w₁ᵀ/(1 + w₀)]]. */
export function applyScaling(cones: Cones, group: int, x: Doubles, power: number, out: Doubles): void {
  const { w, eta, dots, firstWeight, secondWeight } = cones;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, w, x, dots);
  // @simd
  for (let k = 0; k < count; k++) {
    const factor = power * eta[cone + k] > 0 ? eta[cone + k] : 1 / eta[cone + k];
    firstWeight[cone + k] = factor;
    secondWeight[cone + k] = factor * (power * x[head + k] + dots[cone + k] / (1 + w[head + k]));
    out[head + k] = factor * (w[head + k] * x[head + k] + power * dots[cone + k]);
  }
  combineTails(cones, group, x, w, out);
}

/** out = a∘b = (aᵀb, a₀b₁ + b₀a₁). */
export function jordanProduct(cones: Cones, group: int, a: Doubles, b: Doubles, out: Doubles): void {
  const { dots, firstWeight, secondWeight } = cones;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, a, b, dots);
  // @simd
  for (let k = 0; k < count; k++) {
    firstWeight[cone + k] = b[head + k];
    secondWeight[cone + k] = a[head + k];
    out[head + k] = a[head + k] * b[head + k] + dots[cone + k];
  }
  combineTails(cones, group, a, b, out);
}

/** Replaces x by the solution of λ∘y = x. */
export function divideByLambda(cones: Cones, group: int, x: Doubles): void {
  const { lambda, dots, firstWeight, secondWeight, slackRoot, dualRoot } = cones;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, lambda, x, dots);
  // @simd
  for (let k = 0; k < count; k++) {
    const first = (lambda[head + k] * x[head + k] - dots[cone + k]) / (slackRoot[cone + k] * dualRoot[cone + k]);
    firstWeight[cone + k] = 1 / lambda[head + k];
    secondWeight[cone + k] = -first / lambda[head + k];
    x[head + k] = first;
  }
  combineTails(cones, group, x, lambda, x);
}

/** The reciprocal of the longest step from x along `change` that stays in every cone. `roots` are those of x. */
export function coneBlocking(cones: Cones, group: int, x: Doubles, roots: Doubles, change: Doubles): number {
  const { dots, squares } = cones;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  dotTails(cones, group, x, change, dots);
  dotTails(cones, group, change, change, squares);
  let blocking: number = 0;
  // @simd
  for (let k = 0; k < count; k++) {
    // det(x + α·change) = det(x)·(1 + 2·linear·α + quadratic·α²).
    const inverse = 1 / (roots[cone + k] * roots[cone + k]);
    const linear = (x[head + k] * change[head + k] - dots[cone + k]) * inverse;
    const quadratic = (change[head + k] * change[head + k] - squares[cone + k]) * inverse;
    blocking = larger(blocking, Math.sqrt(larger(0, linear * linear - quadratic)) - linear);
  }
  return blocking;
}
