// Mehrotra's starting point, for general limits and cones: a least-squares point, shifted into the interior.

import * as cell from "../../kernels/loops/cells.ts";
import * as stage from "../../kernels/loops/stages.ts";
import type { Regularization } from "../linear/kkt-factor.ts";
import { adoptOrigin, surveyFromOrigin } from "../setup/origin.ts";
import type { Workspace } from "../setup/workspace.ts";
import type { Evaluation } from "./blocks.ts";
import { factorize, INSIDE, takeStep } from "./newton.ts";

/** A slack this many times the size of the point belongs to a limit that is only there to be large. */
const FAR: number = 1e6;
const BEYOND: number = 1e4;
/** The stiffness of the springs against the one that the data suggest. */
const STIFFNESS: number = 0.7;
/** The least shifts, as shares of the sizes of the point and of the duals. */
const LEAST_SLACK_SHIFT: number = 1e-4;
const LEAST_MULTIPLIER_SHIFT: number = 0.25;
/** The share of the mean slack, and of the mean multiplier, that is then added to balance the products. */
const BALANCING_SHIFT: number = 0.05;
/** Each move of the origin gains about five digits. */
const MOST_MOVES: number = 4;

/** Factors the system of the springs. Returns their stiffness: the costs over the limits, plus the mean curvature. */
function factorizeSprings(workspace: Workspace, regularization: Regularization): number {
  const { kernels, system, blocks, frame, problem, size } = workspace;
  const { A } = system.kkt;
  const stiffness = STIFFNESS * (frame.costPerLength + frame.meanCurvature || frame.dualUnit / frame.primalUnit);
  if (blocks.coneParts > 0) A.values.fill(0, A.colPtr[problem.variables]);
  kernels.springDiagonal(blocks.pass, size, stiffness);
  factorize(workspace, regularization, stiffness);
  return stiffness;
}

/**
 * Tries for the origin the least-squares point of the nearest limits and of the curved part of the objective, which
 * moves with the problem when that is moved. Returns whether the origin has changed.
 */
function searchOrigin(workspace: Workspace, stiffness: number): boolean {
  const { kernels, system, blocks, candidate, size } = workspace;
  const rests = system.spare(0);
  let moves = 0;
  for (; moves < MOST_MOVES; moves++) {
    const distance = surveyFromOrigin(workspace, rests);
    kernels.springRhs(blocks.pass, size, stiffness, rests, 0);
    system.solveRoughly(candidate.primal);
    if (!adoptOrigin(workspace, distance, rests)) break;
  }
  return moves > 0;
}

/**
 * Finds the origin. Then minimizes the objective plus springs that pull whatever has a limit to its allowed value nearest
 * that, into the current step, with those values in the first spare vector. Returns the stiffness.
 */
function solveSprings(workspace: Workspace, regularization: Regularization): number {
  const { kernels, system, blocks, frame, problem, size } = workspace;
  let stiffness = factorizeSprings(workspace, regularization);
  if (!frame.isAnchored && searchOrigin(workspace, stiffness)) stiffness = factorizeSprings(workspace, regularization);
  kernels.restsNearZero(problem, size, system.spare(0));
  kernels.springRhs(blocks.pass, size, stiffness, system.spare(0), -Infinity);
  system.solveRoughly(blocks.step.solution);
  return stiffness;
}

/** For a method that has a start of its own: finds the origin, and returns how far from it the solution may lie. */
export function estimateLength(workspace: Workspace, regularization: Regularization): number {
  const { kernels, system, blocks, frame, problem, size } = workspace;
  solveSprings(workspace, regularization);
  const largest = kernels.largestOf(blocks.step.solution, 0, problem.variables);
  return Math.max(frame.primalUnit, kernels.largestOf(system.spare(0), 0, size), largest || 0);
}

/** Makes slacks and multipliers positive, and then raises both until no product is far below their mean. */
function shiftInside({ kernels, blocks, iterate, problem, frame, size }: Workspace, leastSize: number = 0): void {
  const { parameters } = blocks;
  const deficits = blocks.findSlacks();
  const slackShift = 1.5 * deficits[cell.SLACK_DEFICIT];
  const multiplierShift = 1.5 * deficits[cell.MULTIPLIER_DEFICIT];
  const pointSize = Math.max(kernels.largestOf(iterate.primal, 0, size), slackShift, leastSize);
  const primalSize = pointSize > Math.max(frame.primalDust, frame.primalUnit / FAR) ? pointSize : frame.primalUnit;
  const dualSize = Math.max(
    kernels.largestOf(iterate.dual, 0, size),
    kernels.largestOf(problem.c, 0, problem.variables),
    frame.dualUnit / FAR,
  );
  parameters[cell.SLACK_SHIFT] = Math.max(slackShift, LEAST_SLACK_SHIFT * primalSize);
  parameters[cell.MULTIPLIER_SHIFT] = Math.max(multiplierShift, LEAST_MULTIPLIER_SHIFT * dualSize);
  parameters[cell.FAR_SLACK] = FAR * primalSize;
  parameters[cell.TARGET] = primalSize * dualSize;
  const sums = blocks.run(stage.SHIFT);
  if (sums[cell.DEGREE] === 0) return;
  const products = sums[cell.COMPLEMENTARITY];
  parameters[cell.SLACK_SHIFT] = (BALANCING_SHIFT * products) / sums[cell.MULTIPLIER_SUM];
  parameters[cell.MULTIPLIER_SHIFT] = (BALANCING_SHIFT * products) / sums[cell.SLACK_SUM];
  parameters[cell.TARGET] = products / sums[cell.DEGREE];
  blocks.run(stage.SHIFT);
}

/** The distance of the nearest limit that is far beyond `size`, or 0 if there is none. */
export function nextLimitBeyond({ problem }: Workspace, size: number): number {
  let nearest = Infinity;
  for (const limits of [problem.lower, problem.upper]) {
    for (const limit of limits) if (Math.abs(limit) > BEYOND * size) nearest = Math.min(nearest, Math.abs(limit));
  }
  return nearest < Infinity ? nearest : 0;
}

/** The springs' point and forces, shifted inside as if the point were at least `leastSize` in size. */
export function startCold(workspace: Workspace, regularization: Regularization, leastSize: number): Evaluation {
  const { kernels, system, blocks, size } = workspace;
  const stiffness = solveSprings(workspace, regularization);
  kernels.settleOnSprings(blocks.pass, size, stiffness, system.spare(0));
  shiftInside(workspace, leastSize);
  return blocks.evaluate();
}

/** Starts again from the end of the current direction, a full Newton step, whose size tells how large the solution is. */
export function restartFromFullStep(workspace: Workspace): Evaluation {
  takeStep(workspace, { primal: 1, dual: 1 }, { ...INSIDE, kept: { primal: -Infinity, dual: -Infinity } });
  shiftInside(workspace);
  return workspace.blocks.evaluate();
}
