// Problems with cones and quadratic rows, built in small integers around their answers, so that those are exact.

import type { Model } from "../../src/problem/model.ts";
import type { Point } from "../../src/problem/result.ts";
import { toModel } from "../../src/problem/validate.ts";
import type { Answer } from "../judge/judge.ts";
import { FARTHEST_ORIGIN, type Known, type Truth } from "../restate/known.ts";
import { dot, gram, range, times, timesTransposed } from "./dense.ts";
import { Random, seedFrom } from "./random.ts";

/** A quadratic row's limit grows with the square of the origin, and is exact as far as this. */
export const FARTHEST_WITH_QUADRATIC_ROWS: number = 2 ** 19;

/** Where Gx + h lies in a cone. */
export const PLACES = ["inside", "boundary", "tip"] as const;

export type Place = (typeof PLACES)[number];

export interface ConeOptions {
  /** The most variables. */
  size?: number;
  /** The most rows of a cone. */
  coneSize?: number;
  /** For every cone of a planted optimum. By default each draws its own. */
  place?: Place;
  /** How many. By default there are up to three and up to two, and at least one in all. */
  cones?: number;
  quadraticRows?: number;
}

/** A problem, and an answer that the judge upholds with no error at all. */
export interface Planted {
  model: Model;
  answer: Answer & Truth;
}

/** A problem in plain arrays, less its linear cost. Each limit carries a multiplier that is complementary to it at x. */
export interface Parts {
  x: number[];
  Q: number[][];
  rows: Array<Limit & { a: number[] }>;
  bounds: Limit[];
  cones: Array<{ G: number[][]; h: number[]; w: number[] }>;
  quadraticRows: Array<{ Q: number[][]; a: number[]; upper: number; multiplier: number }>;
}

interface Limit {
  lower: number;
  upper: number;
  multiplier: number;
}

export function plantConeOptimum(random: Random, options: ConeOptions = {}): Planted {
  const parts = drawParts(random, options);
  const { x, Q } = parts;
  const Qx = times(Q, x);
  const c = forceOf(parts).map((force, j) => force - Qx[j]);
  return {
    model: assemble(parts, c),
    answer: { status: "optimal", objective: dot(x, Qx) / 2 + dot(c, x), ...pointOf(parts) },
  };
}

/** The multipliers prove that fᵀx is least at the planted point, where f is their force. One more row asks for less. */
export function plantConeInfeasible(random: Random, options: ConeOptions = {}): Planted {
  const parts = drawParts(random, options);
  const a = forceOf(parts);
  parts.rows.push({ a, lower: -Infinity, upper: dot(a, parts.x) - random.integer(1, 4), multiplier: -1 });
  const point = pointOf(parts);
  const { x, ...ray } = point;
  return {
    model: assemble(parts, integers(random, a.length, 4)),
    answer: { status: "infeasible", ...point, certificate: { ...ray, point: x } },
  };
}

/** The first column of every matrix is chosen so that a direction meets no curvature and no limit. */
export function plantConeUnbounded(random: Random, options: ConeOptions = {}): Planted {
  const parts = drawParts(random, options);
  const { x } = parts;
  const direction = [1, ...integers(random, x.length - 1, 1)];
  const withSlope = (row: number[], slope: number = 0): number[] => row.with(0, row[0] - dot(row, direction) + slope);
  const flat = (): number[][] =>
    gram(
      drawFactor(random, x.length).map((row) => withSlope(row)),
      x.length,
    );
  parts.Q = flat();
  parts.rows = parts.rows.map(({ a }) => withSlope(a)).map((a) => ({ a, ...drawLimit(random, dot(a, x)) }));
  parts.bounds = parts.bounds.map((bound, j) => ({
    ...bound,
    lower: direction[j] < 0 ? -Infinity : bound.lower,
    upper: direction[j] > 0 ? Infinity : bound.upper,
  }));
  parts.cones = parts.cones.map((cone) => {
    const slopes = drawPair(random, cone.h.length, options.place ?? random.pick(PLACES)).s;
    return coneThrough(
      cone.G.map((row, i) => withSlope(row, slopes[i])),
      x,
      drawPair(random, slopes.length, "inside"),
    );
  });
  parts.quadraticRows = parts.quadraticRows.map(({ a }) =>
    quadraticRowAt(flat(), withSlope(a, -random.integer(0, 1)), x, 1, 0),
  );
  const c = withSlope(integers(random, x.length, 4), -random.integer(1, 3));
  return {
    model: assemble(parts, c),
    answer: { status: "unbounded", ...pointOf(parts), certificate: { direction: Float64Array.from(direction) } },
  };
}

/** Three in five have an optimum. */
export function* tinyConeProblems(
  count: number,
  seed: number,
  selects: (name: string) => boolean = () => true,
): Generator<Known> {
  const planters = [plantConeOptimum, plantConeOptimum, plantConeOptimum, plantConeInfeasible, plantConeUnbounded];
  for (const name of range(count, (i) => `tiny-cones-${i}`).filter(selects)) {
    const random = new Random(seedFrom(name, seed));
    const { model, answer } = random.pick(planters)(random);
    const farthest = model.quadraticRows ? FARTHEST_WITH_QUADRATIC_ROWS : FARTHEST_ORIGIN;
    yield { name, model, status: answer.status, objective: answer.objective, farthest };
  }
}

function drawParts(random: Random, { size = 6, coneSize = 5, place, ...counts }: ConeOptions): Parts {
  const n = random.integer(2, size);
  const x = integers(random, n, 3);
  const quadraticRows = counts.quadraticRows ?? random.pick(counts.cones === 0 ? [1, 2] : [0, 0, 1, 2]);
  const cones = counts.cones ?? random.integer(quadraticRows > 0 ? 0 : 1, 3);
  return {
    x,
    Q: gram(random.chance(0.5) ? [] : drawFactor(random, n), n),
    rows: range(random.integer(0, n - 1), () => integers(random, n, 3)).map((a) => ({
      a,
      ...drawLimit(random, dot(a, x)),
    })),
    bounds: x.map((value) =>
      random.chance(0.6) ? { lower: -Infinity, upper: Infinity, multiplier: 0 } : drawLimit(random, value),
    ),
    cones: range(cones, () => {
      const G = range(random.integer(2, coneSize), () => integers(random, n, 3));
      return coneThrough(G, x, drawPair(random, G.length, place ?? random.pick(PLACES)));
    }),
    quadraticRows: range(quadraticRows, () => {
      const [room, multiplier] = random.chance(0.7) ? [0, -random.integer(1, 3)] : [random.integer(1, 5), 0];
      return quadraticRowAt(gram(drawFactor(random, n), n), integers(random, n, 3), x, room, multiplier);
    }),
  };
}

function integers(random: Random, length: number, most: number): number[] {
  return range(length, () => random.integer(-most, most));
}

/** The rows of a B whose BᵀB is mostly singular. */
function drawFactor(random: Random, n: number): number[][] {
  return range(random.integer(1, n), () => integers(random, n, 2));
}

export function drawLimit(random: Random, value: number): Limit {
  const [force, room] = [random.integer(1, 3), random.pick([Infinity, 1, 4])];
  return random.pick([
    { lower: value, upper: value + room, multiplier: force },
    { lower: value - room, upper: value, multiplier: -force },
    { lower: value - 2, upper: value + room, multiplier: 0 },
    { lower: value, upper: value, multiplier: random.integer(-2, 2) },
  ]);
}

/** s and w in a cone, with sᵀw = 0 and s + w inside it. For any v, (‖v‖² + 1, ‖v‖² − 1, 2v) is on the boundary. */
export function drawPair(random: Random, size: number, place: Place): { s: number[]; w: number[] } {
  const v = integers(random, size - 2, 1);
  const t = dot(v, v) + 1;
  const u = [t - 2, ...v.map((value) => 2 * value)];
  if (place === "boundary") {
    const force = random.integer(1, 2);
    return { s: [t, ...u], w: [force * t, ...u.map((value) => -force * value)] };
  }
  const [interior, zero] = [[t + random.integer(1, 3), ...u], range(size, () => 0)];
  return place === "inside" ? { s: interior, w: zero } : { s: zero, w: interior };
}

export function coneThrough(
  G: number[][],
  x: number[],
  { s, w }: { s: number[]; w: number[] },
): Parts["cones"][number] {
  return { G, h: times(G, x).map((value, i) => s[i] - value), w };
}

export function quadraticRowAt(
  Q: number[][],
  a: number[],
  x: number[],
  room: number,
  multiplier: number,
): Parts["quadraticRows"][number] {
  return { Q, a, upper: dot(x, times(Q, x)) / 2 + dot(a, x) + room, multiplier };
}

/** Aᵀy + z + Gᵀw + Σ λₖ(Qₖx + aₖ) */
export function forceOf({ x, rows, bounds, cones, quadraticRows }: Parts): number[] {
  const gradients = quadraticRows.map(({ Q, a }) => times(Q, x).map((value, j) => value + a[j]));
  const normals = [...rows.map(({ a }) => a), ...gradients, ...cones.flatMap(({ G }) => G)];
  const multipliers = [...[...rows, ...quadraticRows].map((it) => it.multiplier), ...cones.flatMap(({ w }) => w)];
  return timesTransposed(normals, multipliers, x.length).map((force, j) => force + bounds[j].multiplier);
}

function pointOf({ x, rows, bounds, cones, quadraticRows }: Parts): Point {
  const [rowDuals, boundDuals, quadraticDuals] = [rows, bounds, quadraticRows].map((limits) =>
    Float64Array.from(limits.map((it) => it.multiplier)),
  );
  return {
    x: Float64Array.from(x),
    rowDuals,
    boundDuals,
    quadraticDuals,
    coneDuals: Float64Array.from(cones.flatMap(({ w }) => w)),
  };
}

export function assemble({ Q, rows, bounds, cones, quadraticRows }: Parts, c: number[]): Model {
  return toModel({
    c,
    Q,
    ...(rows.length > 0 && {
      A: rows.map(({ a }) => a),
      rowLower: rows.map(({ lower }) => lower),
      rowUpper: rows.map(({ upper }) => upper),
    }),
    lower: bounds.map(({ lower }) => lower),
    upper: bounds.map(({ upper }) => upper),
    ...(cones.length > 0 && {
      cones: { G: cones.flatMap(({ G }) => G), h: cones.flatMap(({ h }) => h), sizes: cones.map(({ h }) => h.length) },
    }),
    ...(quadraticRows.length > 0 && { quadraticRows: quadraticRows.map(({ multiplier: _, ...row }) => row) }),
  });
}
