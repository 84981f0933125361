// How small the residuals must be.
import type { Measurement } from "../problem/measure.ts";
import type { Model } from "../problem/model.ts";
import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { Residuals } from "../problem/result.ts";

/** A sum is not known to better than this share of its size. */
export const ROUNDING: number = 1e-13;

/** The worst ratio of a residual to its tolerance: at most 1 when all are met, and infinite for NaN. */
export function excess(residuals: Residuals, allowed: Residuals): number {
  const worst = Math.max(residuals.primal / allowed.primal, residuals.dual / allowed.dual, residuals.gap / allowed.gap);
  return Number.isNaN(worst) ? Infinity : worst;
}

function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}

export class Tolerances {
  private readonly absolute: number;
  private readonly relative: number;
  private readonly offset: number;
  /** The absolute tolerance, shrunk in proportion where every coefficient of the objective is below 1. */
  private readonly objectiveAbsolute: number;

  constructor(model: Model, settings: ResolvedSettings) {
    const size = Math.max(largestMagnitude(model.c), largestMagnitude(model.Q.values));
    this.absolute = Math.max(settings.absoluteTolerance, 1e-300);
    this.relative = settings.relativeTolerance;
    this.offset = model.offset;
    this.objectiveAbsolute = this.absolute * Math.min(1, size || 1);
  }

  /** What the settings ask for, and the status `optimal` promises. */
  required({ scales }: Measurement): Residuals {
    const { absolute, relative } = this;
    return {
      primal: absolute + relative * scales.primal,
      dual: absolute + relative * scales.dual,
      gap: absolute + relative * scales.gap,
    };
  }

  /**
   * What the solver goes on for while it makes progress. It is tighter where the required tolerances would leave the
   * objective with few digits: when that is small throughout, or when the offset cancels it.
   */
  wanted({ scales, objective }: Measurement): Residuals {
    const { absolute, objectiveAbsolute, relative } = this;
    const reported = Math.max(Math.abs(objective + this.offset), 1e-4 * scales.gap);
    return {
      primal: absolute + relative * scales.primal,
      dual: objectiveAbsolute + relative * scales.dual,
      gap: objectiveAbsolute + relative * Math.min(scales.gap, reported),
    };
  }
}
