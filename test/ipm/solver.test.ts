import { test } from "uvu";
import * as assert from "uvu/assert";
import { mpc } from "../../bench/families/mpc.ts";
import { InputError, Solver, solve } from "../../src/index.ts";
import { assertJudged, Dice, distance, forSeeds, plantOptimum, range } from "../support/planted.ts";

function randomUpdate(dice, problem) {
  const nudged = (values) => values.map((value) => value + dice.pick([0, 0.01, 0.3]) * dice.normal());
  const changeLimits = (lowerName, upperName) => {
    const [lower, upper] = [[...problem[lowerName]], [...problem[upperName]]];
    for (let i = 0; i < lower.length; i++) {
      if (!dice.chance(0.2)) continue;
      const value = dice.eighths(3);
      [lower[i], upper[i]] = dice.pick([
        [value, value],
        [-Infinity, Infinity],
        [value - 4, upper[i] + 4],
        [-20, 20],
      ]);
    }
    return { [lowerName]: lower, [upperName]: upper };
  };
  const scale = dice.pick([0.5, 2]);
  return dice.pick([
    () => ({ c: nudged(problem.c) }),
    () => changeLimits("lower", "upper"),
    () => changeLimits("rowLower", "rowUpper"),
    () => ({ Q: problem.Q.map((row) => row.map((value) => scale * value)) }),
    () => ({ A: problem.A.map((row) => row.map((value) => value * dice.pick([1, 1, 1, 1, 1.125, 0]))) }),
  ])();
}

test("after any sequence of updates the answer is a fresh solve's", () => {
  forSeeds(150, (dice) => {
    let { problem } = plantOptimum(dice, { size: 12 });
    const solver = new Solver(problem);
    for (let step = 0; step < 8; step++) {
      const [fresh, again] = [solve(problem), solver.solve()];
      assertJudged(problem, again, fresh.status, fresh.status === "optimal" ? { objective: fresh.objective } : {});
      assert.ok(again.info.symbolicFactorizations <= 2);
      const update = randomUpdate(dice, problem);
      solver.update(update);
      problem = { ...problem, ...update };
    }
  });
});

const box = {
  Q: [
    [2, 1],
    [1, 2],
  ],
  c: [-1, -4],
  A: [[1, 1]],
  rowUpper: [5],
  lower: [0, 0],
  upper: [3, 3],
};

test("only undoing a reduction takes a new analysis", () => {
  const solver = new Solver(box);
  const after = (update) => {
    solver.update(update);
    const { x, info } = solver.solve();
    return [...x.map((value) => Math.round(1e6 * value) / 1e6 + 0), info.symbolicFactorizations];
  };
  assert.equal(after({ lower: [1, 0], upper: [1, 3] }), [1, 1.5, 1]);
  assert.equal(after({ lower: -Infinity, upper: Infinity, rowUpper: Infinity }), [-0.666667, 2.333333, 1]);
  assert.equal(after({ b: [1] }), [-1, 2, 1]);
  const fixed = new Solver({ ...box, upper: [0, 3] });
  fixed.update({ lower: [1, 0], upper: [2, 3] });
  assert.is(fixed.solve().info.symbolicFactorizations, 2);
});

test("a rejected update leaves the solver as it was", () => {
  const Q = [
    [1, 0.5, 0.5],
    [0.5, 1, 0.5],
    [0.5, 0.5, 1],
  ];
  const problem = { Q, c: [1, -2, 3], A: [[1, 1, 0]], b: [1], lower: -5 };
  const solver = new Solver(problem, { warmStart: false });
  const { x } = solver.solve();
  for (const [update, message] of [
    [{ c: [0, 0, 0], lower: [0, Number.NaN, 0] }, /lower\[1\]/],
    [{ c: [0, 0, 0], A: [[1, 1, 1]] }, /A\[0\]\[2\] lies outside/],
    [{ c: [0, 0, 0], Q: Q.map((row) => row.map((value) => (value < 1 ? -0.9 : 1))) }, /not positive semidefinite/],
    [{ sense: "maximize" }, /unknown update field "sense"/],
  ]) {
    assert.throws(
      () => solver.update(update),
      (error) => error instanceof InputError && message.test(error.message),
    );
    assert.equal(solver.solve().x, x);
  }
});

test("starts warm from a point, with or without duals", () => {
  const model = mpc(6, 2, 30);
  const cold = solve(model);
  for (const warmStart of [cold, { x: cold.x }]) {
    const warm = solve(model, { warmStart });
    assert.ok(warm.status === "optimal" && warm.iterations <= 2 && distance(warm.x, cold.x) < 1e-7);
  }
});

test("a bad start costs a few iterations and never the answer", () => {
  forSeeds(150, (dice) => {
    const { problem, objective } = plantOptimum(dice);
    const wild = (length) => dice.normals(length, dice.pick([0, 1, 1e4, 1e12, 1e200]));
    const n = problem.c.length;
    const result = solve(problem, { warmStart: { x: wild(n), rowDuals: wild(problem.A.length), boundDuals: wild(n) } });
    assertJudged(problem, result, "optimal", { objective });
    assert.ok(result.iterations <= solve(problem).iterations + 12);
  });
});

test("an infeasible solve does not spoil the next", () => {
  const solver = new Solver(box);
  const { x } = solver.solve();
  solver.update({ rowLower: [7], rowUpper: [8] });
  assert.is(solver.solve().status, "infeasible");
  solver.update({ rowLower: -Infinity, rowUpper: [5] });
  const result = solver.solve();
  assert.ok(result.iterations === 1 && distance(result.x, x) < 1e-9);
});

test("following a drifting right-hand side takes under a quarter of the cold iterations", () => {
  const model = mpc(12, 4, 30);
  const [cold, warm] = [false, true].map((warmStart) => {
    const dice = new Dice(1);
    const solver = new Solver(model, { warmStart });
    return range(50).reduce((sum) => {
      solver.update({ b: model.rowLower.map((value, i) => (i < 12 ? 0.5 * value + 0.1 * dice.normal() : 0)) });
      const { status, iterations } = solver.solve();
      assert.is(status, "optimal");
      return sum + iterations;
    }, 0);
  });
  assert.ok(warm < cold / 4, `${warm} against ${cold}`);
});

test("per-call settings last for that call, and the caller's changes to a result do not reach the solver", () => {
  const solver = new Solver(box);
  assert.is(solver.solve({ maxIterations: 1 }).status, "iteration-limit");
  assert.is(solver.solve({ method: "guo-wu", kernel: "js" }).info.kernel, "js");
  solver.solve().x.fill(Number.NaN);
  const { status, iterations, info } = solver.solve();
  assert.equal([status, iterations, info.kernel], ["optimal", 1, "simd"]);
  assert.throws(() => solver.solve({ onIteration: () => solver.update({ c: [0, 0] }) }), /within its own onIteration/);
});

test("20,000 solvers can be alive at once, and one made during another solve outlives it", () => {
  const solvers = range(20_000, (k) => new Solver({ ...box, offset: k }));
  solve(box, { onIteration: () => solvers.splice(7, 1, new Solver({ ...box, offset: 7 })) });
  solve(mpc(6, 2, 30));
  for (const k of [0, 7, 19_999]) {
    const { objective, info } = solvers[k].solve();
    assert.ok(Math.abs(objective - (k - 4)) < 1e-8 && info.kernel === "simd");
  }
});

test.run();
