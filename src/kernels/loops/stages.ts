// The stages of an iteration, each over the parts of both kinds of block: the groups of cones, and then the limits.
// A large cone is one long part, so it comes first, and the other threads work on the limits meanwhile.
import type { int } from "../scalar/arrays.ts";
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
import { limitGondzioRhs, limitMehrotraRhs, limitMove, limitNewtonSystem, limitRecovery } from "./limits.ts";
import { limitErrorWeights, limitResiduals } from "./residuals.ts";

/** The slacks and multipliers that a point implies, and how far they lie outside. */
export function slacks(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneSlacks(pass, part);
  else limitSlacks(pass, part - pass.cones.groups);
}

/** Moves them inside. */
export function shift(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneShift(pass, part);
  else limitShift(pass, part - pass.cones.groups);
}

export function residuals(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneResiduals(pass, part);
  else limitResiduals(pass, part - pass.cones.groups);
}

/** The block's scaling in the Newton system, and the right-hand side towards a target for μ. */
export function newtonSystem(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneNewtonSystem(pass, part);
  else limitNewtonSystem(pass, part - pass.cones.groups);
}

export function mehrotraRhs(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneMehrotraRhs(pass, part);
  else limitMehrotraRhs(pass, part - pass.cones.groups);
}

export function gondzioRhs(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneGondzioRhs(pass, part);
  else limitGondzioRhs(pass, part - pass.cones.groups);
}

export function errorWeights(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneErrorWeights(pass, part);
  else limitErrorWeights(pass, part - pass.cones.groups);
}

/** The rest of a direction from the solution of the Newton system, and the longest steps along it. */
export function recovery(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneRecovery(pass, part);
  else limitRecovery(pass, part - pass.cones.groups);
}

export function move(pass: Pass, part: int): void {
  if (part < pass.cones.groups) coneMove(pass, part);
  else limitMove(pass, part - pass.cones.groups);
}
