// Changing universes, untraded positions, whole shares, and what stays out of a goal's problem.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { longShortMandate } from "../../bench/problems/warm-start-cases.ts";
import { Portfolio, returnsFromPrices, wholeShares } from "../../src/portfolio/index.ts";
import { diagonal } from "../../src/sparse/index.ts";
import { assertClose, assertRefused, history, sum } from "./support.ts";

const universe = (names) => ({ assets: [...names], risk: { covariance: diagonal([...names].map(() => 0.04)) } });
const UTILITY = { objective: "mean-variance", riskAversion: 5 };

test("new assets keep the terms by name, and a holding that has left counts as sold", () => {
  const portfolio = new Portfolio({
    ...universe("abc"),
    ...{ expectedReturns: 0.05, holdings: 1 / 3, maxTurnover: 0.8, sellCost: [0.03, 0, 0], upper: 0.38 },
    groups: [{ name: "old", assets: ["a", "b"], upper: 0.3 }],
  });
  portfolio.update(universe("dcb"));
  const { weights, turnover, tradingCost, expectedReturn } = portfolio.solve();
  assertClose(weights, { d: 0.35, c: 0.35, b: 0.3 });
  assertClose([turnover, tradingCost, expectedReturn], [1 / 3 + 0.35 + 0.05, 0.01, 0.04]);
  assertClose(portfolio.solve({ objective: "target-return", targetReturn: 0.045 }).attainable.limit, 0.04);
  portfolio.update({ maxTurnover: 0.7 });
  assertClose(portfolio.solve().attainable.limit, 2 / 3 + 2 / 30);

  portfolio.update({ holdings: { a: 0.1, b: 0.3, c: 0.3, d: 0.3 }, sellCost: 0.01 });
  assertClose([portfolio.solve().turnover, portfolio.solve().tradingCost], [0.2, 0.001]);
  portfolio.update({ ...universe("abcd"), maxTurnover: 0 });
  assert.equal(portfolio.solve().weights, { a: 0.1, b: 0.3, c: 0.3, d: 0.3 });
  portfolio.update({ ...universe("bcd"), holdings: weights });
  assert.is(portfolio.solve().turnover, 0);
});

test("a change of assets that is refused changes nothing", () => {
  const portfolio = new Portfolio({ ...universe("ab"), expectedReturns: [0.1, 0.2] });
  assertRefused(() => portfolio.update(universe("bc")), 'expectedReturns has no value for "c"');
  assertRefused(() => portfolio.update({ ...universe("b"), holdings: { z: 1 } }), 'holdings names "z"');
  assertClose(portfolio.solve().weights, [0.5, 0.5]);
  portfolio.update(universe("ba"));
  assert.equal(portfolio.solve({ objective: "max-return" }).weights, { b: 1, a: 0 });
});

test("what is not traded equals its holding exactly, and the budget still holds", () => {
  for (const budget of [1, 1e7]) {
    const { assets, risk, expectedReturns } = longShortMandate(200);
    const costs = { buyCost: 0.02, sellCost: 0.02, impactCost: 0.05 / Math.sqrt(budget) };
    const portfolio = new Portfolio({ assets, risk, expectedReturns, budget, holdings: budget / 200, ...costs });
    for (const goal of [{ ...UTILITY, riskAversion: 5 / budget }, { objective: "max-sharpe" }]) {
      const trades = Object.values(portfolio.solve(goal).weights).map((weight) => (weight - budget / 200) / budget);
      assert.ok(trades.filter((trade) => trade === 0).length > 10);
      assert.equal(
        trades.filter((trade) => trade !== 0 && Math.abs(trade) < 1e-7),
        [],
      );
      assertClose(sum(trades), 0, 1e-10);
    }
  }
});

test("costs stay out of a problem that ignores return, and factors out of one that ignores risk", () => {
  const { assets, returns } = history(6, 20);
  const plain = new Portfolio({ assets, risk: { returns }, benchmark: 1 / 6 });
  const costly = new Portfolio({ assets, risk: { returns }, benchmark: 1 / 6, buyCost: 0.01, impactCost: 0.1 });
  for (const objective of ["min-variance", "tracking", "min-cvar", "min-semivariance"]) {
    assert.equal(costly.problem({ objective }), plain.problem({ objective }));
    assert.ok(costly.solve({ objective }).tradingCost > 0.01);
  }
  assert.is(plain.problem({ objective: "max-return" }).c.length, 6);
});

test("the advised cap is feasible, and a cap at the least risk gives that portfolio", () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { assets, returns } = history(4 + seed, 30 + 5 * seed, seed);
    const mandate = { assets, risk: { returns, periodsPerYear: 252 }, upper: 0.4, benchmark: { "asset 1": 1 } };
    const [cap, figure, objective] =
      seed % 3 === 0
        ? ["maxTrackingError", "trackingError", "tracking"]
        : ["maxVolatility", "volatility", "min-variance"];
    const capped = (limit, goal) => new Portfolio({ ...mandate, [cap]: limit }).solve(goal);
    const least = capped(Infinity, { objective });
    const advised = /at least ([\d.]+)%/.exec(capped(0.9 * least[figure], UTILITY).message)[1] / 100;
    assert.is(capped(advised, UTILITY).status, "optimal");
    for (const goal of [{ objective }, UTILITY, { objective: "max-return" }, { objective: "min-cvar" }]) {
      const { status, weights } = capped(least[figure], goal);
      assert.is(status, "optimal");
      assertClose(weights, least.weights, 1e-4);
    }
  }
});

test("an indefinite covariance is refused with the least ridge that mends it", () => {
  // The least eigenvalue is 1.23 × (0.04 − 0.0405) = −0.000615.
  const covariance = [
    [0.04, 0.0405],
    [0.0405, 0.04],
  ];
  const mandate = { assets: ["a", "b"], risk: { covariance: covariance.map((row) => row.map((it) => it * 1.23)) } };
  assertRefused(() => new Portfolio(mandate), /semidefinite.*ridge: 0\.0006[23]$/);
  assert.is(new Portfolio({ ...mandate, ridge: 0.00063 }).solve().status, "optimal");
  assertRefused(() => new Portfolio({ ...mandate, ridge: 1, maxVolatility: 1 }), /add 0\.0006[23] to the diagonal/);
  const factors = { exposures: diagonal([1, 1]), factorCovariance: covariance };
  assertRefused(() => new Portfolio({ ...mandate, risk: factors }), "diagonal of risk.factorCovariance");
});

test("the ridge of min-cvar weighs Σw² against the CVaR itself", () => {
  // The worse period loses 0.1·a, so 0.1·a + ridge·(a² + (1 − a)²) is least at a = ½ − 0.025 / ridge.
  const returns = [
    [-0.1, 0],
    [0.3, 0.1],
  ];
  const portfolio = new Portfolio({ assets: ["a", "b"], risk: { returns }, ridge: 0.25 });
  assertClose(portfolio.solve({ objective: "min-cvar", confidence: 0.5 }).weights, [0.4, 0.6]);
});

test("whole shares stay within one of their weights, and leave no cash that would buy a missing one", () => {
  const order = { weights: { a: 0.29, b: 0.71, c: 0 }, prices: { a: 0.1, b: 300, other: 1 }, capital: 1000 };
  assert.equal(wholeShares(order), { shares: { a: 2900, b: 2, c: 0 }, cash: 110 });
  assert.equal(wholeShares({ weights: [0.5, 0.5], prices: [30, 45], capital: 110 }), { shares: [2, 1], cash: 5 });
  assert.equal(wholeShares({ weights: [0.5], prices: [10], capital: 102 }), { shares: [5], cash: 52 });
  for (let seed = 1; seed <= 200; seed++) {
    const random = new Random(seed);
    const raw = Array.from(
      random.normals(8, 1),
      (value) => (seed % 2 ? Math.exp(value) : value + 3) - 2 * (seed % 3 === 0),
    );
    const weights = raw.map((value) => value / sum(raw));
    const prices = Array.from(random.normals(8, 1), (value) => 100 * Math.exp(value));
    const { shares, cash } = wholeShares({ weights, prices, capital: 5000 });
    const lacks = weights.map((weight, j) => (5000 * weight) / prices[j] - shares[j]);
    assert.ok(cash >= 0 && shares.every(Number.isInteger));
    assert.ok(lacks.every((lack, j) => Math.abs(lack) < 1 && (lack <= 0 || prices[j] > cash)));
    assertClose(cash + sum(shares.map((count, j) => count * prices[j])), 5000);
  }
  assertRefused(() => wholeShares({ ...order, prices: { a: 1 } }), 'prices["b"] must be a finite number above 0');
  assertRefused(() => wholeShares({ ...order, weights: { a: Number.NaN } }), 'weights["a"] must be');
  assertRefused(() => wholeShares({ ...order, prices: [1, 2, 3] }), "prices must be a plain object");
  assertRefused(() => wholeShares({ ...order, capital: 0 }), "capital must be");
});

test("a further argument is refused, unless it comes from map", () => {
  const portfolio = new Portfolio({ ...universe("ab"), expectedReturns: 0.1 });
  for (const call of [
    () => new Portfolio(universe("ab"), {}, {}),
    () => returnsFromPrices([[1]], [[2]]),
    () => wholeShares({}, 1000),
    ...["solve", "frontier", "update", "problem"].map((method) => () => portfolio[method](undefined, {})),
  ]) {
    assertRefused(call, "than it takes");
  }
  assert.equal([[[1], [2]]].map(returnsFromPrices), [[[1]]]);
});

test.run();
