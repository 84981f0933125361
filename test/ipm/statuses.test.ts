// Inputs that once drew a false status, or a wrong part of x.
import { readdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, Solver, solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { Model, sum, sumSquares } from "../../src/model/index.ts";
import { assertJudged, distance, forSeeds, plantOptimum, range, times } from "../support/planted.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

testWithSharedData(test, "each recorded input gets its status and its x, on either kernel", () => {
  const folder = sharedPath("../faults/statuses/");
  const files = readdirSync(folder);
  assert.ok(files.length > 10);
  for (const [file, kernel] of files.flatMap((file) => ["simd", "js"].map((kernel) => [file, kernel]))) {
    const { problem, settings, expect } = JSON.parse(readFileSync(folder + file, "utf8"));
    const run = () => solve(problem, { ...settings, kernel });
    if (expect.throws) {
      assert.throws(run, (error) => error instanceof InputError, file);
      continue;
    }
    const { status, x } = run();
    assert.ok([expect.status].flat().includes(status), `${file} is ${status}`);
    for (const [j, value] of (expect.x ?? []).entries())
      assert.ok(Math.abs(x[j] - value) <= 1e-5 * (1 + Math.abs(value)), `${file}: x[${j}] is ${x[j]}`);
  }
});

test("the first square of a model is like the thousandth", () => {
  for (const count of [1, 16, 17, 1000]) {
    for (const [lower, price, each] of [
      [-Infinity, 1e5, -2.5e9],
      [1e6, 0, 1e12],
    ]) {
      const model = new Model();
      const [u, t] = [model.variables("u", count, { lower }), model.variables("t", count)];
      for (let i = 0; i < count; i++) model.require(sumSquares(u.at(i)).atMost(t.at(i)));
      model.minimize(sum(t).plus(sum(u).times(price)));
      const { status, objective } = model.solve();
      assert.is(status, "optimal", `${count} squares are ${status}`);
      assert.ok(Math.abs(objective / (count * each) - 1) < 1e-7, `${objective} for ${count}`);
    }
  }
});

test("a fixed variable with a large slope in a quadratic row costs nothing, and a cold repeat is the same", () => {
  const Q = [
    [2, 0],
    [0, 0],
  ];
  const problem = {
    c: [-1, 0],
    lower: [-Infinity, 0],
    upper: [Infinity, 0],
    quadraticRows: [{ Q, a: [0, -1e6], upper: 1 }],
  };
  const without = solve({ c: [-1], quadraticRows: [{ Q: [[2]], upper: 1 }] });
  const solver = new Solver(problem, { warmStart: false });
  const [first, second] = [solver.solve(), solver.solve()];
  assertJudged(problem, first, "optimal", { objective: -1 });
  assert.ok(first.iterations <= without.iterations + 1, `${first.iterations} against ${without.iterations}`);
  assert.equal([second.iterations, second.x], [first.iterations, first.x]);
});

testWithSharedData(test, "the rounding of limits is no conflict in larger units either", () => {
  for (const name of ["QETAMACR", "QPILOTNO"]) {
    const model = parseProblem(readFileSync(sharedPath(`maros-meszaros/${name}.qps.gz`)));
    const larger = { ...model, c: model.c.map((cost) => cost / 1e6) };
    larger.Q = { ...model.Q, values: model.Q.values.map((entry) => entry / 1e12) };
    for (const limits of ["lower", "upper", "rowLower", "rowUpper"])
      larger[limits] = model[limits].map((limit) => limit * 1e6);
    assertJudged(larger, solve(larger), "optimal", { objective: solve(model).objective });
  }
});

test("an objective that runs away along no ray draws no claim, and the message says so", () => {
  const Q = [
    [2, 0],
    [0, 0],
  ];
  const { status, message } = solve({
    c: [1, 0],
    sense: "maximize",
    lower: [-Infinity, 1],
    quadraticRows: [{ Q, a: [0, -1], upper: 0 }],
  });
  assert.is(status, "numerical-error");
  assert.match(message, "ran away");
});

test("a solution is as differentiable in units of 2^±20 as in units of 1, with the same derivative", () => {
  let compared = 0;
  forSeeds(200, (dice) => {
    const { problem } = plantOptimum(dice, { size: 8, kind: "definite" });
    const direction = range(problem.c.length, () => dice.eighths(2));
    const derivativeIn = (length, cost) => {
      const solver = new Solver({
        ...problem,
        Q: problem.Q.map((row) => row.map((entry) => (entry * cost) / length ** 2)),
        c: problem.c.map((entry) => (entry * cost) / length),
        ...Object.fromEntries(
          ["lower", "upper", "rowLower", "rowUpper"].map((name) => [
            name,
            problem[name].map((limit) => limit * length),
          ]),
        ),
      });
      assert.is(solver.solve().status, "optimal");
      const { x, isDifferentiable } = solver.derivative({ c: direction.map((entry) => (entry * cost) / length) });
      return { isDifferentiable, x: x.map((rate) => rate / length) };
    };
    const plain = derivativeIn(1, 1);
    const binding = times(problem.A, solve(problem).x).filter((value, i) =>
      [problem.rowLower[i], problem.rowUpper[i]].some((limit) => Math.abs(value - limit) < 1e-9),
    );
    // With many rows that bind, the multipliers are not unique, and nor is the answer.
    if (!plain.isDifferentiable || binding.length > 1) return;
    const other = derivativeIn(2 ** dice.pick([-20, 0, 20]), 2 ** dice.pick([-20, 20]));
    assert.ok(other.isDifferentiable && distance(other.x, plain.x) < 1e-6);
    compared++;
  });
  assert.ok(compared > 40, `${compared} compared`);
});

test.run();
