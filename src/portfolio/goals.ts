// Checks a goal, and gives the problems of those that keep the variables and rows of the formulation.

import { dot, FINITE, NONNEGATIVE, POSITIVE, type Rule, readNumber, total } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import type { Model } from "../problem/model.ts";
import { zeros } from "../sparse/construct.ts";
import { checkChoice, checkFields } from "../sparse/options.ts";
import { symmetricProduct } from "../sparse/products.ts";
import type { Formulation } from "./formulation.ts";
import type { History } from "./history.ts";
import { cvarMeasure, type RiskMeasure, semivarianceMeasure, VARIANCE } from "./measures.ts";
import { isRiskless, varianceOf, withExposures } from "./risk.ts";
import { selectsAssets } from "./selection/positions.ts";
import { requireMeans, type Terms } from "./terms.ts";
import type { ByAsset, Goal } from "./types.ts";

/** A measure of risk that looks at the losses of single periods. */
export type Downside = { history: History } & ({ measure: "cvar"; confidence: number } | { measure: "semivariance" });

/** How a goal departs from the least variance. */
export interface Aim {
  downside?: Downside;
  benchmark?: Float64Array;
  targetReturn?: number;
  riskAversion?: number;
  /** For risk parity. They sum to 1 over the assets that can be held. */
  riskBudgets?: Float64Array;
}

type Field = "benchmark" | "targetReturn" | "riskAversion" | "confidence" | "riskBudgets";

const FIELDS: Readonly<Record<Goal["objective"], Field[]>> = {
  "min-variance": [],
  "mean-variance": ["riskAversion"],
  "target-return": ["targetReturn"],
  "max-sharpe": [],
  "max-return": [],
  tracking: ["benchmark", "targetReturn", "riskAversion"],
  "min-cvar": ["confidence", "targetReturn"],
  "min-semivariance": ["targetReturn"],
  "risk-parity": ["riskBudgets"],
};

const CONFIDENCE: Rule = ["a number above 0 and below 1", (value) => value > 0 && value < 1];

function readDownside(goal: Goal, { risk: { history } }: Terms): Downside | undefined {
  if (goal.objective !== "min-cvar" && goal.objective !== "min-semivariance") return undefined;
  if (!history) throw new InputError(`${goal.objective} needs risk.returns, since it looks at each period's loss`);
  if (history.returns.rows < 2) {
    throw new InputError(`${goal.objective} needs at least 2 periods without a gap, but has ${history.returns.rows}`);
  }
  if (goal.objective === "min-semivariance") return { history, measure: "semivariance" };
  const { confidence = 0.95 } = goal;
  return { history, measure: "cvar", confidence: readNumber(confidence, CONFIDENCE, "confidence") };
}

/** An asset that may not be held long takes no part. */
function readRiskBudgets(given: ByAsset | undefined, { universe, upper, maxBudget }: Terms): Float64Array {
  if (!(maxBudget > 0)) throw new InputError("risk-parity holds every asset long, so it needs a budget above 0");
  const budgets = universe.read(given === undefined ? 1 : given, NONNEGATIVE, "riskBudgets");
  if (total(budgets) === 0) throw new InputError("riskBudgets must give some asset a share above 0");
  const allowed = budgets.map((budget, j) => (upper[j] > 0 ? budget : 0));
  // If none may be held, the caps are left to be named as the conflict.
  const kept = total(allowed) > 0 ? allowed : budgets;
  const sum = total(kept);
  return kept.map((budget) => budget / sum);
}

export function readAim(goal: Goal, terms: Terms): Aim {
  checkFields(goal, ["objective", ...FIELDS.tracking, "confidence", "riskBudgets"], "the goal", "goal field");
  const { objective } = goal;
  if (objective === undefined) throw new InputError(`the goal needs an objective: ${Object.keys(FIELDS).join(", ")}`);
  checkChoice(objective, Object.keys(FIELDS), "objective");
  checkFields(goal, ["objective", ...FIELDS[objective]], "the goal", `${objective} field`);
  const { benchmark = terms.benchmark, targetReturn, riskAversion } = goal as Partial<Record<Field, ByAsset>>;
  const hasTarget = objective === "target-return" || targetReturn !== undefined;
  const hasAversion = objective === "mean-variance" || riskAversion !== undefined;
  if (objective === "risk-parity" && selectsAssets(terms))
    throw new InputError("risk-parity fixes the mix of assets, so it takes no maxAssets or minPosition");
  if (objective.startsWith("max") || hasTarget || hasAversion) requireMeans(terms, objective);
  return {
    downside: readDownside(goal, terms),
    benchmark: objective === "tracking" ? terms.universe.read(benchmark as ByAsset, FINITE, "benchmark", 0) : undefined,
    targetReturn: hasTarget ? readNumber(targetReturn, FINITE, "targetReturn") : undefined,
    riskBudgets: objective === "risk-parity" ? readRiskBudgets(goal.riskBudgets, terms) : undefined,
    riskAversion: hasAversion ? readNumber(riskAversion, POSITIVE, "riskAversion") : undefined,
  };
}

export function measureOf({ downside }: Aim): RiskMeasure {
  if (!downside) return VARIANCE;
  const { history } = downside;
  return downside.measure === "cvar" ? cvarMeasure(history, downside.confidence) : semivarianceMeasure(history);
}

/** Minimizes the risk of w − benchmark, less return / riskAversion. Only vectors depend on the aim. */
export function riskModel(formulation: Formulation, { benchmark, targetReturn, riskAversion }: Aim): Model {
  const { terms, model, netReturn, returnRow, returnUnit } = formulation;
  const rowLower = model.rowLower.slice();
  if (targetReturn !== undefined) rowLower[returnRow] = targetReturn / returnUnit;
  const c = riskAversion === undefined ? model.c : netReturn.map((value) => -value / riskAversion);
  if (!benchmark) return { ...model, rowLower, c };
  const centre = new Float64Array(c.length);
  centre.set(withExposures(terms.risk, benchmark));
  const pull = symmetricProduct(model.Q, centre);
  return { ...model, rowLower, c: c.map((cost, j) => cost - pull[j]), offset: dot(centre, pull) / 2 };
}

/** The goal's own figure, from the objective of `riskModel`. */
export function figureOf({ downside, benchmark, riskAversion }: Aim, objective: number): number {
  if (riskAversion !== undefined) return -riskAversion * objective;
  if (downside?.measure === "cvar") return objective;
  const square = Math.max(0, 2 * objective);
  return benchmark ? Math.sqrt(square) : square;
}

/** The rate at which the goal's own figure changes with the objective of `riskModel`. */
export function figureRate(terms: Terms, { downside, benchmark, riskAversion }: Aim, weights: Float64Array): number {
  if (riskAversion !== undefined) return -riskAversion;
  if (!benchmark) return downside?.measure === "cvar" ? 1 : 2;
  const active = weights.map((weight, j) => weight - benchmark[j]);
  const trackingError = Math.sqrt(varianceOf(terms.risk, active) + terms.ridge * dot(active, active));
  // A root has no slope at zero.
  return isRiskless(terms.risk, weights, trackingError) ? 0 : 1 / trackingError;
}

/** Maximizes the net return. */
export function returnModel({ model, netReturn }: Formulation): Model {
  return { ...model, Q: zeros(netReturn.length, netReturn.length), c: netReturn, sense: "maximize" };
}
