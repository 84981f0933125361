// The default method: Mehrotra's predictor-corrector, with Gondzio's centrality correctors.

import { SECOND_ORDER_CAP, SECOND_ORDER_WEIGHT, TARGET } from "../../kernels/loops/cells.ts";
import * as stage from "../../kernels/loops/stages.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import { guessAtBest, POLISH, solveOn } from "../active-set/passes.ts";
import type { Monitor } from "../termination/monitor.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import {
  complementarityAfter,
  type Direction,
  dualPerPrimal,
  factorize,
  findDirection,
  setNewtonSystem,
  takeStep,
  upToOne,
} from "../workspace/newton.ts";
import { Regularizer } from "../workspace/regularizer.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Accuracy } from "./accuracy.ts";
import { restartFromFullStep } from "./cold-start.ts";
import { centre, mayPolishEarly, needsCentring } from "./polish.ts";
import { Progress } from "./progress.ts";
import { chooseStep, overrunAllowance } from "./step-length.ts";

/** The target never asks for less than this share of the gap's tolerance: smaller slacks would drown in rounding. */
const LEAST_GAP_SHARE: number = 0.03;
/** The second-order term is that of a full step. It is scaled down for a predictor shorter than this, */
const FULL_SECOND_ORDER_FROM: number = 0.2;
/** and cut off at this many times μ. */
const MOST_SECOND_ORDER: number = 10;
/**
 * Among this many variables for each row, a few always cut the predictor short. While steps may overrun those, σ is at
 * most BOLD_SIGMA, and a share of the target goes by prominence: see kernels/loops/prominence.ts.
 */
const COLUMNS_PER_ROW: number = 5;
const BOLD_SIGMA: number = 0.4;
const PROMINENT_SHARE: number = 0.35;
/** Each of Gondzio's correctors is tried from one of these ratios of a factorization's work to a solve's, */
const CORRECTOR_THRESHOLDS: number[] = [8, 60, 300];
/** unless the step is this long already. One is tried at any ratio where the step is short. */
const LONG_ENOUGH: number = 0.9;
const SHORT: number = 0.5;

function affordableCorrectors({ plan, structure: { n, m, A, Q } }: Workspace): number {
  const { flops, nonzeros } = plan.symbolic.ordering;
  const solveWork = nonzeros + 2 * A.rowIdx.length + Q.rowIdx.length + 8 * (n + m);
  return CORRECTOR_THRESHOLDS.filter((threshold) => flops > threshold * solveWork).length;
}

/** Sets the corrector's right-hand side from the affine direction. Its target is σμ in the mean, with σ = (μ_affine/μ)³. */
function setMehrotraRhs(
  monitor: Monitor,
  { complementarity }: Evaluation,
  affine: Direction,
  isCrowded: boolean,
): void {
  const { blocks } = monitor.job.workspace;
  const mu = complementarity / blocks.degree;
  const lengths = upToOne(affine.longest);
  const ratio = Math.min(1, complementarityAfter(complementarity, affine, lengths) / complementarity);
  const least = Math.min(mu, (LEAST_GAP_SHARE * monitor.wanted.gap) / blocks.degree);
  const target = Math.max(Math.min(ratio * ratio * ratio, isCrowded ? BOLD_SIGMA : 1) * mu, least);
  const prominentShare = isCrowded ? PROMINENT_SHARE : 0;
  blocks.parameters[TARGET] = (1 - prominentShare) * target;
  blocks.parameters[SECOND_ORDER_WEIGHT] = Math.min(1, Math.min(lengths.primal, lengths.dual) / FULL_SECOND_ORDER_FROM);
  blocks.parameters[SECOND_ORDER_CAP] = MOST_SECOND_ORDER * mu;
  blocks.run(stage.MEHROTRA_RHS);
  if (isCrowded) blocks.raiseTargets(prominentShare * target * blocks.degree);
}

/** Gondzio: tries to lengthen the step by bringing its outlying products back towards the target. */
function correctCentrality(workspace: Workspace, first: Direction, correctors: number, isRefined: boolean): Direction {
  const { blocks } = workspace;
  let direction = first;
  for (let attempt = 0; attempt < Math.max(correctors, 1); attempt++) {
    const { primal, dual } = upToOne(direction.longest);
    if (Math.min(primal, dual) > (attempt < correctors ? LONG_ENOUGH : SHORT)) break;
    blocks.swapSteps();
    blocks.setLengths(upToOne({ primal: 1.5 * primal + 0.3, dual: 1.5 * dual + 0.3 }));
    blocks.run(stage.GONDZIO_RHS);
    const corrected = findDirection(workspace, isRefined);
    const reached = upToOne(corrected.longest);
    if (!(reached.primal * reached.dual > 1.01 * primal * dual)) {
      blocks.swapSteps();
      break;
    }
    direction = corrected;
  }
  return direction;
}

/** Iterates from the workspace's iterate, which `start` evaluates, until the run is over or has stalled. */
export function runMehrotra(monitor: Monitor, start: Evaluation, polish: ResolvedSettings["polish"]): void {
  const { workspace, rotations } = monitor.job;
  const { blocks, frame, system, iterate, plan } = workspace;
  const regularizer = new Regularizer();
  const accuracy = new Accuracy(monitor);
  const progress = new Progress(monitor, overrunAllowance(blocks) > 0);
  const correctors = affordableCorrectors(workspace);
  const mayPolish = mayPolishEarly(monitor.job, polish);
  const isWide = plan.patterns.n > COLUMNS_PER_ROW * plan.patterns.m;
  let state = start;
  let length = 1;
  monitor.propose(iterate, state);
  while (!monitor.isOver) {
    if (mayPolish && progress.isActiveSetInSight()) {
      solveOn(monitor, guessAtBest(monitor), POLISH);
      if (monitor.isConverged) return;
      monitor.resume(state);
    }
    const advice = progress.advise(length);
    if (advice === "give up") return;

    // The predictor, and Mehrotra's corrector.
    setNewtonSystem(workspace, 0);
    factorize(workspace, regularizer.shift * dualPerPrimal(frame, state));
    accuracy.afterFactorization(state.complementarity / blocks.degree);
    const isAffineAll = blocks.degree === 0 || advice === "restart";
    let direction = findDirection(workspace, isAffineAll ? accuracy.refinesCorrector : accuracy.refinesPredictor);
    if (!isAffineAll) {
      setMehrotraRhs(monitor, state, direction, isWide && progress.mayOverrun);
      direction = findDirection(workspace, accuracy.refinesCorrector);
    }
    regularizer.adapt(system);

    // Gondzio's correctors, and the step.
    if (advice === "restart") {
      state = restartFromFullStep(workspace);
      length = 1;
    } else {
      direction = correctCentrality(workspace, direction, correctors, accuracy.refinesCentrality);
      const { lengths, overrun } = chooseStep(workspace, state, direction, progress);
      state = takeStep(workspace, lengths, overrun);
      length = Math.min(lengths.primal, lengths.dual);
    }
    if (!Number.isFinite(state.gap + state.objective)) return;
    if (rotations.rebalance()) state = blocks.evaluate();
    if (needsCentring(monitor.job) && monitor.isWorthJudging(state)) state = centre(monitor, state);

    // With no limits, a Newton step is a solve on the one active set.
    monitor.propose(iterate, state, blocks.degree === 0);
    monitor.endIteration({ mu: state.complementarity / (blocks.degree || 1), step: length });
    monitor.proposeRays(state, start);
  }
}
