// The least-risk problem of a mandate, from which every other goal's problem is made.

import { Draft } from "../builders/draft.ts";
import { largestMagnitude } from "../problem/magnitude.ts";
import type { Model } from "../problem/model.ts";
import { addImpact, addRiskCone, type Entry, type Parts } from "./cones.ts";
import { addFactors, type RiskMeasure } from "./measures.ts";
import { limitsTrading, meansOf, type Terms } from "./terms.ts";
import type { ClashingLimit } from "./types.ts";

type Owner = Pick<ClashingLimit, "kind" | "name">;

export interface Formulation {
  terms: Terms;
  /**
   * Minimizes the measure of risk. The variables are the weights, the factor exposures, the parts of absolute values,
   * those of the cones, and last those of the measure.
   */
  model: Model;
  /** The return net of costs is netReturn·x. */
  netReturn: Float64Array;
  /** The row that holds the net return, in `returnUnit`s. It has no limits yet. */
  returnRow: number;
  /** The largest coefficient of `netReturn`. */
  returnUnit: number;
  /** The rows that are limits of the mandate. The others only define variables. */
  owners: Map<number, Owner>;
}

/** w − centre = above − below, both at least 0. Their sum is at least |w − centre|, and equal where that matters. */
function split(draft: Draft, { universe }: Terms, centres: Float64Array, [whole, ...halves]: string[]): Parts {
  return universe.names.map((asset, j) => {
    const row = draft.rows.add(`${whole}(${asset})`, centres[j], centres[j]);
    const [above, below] = halves.map((half) => draft.variables.add(`${half}(${asset})`, 0));
    draft.A.add(row, j, 1);
    draft.A.add(row, above, -1);
    draft.A.add(row, below, 1);
    return [above, below];
  });
}

/** Zeros are kept, so that new forecasts and costs find their places in the pattern. */
function returnEntries(terms: Terms, trades: Parts): Entry[] {
  const costs = trades.flatMap(([bought, sold], j): Entry[] => [
    [bought, -terms.buyCost[j]],
    [sold, -terms.sellCost[j]],
  ]);
  return [...(meansOf(terms)?.entries() ?? []), ...costs];
}

function sumOf(variables: number[]): Entry[] {
  return variables.map((variable) => [variable, 1]);
}

export function formulate(terms: Terms, measure: RiskMeasure): Formulation {
  const { universe, holdings, maxLeverage, maxTurnover, maxVolatility, maxTrackingError } = terms;
  const draft = new Draft();
  const owners = new Map<number, Owner>();
  const addLimit = (owner: Owner, lower: number, upper: number, entries: Iterable<Entry>): number => {
    const row = draft.rows.add(owner.name === undefined ? owner.kind : `${owner.kind}(${owner.name})`, lower, upper);
    for (const [variable, coefficient] of entries) draft.A.add(row, variable, coefficient);
    owners.set(row, owner);
    return row;
  };
  const addCap = (kind: Owner["kind"], cap: number, variables: () => number[]): void => {
    if (cap < Infinity) addLimit({ kind }, -Infinity, cap, sumOf(variables()));
  };

  const weights = universe.names.map((asset, j) => draft.variables.add(asset, terms.lower[j], terms.upper[j]));
  const nothing = new Float64Array(weights.length);
  if (measure.usesFactors || Math.min(maxVolatility, maxTrackingError) < Infinity) addFactors(draft, terms.risk);
  addLimit({ kind: "budget" }, terms.minBudget, terms.maxBudget, sumOf(weights));
  for (const { name, lower, upper, members } of terms.groups) addLimit({ kind: "group", name }, lower, upper, members);
  addCap("leverage", maxLeverage, () => split(draft, terms, nothing, ["position", "long", "short"]).flat());
  const trades = limitsTrading(terms) ? split(draft, terms, holdings, ["trade", "buy", "sell"]) : [];
  const { amount, cost } = terms.sale;
  const sold = trades.length > 0 && amount > 0 ? [draft.variables.add("former assets", amount, amount)] : [];
  addCap("turnover", maxTurnover, () => [...trades.flat(), ...sold]);
  addCap("volatility", maxVolatility, () => [addRiskCone(draft, terms.risk, "volatility")]);
  addCap("tracking-error", maxTrackingError, () => [addRiskCone(draft, terms.risk, "tracking-error", terms.benchmark)]);

  const saleCost = sold.map((variable): Entry => [variable, -cost / amount]);
  const earnings = [...returnEntries(terms, trades), ...saleCost, ...addImpact(draft, terms, trades)];
  const returnUnit = largestMagnitude(Float64Array.from(earnings, ([, value]) => value)) || 1;
  const inUnits = earnings.map(([variable, value]): Entry => [variable, value / returnUnit]);
  const returnRow = addLimit({ kind: "return" }, -Infinity, Infinity, inUnits);
  measure.addObjective(draft, terms);
  const netReturn = new Float64Array(draft.variables.count);
  for (const [variable, value] of earnings) netReturn[variable] = value;
  return { terms, model: draft.toModel(), netReturn, returnRow, returnUnit, owners };
}
