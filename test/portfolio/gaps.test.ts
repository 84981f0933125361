// Histories with missing returns.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { dot } from "../../src/builders/values.ts";
import { Portfolio, returnsFromPrices } from "../../src/portfolio/index.ts";
import { readRisk, varianceOf } from "../../src/portfolio/risk.ts";
import { Universe } from "../../src/portfolio/universe.ts";
import { assertClose, assertRefused, history, sum } from "./support.ts";

const without = (returns, isMissing) => returns.map((row, t) => row.map((it, j) => (isMissing(t, j) ? null : it)));
const mean = (values) => sum(values) / values.length;
const covarianceOf = (x, y) => mean(x.map((value, t) => value * y[t])) - mean(x) * mean(y);

/** The figures that a history gives to any weights. */
function figuresBy(returns) {
  const risk = readRisk({ returns }, new Universe(returns[0].map((_, j) => `asset ${j + 1}`)));
  return (list) => {
    const weights = Float64Array.from(list);
    const variance = varianceOf(risk, weights);
    return { variance, volatility: Math.sqrt(variance), expectedReturn: dot(risk.history.means, weights) };
  };
}

test("a late listing has the moments of Stambaugh's closed form", () => {
  const { returns } = history(2, 1500);
  const [early, late] = [0, 1].map((j) => returns.map((row) => row[j]));
  const [x, y] = [early.slice(1000), late.slice(1000)];
  const beta = covarianceOf(x, y) / covarianceOf(x, x);
  const variance = covarianceOf(y, y) + beta ** 2 * (covarianceOf(early, early) - covarianceOf(x, x));
  const gappy = without(returns, (t, j) => j === 1 && t < 1000);
  const [first, second, both] = [
    [1, 0],
    [0, 1],
    [1, 1],
  ].map(figuresBy(gappy));
  const likeliest = ({ variance }) => (variance * 1499) / 1500;
  assertClose(likeliest(first) / covarianceOf(early, early), 1, 1e-12);
  assertClose(likeliest(second) / variance, 1, 1e-4);
  assertClose((likeliest(both) - likeliest(first) - likeliest(second)) / 2 / covarianceOf(early, early), beta, 1e-4);
  assertClose(second.expectedReturn, mean(y) + beta * (mean(early) - mean(x)), 1e-7);
});

test("holes, late listings and delistings leave the risk near that of the whole history, in any size of universe", () => {
  for (const n of [6, 100]) {
    const { returns } = history(n, 600, n);
    const random = new Random(n);
    for (const isMissing of [
      () => random.normal() > 0.7,
      (t, j) => (j % 3 === 1 && t < 300 + j) || (j % 3 === 2 && t > 500),
    ]) {
      const estimates = [returns, without(returns, isMissing)].map(figuresBy);
      for (const weightOf of [() => 1, (j) => +(j % 3 === 1), (j) => (j % 3) - 0.5]) {
        const weights = returns[0].map((_, j) => weightOf(j) / n);
        const [whole, estimated] = estimates.map((figuresOf) => figuresOf(weights).volatility);
        assertClose(estimated / whole, 1, 0.05);
      }
    }
  }
});

test("short, disjoint and constant series still give a semidefinite risk of the right size", () => {
  const { assets, returns } = history(30, 12);
  const gappy = without(returns, (t, j) => (j < 10 && t < 8) || (j > 19 && t > 5)).map((row, t) =>
    row.with(12, t % 2 ? 0.001 : null),
  );
  for (const shrinkage of [undefined, "ledoit-wolf"]) {
    const risk = { returns: gappy, shrinkage };
    assert.is(
      new Portfolio({ assets, risk, maxVolatility: 0.03 }).solve({ objective: "max-return" }).status,
      "optimal",
    );
  }
  for (const j of [0, 12, 29]) {
    const own = gappy.map((row) => row[j]).filter((value) => value !== null);
    const { volatility } = figuresBy(gappy)(assets.map((_, k) => +(k === j)));
    assertClose(volatility, Math.sqrt(Math.abs(covarianceOf(own, own))), 0.5 * volatility + 1e-9);
  }
});

test("a period with no return counts for nothing, and the scenario goals take the periods without a gap", () => {
  const { assets, returns } = history(4, 40);
  const solve = (rows, goal) => new Portfolio({ assets, risk: { returns: rows } }).solve(goal);
  assert.equal(solve([Array(4).fill(Number.NaN), ...returns]), solve(returns));
  const gappy = without(returns, (t, j) => j === 0 && t < 10);
  for (const objective of ["min-cvar", "min-semivariance"]) {
    assertClose(solve(gappy, { objective }).weights, solve(returns.slice(10), { objective }).weights);
    assertRefused(
      () =>
        solve(
          without(returns, (t, j) => j === t % 2),
          { objective },
        ),
      "2 periods without a gap, but has 0",
    );
  }
  assertRefused(() => solve(without(returns, (t, j) => j === 2 && t > 0)), '2 observations of "asset 3", but has 1');
  assert.equal(returnsFromPrices([[1], [null], [2], [3]]).flat(), [Number.NaN, Number.NaN, 0.5]);
});

test.run();
