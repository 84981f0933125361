// The problems of a mandate and their solvers. Each kind of problem has a solver of its own, which outlives updates.
import { ReusedSolver } from "../builders/reused-solver.ts";
import { InputError } from "../input-error.ts";
import type { Model } from "../problem/model.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { solveInShares } from "./capital-units.ts";
import type { Formulation } from "./formulation.ts";
import { capitalOf } from "./limits.ts";
import { notSemidefinite, rootOf } from "./risk.ts";
import { capOnObjective, formulateWithin, type Scope, scopeOf } from "./scope.ts";
import { selectionOf, selectsAssets } from "./selection/positions.ts";
import { foundNothing, searchPositions } from "./selection/search.ts";
import type { Terms } from "./terms.ts";

export function kindOf({ measure, leavesOut }: Scope): string {
  return [measure.name, ...leavesOut].join();
}

export class Solvers {
  terms: Terms;
  readonly settings: Settings;
  private readonly byKind: Map<string, ReusedSolver> = new Map();
  /** The latest of each kind, with the confidence that it was made for. */
  private readonly formulations: Map<string, [Formulation, confidence?: number]> = new Map();
  /** The positions that the last search chose. */
  private choice: { universe: Terms["universe"]; signs: Float64Array } | undefined;

  constructor(terms: Terms, settings: Settings | undefined) {
    resolveSettings(settings);
    this.settings = { ...settings };
    this.terms = terms;
    this.adopt(terms, true);
  }

  /** If it throws, nothing has changed. */
  change(terms: Terms): void {
    this.adopt(terms, terms.risk !== this.terms.risk || terms.ridge < this.terms.ridge);
  }

  formulation(scope: Scope): Formulation {
    const { confidence } = scope.measure;
    const [known, madeFor] = this.formulations.get(kindOf(scope)) ?? [];
    const formulation = known && madeFor === confidence ? known : formulateWithin(this.terms, scope);
    this.formulations.set(kindOf(scope), [formulation, confidence]);
    return formulation;
  }

  /** `capital` is the size of the model's weights. */
  solve(kind: string, model: Model, capital: number = capitalOf(this.terms)): Result {
    if (selectsAssets(this.terms)) return solveInShares((shares) => this.search(kind, shares, capital), model, capital);
    return solveInShares((shares) => this.solver(kind).solve(shares), model, capital);
  }

  private search(kind: string, model: Model, capital: number): Result {
    const { terms } = this;
    const settings = resolveSettings(this.settings);
    // The last variable of the Sharpe problem carries the unit of its weights.
    const selection = kind === "sharpe" ? selectionOf(terms, 1, model.c.length - 1) : selectionOf(terms, capital);
    const guess = settings.warmStart && this.choice?.universe === terms.universe ? this.choice.signs : undefined;
    const result = searchPositions(model, selection, this.solver(kind), settings, guess);
    if (result.search && !foundNothing(result))
      this.choice = { universe: terms.universe, signs: terms.lower.map((_, j) => Math.sign(result.x[j])) };
    return result;
  }

  /** Taking a root, or loading the least variance, refuses a risk that is not semidefinite. A history always is. */
  private adopt(terms: Terms, isRiskNew: boolean): void {
    if (Math.min(terms.maxVolatility, terms.maxTrackingError) < Infinity) rootOf(terms.risk);
    const cap = capOnObjective(terms, {});
    const scope = cap ? scopeOf(terms, {}, cap) : scopeOf(terms, {});
    const solver = this.solver(kindOf(scope));
    const formulation = isRiskNew && !terms.risk.history ? formulateWithin(terms, scope) : undefined;
    try {
      if (formulation) solver.load(formulation.model);
    } catch (error) {
      const isIndefinite = error instanceof InputError && error.message.includes("semidefinite");
      throw isIndefinite ? notSemidefinite(terms.risk, true) : error;
    }
    this.terms = terms;
    this.formulations.clear();
    if (formulation) this.formulations.set(kindOf(scope), [formulation]);
  }

  private solver(kind: string): ReusedSolver {
    const solver = this.byKind.get(kind) ?? new ReusedSolver(this.settings, "risk");
    this.byKind.set(kind, solver);
    return solver;
  }
}
