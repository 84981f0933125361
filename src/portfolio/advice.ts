// Puts an impossible mandate into words, with the number that would help.
import { total } from "../builders/values.ts";
import { capitalOf, isLimit } from "./limits.ts";
import { roundedToward } from "./rounding.ts";
import type { Terms } from "./terms.ts";
import type { ClashingLimit } from "./types.ts";

const MOST_NAMED_POSITIONS: number = 6;
/** Under this capital, weights are taken for shares and written as percentages. */
const LEAST_MONEY: number = 10;
/** The relative error of an attainable value, within which 11.9999999% is still written as 12%. */
const SOLVED_TO: number = 3e-8;

export function describeLimit({ kind, name, side, limit }: ClashingLimit, isBudgetFixed: boolean): string {
  const relation = kind === "budget" && isBudgetFixed ? "=" : side === "lower" ? "≥" : "≤";
  return `${kind}${name === undefined ? "" : ` ${JSON.stringify(name)}`} ${relation} ${limit}`;
}

export function listLimits(terms: Terms, limits: ClashingLimit[]): string {
  const describe = (limit: ClashingLimit): string => describeLimit(limit, terms.minBudget === terms.maxBudget);
  const sums = limits.filter(({ kind }) => kind !== "position").length;
  const named = limits.slice(0, sums + MOST_NAMED_POSITIONS).map(describe);
  const more = limits.length - named.length;
  return `${named.join(", ")}${more > 0 ? `, and ${more} more on positions` : ""}`;
}

/** With three digits, or as many more as it takes to tell it from what was asked for, rounded to the feasible side. */
function formatAmount(terms: Terms, value: number, { side, limit }: ClashingLimit): string {
  let digits = 3;
  while (digits < 15 && value.toPrecision(digits) === limit.toPrecision(digits)) digits++;
  const isShare = capitalOf(terms) < LEAST_MONEY;
  const amount = roundedToward((isShare ? 100 : 1) * value, digits, side === "upper" ? "up" : "down", SOLVED_TO);
  return `${amount}${isShare ? "%" : ""}`;
}

/** The sum of the caps or floors on positions, if they alone keep the budget from what was asked. */
function positionsFallShort({ lower, upper }: Terms, { side, limit }: ClashingLimit): number | undefined {
  const limits = side === "lower" ? upper : lower;
  const sum = total(limits);
  return limits.every(isLimit) && (side === "lower" ? sum < limit : sum > limit) ? sum : undefined;
}

/** One sentence on how near the other limits let one come to `asked`. */
export function describeAttainable(terms: Terms, asked: ClashingLimit, attainable: number): string {
  const { kind, name, side } = asked;
  const sum = kind === "budget" ? positionsFallShort(terms, asked) : undefined;
  const amount = formatAmount(terms, sum ?? attainable, asked);
  if (sum !== undefined) return `The ${side === "lower" ? "caps" : "floors"} sum to ${amount}.`;
  const subject = kind === "group" ? `group ${JSON.stringify(name)}` : `the ${kind.replace("-", " ")}`;
  return `For ${subject}, ${side === "lower" ? `at most ${amount} is possible` : `at least ${amount} is needed`}.`;
}
