// Small seeded problems against the best of all their whole points.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { solve } from "../../src/index.ts";

const TRIALS = Number(process.env.TRIALS ?? 40);
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** The first variables are the integers. About a third of these problems have no whole point. */
function draw(seed, hasCones) {
  const random = new Random(seed);
  const whole = random.integer(2, 3);
  const n = whole + random.integer(0, 2);
  const vector = () => list(n, () => random.integer(-4, 4));
  const inside = list(n, () => random.uniform(-1, 1));
  const R = list(random.pick([0, 1, n]), vector);
  const A = list(random.integer(1, 3), vector);
  const widths = A.map(() => random.pick([0, 0.4, 2, Infinity]));
  const sign = random.pick([1, -1]);
  const G = list(2, vector);
  return {
    sense: sign > 0 ? "minimize" : "maximize",
    Q: list(n, (i) => list(n, (j) => sign * R.reduce((sum, row) => sum + row[i] * row[j], 0))),
    c: list(n, () => 5 * random.normal()),
    A,
    rowLower: A.map((row, i) => dot(row, inside) - widths[i]),
    rowUpper: A.map((row, i) => dot(row, inside) + Math.min(widths[i], 1)),
    lower: list(n, () => random.pick([-2, -1.5, -1])),
    upper: list(n, () => random.pick([1, 1.5, 2])),
    integers: list(whole, (j) => j),
    ...(hasCones && {
      cones: {
        G: [list(n, () => 0), ...G],
        h: [random.uniform(1, 6), ...G.map((row) => -dot(row, inside))],
        sizes: [3],
      },
    }),
  };
}

function enumerate({ integers, ...problem }) {
  const choices = integers.reduce(
    (heads, j) =>
      heads.flatMap((head) =>
        [-2, -1, 0, 1, 2].filter((v) => v >= problem.lower[j] && v <= problem.upper[j]).map((v) => [...head, v]),
      ),
    [[]],
  );
  const fixed = (limits, choice) => [...choice, ...limits.slice(choice.length)];
  const results = choices.map((choice) =>
    solve({ ...problem, lower: fixed(problem.lower, choice), upper: fixed(problem.upper, choice) }),
  );
  assert.ok(results.every(({ status }) => status === "optimal" || status === "infeasible"));
  const values = results.filter(({ status }) => status === "optimal").map(({ objective }) => objective);
  return problem.sense === "minimize" ? Math.min(...values) : Math.max(...values);
}

/** The objective, each row, the cone and each continuous variable in a unit of its own. */
function inOtherUnits(problem, seed) {
  const random = new Random(seed);
  const unit = (most) => 10 ** random.integer(-most, most);
  const [money, length] = [unit(9), unit(4)];
  const x = problem.c.map((_, j) => (problem.integers.includes(j) ? 1 : unit(4)));
  const rows = problem.A.map(() => unit(6));
  const scaled = (row, factor) => row.map((value, j) => value * factor * x[j]);
  const { cones } = problem;
  const restated = {
    ...problem,
    Q: problem.Q.map((row, i) => scaled(row, money * x[i])),
    c: scaled(problem.c, money),
    A: problem.A.map((row, i) => scaled(row, rows[i])),
    rowLower: problem.rowLower.map((limit, i) => limit * rows[i]),
    rowUpper: problem.rowUpper.map((limit, i) => limit * rows[i]),
    lower: problem.lower.map((limit, j) => limit / x[j]),
    upper: problem.upper.map((limit, j) => limit / x[j]),
    cones: cones && { ...cones, G: cones.G.map((row) => scaled(row, length)), h: cones.h.map((h) => h * length) },
  };
  return [restated, money];
}

function check(problem, money, best, label) {
  const { status, x, objective, search } = solve(problem);
  assert.is(status, Number.isFinite(best) ? "optimal" : "infeasible", label);
  if (status === "infeasible")
    return assert.equal([objective, search.bound, search.gap], [best, best, Infinity], label);
  for (const value of [objective, search.bound])
    assert.ok(Math.abs(value / money - best) <= 2e-6 * (1 + Math.abs(best)), `${label}: ${value / money} for ${best}`);
  assert.ok(search.gap <= 1e-6 && problem.integers.every((j) => Number.isInteger(x[j])), label);
}

for (const hasCones of [false, true]) {
  test(`agrees with enumeration ${hasCones ? "with" : "without"} cones, in any units`, () => {
    const feasible = list(TRIALS, (seed) => {
      const problem = draw(seed, hasCones);
      const best = enumerate(problem);
      check(problem, 1, best, `seed ${seed}`);
      check(...inOtherUnits(problem, seed), best, `seed ${seed} in other units`);
      return Number.isFinite(best);
    });
    assert.ok(feasible.includes(true) && feasible.includes(false));
  });
}

test.run();
