// Termination: judges each point in the frame, then on the caller's problem once it is near, and keeps the best.
import type { Memory } from "../../kernels/pool.ts";
import { type Measurement, ResidualMeter, senseSign } from "../../problem/measure.ts";
import type { Point } from "../../problem/result.ts";
import type { Evaluation, Lengths } from "../iteration/blocks.ts";
import { type Job, recoverPoint, zeroPoint } from "../setup/translate.ts";
import type { ScaledPoint } from "../setup/workspace.ts";
import { misalignmentOf } from "./alignment.ts";
import type { Budget, StepReport } from "./budget.ts";
import { Prover } from "./certificates.ts";
import { closeGap } from "./last-digits.ts";
import type { Outcome } from "./outcome.ts";
import { type Assessment, allowedFor, assess, excessOf, type Tolerances } from "./tolerances.ts";

/** Distances within which the objective has its final sign, there surely is a solution, and only rounding is left. */
const HAS_SIGN: number = 0.01;
const NEAR: number = 1e-6;
const AT_ROUNDING: number = 1e-13;

/** A violation this many times the tightest tolerance is no matter of convergence. */
const CLEAR_VIOLATION: number = 1e4;

/** An iterate whose misalignment is this many times what is wanted is not measured, while each step divides that by this. */
const MISALIGNED: number = 3;
const ALIGNING: number = 1.5;

// Points rank by excess within these classes.
/** Up to here they meet all that is wanted, */
const CONVERGED: number = 1;
/** all that is required, */
const ACCEPTABLE: number = 2;
/** and what is required in the frame but not the caller's tolerances. */
const MEASURED: number = 3;

/** Within one of `top`, for an excess above 1. By its logarithm, so that even those of hopeless tolerances differ. */
function rankBelow(top: number, excess: number): number {
  return top - 1 / (1 + Math.log(excess));
}

export class Monitor {
  readonly job: Job;
  readonly budget: Budget;
  /** Ends with the solve. */
  readonly memory: Memory;
  /** Of the point judged last, with the worst ratio of any of its residuals to what is wanted. */
  latest!: Assessment;
  excess: number = Infinity;
  /** In the caller's units, as far as they are known. */
  callerTolerances: Lengths;
  /** Whether any point has met the primal tolerance, or the dual one, at the smallest scale that any has had. */
  hasBeenFeasible: boolean = false;
  hasBeenDualFeasible: boolean = false;
  readonly tightest: Lengths = { primal: Infinity, dual: Infinity };
  /** The least distance that any has had. */
  closest: number = Infinity;
  bestEvaluation!: Evaluation;
  /** False if the best point lies on a face. */
  isBestInterior: boolean = true;
  private readonly tolerances: Tolerances;
  private madeProver: Prover | undefined;
  private readonly meter: ResidualMeter;
  private readonly point: Point;
  private latestPoint!: ScaledPoint;
  private latestEvaluation!: Evaluation;
  private hasMeasured: boolean = false;
  private misalignment: number = Infinity;
  private hasSufficed: boolean = false;
  private bestRank: number = Number.NaN;
  /** Set while `point` holds the best one. */
  private bestMeasurement: Measurement | undefined;

  constructor(job: Job, tolerances: Tolerances, budget: Budget, memory: Memory) {
    const known = tolerances.relative > 0 ? Infinity : tolerances.absolute;
    this.job = job;
    this.tolerances = tolerances;
    this.budget = budget;
    this.memory = memory;
    this.callerTolerances = { primal: known, dual: known };
    this.meter = new ResidualMeter(job.model, memory);
    this.point = zeroPoint(job.model);
  }

  /** Made at first need, which most solves never have. */
  get prover(): Prover {
    this.madeProver ??= new Prover(this.job, this.memory);
    return this.madeProver;
  }

  get isConverged(): boolean {
    return this.bestRank <= CONVERGED;
  }

  get isAcceptable(): boolean {
    return this.bestRank <= ACCEPTABLE;
  }

  get isAtRounding(): boolean {
    return this.closest <= AT_ROUNDING;
  }

  /** Whether another run has nothing to gain. At the limit of rounding it ends on other last digits, which may do. */
  get isSettled(): boolean {
    return this.isAcceptable || (this.isAtRounding && this.tolerances.frame <= AT_ROUNDING);
  }

  /** Whether no point has been feasible, and the best passes for that only because it lies so far out. */
  get isFeasibleByRounding(): boolean {
    return !this.hasBeenFeasible && this.bestEvaluation.primalResidual > CLEAR_VIOLATION * this.tightest.primal;
  }

  get isNear(): boolean {
    return this.closest <= NEAR;
  }

  /** A polished point is the better answer if it converges, even where another has smaller residuals. */
  judgeIterate(evaluation: Evaluation, isPolished: boolean = false): void {
    this.judge(this.job.workspace.iterate, evaluation, isPolished);
  }

  judgeCandidate(evaluation: Evaluation): void {
    this.judge(this.job.workspace.candidate, evaluation, true);
  }

  /** Keeps a candidate that is no result of the method, to have something to return. */
  keepCandidate(evaluation: Evaluation): void {
    const { candidate } = this.job.workspace;
    this.assess(candidate, evaluation);
    const hasCones = this.job.program.groups.length > 0;
    this.keep(candidate, hasCones ? Infinity : MEASURED + this.latest.distance, undefined);
  }

  /** Counts and reports an iteration that ended at the point judged last. */
  endIteration(step: StepReport): void {
    const { suffices } = this.tolerances;
    this.budget.endIteration(step, () => this.measure(this.latestPoint, false));
    if (!suffices || !(this.latest.distance < HAS_SIGN)) return;
    this.bestMeasurement = undefined;
    recoverPoint(this.job, this.latestPoint, this.point);
    this.hasSufficed = suffices(this.point);
  }

  /** What forbids another iteration, if anything does. */
  interruption(): Outcome | undefined {
    const end = this.hasSufficed ? "stopped" : this.budget.interruption();
    return end && { end };
  }

  /** The best point, on the caller's problem. */
  best(): { point: Point; measurement: Measurement } {
    this.bestMeasurement ??= this.measure(this.job.workspace.best, this.bestRank < MEASURED);
    return { point: this.point, measurement: this.bestMeasurement };
  }

  private assess(scaled: ScaledPoint, evaluation: Evaluation): void {
    const { model, workspace } = this.job;
    this.latest = assess(this.tolerances, workspace.frame, evaluation, senseSign(model) * model.offset);
    this.latestPoint = scaled;
    this.latestEvaluation = evaluation;
  }

  private judge(scaled: ScaledPoint, evaluation: Evaluation, isPolished: boolean): void {
    this.assess(scaled, evaluation);
    const { residuals, wanted, required, distance } = this.latest;
    const excess = excessOf(residuals, wanted);
    const isSlow = this.hasMeasured || excess > this.excess / 4;
    this.excess = excess;
    this.closest = Math.min(this.closest, distance);
    this.noteFeasibility();
    const frameShortfall = excessOf(residuals, required);
    if (frameShortfall > 1 || (this.excess > 1 && !isSlow) || (!isPolished && this.isAligning())) {
      this.keep(scaled, MEASURED + Math.max(0, distance), undefined);
      return;
    }
    const measurement = this.measure(scaled, true);
    const allowed = allowedFor(this.tolerances, measurement);
    const shortfall = excessOf(measurement.residuals, allowed);
    this.hasMeasured = true;
    this.callerTolerances = allowed;
    this.excess = Math.max(this.excess, shortfall, this.dualExcess(measurement));
    let rank = rankBelow(MEASURED, shortfall);
    if (shortfall <= 1) rank = this.excess > 1 ? rankBelow(ACCEPTABLE, this.excess) : this.excess;
    this.keep(scaled, rank <= CONVERGED && isPolished ? 0 : rank, measurement);
  }

  /** Whether the cones of quadratic rows are still being centred, so that a measurement can wait. */
  private isAligning(): boolean {
    if (!this.job.quadratics?.length) return false;
    const before = this.misalignment;
    this.misalignment = misalignmentOf(this.job);
    return this.misalignment > MISALIGNED * this.latest.wanted.dual && ALIGNING * this.misalignment < before;
  }

  /** With quadratic rows, the frame's dual residual does not stand for the caller's: see alignment.ts. */
  private dualExcess({ residuals, scales }: Measurement): number {
    if (!this.job.quadratics?.length) return 0;
    const { unscale } = this.job.workspace.problem;
    const least = this.latest.wanted.dual / unscale[0];
    return residuals.dual / (this.tolerances.frame * 100 * scales.dual + (least || 0)) || 0;
  }

  private measure(scaled: ScaledPoint, isFinal: boolean): Measurement {
    const { job, point, meter, tolerances } = this;
    this.bestMeasurement = undefined;
    recoverPoint(job, scaled, point);
    const measurement = meter.measure(job.model, point);
    return isFinal ? closeGap(job.model, point, measurement, allowedFor(tolerances, measurement), meter) : measurement;
  }

  private noteFeasibility(): void {
    const { tightest } = this;
    const { residuals, wanted } = this.latest;
    if (wanted.primal < tightest.primal) tightest.primal = wanted.primal;
    if (wanted.dual < tightest.dual) tightest.dual = wanted.dual;
    this.hasBeenFeasible ||= residuals.primal <= tightest.primal || this.job.workspace.frame.isOriginFeasible;
    this.hasBeenDualFeasible ||= residuals.dual <= tightest.dual;
  }

  private keep(scaled: ScaledPoint, rank: number, measurement: Measurement | undefined): void {
    if (rank >= this.bestRank && rank > 0) return;
    const { kernels, best, candidate, size } = this.job.workspace;
    this.bestRank = rank;
    this.isBestInterior = scaled !== candidate;
    this.bestMeasurement = measurement;
    this.bestEvaluation = this.latestEvaluation;
    kernels.copyRange(best.primal, scaled.primal, 0, size);
    kernels.copyRange(best.dual, scaled.dual, 0, size);
  }
}
