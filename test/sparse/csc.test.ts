import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../src/input-error.ts";
import {
  add,
  hstack,
  multiply,
  multiplyTransposedVector,
  multiplyVector,
  permute,
  scale,
  transpose,
  upperTriangle,
  vstack,
} from "../../src/sparse/algebra.ts";
import { diagonal, fromDense, fromTriplets, identity, toCsc, toDense, zeros } from "../../src/sparse/construct.ts";

const range = (n) => Array.from({ length: n }, (_, k) => k);
const table = (rows, cols, entry) => range(rows).map((i) => range(cols).map((j) => entry(i, j) + 0));
const sumOver = (n, term) => range(n).reduce((sum, k) => sum + term(k), 0);
const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });
const refuses = (action, message) =>
  assert.throws(action, (error) => error instanceof InputError && message.test(error.message), String(message));

/** Asserts that `matrix` is well formed, with ascending rows, and has the given entries. */
function assertMatrix(matrix, rows, cols, entry) {
  assert.equal([matrix.rows, matrix.cols], [rows, cols]);
  assert.equal(toCsc(matrix), matrix);
  assert.equal(toDense(matrix), table(rows, cols, entry));
}

const size = fc.integer({ min: 0, max: 6 });
const small = fc.integer({ min: -3, max: 3 });
const vector = (n) => fc.array(small, { minLength: n, maxLength: n });
const shuffled = (n) => fc.shuffledSubarray(range(n), { minLength: n });

/** A matrix built from triplets that may repeat, with the function that gives its entries. */
function sample(rows, cols) {
  const triplet = fc.tuple(fc.nat(Math.max(rows - 1, 0)), fc.nat(Math.max(cols - 1, 0)), small);
  return fc.array(triplet, { maxLength: rows * cols }).map((triplets) => ({
    matrix: fromTriplets(rows, cols, ...range(3).map((field) => triplets.map((each) => each[field]))),
    at: (i, j) => triplets.reduce((sum, [row, col, value]) => (row === i && col === j ? sum + value : sum), 0),
  }));
}

const forShapes = (arbitraries, body) =>
  check(
    fc.property(
      fc.tuple(size, size, size).chain((shape) => fc.tuple(fc.constant(shape), ...arbitraries(...shape))),
      (values) => body(...values),
    ),
  );

test("triplets, transpose, scale, permute and upperTriangle agree with their definitions", () => {
  forShapes(
    (m, n) => [sample(m, n), shuffled(m), shuffled(n)],
    ([m, n], { matrix, at }, rowOrder, colOrder) => {
      assertMatrix(matrix, m, n, at);
      assertMatrix(transpose(matrix), n, m, (i, j) => at(j, i));
      assertMatrix(scale(matrix, 3), m, n, (i, j) => 3 * at(i, j));
      assertMatrix(upperTriangle(matrix), m, n, (i, j) => (i <= j ? at(i, j) : 0));
      assertMatrix(permute(matrix, rowOrder, colOrder), m, n, (i, j) => at(rowOrder[i], colOrder[j]));
      assertMatrix(permute(matrix, rowOrder), m, n, (i, j) => at(rowOrder[i], j));
      assertMatrix(permute(matrix, undefined, colOrder), m, n, (i, j) => at(i, colOrder[j]));
      if (m > 0) assertMatrix(fromDense(table(m, n, at)), m, n, at);
    },
  );
});

test("sums and stacks agree with their definitions", () => {
  forShapes(
    (m, n, k) => [sample(m, n), sample(m, n), sample(m, k), sample(k, n)],
    ([m, n, k], a, b, right, below) => {
      assertMatrix(add(a.matrix, b.matrix), m, n, (i, j) => a.at(i, j) + b.at(i, j));
      assertMatrix(add(a.matrix, b.matrix, 2, -3), m, n, (i, j) => 2 * a.at(i, j) - 3 * b.at(i, j));
      assertMatrix(hstack([a.matrix, right.matrix]), m, n + k, (i, j) => (j < n ? a.at(i, j) : right.at(i, j - n)));
      assertMatrix(vstack([a.matrix, below.matrix]), m + k, n, (i, j) => (i < m ? a.at(i, j) : below.at(i - m, j)));
    },
  );
});

test("products agree with their definitions", () => {
  forShapes(
    (m, n, k) => [sample(m, n), sample(n, k), vector(n), vector(m)],
    ([m, n, k], a, b, x, y) => {
      assertMatrix(multiply(a.matrix, b.matrix), m, k, (i, j) => sumOver(n, (l) => a.at(i, l) * b.at(l, j)));
      const ax = range(m).map((i) => sumOver(n, (j) => a.at(i, j) * x[j]));
      const aty = range(n).map((j) => sumOver(m, (i) => a.at(i, j) * y[i]));
      assert.equal([...multiplyVector(a.matrix, x)], ax);
      assert.equal([...multiplyTransposedVector(a.matrix, y)], aty);
    },
  );
});

test("zeros, identity, diagonal and empty input", () => {
  assertMatrix(zeros(2, 3), 2, 3, () => 0);
  assertMatrix(identity(3), 3, 3, (i, j) => Number(i === j));
  assertMatrix(diagonal([0, 1, 2]), 3, 3, (i, j) => (i === j ? i : 0));
  assert.is(diagonal([0, 1, 2]).values.length, 3);
  assert.equal(toCsc([]), zeros(0, 0));
  assert.equal(vstack([]), zeros(0, 0));
});

test("toCsc sorts, sums, keeps a record's zeros and drops those of dense rows", () => {
  const input = { rows: 3, cols: 2, colPtr: [0, 3, 4], rowIdx: [2, 0, 2, 2], values: [1, 5, 2, 0] };
  const { colPtr, rowIdx, values } = toCsc(input);
  assert.equal([...colPtr], [0, 2, 3]);
  assert.equal([...rowIdx], [0, 2, 2]);
  assert.equal([...values], [5, 3, 0]);
  assert.equal(input.rowIdx, [2, 0, 2, 2]);
  assert.equal([...toCsc([Float32Array.of(0, 2), [-0, 0]]).values], [2]);
});

test("toCsc shares no array with its input", () => {
  const input = identity(2);
  const copy = toCsc(input);
  for (const field of ["colPtr", "rowIdx", "values"]) assert.is.not(copy[field].buffer, input[field].buffer);
});

test("toCsc names the place of each fault", () => {
  const good = { rows: 2, cols: 2, colPtr: [0, 1, 2], rowIdx: [0, 1], values: [1, 1] };
  const faults = [
    [null, /^Q must be an array of rows or a CSC record/],
    ["12", /^Q must be .* but is a string/],
    [new Float64Array(4), /^Q must be an array of rows/],
    [[1, 2], /^Q\[0\] must be an array of numbers, but is 1/],
    [[[1, 2], [3]], /^Q\[1\] must have length 2/],
    [[[1], null], /^Q\[1\] must be an array/],
    [[[1, Number.NaN]], /^Q\[0\]\[1\] must be a finite number, but is NaN/],
    [[[1, "2"]], /^Q\[0\]\[1\] .* a string/],
    [[{ length: 1e9 }], /^Q\[0\].length .* over the limit/],
    [{ ...good, rows: -1 }, /^Q.rows/],
    [{ ...good, cols: 1.5 }, /^Q.cols/],
    [{ ...good, rows: 1e12 }, /^Q.rows .* over the limit/],
    [{ ...good, rowIdx: { length: 1e9 } }, /^Q has 1000000000 entries/],
    [{ ...good, colPtr: [0, 2] }, /^Q.colPtr must have length 3/],
    [{ ...good, colPtr: [1, 1, 2] }, /^Q.colPtr\[0\] must be 0/],
    [{ ...good, colPtr: [0, 2, 1] }, /^Q.colPtr\[2\] must be at least/],
    [{ ...good, colPtr: [0, 1, 1] }, /^Q.colPtr\[2\] must be the length of rowIdx/],
    [{ ...good, colPtr: [0, 1, 3] }, /^Q.colPtr\[2\]/],
    [{ ...good, rowIdx: [0, 2] }, /^Q.rowIdx\[1\] .* below 2, but is 2/],
    [{ ...good, rowIdx: [0.5, 1] }, /^Q.rowIdx\[0\] must be an integer/],
    [{ ...good, rowIdx: [0, 2 ** 32] }, /^Q.rowIdx\[1\]/],
    [{ ...good, rowIdx: [0n, 1n] }, /^Q.rowIdx\[0\] .* a bigint/],
    [{ ...good, values: undefined }, /^Q.values must be an array/],
    [{ ...good, values: [1] }, /^Q.values must have length 2/],
    [{ ...good, values: Float64Array.of(1, Number.POSITIVE_INFINITY) }, /^Q.values\[1\] .* Infinity/],
    [{ ...good, colPtr: [0, 0, 2], rowIdx: [0, 0], values: [1e308, 1e308] }, /row 0, column 1 sum to infinity/],
  ];
  for (const [matrix, message] of faults) refuses(() => toCsc(matrix, "Q"), message);
});

test("constructors and operations refuse arguments that do not fit", () => {
  const a = zeros(2, 3);
  refuses(() => fromTriplets(2, 2, [0], [2], [1]), /^colIdx\[0\]/);
  refuses(() => fromTriplets(2, 2, [0], [0], []), /^values must have length 1/);
  refuses(() => fromDense(a), /array of rows/);
  refuses(() => identity(-1), /^n must be/);
  refuses(() => diagonal([1, Number.NaN]), /^values\[1\]/);
  refuses(() => toDense(zeros(1e5, 1e5)), /over the limit/);
  refuses(() => transpose([[1]]), /^matrix must be a CSC matrix/);
  refuses(() => scale(a), /^factor must be a finite number/);
  refuses(() => permute(a, [1, 1]), /^rowOrder\[1\] repeats 1/);
  refuses(() => permute(a, [0, 1], [0, 1, 3]), /^colOrder\[2\]/);
  refuses(() => add(a, identity(2)), /2 × 3 matrix and a 2 × 2/);
  refuses(() => multiply(a, a), /2 × 3 matrix by a 2 × 3/);
  refuses(() => hstack([a, identity(3)]), /^blocks\[1\].rows must be 2/);
  refuses(() => vstack([a, identity(2)]), /^blocks\[1\].cols must be 3/);
  refuses(() => multiplyVector(a, [1, 2]), /^x must have length 3/);
  refuses(() => multiplyTransposedVector(a, [1, "2"]), /^x\[1\]/);
});

test.run();
