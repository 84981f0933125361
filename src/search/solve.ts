// The public `solve`: by branch and bound where there are integers, and else by the interior-point method alone.
import { InputError } from "../input-error.ts";
import { solve as solveContinuous } from "../ipm/solver.ts";
import { type Model, senseSign } from "../problem/model.ts";
import type { ProblemInput } from "../problem/problem.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { toModel } from "../problem/validate.ts";
import { diagonal } from "../sparse/construct.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { BranchAndBound } from "./branch-and-bound.ts";
import { Budget } from "./budget.ts";
import { IntegerSubproblems } from "./integers.ts";

/** Solves a convex quadratic program, some of whose variables may be integers. It neither changes nor keeps its arguments. */
export function solve(problem: ProblemInput, settings?: Settings, ...extra: []): Result {
  refuseExtra("solve", settings, extra);
  if (problem?.integers === undefined) return solveContinuous(problem, settings);
  const budget = new Budget(resolveSettings(settings));
  const { integers, ...model } = toModel(problem);
  if (!integers) return solveContinuous(model, settings);
  const { method, warmStart } = budget.settings;
  if (method === "guo-wu") throw new InputError('method "guo-wu" takes no integers');
  const subproblems = new IntegerSubproblems(model, integers, budget.settings);
  const guess = typeof warmStart === "object" ? subproblems.decisionsOf(warmStart.x) : undefined;
  const result = new BranchAndBound(subproblems, budget).run(
    guess && subproblems.round({ decisions: guess }, subproblems.root),
  );
  if (result.status === "unbounded") return confirmRay(result, model, integers, budget);
  const { lower, upper } = subproblems.root;
  if (!result.certificate || integers.every((j, k) => lower[k] === model.lower[j] && upper[k] === model.upper[j]))
    return result;
  // The proof is for other bounds than the caller's.
  const { certificate, message, ...rest } = result;
  return { ...rest, message: `With the bounds of the integers rounded inwards: ${message}` };
}

/**
 * A problem whose relaxation has a ray is unbounded if it has any point. The search for one minimizes the squares of the
 * integers, so that it cannot follow the ray for ever.
 */
function confirmRay({ message, certificate }: Result, model: Model, integers: Int32Array, budget: Budget): Result {
  const sign = senseSign(model);
  const squares = new Float64Array(model.c.length);
  for (const j of integers) squares[j] = sign;
  const nearest = { ...model, Q: diagonal(squares), c: new Float64Array(squares.length), offset: 0 };
  const subproblems = new IntegerSubproblems(nearest, integers, budget.settings);
  const { certificate: _, ...found } = new BranchAndBound(subproblems, budget, Number.MAX_VALUE).run();
  if (found.status === "infeasible") return found;
  const search = { bound: -sign * Infinity, gap: Infinity, nodes: budget.nodes };
  if (!Number.isFinite(found.objective)) return { ...found, search };
  return { ...found, status: "unbounded", message, certificate, objective: search.bound, search };
}
