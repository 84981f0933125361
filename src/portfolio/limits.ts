// The limits of a mandate held against given weights, and the sizes that they set.

import { total } from "../builders/values.ts";
import { largestMagnitude } from "../problem/magnitude.ts";
import { NO_LIMIT_FROM } from "../problem/problem.ts";
import { varianceOf } from "./risk.ts";
import type { Terms } from "./terms.ts";
import type { ClashingLimit } from "./types.ts";

/** What some weights make of a limited quantity. */
export interface Reading extends Pick<ClashingLimit, "kind" | "name"> {
  /** Of the asset or group. */
  index?: number;
  value: number;
  lower: number;
  upper: number;
  /** The most that a unit of weight adds to the value. */
  unit: number;
}

/** A limit is kept if it is missed by no more than this share of itself. */
const SLACK: number = 1e-6;

export function isLimit(value: number): boolean {
  return Math.abs(value) < NO_LIMIT_FROM;
}

/** The largest amount that the mandate names, in units of weight. 1 if it names none. */
export function largestAmount(terms: Terms): number {
  const { lower, upper, holdings, benchmark = [], groups, minBudget, maxBudget, maxLeverage, maxTurnover } = terms;
  const typicalVolatility = largestMagnitude(terms.risk.standalone);
  const amounts = [
    [minBudget, maxBudget, maxLeverage, maxTurnover],
    [terms.maxVolatility / typicalVolatility, terms.maxTrackingError / typicalVolatility],
    groups.flatMap((group) => [group.lower, group.upper]),
    ...[lower, upper, holdings, benchmark],
  ];
  return Math.max(...amounts.map((list) => largestMagnitude(Float64Array.from(list).filter(isLimit)))) || 1;
}

/** The size of the portfolio: about 1 if weights are shares, and the fund's worth if they are money. */
export function capitalOf(terms: Terms): number {
  return largestMagnitude(Float64Array.of(terms.minBudget, terms.maxBudget).filter(isLimit)) || largestAmount(terms);
}

/** The volatility of w − benchmark. */
export function trackingErrorOf({ risk }: Terms, weights: Float64Array, benchmark: Float64Array): number {
  const active = weights.map((weight, j) => weight - benchmark[j]);
  return Math.sqrt(varianceOf(risk, active));
}

export function turnoverOf({ holdings, sale }: Terms, weights: Float64Array): number {
  return sale.amount + total(weights.map((weight, j) => Math.abs(weight - holdings[j])));
}

function capped(kind: Reading["kind"], upper: number, measure: () => number, unit: number = 1): Reading[] {
  return upper < Infinity ? [{ kind, value: measure(), lower: -Infinity, upper, unit }] : [];
}

/** The limits on sums come first, and then those on positions. */
export function readingsOf(terms: Terms, weights: Float64Array): Reading[] {
  const { universe, risk, groups, lower, upper, benchmark = weights } = terms;
  const riskUnit = largestMagnitude(risk.standalone) || 1;
  return [
    ...capped("turnover", terms.maxTurnover, () => turnoverOf(terms, weights)),
    ...capped("tracking-error", terms.maxTrackingError, () => trackingErrorOf(terms, weights, benchmark), riskUnit),
    { kind: "budget", value: total(weights), lower: terms.minBudget, upper: terms.maxBudget, unit: 1 },
    ...groups.map(({ members, ...limits }, index): Reading => {
      const value = [...members].reduce((sum, [j, coefficient]) => sum + coefficient * weights[j], 0);
      return {
        kind: "group",
        index,
        value,
        ...limits,
        unit: largestMagnitude(Float64Array.from(members.values())) || 1,
      };
    }),
    ...capped("leverage", terms.maxLeverage, () => total(weights.map(Math.abs))),
    ...capped("volatility", terms.maxVolatility, () => Math.sqrt(varianceOf(risk, weights)), riskUnit),
    ...universe.names.map(
      (name, j): Reading => ({
        kind: "position",
        name,
        index: j,
        value: weights[j],
        lower: lower[j],
        upper: upper[j],
        unit: 1,
      }),
    ),
  ];
}

/** The larger root t of variance(t·w − benchmark) = cap², or NaN if there is none. */
function roomToTrack(terms: Terms, weights: Float64Array): number {
  const { risk, benchmark, maxTrackingError } = terms;
  if (!benchmark) return Infinity;
  const [own, theirs] = [varianceOf(risk, weights), varianceOf(risk, benchmark)];
  const shared = (own + theirs - trackingErrorOf(terms, weights, benchmark) ** 2) / 2;
  return (shared + Math.sqrt(shared ** 2 + own * (maxTrackingError ** 2 - theirs))) / own;
}

/** The largest multiple of the weights that no limit, turnover apart, stops on its way out. */
export function roomToGrow(terms: Terms, weights: Float64Array): number {
  const ratios = readingsOf(terms, weights)
    .filter(({ kind }) => kind !== "turnover" && kind !== "tracking-error")
    .map(({ value, lower, upper }) => (value > 0 ? upper : lower) / value);
  return [...ratios, roomToTrack(terms, weights)].reduce(
    (room, ratio) => (ratio > 0 ? Math.min(room, ratio) : room),
    Infinity,
  );
}

export function brokenLimits(terms: Terms, weights: Float64Array): ClashingLimit[] {
  return readingsOf(terms, weights).flatMap(({ value, lower, upper, index, unit, ...owner }): ClashingLimit[] => {
    if (isLimit(lower) && lower - value > SLACK * Math.abs(lower)) return [{ ...owner, side: "lower", limit: lower }];
    return isLimit(upper) && value - upper > SLACK * Math.abs(upper) ? [{ ...owner, side: "upper", limit: upper }] : [];
  });
}
