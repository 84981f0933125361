// The tolerances bound the residuals, not the error in x. Where x is known to lag behind them, a builder aims finer,
// and yet fails only where the usual tolerances would.
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";

export type Tolerances = Required<Pick<Settings, "absoluteTolerance" | "relativeTolerance">>;

/** For least squares, where a residual of ε in the gradient leaves up to ε times the squared condition number in x. */
export const TO_ROUNDING: Tolerances = { absoluteTolerance: 1e-18, relativeTolerance: 1e-15 };

/**
 * Tolerances that the caller gave in `settings` are kept as they are. Where the finer ones are out of reach, the solver
 * has the last word at the usual ones, from the point that it reached.
 */
export function solveFiner(solve: (settings?: Settings) => Result, finer: Tolerances, settings?: Settings): Result {
  resolveSettings(settings);
  if ((settings?.absoluteTolerance ?? settings?.relativeTolerance) !== undefined) return solve(settings);
  const fine = solve({ ...settings, ...finer });
  if (fine.status === "inaccurate") return solve({ ...settings, warmStart: fine });
  return fine.status === "numerical-error" || fine.status === "iteration-limit" ? solve(settings) : fine;
}
