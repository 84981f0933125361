// Risk budgets b as a cone problem: the least yᵀΣy with yⱼ·(Σy)ⱼ ≥ n·bⱼ for each asset. The objective is the sum of those
// products, so at its least each is at its limit, and the tolerance on the gap bounds how far off they can be.
import { Draft } from "../builders/draft.ts";
import { clamp, dot, total } from "../builders/values.ts";
import type { Model } from "../problem/model.ts";
import { mirrored, multiply, transpose } from "../sparse/algebra.ts";
import { listLimits } from "./advice.ts";
import { allocationOf, hasSolution } from "./allocation.ts";
import { limitsMet } from "./binding.ts";
import { addProductCone } from "./cones.ts";
import { brokenLimits, isLimit, type Reading, readingsOf, roomToGrow } from "./limits.ts";
import { addFactors, addVariance } from "./measures.ts";
import { isRiskless, marginalRisks, rootOf, varianceOf } from "./risk.ts";
import type { Solvers } from "./solvers.ts";
import type { Terms } from "./terms.ts";
import type { Allocation } from "./types.ts";

const NO_PARITY: string = "Risk cannot be shared equally, since an asset or a long mix of assets has none.";

/** An asset without a budget is held at zero. */
function varianceDraft({ universe: { names }, risk }: Terms, budgets: Float64Array, lower: number): Draft {
  const draft = new Draft();
  for (const [j, name] of names.entries()) draft.variables.add(name, budgets[j] && lower, budgets[j] && Infinity);
  addFactors(draft, risk);
  addVariance(draft, risk);
  return draft;
}

/** The variables are y, its exposures, and the marginal risks Σy = Sy + EᵀFf. */
export function parityModel(terms: Terms, budgets: Float64Array): Model {
  const { names } = terms.universe;
  const { S, E, F, standalone } = terms.risk;
  const draft = varianceDraft(terms, budgets, -Infinity);
  const marginal = draft.variables.addMany(names.length, (j) => `marginal(${names[j]})`);
  const row = draft.rows.addMany(names.length, (j) => `marginal(${names[j]})`, 0, 0);
  draft.A.addBlock(row, 0, mirrored(S));
  draft.A.addBlock(row, names.length, multiply(transpose(E), mirrored(F)));
  for (const [j, asset] of names.entries()) {
    draft.A.add(row + j, marginal + j, -1);
    if (budgets[j] === 0) continue;
    // The volatility makes the two sides of the product alike in size.
    const unit = standalone[j] || 1;
    const head = addProductCone(draft, `contribution(${asset})`, [[j, unit]], [[marginal + j, 1 / unit]], []);
    draft.cones.h.set(head + 2, 2 * Math.sqrt(names.length * budgets[j]));
  }
  return draft.toModel();
}

/** The least variance of any long portfolio. Risk can be shared out if, and only if, this is above 0. */
function longOnlyModel(terms: Terms, budgets: Float64Array): Model {
  const draft = varianceDraft(terms, budgets, 0);
  const budget = draft.rows.add("budget", 1, 1);
  for (const j of terms.universe.names.keys()) draft.A.add(budget, j, 1);
  return draft.toModel();
}

/** y, at the largest size in the budget's range that the other limits leave room for. */
function weightsOfParity(terms: Terms, solution: Float64Array): Float64Array {
  const y = solution.subarray(0, terms.universe.names.length);
  const sum = total(y);
  const shares = y.map((value) => value / sum);
  const room = roomToGrow(terms, shares);
  const size = clamp(isLimit(room) ? room : 1, terms.minBudget, terms.maxBudget);
  return shares.map((share) => size * share);
}

/** The mix is fixed, so a limit can only set its size. The price is then that of the volatility, and otherwise 0. */
function sizingPrice(terms: Terms, weights: Float64Array, volatility: number, reading: Reading): number {
  const { kind, value, lower, upper } = reading;
  if (kind === "budget") return volatility / value;
  if (terms.minBudget === terms.maxBudget || kind === "turnover") return 0;
  const stopsGrowth = value > 0 ? upper - value <= value - lower : value < 0 && value - lower <= upper - value;
  if (kind !== "tracking-error") return stopsGrowth ? volatility / value : 0;
  const active = weights.map((weight, j) => weight - (terms.benchmark?.[j] ?? 0));
  return (volatility * value) / dot(weights, marginalRisks(terms.risk, active));
}

/** Only one mix shares risk as the budgets say, so the limits can size it or rule it out, but not bend it. */
export function riskParity(solvers: Solvers, budgets: Float64Array): Allocation {
  const { terms } = solvers;
  const { risk, lower, upper } = terms;
  // A ridge may have let an indefinite covariance pass, and is not counted here.
  if (terms.ridge > 0) rootOf(risk);
  const safest = solvers.solve("long-only", longOnlyModel(terms, budgets), 1);
  const mix = safest.x.subarray(0, budgets.length);
  if (hasSolution(safest) && isRiskless(risk, mix, Math.sqrt(varianceOf(risk, mix)))) {
    return { ...allocationOf(terms, { ...safest, status: "infeasible", message: NO_PARITY }), conflict: [] };
  }
  const result = solvers.solve("parity", parityModel(terms, budgets), 1);
  const sized = weightsOfParity(terms, result.x);
  if (result.certificate || !sized.every(Number.isFinite)) return allocationOf(terms, result);
  const conflict = hasSolution(result) ? brokenLimits(terms, sized) : [];
  if (conflict.length > 0) {
    const message = `The one mix that shares out the risk breaks these limits: ${listLimits(terms, conflict)}.`;
    return { ...allocationOf(terms, { ...result, status: "infeasible", message }), conflict };
  }
  const weights = sized.map((weight, j) => clamp(weight, lower[j], upper[j]));
  const allocation = allocationOf(terms, result, weights);
  if (!hasSolution(result)) return allocation;
  const priceOf = (reading: Reading): number => sizingPrice(terms, weights, allocation.volatility, reading);
  return { ...allocation, binding: limitsMet(terms, weights, readingsOf(terms, weights), priceOf) };
}
