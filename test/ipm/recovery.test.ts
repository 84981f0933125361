// Problems on which a plain run loses its accuracy, or its way.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { solve } from "../../src/index.ts";
import { assertJudged, Dice, distance, forSeeds, gram, plantUnbounded, range, times } from "../support/planted.ts";

test("rows that are parallel to seven digits are mostly solved, with one analysis", () => {
  let solved = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const dice = new Dice(seed);
    const common = [...dice.normals(24)];
    const A = range(8, () => common.map((entry) => entry + 5e-8 * dice.normal()));
    const b = times(
      A,
      range(24, (j) => j % 2),
    );
    const problem = { c: range(24, () => 1 + Math.abs(dice.normal())), A, b, lower: 0 };
    const result = solve(problem);
    assert.is(result.info.symbolicFactorizations, 1);
    if (result.status !== "optimal") continue;
    assertJudged(problem, result, "optimal");
    solved++;
  }
  assert.ok(solved >= 28, `${solved} solved`);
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

test("an unbounded problem gets its feasible point, though the centre of those lies out at stand-ins for infinity", () => {
  const dice = new Dice(1040122886);
  const problem = plantUnbounded(dice, { degenerate: dice.chance(0.5) });
  assertJudged(problem, solve(problem), "unbounded");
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
