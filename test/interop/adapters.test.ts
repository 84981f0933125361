import { createRequire } from "node:module";
import { Matrix, MatrixTransposeView, SymmetricMatrix } from "ml-matrix";
import { SparseMatrix } from "ml-sparse-matrix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../src/index.ts";
import { fromDense, fromMathjs, fromMlMatrix, fromMlSparseMatrix, transpose, zeros } from "../../src/sparse/index.ts";

/** Its single-file build, which loads many times faster than its thousand modules. */
const math = createRequire(import.meta.url)("mathjs/lib/browser/math.js");

const ROWS = [
  [0, 2, 0, -1],
  [3, 0, 0, 0],
  [4, 5, 0, 6],
];
const EXPECTED = fromDense(ROWS);

const assertRefused = (call, text) =>
  assert.throws(call, (error) => error instanceof InputError && error.message.includes(text), text);

test("takes sparse and dense mathjs matrices", () => {
  assert.equal(fromMathjs(math.sparse(ROWS)), EXPECTED);
  assert.equal(fromMathjs(math.matrix(ROWS)), EXPECTED);
  assert.equal(fromMathjs(math.zeros(0, 3, "sparse")), zeros(0, 3));
});

test("takes a mathjs product, whose rows come in any order", () => {
  const product = (make) => math.multiply(math.transpose(make(ROWS)), make(ROWS));
  assert.equal(fromMathjs(product(math.sparse)), fromDense(product((rows) => rows)));
});

test("refuses mathjs vectors, patterns and entries that are no plain numbers", () => {
  assertRefused(() => fromMathjs(math.matrix([1, 2])), "2 dimensions");
  assertRefused(() => fromMathjs(math.sparse([[math.complex(1, 2)]])), "values[0] must be a finite number");
  assertRefused(() => fromMathjs(math.matrix([[1, math.bignumber(2)]])), "matrix[0][1] must be a finite number");
  assertRefused(() => fromMathjs(math.SparseMatrix.fromJSON({ index: [0], ptr: [0, 1], size: [1, 1] })), "pattern");
});

test("takes matrices and views from ml-matrix", () => {
  assert.equal(fromMlMatrix(new Matrix(ROWS)), EXPECTED);
  assert.equal(fromMlMatrix(new MatrixTransposeView(new Matrix(ROWS))), transpose(EXPECTED));
  assert.equal(fromMlMatrix(SymmetricMatrix.ones(2)), fromMlMatrix(Matrix.ones(2, 2)));
  assert.equal(fromMlMatrix(new Matrix(0, 3)), zeros(0, 3));
});

test("takes a matrix from ml-sparse-matrix without making it dense", () => {
  assert.equal(fromMlSparseMatrix(new SparseMatrix(ROWS)), EXPECTED);
  const { rowIdx, values } = fromMlSparseMatrix(new SparseMatrix(40_000, 40_000).set(39_999, 7, 1.5));
  assert.equal([[...rowIdx], [...values]], [[39_999], [1.5]]);
});

test("each adapter refuses what is not its package's matrix", () => {
  for (const wrong of [null, ROWS, new Date(0)]) {
    assertRefused(() => fromMathjs(wrong), "a mathjs matrix");
    assertRefused(() => fromMlMatrix(wrong), "from ml-matrix");
    assertRefused(() => fromMlSparseMatrix(wrong), "from ml-sparse-matrix");
  }
});

test.run();
