// The limits that an optimal portfolio lies on, and what each costs.
import { total } from "../builders/values.ts";
import type { Point } from "../problem/result.ts";
import type { Formulation } from "./formulation.ts";
import { capitalOf, type Reading, readingsOf } from "./limits.ts";
import { selectsAssets, withChoice } from "./selection/positions.ts";
import type { Terms } from "./terms.ts";
import type { BindingLimit } from "./types.ts";

/** The rates at which a formulation's objective changes with the limits of its rows and variables. */
export type Multipliers = Pick<Point, "rowDuals" | "boundDuals">;

/** Shares of the portfolio's size. Within the first a limit is met, and beyond the second it is not. */
const MET: number = 1e-7;
const CLEAR: number = 1e-3;

/**
 * At an interior point, room × price is small for every limit. So between `MET` and `CLEAR`, a limit binds if its price
 * is the larger of the two, each as a share of its scale.
 */
export function limitsMet(
  terms: Terms,
  weights: Float64Array,
  readings: Reading[],
  priceOf: (reading: Reading) => number,
): BindingLimit[] {
  const size = total(weights.map(Math.abs)) || capitalOf(terms);
  const prices = readings.map(priceOf);
  const highest = readings.reduce((most, { unit }, k) => Math.max(most, Math.abs(prices[k]) * unit), 0);
  return readings.flatMap(({ kind, name, value, lower, upper, unit }, k): BindingLimit[] => {
    const price = prices[k] || 0;
    const room = Math.min(value - lower, upper - value) / (unit * (kind === "position" ? size / weights.length : size));
    if (!(room <= MET || room < Math.min(CLEAR, (Math.abs(price) * unit) / highest))) return [];
    // Of two equal limits, the one that binds is the one that the objective pushes against.
    const side = (lower === upper ? price < 0 : upper - value < value - lower) ? "upper" : "lower";
    return [{ kind, ...(name !== undefined && { name }), side, limit: side === "upper" ? upper : lower, price }];
  });
}

/** With the prices of a formulation's objective, which is minimized. `target` is the return that was asked and got. */
export function bindingLimits(
  terms: Terms,
  { owners, returnUnit }: Formulation,
  weights: Float64Array,
  { rowDuals, boundDuals }: Multipliers,
  target?: Pick<Reading, "value" | "lower">,
): BindingLimit[] {
  const duals: Partial<Record<Reading["kind"], number[]>> = {};
  for (const [row, { kind }] of owners) {
    duals[kind] ??= [];
    duals[kind].push(rowDuals[row] / (kind === "return" ? returnUnit : 1));
  }
  // No small change of a limit brings in an asset that a search has left out.
  const isLeftOut = ({ kind, value }: Reading): boolean => kind === "position" && value === 0;
  const all = readingsOf(withChoice(terms, weights), weights);
  const readings = selectsAssets(terms) ? all.filter((reading) => !isLeftOut(reading)) : all;
  if (target) readings.unshift({ kind: "return", ...target, upper: Infinity, unit: returnUnit });
  // A cap that was left out of the problem costs nothing.
  return limitsMet(terms, weights, readings, ({ kind, index = 0 }) =>
    kind === "position" ? boundDuals[index] : (duals[kind]?.[index] ?? 0),
  );
}

/** The same limits, for a figure that changes at `rate` times the one that they were priced in. */
export function repriced(binding: BindingLimit[], rate: number): BindingLimit[] {
  return binding.map((limit) => ({ ...limit, price: rate * limit.price || 0 }));
}
