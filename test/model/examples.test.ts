// Runs each program of docs/examples.md, and holds what it finds against the problem built by hand.
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as core from "../../src/index.ts";
import * as modelling from "../../src/model/index.ts";
import { diagonal, fromTriplets } from "../../src/sparse/index.ts";
import { assertClose } from "../portfolio/support.ts";
import { readProjectFile } from "../support/project.ts";

const { solve } = core;
const page = readProjectFile("docs/examples.md");

/** The constants of the example under this heading. */
function run(heading) {
  const [, program] = page.slice(page.indexOf(`## ${heading}`)).match(/```js\n(.*?)```/s);
  const names = [...program.matchAll(/^(?:const|let) (\w+) =/gm)].map((match) => match[1]);
  const { code } = transformSync(program, { format: "cjs" });
  const load = (name) => ({ "sparse-qp": core, "sparse-qp/model": modelling })[name];
  return new Function("require", "console", `${code}\nreturn { ${names} };`)(load, { log() {} });
}

const filled = (length, value) => new Array(length).fill(value);
const product = (A, j, column) => A.reduce((sum, row, i) => sum + row[j] * column(row, i), 0);

/** ‖Ax − b‖² less its constant, by the normal equations. */
function normalForm(A, b) {
  const Q = A[0].map((_, i) => A[0].map((_, j) => 2 * product(A, i, (row) => row[j])));
  return { Q, c: A[0].map((_, j) => -2 * product(A, j, (_, i) => b[i])) };
}

test("total variation", () => {
  const { image, U, answer } = run("Total variation");
  const [n, pixels] = [image.length, image.flat()];
  const pairs = [...pixels.keys()].flatMap((k) => [
    ...((k + 1) % n ? [[k, k + 1]] : []),
    ...(k + n < n * n ? [[k, k + n]] : []),
  ]);
  // Each step lies between −t and t.
  const entries = pairs.flatMap(([from, to], k) =>
    [1, -1].flatMap((sign, side) => [
      [2 * k + side, from, sign],
      [2 * k + side, to, -sign],
      [2 * k + side, n * n + k, 1],
    ]),
  );
  const { x } = solve({
    Q: diagonal([...filled(n * n, 2), ...filled(pairs.length, 0)]),
    c: [...pixels.map((value) => -2 * value), ...filled(pairs.length, 0.5)],
    A: fromTriplets(
      2 * pairs.length,
      n * n + pairs.length,
      ...[0, 1, 2].map((part) => entries.map((entry) => entry[part])),
    ),
    rowLower: 0,
  });
  assertClose(
    answer.value(U).flatMap((row) => [...row]),
    x.slice(0, n * n),
    1e-3,
  );
  assertClose(answer.value(U.row(12)), filled(n, 0).fill(1, 8, 16), 0.2);
});

test("nonnegative least squares, as a model and in one call", () => {
  const A = Array.from({ length: 40 }, (_, i) =>
    [8, 14, 20, 26, 32].map((centre) => Math.exp(-((i - centre) ** 2) / 30)),
  );
  const b = A.map((row, i) => 2 * row[0] + 3 * row[3] - 0.1 * Math.cos(i / 3));
  const model = new modelling.Model();
  const x = model.variables("x", 5, { lower: 0 });
  model.minimize(modelling.sumSquares(modelling.multiply(A, x).minus(b)));
  const expected = solve({ ...normalForm(A, b), lower: 0 }).x;
  assert.ok(expected.some((value) => value < 1e-7));
  assertClose(model.solve().value(x), expected);
  assertClose(modelling.leastSquares(A, b, { lower: 0 }).x, expected);
});

test("the lasso", () => {
  const { A, b, path } = run("A lasso");
  const { Q, c } = normalForm(
    A.map((row) => [...row, ...row.map((value) => -value)]),
    b,
  );
  for (const [k, penalty] of [100, 10, 1].entries()) {
    const { x } = solve({ Q, c: c.map((cost) => cost + penalty), lower: 0 });
    assertClose(
      path[k],
      x.slice(0, 100).map((part, j) => part - x[100 + j]),
      1e-5,
    );
  }
  assert.equal(
    [...path[2].keys()].filter((j) => Math.abs(path[2][j]) > 1e-6),
    [7, 40, 81],
  );
});

test("the support vector machine", () => {
  const { X, labels, w, bias, answer } = run("A support vector machine");
  const m = labels.length;
  const { x, objective } = solve({
    Q: diagonal([1, 1, ...filled(m + 1, 0)]),
    c: [0, 0, 0, ...filled(m, 1)],
    A: X.map((point, i) => [...[...point, 1].map((value) => labels[i] * value), ...labels.map((_, k) => +(k === i))]),
    rowLower: 1,
    lower: [...filled(3, -Infinity), ...filled(m, 0)],
  });
  assertClose([...answer.value(w), answer.value(bias), answer.objective], [...x.slice(0, 3), objective], 1e-5);
});

test("the battery", () => {
  const { hours, price, discharge, answer } = run("A year of battery dispatch");
  const level = 2 * hours;
  const entries = price.flatMap((_, t) => [
    [t, level + t + 1, 1],
    [t, level + t, -1],
    [t, t, -0.95],
    [t, hours + t, 1 / 0.95],
  ]);
  entries.push([hours, level, 1], [hours, level + hours, -1]);
  const { x, objective, rowDuals } = solve({
    sense: "maximize",
    Q: diagonal([...filled(hours, 0), ...filled(hours, -10), ...filled(hours + 1, 0)]),
    c: [...price.map((value) => -value), ...price, ...filled(hours + 1, 0)],
    A: fromTriplets(hours + 1, 3 * hours + 1, ...[0, 1, 2].map((part) => entries.map((entry) => entry[part]))),
    b: filled(hours + 1, 0),
    lower: 0,
    upper: [...filled(level, 1), ...filled(hours + 1, 4)],
  });
  assertClose(answer.objective / objective, 1, 1e-8);
  assertClose(answer.value(discharge), x.slice(hours, level), 1e-4);
  assertClose(answer.dual("balance"), rowDuals.slice(0, hours), 1e-3);
});

test("learning a cost", () => {
  const { observed, prices } = run("Learning a cost");
  assertClose(prices, [-3, -1, 1, 3]);
  assertClose(solve({ Q: diagonal(filled(4, 2)), c: prices, A: [filled(4, 1)], b: [10], lower: 0 }).x, observed);
});

test.run();
