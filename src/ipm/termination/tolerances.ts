// How small the residuals must be: in the caller's units, as documented, and in the frame, where neither units nor
// origin can make a wrong point pass.
import type { Measurement } from "../../problem/measure.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { Point, Residuals } from "../../problem/result.ts";
import { type Evaluation, LONGEST_MOVE } from "../iteration/blocks.ts";
import type { Frame } from "../setup/frame.ts";

export interface Tolerances {
  /** The caller's. */
  absolute: number;
  relative: number;
  /** The relative one in the frame. */
  frame: number;
  /** For an auxiliary problem: whether a point that falls short of these already serves its purpose. */
  suffices?: (point: Point) => boolean;
}

/** A point's residuals in the frame, and what they are held to. */
export interface Assessment {
  residuals: Residuals;
  /** What the solver goes on for while it makes progress, and the least that `optimal` takes. */
  wanted: Residuals;
  required: Residuals;
  /** The largest residual beyond rounding, relative to its scale. It does not depend on the settings. */
  distance: number;
}

/** The frame's tolerance stays within these, and is never required to be under REQUIRED. */
const TIGHTEST: number = 1e-13;
const LOOSEST: number = 1e-2;
const REQUIRED: number = 1e-6;
/** An origin that was found, not given, may be off by more than the objective varies. */
const MOVED_GAP_SHARE: number = 1e-3;
/** But it is no use to close a gap to less than this share of what the rounding of the moved data does to the objective. */
const ROUNDING_SHARE: number = 1e-4;
/** A scale is at least this many of the frame's units, however near the point comes to the origin. */
const LEAST_SCALE: number = 1e-3;
/** A scale gives way to a smaller one, but by no more than this factor, to stay clear of rounding. */
const MOST_TIGHTENING: number = 1e-4;
/** The objective counts as no more than this many times its variation. */
const MOST_VARIATIONS: number = 10;
/** About ten roundings. */
const ROUNDING: number = 2e-15;

export function tolerancesOf({ absoluteTolerance, relativeTolerance }: ResolvedSettings): Tolerances {
  return {
    absolute: Math.max(absoluteTolerance, 1e-300),
    relative: relativeTolerance,
    frame: Math.min(Math.max(absoluteTolerance, relativeTolerance, TIGHTEST), LOOSEST),
  };
}

function worstOf(primal: number, dual: number, gap: number): number {
  const worst = Math.max(primal, dual, gap);
  return Number.isNaN(worst) ? Infinity : worst;
}

/** The worst ratio of a residual to its tolerance: at most 1 when all are met, and infinite for NaN. */
export function excessOf(residuals: Residuals, allowed: Residuals): number {
  return worstOf(residuals.primal / allowed.primal, residuals.dual / allowed.dual, residuals.gap / allowed.gap);
}

/** What the documented conditions allow. */
export function allowedFor({ absolute, relative }: Tolerances, { scales }: Measurement): Residuals {
  return {
    primal: absolute + relative * scales.primal,
    dual: absolute + relative * scales.dual,
    gap: absolute + relative * scales.gap,
  };
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

/**
 * The sizes of the point, of the gradient and of the objective. Each grows with the distance of the origin, so each is
 * held between multiples of something that does not: the frame's units, and the variation of the objective.
 */
function scalesOf({ primalUnit, dualUnit, meanCurvature }: Frame, point: Evaluation): Residuals {
  const slope = Math.min(dualUnit, Math.max(point.gradientSize, meanCurvature * primalUnit));
  const objective = clamp(
    Math.abs(point.objective),
    MOST_TIGHTENING * point.variation,
    MOST_VARIATIONS * point.variation,
  );
  return {
    primal: clamp(point.primalSize, LEAST_SCALE * primalUnit, LONGEST_MOVE * primalUnit),
    dual: clamp(point.gradientTermSize, LEAST_SCALE * dualUnit, LONGEST_MOVE * slope),
    gap: Math.max(objective, LEAST_SCALE * primalUnit * dualUnit),
  };
}

/** What the rounding of the data and of the sums accounts for. Only that of the gap is taken off its residual. */
function roundingOf(frame: Frame, point: Evaluation, gapScale: number): Residuals {
  const { primalSize, gradientTermSize, rowDualSize } = point;
  const primal = ROUNDING * (frame.limitTerms + primalSize);
  const own =
    ROUNDING * (gradientTermSize + rowDualSize + frame.largestCurvature * Math.sqrt(primalSize * point.primalSum));
  // A point that runs off along a ray must not bury the costs in its own rounding. Its gap gives it away.
  const isSettling = Math.abs(point.gap) <= LOOSEST * gapScale;
  const dual =
    ROUNDING * frame.costTerms +
    (isSettling ? own : Math.min(own, REQUIRED * Math.max(gradientTermSize, frame.dualUnit)));
  return { primal, dual, gap: dual * point.primalSum + primal * point.rowDualSum };
}

/** `offset` is that of the minimized objective. */
export function assess(tolerances: Tolerances, frame: Frame, point: Evaluation, offset: number): Assessment {
  const { primalResidual: primal, dualResidual: dual } = point;
  const scales = scalesOf(frame, point);
  const objectiveScale = Math.max(scales.gap, Math.abs(point.objective));
  const rounding = roundingOf(frame, point, objectiveScale);
  // The rounding of the gradient, however large, excuses no multiplier on a row that is off its limit.
  const products = point.faceProducts - rounding.primal * point.rowDualSum;
  const gap = Math.max(point.complementarity, products, Math.abs(point.gap) - rounding.gap);
  const objective = point.objective + frame.constant;
  // The objective that the caller sees keeps its digits where the constants cancel it.
  const gapScale = clamp(Math.abs(objective + offset), MOST_TIGHTENING * scales.gap, scales.gap);
  const callerGap = tolerances.absolute + tolerances.relative * Math.abs(objective);
  const loose = Math.max(tolerances.frame, REQUIRED);
  const movedGap = Math.max(
    tolerances.frame * Math.min(gapScale, MOVED_GAP_SHARE * scales.gap),
    Math.min(ROUNDING_SHARE * rounding.gap, loose * scales.gap),
  );
  const wanted = {
    primal: tolerances.frame * scales.primal + rounding.primal,
    dual: tolerances.frame * scales.dual + rounding.dual,
    gap: Math.min(
      frame.isMoved ? movedGap : tolerances.frame * gapScale,
      tolerances.relative > 0 ? Math.max(callerGap, rounding.gap / 10) : callerGap,
    ),
  };
  const primalScale = Math.max(scales.primal, MOST_TIGHTENING * point.primalSize);
  const dualScale = Math.max(scales.dual, MOST_TIGHTENING * point.gradientTermSize);
  return {
    residuals: { primal, dual, gap },
    wanted,
    required: {
      primal: loose * primalScale + rounding.primal,
      dual: loose * dualScale + rounding.dual,
      gap: loose * scales.gap,
    },

    distance: worstOf(
      (primal - rounding.primal) / primalScale,
      (dual - rounding.dual) / dualScale,
      gap / objectiveScale,
    ),
  };
}
