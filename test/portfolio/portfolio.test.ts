import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { longShortMandate } from "../../bench/problems/warm-start-cases.ts";
import { solve } from "../../src/index.ts";
import { Portfolio, returnsFromPrices } from "../../src/portfolio/index.ts";
import { assertClose, assertRefused, runExample, sum } from "./support.ts";

/** Uncorrelated, so that the answers have closed forms. */
const THREE = {
  assets: ["a", "b", "c"],
  expectedReturns: [0.04, 0.08, 0.12],
  risk: {
    covariance: [
      [0.01, 0, 0],
      [0, 0.04, 0],
      [0, 0, 0.04],
    ],
  },
};
const SHARPE = { objective: "max-sharpe" };
const GOALS = [
  { objective: "min-variance" },
  { objective: "mean-variance", riskAversion: 4 },
  { objective: "target-return", targetReturn: 0.06 },
  { objective: "tracking", benchmark: { "asset 1": 0.5, "asset 2": 0.5 } },
  { objective: "max-return" },
  SHARPE,
];
const three = (changes) => new Portfolio({ ...THREE, ...changes });
const namesOf = (count) => Array.from({ length: count }, (_, j) => `asset ${j + 1}`);

function assertKeeps(mandate, { status, weights, leverage, turnover }) {
  assert.is(status, "optimal");
  assertClose(sum(Object.values(weights)), mandate.budget ?? 1, 1e-7);
  assert.ok(Object.values(weights).every((weight) => weight >= mandate.lower && weight <= mandate.upper));
  assert.ok(leverage <= mandate.maxLeverage + 1e-6 && turnover <= mandate.maxTurnover + 1e-6);
  for (const { assets, lower, upper } of mandate.groups) {
    assertClose(sum(assets.map((asset) => weights[asset])), (lower + upper) / 2, (upper - lower) / 2 + 1e-7);
  }
}

test("each goal has its closed form", () => {
  const portfolio = three();
  const safest = portfolio.solve();
  assert.equal(Object.keys(safest.weights), THREE.assets);
  assertClose(safest.weights, [4 / 6, 1 / 6, 1 / 6]);
  assertClose([safest.variance, safest.expectedReturn], [1 / 150, 0.06]);
  assertClose(portfolio.solve(SHARPE).weights, [4 / 9, 2 / 9, 3 / 9]);
  assertClose(portfolio.solve({ objective: "mean-variance", riskAversion: 9 }).weights, [4 / 9, 2 / 9, 3 / 9]);
  assertClose(portfolio.solve({ objective: "target-return", targetReturn: 0.68 / 9 }).weights, [4 / 9, 2 / 9, 3 / 9]);
  assertClose(portfolio.solve({ objective: "target-return", targetReturn: 0 }).weights, safest.weights);
  assertClose(portfolio.solve({ objective: "max-return" }).weights, [0, 0, 1]);
  assertClose(three({ riskFreeRate: 0.02 }).solve(SHARPE).weights, [2 / 6, 1.5 / 6, 2.5 / 6]);
  assertClose(three({ riskFreeRate: 0.02, budget: 6 }).solve(SHARPE).weights, [2, 1.5, 2.5], 1e-5);
});

test("of the portfolios with the highest return, the safest is chosen", () => {
  assertClose(three({ expectedReturns: [0.1, 0.1, 0] }).solve({ objective: "max-return" }).weights, [0.8, 0.2, 0]);
});

test("tracking spreads what a limit takes off the benchmark", () => {
  const goal = { objective: "tracking", benchmark: [0.2, 0.3, 0.5] };
  assertClose(three().solve(goal).weights, goal.benchmark);
  const { weights, trackingError } = three({ upper: { c: 0.4 } }).solve(goal);
  assertClose(weights, [0.28, 0.32, 0.4]);
  assertClose(trackingError ** 2, 0.01 * 0.08 ** 2 + 0.04 * 0.02 ** 2 + 0.04 * 0.1 ** 2, 1e-9);
  assertClose(three().solve({ ...goal, targetReturn: 0.1 }).expectedReturn, 0.1);
});

test("a history, a factor model and their singular covariance agree on every goal", () => {
  const random = new Random(3);
  const [assets, periods] = [namesOf(12), 10];
  const returns = Array.from({ length: periods }, () => random.normals(12, 0.05).map((value) => value + 0.005));
  const means = assets.map((_, j) => sum(returns.map((row) => row[j])) / periods);
  const exposures = means.map((mean, j) => returns.map((row) => row[j] - mean));
  const weight = 12 / (periods - 1);
  const covariance = exposures.map((a) => exposures.map((b) => weight * sum(a.map((value, t) => value * b[t]))));
  const factorCovariance = returns.map((_, s) => returns.map((_, t) => (s === t ? weight : 0)));
  const expectedReturns = means.map((mean) => 12 * mean);
  const [dense, ...sparse] = [
    { risk: { covariance }, expectedReturns },
    { risk: { exposures, factorCovariance }, expectedReturns },
    { risk: { returns, periodsPerYear: 12 } },
  ].map((fields) => new Portfolio({ assets, upper: 0.15, ...fields }));
  for (const goal of GOALS) {
    const expected = dense.solve(goal);
    assert.is(expected.status, "optimal");
    for (const portfolio of sparse) {
      const { variance, expectedReturn } = portfolio.solve(goal);
      assertClose([variance, expectedReturn], [expected.variance, expected.expectedReturn], 1e-5);
    }
  }
});

test("factor and history models stay sparse", () => {
  const random = new Random(1);
  const assets = namesOf(1000);
  const returns = Array.from({ length: 5 }, () => random.normals(1000, 0.01));
  for (const risk of [{ returns }, longShortMandate(1000).risk]) {
    const { Q, A } = new Portfolio({ assets, risk }).problem();
    assert.ok(Q.values.length + A.values.length < 10 * assets.length);
  }
});

test("the weights do not depend on the units of return", () => {
  const unit = 1e-4;
  const covariance = THREE.risk.covariance.map((row) => row.map((value) => value * unit ** 2));
  const exposures = covariance.map((row) => row.map(Math.sqrt));
  for (const risk of [{ covariance }, { exposures }]) {
    const portfolio = three({ risk, expectedReturns: THREE.expectedReturns.map((mean) => mean * unit) });
    for (const goal of [SHARPE, { objective: "target-return", targetReturn: (0.68 / 9) * unit }]) {
      assertClose(portfolio.solve(goal).weights, [4 / 9, 2 / 9, 3 / 9]);
    }
  }
});

test("limits on groups, leverage and turnover bind", () => {
  assertClose(three({ groups: [{ name: "risky", assets: ["b", "c"], lower: 0.6 }] }).solve().weights, [0.4, 0.3, 0.3]);
  const even = { name: "spread", assets: { a: 1, b: -1 }, lower: 0, upper: 0 };
  assertClose(three({ groups: [even] }).solve().weights, [8 / 21, 8 / 21, 5 / 21]);
  const geared = three({ lower: -Infinity, maxLeverage: 1.6 }).solve({ objective: "max-return" });
  assertClose([...Object.values(geared.weights), geared.leverage], [-0.3, 0, 1.3, 1.6]);
  const slow = three({ holdings: { c: 1 }, maxTurnover: 0.2 }).solve();
  assertClose([...Object.values(slow.weights), slow.turnover], [0.08, 0.02, 0.9, 0.2]);
});

test("costs stop a trade that does not pay, and come off the return", () => {
  const goal = { objective: "mean-variance", riskAversion: 9 };
  const holdings = [0.4, 0.3, 0.3];
  assertClose(three({ holdings, buyCost: 0.03, sellCost: 0.03 }).solve(goal).weights, holdings);
  const { weights, tradingCost, expectedReturn } = three({ holdings, buyCost: 0.01, sellCost: { b: 0.02 } }).solve();
  assertClose(weights, [4 / 6, 1 / 6, 1 / 6]);
  assertClose([tradingCost, expectedReturn], [0.016 / 3, 0.06 - 0.016 / 3]);
});

test("under every kind of limit, each goal keeps them and no point of the frontier beats the best Sharpe ratio", () => {
  for (let seed = 1; seed <= 6; seed++) {
    const mandate = { ...longShortMandate(24, seed), riskFreeRate: 0.01, maxTurnover: 0.3 * seed };
    const portfolio = new Portfolio(mandate);
    const frontier = portfolio.frontier({ points: 100 });
    for (const allocation of [...frontier, ...GOALS.map((goal) => portfolio.solve(goal))])
      assertKeeps(mandate, allocation);
    const margin = portfolio.solve(SHARPE).sharpeRatio - Math.max(...frontier.map((point) => point.sharpeRatio));
    assert.ok(margin > -1e-6 && margin < 1e-3, `the margin is ${margin}`);
  }
});

test("a market-neutral Sharpe portfolio is as large as its limits allow", () => {
  const neutral = { budget: 0, lower: -Infinity };
  assertClose(three({ ...neutral, maxLeverage: 2 }).solve(SHARPE).weights, [-1, 0.25, 0.75]);
  assertClose(three({ ...neutral, upper: 0.3 }).solve(SHARPE).weights, [-0.4, 0.1, 0.3]);
});

test("a Sharpe ratio with no best value says why", () => {
  const hopeless = three({ riskFreeRate: 0.2 }).solve(SHARPE);
  assert.is(hopeless.status, "infeasible");
  assert.match(hopeless.message, "risk-free rate");
  assert.is(three({ riskFreeRate: 0.07, lower: -Infinity }).solve(SHARPE).status, "unbounded");
  assert.equal(three({ upper: 0.3 }).solve(SHARPE).conflict, three({ upper: 0.3 }).solve().conflict);
});

test("a frontier runs evenly between its ends, and copes when they meet or one is missing", () => {
  const returnsOf = (changes, options) =>
    three(changes)
      .frontier({ points: 4, ...options })
      .map(({ status, expectedReturn }) => (status === "optimal" ? expectedReturn : Number.NaN));
  assertClose(returnsOf({}), [0.06, 0.08, 0.1, 0.12]);
  assertClose(returnsOf({}, { maxReturn: 0.09 }), [0.06, 0.07, 0.08, 0.09]);
  assertClose(returnsOf({}, { maxReturn: 1 }), [0.06, 0.08, 0.1, 0.12]);
  assertClose(returnsOf({ lower: -Infinity }, { maxReturn: 0.36 }), [0.06, 0.16, 0.26, 0.36]);
  assertClose(returnsOf({ lower: -Infinity }, { points: 3 }), [0.06, 0.1, 0.14]);
  assertClose(returnsOf({ expectedReturns: 0.05 }), [0.05, 0.05, 0.05, 0.05]);
  assertClose(returnsOf({ upper: 1 / 3 }), [0.08, 0.08, 0.08, 0.08]);
  assert.equal(
    three({ upper: 0.3 })
      .frontier()
      .map(({ status }) => status),
    ["infeasible"],
  );
  assert.is(three({ lower: -Infinity }).solve({ objective: "max-return" }).status, "unbounded");
});

test("an impossible mandate names the limits that clash, and no bystander", () => {
  const mandate = longShortMandate(40);
  const groups = [...mandate.groups, { name: "pair", assets: ["asset 1", "asset 2"], lower: 0.26 }];
  const { status, message, conflict, weights } = new Portfolio({ ...mandate, groups }).solve();
  assert.is(status, "infeasible");
  assert.ok(Object.values(weights).every(Number.isNaN));
  assert.equal(conflict[0], { kind: "group", name: "pair", side: "lower", limit: 0.26 });
  assert.is(
    message,
    'For group "pair", at most 25% is possible. ' +
      'These limits cannot all hold: group "pair" ≥ 0.26, position "asset 1" ≤ 0.125, position "asset 2" ≤ 0.125.',
  );

  const messageOf = (changes, goal) => three(changes).solve(goal).message.replace(/.*: /, "");
  assert.is(messageOf({ lower: -1, maxLeverage: 0.9 }), "budget = 1, leverage ≤ 0.9.");
  assert.is(
    messageOf({ holdings: { a: 1 }, upper: { a: 0.5 }, maxTurnover: 0.4 }),
    'turnover ≤ 0.4, position "a" ≤ 0.5.',
  );
  assert.is(messageOf({ lower: { b: 0.5 }, upper: { b: 0.4 } }), 'position "b" ≥ 0.5, position "b" ≤ 0.4.');
  assert.is(
    messageOf({}, { objective: "target-return", targetReturn: 0.13 }),
    'budget = 1, return ≥ 0.13, position "a" ≥ 0, position "b" ≥ 0.',
  );
  assert.match(
    new Portfolio({ ...mandate, groups: [], upper: 0.02 }).solve().message,
    /budget = 1, .* and \d+ more on positions/,
  );
});

test("after each update the answers are a fresh portfolio's", () => {
  let mandate = { ...longShortMandate(16), maxLeverage: Infinity };
  const portfolio = new Portfolio(mandate);
  const other = longShortMandate(16, 2);
  const returns = Array.from({ length: 30 }, (_, t) => new Random(t).normals(16, 0.1));
  for (const changes of [
    { holdings: portfolio.solve(SHARPE).weights },
    { expectedReturns: other.expectedReturns, risk: other.risk },
    { maxLeverage: 1.1 },
    { upper: 0.01 },
    { upper: 0.2, groups: [], maxTurnover: Infinity },
    { risk: { returns } },
  ]) {
    portfolio.update(changes);
    mandate = { ...mandate, ...changes };
    for (const goal of [GOALS[1], SHARPE]) {
      const [updated, fresh] = [portfolio, new Portfolio(mandate)].map((it) => it.solve(goal));
      assert.is(updated.status, fresh.status);
      if (fresh.status === "optimal") assertClose(updated.sharpeRatio, fresh.sharpeRatio, 1e-5);
    }
  }
});

test("neither a refused update nor the caller's later changes reach the portfolio", () => {
  const mandate = structuredClone(THREE);
  const portfolio = new Portfolio(mandate);
  mandate.expectedReturns.fill(0);
  portfolio.problem().Q.values.fill(1);
  const covariance = [
    [1, 2, 0],
    [2, 1, 0],
    [0, 0, 1],
  ];
  assertRefused(() => portfolio.update({ upper: 0.35, risk: { covariance } }), "risk must be positive semidefinite");
  assertRefused(() => portfolio.update({ assets: ["x"] }), "new assets need a new risk");
  assertClose(portfolio.solve({ objective: "mean-variance", riskAversion: 9 }).weights, [4 / 9, 2 / 9, 3 / 9]);
});

test("the plain problem has the same solution", () => {
  const portfolio = new Portfolio(longShortMandate(12));
  for (const goal of GOALS) {
    const { x } = solve(portfolio.problem(goal));
    const weights = x.slice(0, 12).map((value) => value / (goal === SHARPE ? x.at(-1) : 1));
    assertClose(weights, portfolio.solve(goal).weights, 1e-4);
  }
});

test("any string is a name", () => {
  const assets = ["__proto__", "length", "constructor"];
  const { weights } = three({ assets, upper: { length: 0 } }).solve();
  assert.equal(Object.keys(weights), assets);
  assertClose(weights, [0.8, 0, 0.2]);
});

test("bad input is refused by name", () => {
  for (const [changes, message] of [
    [{ maxWeight: 1 }, 'unknown mandate field "maxWeight"'],
    [{ assets: ["a", "b", "a"] }, 'assets[2] repeats "a"'],
    [{ assets: [] }, "at least one asset"],
    [{ risk: undefined }, "risk must be an object with covariance, exposures or returns"],
    [{ risk: { covariance: [[1]] } }, "risk.covariance must be 3 × 3"],
    [{ risk: { ...THREE.risk, returns: [] } }, 'unknown covariance model field "returns"'],
    [{ risk: { exposures: [[1], [1]] } }, "risk.exposures must be 3 × 1"],
    [{ risk: { returns: [[0, 0, 0]] } }, "at least 2 periods"],
    [
      {
        risk: {
          returns: [
            [0, 0, 0],
            [0, Infinity, 0],
          ],
        },
      },
      "risk.returns[1][1] must be a finite number",
    ],
    [{ expectedReturns: { a: 1, b: 1 } }, 'expectedReturns has no value for "c"'],
    [{ upper: { d: 1 } }, 'upper names "d", which is not among the assets'],
    [{ upper: new Map([["a", 0.1]]) }, "a plain object"],
    [{ lower: [0, 0] }, "lower must have length 3"],
    [{ groups: [{ name: "g", assets: ["z"] }] }, 'groups[0].assets names "z"'],
    [{ buyCost: -1 }, "buyCost must be a finite number, at least 0"],
    [{ maxTurnover: 0.1 }, "maxTurnover needs holdings"],
  ]) {
    assertRefused(() => three(changes), message);
  }
  assertRefused(() => three().solve({ objective: "best" }), "objective must be one of");
  assertRefused(() => three().solve({ targetReturn: 0.1 }), "the goal needs an objective");
  assertRefused(() => three().solve({ objective: "mean-variance" }), "riskAversion must be");
  assertRefused(() => three().solve({ ...SHARPE, targetReturn: 1 }), 'unknown max-sharpe field "targetReturn"');
  assertRefused(() => three({ expectedReturns: undefined }).solve(SHARPE), "max-sharpe needs expectedReturns");
  assertRefused(() => three().frontier({ points: 1 }), "points must be an integer from 2");
  assertRefused(() => new Portfolio(THREE, { tolerance: 1 }), 'unknown setting "tolerance"');
  assertRefused(() => returnsFromPrices([[1], [0]]), "prices[1][0] must be a finite number above 0");
});

test("the example prints a portfolio and draws two frontiers", () => {
  const { stdout, svg } = runExample("portfolio");
  assert.match(stdout, /ratio within the limits: 0\.\d+ \(optimal\)/);
  assert.is(svg.match(/<path d="M[^"]*?(L[^"L]+){49}"/g).length, 2);
});

test.run();
