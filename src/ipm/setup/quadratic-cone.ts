// A quadratic row as a cone. With Q = RᵀR, and about a centre x̂ where its slope g is least, the row reads ½‖u‖² ≤ τ for
// u = R(x − x̂) and τ = τ₀ − gᵀx. For any σ > 0 that is  ‖((τ/σ − σ)/√2, u)‖ ≤ (τ/σ + σ)/√2,  which is best
// conditioned where σ² = τ.
import { type Memory, OWNED } from "../../kernels/pool.ts";
import { nameOf } from "../../problem/conflict.ts";
import { addProduct, addSymmetricProduct, sumLess } from "../../problem/exact-sum.ts";
import type { Model, ModelCones, ModelQuadraticRow } from "../../problem/model.ts";
import { NotConvexError } from "../../problem/not-convex.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { multiplyTransposedVector, multiplyVector, symmetricProduct } from "../../sparse/products.ts";
import { factorSemidefinite, type SemidefiniteFactor } from "../../sparse/square-root.ts";
import { intoColumns } from "../../sparse/storage.ts";

export interface QuadraticCone extends ModelCones {
  row: ModelQuadraticRow;
  factor: SemidefiniteFactor;
  /** The variables that g may hold. */
  linear: Int32Array;
  /** 1/(√2·σ): the rate of the first two entries of the cone with τ. */
  slope: number;
}

/** A slope under this share of its terms is the rounding of the centre. It may be dropped where Q keeps x near that. */
const ROUNDING: number = 1e-12;
/** A σ this many times too large or too small is worth another solve, if the row is violated by this share of τ. */
const IMBALANCE: number = 10;
const VIOLATION: number = 1e-7;
/** Under this share of σ², ½‖u‖² is lost in the rounding of the cone. */
const NOISE: number = 1e-14;
/** Where u vanishes no σ is right, so it falls by no more than this. */
const MOST_SHRINKING: number = 1e-4;

/** Solves RᵀR·x̂ = −a on the pivots that are large enough to divide by. */
function findCentre({ columns, pivotRows, isSound }: SemidefiniteFactor, a: Float64Array): Float64Array {
  const { colPtr, rowIdx, values } = columns;
  const rest = a.slice();
  const centre = new Float64Array(a.length);
  for (let k = 0; k < columns.cols; k++) {
    const entry = isSound[k] ? rest[pivotRows[k]] / values[colPtr[k]] : 0;
    for (let at = colPtr[k] + 1; at < colPtr[k + 1]; at++) rest[rowIdx[at]] -= values[at] * entry;
    centre[pivotRows[k]] = -entry;
  }
  for (let k = columns.cols - 1; k >= 0; k--) {
    if (!isSound[k]) continue;
    for (let at = colPtr[k] + 1; at < colPtr[k + 1]; at++) centre[pivotRows[k]] -= values[at] * centre[rowIdx[at]];
    centre[pivotRows[k]] /= values[colPtr[k]];
  }
  return centre;
}

/** g = Qx̂ + a and τ₀ = upper + ½x̂ᵀQx̂, from Q itself and in twice the precision: far from the origin, both cancel. */
function expandAbout(
  { Q, upper }: ModelQuadraticRow,
  a: Float64Array,
  centre: Float64Array,
  isDefinite: boolean,
): { g: Float64Array; tau: number } {
  const sums = new Float64Array(2 * a.length);
  const constant = new Float64Array(2);
  addSymmetricProduct(sums, Q, centre);
  const terms = symmetricProduct({ ...Q, values: Q.values.map(Math.abs) }, centre.map(Math.abs));
  const g = a.map((entry, j) => {
    const slope = sumLess(sums, j, -entry);
    addProduct(constant, 0, centre[j], sums[2 * j] / 2);
    addProduct(constant, 0, centre[j], sums[2 * j + 1] / 2);
    if (!isDefinite || Math.abs(slope) > ROUNDING * terms[j]) return slope;
    addProduct(constant, 0, centre[j], -slope);
    return 0;
  });
  return { g, tau: sumLess(constant, 0, -upper) };
}

/** Where τ is a variable, the σ at which the two terms of the row balance: along a variable with both, if there is one. */
function balancingSigma({ cols, colPtr, rowIdx, values }: CscMatrix, g: Float64Array | undefined): number {
  let [along, steepest, curvature] = [0, 0, 0];
  for (let j = 0; g && j < cols; j++) {
    const last = colPtr[j + 1] - 1;
    const diagonal = last >= colPtr[j] && rowIdx[last] === j ? values[last] : 0;
    if (diagonal > 0) along = Math.max(along, Math.abs(g[j]) / Math.sqrt(diagonal));
    steepest = Math.max(steepest, Math.abs(g[j]));
    curvature = Math.max(curvature, diagonal);
  }
  return along || steepest / Math.sqrt(curvature || 1);
}

/** The variables of Q and those with a slope, now or before: a pattern that further updates are likely to fit. */
function linearPattern(
  { a }: ModelQuadraticRow,
  factor: SemidefiniteFactor,
  earlier: Int32Array | undefined,
): Int32Array {
  if (!a) return new Int32Array(0);
  const isMember = new Uint8Array(a.length);
  for (const members of [factor.pivotRows, earlier ?? []])
    for (let k = 0; k < members.length; k++) isMember[members[k]] = 1;
  const members = new Int32Array(a.length);
  let count = 0;
  for (let j = 0; j < a.length; j++) if (isMember[j] || a[j] !== 0) members[count++] = j;
  return members.slice(0, count);
}

function toCone(
  row: ModelQuadraticRow,
  factor: SemidefiniteFactor,
  earlier: QuadraticCone | undefined,
  memory: Memory,
  knownSigma?: number,
): QuadraticCone {
  const { rows: n, cols: rank, colPtr, rowIdx, values } = factor.columns;
  const isOpen = row.upper === Infinity;
  const centre = row.a && !isOpen ? findCentre(factor, row.a) : undefined;
  const { g, tau } =
    row.a && centre
      ? expandAbout(row, row.a, centre, !factor.isSound.includes(0))
      : { g: row.a, tau: isOpen ? 1 : row.upper };
  const sigma = knownSigma ?? (Math.max(Math.sqrt(Math.abs(tau)), balancingSigma(row.Q, g)) || 1);
  const slope = isOpen ? 0 : Math.SQRT1_2 / sigma;
  const linear = linearPattern(row, factor, earlier?.linear);
  const entries = values.length + 2 * linear.length;
  const [rowOf, columnOf, entryOf] = [memory.ints(entries), memory.ints(entries), memory.doubles(entries)];
  const firstOfR = 2 * linear.length;
  for (let at = 0; g && at < firstOfR; at++) {
    rowOf[at] = at & 1;
    columnOf[at] = linear[at >> 1];
    entryOf[at] = -slope * g[linear[at >> 1]];
  }
  for (let k = 0; k < rank; k++) for (let at = colPtr[k]; at < colPtr[k + 1]; at++) rowOf[firstOfR + at] = 2 + k;
  columnOf.set(rowIdx, firstOfR);
  if (!isOpen) entryOf.set(values, firstOfR);
  const h = memory.doubles(2 + rank);
  h[0] = Math.SQRT1_2 * (tau / sigma + sigma);
  h[1] = Math.SQRT1_2 * (tau / sigma - sigma);
  if (centre)
    h.set(
      multiplyTransposedVector(factor.columns, centre).map((entry) => 0 - entry),
      2,
    );
  const G = intoColumns(2 + rank, n, rowOf, columnOf, entryOf, memory);
  return { G, h, sizes: Int32Array.of(2 + rank), row, factor, linear, slope };
}

/** `earlier` holds the cones of the same rows before an update. */
export function quadraticCones(model: Model, memory: Memory, earlier: QuadraticCone[] = []): QuadraticCone[] {
  return (model.quadraticRows ?? []).map((row, k) => {
    if (earlier[k]?.row === row) return earlier[k];
    const factor =
      earlier[k]?.row.Q === row.Q ? earlier[k].factor : factorSemidefinite(row.Q, earlier[k]?.factor, memory);
    if (factor) return toCone(row, factor, earlier[k], memory);
    throw new NotConvexError(
      `${nameOf(model, "quadratic row", k)} is not convex: its Q is not positive semidefinite`,
      k,
    );
  });
}

/** The cones with σ² = τ at x, if any is far from that, and either x violates one of those or `isInDoubt`. */
export function rebalancedCones(
  cones: QuadraticCone[],
  x: Float64Array,
  isInDoubt: boolean,
): QuadraticCone[] | undefined {
  let isWorthwhile = false;
  const balanced = cones.map((cone) => {
    const sigma = Math.SQRT1_2 / cone.slope;
    const { h } = cone;
    const Gx = multiplyVector(cone.G, x);
    const tau = Math.SQRT1_2 * sigma * (Gx[0] + h[0] + (Gx[1] + h[1]));
    let half = 0;
    for (let i = 2; i < h.length; i++) half += (Gx[i] + h[i]) ** 2 / 2;
    const best = Math.max(Math.sqrt(Math.max(tau, half)), MOST_SHRINKING * sigma);
    if (!(best < Infinity && Math.max(best / sigma, sigma / best) > IMBALANCE)) return cone;
    isWorthwhile ||= isInDoubt || (half > NOISE * sigma ** 2 && half - tau > VIOLATION * half);
    return toCone(cone.row, cone.factor, cone, OWNED, best);
  });
  return isWorthwhile ? balanced : undefined;
}
