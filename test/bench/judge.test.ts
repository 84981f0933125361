import { test } from "uvu";
import * as assert from "uvu/assert";
import { judge, measure } from "../../bench/judge/judge.ts";
import { shuffle } from "../../bench/restate/shuffle.ts";
import { scale } from "../../src/sparse/algebra.ts";
import { fromDense, zeros } from "../../src/sparse/construct.ts";

const vector = (...values) => Float64Array.from(values);

// minimize x₀² + x₀x₁ + x₁² − x₀ − 7x₁ + 10 with x₀ + x₁ ≥ 3 and x₁ ≤ 2: the optimum is (1, 2), with y = 3 and z₁ = −5.
const model = {
  c: vector(-1, -7),
  Q: fromDense([
    [2, 1],
    [0, 2],
  ]),
  A: fromDense([[1, 1]]),
  rowLower: vector(3),
  rowUpper: vector(Infinity),
  lower: vector(-Infinity, -Infinity),
  upper: vector(Infinity, 2),
  offset: 10,
  sense: "minimize",
};
const optimum = { status: "optimal", objective: 2, x: vector(1, 2), rowDuals: vector(3), boundDuals: vector(0, -5) };
const verdictOf = (change, criteria, problem = model) => judge(problem, { ...optimum, ...change }, criteria).verdict;

test("an exact optimum has no residuals, and the scales of the definition", () => {
  const { residuals, scales, objective } = measure(model, optimum);
  assert.ok(Object.values(residuals).every((value) => value === 0));
  assert.equal(scales, { primal: 3, dual: 7, gap: 8 });
  assert.is(objective, 2);
  assert.is(verdictOf({}, { objective: 2, absolute: 0 }), "solved");
});

test("maximizing reverses the limit that a multiplier selects", () => {
  const maximized = { ...model, c: vector(1, 7), Q: scale(model.Q, -1), offset: -10, sense: "maximize" };
  const answer = { objective: -2, rowDuals: vector(-3), boundDuals: vector(0, 5) };
  assert.is(verdictOf(answer, { absolute: 0 }, maximized), "solved");
  assert.is(verdictOf(answer, {}, { ...maximized, sense: "minimize" }), "refuted");
});

test("each residual refutes a claim by itself", () => {
  const remarkOn = (problem) => judge({ ...model, ...problem }, optimum).remark;
  assert.match(remarkOn({ rowUpper: vector(2.5), rowLower: vector(2.5) }), /^primal 5.0e-1/);
  assert.match(remarkOn({ lower: vector(1.25, 0) }), /^primal 2.5e-1/);
  assert.match(remarkOn({ c: vector(-1.5, -7) }), /^dual 5.0e-1/);
  assert.match(remarkOn({ upper: vector(Infinity, Infinity) }), /^dual 5.0e\+0/);
  assert.match(remarkOn({ rowLower: vector(2) }), /^gap 3.0e\+0/);
});

test("NaN and missing entries are refuted", () => {
  for (const field of ["x", "rowDuals", "boundDuals"]) {
    assert.is(verdictOf({ [field]: optimum[field].with(0, Number.NaN) }), "refuted");
    assert.is(verdictOf({ [field]: optimum[field].slice(0, -1) }), "refuted");
  }
});

test("the absolute test is stricter than the default, and only a claim can be refuted", () => {
  const near = { x: vector(1 + 1e-7, 2) };
  assert.is(verdictOf(near), "solved");
  assert.is(verdictOf(near, { absolute: 1e-9 }), "refuted");
  assert.is(verdictOf({ status: "inaccurate" }), "unsolved");
  assert.is(verdictOf({ status: "time-limit", x: vector(9, 9) }), "unsolved");
});

test("the objective must agree with the reported one and with a reference where there is one", () => {
  assert.is(verdictOf({ objective: 2.001 }), "refuted");
  assert.is(verdictOf({}, { objective: 2.00002 }), "solved");
  assert.is(verdictOf({}, { objective: 2.00004 }), "refuted");
  assert.is(verdictOf({}, { feasible: false }), "refuted");
  const absolute = judge(model, optimum, { objective: 3, absolute: 1e-9 });
  assert.is(absolute.verdict, "solved");
  assert.match(absolute.remark, "reference 3");
});

test("the gap survives products that round and terms that cancel", () => {
  // (2³⁰ + 1)² − 2³⁰(2³⁰ + 2) = 1, and both products round to the same double.
  const big = 2 ** 30;
  const problem = { ...model, Q: zeros(2, 2), c: vector(big + 1, -big) };
  const point = { x: vector(big + 1, big + 2), rowDuals: vector(0), boundDuals: vector(0, 0) };
  assert.is(measure(problem, point).residuals.gap, 1);
});

test("infeasibility needs a Farkas ray, under either sense", () => {
  const infeasible = { ...model, upper: vector(0, 2) };
  const claim = (y, ...z) => ({ status: "infeasible", certificate: { rowDuals: vector(y), boundDuals: vector(...z) } });
  assert.is(verdictOf(claim(1, -1, -1), { feasible: false }, infeasible), "solved");
  assert.is(verdictOf(claim(1, -1, -1), {}, { ...infeasible, sense: "maximize" }), "solved");
  assert.is(verdictOf(claim(1, -1, -1), { objective: 2 }, infeasible), "refuted");
  assert.is(verdictOf(claim(1, -1, -1)), "refuted", "it leans on an infinite bound");
  assert.is(verdictOf(claim(1, -1.00001, -1), {}, infeasible), "refuted");
  assert.is(verdictOf(claim(0, 0, 0), {}, infeasible), "refuted");
  assert.is(verdictOf({ status: "infeasible" }, {}, infeasible), "refuted");

  const crossed = claim(0, 0, 0);
  crossed.certificate.crossed = { kind: "variable", index: 1 };
  assert.is(verdictOf(crossed, {}, { ...model, lower: vector(0, 3) }), "solved");
  assert.is(verdictOf(crossed), "refuted");
});

test("unboundedness needs a flat, improving direction that no limit stops", () => {
  const linear = { ...model, Q: zeros(2, 2) };
  const claim = (...direction) => ({ status: "unbounded", certificate: { direction: vector(...direction) } });
  assert.is(verdictOf(claim(1, 0), {}, linear), "solved");
  assert.is(verdictOf(claim(1, -1), {}, { ...linear, sense: "maximize" }), "solved");
  assert.is(verdictOf(claim(1, -1), {}, linear), "refuted", "it worsens the objective");
  assert.is(verdictOf(claim(1, 0)), "refuted", "Q curves along it");
  assert.is(verdictOf(claim(0, 1), {}, linear), "refuted", "a bound stops it");
  assert.is(verdictOf(claim(1, 0), {}, { ...linear, rowUpper: vector(9) }), "refuted", "a row stops it");
  assert.is(verdictOf(claim(1, 0), { feasible: false }, linear), "refuted");
});

test("a ray is a proof only if it is exact for nearly the same matrices, and gains clear of rounding", () => {
  // x₀ − x₁ ≥ 1 and x₀ − (1 + ε)x₁ ≤ 0 meet at x₁ = 1 / ε.
  const free = { lower: vector(-Infinity, -Infinity), upper: vector(Infinity, Infinity) };
  const wedge = (epsilon) => ({
    ...model,
    ...free,
    A: fromDense([
      [1, -1],
      [1, -1 - epsilon],
    ]),
    rowLower: vector(1, -Infinity),
    rowUpper: vector(Infinity, 0),
  });
  const claim = { status: "infeasible", certificate: { rowDuals: vector(1, -1), boundDuals: vector(0, 0) } };
  assert.is(verdictOf(claim, {}, wedge(1e-10)), "solved");
  assert.match(judge(wedge(1e-7), claim).remark, "balance of variable 1");
  const far = { ...wedge(0), rowLower: vector(1e15 + 1, -Infinity), rowUpper: vector(Infinity, 1e15) };
  assert.match(judge(far, claim).remark, "the ray gains 1.0e+0 from terms of 2.0e+15");

  const direction = { status: "unbounded", certificate: { direction: vector(1, 0) } };
  assert.match(judge({ ...model, Q: scale(model.Q, 1e-12) }, direction).remark, "curvature at variable 0");
});

test("a shuffled problem keeps its optimum, moved and rescaled", () => {
  const move = (values, { position, factor }, power) =>
    values.map((_, to) => values[position.indexOf(to)] * factor[position.indexOf(to)] ** power);
  const firstPositions = new Set();
  for (let seed = 0; seed < 20; seed++) {
    const { model: shuffled, rows, columns } = shuffle(model, seed);
    const moved = {
      x: move(optimum.x, columns, -1),
      rowDuals: move(optimum.rowDuals, rows, -1),
      boundDuals: move(optimum.boundDuals, columns, 1),
    };
    assert.is(verdictOf(moved, { absolute: 1e-12, objective: 2 }, shuffled), "solved");
    assert.equal([...shuffled.Q.colPtr], [0, 1, 3], "Q stays an upper triangle");
    assert.ok([...rows.factor, ...columns.factor].every((f) => f >= 1 / 8 && f <= 8 && Math.log2(f) % 1 !== 0));
    assert.equal(shuffle(model, seed).model, shuffled);
    firstPositions.add(columns.position[0]);
  }
  assert.is(firstPositions.size, 2);
});

test.run();
