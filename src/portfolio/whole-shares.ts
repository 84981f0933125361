// Turns weights into numbers of shares.

import { dot, FINITE, POSITIVE, type Rule, readNumber, total } from "../builders/values.ts";
import type { Vector } from "../problem/problem.ts";
import { MAGNIFIED_NOISE } from "../roundoff.ts";
import { checkList, wrongValue } from "../sparse/checks.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkFields } from "../sparse/options.ts";
import { isPlainObject } from "./universe.ts";

type ByName = Readonly<Record<string, number>>;

/** Only the assets with a weight need a price. */
export interface SharesOrder<Numbers extends ByName | Vector = ByName> {
  weights: Numbers;
  prices: Numbers;
  capital: number;
}

export interface WholeShares<Numbers = Record<string, number>> {
  /** Below 0 for a short sale. */
  shares: Numbers;
  /** The capital less the worth of the shares. */
  cash: number;
}

/** Weights that sum to this little over 1 do so by a solver's tolerance, and borrow nothing. */
const OVERSHOOT: number = 1e-6;

/**
 * Rounds every position down, and then buys one more share wherever that is affordable and lowers the sum of the squared
 * errors in money, that of the cash included. A share at price p that lacks d gains p·(2d − p), so 2d − p sets the order.
 */
function roundPositions(weights: Float64Array, prices: Float64Array, capital: number): WholeShares<Float64Array> {
  const noise = MAGNIFIED_NOISE * capital;
  const shares = weights.map((weight, j) => Math.floor((weight * capital + noise) / prices[j]));
  const lacks = weights.map((weight, j) => weight * capital - shares[j] * prices[j]);
  const meantCash = capital * (1 - total(weights));
  const leastCash = meantCash < -OVERSHOOT * capital ? meantCash : 0;
  let cash = capital - dot(shares, prices);
  const order = [...weights.keys()].sort((i, j) => 2 * lacks[j] - prices[j] - (2 * lacks[i] - prices[i]));
  for (const j of order.filter((j) => lacks[j] > noise)) {
    if (prices[j] > cash - leastCash + noise || prices[j] >= lacks[j] + cash - meantCash) continue;
    shares[j]++;
    cash -= prices[j];
  }
  return { shares, cash: Math.abs(cash) <= noise ? 0 : cash };
}

/** Whole numbers of shares, each within one of its weight, that borrow no more than the weights do. */
export function wholeShares(order: SharesOrder): WholeShares;
export function wholeShares(order: SharesOrder<Vector>): WholeShares<number[]>;
export function wholeShares(
  order: SharesOrder<ByName | Vector>,
  ...extra: []
): WholeShares<Record<string, number> | number[]> {
  refuseExtra("wholeShares", order, extra);
  checkFields(order, ["weights", "prices", "capital"], "the order", "field");
  const { weights, prices } = order;
  const isList = Array.isArray(weights) || ArrayBuffer.isView(weights);
  if (isList) checkList(prices, "prices", (weights as Vector).length);
  else for (const field of ["weights", "prices"] as const) checkByName(order[field], field);
  const keys = isList ? Array.from(weights as Vector, (_, j) => j) : Object.keys(weights);
  const read = (field: "weights" | "prices", key: string | number, rule: Rule): number =>
    readNumber(Reflect.get(order[field], key), rule, `${field}[${JSON.stringify(key)}]`);
  const wanted = Float64Array.from<string | number>(keys, (key) => read("weights", key, FINITE));
  const paid = wanted.map((weight, j) => (weight === 0 ? Number.MAX_VALUE : read("prices", keys[j], POSITIVE)));
  const { shares, cash } = roundPositions(wanted, paid, readNumber(order.capital, POSITIVE, "capital"));
  return { shares: isList ? [...shares] : Object.fromEntries(keys.map((name, j) => [name, shares[j]])), cash };
}

function checkByName(value: unknown, place: string): void {
  if (!isPlainObject(value)) throw wrongValue(place, "a plain object of numbers by asset", value);
}
