// Caps on risk, the goals that look at single periods, risk parity, shrinkage, market impact, and amounts of any size.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Solver, solve } from "../../src/index.ts";
import { Portfolio } from "../../src/portfolio/index.ts";
import { diagonal } from "../../src/sparse/index.ts";
import { assertClose, assertRefused, history, sum } from "./support.ts";

const VARIANCES = [0.01, 0.04, 0.04];
const THREE = {
  assets: ["a", "b", "c"],
  expectedReturns: [0.04, 0.08, 0.12],
  risk: { covariance: diagonal(VARIANCES) },
};
const TANGENT = [4 / 9, 2 / 9, 3 / 9];
const TANGENT_VOLATILITY = Math.sqrt(0.68) / 9;
const [MOST, SHARPE, PARITY] = ["max-return", "max-sharpe", "risk-parity"].map((objective) => ({ objective }));
const GOALS = [
  { objective: "min-variance" },
  { objective: "mean-variance", riskAversion: 1 },
  { objective: "min-cvar", confidence: 0.9 },
  { objective: "min-semivariance" },
  { objective: "tracking" },
  MOST,
  SHARPE,
];

const three = (changes) => new Portfolio({ ...THREE, ...changes });
const sharesOf = ({ weights }, budget) => Object.values(weights).map((weight) => weight / budget);

test("a cap on volatility picks its point of the frontier, and ends the frontier there", () => {
  const capped = three({ maxVolatility: TANGENT_VOLATILITY });
  for (const goal of [MOST, { objective: "mean-variance", riskAversion: 1 }])
    assertClose(capped.solve(goal).weights, TANGENT, 1e-5);
  const frontier = capped.frontier({ points: 20 });
  assert.ok(frontier.every(({ status }) => status === "optimal"));
  assertClose(frontier.at(-1).weights, TANGENT, 1e-5);
  const tighter = three({ maxVolatility: 0.085 });
  assertClose(tighter.solve(SHARPE).weights, tighter.solve(MOST).weights, 1e-5);
  assertClose(three({ maxVolatility: 1, expectedReturns: [0.1, 0.1, 0] }).solve(MOST).weights, [0.8, 0.2, 0], 1e-5);
});

test("every goal keeps both caps, alike for each form of risk and in any unit of money", () => {
  for (const periods of [8, 60]) {
    const { assets, expectedReturns, returns, exposures, covariance } = history(12, periods);
    const equal = new Portfolio({ assets, risk: { returns }, upper: 1 / 12 }).solve().volatility;
    const mandate = (risk, budget) => ({
      ...{ assets, expectedReturns, risk, budget, benchmark: budget / 12, upper: 0.3 * budget },
      ...{ maxVolatility: 0.98 * equal * budget, maxTrackingError: 0.004 * budget },
    });
    for (const goal of GOALS) {
      const expected = new Portfolio(mandate({ returns }, 1)).solve(goal);
      const forms = /cvar|semi/.test(goal.objective)
        ? []
        : [
            [{ exposures }, 1],
            [{ covariance }, 1],
          ];
      for (const [risk, budget] of [[{ returns }, 1], [{ returns }, 1e9], [{ returns }, 1e-4], ...forms]) {
        const scaled = goal.riskAversion ? { ...goal, riskAversion: goal.riskAversion / budget } : goal;
        const { status, volatility, trackingError } = new Portfolio(mandate(risk, budget)).solve(scaled);
        assert.is(status, "optimal", `${goal.objective}, ${Object.keys(risk)}, ${budget}: ${status}`);
        assert.ok(volatility / budget <= 0.98 * equal * (1 + 1e-6) && trackingError / budget <= 0.004 * (1 + 1e-6));
        assertClose([volatility / budget, trackingError / budget], [expected.volatility, expected.trackingError], 1e-6);
      }
    }
  }
});

test("CVaR and semivariance are the least on a fine grid, and are those of the weights", () => {
  const { assets, returns } = history(2, 50, 4);
  const lossesAt = (w) => returns.map(([a, b]) => -w * a - (1 - w) * b).sort((a, b) => b - a);
  const cvar = (w) => (sum(lossesAt(w).slice(0, 2)) + 0.5 * lossesAt(w)[2]) / 2.5;
  const semivariance = (w) => (12 * sum(lossesAt(w).map((loss) => Math.max(loss, 0) ** 2))) / 50;
  const portfolio = new Portfolio({ assets, risk: { returns, periodsPerYear: 12 } });
  const grid = Array.from({ length: 1001 }, (_, k) => k / 1000);
  for (const [figure, measure] of Object.entries({ cvar, semivariance })) {
    const best = portfolio.solve({ objective: `min-${figure}` });
    assertClose(best[figure], measure(best.weights[assets[0]]), 1e-9);
    assert.ok(grid.every((w) => measure(w) >= best[figure] - 1e-9));
    const targetReturn = (best.expectedReturn + portfolio.solve(MOST).expectedReturn) / 2;
    assertClose(portfolio.solve({ objective: `min-${figure}`, targetReturn }).expectedReturn, targetReturn);
    assert.match(portfolio.solve({ objective: `min-${figure}`, targetReturn: 9 }).message, /^For the return, at most/);
  }
  assert.ok(portfolio.solve({ objective: "min-cvar", confidence: 0.5 }).cvar < Math.min(...grid.map(cvar)));
});

test("a ridge adds ridge·Σw² to the CVaR that is minimized", () => {
  const { assets, returns } = history(2, 50, 4);
  const ridge = 0.05;
  const riskAt = (w) => {
    const losses = returns.map(([a, b]) => -w * a - (1 - w) * b).sort((a, b) => b - a);
    return (losses[0] + losses[1] + 0.5 * losses[2]) / 2.5 + ridge * (w ** 2 + (1 - w) ** 2);
  };
  const grid = Array.from({ length: 10_001 }, (_, k) => k / 10_000);
  const best = grid.reduce((least, w) => (riskAt(w) < riskAt(least) ? w : least));
  const { weights } = new Portfolio({ assets, risk: { returns }, ridge }).solve({ objective: "min-cvar" });
  assertClose(weights[assets[0]], best, 2e-4);
});

test("risk parity makes the contributions equal, is sized by the limits, and is ruled out by them", () => {
  const { assets, returns, exposures, covariance } = history(15, 40);
  for (const risk of [{ returns }, { exposures }, { covariance }]) {
    const { weights, variance } = new Portfolio({ assets, risk }).solve(PARITY);
    const w = Object.values(weights);
    const shares = covariance.map((row, i) => (15 * w[i] * sum(row.map((value, j) => value * w[j]))) / variance);
    assertClose(
      shares,
      shares.map(() => 1),
      1e-6,
    );
  }
  assertClose(three({ maxBudget: 9, maxVolatility: Math.sqrt(0.03) }).solve(PARITY).weights, [1, 0.5, 0.5]);
  const broken = three({ upper: 0.4 }).solve(PARITY);
  assert.equal(
    [broken.status, broken.conflict],
    ["infeasible", [{ kind: "position", name: "a", side: "upper", limit: 0.4 }]],
  );
  assert.match(
    three({
      risk: {
        exposures: [
          [1, 0],
          [-1, 0],
          [0, 1],
        ],
      },
    }).solve(PARITY).message,
    "cannot be shared equally",
  );
});

test("Ledoit and Wolf's intensity is that of their formula, and keeps the problem sparse", () => {
  for (const [n, periods] of [
    [6, 40],
    [200, 7],
  ]) {
    const { assets, returns, exposures, covariance } = history(n, periods);
    const S = covariance.map((row) => row.map((value) => (value * (periods - 1)) / periods));
    const mean = sum(S.map((row, i) => row[i])) / n;
    const distanceTo = (entry) => sum(S.flatMap((row, i) => row.map((value, j) => (value - entry(i, j)) ** 2)));
    const error = sum(returns.map((_, t) => distanceTo((i, j) => (periods - 1) * exposures[i][t] * exposures[j][t])));
    const k = Math.min(1, error / periods ** 2 / distanceTo((i, j) => (i === j ? mean : 0)));
    const portfolio = new Portfolio({ assets, risk: { returns, shrinkage: "ledoit-wolf" } });
    const target = (mean * periods) / (periods - 1);
    const shrunk = covariance.map((row, i) => row.map((value, j) => (1 - k) * value + (i === j ? k * target : 0)));
    assertClose(portfolio.solve().shrinkage, k, 1e-12);
    assertClose(
      portfolio.solve().weights,
      new Portfolio({ assets, risk: { covariance: shrunk } }).solve().weights,
      1e-5,
    );
    assert.is(portfolio.problem().Q.values.length, n + periods);
  }
});

test("a ridge spreads the weights, and a range for the budget is used as far as it pays", () => {
  const { weights, variance } = three({ ridge: 0.02 }).solve();
  assertClose([...Object.values(weights), variance], [0.5, 0.25, 0.25, 0.0075]);
  const ranged = three({ minBudget: 0.5, maxBudget: 2 });
  assertClose(ranged.solve().leverage, 0.5);
  assertClose(ranged.solve({ objective: "mean-variance", riskAversion: 10 }).weights, [0.4, 0.2, 0.3]);
  ranged.update({ riskFreeRate: 0.02 });
  assertClose(sharesOf(ranged.solve(SHARPE), 2), [2 / 6, 1.5 / 6, 2.5 / 6]);
  ranged.update({ budget: 1 });
  assertClose(ranged.solve(MOST).weights, [0, 0, 1]);
});

test("market impact stops a trade where its marginal cost meets the gain", () => {
  for (const budget of [1, 1e8]) {
    // Moving z from a to c gains 0.08·z and costs 2·(1/15)·z^1.5, which balance at z = 0.16.
    const mandate = { budget, holdings: { a: budget }, upper: { b: 0 }, impactCost: 1 / 15 / Math.sqrt(budget) };
    const allocation = three(mandate).solve(MOST);
    assertClose(sharesOf(allocation, budget), [0.84, 0, 0.16], 1e-4);
    assertClose(allocation.expectedReturn / budget, 0.04 + 0.0128 / 3, 1e-8);
    const portfolio = three({ ...mandate, upper: Infinity });
    const margin = portfolio.solve(SHARPE).sharpeRatio - Math.max(...portfolio.frontier().map((it) => it.sharpeRatio));
    assert.ok(margin > -1e-6 && margin < 1e-3, `the margin is ${margin}`);
  }
});

test("an impossible mandate gives the number that helps", () => {
  const target = (targetReturn) => ({ objective: "target-return", targetReturn });
  for (const [changes, goal, advice, limit] of [
    [{ upper: 0.3 }, MOST, "The caps sum to 90%.", 0.9],
    [{ lower: 0.4 }, SHARPE, "The floors sum to 120%.", 1.2],
    [{}, target(0.13), "For the return, at most 12% is possible.", 0.12],
    [{ budget: 2e6 }, target(3e5), "For the return, at most 240000 is possible.", 240_000],
    [{ maxVolatility: TANGENT_VOLATILITY }, target(0.0756), "For the return, at most 7.555% is possible.", 0.68 / 9],
    [{ maxVolatility: 0.05 }, MOST, "For the volatility, at least 8.17% is needed.", Math.sqrt(1 / 150)],
    [
      { benchmark: { c: 1 }, upper: { c: 0.5 }, maxTrackingError: 0.1 },
      SHARPE,
      "For the tracking error, at least 11% is",
      Math.sqrt(0.012),
    ],
    [
      { holdings: { a: 1 }, upper: { a: 0.5 }, maxTurnover: 0.4 },
      MOST,
      "For the turnover, at least 100% is needed.",
      1,
    ],
  ]) {
    const { status, message, attainable } = three(changes).solve(goal);
    assert.is(status, "infeasible");
    assert.ok(message.startsWith(advice), message);
    assertClose(attainable.limit / limit, 1);
  }
});

test("a best Sharpe ratio that rests on a riskless mix is flagged, until shrinkage removes the mix", () => {
  const { assets, returns, expectedReturns, covariance } = history(30, 12);
  const cash = three({ risk: { covariance: diagonal([0, 0.04, 0.04]) } });
  const hedged = [{ returns }, { covariance }].map(
    (risk) => new Portfolio({ assets, expectedReturns, risk, lower: -1 }),
  );
  for (const portfolio of [cash, ...hedged]) {
    const { riskless, sharpeRatio, message } = portfolio.solve(SHARPE);
    assert.equal([riskless, sharpeRatio], [true, Number.NaN]);
    assert.match(message, "riskless");
  }
  assert.is(cash.solve().riskless, true);
  assert.is(
    new Portfolio({ assets, risk: { returns, shrinkage: "ledoit-wolf" }, lower: -1 }).solve(SHARPE).riskless,
    undefined,
  );
});

test("rebalancing with every new term fits the first analysis", () => {
  const mandateAt = (k) => ({
    risk: {
      returns: history(8, 30, k).returns.map((row) => row.with(k, Math.max(row[k], 0))),
      shrinkage: "ledoit-wolf",
    },
    expectedReturns: Array.from({ length: 8 }, (_, j) => (j === k ? 0 : 0.01 + j / 1000)),
    holdings: { [`asset ${k}`]: 1 },
    benchmark: k === 1 ? { "asset 1": 0.5, "asset 2": 0.5 } : 1 / 8,
    ...{ maxVolatility: 0.04 + k / 1000, maxTrackingError: 0.03 / k, impactCost: 0.001 * k, ridge: 1e-4 * k },
    ...{ minBudget: 0.9 - k / 100, maxBudget: 1 },
  });
  for (const goal of [...GOALS, PARITY]) {
    const portfolio = new Portfolio({ assets: history(8, 2).assets, ...mandateAt(1) });
    const solver = new Solver(portfolio.problem(goal));
    for (const k of [2, 3]) {
      portfolio.update(mandateAt(k));
      const { sense, variableNames, rowNames, ...values } = portfolio.problem(goal);
      solver.update(values);
      const { status, objective, info } = solver.solve();
      assert.equal([goal, status, info.symbolicFactorizations], [goal, "optimal", 1]);
      assertClose(objective, solve(portfolio.problem(goal)).objective);
    }
  }
});

test("nothing depends on the size of the budget", () => {
  for (const budget of [1e-6, 3e6, 1e12]) {
    const portfolio = three({ budget });
    assertClose(sharesOf(portfolio.solve(SHARPE), budget), TANGENT);
    assertClose(sharesOf(portfolio.solve(MOST), budget), [0, 0, 1]);
    assertClose(sharesOf(three({ budget, expectedReturns: [0.1, 0.1, 0] }).solve(MOST), budget), [0.8, 0.2, 0]);
    const { assets, returns } = history(30, 12);
    const hedged = new Portfolio({ assets, risk: { returns }, budget, lower: -budget }).solve();
    assert.equal([hedged.status, hedged.riskless], ["optimal", true]);
    const open = { budget, lower: -Infinity };
    assertClose(
      three(open)
        .frontier({ points: 3 })
        .map((it) => it.expectedReturn / budget),
      [0.06, 0.1, 0.14],
    );
    assert.is(three({ ...open, riskFreeRate: 0.07 }).solve(SHARPE).status, "unbounded");
    assertClose(
      sharesOf(three({ ...open, budget: 0, maxLeverage: 2 * budget }).solve(SHARPE), budget),
      [-1, 0.25, 0.75],
    );
  }
});

test("a tolerance means the same to a fund of any size", () => {
  const settings = { absoluteTolerance: 1e-4, relativeTolerance: 0, polish: false };
  const [shares, money] = [1, 2 ** 30].map((budget) => new Portfolio({ ...THREE, budget }, settings).solve());
  assert.equal([money.status, money.iterations], ["optimal", shares.iterations]);
  assertClose(sharesOf(money, 2 ** 30), shares.weights, 1e-12);
});

test("the least variance is found among volatilities down to 1e-6", () => {
  const variances = Array.from({ length: 60 }, (_, j) => (j < 3 ? (j + 1) * 1e-6 : 0.015) ** 2);
  const assets = variances.map((_, j) => `asset ${j + 1}`);
  const expected = variances.map((variance) => 1 / variance / sum(variances.map((it) => 1 / it)));
  for (const risk of [{ covariance: diagonal(variances) }, { exposures: diagonal(variances.map(Math.sqrt)) }]) {
    const { weights, riskless } = new Portfolio({ assets, risk }).solve();
    assertClose(weights, expected);
    assert.is(riskless, undefined);
  }
});

test("bad input in the new terms is refused by name", () => {
  const returns = history(3, 5).returns;
  for (const [changes, goal, message] of [
    [{ maxVolatility: -1 }, MOST, "maxVolatility must be a number, at least 0"],
    [{ maxTrackingError: 0.1 }, MOST, "maxTrackingError needs benchmark"],
    [{ budget: 1, maxBudget: 2 }, MOST, "budget is short for"],
    [{ risk: { returns, shrinkage: "oas" } }, MOST, 'risk.shrinkage must be one of "ledoit-wolf"'],
    [{ risk: { returns, shrinkage: 2 } }, MOST, "a number from 0 to 1"],
    [{ risk: { covariance: diagonal([1, -1, 1]) }, maxVolatility: 1 }, MOST, "risk must be positive semidefinite"],
    [{}, { objective: "min-cvar" }, "min-cvar needs risk.returns"],
    [
      { risk: { returns } },
      { objective: "min-cvar", confidence: 95 },
      "confidence must be a number above 0 and below 1",
    ],
    [{ budget: 0 }, PARITY, "needs a budget above 0"],
  ]) {
    assertRefused(() => three(changes).solve(goal), message);
  }
});

test.run();
