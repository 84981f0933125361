// The best Sharpe ratio as a QP. The ratio does not change when x is scaled, so put y = κx with κ ≥ 0, fix the excess
// return of y, and minimize its variance. Each limit l ≤ aᵀx becomes lκ ≤ aᵀy.

import { Draft } from "../builders/draft.ts";
import type { Model } from "../problem/model.ts";
import { NO_LIMIT_FROM } from "../problem/problem.ts";
import { transpose } from "../sparse/algebra.ts";
import type { Formulation } from "./formulation.ts";
import { limitsTrading, type Terms } from "./terms.ts";

/** Under this share of the largest yⱼ, κ is zero but for the tolerances. */
const VANISHING: number = 1e-6;

type Entry = [variable: number, coefficient: number];

/** The variables are y and then κ. */
export function sharpeModel({ terms, model, returnRow, returnUnit }: Formulation): Model {
  const { lower, upper, rowLower, rowUpper, variableNames = [], rowNames = [] } = model;
  const draft = new Draft();
  for (const [j, name] of variableNames.entries()) {
    draft.variables.add(name, lower[j] === 0 ? 0 : -Infinity, upper[j] === 0 ? 0 : Infinity);
  }
  const kappa = draft.variables.add("scale", 0);
  draft.Q.addBlock(0, 0, model.Q);

  /** from ≤ aᵀy − limit·κ ≤ to */
  const addRow = (name: string, entries: Entry[], limit: number, from: number, to: number): void => {
    const row = draft.rows.add(name, from, to);
    for (const [variable, coefficient] of entries) draft.A.add(row, variable, coefficient);
    if (limit !== 0) draft.A.add(row, kappa, -limit);
  };
  const addLimits = (name: string, entries: Entry[], low: number, high: number): void => {
    if (low === high) addRow(name, entries, low, 0, 0);
    if (low !== high && isLimit(low)) addRow(`lower(${name})`, entries, low, 0, Infinity);
    if (low !== high && isLimit(high)) addRow(`upper(${name})`, entries, high, -Infinity, 0);
  };

  const { colPtr, rowIdx, values } = transpose(model.A);
  for (const [i, name] of rowNames.entries()) {
    const entries = Array.from(rowIdx.subarray(colPtr[i], colPtr[i + 1]), (j, k): Entry => [j, values[colPtr[i] + k]]);
    if (i === returnRow) addRow(name, entries, (terms.riskFreeRate * terms.budget) / returnUnit, 1, 1);
    else addLimits(name, entries, rowLower[i], rowUpper[i]);
  }
  // A bound at zero has stayed a bound.
  for (const [j, name] of variableNames.entries())
    addLimits(name, [[j, 1]], lower[j] || -Infinity, upper[j] || Infinity);
  return draft.toModel();
}

function isLimit(value: number): boolean {
  return Math.abs(value) < NO_LIMIT_FROM;
}

/** The largest multiple of the weights that the limits allow, or 1 if they allow any. */
function roomToGrow({ lower, upper, groups, maxLeverage }: Terms, weights: Float64Array): number {
  let room = maxLeverage / weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const heed = (value: number, low: number, high: number): void => {
    const ratio = (value > 0 ? high : low) / value;
    if (ratio > 0) room = Math.min(room, ratio);
  };
  for (const [j, weight] of weights.entries()) heed(weight, lower[j], upper[j]);
  for (const group of groups) {
    const sum = [...group.members].reduce((total, [j, coefficient]) => total + coefficient * weights[j], 0);
    heed(sum, group.lower, group.upper);
  }
  return isLimit(room) ? Math.max(room, 1) : 1;
}

/** w = y / κ. There is none if κ vanishes: the ratio then only nears its best as the positions grow without end. */
export function weightsOfSharpe(terms: Terms, solution: Float64Array): Float64Array | undefined {
  const y = solution.subarray(0, terms.universe.names.length);
  const kappa = solution[solution.length - 1];
  if (!y.every((value) => kappa > VANISHING * Math.abs(value))) return undefined;
  const weights = y.map((value) => value / kappa);
  // No budget fixes the size of a market-neutral portfolio, and every size has the same ratio.
  const growth = terms.budget === 0 && !limitsTrading(terms) ? roomToGrow(terms, weights) : 1;
  return weights.map((weight) => growth * weight);
}
