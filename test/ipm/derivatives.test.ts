import { test } from "uvu";
import * as assert from "uvu/assert";
import { Solver, solve } from "../../src/index.ts";
import { toDense } from "../../src/sparse/index.ts";
import { distance, dot, forSeeds, gram, negated, range, times } from "../support/planted.ts";

/** Strictly complementary, with independent limits; among them fixed variables and singleton rows, which presolve removes. */
function plantRegular(dice) {
  const n = dice.integer(3, 10);
  const x = [...dice.normals(n)];
  const Q = gram(dice.rows(n, n, 1), n).map((row, i) => row.map((value, j) => value + (i === j ? 1 : 0)));
  const limitsAt = (value, binds) => {
    const side = binds ? dice.pick([1, -1]) : 0;
    const isEquality = binds && dice.chance(0.4);
    const limit = (sign) => (isEquality || side === sign ? value : value - sign * dice.pick([1, Infinity]));
    return { lower: limit(1), upper: limit(-1), dual: side * dice.uniform(0.5, 2) };
  };
  const held = dice.integer(0, n - 1);
  const bounds = x.map((value, j) => limitsAt(value, j < held));
  // Binding row i holds variable held + i and only earlier ones, or no others, so the binding limits are independent.
  const binding = dice.integer(0, n - held);
  const A = range(binding + dice.integer(1, 3), (i) => {
    const last = i < binding ? held + i : dice.integer(0, n - 1);
    const density = dice.pick([0, 1]);
    return range(n, (j) => (j === last ? dice.pick([-2, 1.5]) : j < last && dice.chance(density) ? dice.normal() : 0));
  });
  const rows = times(A, x).map((value, i) => limitsAt(value, i < binding));
  const c = times(Q, x).map(
    (pull, j) => bounds[j].dual + A.reduce((sum, row, i) => sum + row[j] * rows[i].dual, 0) - pull,
  );
  const field = (limits, name) => limits.map((entry) => entry[name]);
  const limits = {
    lower: field(bounds, "lower"),
    upper: field(bounds, "upper"),
    rowLower: field(rows, "lower"),
    rowUpper: field(rows, "upper"),
  };
  const problem = { Q, c, A, ...limits };
  return dice.chance(0.3) ? negated({ ...problem, offset: 0 }) : problem;
}

function randomDirection(dice, { Q, c, A, lower, upper, rowLower, rowUpper }) {
  const pair = (low, high) => {
    const rates = [...dice.normals(low.length)];
    return [rates, rates.map((rate, i) => (low[i] === high[i] ? rate : dice.normal()))];
  };
  const [bounds, rows] = [pair(lower, upper), pair(rowLower, rowUpper)];
  const upperRates = Q.map((row) => row.map((value) => value && dice.normal()));
  return {
    c: [...dice.normals(c.length)],
    Q: upperRates.map((row, i) => row.map((_, j) => upperRates[Math.min(i, j)][Math.max(i, j)])),
    A: A.map((row) => row.map((value) => value && dice.normal())),
    lower: bounds[0],
    upper: bounds[1],
    rowLower: rows[0],
    rowUpper: rows[1],
  };
}

const moved = (value, rate, step) =>
  Array.isArray(rate) ? rate.map((entry, i) => moved(value[i], entry, step)) : value + step * rate;

function solved(problem, settings) {
  const solver = new Solver(problem, settings);
  assert.is(solver.solve().status, "optimal");
  return solver;
}

test("derivatives agree with central differences", () => {
  forSeeds(200, (dice) => {
    const problem = plantRegular(dice);
    const direction = randomDirection(dice, problem);
    const step = 1e-6;
    const [ahead, behind] = [step, -step].map((length) => {
      const changes = Object.entries(direction).map(([name, rate]) => [name, moved(problem[name], rate, length)]);
      return solve(
        { ...problem, ...Object.fromEntries(changes) },
        { absoluteTolerance: 1e-12, relativeTolerance: 1e-12 },
      );
    });
    const settings = dice.pick([{}, { polish: false }, { kernel: "js" }, { method: "guo-wu" }]);
    const derivative = solved(problem, settings).derivative(direction);
    assert.equal([derivative.isDifferentiable, derivative.message], [true, undefined]);
    for (const name of ["x", "rowDuals", "boundDuals"]) {
      const difference = ahead[name].map((value, i) => (value - behind[name][i]) / (2 * step));
      assert.ok(distance(derivative[name], difference) < 1e-5 * (1 + Math.max(...difference.map(Math.abs))), name);
    }
  });
});

test("the gradient is the derivative's adjoint, on whichever triangles of Q were given", () => {
  forSeeds(200, (dice) => {
    const problem = plantRegular(dice);
    const direction = randomDirection(dice, problem);
    const isGiven = dice.pick([() => true, (i, j) => i <= j, (i, j) => i >= j]);
    for (const holder of [problem, direction])
      holder.Q = holder.Q.map((row, i) => row.map((value, j) => (isGiven(i, j) ? value : 0)));
    const solver = solved(problem);
    const loss = dice.normals(problem.c.length);
    const gradient = solver.gradient({ x: loss });
    const dense = (name) => ("colPtr" in gradient[name] ? toDense(gradient[name]).flat() : gradient[name]);
    const total = Object.entries(direction).reduce((sum, [name, rate]) => sum + dot(rate.flat(), dense(name)), 0);
    assert.ok(Math.abs(total - dot([...loss], solver.derivative(direction).x)) < 1e-9 * (1 + Math.abs(total)));
    assert.is(gradient.Q.values.length, problem.Q.flat().filter(Boolean).length);
  });
});

const identity = [
  [1, 0],
  [0, 1],
];

test("the rates in A have the same sign when the objective is maximized", () => {
  // The nearest point to the origin on a·x = 1 is a/‖a‖², so at a = (1, 1), ∂x/∂a₀ = (0, −½).
  const problem = { Q: identity, c: [0, 0], A: [[1, 1]], b: [1], offset: 0 };
  for (const solver of [problem, negated(problem)].map((it) => solved(it))) {
    assert.ok(distance(solver.derivative({ A: [[1, 0]] }).x, [0, -0.5]) < 1e-9);
    assert.ok(distance(solver.gradient({ x: [0, 1] }).A.values, [-0.5, 0]) < 1e-9);
  }
});

test("the rates are the same in other units and about a far origin", () => {
  const far = 3e6;
  const solver = solved({
    Q: identity.map((row) => row.map((value) => 1e-9 * value)),
    c: [-1e-9 * far, -1e-9 * far],
    A: [[1e6, 3e6]],
    rowLower: [1e6 * (4 * far + 1)],
  });
  const { x, isDifferentiable } = solver.derivative({ rowLower: [1e6] });
  assert.ok(isDifferentiable && distance(x, [0.1, 0.3]) < 1e-9);
});

test("says where there is no derivative", () => {
  for (const [problem, reason] of [
    [{ Q: identity, c: [0, -1], lower: 0 }, /kink/],
    [{ Q: identity, c: [-1, -1], A: [[1, 0]], rowUpper: 1 }, /kink/],
    [{ c: [1, 1], A: [[1, 1]], b: [1], lower: 0 }, /not unique/],
    [{ Q: [identity[0], [0, 0]], c: [1, 0], lower: [-5, -1], upper: 1 }, /not unique/],
    [
      {
        Q: identity,
        A: [
          [1, 1],
          [2, 2],
        ],
        b: [1, 2],
      },
      /not independent/,
    ],
    [
      {
        Q: identity,
        A: [
          [1, 0],
          [2, 0],
        ],
        b: [1, 2],
      },
      /not independent/,
    ],
  ]) {
    for (const result of [solved(problem).derivative({ c: [1, 0] }), solved(problem).gradient({ x: [1, 0] })]) {
      assert.is(result.isDifferentiable, false, JSON.stringify(problem));
      assert.match(result.message, reason);
    }
  }
});

test("needs a solution of the problem as it stands, and no cones", () => {
  const solver = new Solver({ Q: identity, A: [[1, 1]], b: [1] });
  assert.throws(() => solver.derivative({ b: [1] }), /need a solution/);
  solver.solve();
  assert.throws(() => solver.derivative({ b: [1, 2] }), /b must have length 1/);
  assert.throws(() => solver.update({ b: [] }));
  assert.ok(distance(solver.derivative({ b: [1] }).x, [0.5, 0.5]) < 1e-12);
  solver.update({ A: [[1, 3]] });
  assert.throws(() => solver.gradient({ x: [1, 0] }), /need a solution/);
  solver.solve();
  assert.ok(distance(solver.gradient({ x: [1, 0] }).b, [0.1]) < 1e-12);
  assert.throws(
    () => solved({ c: [1, 1], quadraticRows: [{ Q: identity, upper: 1 }] }).derivative({}),
    /cones or quadratic rows/,
  );
});

test.run();
