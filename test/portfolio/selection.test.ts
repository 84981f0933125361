import { test } from "uvu";
import * as assert from "uvu/assert";
import { indexMandate, keepingLargest } from "../../bench/families/index-tracking.ts";
import { Random } from "../../bench/families/random.ts";
import { SELECTION_LIMITS, SELECTION_POINTS } from "../../bench/problems/selection-points.ts";
import { orLibraryMandate, readOrLibrary } from "../../bench/problems/warm-start-cases.ts";
import { Portfolio } from "../../src/portfolio/index.ts";
import { separablePart } from "../../src/portfolio/selection/separable.ts";
import { upperTriangle } from "../../src/sparse/algebra.ts";
import { toCsc } from "../../src/sparse/construct.ts";
import { testWithSharedData } from "../support/shared-data.ts";
import { assertClose, assertRefused, history, sum } from "./support.ts";

const TRIALS = Number(process.env.TRIALS ?? 35);
const heldOf = ({ weights }) => Object.values(weights).filter((weight) => weight !== 0);

/** Each goal with its own figure, and 1 if that is minimized. */
const GOALS = [
  [() => ({ objective: "min-variance" }), ({ variance }) => variance, 1],
  [() => ({ objective: "max-sharpe" }), ({ sharpeRatio }) => sharpeRatio, -1],
  [() => ({ objective: "max-return" }), ({ expectedReturn }) => expectedReturn, -1],
  [(budget) => ({ objective: "tracking", benchmark: budget / 5 }), ({ trackingError }) => trackingError, 1],
  [() => ({ objective: "min-cvar", confidence: 0.8 }), ({ cvar }) => cvar, 1],
  [(budget) => ({ objective: "target-return", targetReturn: 0.006 * budget }), ({ variance }) => variance, 1],
  [
    (budget) => ({ objective: "mean-variance", riskAversion: 10 / budget }),
    ({ expectedReturn, variance }, budget) => expectedReturn - (5 * variance) / budget,
    -1,
  ],
];

function draw(seed, needsHistory) {
  const random = new Random(seed);
  const { assets, expectedReturns, returns, exposures, covariance } = history(5, 20, seed);
  const budget = random.pick([1, 1, 1e6]);
  const specificVariance = assets.map(() => random.pick([0, 3e-4, 1e-3]));
  const risk = needsHistory ? { returns } : random.pick([{ covariance }, { exposures, specificVariance }, { returns }]);
  const floor = random.pick([0, 0, -0.4]);
  const further = random.pick([
    {},
    {},
    { holdings: budget / 5, buyCost: 0.001, maxTurnover: 1.3 * budget },
    { maxVolatility: 0.035 * budget },
    { groups: [{ name: "first", assets: assets.slice(0, 2), lower: 0.3 * budget }] },
  ]);
  const mandate = {
    ...{ assets, expectedReturns, risk, budget, ...further },
    lower: assets.map(() => budget * (random.chance(0.1) ? 0.05 : floor)),
    upper: assets.map(() => budget * random.pick([0.3, 0.5, 0.8, 2])),
  };
  const minPosition = assets.map(() => budget * (seed % 3 && random.pick([0.1, 0.2, 0.35])));
  return [mandate, { maxAssets: random.pick([2, 3, seed % 3 ? Infinity : 4]), minPosition }];
}

/** The allocations for every choice of short, out or long. */
function enumerate(mandate, { maxAssets, minPosition }, goal) {
  const choices = mandate.assets.reduce(
    (heads, _, j) => {
      const [low, high] = [mandate.lower[j], mandate.upper[j]];
      const ranges = [
        [Math.max(low, 0), Math.min(high, 0)],
        [Math.max(low, minPosition[j]), high],
        ...(low < 0 ? [[low, -minPosition[j]]] : []),
      ].filter(([from, to]) => from <= to);
      return heads.flatMap((head) => ranges.map((range) => [...head, range]));
    },
    [[]],
  );
  const portfolio = new Portfolio(mandate);
  return choices
    .filter((ranges) => ranges.filter(([from, to]) => from || to).length <= maxAssets)
    .filter((ranges) => sum(ranges.map(([, to]) => to)) >= mandate.budget)
    .map((ranges) => {
      portfolio.update({ lower: ranges.map(([from]) => from), upper: ranges.map(([, to]) => to) });
      return portfolio.solve(goal);
    });
}

test("every goal agrees with enumeration, long or short, in shares or in money", () => {
  const statuses = Array.from({ length: TRIALS }, (_, seed) => {
    const [goalFor, figureOf, sign] = GOALS[seed % GOALS.length];
    const [mandate, limits] = draw(seed, goalFor(1).objective === "min-cvar");
    const goal = goalFor(mandate.budget);
    const figures = enumerate(mandate, limits, goal)
      .filter(({ status }) => status === "optimal")
      .map((allocation) => sign * figureOf(allocation, mandate.budget));
    const allocation = new Portfolio({ ...mandate, ...limits }).solve(goal);
    const label = `seed ${seed}, ${goal.objective}`;
    assert.is(allocation.status, figures.length > 0 ? "optimal" : "infeasible", label);
    if (figures.length === 0) return allocation.status;
    const best = sign * Math.min(...figures);
    for (const value of [figureOf(allocation, mandate.budget), allocation.search.bound])
      assert.ok(Math.abs(value - best) <= 1e-5 * Math.abs(best) + 1e-8, `${label}: ${value} for ${best}`);
    const weights = Object.values(allocation.weights);
    assert.ok(heldOf(allocation).length <= limits.maxAssets, label);
    assert.ok(
      weights.every((weight, j) => weight === 0 || Math.abs(weight) >= limits.minPosition[j]),
      label,
    );
    assertClose(sum(weights) / mandate.budget, 1, 1e-7);
    return allocation.status;
  });
  assert.ok(statuses.includes("optimal") && statuses.includes("infeasible"));
});

testWithSharedData(test, "proves the OR-Library points with ten names of at least 1%", () => {
  for (const [set, points] of SELECTION_POINTS) {
    const portfolio = new Portfolio({ ...orLibraryMandate(readOrLibrary(set)), ...SELECTION_LIMITS });
    for (const [targetReturn, expected] of points) {
      const { status, variance, search } = portfolio.solve({ objective: "target-return", targetReturn });
      assert.is(status, "optimal");
      assertClose(variance / expected, 1, 2e-6);
      // Without the perspective bound the hardest takes over 6,000.
      assert.ok(search.nodes < 2000, `${search.nodes} nodes`);
    }
  }
});

test("a few nodes track an index better than its largest weights do, and state a small gap", () => {
  const mandate = indexMandate(400, 1);
  const goal = { objective: "tracking" };
  const allocation = new Portfolio({ ...mandate, maxAssets: 20 }, { maxNodes: 10 }).solve(goal);
  const { status, trackingError, search, message } = allocation;
  assert.equal([status, heldOf(allocation).length, search.nodes], ["iteration-limit", 20, 10]);
  assert.ok(trackingError < 0.9 * new Portfolio(keepingLargest(mandate, 20)).solve(goal).trackingError);
  assertClose(search.gap, 1 - search.bound / trackingError);
  assert.ok(search.gap < 0.1 && /gap/.test(message));
});

const { assets, expectedReturns, covariance } = history(30, 200);
const MANDATE = { assets, expectedReturns, risk: { covariance } };

test("the frontier keeps the limits, even where its searches are cut short", () => {
  for (const maxNodes of [Infinity, 3]) {
    const frontier = new Portfolio({ ...MANDATE, maxAssets: 3, minPosition: 0.1 }, { maxNodes }).frontier({
      points: 5,
    });
    assert.is(frontier.length, 5);
    assert.ok(frontier.map(heldOf).every((held) => held.length <= 3 && Math.min(...held) >= 0.1));
    assert.is(
      frontier.every(({ status }) => status === "optimal"),
      maxNodes === Infinity,
    );
  }
});

test("a long history, or cash among the assets, keeps the perspective bound", () => {
  const { returns } = history(30, 200);
  const solveWith = (mandate) => new Portfolio({ ...MANDATE, maxAssets: 6, ...mandate }).solve();
  const [given, sampled] = [solveWith({}), solveWith({ risk: { returns } })];
  assertClose(sampled.weights, given.weights);
  assert.ok(sampled.search.nodes <= 1.5 * given.search.nodes, `${sampled.search.nodes} and ${given.search.nodes}`);
  const withCash = toCsc([...covariance.map((row) => [...row, 0]), new Array(31).fill(0)]);
  const curvatures = separablePart(upperTriangle(withCash), new Float64Array(31).fill(1));
  assert.equal(Array.from(curvatures, Math.sign), [...new Array(30).fill(1), 0]);
});

test("a floor that binds has its price, and an asset that is left out has none", () => {
  for (const [objective, figure] of [
    ["min-variance", "variance"],
    ["max-sharpe", "sharpeRatio"],
  ]) {
    const solveWith = (minPosition) => new Portfolio({ ...MANDATE, minPosition }).solve({ objective });
    const [allocation, raised] = [solveWith(0.15), solveWith(0.15001)];
    const floors = allocation.binding.filter(({ kind }) => kind === "position");
    assert.ok(floors.length > 0 && floors.every(({ side, limit }) => side === "lower" && limit === 0.15));
    assertClose((sum(floors.map(({ price }) => price)) * 1e-5) / (raised[figure] - allocation[figure]), 1, 0.01);
  }
});

test("limits that cannot hold are found at once, and told from a clash of the others", () => {
  for (const objective of ["min-variance", "max-sharpe"]) {
    for (const limits of [
      { maxAssets: 10, upper: 0.09 },
      { maxAssets: 10, lower: 0.01 },
      { maxAssets: 0 },
      { minPosition: 0.2, upper: 0.1 },
    ]) {
      const { status, message, variance } = new Portfolio({ ...MANDATE, ...limits }, { maxNodes: 3 }).solve({
        objective,
      });
      assert.equal([status, variance], ["infeasible", Number.NaN]);
      assert.match(message, /maxAssets and minPosition/);
    }
  }
  assert.match(new Portfolio({ ...MANDATE, maxAssets: 10, upper: 0.01 }).solve().message, /caps sum to 30%/);
});

test("a search that ends before any portfolio gives no weights", () => {
  for (const objective of ["min-variance", "max-sharpe", "max-return"]) {
    const { status, variance, search } = new Portfolio({ ...MANDATE, maxAssets: 3 }, { timeLimit: 0 }).solve({
      objective,
    });
    assert.equal([status, variance, search.gap], ["time-limit", Number.NaN, Infinity]);
  }
});

test("positions without limits are unbounded only if there is room for two", () => {
  const solveWith = (maxAssets) =>
    new Portfolio({ ...MANDATE, lower: -Infinity, maxAssets }).solve({ objective: "max-return" });
  assert.is(solveWith(2).status, "unbounded");
  assertClose(solveWith(1).expectedReturn, Math.max(...expectedReturns), 1e-9);
});

test("update sets and lifts the limits, and what cannot take them refuses", () => {
  const portfolio = new Portfolio(MANDATE);
  const free = portfolio.solve();
  portfolio.update({ maxAssets: 2 });
  assert.is(heldOf(portfolio.solve()).length, 2);
  assertRefused(() => portfolio.solve({ objective: "risk-parity" }), /risk-parity.*maxAssets/);
  assertRefused(() => portfolio.problem(), /maxAssets.*no plain problem/);
  assertRefused(() => portfolio.update({ maxAssets: 2.5 }), /maxAssets must be an integer/);
  assertRefused(() => portfolio.update({ minPosition: -0.1 }), /minPosition/);
  portfolio.update({ maxAssets: Infinity });
  assertClose(portfolio.solve().weights, free.weights);
  assert.not("search" in portfolio.solve());
});

test.run();
