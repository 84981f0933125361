// The public face of the portfolio builder.
import { ReusedSolver } from "../builders/reused-solver.ts";
import { FINITE, readNumber, wholeNumber } from "../builders/values.ts";
import type { Model } from "../problem/model.ts";
import type { Problem } from "../problem/problem.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { toModel } from "../problem/validate.ts";
import { checkFields } from "../sparse/options.ts";
import { allocationOf } from "./allocation.ts";
import { describeConflict, findConflict } from "./conflict.ts";
import { type Formulation, formulate } from "./formulation.ts";
import { type Aim, readAim, returnModel, riskModel } from "./goals.ts";
import { sharpeModel, weightsOfSharpe } from "./sharpe.ts";
import { readTerms, requireMeans, updatedTerms } from "./terms.ts";
import type { Allocation, FrontierOptions, Goal, Mandate } from "./types.ts";

const MIN_VARIANCE: Goal = { objective: "min-variance" };
const MOST_POINTS: number = 1_000_000;

/** The highest return is known only to the tolerances, so a target there may have to yield these shares of a unit. */
const RETREATS: readonly number[] = [0, 1e-8, 1e-6];

const NO_BEST: string = "No portfolio is best, since larger positions always do better. Limit them or the leverage.";

/** A mandate, ready to be solved for one goal after another. Each solve starts from the last of its kind. */
export class Portfolio {
  readonly #settings: Settings;
  readonly #solvers: Readonly<Record<"risk" | "return" | "sharpe", ReusedSolver>>;
  #formulation: Formulation;

  constructor(mandate: Mandate, settings?: Settings) {
    const solver = (): ReusedSolver => new ReusedSolver(settings, "risk");
    this.#settings = resolveSettings(settings);
    this.#solvers = { risk: solver(), return: solver(), sharpe: solver() };
    this.#formulation = formulate(readTerms(mandate));
    this.#solvers.risk.load(this.#formulation.model);
  }

  /** Replaces any fields of the mandate but `assets`. If it throws, the portfolio is as it was. */
  update(changes: Partial<Omit<Mandate, "assets">>): void {
    const formulation = formulate(updatedTerms(this.#formulation.terms, changes));
    this.#solvers.risk.load(formulation.model);
    this.#formulation = formulation;
  }

  solve(goal: Goal = MIN_VARIANCE): Allocation {
    const aim = readAim(goal, this.#formulation.terms);
    if (goal.objective === "max-sharpe") return this.#bestSharpe();
    if (goal.objective !== "max-return") return this.#leastRisk(aim);
    const highest = this.#highestReturn();
    return highest.status === "optimal" ? this.#reach(highest.expectedReturn) : highest;
  }

  /** From the least variance to the highest return, evenly in return. If even the first fails, it is the only one. */
  frontier(options: FrontierOptions = {}): Allocation[] {
    checkFields(options, ["points", "maxReturn"], "the options", "frontier option");
    const { points = 50, maxReturn } = options;
    readNumber(points, wholeNumber(2, MOST_POINTS), "points");
    if (maxReturn !== undefined) readNumber(maxReturn, FINITE, "maxReturn");
    const means = requireMeans(this.#formulation.terms, "a frontier").toSorted();
    const safest = this.#leastRisk({});
    if (safest.status !== "optimal" && safest.status !== "inaccurate") return [safest];

    const highest = this.#highestReturn();
    const from = safest.expectedReturn;
    // Where returns have no end, go as far again as the assets' own returns spread.
    const unlimited = maxReturn ?? from + means[means.length - 1] - means[0];
    const to = highest.status === "unbounded" ? unlimited : Math.min(highest.expectedReturn, maxReturn ?? Infinity);
    if (Number.isNaN(to)) return [highest];
    const step = Math.max(0, to - from) / (points - 1);
    return Array.from({ length: points }, (_, k) => (k === 0 ? safest : this.#reach(from + k * step)));
  }

  /** The plain problem, which the caller owns. The weights come first; for `max-sharpe`, times the last variable. */
  problem(goal: Goal = MIN_VARIANCE): Problem {
    const formulation = this.#formulation;
    const aim = readAim(goal, formulation.terms);
    if (goal.objective === "max-sharpe") return sharpeModel(formulation);
    return toModel(goal.objective === "max-return" ? returnModel(formulation) : riskModel(formulation, aim));
  }

  #leastRisk(aim: Aim): Allocation {
    const model = riskModel(this.#formulation, aim);
    return this.#report(model, this.#solvers.risk.solve(model), aim.benchmark);
  }

  #highestReturn(): Allocation {
    const model = returnModel(this.#formulation);
    return this.#report(model, this.#solvers.return.solve(model));
  }

  /** The least variance at a return that is known to be within reach. */
  #reach(target: number): Allocation {
    const formulation = this.#formulation;
    for (let attempt = 0; ; attempt++) {
      const model = riskModel(formulation, { targetReturn: target - RETREATS[attempt] * formulation.returnUnit });
      const result = this.#solvers.risk.solve(model);
      const isFinal = ["optimal", "stopped", "time-limit"].includes(result.status) || attempt === RETREATS.length - 1;
      if (isFinal) return this.#report(model, result);
    }
  }

  #bestSharpe(): Allocation {
    const { terms } = this.#formulation;
    const result = this.#solvers.sharpe.solve(sharpeModel(this.#formulation));
    const { status, iterations } = result;
    const weights = status === "infeasible" ? undefined : weightsOfSharpe(terms, result.x);
    if (weights || (status !== "infeasible" && status !== "optimal")) return allocationOf(terms, result, weights);

    // The scaled problem cannot tell an impossible mandate from a ratio that has no best value.
    const riskFree = terms.riskFreeRate * terms.budget;
    const plain = this.#leastRisk(status === "infeasible" ? { targetReturn: riskFree } : {});
    if (plain.conflict && !plain.conflict.some(({ kind }) => kind === "return")) return plain;
    if (status === "optimal") return allocationOf(terms, { status: "unbounded", message: NO_BEST, iterations });
    const message = "No portfolio within the limits earns more than the risk-free rate.";
    const conflict = plain.conflict ?? [{ kind: "return", side: "lower", limit: riskFree }];
    return { ...allocationOf(terms, { status, message, iterations }), conflict };
  }

  #report(model: Model, result: Result, benchmark?: Float64Array): Allocation {
    const { terms } = this.#formulation;
    const { certificate, x } = result;
    if (!certificate) return allocationOf(terms, result, x, benchmark);
    const none = allocationOf(terms, result, undefined, benchmark);
    if (certificate.direction) return { ...none, message: NO_BEST };
    const conflict = findConflict(this.#formulation, model, certificate, this.#settings);
    return { ...none, message: describeConflict(conflict), conflict };
  }
}
