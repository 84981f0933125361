// Runs the search for a portfolio's positions, and words its outcome.
import type { ReusedSolver } from "../../builders/reused-solver.ts";
import type { Model } from "../../problem/model.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { Result } from "../../problem/result.ts";
import { BranchAndBound } from "../../search/branch-and-bound.ts";
import { Budget } from "../../search/budget.ts";
import type { Allocation } from "../types.ts";
import type { Selection } from "./positions.ts";
import { PositionSubproblems } from "./subproblems.ts";

const NO_CHOICE: string = "The other limits can hold, but not together with maxAssets and minPosition.";

/** `solver` is for the model as it stands, and `guess` holds the signs of some weights to try first. */
export function searchPositions(
  model: Model,
  selection: Selection,
  solver: ReusedSolver,
  settings: ResolvedSettings,
  guess?: Float64Array,
): Result {
  const result = new BranchAndBound(new PositionSubproblems(model, selection, solver), new Budget(settings)).run(guess);
  if (result.status !== "infeasible") return result;
  // Only a proof for the model itself can name the limits that clash.
  const plain = solver.solve(model);
  return plain.status === "infeasible" ? plain : { ...result, certificate: undefined, message: NO_CHOICE };
}

export function foundNothing({ search, objective }: Result): boolean {
  return search !== undefined && !Number.isFinite(objective);
}

/** The search's bound and gap, for a figure that is a monotone function of its objective. */
export function searchIn(
  { search, objective }: Result,
  figureOf: (objective: number) => number,
): Pick<Allocation, "search"> {
  if (!search) return {};
  const [best, bound] = [figureOf(objective), figureOf(search.bound)];
  const gap = Math.abs(best - bound) / Math.max(Math.abs(best), Math.abs(bound));
  return { search: { bound, gap: search.gap && (Number.isNaN(gap) ? Infinity : gap), nodes: search.nodes } };
}
