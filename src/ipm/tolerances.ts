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

/** The largest magnitude that these limits force on anything. */
function forcedMagnitude(lower: Float64Array, upper: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < lower.length; i++) largest = Math.max(largest, lower[i], -upper[i]);
  return largest;
}

/** A scale gives way to a smaller one, but by no more than this factor, to stay clear of rounding. */
const TIGHTEST: number = 1e-4;

function tightened(scale: number, smaller: number): number {
  return Math.min(scale, Math.max(smaller, TIGHTEST * scale));
}

export class Tolerances {
  private readonly absolute: number;
  private readonly relative: number;
  private readonly offset: number;
  private readonly limitSize: number;
  /** The unit of the objective: 1, or its largest coefficient where that is less. */
  private readonly objectiveUnit: number;

  constructor(model: Model, settings: ResolvedSettings) {
    const size = Math.max(largestMagnitude(model.c), largestMagnitude(model.Q.values));
    this.absolute = Math.max(settings.absoluteTolerance, 1e-300);
    this.relative = settings.relativeTolerance;
    this.offset = model.offset;
    this.limitSize = Math.max(
      forcedMagnitude(model.lower, model.upper),
      forcedMagnitude(model.rowLower, model.rowUpper),
    );
    this.objectiveUnit = Math.min(1, size || 1);
  }

  /** The largest residual, each relative to its scale plus its unit. It does not depend on the settings. */
  distance({ residuals, scales }: Measurement): number {
    const unit = this.objectiveUnit;
    return excess(residuals, { primal: 1 + scales.primal, dual: unit + scales.dual, gap: unit + scales.gap });
  }

  /** What the status `optimal` takes. An x far larger than the limits call for excuses less than its size would. */
  required({ scales }: Measurement): Residuals {
    const { absolute, relative } = this;
    return {
      primal: absolute + relative * tightened(scales.primal, this.limitSize),
      dual: absolute + relative * scales.dual,
      gap: absolute + relative * scales.gap,
    };
  }

  /**
   * What the solver goes on for while it makes progress. It is tighter where the required tolerances would leave the
   * objective with few digits: when that is small throughout, or when the offset cancels it.
   */
  wanted(measured: Measurement): Residuals {
    const { relative } = this;
    const objectiveAbsolute = this.absolute * this.objectiveUnit;
    const { scales, objective } = measured;
    return {
      primal: this.required(measured).primal,
      dual: objectiveAbsolute + relative * scales.dual,
      gap: objectiveAbsolute + relative * tightened(scales.gap, Math.abs(objective + this.offset)),
    };
  }
}
