// Sparse problems of 5 to 300 variables, built in small integers and powers of two around their answers, so that those
// are exact. Each family is one way in which a status can go wrong.
import type { Known } from "../restate/known.ts";
import { FARTHEST_ORIGIN } from "../restate/known.ts";
import { dot, gram, range, times } from "./dense.ts";
import {
  assemble,
  coneThrough,
  drawLimit,
  drawPair,
  FARTHEST_WITH_QUADRATIC_ROWS,
  forceOf,
  type Parts,
  type Place,
  quadraticRowAt,
} from "./planted-cones.ts";
import { Random, seedFrom } from "./random.ts";

interface Plant {
  parts: Parts;
  c: number[];
  status: Known["status"];
  /** Whether x is the only solution. */
  isUnique: boolean;
  /** The unit of each variable, where that is not 1. */
  lengths?: number[];
  /** How far the origin can move before Q·shift is no longer exact, where that is nearer than for the others. */
  farthest?: number;
}

interface Recipe {
  cones?: Place[];
  /** How many quadratic rows, of what rank at most, on how many variables. */
  rows?: { count: number; rank: number; support: number };
  /** A direction that nothing may stop, with 1 for its first entry. */
  ray?: number[];
}

/** Of the terms of an objective. It counts only where they cancel by ten digits. */
const ROUNDING: number = 1e-15;

const FREE: Parts["bounds"][number] = { lower: -Infinity, upper: Infinity, multiplier: 0 };

function sparseRow(random: Random, n: number, among: ArrayLike<number>, entries: number = 3): number[] {
  const row = range(n, () => 0);
  for (let k = 0; k < entries; k++)
    row[among[random.integer(0, among.length - 1)]] = random.pick([-3, -2, -1, 1, 2, 3]);
  return row;
}

/** With `isDefinite` the objective is strictly convex. Otherwise the limits that bind make x a vertex. */
function drawParts(random: Random, n: number, isDefinite: boolean, { cones = [], rows, ray }: Recipe = {}): Parts {
  const all = range(n);
  const x = range(n, () => random.integer(-3, 3));
  const flat = (row: number[]): number[] => (ray ? row.with(0, row[0] - dot(row, ray)) : row);
  const draw = (among: ArrayLike<number> = all, entries?: number): number[] =>
    flat(sparseRow(random, n, among, entries));
  const binding = (value: number): Parts["bounds"][number] => {
    const [force, room] = [random.integer(1, 3), random.pick([Infinity, 1, 4])];
    return random.chance(0.5)
      ? { lower: value, upper: value + room, multiplier: force }
      : { lower: value - room, upper: value, multiplier: -force };
  };
  const Q = gram(
    range(isDefinite || random.chance(0.3) ? Math.ceil(n / 2) : 0, () => draw()),
    n,
  );
  const parts: Parts = { x, Q, rows: [], bounds: [], cones: [], quadraticRows: [] };
  for (const j of all) {
    const isBound = random.chance(isDefinite ? 0.4 : 0.6) && !ray?.[j];
    if (isDefinite && !ray?.[j]) Q[j][j] += 1;
    parts.bounds.push(isBound ? (isDefinite ? drawLimit(random, x[j]) : binding(x[j])) : FREE);
    // The rows that hold the other variables of a vertex are triangular, with a dominant diagonal.
    const a = flat(j > 0 ? sparseRow(random, n, range(j), 2).with(j, 7) : range(n, (k) => (k === 0 ? 7 : 0)));
    if (!isBound && !isDefinite) parts.rows.push({ a, ...binding(dot(a, x)) });
  }
  for (const a of range(Math.ceil(n / 4), () => draw()))
    parts.rows.push({ a, ...(isDefinite ? drawLimit(random, dot(a, x)) : { ...FREE, upper: dot(a, x) + 2 }) });
  for (const place of cones) {
    const G = range(random.integer(2, 6), () => draw());
    parts.cones.push(coneThrough(G, x, drawPair(random, G.length, place)));
  }
  for (let k = 0; rows && k < rows.count; k++) {
    const among = random.sample(Int32Array.from(all), Math.min(n, rows.support));
    const factor = range(random.integer(Math.ceil(rows.rank / 2), rows.rank), () => draw(among, among.length));
    const [room, multiplier] = random.chance(0.6) && !ray ? [0, -random.integer(1, 3)] : [random.integer(1, 5), 0];
    parts.quadraticRows.push(quadraticRowAt(gram(factor, n), draw(among), x, room, multiplier));
  }
  return parts;
}

function withOptimum(parts: Parts): Plant {
  const Qx = times(parts.Q, parts.x);
  return { parts, c: forceOf(parts).map((force, j) => force - Qx[j]), status: "optimal", isUnique: true };
}

function optimal(random: Random, n: number, recipe?: Recipe): Plant {
  return withOptimum(drawParts(random, n, random.chance(recipe ? 0.8 : 0.5), recipe));
}

/** The multipliers prove that fᵀx is least at x, where f is their force. One more row asks for less. */
function madeInfeasible(random: Random, plant: Plant): Plant {
  const a = forceOf(plant.parts);
  plant.parts.rows.push({ a, lower: -Infinity, upper: dot(a, plant.parts.x) - random.integer(1, 4), multiplier: 0 });
  return { ...plant, status: "infeasible", isUnique: false };
}

function unbounded(random: Random, n: number, recipe?: Recipe): Plant {
  const ray = range(n, (j) => (j === 0 ? 1 : random.chance(3 / n) ? random.pick([-1, 1]) : 0));
  const parts = drawParts(random, n, random.chance(0.5), { ...recipe, ray });
  const c = range(n, () => random.integer(-4, 4));
  return { parts, c: c.with(0, c[0] - dot(c, ray) - random.integer(1, 3)), status: "unbounded", isUnique: false };
}

function anyRecipe(random: Random, place: Place): Recipe | undefined {
  return random.pick([undefined, undefined, { cones: [place, "inside"] }, { rows: { count: 2, rank: 3, support: 4 } }]);
}

/** Unrelated problems side by side, the first in units of 1 and the others with lengths or costs up to 2³⁰ times as large. */
function sideBySide(random: Random, plants: Plant[]): Plant {
  const n = plants.reduce((sum, { c }) => sum + c.length, 0);
  const parts: Parts = { x: [], Q: [], rows: [], bounds: [], cones: [], quadraticRows: [] };
  const joined: Plant & { lengths: number[] } = { parts, c: [], lengths: [], status: "optimal", isUnique: true };
  for (const [k, { parts: own, c, status }] of plants.entries()) {
    const drawScale = (): number => (k === 0 ? 1 : 2 ** random.pick([0, 20, 30, random.integer(0, 30)]));
    // The limit of a quadratic row grows as the square of the lengths, and must stay below 1e20.
    const [length, cost, first] = [
      Math.min(drawScale(), own.quadraticRows.length > 0 ? 2 ** 20 : Infinity),
      drawScale(),
      parts.x.length,
    ];
    const wide = (row: number[], factor: number = 1): number[] => range(n, (j) => factor * (row[j - first] ?? 0));
    const square = (Q: number[][]): number[][] => range(n, (i) => wide(Q[i - first] ?? []));
    const far = ({ lower, upper }: Parts["bounds"][number]): Parts["bounds"][number] => ({
      ...FREE,
      lower: length * lower,
      upper: length * upper,
    });
    parts.x.push(...own.x.map((value) => length * value));
    parts.Q.push(...own.Q.map((row) => wide(row, cost / length)));
    parts.rows.push(...own.rows.map((row) => ({ ...far(row), a: wide(row.a) })));
    parts.bounds.push(...own.bounds.map(far));
    parts.cones.push(
      ...own.cones.map(({ G, h, w }) => ({ G: G.map((row) => wide(row)), h: h.map((value) => length * value), w })),
    );
    parts.quadraticRows.push(
      ...own.quadraticRows.map(({ Q, a, upper }) => ({
        Q: square(Q),
        a: wide(a, length),
        upper: length ** 2 * upper,
        multiplier: 0,
      })),
    );
    joined.c.push(...c.map((value) => cost * value));
    joined.lengths.push(...c.map(() => length));
    if (status !== "optimal") Object.assign(joined, { status, isUnique: false });
  }
  return joined;
}

function blocks(random: Random, n: number, odd: (n: number) => Plant): Plant {
  const size = Math.max(3, Math.floor(n / 2));
  const plants = [odd(size), optimal(random, size, anyRecipe(random, "boundary"))];
  return sideBySide(random, random.chance(0.8) ? plants : plants.reverse());
}

/** Some limits bind 2²⁰ to 2³⁰ times as hard as the others, as under goals with such weights. */
function weighted(random: Random, n: number): Plant {
  const parts = drawParts(random, n, random.chance(0.4));
  const weight = 2 ** random.integer(20, 30);
  for (const limit of [...parts.rows, ...parts.bounds]) if (random.chance(0.3)) limit.multiplier *= weight;
  return withOptimum(parts);
}

/** Adds a variable that nothing holds yet. */
function addVariable(parts: Parts, value: number, curvature: number, bound: Parts["bounds"][number]): void {
  const n = parts.x.length;
  for (const row of [...parts.Q, ...parts.rows.map(({ a }) => a)]) row.push(0);
  parts.Q.push(range(n + 1, (j) => (j === n ? curvature : 0)));
  parts.x.push(value);
  parts.bounds.push(bound);
}

/** Squared goals that weigh 2¹⁷ to 2²⁷ times the rest: in Q itself, or each through a variable for its miss. */
function stiff(random: Random, n: number): Plant {
  const parts = drawParts(random, n, true);
  const weight = 2 ** random.integer(17, 27);
  const goals = range(Math.ceil(n / 3), () => sparseRow(random, n, range(n)));
  if (random.chance(0.5)) {
    parts.Q = gram(goals, n).map((row, i) => row.map((entry, j) => weight * entry + parts.Q[i][j]));
    return { ...withOptimum(parts), farthest: 2 ** 45 / weight };
  }
  for (const [k, goal] of goals.entries()) {
    const miss = random.pick([0, 0, 1]);
    addVariable(parts, miss, weight, FREE);
    const a = [...goal, ...range(k, () => 0), -1];
    parts.rows.push({ a, lower: dot(a, parts.x), upper: dot(a, parts.x), multiplier: -weight * miss });
  }
  return withOptimum(parts);
}

/** A cone or a quadratic row binds 2²⁰ to 2³⁰ times as hard as the limits. */
function heavyCone(random: Random, n: number): Plant {
  const recipe: Recipe = random.chance(0.5) ? { cones: ["boundary"] } : { rows: { count: 2, rank: 2, support: 6 } };
  const parts = drawParts(random, n, true, recipe);
  const weight = 2 ** random.integer(20, 30);
  for (const cone of parts.cones) cone.w = cone.w.map((entry) => weight * entry);
  for (const row of parts.quadraticRows) row.multiplier *= weight;
  return withOptimum(parts);
}

/** One more variable, at a cost of 1e9, makes up for a demand that a bounded one cannot meet. */
function penalized(random: Random, n: number): Plant {
  const parts = drawParts(random, n, random.chance(0.5));
  const held = parts.bounds.findIndex(({ multiplier }) => multiplier !== 0);
  const sign = held < 0 ? 0 : -Math.sign(parts.bounds[held].multiplier);
  if (held >= 0) parts.bounds[held].multiplier -= sign * 1e9;
  addVariable(parts, random.integer(1, 1000), 0, { ...FREE, lower: 0 });
  const a = range(n + 1, (j) => (j === n ? 1 : j === held ? sign : 0));
  parts.rows.push({ a, lower: dot(a, parts.x), upper: Infinity, multiplier: 1e9 });
  return withOptimum(parts);
}

/** u² ≤ t for each of many pairs, as rows or as rotated cones, with u out at up to 2¹⁸ by its cost or by a bound. */
function squares(random: Random, n: number): Plant {
  const count = Math.min(40, Math.ceil(n / 2));
  const [height, asRows] = [2 ** random.integer(0, 16), random.chance(0.5)];
  const unit = (j: number, value: number = 1): number[] => range(2 * count, (k) => (k === j ? value : 0));
  const parts: Parts = {
    x: [],
    Q: range(2 * count, () => unit(-1)),
    rows: [],
    bounds: [],
    cones: [],
    quadraticRows: [],
  };
  for (let k = 0; k < count; k++) {
    // Each pair adds ±u² to the objective. Were that to cancel, doubles could not hold it to the digits that are judged.
    const u = height * (random.integer(1, 4) - (k === 0 ? 0.5 : 0));
    parts.x.push(u, u * u);
    parts.bounds.push(random.chance(0.5) ? FREE : { lower: u, upper: Infinity, multiplier: 2 * u }, FREE);
    const [ofU, ofT] = [unit(2 * k, 2), unit(2 * k + 1)];
    if (asRows)
      parts.quadraticRows.push({ Q: parts.Q.with(2 * k, ofU), a: unit(2 * k + 1, -1), upper: 0, multiplier: -1 });
    else parts.cones.push({ G: [ofT, ofT, ofU], h: [1, -1, 0], w: [(1 + u * u) / 2, (1 - u * u) / 2, -u] });
  }
  return { ...withOptimum(parts), lengths: parts.x };
}

function eitherWay(random: Random, n: number, recipe: Recipe): Plant {
  const kind = random.integer(0, 4);
  if (kind === 0) return unbounded(random, n, { ...recipe, cones: recipe.cones?.map(() => "inside") });
  return kind === 1 ? madeInfeasible(random, optimal(random, n, recipe)) : optimal(random, n, recipe);
}

const FAMILIES: Record<string, (random: Random, n: number) => Plant> = {
  boundary: (random, n) =>
    eitherWay(random, n, { cones: range(Math.ceil(n / 8), () => random.pick(["boundary", "boundary", "inside"])) }),
  apex: (random, n) => eitherWay(random, n, { cones: range(Math.ceil(n / 10), (k) => (k % 2 ? "boundary" : "tip")) }),
  "singular-rows": (random, n) => eitherWay(random, n, { rows: { count: 3, rank: 2, support: 6 } }),
  "dense-rows": (random, n) =>
    eitherWay(random, Math.min(n, 40), { rows: { count: 2, rank: 2 * Math.min(n, 40), support: 40 } }),
  "many-rows": (random, n) =>
    eitherWay(random, Math.min(n, 80), { rows: { count: Math.min(n, 30), rank: 3, support: 3 } }),
  squares,
  blocks: (random, n) => blocks(random, n, (size) => optimal(random, size, anyRecipe(random, "boundary"))),
  "infeasible-block": (random, n) =>
    blocks(random, n, (size) => madeInfeasible(random, optimal(random, size, anyRecipe(random, "boundary")))),
  "unbounded-block": (random, n) => blocks(random, n, (size) => unbounded(random, size, anyRecipe(random, "inside"))),
  weighted,
  penalized,
  "infeasible-with-ray": (random, n) => madeInfeasible(random, unbounded(random, n, anyRecipe(random, "inside"))),
  stiff,
  "heavy-cone": heavyCone,
};

/**
 * As far as doubles hold the answer. The rounding of x must stay under a hundredth of what is judged of the objective; and
 * the gain of a proof, which is about 1, must be clear of the rounding of quadratic rows, whose terms grow as the square.
 */
function farthestOrigin({ quadraticRows }: Parts, c: number[], objective: number | undefined): number {
  const sum = (values: number[]): number => values.reduce((total, value) => total + Math.abs(value), 0);
  const curvature = sum(quadraticRows.map(({ Q }) => sum(Q.map(sum))));
  const ofRows = curvature > 0 ? FARTHEST_WITH_QUADRATIC_ROWS : FARTHEST_ORIGIN;
  if (objective === undefined) return Math.min(ofRows, Math.sqrt(1e12 / curvature));
  return Math.min(ofRows, (1e-7 * (1 + Math.abs(objective))) / (Number.EPSILON * sum(c)));
}

/** The name is that of a family, and then a number. */
export function plantedProblem(name: string, seed: number): Known {
  const random = new Random(seedFrom(name, seed));
  const plant = FAMILIES[name.replace(/-\d+$/, "")];
  const { parts, c, status, isUnique, lengths, farthest } = plant(random, Math.round(random.logUniform(5, 300)));
  const { x, Q } = parts;
  const objective = status === "optimal" ? dot(x, times(Q, x)) / 2 + dot(c, x) : undefined;
  const terms = c.reduce((sum, cost, j) => sum + Math.abs(cost) * Math.max(Math.abs(x[j]), lengths?.[j] ?? 0), 0);
  return {
    name,
    model: assemble(parts, c),
    status,
    objective,
    objectiveError: objective === undefined ? undefined : 1e-5 * (1 + Math.abs(objective)) + ROUNDING * terms,
    solution: isUnique ? { x, lengths } : undefined,
    farthest: Math.min(farthestOrigin(parts, c, objective), farthest ?? Infinity),
  };
}

/** The families in turn. */
export function* plantedProblems(
  count: number,
  seed: number,
  selects: (name: string) => boolean = () => true,
): Generator<Known> {
  const families = Object.keys(FAMILIES);
  for (let index = 0; index < count; index++) {
    const name = `${families[index % families.length]}-${index}`;
    if (selects(name)) yield plantedProblem(name, seed);
  }
}
