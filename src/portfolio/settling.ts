// An interior point only nears the limits and kinks that bind. This puts its weights on them.
import { clamp, total } from "../builders/values.ts";
import type { Terms } from "./terms.ts";

/** Weights are told apart down to this share of their total size, or of their mean size if that is finer. */
const OF_TOTAL: number = 1e-7;
const OF_MEAN: number = 1e-4;
/** As a share of the capital, so that a portfolio of nothing settles at zero too. */
const LEAST_SIZE: number = 1e-2;

/** The nearest of the places where a weight can rest: its holding, zero and its bounds. */
function nearestRest({ holdings, lower, upper }: Terms, j: number, weight: number): number {
  return [holdings[j], 0, lower[j], upper[j]]
    .filter((rest) => rest >= lower[j] && rest <= upper[j])
    .reduce((best, rest) => (Math.abs(rest - weight) < Math.abs(best - weight) ? rest : best), Infinity);
}

/** The other weights make up for those that moved, so that the sum stays. None of them goes over halfway to a rest. */
export function settled(terms: Terms, weights: Float64Array, capital: number): Float64Array {
  const size = Math.max(total(weights.map(Math.abs)), LEAST_SIZE * capital);
  const resolution = size * Math.min(OF_TOTAL, OF_MEAN / weights.length);
  const rests = weights.map((weight, j) => nearestRest(terms, j, weight));
  const rooms = weights.map((weight, j) => Math.abs(weight - rests[j])).map((room) => (room > resolution ? room : 0));
  const moved = total(weights.map((weight, j) => (rooms[j] > 0 ? 0 : rests[j] - weight)));
  const share = clamp(moved / total(rooms) || 0, -0.5, 0.5);
  return weights.map((weight, j) => (rooms[j] > 0 ? weight - share * rooms[j] : rests[j]));
}
