// Assets that have left the universe. What is still held of them counts as sold.
import { FINITE, readNumber } from "../builders/values.ts";
import type { ByAsset } from "./types.ts";
import { isPlainObject, type Universe } from "./universe.ts";

const COSTS = ["buyCost", "sellCost", "impactCost"] as const;

type Rates = Record<(typeof COSTS)[number], number>;

/** A former asset's holding, and the costs that it had when it left. */
interface Departure extends Rates {
  holdings: number;
}

export type Departures = ReadonlyMap<string, Departure>;

/** What closing those holdings adds to the turnover and takes off the return. */
export interface Sale {
  amount: number;
  cost: number;
}

export function costOfTrade(trade: number, buyCost: number, sellCost: number, impactCost: number): number {
  return Math.max(buyCost * trade, -sellCost * trade) + impactCost * Math.abs(trade) ** 1.5;
}

/** Those of `departures` that stay out of `next`, and the assets that leave with it. */
export function departuresAfter(
  next: Universe,
  before: { universe: Universe; departures: Departures } & Record<keyof Departure, Float64Array>,
): Departures {
  const { universe, departures, holdings, buyCost, sellCost, impactCost } = before;
  const current = universe.names.map((name, j): [string, Departure] => [
    name,
    { holdings: holdings[j], buyCost: buyCost[j], sellCost: sellCost[j], impactCost: impactCost[j] },
  ]);
  return new Map([...departures, ...current].filter(([name]) => !next.has(name)));
}

/** New holdings replace all others, and may name former assets. Returns those of the present ones too. */
export function withHoldings(departures: Departures, holdings: ByAsset): [Departures, present: ByAsset] {
  if (departures.size === 0) return [departures, holdings];
  const named = new Map(isPlainObject(holdings) ? Object.entries(holdings) : []);
  const held = Array.from(departures, ([name, departure]): [string, Departure] => [
    name,
    { ...departure, holdings: readNumber(named.get(name) ?? 0, FINITE, `holdings[${JSON.stringify(name)}]`) },
  ]);
  const present = Object.fromEntries([...named].filter(([name]) => !departures.has(name)));
  return [new Map(held), isPlainObject(holdings) ? present : holdings];
}

/** A cost that is now one number for all assets holds for the former ones too. */
export function saleOf(departures: Departures, forAll: Partial<Rates>): Sale {
  const sale = { amount: 0, cost: 0 };
  for (const departure of departures.values()) {
    const [buyCost, sellCost, impactCost] = COSTS.map((field) => forAll[field] ?? departure[field]);
    sale.amount += Math.abs(departure.holdings);
    sale.cost += costOfTrade(-departure.holdings, buyCost, sellCost, impactCost);
  }
  return sale;
}
