// The public face of the portfolio builder.
import { FINITE, readNumber, wholeNumber } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import type { Problem } from "../problem/problem.ts";
import type { Settings } from "../problem/settings.ts";
import { toModel } from "../problem/validate.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkFields } from "../sparse/options.ts";
import { isFeasible } from "./allocation.ts";
import { readAim, returnModel, riskModel } from "./goals.ts";
import { capitalOf } from "./limits.ts";
import { bestSharpe, leastRisk, peakOf, reach, safestAt } from "./optimizer.ts";
import { parityModel, riskParity } from "./parity.ts";
import { RETURN_SCOPE, SHARPE_SCOPE, scopeOf } from "./scope.ts";
import { selectsAssets } from "./selection/positions.ts";
import { sharpeProblem } from "./sharpe.ts";
import { Solvers } from "./solvers.ts";
import { readTerms, requireMeans, updatedTerms } from "./terms.ts";
import type { Allocation, FrontierOptions, Goal, Mandate, MandateUpdate } from "./types.ts";

const MIN_VARIANCE: Goal = { objective: "min-variance" };
const MOST_POINTS: number = 1_000_000;

/** A mandate, ready to be solved for one goal after another. Each solve starts from the last of its kind. */
export class Portfolio {
  readonly #solvers: Solvers;

  constructor(mandate: Mandate, settings?: Settings, ...extra: []) {
    refuseExtra("new Portfolio", settings, extra);
    this.#solvers = new Solvers(readTerms(mandate), settings);
  }

  /** Replaces any fields of the mandate. If it throws, the portfolio is as it was. */
  update(changes: MandateUpdate, ...extra: []): void {
    refuseExtra("update", changes, extra, "put all the changes in one object");
    this.#solvers.change(updatedTerms(this.#solvers.terms, changes));
  }

  solve(goal: Goal = MIN_VARIANCE, ...extra: []): Allocation {
    refuseExtra("solve", goal, extra, "settings go to new Portfolio");
    const solvers = this.#solvers;
    const aim = readAim(goal, solvers.terms);
    if (goal.objective === "max-sharpe") return bestSharpe(solvers);
    if (aim.riskBudgets) return riskParity(solvers, aim.riskBudgets);
    return goal.objective === "max-return" ? safestAt(solvers, peakOf(solvers)) : leastRisk(solvers, aim);
  }

  /** From the least variance to the highest return, evenly in return. If even the first fails, it is the only one. */
  frontier(options: FrontierOptions = {}, ...extra: []): Allocation[] {
    refuseExtra("frontier", options, extra, "settings go to new Portfolio");
    checkFields(options, ["points", "maxReturn"], "the options", "frontier option");
    const { points = 50, maxReturn } = options;
    readNumber(points, wholeNumber(2, MOST_POINTS), "points");
    if (maxReturn !== undefined) readNumber(maxReturn, FINITE, "maxReturn");
    const solvers = this.#solvers;
    const means = requireMeans(solvers.terms, "a frontier").toSorted();
    const safest = leastRisk(solvers, {});
    if (!isFeasible(safest)) return [safest];

    const peak = peakOf(solvers);
    const highest = peak.allocation;
    const from = safest.expectedReturn;
    // Where returns have no end, go as far again as the assets' own returns spread.
    const unlimited = maxReturn ?? from + (means[means.length - 1] - means[0]) * capitalOf(solvers.terms);
    const to = highest.status === "unbounded" ? unlimited : Math.min(highest.expectedReturn, maxReturn ?? Infinity);
    if (Number.isNaN(to)) return [highest];
    const step = Math.max(0, to - from) / (points - 1);
    return Array.from({ length: points }, (_, k) => {
      if (k === 0) return safest;
      const isPeak = k === points - 1 && to === highest.expectedReturn;
      return isPeak ? safestAt(solvers, peak) : reach(solvers, from + k * step, highest);
    });
  }

  /** The plain problem, which the caller owns. The weights come first; for `max-sharpe`, times the last variable. */
  problem(goal: Goal = MIN_VARIANCE, ...extra: []): Problem {
    refuseExtra("problem", goal, extra);
    const solvers = this.#solvers;
    const aim = readAim(goal, solvers.terms);
    if (selectsAssets(solvers.terms))
      throw new InputError("maxAssets and minPosition are kept by a search, so they have no plain problem");
    if (aim.riskBudgets) return parityModel(solvers.terms, aim.riskBudgets);
    if (goal.objective === "max-sharpe") return sharpeProblem(solvers.formulation(SHARPE_SCOPE)).model;
    if (goal.objective === "max-return") return toModel(returnModel(solvers.formulation(RETURN_SCOPE)));
    return toModel(riskModel(solvers.formulation(scopeOf(solvers.terms, aim)), aim));
  }
}
