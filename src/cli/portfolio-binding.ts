// The limits that bind, as the command and the playground show them.
import { describeLimit } from "../portfolio/advice.ts";
import type { Allocation, BindingLimit, Goal } from "../portfolio/index.ts";

const MOST_SHOWN: number = 10;

const FIGURES: Readonly<Record<Goal["objective"], string>> = {
  "min-variance": "variance",
  "target-return": "variance",
  "mean-variance": "utility",
  "max-sharpe": "Sharpe ratio",
  "max-return": "return",
  tracking: "tracking error",
  "min-cvar": "CVaR",
  "min-semivariance": "semivariance",
  "risk-parity": "volatility",
};

export function labelOf(limit: BindingLimit): string {
  return describeLimit({ ...limit, limit: Number(limit.limit.toPrecision(12)) }, true);
}

/** The dearest limits and their prices, with a sentence on what a price is. Neither program lets the budget be set. */
export function bindingTable(goal: Goal, { binding }: Allocation): { rows: string[][]; note: string } {
  const limits = binding.filter(({ kind }) => kind !== "budget").sort((a, b) => Math.abs(b.price) - Math.abs(a.price));
  const figure = "riskAversion" in goal && goal.riskAversion !== undefined ? "utility" : FIGURES[goal.objective];
  const more = limits.length > MOST_SHOWN ? ` Not shown: ${limits.length - MOST_SHOWN} with lower prices.` : "";
  return {
    rows: limits.slice(0, MOST_SHOWN).map((limit) => [labelOf(limit), limit.price.toPrecision(3)]),
    note: `Raising a limit by 0.01 changes the ${figure} by about 0.01 × its price.${more}`,
  };
}
