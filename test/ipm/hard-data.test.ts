// Data that is far from the origin, far from 1 or not quite convex, with the right answers.
import { readdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { networkFlow } from "../../bench/families/flow.ts";
import { CROWDED_MARKET, factorPortfolio } from "../../bench/families/portfolio.ts";
import { InputError, solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { solveQP } from "../../src/quadprog/index.ts";
import { assertJudged, Dice, distance, dot, gram, range, times, timesTransposed } from "../support/planted.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

const identity = (n) => range(n, (i) => range(n, (j) => (i === j ? 1 : 0)));

testWithSharedData(test, "the reported faults, by both methods", () => {
  const folder = sharedPath("../faults/answers/");
  for (const file of readdirSync(folder)) {
    const { problem, expect } = JSON.parse(readFileSync(folder + file, "utf8"));
    for (const method of ["mehrotra", "guo-wu"]) {
      if (file.includes("indefinite")) {
        assert.throws(() => solve(problem, { method }), /not positive semidefinite/);
        continue;
      }
      const result = solve(problem, { method });
      assertJudged(problem, result, expect.status);
      if (expect.x)
        assert.ok(
          distance(result.x, expect.x) <= Math.min(1e-3, 1e-6 * Math.max(...expect.x.map(Math.abs))),
          `${file} ${method}`,
        );
    }
  }
});

testWithSharedData(test, "dust in place of the zeros of b does not size the start", () => {
  for (const name of ["QGROW7", "QGROW15"]) {
    const model = parseProblem(readFileSync(sharedPath(`maros-meszaros/${name}.qps.gz`)));
    const dusted = (limits) => limits.map((limit, i) => limit || (i % 3 ? 1e-16 : -1e-16));
    const problem = { ...model, rowLower: dusted(model.rowLower), rowUpper: dusted(model.rowUpper) };
    assertJudged(problem, solve(problem), "optimal", { objective: solve(model).objective });
  }
});

test("a projection in map coordinates, also where those are only known to be positive", () => {
  for (const far of [1e5, 5e6]) {
    const A = [
      [1, 1, 1],
      [0, 1, 1],
    ];
    const problem = {
      Q: identity(3),
      c: [-far, 1 - far, 1 - far],
      A,
      rowLower: [3 * far + 1.25, 2 * far + 0.75],
      rowUpper: [3 * far + 2, 2 * far + 0.75],
    };
    for (const lower of [-Infinity, 0]) {
      for (const settings of [{}, { polish: false }]) {
        assert.ok(distance(solve({ ...problem, lower }, settings).x, [far + 0.5, far + 0.375, far + 0.375]) < 1e-5);
      }
    }
    const oneBased = (values) => [undefined, ...values];
    const { solution } = solveQP(
      oneBased(identity(3).map(oneBased)),
      oneBased([far, far - 1, far - 1]),
      oneBased(
        [
          [0, 1],
          [1, 1],
          [1, 1],
        ].map(oneBased),
      ),
      oneBased([2 * far + 0.75, 3 * far + 1.25]),
      1,
    );
    assert.ok(Math.abs(solution[1] - far - 0.5) < 1e-6);
  }
});

test("an empty row whose limit is dust stays met where the other rows force nothing", () => {
  const problem = {
    c: [-1, -1],
    A: [
      [0, 0],
      [1, 2],
    ],
    rowUpper: [-1.4e-13, 400],
    lower: 0,
  };
  assertJudged(problem, solve(problem), "optimal", { objective: -400 });
});

test("an empty row whose limit is dust stays met in larger units, and one that is not stays unmet", () => {
  const problem = (limit) => ({ Q: [[1]], A: [[0], [1e4]], rowUpper: [limit, -6e4] });
  assert.ok(distance(solve(problem(-7e-12)).x, [-6]) < 1e-7);
  assert.is(solve(problem(-1e-6)).status, "infeasible");
});

test("a schedule in Unix time", () => {
  const [release, n] = [1.7e9, 40];
  const A = range(n, (i) => range(n, (j) => (j === i ? 1 : j === i - 1 ? -1 : 0)));
  const gaps = range(n, (i) => (i === 0 ? release : 1 + (i % 4)));
  const { status, x } = solve({ c: range(n, () => 1), A, rowLower: gaps, lower: 0 });
  assert.is(status, "optimal");
  assert.ok(distance(times(A, [...x]), gaps) < 1e-3);
});

test("the least variance of assets whose volatilities differ by four orders", () => {
  const variances = range(60, (j) => (j < 3 ? (j + 1) * 1e-6 : 0.015) ** 2);
  const total = variances.reduce((sum, variance) => sum + 1 / variance, 0);
  const Q = identity(60).map((row, i) => row.map((one) => one * variances[i]));
  for (const settings of [{}, { polish: false }]) {
    const { x } = solve({ Q, A: [range(60, () => 1)], b: [1], lower: 0 }, settings);
    assert.ok(Math.abs(x[0] - 1 / variances[0] / total) < 1e-6);
  }
});

test("an objective whose large terms cancel is still optimal, as documented", () => {
  const unit = 3e6;
  const problem = {
    Q: [
      [9, 9],
      [9, 9],
    ],
    c: [4 * unit, -4 * unit],
    A: [[1, 2]],
    rowUpper: -unit,
    lower: [-Infinity, -3 * unit],
  };
  const { status, objective, residuals } = solve(problem);
  assert.is(status, "optimal");
  // The gap's terms, Σ|x|·(|Q||x| + |c| + |A|ᵀ|y|), come to 5.6e14, and it may keep one rounding of them.
  assert.ok(residuals.gap <= 1e-8 + Number.EPSILON * 5.7e14 && Math.abs(objective) < 0.1);
});

test("where doubles cannot meet the tolerances, the status and the message say so", () => {
  const { status, message, x } = solve({ Q: identity(3), c: [-1, -0.7, 0.1], A: [[3.1e12, -7.3e12, 1.7e12]], b: [0] });
  assert.is(status, "inaccurate");
  assert.match(message, /as exact as doubles allow/);
  assert.ok(Math.abs(dot([3.1, -7.3, 1.7], x)) < 1e-13);
});

test("the dual of a support vector machine on raw features is solved or nearly so", () => {
  const dice = new Dice(4);
  const labels = range(300, (i) => (i % 2 ? 1 : -1));
  const signed = labels.map((y) => [y * (5e4 + 1e4 * dice.normal() + 6e3 * y), y * (40 + 10 * dice.normal() + 4 * y)]);
  const { status } = solve({
    Q: signed.map((a) => signed.map((b) => dot(a, b))),
    c: labels.map(() => -1),
    A: [labels],
    b: [0],
    lower: 0,
    upper: 1,
  });
  assert.ok(status === "optimal" || status === "inaccurate", status);
});

test("the coefficients that a lasso leaves out are exactly zero", () => {
  for (const seed of [1, 2]) {
    const dice = new Dice(seed);
    const [samples, features] = [100, 1000];
    const X = range(samples, () => [...dice.normals(features)]);
    const b = X.map((row) => 3 * row[0] - 2 * row[1] + 2 * row[2] + 0.01 * dice.normal());
    // b = X(p − q) + r, with p and q at least 0.
    const A = X.map((row, i) => [...row, ...row.map((entry) => -entry), ...identity(samples)[i]]);
    const isResidual = range(2 * features + samples, (j) => (j < 2 * features ? 0 : 1));
    const Q = {
      rows: isResidual.length,
      cols: isResidual.length,
      colPtr: range(isResidual.length + 1, (j) => j),
      rowIdx: [...isResidual.keys()],
      values: isResidual,
    };
    const { x } = solve({
      Q,
      c: isResidual.map((is) => (is ? 0 : 30)),
      A,
      b,
      lower: isResidual.map((is) => (is ? -Infinity : 0)),
    });
    assert.equal(
      range(features, (j) => j).filter((j) => x[j] - x[features + j] !== 0),
      [0, 1, 2],
    );
  }
});

test("a slightly indefinite Q makes no saddle optimal", () => {
  const Q = [
    [1, 1.00001],
    [1.00001, 1],
  ];
  for (const c of [
    [1, -1],
    [0, 0],
  ]) {
    assert.throws(
      () => solve({ Q, c }),
      (error) => error instanceof InputError && /no limit stops/.test(error.message),
    );
    const boxed = solve({ Q, c, lower: -1e6, upper: 1e6 });
    assert.ok(
      boxed.status === "optimal" ? Math.abs(boxed.x[0]) > 0.999e6 : /saddle/.test(boxed.message),
      boxed.message,
    );
  }
  // Along the one direction that the row allows, Q is convex.
  assert.ok(distance(solve({ Q, c: [1, 1], A: [[1, -1]], b: [0] }).x, [-1 / 2.00001, -1 / 2.00001]) < 1e-9);
});

test("a singular covariance that was printed with six digits is solved", () => {
  const dice = new Dice(2);
  const Q = gram(
    range(10, () => [...dice.normals(40)].map((value) => value + 1)),
    40,
  ).map((row) => row.map((value) => Number(value.toPrecision(6))));
  const problem = {
    Q,
    c: timesTransposed([[...dice.normals(40)]], [1], 40),
    A: [range(40, () => 1)],
    b: [1],
    lower: 0,
  };
  assertJudged(problem, solve(problem), "optimal");
});

test("looser tolerances give a quicker and rougher answer, in any units", () => {
  const model = factorPortfolio(3000, 20, 4);
  for (const unit of [1, 1e-9]) {
    const problem = {
      ...model,
      Q: { ...model.Q, values: model.Q.values.map((value) => unit * value) },
      c: model.c.map((value) => unit * value),
    };
    const [fine, rough] = [1e-8, 1e-3].map((tolerance) =>
      solve(problem, { absoluteTolerance: tolerance, relativeTolerance: tolerance, polish: false }),
    );
    assert.ok(rough.status === "optimal" && rough.iterations < fine.iterations - 1);
    assert.ok(Math.abs(rough.objective / fine.objective - 1) < 2e-3);
  }
});

test("a portfolio whose weight gathers in a few of many assets takes few iterations", () => {
  const market = { ...CROWDED_MARKET, riskAversion: 0.1, cap: (assets) => 1000 / assets };
  for (const seed of [1, 2]) {
    const { status, iterations } = solve(factorPortfolio(50_000, 80, 3, seed, market));
    assert.ok(status === "optimal" && iterations <= 25, `${status} after ${iterations}`);
  }
});

test("the time limit holds during the analysis", () => {
  const { status, iterations, x, info } = solve(
    { ...networkFlow({ side: 150, congestion: 1, load: 0.5 }, 1), lower: 1e-5 },
    { timeLimit: 0 },
  );
  assert.equal([status, iterations, x[0], info.symbolicFactorizations], ["time-limit", 0, 1e-5, 0]);
});

test.run();
