// The measures of risk: each as an objective, and the two of losses also as figures of given weights.
import type { Draft } from "../builders/draft.ts";
import { dot, total } from "../builders/values.ts";
import { multiplyVector } from "../sparse/algebra.ts";
import type { History } from "./history.ts";
import type { Risk } from "./risk.ts";
import type { Terms } from "./terms.ts";

export interface RiskMeasure {
  name: string;
  confidence?: number;
  usesFactors: boolean;
  addObjective(draft: Draft, terms: Terms): void;
}

/** The exposures f = Ew become the variables after the weights, and define the first rows. */
export function addFactors({ variables, rows, A }: Draft, { E }: Risk): void {
  const first = variables.addMany(E.rows, (i) => `factor(${i})`);
  rows.addMany(E.rows, (i) => `exposure(${i})`, 0, 0);
  for (let i = 0; i < E.rows; i++) A.add(i, first + i, -1);
  A.addBlock(0, 0, E);
}

/** Half of wᵀSw + fᵀFf. */
export function addVariance({ Q }: Draft, { S, F }: Risk): void {
  Q.addBlock(0, 0, S);
  Q.addBlock(S.cols, S.cols, F);
}

function addRidge({ Q }: Draft, { universe, ridge }: Terms, factor: number): void {
  if (ridge > 0) for (const j of universe.names.keys()) Q.add(j, j, factor * ridge);
}

/** A variable ℓₜ ≥ `least` and a row rₜᵀw + ℓₜ ≥ 0 for each period. Returns the first of each. */
function addLosses({ variables, rows, A }: Draft, { returns }: History, least: number): [loss: number, row: number] {
  const loss = variables.addMany(returns.rows, (t) => `loss(${t})`, least);
  const row = rows.addMany(returns.rows, (t) => `scenario(${t})`, 0);
  A.reserve(returns.values.length + 2 * returns.rows);
  A.addBlock(row, 0, returns);
  for (let t = 0; t < returns.rows; t++) A.add(row + t, loss + t, 1);
  return [loss, row];
}

export const VARIANCE: RiskMeasure = {
  name: "variance",
  usesFactors: true,
  addObjective(draft: Draft, terms: Terms): void {
    addVariance(draft, terms.risk);
    addRidge(draft, terms, 1);
  },
};

/** Rockafellar and Uryasev (2000): the least α + Σₜ max(lossₜ − α, 0) / (the number of periods in the tail). */
export function cvarMeasure(history: History, confidence: number): RiskMeasure {
  const periods = history.returns.rows;
  const addObjective = (draft: Draft, terms: Terms): void => {
    const threshold = draft.variables.add("value-at-risk");
    const [loss, row] = addLosses(draft, history, 0);
    for (let t = 0; t < periods; t++) draft.A.add(row + t, threshold, 1);
    draft.c.set(threshold, 1);
    draft.c.setRange(loss, periods, 1 / ((1 - confidence) * periods));
    addRidge(draft, terms, 2);
  };
  return { name: "cvar", confidence, usesFactors: false, addObjective };
}

/** Half the semivariance. The losses need no bound, since the least square is at 0. */
export function semivarianceMeasure(history: History): RiskMeasure {
  const periods = history.returns.rows;
  const addObjective = (draft: Draft, terms: Terms): void => {
    const [loss] = addLosses(draft, history, -Infinity);
    for (let t = 0; t < periods; t++) draft.Q.add(loss + t, loss + t, history.periodsPerYear / periods);
    addRidge(draft, terms, 1);
  };
  return { name: "semivariance", usesFactors: false, addObjective };
}

export function cvarOf({ returns }: History, weights: Float64Array, confidence: number): number {
  const worstFirst = multiplyVector(returns, weights).sort();
  const tail = (1 - confidence) * worstFirst.length;
  const whole = Math.ceil(tail) - 1;
  return -(total(worstFirst.subarray(0, whole)) + (tail - whole) * worstFirst[whole]) / tail;
}

export function semivarianceOf({ returns, periodsPerYear }: History, weights: Float64Array): number {
  const losses = multiplyVector(returns, weights).filter((value) => value < 0);
  return (periodsPerYear * dot(losses, losses)) / returns.rows;
}
