// A quadratic row as a rotated cone. With Q = RᵀR, and about a centre x̂ where its slope g is least, the row reads
// ‖u‖² ≤ p·q for u = R(x − x̂), p = p₀ − gᵀx and q = 2.

import { addProduct, addSymmetricProduct, sumLess } from "../../kernels/loops/exact-sum.ts";
import type { Memory } from "../../kernels/pool.ts";
import { nameOf } from "../../problem/conflict.ts";
import type { Model, ModelCones, ModelQuadraticRow } from "../../problem/model.ts";
import { NotConvexError } from "../../problem/not-convex.ts";
import { MAGNIFIED_NOISE } from "../../roundoff.ts";
import { multiplyTransposedVector } from "../../sparse/products.ts";
import { factorSemidefinite, type SemidefiniteFactor } from "../../sparse/square-root.ts";
import { intoColumns } from "../../sparse/storage.ts";

/** Its rows are p, q and u. */
export interface QuadraticCone extends ModelCones {
  row: ModelQuadraticRow;
  factor: SemidefiniteFactor;
  /** The variables that g may hold. */
  linear: Int32Array;
}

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

/**
 * g = Qx̂ + a and p₀ = upper + ½x̂ᵀQx̂, from Q itself and in twice the precision: far from the origin, both cancel.
 * A slope that is only the rounding of the centre is dropped where Q keeps x near that.
 */
function expandAbout(
  { Q, upper }: ModelQuadraticRow,
  a: Float64Array,
  centre: Float64Array,
  isDefinite: boolean,
): { g: Float64Array; p: number } {
  const sums = new Float64Array(2 * a.length);
  const constant = new Float64Array(2);
  const terms = new Float64Array(a.length);
  addSymmetricProduct(sums, terms, Q, Q.cols, centre);
  const g = a.map((entry, j) => {
    const slope = sumLess(sums, j, -entry);
    addProduct(constant, 0, centre[j], sums[2 * j] / 2);
    addProduct(constant, 0, centre[j], sums[2 * j + 1] / 2);
    if (!isDefinite || Math.abs(slope) > MAGNIFIED_NOISE * terms[j]) return slope;
    addProduct(constant, 0, centre[j], -slope);
    return 0;
  });
  return { g, p: sumLess(constant, 0, -upper) };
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
): QuadraticCone {
  const { rows: n, cols: rank, colPtr, rowIdx, values } = factor.columns;
  const isOpen = row.upper === Infinity;
  const centre = row.a && !isOpen ? findCentre(factor, row.a) : undefined;
  const { g, p } =
    row.a && centre
      ? expandAbout(row, row.a, centre, !factor.isSound.includes(0))
      : { g: row.a, p: isOpen ? 1 : row.upper };
  const linear = linearPattern(row, factor, earlier?.linear);
  const entries = values.length + 2 * linear.length;
  const [rowOf, columnOf, entryOf] = [memory.ints(entries), memory.ints(entries), memory.doubles(entries)];
  const firstOfR = 2 * linear.length;
  for (let at = 0; g && at < firstOfR; at++) {
    rowOf[at] = at & 1;
    columnOf[at] = linear[at >> 1];
    entryOf[at] = at & 1 || isOpen ? 0 : -g[linear[at >> 1]];
  }
  for (let k = 0; k < rank; k++) for (let at = colPtr[k]; at < colPtr[k + 1]; at++) rowOf[firstOfR + at] = 2 + k;
  columnOf.set(rowIdx, firstOfR);
  if (!isOpen) entryOf.set(values, firstOfR);
  const h = memory.doubles(2 + rank);
  h[0] = p;
  h[1] = 2;
  if (centre)
    h.set(
      multiplyTransposedVector(factor.columns, centre).map((entry) => 0 - entry),
      2,
    );
  const G = intoColumns(2 + rank, n, rowOf, columnOf, entryOf, memory);
  return { G, h, sizes: Int32Array.of(2 + rank), row, factor, linear };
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
