// What of a mandate can affect a goal. The rest stays out of the goal's problem.
import { type Formulation, formulate } from "./formulation.ts";
import { type Aim, measureOf } from "./goals.ts";
import { type RiskMeasure, VARIANCE } from "./measures.ts";
import { condensed } from "./risk.ts";
import { selectsAssets } from "./selection/positions.ts";
import { MOST_COUPLED } from "./selection/separable.ts";
import { hasCosts, type Terms } from "./terms.ts";

export type RiskCap = "maxVolatility" | "maxTrackingError";

export interface Scope {
  measure: RiskMeasure;
  /** Costs come off the return, so they bear only on a goal that looks at it. */
  leavesOut: ("costs" | "ridge" | RiskCap)[];
}

const NO_RISK: RiskMeasure = { name: "none", usesFactors: false, addObjective: (): void => {} };

export const RETURN_SCOPE: Scope = { measure: NO_RISK, leavesOut: [] };
export const SHARPE_SCOPE: Scope = { measure: VARIANCE, leavesOut: [] };

export function scopeOf(terms: Terms, aim: Aim, ...leavesOut: Scope["leavesOut"]): Scope {
  const ignoresReturn = aim.targetReturn === undefined && aim.riskAversion === undefined;
  return { measure: measureOf(aim), leavesOut: ignoresReturn && hasCosts(terms) ? ["costs", ...leavesOut] : leavesOut };
}

/** A cap on the very risk that the aim minimizes. It can rule the optimum out, but not move it. */
export function capOnObjective(terms: Terms, { downside, riskAversion, benchmark }: Aim): RiskCap | undefined {
  if (downside || riskAversion !== undefined || terms.ridge > 0) return undefined;
  if (benchmark?.some((weight, j) => weight !== terms.benchmark?.[j])) return undefined;
  const cap = benchmark ? "maxTrackingError" : "maxVolatility";
  return terms[cap] < Infinity ? cap : undefined;
}

export function formulateWithin(terms: Terms, { measure, leavesOut }: Scope): Formulation {
  const free = new Float64Array(terms.holdings.length);
  const without = {
    costs: { buyCost: free, sellCost: free, impactCost: free, sale: { ...terms.sale, cost: 0 } },
    ridge: { ridge: 0 },
    maxVolatility: { maxVolatility: Infinity },
    maxTrackingError: { maxTrackingError: Infinity },
  };
  // A larger Σ, once formed, would hide its diagonal part from the search.
  const risk = selectsAssets(terms) && terms.lower.length <= MOST_COUPLED ? condensed(terms.risk) : terms.risk;
  return formulate(Object.assign({ ...terms, risk }, ...leavesOut.map((part) => without[part])), measure);
}
