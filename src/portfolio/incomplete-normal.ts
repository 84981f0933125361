// The normal distribution that is likeliest for rows with missing values (Little and Rubin, "Statistical Analysis with
// Missing Data"). It is fitted as one regression for each column on those before it, which is exact at once where the
// columns start one after another (Stambaugh 1997). EM fills the holes that break that pattern.
import { dot } from "../builders/values.ts";

type Rows = Float64Array[];

/** Rows that lack the same columns. */
interface Pattern {
  rows: Rows;
  missing: number[];
  /** The columns from here on are all missing. */
  depth: number;
}

/** EM ends when no coefficient of the regressions moves by this share of its residual's spread. */
const SETTLED: number = 1e-6;
const MOST_STEPS: number = 200;

function square(size: number): Rows {
  return Array.from({ length: size }, () => new Float64Array(size));
}

/** The rows of L⁻¹, up to the diagonal, where LLᵀ has this lower triangle. */
function inverseRoot(size: number, entry: (i: number, j: number) => number): Rows {
  const inverse: Rows = [];
  for (let i = 0; i < size; i++) {
    const given = Float64Array.from({ length: i }, (_, j) => entry(i, j));
    const lower = given.map((_, j) => dot(inverse[j], given));
    const pivot = Math.sqrt(entry(i, i) - dot(lower, lower));
    const row = new Float64Array(i + 1);
    for (let j = 0; j < i; j++) addMultiple(row, -lower[j] / pivot, inverse[j]);
    row[i] = 1 / pivot;
    inverse.push(row);
  }
  return inverse;
}

function addMultiple(sum: Float64Array, factor: number, values: Float64Array, length: number = values.length): void {
  for (let k = 0; k < length; k++) sum[k] += factor * values[k];
}

/** The deepest come first. */
function patternsOf(rows: Rows): Pattern[] {
  const patterns = new Map<string, Pattern>();
  for (const row of rows) {
    const missing = [...row.keys()].filter((j) => Number.isNaN(row[j]));
    const depth = row.findLastIndex((value) => !Number.isNaN(value)) + 1;
    const pattern = patterns.get(missing.join()) ?? { rows: [], missing, depth };
    patterns.set(missing.join(), pattern);
    pattern.rows.push(row);
    for (const j of missing) row[j] = 0;
  }
  return [...patterns.values()].sort((a, b) => b.depth - a.depth);
}

/**
 * The E step. `regressions` are the rows of a U for which Ux is white noise, so the expected values of the missing
 * columns are those with the least ‖Ux‖. Writes them, and adds their covariance to the lower triangle of `sums`.
 */
function fillIn({ rows, missing }: Pattern, regressions: Rows, sums: Rows): void {
  const holes = missing.filter((j) => j < regressions.length);
  const columns = holes.map((j) => Float64Array.from(regressions, (u) => (j < u.length ? u[j] : 0)));
  const root = inverseRoot(holes.length, (a, b) => dot(columns[a], columns[b]));
  for (const row of holes.length > 0 ? rows : []) {
    const noise = Float64Array.from(regressions, (u) => dot(u, row));
    const gradient = Float64Array.from(columns, (column) => dot(column, noise));
    for (const line of root) {
      const step = dot(line, gradient);
      for (let a = 0; a < line.length; a++) row[holes[a]] -= step * line[a];
    }
  }
  for (const line of root) {
    for (let a = 0; a < line.length; a++)
      for (let b = 0; b <= a; b++) sums[holes[a]][holes[b]] += rows.length * line[a] * line[b];
  }
}

/**
 * One step of EM: each column is regressed on those before it, over the rows that reach it. With p columns and T rows,
 * a ridge of p·min(1, p/T) is next to nothing for a long history, and keeps a short one from being fitted exactly.
 */
function refit(patterns: Pattern[], size: number, previous?: Rows): Rows {
  const sums = square(size);
  const regressions: Rows = [];
  for (const [k, pattern] of patterns.entries()) {
    const { rows, depth } = pattern;
    if (previous) fillIn(pattern, previous.slice(0, depth), sums);
    for (const row of rows) for (let i = 0; i < depth; i++) addMultiple(sums[i], row[i], row, i + 1);
    const nextDepth = patterns[k + 1]?.depth ?? 0;
    if (nextDepth === depth) continue;
    const [count, p] = [sums[0][0], depth - 1];
    const ridge = p * Math.min(1, p / count);
    const root = inverseRoot(depth, (i, j) => sums[i][j] + (i === j && i > 0 ? ridge : 0));
    for (let j = nextDepth; j < depth; j++) regressions[j] = root[j].map((value) => value * Math.sqrt(count + ridge));
  }
  return regressions;
}

/**
 * Replaces each NaN by its expected value, and returns the lower triangle of the covariance that those values lack,
 * summed over the rows. Column 0 is all ones. The others have a variance near 1, and the best observed come first.
 */
export function completeRows(rows: Rows): Rows {
  const size = rows[0].length;
  const patterns = patternsOf(rows);
  let regressions = refit(patterns, size);
  for (let step = 0, isSettled = false; step < MOST_STEPS && !isSettled; step++) {
    const previous = regressions;
    regressions = refit(patterns, size, previous);
    isSettled = regressions.every((u, j) => u.every((value, i) => Math.abs(value - previous[j][i]) < SETTLED));
  }
  const lacking = square(size);
  for (const pattern of patterns) fillIn(pattern, regressions, lacking);
  return lacking;
}
