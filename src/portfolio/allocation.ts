// The figures of a portfolio, from its weights alone: the solver's split variables may be loose where they cost nothing.
import { clamp, dot } from "../builders/values.ts";
import type { Result } from "../problem/result.ts";
import { varianceOf } from "./risk.ts";
import { meansOf, type Terms } from "./terms.ts";
import type { Allocation } from "./types.ts";

export type Ending = Pick<Result, "status" | "message" | "iterations">;

/** `x` starts with the weights. Without it, every figure is NaN. */
export function allocationOf(terms: Terms, ending: Ending, x?: Float64Array, benchmark?: Float64Array): Allocation {
  const { universe, risk, lower, upper, holdings, buyCost, sellCost } = terms;
  const weights = lower.map((_, j) => (x ? clamp(x[j], lower[j], upper[j]) : Number.NaN));
  const sum = (term: (weight: number, j: number) => number): number =>
    weights.reduce((total, weight, j) => total + term(weight, j), 0);
  const variance = (vector: Float64Array): number => (x ? varianceOf(risk, vector) : Number.NaN);
  const means = meansOf(terms);
  const tradingCost = sum((w, j) => Math.max(buyCost[j] * (w - holdings[j]), sellCost[j] * (holdings[j] - w)));
  const expectedReturn = means ? dot(means, weights) - tradingCost : Number.NaN;
  const totalVariance = variance(weights);
  const volatility = Math.sqrt(totalVariance);
  return {
    status: ending.status,
    message: ending.message,
    weights: Object.fromEntries(universe.names.map((name, j) => [name, weights[j]])),
    expectedReturn,
    variance: totalVariance,
    volatility,
    sharpeRatio: (expectedReturn - terms.riskFreeRate * terms.budget) / volatility,
    leverage: sum(Math.abs),
    turnover: sum((w, j) => Math.abs(w - holdings[j])),
    tradingCost,
    ...(benchmark && { trackingError: Math.sqrt(variance(weights.map((w, j) => w - benchmark[j]))) }),
    iterations: ending.iterations,
  };
}
