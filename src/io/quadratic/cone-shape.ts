// MPS and LP state a cone as a row that is not convex by itself: ‖Rx‖² − t² ≤ 0 with t ≥ 0, or ‖Rx‖² − 2pq ≤ 0
// with p, q ≥ 0. Any positive weights will do, and so will a limit below zero. Linear terms move the centre.
import { MAGNIFIED_NOISE } from "../../roundoff.ts";
import type { ConeBuilder } from "./cone-builder.ts";
import { type Entry, type Root, rootOf, scaled } from "./entries.ts";

/** ‖Rx + d‖² + weight·(t + s)² ≤ upper, or the same with 2(p + s₁)(q + s₂) for the last square. */
export interface ConeShape {
  /** t, or p and q. */
  heads: number[];
  /** s for each head. */
  shifts: number[];
  weight: number;
  R: Root;
  d: Float64Array;
  upper: number;
}

/** The least and the greatest value that a variable may take. */
export type Interval = readonly [low: number, high: number];

/** The share of a sum's terms that a solve with a root may leave, since that is raised where Q is singular. */
const ROOT_ERROR: number = 1e-9;

/**
 * The shape of ½xᵀQx + aᵀx ≤ upper, if all of Q is semidefinite but one negative square, or one product, that stands
 * apart; and if completing the squares uses up a, and leaves a limit of at most zero.
 */
export function coneShapeOf(Q: readonly Entry[], a: ReadonlyMap<number, number>, upper: number): ConeShape | undefined {
  const uses = new Map<number, number>();
  for (const [i, j] of Q) for (const variable of new Set([i, j])) uses.set(variable, (uses.get(variable) ?? 0) + 1);
  const apart = Q.filter(([i, j, value]) => uses.get(i) === 1 && uses.get(j) === 1 && (i !== j || value < 0));
  if (apart.length !== 1) return undefined;
  const [p, q, value] = apart[0];
  const heads = [...new Set([p, q])];
  const tail = Q.filter((entry) => entry !== apart[0]);
  const R = rootOf(scaled(tail, 0.5));
  const d = R && centreOf(R, new Map([...a].filter(([variable]) => !heads.includes(variable))));
  if (!R || !d) return undefined;
  const shifts = heads.toReversed().map((other) => (a.get(other) ?? 0) / value);
  const terms = [
    upper,
    ...d.map((entry) => entry ** 2),
    (p === q ? value / 2 : value) * shifts[0] * (shifts[1] ?? shifts[0]),
  ];
  const limit = terms.reduce((sum, term) => sum + term);
  const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
  if (!(limit <= MAGNIFIED_NOISE * size && size < Infinity)) return undefined;
  return { heads, shifts, weight: value / 2, R, d, upper: limit < -4 * Number.EPSILON * size ? limit : 0 };
}

/** d with 2Rᵀd = a, if there is one, by forward substitution: each row of R has a variable that no later row has. */
function centreOf({ rows, entries }: Root, a: ReadonlyMap<number, number>): Float64Array | undefined {
  const d = new Float64Array(rows);
  if (a.size === 0) return d;
  const byRows = Array.from(d, (): Entry[] => []);
  for (const entry of entries) byRows[entry[0]].push(entry);
  const lastRows = new Map(byRows.flat().map(([row, variable]) => [variable, row]));
  const rest = new Map(a);
  const sizes = new Map<number, number>();
  for (const [row, own] of byRows.entries()) {
    const [pivot] = own.filter(([, j]) => lastRows.get(j) === row).sort((e, f) => Math.abs(f[2]) - Math.abs(e[2]));
    if (pivot) d[row] = (rest.get(pivot[1]) ?? 0) / (2 * pivot[2]);
    for (const [, j, value] of own) {
      rest.set(j, (rest.get(j) ?? 0) - 2 * value * d[row]);
      sizes.set(j, (sizes.get(j) ?? 0) + Math.abs(2 * value * d[row]));
    }
  }
  return [...rest].every(([j, left]) => Math.abs(left) <= ROOT_ERROR * (sizes.get(j) ?? 0)) ? d : undefined;
}

/** The sign, 1 or −1, that each shifted head keeps to; undefined unless their term is then negative. */
export function headSignsOf(
  { heads, shifts, weight }: ConeShape,
  intervals: readonly Interval[],
): number[] | undefined {
  const signs = heads.map((head, k) => {
    const [low, high] = intervals[head];
    const slack = MAGNIFIED_NOISE * Math.abs(shifts[k]);
    return low + shifts[k] >= -slack ? 1 : high + shifts[k] <= slack ? -1 : 0;
  });
  return weight * signs[0] * signs[signs.length - 1] < 0 ? signs : undefined;
}

export function addCone(cones: ConeBuilder, shape: ConeShape, signs: number[], name: string): void {
  const { heads, shifts, weight, R, d, upper } = shape;
  const size = heads.length + R.rows + (upper < 0 ? 1 : 0);
  const start = cones.addCone(heads.length === 1 ? "quadratic" : "rotated", size, name);
  for (const [k, head] of heads.entries()) {
    const factor = signs[k] * Math.sqrt(Math.abs(weight));
    cones.addCoefficient(start + k, head, factor);
    cones.addConstant(start + k, factor * shifts[k]);
  }
  for (const [row, variable, value] of R.entries) cones.addCoefficient(start + heads.length + row, variable, value);
  for (const [row, value] of d.entries()) cones.addConstant(start + heads.length + row, value);
  if (upper < 0) cones.addConstant(start + size - 1, Math.sqrt(-upper));
}
