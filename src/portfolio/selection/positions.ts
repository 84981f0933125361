// The limits on the number and the least size of positions. Each asset has a decision: short, out or long, as −1, 0 or 1.
import type { Box } from "../../search/subproblems.ts";
import { isLimit } from "../limits.ts";
import type { Terms } from "../terms.ts";

/** The sizes that an asset's position may have on one side, if it is held there. */
export interface Position {
  asset: number;
  sign: 1 | -1;
  least: number;
  most: number;
}

export interface Selection {
  positions: Position[];
  maxAssets: number;
  /** An asset whose bounds admit neither zero nor a position has limits that cross. */
  root: Box;
  /** The variable κ, in a problem whose first variables are κ times the weights. */
  scale?: number;
}

export function selectsAssets({ maxAssets, minPosition }: Terms): boolean {
  return maxAssets < minPosition.length || minPosition.some((least) => least > 0);
}

/** Those that the bounds leave room for, in shares of the capital. */
function positionsOf({ lower, upper, minPosition }: Terms, capital: number): Position[] {
  const positions = Array.from(minPosition).flatMap((floor, asset): Position[] => {
    const [low, high] = [
      isLimit(lower[asset]) ? lower[asset] : -Infinity,
      isLimit(upper[asset]) ? upper[asset] : Infinity,
    ];
    return [
      { asset, sign: 1, least: Math.max(floor, low) / capital, most: high / capital },
      { asset, sign: -1, least: Math.max(floor, -high) / capital, most: -low / capital },
    ];
  });
  return positions.filter(({ least, most }) => most > 0 && least <= most);
}

export function selectionOf(terms: Terms, capital: number, scale?: number): Selection {
  const positions = positionsOf(terms, capital);
  const lower = terms.lower.map((limit) => (limit > 0 && isLimit(limit) ? 1 : 0));
  const upper = terms.upper.map((limit) => (limit < 0 && isLimit(limit) ? -1 : 0));
  for (const { asset, sign } of positions) (sign > 0 ? upper : lower)[asset] = sign;
  return { positions, maxAssets: Math.min(terms.maxAssets, lower.length), root: { lower, upper }, scale };
}

/** Whether the position may be taken, but need not. */
export function isOpen({ asset, sign }: Position, { lower, upper }: Box): boolean {
  return lower[asset] < upper[asset] && (sign > 0 ? upper : lower)[asset] === sign;
}

export function isHeld({ lower, upper }: Box, asset: number): boolean {
  return lower[asset] > 0 || upper[asset] < 0;
}

/** How many more assets may be held. */
export function placesLeft(box: Box, { maxAssets }: Selection): number {
  return box.lower.reduce((places, _, asset) => places - Number(isHeld(box, asset)), maxAssets);
}

/** The terms with each weight bound to its side of zero and its least size, or else to zero. */
export function withChoice(terms: Terms, weights: Float64Array): Terms {
  if (!selectsAssets(terms)) return terms;
  const { lower, upper, minPosition } = terms;
  return {
    ...terms,
    lower: lower.map((limit, j) => (weights[j] > 0 ? Math.max(limit, minPosition[j]) : weights[j] < 0 ? limit : 0)),
    upper: upper.map((limit, j) => (weights[j] < 0 ? Math.min(limit, 0 - minPosition[j]) : weights[j] > 0 ? limit : 0)),
  };
}
