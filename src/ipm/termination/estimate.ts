// How near a point is to a solution, estimated from the norms that each iteration leaves. It steers a run, and tells
// when a point is worth a verdict. It decides no status.
import type { Residuals } from "../../problem/result.ts";
import { ROUNDING } from "../../roundoff.ts";
import { worstOf } from "../verdict/verdict.ts";
import { type Evaluation, LONGEST_MOVE } from "../workspace/blocks.ts";
import type { Frame } from "../workspace/frame.ts";
import { LEAST_SIZE } from "../workspace/newton.ts";

/** All in the frame. */
export interface Estimate {
  residuals: Residuals;
  scales: Residuals;
  /** What rounding accounts for. That of the gap has been taken off its residual. */
  rounding: Residuals;
  /** The largest residual beyond rounding, relative to its scale. */
  distance: number;
}

/** The objective counts as between these multiples of its variation. */
const LEAST_VARIATIONS: number = 1e-4;
const MOST_VARIATIONS: number = 10;

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

/**
 * The sizes of the point, of the gradient and of the objective. Each grows with the distance of the origin, so each is
 * held between multiples of something that does not: the frame's units, and the variation of the objective.
 */
function scalesOf({ primalUnit, dualUnit, meanCurvature }: Frame, point: Evaluation): Residuals {
  const { variation } = point;
  const slope = Math.min(dualUnit, Math.max(point.gradientSize, meanCurvature * primalUnit));
  const objective = clamp(Math.abs(point.objective), LEAST_VARIATIONS * variation, MOST_VARIATIONS * variation);
  return {
    primal: clamp(point.primalSize, LEAST_SIZE * primalUnit, LONGEST_MOVE * primalUnit),
    dual: clamp(point.gradientTermSize, LEAST_SIZE * dualUnit, LONGEST_MOVE * slope),
    gap: Math.max(objective, LEAST_SIZE * primalUnit * dualUnit),
  };
}

export function estimate(frame: Frame, point: Evaluation): Estimate {
  const { primalSize, primalSum, gradientTermSize, rowDualSize } = point;
  const scales = scalesOf(frame, point);
  const primal = ROUNDING * primalSize;
  const dual = ROUNDING * (gradientTermSize + rowDualSize);
  const rounding = { primal, dual, gap: dual * primalSum + primal * point.rowDualSum };
  const gap = Math.max(point.complementarity, Math.abs(point.gap) - rounding.gap);
  const residuals = { primal: point.primalResidual, dual: point.dualResidual, gap };
  // Rounding excuses at most a millionth of a scale, or a point that has run off along a ray would seem solved.
  const beyond = (residual: number, rounded: number, own: number, size: number): number => {
    const scale = Math.max(own, LEAST_VARIATIONS * size);
    return (residual - Math.min(rounded, 1e-6 * scale)) / scale;
  };
  const distance = worstOf({
    primal: beyond(residuals.primal, primal, scales.primal, primalSize),
    dual: beyond(residuals.dual, dual, scales.dual, gradientTermSize),
    gap: gap / Math.max(scales.gap, Math.abs(point.objective)),
  });
  return { residuals, scales, rounding, distance };
}
