// How far to go along a direction.

import { MOST_OPENING } from "../../kernels/loops/cells.ts";
import type { Blocks, Evaluation, Lengths } from "../workspace/blocks.ts";
import {
  complementarityAfter,
  type Direction,
  dualPerPrimal,
  INSIDE,
  type Overrun,
  upToOne,
} from "../workspace/newton.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Progress } from "./progress.ts";

/** A step ends where the blocking product is this share of the coming μ, within these shares of the way. */
const BLOCKING_PRODUCT: number = 0.02;
const LEAST_SHARE: number = 0.9;
const MOST_SHARE: number = 0.999999;
/** Among cones it ends at this share, or as much nearer as μ will fall. */
const CONE_SHARE: number = 0.98;

/** A step below LONG_ENOUGH may grow by up to this factor, if that overruns no more than this share of the limits, */
const LONG_ENOUGH: number = 0.9;
const MOST_STRETCH: number = 20;
const MOST_OVERRUN: number = 0.03;
/** each of which keeps this share of its value, and passes this share of the excess on to its partner. */
const KEPT_WHEN_OVERRUN: number = 0.15;
const OPENING: number = 0.3;
/** That adds at most this many times μ to their product. */
const MOST_OPENED: number = 1e3;

/** Mehrotra's rule for the primal and the dual length. */
function mehrotraLengths(blocks: Blocks, { complementarity }: Evaluation, direction: Direction): Lengths {
  const { longest, blockingPart } = direction;
  const full = upToOne(longest);
  const coming = complementarityAfter(complementarity, direction, full);
  const least = (BLOCKING_PRODUCT * coming) / blocks.degree;
  const most = Math.min(MOST_SHARE, blocks.coneParts > 0 ? Math.max(CONE_SHARE, 1 - coming / complementarity) : 1);
  const shorten = (length: number, part: number, blocked: "slack" | "multiplier", otherLength: number): number => {
    if (length * LEAST_SHARE >= 1) return 1;
    if (part >= blocks.limitParts) return most * length;
    const product = blocks.blockingProduct(part, blocked, otherLength);
    return length * (product > 0 ? Math.min(most, Math.max(LEAST_SHARE, 1 - least / product)) : LEAST_SHARE);
  };
  return upToOne({
    primal: shorten(longest.primal, blockingPart.primal, "slack", full.dual),
    dual: shorten(longest.dual, blockingPart.dual, "multiplier", full.primal),
  });
}

/** How many limits a step may overrun. */
export function overrunAllowance({ limitCount }: Blocks): number {
  return Math.floor(MOST_OVERRUN * limitCount);
}

/**
 * Where a few of many limits cut a step short, goes further and holds those few back. That leaves them a residual,
 * which an infeasible method removes like any other, provided that it is no larger than `deepest`.
 */
function stretch(blocks: Blocks, safe: Lengths, inCones: Lengths, deepest: Lengths): Lengths {
  const allowed = overrunAllowance(blocks);
  const lengths = { ...safe };
  const most = (kind: keyof Lengths): number => Math.min(MOST_STRETCH * safe[kind], CONE_SHARE * inCones[kind]);
  const trial = upToOne({ primal: most("primal"), dual: most("dual") });
  const isOpen = (kind: keyof Lengths): boolean => lengths[kind] === safe[kind] && trial[kind] > 1.1 * safe[kind];
  while (isOpen("primal") || isOpen("dual")) {
    const { count, depth } = blocks.countCrossings(trial);
    for (const kind of ["primal", "dual"] as const) {
      if (isOpen(kind) && count[kind] <= allowed && depth[kind] <= deepest[kind]) lengths[kind] = trial[kind];
      trial[kind] = (safe[kind] + trial[kind]) / 2;
    }
  }
  return lengths;
}

/** The lengths of the step, and what becomes of the limits that it overruns. */
export function chooseStep(
  { blocks, frame }: Workspace,
  state: Evaluation,
  direction: Direction,
  { mayOverrun, isClosing, deepestOverrun }: Progress,
): { lengths: Lengths; overrun?: Overrun } {
  const safe = mehrotraLengths(blocks, state, direction);
  const shorter = Math.min(safe.primal, safe.dual);
  // Unequal lengths leave (α_primal − α_dual)·QΔx in the dual residual, which near the solution has to vanish.
  if (isClosing && frame.largestCurvature > 0) safe.primal = safe.dual = shorter;
  if (!mayOverrun || shorter >= LONG_ENOUGH) return { lengths: safe };
  const lengths = stretch(blocks, safe, direction.longestInCones, deepestOverrun);
  const keptBy = (kind: keyof Lengths): number => (lengths[kind] > safe[kind] ? KEPT_WHEN_OVERRUN : INSIDE.kept[kind]);
  blocks.parameters[MOST_OPENING] = (MOST_OPENED * state.complementarity) / blocks.degree;
  const unit = dualPerPrimal(frame, state);
  const kept = { primal: keptBy("primal"), dual: keptBy("dual") };
  return { lengths, overrun: { kept, opening: { primal: OPENING / unit, dual: OPENING * unit } } };
}
