// Each problem here is lost without one of the recoveries.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { solve } from "../../src/index.ts";
import { closeGap } from "../../src/ipm/termination/last-digits.ts";
import { assess } from "../../src/ipm/termination/tolerances.ts";
import { OWNED } from "../../src/kernels/pool.ts";
import { ResidualMeter } from "../../src/problem/measure.ts";
import { toModel } from "../../src/problem/validate.ts";
import { assertJudged, Dice, distance, forSeeds, gram, range, times } from "../support/planted.ts";

test("nearly parallel rows that ruin the normal equations are solved on the augmented system", () => {
  let rescued = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const dice = new Dice(seed);
    const common = [...dice.normals(24)];
    const A = range(8, () => common.map((entry) => entry + 5e-8 * dice.normal()));
    const b = times(
      A,
      range(24, (j) => j % 2),
    );
    const problem = { c: range(24, () => 1 + Math.abs(dice.normal())), A, b, lower: 0 };
    if (solve(problem, { linearSystem: "normal" }).status === "optimal") continue;
    const result = solve(problem);
    if (result.status !== "optimal") continue;
    assertJudged(problem, result, "optimal");
    assert.is(result.info.symbolicFactorizations, 2);
    rescued++;
  }
  assert.ok(rescued > 0);
});

test("an optimum out at the stand-ins for infinity is reached by the cautious restart", () => {
  const far = 1e15;
  const problem = {
    c: [1, 5, 4, 0, 0],
    A: [[-1, 2, -1, -1, 2]],
    rowLower: -far,
    rowUpper: 4,
    lower: [-far, -far, -1, -5, -far],
    upper: [5, far, 0, far, far],
  };
  assertJudged(problem, solve(problem, { linearSystem: "normal" }), "optimal");
});

test("a direction that is found before any feasible point does not make a problem unbounded", () => {
  const problems = [
    {
      c: [-2, -5, 3, 2],
      A: [[-3, 3, 0, 0]],
      b: [-4],
      lower: [-Infinity, -1, -Infinity, -Infinity],
      upper: [-1, Infinity, 1, 3],
    },
    {
      c: [0, -5, 5, -3],
      Q: gram([[1, 2, -1, 1]], 4),
      A: [[0, 0, 3, -3]],
      rowLower: 2,
      rowUpper: 5,
      lower: [-Infinity, 0, -Infinity, 0],
      upper: [Infinity, Infinity, -1, 3],
    },
  ];
  for (const problem of problems) assertJudged(problem, solve(problem), "infeasible");
});

test("the rounding of a large gradient excuses a gap, but no multiplier on a row that is off its limit", () => {
  const frame = { primalUnit: 1, dualUnit: 1, meanCurvature: 1, largestCurvature: 1, limitTerms: 0, costTerms: 0 };
  const sizes = {
    primalSize: 1e8,
    primalSum: 1e8,
    rowDualSize: 1,
    rowDualSum: 1,
    gradientSize: 1,
    gradientTermSize: 1e8,
  };
  const point = {
    ...sizes,
    primalResidual: 0,
    dualResidual: 0,
    complementarity: 0,
    gap: 3,
    objective: -1e16,
    variation: 1,
  };
  const gapWith = (faceProducts) =>
    assess({ absolute: 1e-8, relative: 1e-8, frame: 1e-8 }, frame, { ...point, faceProducts }, 0).residuals.gap;
  assert.is(gapWith(0), 0);
  assert.ok(gapWith(3) > 2.9);
});

test("far from the origin, a multiplier on a loose row does not pass for rounding", () => {
  const signs = [1, -1, 1];
  const [unit, shift] = [2 ** 11, -6e7];
  const { status, x } = solve({
    Q: signs.map((row) => signs.map((column) => (row * column * 2 ** -26) / unit ** 2)),
    c: [-3, 5, -5].map((cost, j) => ((cost - signs[j] * shift) * 2 ** -26) / unit),
    A: [[-8, 8, 0]],
    rowUpper: 8 * unit,
    lower: [unit, 2 * unit, -Infinity],
    upper: [Infinity, 3 * unit, Infinity],
  });
  assert.is(status, "optimal");
  assert.ok(
    distance(
      x.map((value) => value / unit),
      [1, 2, 6 + shift],
    ) < 1e-4,
    `${x}`,
  );
});

test("the last digits of a multiplier close a gap of rounding, but not that of a point out along a ray", () => {
  const model = toModel({
    Q: [
      [1, -1],
      [-1, 1],
    ],
    c: [-1e-9, 0],
    A: [[1e-12, 0]],
    rowLower: -1e6,
  });
  const meter = new ResidualMeter(model, OWNED);
  const gapLeft = (distance) => {
    const point = {
      x: Float64Array.of(distance, distance),
      rowDuals: new Float64Array(1),
      boundDuals: new Float64Array(2),
    };
    return closeGap(model, point, meter.measure(model, point), { primal: 1, dual: 1e-8, gap: 1e-8 }, meter).residuals
      .gap;
  };
  assert.ok(gapLeft(1e5) < 1e-8);
  assert.ok(gapLeft(1e14) > 1e4);
});

test("a polish that has gone a long way by pivots still meets the equalities to rounding", () => {
  let solved = 0;
  forSeeds(300, (dice) => {
    const [n, far] = [4, 1e7];
    const centre = range(n, () => far + dice.integer(-3, 3));
    const A = [range(n, () => dice.integer(-3, 3))];
    const Q = gram(
      range(n + 1, () => range(n, () => dice.integer(-3, 3))),
      n,
    );
    const c = times(Q, centre).map((force) => dice.integer(-5, 5) - force);
    const rows = [...A, ...range(2, (k) => range(n, (j) => (j === k ? 1 : j === k + 1 ? -1 : 0)))];
    const limits = times(rows, centre);
    const { status, residuals } = solve({
      Q,
      c,
      A: rows,
      rowLower: limits,
      rowUpper: [limits[0], Infinity, Infinity],
      lower: 0,
    });
    if (status === "optimal") solved++;
    assert.ok(status !== "optimal" || residuals.primal < 1e-6, `off by ${residuals.primal}`);
  });
  assert.ok(solved > 290, `${solved} solved`);
});

test.run();
