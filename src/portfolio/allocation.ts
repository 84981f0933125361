// The figures of a portfolio, from its weights alone: the solver's split variables may be loose where they cost nothing.
import { clamp, dot, total } from "../builders/values.ts";
import type { Result } from "../problem/result.ts";
import { costOfTrade } from "./departures.ts";
import type { Aim } from "./goals.ts";
import { capitalOf, trackingErrorOf, turnoverOf } from "./limits.ts";
import { cvarOf, semivarianceOf } from "./measures.ts";
import { isRiskless, marginalRisks, varianceOf } from "./risk.ts";
import { withChoice } from "./selection/positions.ts";
import { settled } from "./settling.ts";
import { meansOf, type Terms } from "./terms.ts";
import type { Allocation } from "./types.ts";

export type Ending = Pick<Result, "status" | "message" | "iterations" | "search">;

export function hasSolution({ status }: Pick<Result, "status">): boolean {
  return status === "optimal" || status === "inaccurate";
}

/** Whether the weights meet the limits, as those of a search do even when it is cut short. */
export function isFeasible({ status, search, variance }: Allocation): boolean {
  return search ? !Number.isNaN(variance) : hasSolution({ status });
}

/** `x` starts with the weights. They are kept within their bounds, and those of a solution are settled. */
export function weightsOf(mandate: Terms, ending: Ending, x: Float64Array): Float64Array {
  const terms = withChoice(mandate, x);
  const weights = terms.lower.map((lower, j) => clamp(x[j], lower, terms.upper[j]));
  return hasSolution(ending) || ending.search ? settled(terms, weights, capitalOf(terms)) : weights;
}

function tradingCostOf({ holdings, buyCost, sellCost, impactCost, sale }: Terms, weights: Float64Array): number {
  return sale.cost + total(weights.map((w, j) => costOfTrade(w - holdings[j], buyCost[j], sellCost[j], impactCost[j])));
}

/** The figures that only some goals and mandates have. */
function furtherFigures(terms: Terms, aim: Aim, weights: Float64Array | undefined): Partial<Allocation> {
  const { history } = terms.risk;
  const { benchmark = terms.benchmark, downside } = aim;
  const figures: Partial<Allocation> = {};
  if (benchmark) figures.trackingError = weights ? trackingErrorOf(terms, weights, benchmark) : Number.NaN;
  if (downside?.measure === "cvar") {
    figures.cvar = weights ? cvarOf(downside.history, weights, downside.confidence) : Number.NaN;
  }
  if (downside?.measure === "semivariance") {
    figures.semivariance = weights ? semivarianceOf(downside.history, weights) : Number.NaN;
    figures.semideviation = Math.sqrt(figures.semivariance);
  }
  if (history?.shrinkage !== undefined) figures.shrinkage = history.shrinkage;
  return figures;
}

/** Without weights, every figure is NaN. */
export function allocationOf(terms: Terms, ending: Ending, given?: Float64Array, aim: Aim = {}): Allocation {
  const { universe, risk } = terms;
  const weights = given ?? terms.lower.map(() => Number.NaN);
  const means = meansOf(terms);
  const tradingCost = tradingCostOf(terms, weights);
  const expectedReturn = means ? dot(means, weights) - tradingCost : Number.NaN;
  const variance = given ? varianceOf(risk, weights) : Number.NaN;
  const volatility = Math.sqrt(variance);
  const riskless = isRiskless(risk, weights, volatility);
  const marginals = given ? marginalRisks(risk, weights) : weights;
  const contributions = weights.map((weight, j) => volatility && ((weight * marginals[j]) / volatility || 0));
  return {
    status: ending.status,
    message: ending.message,
    weights: universe.byName(weights),
    expectedReturn,
    variance,
    volatility,
    riskContributions: universe.byName(contributions),
    sharpeRatio: riskless ? Number.NaN : (expectedReturn - terms.riskFreeRate * total(weights)) / volatility,
    ...(riskless && { riskless }),
    leverage: total(weights.map(Math.abs)),
    turnover: turnoverOf(terms, weights),
    tradingCost,
    ...furtherFigures(terms, aim, given),
    binding: [],
    iterations: ending.iterations,
  };
}
