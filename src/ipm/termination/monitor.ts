// One run of a method, in one frame. It estimates each point that the method proposes, offers the incumbent those that
// could be solutions or rays, and says what accuracy to aim for and when to stop.

import { COMPONENTWISE_TOLERANCE } from "../../kernels/loops/componentwise.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { Point, Residuals } from "../../problem/result.ts";
import { type Evidence, type Finding, unitlessTolerance, worstOf } from "../verdict/verdict.ts";
import { type Evaluation, LONGEST_MOVE } from "../workspace/blocks.ts";
import { type Job, recoverPoint } from "../workspace/translate.ts";
import type { ScaledPoint } from "../workspace/workspace.ts";
import type { Budget, StepReport } from "./budget.ts";
import { type Estimate, estimate } from "./estimate.ts";
import type { Incumbent } from "./incumbent.ts";
import { offerScaledDirection, offerScaledDuals } from "./ray-candidates.ts";

/** What all the runs of one solve share. */
export interface Session {
  job: Job;
  budget: Budget;
  incumbent: Incumbent;
  /** Ends with the solve. */
  memory: Memory;
  /** For an auxiliary problem: whether this evidence already serves its purpose. */
  suffices?: ((evidence: Evidence) => boolean) | undefined;
}

/** An estimate is taken to be right within this factor. */
const SLACK: number = 5;
/** No run aims at a relative error below this. */
const TIGHTEST: number = 1e-13;
/** A small part of a problem may need a residual down to this share of the rounding of the large parts. */
const FINEST: number = 1e-6;
/** A goal may weigh this share of the tolerance against the others, and must still be met to SETTLED. */
const LIGHTEST_GOAL: number = 1e-2;
const SETTLED: number = 1e-2;
/** A polished point is preferred unless its distance is this many times as large. */
const POLISH_BONUS: number = 100;
/** How far the iterate must have outgrown the data before it is tried as a ray. */
const DIVERGED: number = 1e6;

const KINDS: (keyof Residuals)[] = ["primal", "dual", "gap"];

export class Monitor {
  readonly job: Job;
  readonly session: Session;
  /** The relative error that the run aims for. */
  readonly tolerance: number;
  /** Of the point proposed last: its estimate, the residuals to aim for, and the worst ratio of the one to the other. */
  latest!: Estimate;
  wanted!: Residuals;
  excess: number = Infinity;
  /** The verdict on it, if it was worth one. */
  finding: Finding | undefined;
  /** Whether the run has found an optimal point, and whether one that more iterations would not change. */
  isOptimal: boolean = false;
  isConverged: boolean = false;
  /** The least distance so far, and the least that the primal and the dual residual have been of their aims. */
  closest: number = Infinity;
  readonly leastExcess: { primal: number; dual: number } = { primal: Infinity, dual: Infinity };
  hasRunAway: boolean = false;
  bestEvaluation!: Evaluation;
  isBestInterior: boolean = true;
  /** Whether the best point is the iterate, and the current direction the one that led there. */
  isBestStepped: boolean = false;
  private bestRank: number = Number.NaN;
  private isBestJudged: boolean = true;
  /** The residuals that the tolerance allows the latest point, and lower aims for what has been found wanting. */
  private usual!: Residuals;
  private readonly aims: Residuals = { primal: Infinity, dual: Infinity, gap: Infinity };
  private latestPoint!: ScaledPoint;
  private latestEvaluation!: Evaluation;
  hasSufficed: boolean = false;

  constructor(session: Session) {
    this.session = session;
    this.job = session.job;
    this.tolerance = Math.max(unitlessTolerance(session.incumbent.verdict.tolerances), TIGHTEST);
  }

  get isOver(): boolean {
    const { incumbent, budget } = this.session;
    const hasRay = incumbent.isProved || incumbent.evidence.direction !== undefined;
    return this.isConverged || this.hasSufficed || hasRay || budget.interruption() !== undefined;
  }

  /** What scales the error that a solve on an active set may leave. Tolerances past the tightest ask for every digit. */
  get errorShare(): number {
    return this.tolerance > TIGHTEST ? 1 : FINEST;
  }

  /** The distance within which no goal that counts can be hiding. */
  get exactness(): number {
    return Math.max(TIGHTEST, LIGHTEST_GOAL * SETTLED * this.tolerance);
  }

  propose(scaled: ScaledPoint, evaluation: Evaluation, isPolished: boolean = false): void {
    const { workspace } = this.job;
    this.latestPoint = scaled;
    this.latestEvaluation = evaluation;
    this.latest = estimate(workspace.frame, evaluation);
    this.finding = undefined;
    const { distance } = this.latest;
    const rank = isPolished ? distance / POLISH_BONUS : distance;
    const isWithin = this.setAims(evaluation);
    const couldPass = this.couldPass(evaluation);
    const isFinal = isPolished ? distance <= this.exactness : isWithin && this.hasSettled();
    const isBest = !(rank >= this.bestRank);
    // While the run closes in fast, a point that cannot end it will soon be outdone. Only a limit on the iterations needs
    // its verdict: whatever a lower limit would have returned must have been offered.
    const isDue = couldPass && (isFinal || isPolished || distance > this.closest / 2);
    if (isDue) this.finding = this.offer(scaled, rank);
    else if (this.session.budget.isLimited && (couldPass || isBest)) this.offer(scaled, rank);
    this.isOptimal ||= this.finding?.status === "optimal";
    this.isConverged ||= isFinal && this.finding?.status === "optimal";
    if (!isPolished && !this.isConverged) this.lowerAims(isWithin);
    this.closest = Math.min(this.closest, distance);
    if (!isBest) return;
    this.bestRank = rank;
    this.bestEvaluation = evaluation;
    this.isBestInterior = scaled !== workspace.candidate;
    this.isBestJudged = isDue;
    this.isBestStepped = false;
    workspace.kernels.copyRange(workspace.best.primal, scaled.primal, 0, workspace.size);
    workspace.kernels.copyRange(workspace.best.dual, scaled.dual, 0, workspace.size);
  }

  /** The caller's own point, which the candidate holds. It is the answer only until the run has one that is as good. */
  proposeStart(point: Point, evaluation: Evaluation): void {
    const { incumbent, budget } = this.session;
    if (this.isWorthJudging(evaluation) || budget.interruption()) incumbent.offerPoint(point, Infinity);
  }

  /** Goes back to the iterate after a polish that has not ended the run. */
  resume(state: Evaluation): void {
    this.latest = estimate(this.job.workspace.frame, state);
    this.finding = undefined;
    this.setAims(state);
  }

  /** Estimates a point without offering it. */
  isWorthJudging(state: Evaluation): boolean {
    this.resume(state);
    return this.couldPass(state);
  }

  /** With no feasible point the duals run off along a Farkas ray, and with no lower bound x runs off along a direction. */
  proposeRays(state: Evaluation, start: Evaluation): void {
    const { job, leastExcess, session } = this;
    const { iterate, frame } = job.workspace;
    if (this.isOptimal || session.suffices) return;
    const isDualRising = leastExcess.primal > 1 && state.objective > state.gap;
    if (isDualRising && state.rowDualSize > DIVERGED * Math.max(state.gradientTermSize, frame.dualUnit))
      offerScaledDuals(job, session.incumbent, iterate);
    const hasGrown = state.primalSize > DIVERGED * Math.max(start.primalSize, frame.primalUnit);
    if (!hasGrown || session.incumbent.isProved) return;
    this.hasRunAway ||=
      state.objective < -DIVERGED * Math.max(Math.abs(start.objective), frame.primalUnit * frame.dualUnit);
    if (leastExcess.dual > 1) offerScaledDirection(job, session.incumbent, iterate.primal);
  }

  /** Counts and reports an iteration that ended at the point proposed last. */
  endIteration(step: StepReport): void {
    const { job, budget, suffices } = this.session;
    this.isBestStepped = this.isBestInterior && this.bestEvaluation === this.latestEvaluation;
    budget.endIteration(step, () => this.finding ?? job.meter.measure(recoverPoint(job, this.latestPoint)));
    if (suffices) this.hasSufficed = suffices({ point: recoverPoint(job, this.latestPoint) });
  }

  /** Ends the run. Its best point is offered now, if it seemed too far off before. */
  close(): void {
    if (!this.isBestJudged && this.offer(this.job.workspace.best, this.bestRank).status === "optimal")
      this.isOptimal = true;
  }

  private offer(scaled: ScaledPoint, rank: number): Finding {
    return this.session.incumbent.offerPoint(recoverPoint(this.job, scaled), rank);
  }

  private couldPass(evaluation: Evaluation): boolean {
    const { distance, residuals, rounding } = this.latest;
    const isNear = distance <= SLACK * Math.max(this.tolerance, COMPONENTWISE_TOLERANCE);
    return isNear && residuals.gap <= SLACK * (this.callerGap(evaluation) + rounding.gap);
  }

  /** The gap that the caller's tolerances allow, as far as the frame can tell. */
  private callerGap({ objective }: Evaluation): number {
    const { isWeighted, constant } = this.job.workspace.frame;
    const { absolute, relative } = this.session.incumbent.verdict.tolerances;
    return isWeighted ? Infinity : absolute + relative * Math.abs(objective + constant);
  }

  /** Aims at the tolerance, or at any lower aims. Returns whether the latest point is within the tolerance. */
  private setAims(evaluation: Evaluation): boolean {
    const { tolerance, leastExcess } = this;
    const { residuals, scales, rounding } = this.latest;
    const primal = tolerance * scales.primal + rounding.primal;
    const dual = tolerance * scales.dual + rounding.dual;
    const gap = Math.min(tolerance * scales.gap, Math.max(this.callerGap(evaluation), rounding.gap / 100));
    leastExcess.primal = Math.min(leastExcess.primal, residuals.primal / primal);
    leastExcess.dual = Math.min(leastExcess.dual, residuals.dual / dual);
    this.usual = { primal, dual, gap };
    this.applyAims();
    return residuals.primal <= primal && residuals.dual <= dual && residuals.gap <= gap;
  }

  /** Aims lower for what the verdict faults, and for a point within the tolerance that has not settled. */
  private lowerAims(isWithin: boolean): void {
    const { finding, aims, usual } = this;
    const { residuals } = this.latest;
    if (!finding && !isWithin) return;
    for (const kind of KINDS) {
      if (finding && finding.status !== "optimal") {
        const { excess } = finding;
        // The gap holds the dual residual times x, so it is at fault itself only where it is the farther off.
        const isAtFault = excess[kind] > 1 && (kind !== "gap" || excess.dual <= Math.max(1, excess.gap));
        if (isAtFault) aims[kind] = Math.min(aims[kind], residuals[kind] / excess[kind]);
      } else if (isWithin)
        aims[kind] = Math.min(aims[kind], LIGHTEST_GOAL * (kind === "gap" ? residuals : usual)[kind]);
    }
    this.applyAims();
  }

  private applyAims(): void {
    const { aims, usual } = this;
    const { residuals, rounding } = this.latest;
    const primal = Math.min(usual.primal, Math.max(aims.primal, FINEST * rounding.primal));
    const dual = Math.min(usual.dual, Math.max(aims.dual, FINEST * rounding.dual));
    const gap = Math.min(usual.gap, aims.gap);
    this.wanted = { primal, dual, gap };
    this.excess = worstOf({ primal: residuals.primal / primal, dual: residuals.dual / dual, gap: residuals.gap / gap });
  }

  /**
   * Whether x has stopped moving. From a point at distance d, a goal of relative weight w < d moves x by about w/d of its
   * size. So a step that moved it less shows that no such goal is still to be met.
   */
  private hasSettled(): boolean {
    // Whoever loosens the tolerances wants a quick answer.
    if (this.tolerance > COMPONENTWISE_TOLERANCE) return true;
    const { kernels, problem, frame, best } = this.job.workspace;
    const { primalUnit } = frame;
    const move = kernels.largestMove(
      this.latestPoint.primal,
      best.primal,
      problem.variables,
      primalUnit,
      LONGEST_MOVE * primalUnit,
    );
    return move <= (LIGHTEST_GOAL * this.tolerance) / Math.max(this.closest, this.tolerance);
  }
}
