// The limits that bind, their prices, and the contributions to the risk.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { longShortMandate } from "../../bench/problems/warm-start-cases.ts";
import { Portfolio } from "../../src/portfolio/index.ts";
import { assertClose, assertRefused, history, sum } from "./support.ts";

const SEEDS = 2;
const utility = (riskAversion, risk) => (it) => it.expectedReturn - (riskAversion * risk(it)) / 2;

/** Each goal, with the figure that it optimizes, for a fund of this size. */
const goalsOf = (targetReturn, size) => [
  [{ objective: "min-variance" }, (it) => it.variance],
  [{ objective: "target-return", targetReturn }, (it) => it.variance],
  [{ objective: "mean-variance", riskAversion: 3 / size }, utility(3 / size, (it) => it.variance)],
  [{ objective: "max-sharpe" }, (it) => it.sharpeRatio],
  [{ objective: "max-return" }, (it) => it.expectedReturn],
  [{ objective: "tracking", targetReturn }, (it) => it.trackingError],
  [{ objective: "tracking", riskAversion: 9 / size }, utility(9 / size, (it) => it.trackingError ** 2)],
  [{ objective: "min-cvar", confidence: 0.8, targetReturn }, (it) => it.cvar],
  [{ objective: "min-semivariance" }, (it) => it.semivariance],
];
const CAPS = {
  leverage: "maxLeverage",
  turnover: "maxTurnover",
  volatility: "maxVolatility",
  "tracking-error": "maxTrackingError",
};

/** The mandate and the goal, with one limit moved. */
function moved(mandate, goal, { kind, name, side, limit }, step) {
  const to = limit + step;
  if (kind === "return") return [mandate, { ...goal, targetReturn: to }];
  const changes = {
    position: () => ({ [side]: mandate[side].with(mandate.assets.indexOf(name), to) }),
    group: () => ({ groups: mandate.groups.map((it) => (it.name === name ? { ...it, [side]: to } : it)) }),
    budget: () => ({ ["budget" in mandate ? "budget" : side === "lower" ? "minBudget" : "maxBudget"]: to }),
  };
  return [{ ...mandate, ...(changes[kind]?.() ?? { [CAPS[kind]]: to }) }, goal];
}

/** At a kink the price lies between the slopes on its two sides. Returns the kinds whose price is not zero. */
function assertPrices(mandate, goal, figure, size) {
  const best = new Portfolio(mandate).solve(goal);
  assert.is(best.status, "optimal", `${goal.objective}: ${best.message}`);
  const scale = Math.max(...best.binding.map(({ price }) => Math.abs(price)));
  for (const limit of best.binding) {
    const slopes = [-1e-5 * size, 1e-5 * size].map((step) => {
      const [changed, aim] = moved(mandate, goal, limit, step);
      return (
        (figure(new Portfolio(changed, { relativeTolerance: 1e-11, absoluteTolerance: 0 }).solve(aim)) - figure(best)) /
        step
      );
    });
    const slack = 1e-3 * scale;
    assert.ok(
      limit.price >= Math.min(...slopes) - slack && limit.price <= Math.max(...slopes) + slack,
      `${goal.objective}: ${JSON.stringify(limit)} has the slopes ${slopes}`,
    );
  }
  return best.binding.filter(({ price }) => Math.abs(price) > 1e-2 * scale).map(({ kind }) => kind);
}

/** A mandate in which the limits of one family tend to bind. */
function mandateOf(seed, family, size) {
  const { assets, returns } = history(6, 40, seed);
  const base = { assets, risk: { returns, periodsPerYear: 12 }, benchmark: size / 6, riskFreeRate: 0.01 };
  const equal = new Portfolio({ ...base, budget: size, upper: size / 6 }).solve();
  const limits = [
    { budget: size, groups: [{ name: "pair", assets: assets.slice(0, 2), lower: 0.3 * size, upper: 0.4 * size }] },
    { minBudget: 0.9 * size, maxBudget: size, lower: Array(6).fill(-0.1 * size), maxLeverage: 1.05 * size },
    { budget: size, holdings: size / 6, maxTurnover: 0.4 * size, buyCost: 0.002, impactCost: 0.01 / Math.sqrt(size) },
    { budget: size, maxVolatility: 0.97 * equal.volatility },
    { budget: size, maxTrackingError: 0.03 * size },
  ][family];
  return { ...base, lower: Array(6).fill(0), upper: Array(6).fill(0.35 * size), ...limits };
}

test("prices agree with finite differences, for every goal and kind of limit, in shares and in money", () => {
  const priced = new Set();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const size = seed % 2 === 0 ? 1e6 : 1;
    for (let family = 0; family < 5; family++) {
      const mandate = mandateOf(seed, family, size);
      const [low, high] = new Portfolio(mandate).frontier({ points: 2 }).map((it) => it.expectedReturn);
      for (const [goal, figure] of goalsOf(0.2 * low + 0.8 * high, size)) {
        for (const kind of assertPrices(mandate, goal, figure, size)) priced.add(kind).add(goal.objective);
      }
    }
  }
  assert.is(priced.size, 8 + 8, [...priced].join());
});

test("no limit is missed: by Euler's theorem, limits times prices sum to the figure times its degree", () => {
  for (let seed = 1; seed <= 3 * SEEDS; seed++) {
    const { assets, risk, expectedReturns, lower, upper, groups, maxLeverage } = longShortMandate(50 * seed, seed);
    const mandate = { assets, risk, expectedReturns, lower, upper, groups, maxLeverage };
    const maxVolatility = seed % 2 ? 1.1 * new Portfolio(mandate).solve().volatility : Infinity;
    for (const [objective, figure, degree] of [
      ["min-variance", "variance", 2],
      ["max-return", "expectedReturn", 1],
      ["max-sharpe", "sharpeRatio", 0],
    ]) {
      const best = new Portfolio({ ...mandate, maxVolatility }).solve({ objective });
      assertClose(sum(best.binding.map(({ limit, price }) => limit * price)) / best[figure], degree, 1e-5);
    }
  }
});

test("the price of a limit that sizes risk parity is that of the volatility", () => {
  const { assets, returns } = history(5, 30);
  const mandate = { assets, risk: { returns }, maxBudget: 9, benchmark: 0.1, upper: Array(5).fill(9) };
  for (const [kind, limits] of Object.entries({
    budget: {},
    volatility: { maxVolatility: 0.05 },
    position: { upper: Array(5).fill(0.3) },
    "tracking-error": { maxTrackingError: 0.02 },
  })) {
    const kinds = assertPrices({ ...mandate, ...limits }, { objective: "risk-parity" }, (it) => it.volatility, 1);
    assert.equal(kinds, [kind]);
  }
});

test("only the limits that the weights lie on are listed, and none without a portfolio", () => {
  const mandate = {
    assets: ["a", "b"],
    risk: {
      covariance: [
        [1, 0],
        [0, 1],
      ],
    },
    maxLeverage: 2,
    maxVolatility: 1,
  };
  const { binding, weights } = new Portfolio({ ...mandate, upper: { a: 0.25, b: 0.751 } }).solve();
  assert.is(weights.a, 0.25);
  assert.equal(
    binding.map(({ price, ...limit }) => limit),
    [
      { kind: "budget", side: "lower", limit: 1 },
      { kind: "position", name: "a", side: "upper", limit: 0.25 },
    ],
  );
  assertClose(
    binding.map(({ price }) => price),
    [1.5, -1],
  );
  const none = new Portfolio({ ...mandate, upper: 0.4 }).solve();
  assert.equal([none.binding, none.riskContributions], [[], { a: Number.NaN, b: Number.NaN }]);
});

test("the contributions sum to the volatility, and meet their budgets", () => {
  for (let seed = 1; seed <= 4 * SEEDS; seed++) {
    const { assets, returns, exposures, covariance } = history(10 * (1 + (seed % 8)), 100, seed);
    const riskBudgets = Array.from(new Random(seed).normals(assets.length, 2), Math.exp).with(1, 0);
    const risk = [{ returns }, { exposures }, { covariance }][seed % 3];
    const best = new Portfolio({ assets, risk, upper: { [assets[0]]: 0 } }).solve({
      objective: "risk-parity",
      riskBudgets,
    });
    const w = Object.values(best.weights);
    const contributions = covariance.map(
      (row, i) => (w[i] * sum(row.map((value, j) => value * w[j]))) / best.volatility,
    );
    assert.equal([best.status, w[0], w[1]], ["optimal", 0, 0]);
    assertClose(best.riskContributions, contributions, 1e-12);
    assertClose(sum(contributions), best.volatility, 1e-12);
    const met = riskBudgets.map(
      (budget, j) => (contributions[j] / best.volatility / budget) * sum(riskBudgets.slice(1)),
    );
    assertClose(met.slice(2), met.slice(2).fill(1), 1e-5);
  }
});

test("risk budgets are checked", () => {
  const { assets, returns } = history(2, 5);
  const solve = (riskBudgets) =>
    new Portfolio({ assets, risk: { returns } }).solve({ objective: "risk-parity", riskBudgets });
  assertRefused(() => solve([1, -1]), "riskBudgets[1] must be");
  assertRefused(() => solve(0), "some asset a share above 0");
  assertRefused(() => solve({ "asset 1": 1 }), 'riskBudgets has no value for "asset 2"');
});

test.run();
