// The one place that gives a status. It sees the problem, the tolerances and the evidence, and nothing of the run.
import { COMPONENTWISE_TOLERANCE } from "../../kernels/loops/componentwise.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { InfeasibilityCertificate, Point, Residuals, Status } from "../../problem/result.ts";
import { NOISE } from "../../roundoff.ts";
import type { Measurement, Meter } from "./meter.ts";
import { RayChecker } from "./rays.ts";

export interface Tolerances {
  absolute: number;
  relative: number;
}

/** A point, with whatever has been found beside it. */
export interface Evidence {
  point: Point;
  farkasRay?: InfeasibilityCertificate | undefined;
  /** Only from a point that is feasible does it prove anything. */
  direction?: Float64Array | undefined;
  /** Whether Q, though excused, curves down from the point along the limits that bind. */
  isSaddle?: boolean;
}

export interface Finding extends Pick<Measurement, "objective" | "residuals"> {
  /** `numerical-error` says that the evidence shows nothing. */
  status: Exclude<Status, "iteration-limit" | "time-limit" | "stopped">;
  /** For each kind of condition, the largest ratio of an error to what `optimal` allows. */
  excess: Residuals;
  /** The largest componentwise error. */
  error: number;
  isFeasible: boolean;
}

/** A point is `inaccurate` if its residuals are within the first of their scales, or its componentwise errors within the second. */
const NEAR: number = 1e-6;
const NEAR_COMPONENTWISE: number = 1e-4;
/** No tolerance counts as looser than this where it is taken as a relative one. */
const LOOSEST: number = 1e-2;

/** The larger of the two tolerances, for what has no units. */
export function unitlessTolerance({ absolute, relative }: Tolerances): number {
  return Math.min(Math.max(absolute, relative), LOOSEST);
}

/** The largest of the three, and infinite for NaN. */
export function worstOf({ primal, dual, gap }: Residuals): number {
  const worst = Math.max(primal, dual, gap);
  return Number.isNaN(worst) ? Infinity : worst;
}

/** Evidence that makes no claim is reported by what cut the solve short, if anything did. */
export function statusOf({ status }: Pick<Finding, "status">, interruption: Status | undefined): Status {
  return status === "inaccurate" || status === "numerical-error" ? (interruption ?? status) : status;
}

/** Judges evidence on one problem, without allocating after the first point and the first ray. */
export class Verdict {
  readonly tolerances: Tolerances;
  readonly meter: Meter;
  private readonly memory: Memory;
  private checker: RayChecker | undefined;

  constructor(meter: Meter, tolerances: Tolerances, memory: Memory) {
    this.meter = meter;
    this.tolerances = tolerances;
    this.memory = memory;
  }

  get rays(): RayChecker {
    this.checker ??= new RayChecker(this.meter.model, this.meter.audit.units, this.memory);
    return this.checker;
  }

  judge({ point, farkasRay, direction, isSaddle }: Evidence): Finding {
    const measurement = this.meter.measure(point);
    const { residuals, scales, gapTerms } = measurement;
    const errors = this.meter.weigh();
    const { absolute, relative } = this.tolerances;
    const componentwise = Math.max(unitlessTolerance(this.tolerances), COMPONENTWISE_TOLERANCE);
    const gapRounding = relative > 0 ? Number.EPSILON * gapTerms : 0;
    const excessOf = (residual: number, scale: number, rounding: number, error: number): number =>
      Math.max(residual / (absolute + relative * scale + rounding || Number.MIN_VALUE), error / componentwise);
    const excess = {
      primal: excessOf(residuals.primal, scales.primal, 0, errors.primal),
      dual: excessOf(residuals.dual, scales.dual, 0, errors.dual),
      gap: excessOf(residuals.gap, scales.gap, gapRounding, errors.gap),
    };
    const error = worstOf(errors);
    const isFeasible = errors.isFeasible && residuals.primal - NEAR * scales.primal <= absolute;
    // A quadratic row with no interior has no multiplier, so the one that is found grows until its noise is all that is left.
    const noise = NOISE * measurement.curvedTerms;
    const isNear = (kind: keyof Residuals, rounding: number = 0): boolean =>
      residuals[kind] <= NEAR * scales[kind] + rounding;

    let status: Finding["status"] = "numerical-error";
    if (farkasRay && this.rays.provesInfeasible(farkasRay, point.x)) status = "infeasible";
    else if (direction && this.rays.improvesForever(direction, point.x)) status = isFeasible ? "unbounded" : status;
    else if (worstOf(excess) <= 1) status = isSaddle ? "inaccurate" : "optimal";
    else if (
      error <= NEAR_COMPONENTWISE ||
      (isNear("primal") && isNear("dual", noise) && isNear("gap", noise * scales.primal))
    )
      status = "inaccurate";
    return { status, objective: measurement.objective, residuals, excess, error, isFeasible };
  }
}
