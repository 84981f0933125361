// The normal distribution that is likeliest for rows with missing values (Little and Rubin, "Statistical Analysis with
// Missing Data"). It is fitted as one regression for each column on those before it, which is exact at once where the
// columns start one after another (Stambaugh 1997). EM fills the holes that break that pattern.

type Rows = Float64Array[];

/** Rows that lack the same columns. */
interface Pattern {
  rows: Rows;
  missing: number[];
  /** The columns from here on are all missing. */
  depth: number;
}

/** EM ends when no coefficient moves by this share of its residual's spread, which is far below the sampling error. */
const SETTLED: number = 1e-4;
const MOST_STEPS: number = 100;

function square(size: number): Rows {
  return Array.from({ length: size }, () => new Float64Array(size));
}

function leadingDot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}

function addMultiple(sum: Float64Array, factor: number, values: Float64Array, length: number): void {
  for (let k = 0; k < length; k++) sum[k] += factor * values[k];
}

/** Writes the lower triangle of L⁻¹, where LLᵀ is the part of `matrix` at these ascending places, plus a ridge. */
function invertRoot(matrix: Rows, places: number[], ridge: number, inverse: Rows): void {
  const given = new Float64Array(places.length);
  for (const [i, place] of places.entries()) {
    for (let j = 0; j < i; j++) given[j] = matrix[place][places[j]];
    const row = inverse[i].fill(0, 0, i);
    // Column 0 holds the intercept, which takes no ridge.
    let pivot = matrix[place][place] + (place > 0 ? ridge : 0);
    for (let j = 0; j < i; j++) {
      const lower = leadingDot(inverse[j], given, j + 1);
      pivot -= lower * lower;
      addMultiple(row, -lower, inverse[j], j + 1);
    }
    row[i] = 1;
    const scale = 1 / Math.sqrt(pivot);
    for (let j = 0; j <= i; j++) row[j] *= scale;
  }
}

/** The deepest come first. Each missing value becomes 0, the mean. */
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
 * The E step. `regressions` is the lower triangle U for which Ux is white noise, so missing values are expected where
 * xᵀKx is least, with K = UᵀU, and their covariance is the inverse of their part of K. The function that is returned
 * writes a pattern's values in the columns before `depth`, and adds their covariance to `sums`.
 */
function expectation(regressions: Rows): (pattern: Pattern, depth: number, sums: Rows) => void {
  const size = regressions.length;
  const [K, root, gradient] = [square(size), square(size), new Float64Array(size)];
  let reached = 0;
  const addToK = (j: number, sign: number): void => {
    for (let i = 0; i <= j; i++) addMultiple(K[i], sign * regressions[j][i], regressions[j], j + 1);
  };
  return ({ rows, missing }, depth, sums) => {
    const holes = missing.filter((j) => j < depth);
    if (holes.length === 0) return;
    while (reached < depth) addToK(reached++, 1);
    while (reached > depth) addToK(--reached, -1);
    invertRoot(K, holes, 0, root);
    for (const row of rows) {
      for (let a = 0; a < holes.length; a++) gradient[a] = leadingDot(K[holes[a]], row, depth);
      for (let k = 0; k < holes.length; k++) {
        const step = leadingDot(root[k], gradient, k + 1);
        for (let a = 0; a <= k; a++) row[holes[a]] -= step * root[k][a];
      }
    }
    for (let a = 0; a < holes.length; a++) {
      gradient.fill(0);
      for (let k = a; k < holes.length; k++) addMultiple(gradient, rows.length * root[k][a], root[k], a + 1);
      for (let b = 0; b <= a; b++) sums[holes[a]][holes[b]] += gradient[b];
    }
  };
}

/**
 * One step of EM: each column is regressed on those before it, over the rows that reach it. With p columns and T rows,
 * a ridge of p·min(1, p/T) is next to nothing for a long history, and keeps a short one from being fitted exactly.
 */
function refit(patterns: Pattern[], size: number, previous?: Rows): Rows {
  const [sums, root, regressions] = [square(size), square(size), square(size)];
  const fillIn = previous && expectation(previous);
  for (const [k, pattern] of patterns.entries()) {
    const { rows, depth } = pattern;
    fillIn?.(pattern, depth, sums);
    for (const row of rows) for (let i = 0; i < depth; i++) addMultiple(sums[i], row[i], row, i + 1);
    const nextDepth = patterns[k + 1]?.depth ?? 0;
    if (nextDepth === depth) continue;
    const [count, p] = [sums[0][0], depth - 1];
    const ridge = p * Math.min(1, p / count);
    invertRoot(sums, [...Array(depth).keys()], ridge, root);
    for (let j = nextDepth; j < depth; j++) addMultiple(regressions[j], Math.sqrt(count + ridge), root[j], j + 1);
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
  const [lacking, fillIn] = [square(size), expectation(regressions)];
  for (const pattern of patterns) fillIn(pattern, size, lacking);
  return lacking;
}
