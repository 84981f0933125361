// Finds the allocation for each goal but risk parity.
import { clamp, dot, FINITE } from "../builders/values.ts";
import type { Model } from "../problem/model.ts";
import type { Result } from "../problem/result.ts";
import { listLimits } from "./advice.ts";
import { allocationOf, hasSolution, isFeasible, weightsOf } from "./allocation.ts";
import { bindingLimits, repriced } from "./binding.ts";
import { diagnose } from "./conflict.ts";
import type { Formulation } from "./formulation.ts";
import { type Aim, figureOf, figureRate, returnModel, riskModel } from "./goals.ts";
import { capitalOf } from "./limits.ts";
import { capOnObjective, RETURN_SCOPE, type RiskCap, type Scope, SHARPE_SCOPE, scopeOf } from "./scope.ts";
import { foundNothing, searchIn } from "./selection/search.ts";
import { sharpeProblem, weightsOfSharpe } from "./sharpe.ts";
import { kindOf, type Solvers } from "./solvers.ts";
import type { Allocation } from "./types.ts";

/** The most return, and whether other portfolios with less variance may have it too. */
export interface Peak {
  allocation: Allocation;
  mayTie: boolean;
}

interface Attempt {
  formulation: Formulation;
  model: Model;
  result: Result;
}

/** The highest return is known only to the tolerances, so a target there may have to yield these shares of its scale. */
const RETREATS: readonly number[] = [0, 1e-8, 1e-6];
/** A cap decides the peak if lifting it by its own size would add this share to the scale of the return. */
const DECISIVE: number = 1e-5;
/** A risk within this share of its cap is at the cap. */
const AT_CAP: number = 1e-7;

const CAPS = {
  maxVolatility: { kind: "volatility", figure: "volatility" },
  maxTrackingError: { kind: "tracking-error", figure: "trackingError" },
} as const;

const CLASH: string = "These limits cannot all hold:";
const NO_BEST: string = "No portfolio is best, since larger positions always do better. Limit them or the leverage.";
const NO_EXCESS: string = "No portfolio within the limits earns more than the risk-free rate.";
const RISKLESS_BEST: string =
  "The Sharpe ratio has no finite best: by this risk model, these weights are riskless and beat the risk-free rate. " +
  "The usual causes are fewer periods than assets, which shrinkage mends, and cash among the assets.";

function isFinal({ status, search }: Pick<Result, "status" | "search">): boolean {
  const isCutShort = status === "stopped" || status === "time-limit" || (search && status === "iteration-limit");
  return isCutShort || status === "optimal";
}

/** The share by which the risk exceeds its cap. */
function overCap({ terms }: Solvers, allocation: Allocation, cap: RiskCap): number {
  return (allocation[CAPS[cap].figure] as number) / terms[cap] - 1;
}

function attemptRisk(solvers: Solvers, aim: Aim, scope: Scope): Attempt {
  const formulation = solvers.formulation(scope);
  const model = riskModel(formulation, aim);
  return { formulation, model, result: solvers.solve(kindOf(scope), model) };
}

function report(solvers: Solvers, { formulation, model, result }: Attempt, aim: Aim = {}): Allocation {
  const { terms, settings } = solvers;
  const { certificate } = result;
  if (certificate) {
    const none = allocationOf(terms, result, undefined, aim);
    if (certificate.direction) return { ...none, message: NO_BEST };
    const { advice, ...diagnosis } = diagnose(formulation, model, certificate, settings);
    const clash = `${CLASH} ${listLimits(terms, diagnosis.conflict)}.`;
    return { ...none, message: advice ? `${advice} ${clash}` : clash, ...diagnosis };
  }
  const search = searchIn(result, (objective) => (model.sense === "maximize" ? objective : figureOf(aim, objective)));
  if (foundNothing(result)) {
    const conflict = result.status === "infeasible" && { conflict: [] };
    return { ...allocationOf(terms, result, undefined, aim), ...conflict, ...search };
  }
  const weights = weightsOf(terms, result, result.x);
  const allocation = { ...allocationOf(terms, result, weights, aim), ...search };
  if (!hasSolution(result)) return allocation;
  const target =
    aim.targetReturn === undefined ? undefined : { value: allocation.expectedReturn, lower: aim.targetReturn };
  const sign = model.sense === "maximize" ? -1 : 1;
  const [rowDuals, boundDuals] = [result.rowDuals, result.boundDuals].map((duals) => duals.map((dual) => sign * dual));
  const binding = bindingLimits(terms, formulation, weights, { rowDuals, boundDuals }, target);
  return { ...allocation, binding: repriced(binding, sign < 0 ? -1 : figureRate(terms, aim, weights)) };
}

/** The least risk without one of its caps, unless that gives no portfolio. */
function leastUncapped(solvers: Solvers, aim: Aim, ...leavesOut: Scope["leavesOut"]): Allocation | undefined {
  const attempt = attemptRisk(solvers, aim, scopeOf(solvers.terms, aim, ...leavesOut));
  return isFinal(attempt.result) ? report(solvers, attempt, aim) : undefined;
}

/** The least risk, if a cap on that same risk proves needless. */
function leastWithinCap(solvers: Solvers, aim: Aim): Allocation | undefined {
  const cap = capOnObjective(solvers.terms, aim);
  const least = cap && leastUncapped(solvers, aim, cap);
  if (!least) return undefined;
  return isFeasible(least) && overCap(solvers, least, cap) > AT_CAP ? undefined : least;
}

/**
 * A cap that equals the least risk leaves one portfolio, with no interior and no finite multipliers, so any goal's solve
 * may fail there. That portfolio is then the answer, and whatever lowers its risk has an endless price.
 */
function orOnlyPortfolio(solvers: Solvers, failed: Allocation, aim: Aim, isMaximized: boolean): Allocation {
  const { terms } = solvers;
  for (const cap of Object.keys(CAPS) as RiskCap[]) {
    if (isFinal(failed) || terms[cap] === Infinity) continue;
    const benchmark = cap === "maxTrackingError" ? terms.benchmark : undefined;
    const only = leastUncapped(solvers, { benchmark, targetReturn: aim.targetReturn }, cap, "ridge");
    if (only?.status !== "optimal" || !(Math.abs(overCap(solvers, only, cap)) <= AT_CAP)) continue;
    const binding = only.binding.map((limit) => (limit.kind === CAPS[cap].kind ? { ...limit, price: -1 } : limit));
    const weights = terms.universe.read(only.weights, FINITE, "weights");
    return {
      ...allocationOf(terms, only, weights, aim),
      binding: repriced(binding, isMaximized ? -Infinity : Infinity),
    };
  }
  return failed;
}

export function leastRisk(solvers: Solvers, aim: Aim): Allocation {
  const least = leastWithinCap(solvers, aim);
  if (least) return least;
  const allocation = report(solvers, attemptRisk(solvers, aim, scopeOf(solvers.terms, aim)), aim);
  return orOnlyPortfolio(solvers, allocation, aim, aim.riskAversion !== undefined);
}

/** A cap that binds, or market impact on every asset, is strictly convex, and leaves no choice of variance. */
export function peakOf(solvers: Solvers): Peak {
  const formulation = solvers.formulation(RETURN_SCOPE);
  const model = returnModel(formulation);
  const result = solvers.solve(kindOf(RETURN_SCOPE), model);
  const allocation = orOnlyPortfolio(solvers, report(solvers, { formulation, model, result }), {}, true);
  const least = DECISIVE * formulation.returnUnit * allocation.leverage;
  const isCapped = allocation.binding.some(
    ({ kind, limit, price }) => (kind === "volatility" || kind === "tracking-error") && price * limit > least,
  );
  return { allocation, mayTie: !isCapped && solvers.terms.impactCost.includes(0) };
}

/** Of the portfolios with the most return, the one with the least variance. All of them have the same prices. */
export function safestAt(solvers: Solvers, { allocation, mayTie }: Peak): Allocation {
  if (allocation.status !== "optimal" || !mayTie) return allocation;
  const safest = reach(solvers, allocation.expectedReturn, allocation);
  const { binding, search } = allocation;
  // A search for the safest that was cut short takes nothing from the proof of the most return.
  if (search)
    return safest.variance < allocation.variance
      ? { ...safest, status: "optimal", message: allocation.message, binding, search }
      : allocation;
  return hasSolution(safest) ? { ...safest, binding } : safest;
}

/** The least variance at a return that `within` shows to be in reach. */
export function reach(solvers: Solvers, target: number, within: Allocation): Allocation {
  const scope = scopeOf(solvers.terms, { targetReturn: target });
  const scale = solvers.formulation(RETURN_SCOPE).returnUnit * (within.leverage || capitalOf(solvers.terms));
  for (let k = 0; ; k++) {
    const aim = { targetReturn: target - RETREATS[k] * scale };
    const least = leastWithinCap(solvers, aim);
    if (least) return least;
    const attempt = attemptRisk(solvers, aim, scope);
    if (isFinal(attempt.result)) return report(solvers, attempt, aim);
    if (k === RETREATS.length - 1) return target === within.expectedReturn ? within : report(solvers, attempt, aim);
  }
}

export function bestSharpe(solvers: Solvers): Allocation {
  const attempt = attemptSharpe(solvers);
  const best = orOnlyPortfolio(solvers, attempt, {}, true);
  return best.sharpeRatio > 0 ? best : attempt;
}

function attemptSharpe(solvers: Solvers): Allocation {
  const { terms } = solvers;
  const formulation = solvers.formulation(SHARPE_SCOPE);
  const { model, multipliersOf } = sharpeProblem(formulation);
  const result = solvers.solve("sharpe", model);
  const { status, iterations } = result;
  const scaled = status === "infeasible" || foundNothing(result) ? undefined : weightsOfSharpe(terms, result.x);
  if (scaled || (status !== "infeasible" && status !== "optimal")) {
    const weights = scaled && weightsOf(terms, result, scaled.weights);
    const figures = allocationOf(terms, result, weights);
    // The ratio is inversely proportional to the root of the objective.
    const ratioAt = (objective: number): number =>
      weights && objective > 0 ? figures.sharpeRatio * Math.sqrt(result.objective / objective) : Infinity;
    const best = { ...figures, ...searchIn(result, ratioAt) };
    if (!scaled || !weights || !hasSolution(best)) return best;
    const binding = bindingLimits(terms, formulation, weights, multipliersOf(result, scaled.kappa));
    if (best.riskless) return { ...best, message: RISKLESS_BEST, binding: repriced(binding, 0) };
    // The objective is f = ½κ²·risk at a fixed κ·excess, so the ratio changes at −ratio / 2f.
    const risk = best.variance + terms.ridge * dot(weights, weights);
    const ratio = (best.sharpeRatio * best.volatility) / Math.sqrt(risk);
    return { ...best, binding: repriced(binding, -ratio / (scaled.kappa ** 2 * risk)) };
  }

  // The scaled problem cannot tell an impossible mandate from a ratio that has no best value.
  const riskFree = terms.riskFreeRate * clamp(capitalOf(terms), terms.minBudget, terms.maxBudget);
  const plain = leastRisk(solvers, status === "infeasible" ? { targetReturn: riskFree } : {});
  if (plain.conflict && !plain.conflict.some(({ kind }) => kind === "return")) return plain;
  if (status === "optimal") return allocationOf(terms, { status: "unbounded", message: NO_BEST, iterations });
  if (plain.conflict) return { ...plain, message: `${NO_EXCESS} ${plain.message}`, iterations };
  const none = allocationOf(terms, { status, message: NO_EXCESS, iterations });
  return { ...none, conflict: [{ kind: "return", side: "lower", limit: riskFree }] };
}
