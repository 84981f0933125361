import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { solve } from "../../src/index.ts";
import { formatProblem, parseProblem } from "../../src/io/index.ts";
import {
  abs,
  concat,
  dot,
  Model,
  max,
  min,
  multiply,
  norm1,
  norm2,
  quadForm,
  sum,
  sumSquares,
} from "../../src/model/index.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";

const flat = (rows) => rows.flatMap((row) => [...row]);
const plain = (rows) => rows.map((row) => [...row]);
const steps = (v) => v.slice(1).minus(v.slice(0, -1));
const COSTS = [
  [1, 4, 5],
  [3, 2, 9],
];

function transport() {
  const model = new Model();
  const X = model.matrix("X", ["north", "south"], ["a", "b", "c"], { lower: 0, upper: { north: { c: 25 } } });
  const [costs, demand] = [model.parameter("costs", COSTS), model.parameter("demand", [10, 20, 30])];
  model.require("supply", X.mapRows(sum).atMost([40, 50]));
  model.require("demand", X.mapColumns(sum).equals(demand));
  model.minimize(sum(X.times(costs)));
  return { model, X, costs, demand };
}

test("a transport plan comes back by rows and by name, with its prices", () => {
  const { model, X, costs } = transport();
  const answer = model.solve();
  assertClose(flat(answer.value(X)), [10, 0, 25, 0, 20, 5]);
  assert.equal(answer.value("X"), answer.value(X));
  assertClose(answer.valueByName(X).south, [0, 20, 5]);
  assert.equal(Object.keys(answer.valueByName(X).south), ["a", "b", "c"]);
  assertClose([answer.valueByName(X.mapRows(sum)).north, answer.valueByName(X.column("c")).south], [35, 5]);
  assertClose([answer.objective, ...answer.dual("demand")], [220, 1, 2, 9]);
  costs.set(COSTS.toReversed());
  const second = model.solve();
  assertClose(flat(second.value(X)), [0, 20, 0, 10, 0, 30]);
  assert.is(second.info.symbolicFactorizations, 1);
});

test("conflicts, runaways and files name the row and the column", () => {
  const { model, X } = transport();
  assert.is(model.problem().variableNames[5], "X(south,c)");
  assertClose(solve(parseProblem(formatProblem(model.problem(), "lp"))).objective, 220);
  model.require(
    "road",
    X.atMost([
      [99, 99, 99],
      [Infinity, 99, 4],
    ]),
  );
  const { message, conflict } = model.solve();
  assert.is(message, 'These cannot all hold: demand["c"], road["south", "c"], the upper bound of X["north", "c"].');
  assert.equal(conflict[1], { kind: "constraint", name: "road", entry: "south", column: "c" });

  const free = new Model();
  free.maximize(
    free
      .matrix("Y", 2, 3, {
        lower: 0,
        upper: [
          [1, 1, 1],
          [1, Infinity, 1],
        ],
      })
      .at(1, 1),
  );
  assert.match(free.solve().message, "as Y[1, 1] rises.");
});

test("a constraint on a matrix has a matrix of duals", () => {
  const model = new Model();
  const X = model.matrix("X", 2, 3);
  const floor = model.require(X.atLeast(COSTS));
  model.minimize(sumSquares(X));
  assertClose(
    flat(model.solve().dual(floor)),
    flat(COSTS).map((cost) => 2 * cost),
  );
});

test("random chains of steps on a matrix equal the same steps on its numbers", () => {
  const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
  const each = (rows, f) => rows.map((row, i) => row.map((value, j) => f(value, i, j)));
  const total = (list) => list.reduce((a, b) => a + b, 0);
  for (let seed = 1; seed <= 60; seed++) {
    const random = new Random(seed);
    const numbers = (m, n) => Array.from({ length: m }, () => [...random.normals(n)]);
    let rows = numbers(random.integer(1, 4), random.integer(1, 4));
    const model = new Model();
    let X = model.matrix("X", rows.length, rows[0].length);
    model.require(X.equals(rows));
    const point = flat(rows);
    for (let step = 0; step < 6; step++) {
      const [m, n] = [rows.length, rows[0].length];
      const [data, i, j] = [numbers(m, n), random.integer(0, m - 1), random.integer(0, n - 1)];
      [X, rows] = random.pick([
        () => [X.times(data).plus(X), each(rows, (value, i, j) => value * data[i][j] + value)],
        () => [X.at(i - m, j).minus(X), each(rows, (value) => rows[i][j] - value)],
        () => [X.times(model.parameter(`p${step}`, data)), each(rows, (value, i, j) => value * data[i][j])],
        () => [concat(X.row(i), X.slice(i), data), [rows[i], ...rows.slice(i), ...data]],
        () => [X.mapRows((row, k) => concat(row, X.column(j).at(k))), rows.map((row) => [...row, row[j]])],
        () => [X.mapColumns((column) => concat(sum(column), column)), [transposed(rows).map(total), ...rows]],
        () => [X.mapColumns((column, k) => column.times(k + 1)), each(rows, (value, _, k) => value * (k + 1))],
      ])();
    }
    const weights = numbers(rows.length, rows[0].length);
    model.minimize(dot(weights, X));
    const [answer, expected] = [model.solve(), total(flat(each(rows, (value, i, j) => value * weights[i][j])))];
    assert.equal(
      answer.value(X).map(({ length }) => length),
      rows.map(({ length }) => length),
    );
    assertClose(flat(answer.value(X)), flat(rows));
    assertClose(solve(model.problem()).objective, expected, 1e-5);
    assertClose(solve(model.problem()).x.slice(0, point.length), point);
  }
});

test("any function may be mapped, and the others take a matrix as its entries", () => {
  const model = new Model();
  const X = model.matrix("X", 2, 3, { lower: COSTS, upper: COSTS });
  const { value } = model.solve();
  assertClose([...value(X.mapRows(max)), ...value(X.mapColumns(min))], [5, 9, 1, 2, 5]);
  assertClose(value(X.mapRows(norm2)), [Math.sqrt(42), Math.sqrt(94)]);
  assertClose(
    [norm1, sumSquares, max, min].map((f) => value(f(X))),
    [24, 136, 9, 1],
  );
  assertClose(
    flat(
      value(
        min(X, 8, [
          [9, 9, 4],
          [0, 9, 9],
        ]),
      ),
    ),
    [1, 4, 4, 0, 2, 8],
  );
  assertClose(flat(value(abs(X.mapColumns(steps)))), [2, 2, 4]);
  assert.equal(plain(value(X.slice(0, 1).mapColumns(steps))), []);
});

test("a schedule of trades with a quadratic cost sells evenly", () => {
  const model = new Model();
  const held = model.matrix("held", 4, ["gold", "oil"]);
  const trades = steps(concat([8, -4], held));
  model.require(held.row(-1).equals(0));
  model.minimize(sumSquares(trades));
  assertClose(model.solve().valueByName(trades)[2], [-2, 1]);
});

test("total variation lowers a bright square by its perimeter over its area, in a problem of linear size", () => {
  const n = 40;
  const isBright = (i) => i >= 10 && i < 20;
  const image = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => +(isBright(i) && isBright(j))));
  const model = new Model();
  const U = model.matrix("U", n, n);
  model.minimize(
    sumSquares(U.minus(image))
      .plus(norm1(U.mapRows(steps)))
      .plus(norm1(U.mapColumns(steps))),
  );
  const { A } = model.problem();
  assert.equal([A.rows, A.values.length], [2 * n * (n - 1), 8 * n * (n - 1)]);
  const { value } = model.solve();
  assertClose([value(U.at(12, 17)), value(U.at(30, 3))], [1 - 20 / 100, 20 / 1500], 1e-5);
});

test("a mistake of shape is refused where it is written", () => {
  const { model, X, costs, demand } = transport();
  const [tall, t] = [model.matrix("T", 3, 2), model.variable("t")];
  for (const [write, message] of [
    [() => X.plus(tall), "sizes must agree, but X is 2 × 3 and T is 3 × 2"],
    [() => dot(X, flat(COSTS)), "X is 2 × 3 and [1, 4, 5, …] has 6 entries"],
    [() => max(t, X, tall), "sizes must agree"],
    [
      () =>
        X.times([
          [1, 2, 3],
          [1, 2],
        ]),
      "the argument of times[1] must have length 3",
    ],
    [
      () =>
        X.times([
          [1, 2, 3],
          [1, NaN, 3],
        ]),
      "the argument of times[1][1] must be a finite number",
    ],
    [() => X.at(0), "a column index into X must be an integer from -3 to 2, but is undefined"],
    [() => X.at(2, 0), "a row index into X must be an integer from -2 to 1, but is 2"],
    [() => X.column("north"), 'X has no column named "north"'],
    [() => demand.row(0), "demand has 3 entries, so it has no rows and columns"],
    [() => X.row(1).plus(X.column("b")), 'X["south", :] has 3 entries and X[:, "b"] has 2 entries'],
    [() => X.mapRows("sum"), "must be a function"],
    [() => X.mapRows(() => {}), "what the function of mapRows returns must be an expression"],
    [() => X.mapRows(() => tall), "must be a scalar or a vector, but T is 3 × 2"],
    [() => X.mapRows((row, i) => row.slice(i)), "rows must be of one length"],
    [() => X.mapRows((row, i) => (i ? max(row) : min(row))), "neither convex nor concave"],
    [() => concat(X, tall), "rows must be of one length, but X is 2 × 3 and T is 3 × 2"],
    [() => concat(X, t), "t is a scalar"],
    [() => multiply([flat(COSTS)], X), "must be a vector, but X is 2 × 3"],
    [() => multiply(X, [1, 2, 3]), "multiply takes a matrix of numbers, not X"],
    [() => quadForm(X, [[1]]), "must be a vector"],
    [() => model.matrix("Y", 2, 3, { lower: flat(COSTS) }), "Y is 2 × 3, but its lower bound"],
    [() => model.matrix("Y", ["a"], 2, { lower: { a: [1] } }), 'the lower bound of Y["a"] must have length 2'],
    [() => model.matrix("Y", 2, { lower: 0 }), "the number of columns of Y must be"],
    [() => model.matrix("Y", 1e6, 1e6), "over the limit"],
    [() => costs.set([[1, 2, 3]]), "costs must have length 2"],
    [() => costs.set([1, 2]), "costs[0] must be an array"],
  ])
    assertRefused(write, message);
});

test.run();
