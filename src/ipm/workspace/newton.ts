// The Newton step that both methods take. They differ in their targets, and in how far they go.

import * as cell from "../../kernels/loops/cells.ts";
import * as stage from "../../kernels/loops/stages.ts";
import type { Residuals } from "../../problem/result.ts";
import type { Blocks, Evaluation, Lengths } from "./blocks.ts";
import type { Frame } from "./frame.ts";
import { REGULARIZATION } from "./regularizer.ts";
import type { Workspace } from "./workspace.ts";

/** What a direction does to the limits and cones. */
export interface Direction {
  /** The longest steps that keep the slacks, and the multipliers, inside. They may exceed 1. */
  longest: Lengths;
  /** The same for the cones alone, which no step may overrun. */
  longestInCones: Lengths;
  /** The parts that hold what ends those steps. */
  blockingPart: Lengths;
  /** The terms of Σ slack·multiplier in the primal length, in the dual one, and in their product. */
  primalSlope: number;
  dualSlope: number;
  curvature: number;
}

/** A point that has all but reached the origin counts as this many of the frame's units in size. */
export const LEAST_SIZE: number = 1e-3;

export function primalScale({ primalUnit, isMoved }: Frame, { primalSize }: Evaluation): number {
  return Math.max(primalSize, isMoved ? primalUnit : LEAST_SIZE * primalUnit);
}

/** The size of the duals over the size of the primal variables: the unit in which H is small or large. */
export function dualPerPrimal(frame: Frame, evaluation: Evaluation): number {
  const { gradientTermSize, rowDualSize } = evaluation;
  return Math.max(gradientTermSize, rowDualSize, LEAST_SIZE * frame.dualUnit) / primalScale(frame, evaluation);
}

export function factorize({ system }: Workspace, unit: number): number {
  const { primal, dual, noise } = REGULARIZATION;
  return system.factorize({ primal: primal * unit, dual: dual / unit, noise });
}

/** Scales the Newton system at the iterate, with the right-hand side for products that all equal `target`. */
export function setNewtonSystem({ blocks }: Workspace, target: number): void {
  blocks.parameters[cell.TARGET] = target;
  blocks.run(stage.NEWTON_SYSTEM);
}

/** Sets how much the error of a solve may add to each residual. The weights of the errors are then found from these. */
export function setAllowedErrors({ parameters }: Blocks, { primal, dual, gap }: Residuals): void {
  parameters[cell.PRIMAL_ERROR] = primal;
  parameters[cell.DUAL_ERROR] = dual;
  parameters[cell.GAP_ERROR] = gap;
}

function partWith(totals: Float64Array, blocking: number): number {
  let row = cell.TOTALS;
  while (row + cell.TOTALS < totals.length && totals[row + blocking] !== totals[blocking]) row += cell.TOTALS;
  return row / cell.TOTALS - 1;
}

function largestInCones({ limitParts }: Blocks, totals: Float64Array, blocking: number): number {
  let largest = 0;
  for (let row = (limitParts + 1) * cell.TOTALS; row < totals.length; row += cell.TOTALS)
    largest = Math.max(largest, totals[row + blocking]);
  return largest;
}

/** Solves for the right-hand side that was set last, and completes the current direction from the solution. */
export function findDirection({ blocks, system }: Workspace, isRefined: boolean): Direction {
  if (isRefined) system.solve(blocks.step.solution);
  else system.solveRoughly(blocks.step.solution);
  const totals = blocks.run(stage.RECOVERY);
  return {
    longest: { primal: 1 / totals[cell.PRIMAL_BLOCKING], dual: 1 / totals[cell.DUAL_BLOCKING] },
    longestInCones: {
      primal: 1 / largestInCones(blocks, totals, cell.PRIMAL_BLOCKING),
      dual: 1 / largestInCones(blocks, totals, cell.DUAL_BLOCKING),
    },
    blockingPart: { primal: partWith(totals, cell.PRIMAL_BLOCKING), dual: partWith(totals, cell.DUAL_BLOCKING) },
    primalSlope: totals[cell.PRIMAL_SLOPE],
    dualSlope: totals[cell.DUAL_SLOPE],
    curvature: totals[cell.CURVATURE],
  };
}

export function upToOne({ primal, dual }: Lengths): Lengths {
  return { primal: Math.min(1, primal), dual: Math.min(1, dual) };
}

/** Σ slack·multiplier after steps of these lengths. */
export function complementarityAfter(before: number, direction: Direction, { primal, dual }: Lengths): number {
  const { primalSlope, dualSlope, curvature } = direction;
  return Math.max(0, before + primal * primalSlope + dual * dualSlope + primal * dual * curvature);
}

/** What becomes of the slacks (primal) and the multipliers (dual) that a step takes outside, as cells.ts describes it. */
export interface Overrun {
  kept: Lengths;
  opening: Lengths;
}

/** Rounding must not take a multiplier to zero, which marks an absent limit. */
export const INSIDE: Overrun = { kept: { primal: 1e-20, dual: 1e-20 }, opening: { primal: 0, dual: 0 } };

/** Moves the iterate along the current direction. */
export function takeStep({ blocks }: Workspace, lengths: Lengths, { kept, opening }: Overrun = INSIDE): Evaluation {
  blocks.setLengths(lengths);
  blocks.parameters[cell.SLACK_KEPT] = kept.primal;
  blocks.parameters[cell.MULTIPLIER_KEPT] = kept.dual;
  blocks.parameters[cell.SLACK_OPENING] = opening.primal;
  blocks.parameters[cell.MULTIPLIER_OPENING] = opening.dual;
  blocks.run(stage.MOVE);
  return blocks.evaluate();
}
