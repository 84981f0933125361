// The stages of an iteration, each over the parts of both kinds of block: the groups of cones, and then the limits.
// A large cone is one long part, so it comes first, and the other threads work on the limits meanwhile.
import type { int } from "../scalar/arrays.ts";
import { foldTotals, openTotals } from "./cells.ts";
import {
  coneErrorWeights,
  coneGondzioRhs,
  coneMehrotraRhs,
  coneMove,
  coneNewtonSystem,
  coneRecovery,
  coneResiduals,
  coneShift,
  coneSlacks,
} from "./cones.ts";
import type { Pass } from "./iterate.ts";
import { limitShift, limitSlacks } from "./limit-start.ts";
import {
  limitCrossings,
  limitGondzioRhs,
  limitMehrotraRhs,
  limitMove,
  limitNewtonSystem,
  limitRecovery,
} from "./limits.ts";
import { limitErrorWeights, limitResiduals, pointResiduals } from "./residuals.ts";

/** The block's scaling in the Newton system, and the right-hand side towards a target for μ. */
export const NEWTON_SYSTEM: int = 0;
export const MEHROTRA_RHS: int = 1;
export const GONDZIO_RHS: int = 2;
export const ERROR_WEIGHTS: int = 3;
export const MOVE: int = 4;
/** The stages from here on leave totals. The slacks and multipliers that a point implies, and how far they lie outside. */
export const SLACKS: int = 5;
export const SHIFT: int = 6;
export const RESIDUALS: int = 7;
/** The rest of a direction from the solution of the Newton system, and the longest steps along it. */
export const RECOVERY: int = 8;
/** These two pass over the cones. */
export const POINT_RESIDUALS: int = 9;
export const CROSSINGS: int = 10;

export function runOnLimits(pass: Pass, stage: int, part: int): void {
  if (stage === NEWTON_SYSTEM) limitNewtonSystem(pass, part);
  else if (stage === MEHROTRA_RHS) limitMehrotraRhs(pass, part);
  else if (stage === GONDZIO_RHS) limitGondzioRhs(pass, part);
  else if (stage === ERROR_WEIGHTS) limitErrorWeights(pass, part);
  else if (stage === MOVE) limitMove(pass, part);
  else if (stage === SLACKS) limitSlacks(pass, part);
  else if (stage === SHIFT) limitShift(pass, part);
  else if (stage === RESIDUALS) limitResiduals(pass, part);
  else if (stage === RECOVERY) limitRecovery(pass, part);
  else if (stage === POINT_RESIDUALS) pointResiduals(pass, part);
  else limitCrossings(pass, part);
}

export function runOnCones(pass: Pass, stage: int, group: int): void {
  if (stage === NEWTON_SYSTEM) coneNewtonSystem(pass, group);
  else if (stage === MEHROTRA_RHS) coneMehrotraRhs(pass, group);
  else if (stage === GONDZIO_RHS) coneGondzioRhs(pass, group);
  else if (stage === ERROR_WEIGHTS) coneErrorWeights(pass, group);
  else if (stage === MOVE) coneMove(pass, group);
  else if (stage === SLACKS) coneSlacks(pass, group);
  else if (stage === SHIFT) coneShift(pass, group);
  else if (stage === RESIDUALS) coneResiduals(pass, group);
  else if (stage === RECOVERY) coneRecovery(pass, group);
  else openTotals(pass.totals, pass.limitParts + group);
}

/** A stage on one thread, which is `runPartOfStage` for each part and then `endStage`. */
export function runStage(pass: Pass, stage: int): void {
  for (let group = 0; group < pass.coneParts; group++) runOnCones(pass, stage, group);
  for (let part = 0; part < pass.limitParts; part++) runOnLimits(pass, stage, part);
  endStage(pass, stage);
}

export function runPartOfStage(pass: Pass, part: int): void {
  const stage = pass.stage[0];
  if (part < pass.coneParts) runOnCones(pass, stage, part);
  else runOnLimits(pass, stage, part - pass.coneParts);
}

export function endStage(pass: Pass, stage: int): void {
  if (stage >= SLACKS) foldTotals(pass.totals, pass.limitParts + pass.coneParts);
}
