import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { solve } from "../../src/index.ts";
import { abs, concat, dot, huber, Model, max, multiply, norm1, norm2, sum, sumSquares } from "../../src/model/index.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";

function assignment(integer) {
  const model = new Model();
  const X = model.matrix("X", ["Ann", "Bo", "Cy"], 3, { lower: 0, integer });
  model.require(X.mapRows(sum).equals(1));
  model.require(X.mapColumns(sum).equals(1));
  model.minimize(
    dot(
      [
        [1, 2, 9],
        [2, 3, 9],
        [9, 9, 4],
      ],
      X,
    ),
  );
  return { model, X };
}

test("an assignment with a tie is split in halves, unless it is in integers", () => {
  const [relaxed, whole] = [false, true].map((integer) => assignment(integer).model.solve());
  assertClose(relaxed.value("X")[0], [0.5, 0.5, 0], 1e-3);
  assert.not.ok("search" in relaxed);
  assert.equal([whole.status, whole.objective], ["optimal", 8]);
  for (const row of whole.value("X")) assert.equal([...row].sort(), [0, 0, 1]);
  assertClose(whole.search.bound, 8, 1e-5);
});

test("only the variables so declared are whole, in the model and in its plain problem", () => {
  const model = new Model();
  const [a, b] = [model.variable("a"), model.variable("b", { integer: true })];
  const [c, d] = [model.variables("c", 2, { integer: false }), model.variables("d", 2, { integer: true })];
  const target = model.parameter("target", 1.3);
  model.minimize(norm1(concat(a, b, c, d).minus(target)));
  assert.equal([...model.problem().integers], [1, 4, 5]);
  assertClose(model.solve().value(concat(a, b, c, d)), [1.3, 1, 1.3, 1.3, 1, 1]);
  target.set(-1.8);
  assert.equal([...model.solve().value(d)], [-2, -2]);
  assertClose(solve(model.problem()).objective, 0.6);
  assertRefused(() => model.variable("e", { integer: 1 }), "integer in the bounds of e must be true or false");
  assertRefused(() => model.solve({ warmStart: { x: [] } }), "warmStart must be true or false");
});

test("random losses agree with enumeration", () => {
  const total = (values) => values.reduce((a, b) => a + b, 0);
  const losses = [
    [sumSquares, (r) => total(r.map((e) => e * e))],
    [norm2, (r) => Math.hypot(...r)],
    [(r) => max(abs(r)), (r) => Math.max(...r.map(Math.abs))],
    [(r) => sum(huber(r)), (r) => total(r.map((e) => (Math.abs(e) < 1 ? e * e : 2 * Math.abs(e) - 1)))],
  ];
  const points = Array.from({ length: 125 }, (_, k) => [1, 5, 25].map((unit) => (Math.floor(k / unit) % 5) - 2));
  for (let seed = 1; seed <= 20; seed++) {
    const random = new Random(seed);
    const [A, b] = [Array.from({ length: 4 }, () => [...random.normals(3)]), random.normals(4).map((e) => 3 * e)];
    const [loss, byHand] = losses[seed % losses.length];
    const model = new Model();
    const x = model.variables("x", 3, { lower: -2, upper: 2, integer: true });
    model.require(sum(x).atMost(1.5));
    model.maximize(loss(multiply(A, x).minus(b)).negated());
    const at = (point) => byHand(A.map((row, i) => total(row.map((a, j) => a * point[j])) - b[i]));
    const best = Math.min(...points.filter((point) => total(point) <= 1).map(at));
    assertClose(model.solve().objective, -best, 1e-5 * (1 + best));
  }
});

test("a limit that becomes an integer's bound loses no whole number to rounding", () => {
  const model = new Model();
  const n = model.variables("n", 2, { integer: true });
  model.require(n.at(0).times(0.1).atMost(0.3));
  model.require(n.at(1).times(0.7).atLeast(2.1));
  model.maximize(dot([1, -1], n));
  assert.equal([...model.solve().value(n)], [3, 3]);
});

test("duals are those with the integers fixed, and none goes to a limit on an integer alone", () => {
  const model = new Model();
  const [trucks, hired] = [model.variable("trucks", { integer: true }), model.variable("hired", { lower: 0 })];
  model.require("fleet", trucks.atMost(9));
  model.require("least", trucks.atLeast(0));
  model.require("load", trucks.times(10).plus(hired).atLeast(32));
  model.minimize(trucks.times(10).plus(hired.times(3)));
  const answer = model.solve();
  assertClose([answer.objective, ...["load", "fleet", "least"].map(answer.dual)], [36, 3, 0, 0]);
});

test("a conflict is named if it holds for fractions too, and without a point there are no values", () => {
  const model = new Model();
  const n = model.variables("n", 2, { lower: 0, upper: 5, integer: true });
  const floor = model.parameter("floor", 0);
  model.require("odd", sum(n).times(2).equals(7));
  model.require("floor", sum(n).atLeast(floor));
  for (const [settings, expected] of [
    [{}, "infeasible"],
    [{ maxNodes: 1 }, "iteration-limit"],
  ]) {
    const { status, objective, value, dual, conflict } = model.solve(settings);
    assert.equal([status, objective, value(n.at(0)), dual("odd"), conflict], [expected, NaN, NaN, NaN, undefined]);
  }
  floor.set(4);
  assert.is(model.solve().message, "These cannot all hold: odd, floor.");
});

test("limits between whole numbers are named too", () => {
  const model = new Model();
  const trucks = model.variable("trucks", { upper: 3.9, integer: true });
  const load = model.parameter("load", 45);
  model.require("load", trucks.times(10).atLeast(load));
  assert.is(model.solve().message, "These cannot all hold: load, the upper bound of trucks.");
  load.set(32);
  assert.match(model.solve().message, /rounded inwards.*trucks/);
});

test("an unbounded model in integers names what runs away", () => {
  const model = new Model();
  model.maximize(model.variable("n", { lower: 0, integer: true }));
  assert.is(model.solve().message, "The objective improves without end as n rises.");
});

test.run();
