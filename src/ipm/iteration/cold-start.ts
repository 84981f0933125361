// Mehrotra's starting point, for general limits and cones: a least-squares point, shifted into the interior.

import * as cell from "../../kernels/loops/cells.ts";
import * as stage from "../../kernels/loops/stages.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { factorize, INSIDE, takeStep } from "../workspace/newton.ts";
import { tryOrigin } from "../workspace/origin.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A slack this many times the size of the point belongs to a limit that is only there to be large. */
const FAR: number = 1e6;
/** The weight of the least-squares penalties against the one that the data suggest. */
const WEIGHT: number = 0.7;
/** The least shifts, as shares of the sizes of the point and of the duals. */
const LEAST_SLACK_SHIFT: number = 1e-4;
const LEAST_MULTIPLIER_SHIFT: number = 0.25;
/** The share of the mean slack, and of the mean multiplier, that is then added to balance the products. */
const BALANCING_SHIFT: number = 0.05;
/** Each move of the origin gains about five digits. */
const MOST_MOVES: number = 4;

/** Factors the least-squares system. Returns the weight of its penalties: the costs over the limits, plus the mean curvature. */
function factorizeLeastSquares(workspace: Workspace): number {
  const { kernels, system, blocks, frame, problem, size } = workspace;
  const { A } = system.kkt;
  const weight = WEIGHT * (frame.costPerLength + frame.meanCurvature || frame.dualUnit / frame.primalUnit);
  if (blocks.coneParts > 0) A.values.fill(0, A.colPtr[problem.variables]);
  kernels.leastSquaresDiagonal(blocks.pass, size, weight);
  factorize(workspace, weight);
  return weight;
}

/**
 * Minimizes the objective plus penalties that draw whatever has a limit to its allowed value nearest the origin, into the
 * current step, with those values in the first spare vector. Returns the weight. For the origin it first tries the
 * least-squares point of the nearest limits and of the curved part of the objective, which moves with the problem;
 * and failing that, of the limits alone.
 */
function solveLeastSquares(workspace: Workspace, memory: Memory): number {
  const { kernels, system, blocks, frame, problem, candidate, size } = workspace;
  let weight = factorizeLeastSquares(workspace);
  const tryWith = (flat: number): boolean =>
    tryOrigin(workspace, memory, (moves) => {
      kernels.leastSquaresRhs(blocks.pass, size, weight, moves, flat);
      system.solveRoughly(candidate.primal);
    });
  let moves = 0;
  while (!frame.isAnchored && moves < MOST_MOVES && (tryWith(0) || (frame.largestCurvature > 0 && tryWith(Infinity))))
    moves++;
  if (moves > 0) {
    frame.measure();
    frame.unify();
    weight = factorizeLeastSquares(workspace);
  }
  kernels.targetsNearZero(problem, size, system.spare(0));
  kernels.leastSquaresRhs(blocks.pass, size, weight, system.spare(0), -Infinity);
  system.solveRoughly(blocks.step.solution);
  return weight;
}

/** For a method that has a start of its own: finds the origin, and returns how far from it the solution may lie. */
export function estimateLength(workspace: Workspace, memory: Memory): number {
  const { kernels, system, blocks, frame, problem, size } = workspace;
  solveLeastSquares(workspace, memory);
  const largest = kernels.largestOf(blocks.step.solution, 0, problem.variables);
  return Math.max(frame.primalUnit, kernels.largestOf(system.spare(0), 0, size), largest || 0);
}

/** Makes slacks and multipliers positive, and then raises both until no product is far below their mean. */
function shiftInside({ kernels, blocks, iterate, problem, frame, size }: Workspace): void {
  const { parameters } = blocks;
  const deficits = blocks.findSlacks();
  const slackShift = 1.5 * deficits[cell.SLACK_DEFICIT];
  const multiplierShift = 1.5 * deficits[cell.MULTIPLIER_DEFICIT];
  const pointSize = Math.max(kernels.largestOf(iterate.primal, 0, size), slackShift);
  const primalSize = pointSize > Math.max(frame.zeroLength, frame.primalUnit / FAR) ? pointSize : frame.primalUnit;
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

/** The least-squares point, shifted inside. */
export function startCold(workspace: Workspace, memory: Memory): Evaluation {
  const { kernels, system, blocks, size } = workspace;
  kernels.adoptLeastSquares(blocks.pass, size, solveLeastSquares(workspace, memory), system.spare(0));
  shiftInside(workspace);
  return blocks.evaluate();
}

/** Starts again from the end of the current direction, a full Newton step, whose size tells how large the solution is. */
export function restartFromFullStep(workspace: Workspace): Evaluation {
  takeStep(workspace, { primal: 1, dual: 1 }, { ...INSIDE, kept: { primal: -Infinity, dual: -Infinity } });
  shiftInside(workspace);
  return workspace.blocks.evaluate();
}
