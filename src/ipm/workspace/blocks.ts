// The constraints of a problem, as blocks behind one interface. A block is a range of parts, and a kernel for each
// stage in kernels/loops/stages.ts. A stage runs over every block, and leaves its sums and norms in one row of totals.
import * as cell from "../../kernels/loops/cells.ts";
import type { Pass, Step } from "../../kernels/loops/iterate.ts";
import { CROSSINGS, POINT_RESIDUALS, RESIDUALS, SLACKS } from "../../kernels/loops/stages.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import type { KktSystem } from "../linear/kkt-system.ts";
import type { Frame } from "./frame.ts";

/** The sums and norms of a point in its frame, as cells.ts describes them. */
export interface Evaluation {
  primalResidual: number;
  dualResidual: number;
  complementarity: number;
  /** The primal objective less the dual one. */
  gap: number;
  objective: number;
  variation: number;
  primalSize: number;
  rowDualSize: number;
  gradientSize: number;
  gradientTermSize: number;
  primalSum: number;
  rowDualSum: number;
}

export interface Lengths {
  primal: number;
  dual: number;
}

/** A move longer than this many of the frame's units is a matter of the origin, not of the problem. */
export const LONGEST_MOVE: number = 1e3;

export class Blocks {
  /** The number of limits, and that with what the cones count for, over which μ is the mean. */
  limitCount: number = 0;
  degree: number = 0;
  /** The pass that works on the current direction. */
  pass: Pass;
  readonly parameters: Float64Array;
  readonly limitParts: number;
  readonly coneParts: number;
  readonly candidatePass: Pass;
  private spare: Pass;
  private readonly kernels: Kernels;
  private readonly system: KktSystem;
  private readonly frame: Frame;

  constructor(kernels: Kernels, system: KktSystem, frame: Frame, passes: [Pass, Pass, Pass]) {
    this.kernels = kernels;
    this.system = system;
    this.frame = frame;
    [this.pass, this.spare, this.candidatePass] = passes;
    this.parameters = this.pass.parameters;
    this.limitParts = this.pass.limitParts;
    this.coneParts = this.pass.coneParts;
  }

  get step(): Step {
    return this.pass.step;
  }

  /** Makes the other direction the current one. */
  swapSteps(): void {
    const { pass } = this;
    this.pass = this.spare;
    this.spare = pass;
  }

  /** Runs a stage. Returns its totals, if it has any, which last until the next. */
  run(stage: number, pass: Pass = this.pass): Float64Array {
    const { team } = this.system;
    const { kernels } = this;
    if (team.threads === 1) kernels.runStage(pass, stage);
    else {
      pass.stage[0] = stage;
      team.forEachPart(kernels.runPartOfStage, pass, this.coneParts + this.limitParts);
      kernels.endStage(pass, stage);
    }
    return pass.totals;
  }

  /** Finds which limits the iterate has, with the slacks and multipliers that it implies. */
  findSlacks(): Float64Array {
    const totals = this.run(SLACKS);
    this.limitCount = totals[cell.LIMIT_COUNT];
    this.degree = totals[cell.DEGREE];
    return totals;
  }

  /** Sets the duals of the limits from multipliers that were set one by one. */
  sumMultipliers(): void {
    this.system.team.forEachPart(this.kernels.sumMultipliers, this.pass, this.limitParts);
  }

  /** Shares out `total` among the targets of the variables' limits, by prominence, on top of the right-hand side that is set. */
  raiseTargets(total: number): void {
    const { team } = this.system;
    const { kernels } = this;
    const { totals } = this.pass;
    const { variableParts } = this.pass.problem;
    team.forEachPart(kernels.measureProminence, this.pass, variableParts);
    kernels.foldTotals(totals, variableParts);
    this.parameters[cell.TARGET_PER_PROMINENCE] = total / (totals[cell.PROMINENCE_SUM] || Infinity);
    team.forEachPart(kernels.raiseTargets, this.pass, variableParts);
  }

  /** How many slacks, and how many multipliers, steps of these lengths would take below zero, and how far at most. */
  countCrossings(lengths: Lengths): Record<"count" | "depth", Lengths> {
    this.setLengths(lengths);
    const totals = this.run(CROSSINGS);
    return {
      count: { primal: totals[cell.SLACK_CROSSINGS], dual: totals[cell.MULTIPLIER_CROSSINGS] },
      depth: { primal: totals[cell.SLACK_DEFICIT], dual: totals[cell.MULTIPLIER_DEFICIT] },
    };
  }

  /** The product of the limit in this part that blocks the step, with its other factor moved by `otherLength`. */
  blockingProduct(part: number, blocked: "slack" | "multiplier", otherLength: number): number {
    return this.kernels.blockingProduct(this.pass, part, blocked === "slack" ? 1 : 0, otherLength);
  }

  setLengths({ primal, dual }: Lengths): void {
    this.parameters[cell.PRIMAL_LENGTH] = primal;
    this.parameters[cell.DUAL_LENGTH] = dual;
  }

  /** Derives everything else in the iterate from x, the duals and the slacks. */
  evaluate(): Evaluation {
    this.multiply(this.pass);
    return this.read(this.run(RESIDUALS));
  }

  /** The same for the candidate, whose cones, if it has any, are passed over. */
  evaluateCandidate(): Evaluation {
    this.multiply(this.candidatePass);
    return this.read(this.run(POINT_RESIDUALS, this.candidatePass));
  }

  weighCandidateErrors(): void {
    this.system.team.forEachPart(this.kernels.limitErrorWeights, this.candidatePass, this.limitParts);
  }

  private multiply({ point }: Pass): void {
    this.parameters[cell.PRIMAL_UNIT] = this.frame.primalUnit;
    this.parameters[cell.LONGEST_MOVE] = LONGEST_MOVE * this.frame.primalUnit;
    this.system.multiply(point.primal, point.dual, point.residual, point.Qx);
  }

  private read(totals: Float64Array): Evaluation {
    return {
      primalResidual: totals[cell.PRIMAL_RESIDUAL],
      dualResidual: totals[cell.DUAL_RESIDUAL],
      complementarity: totals[cell.COMPLEMENTARITY],
      gap: totals[cell.COMPLEMENTARITY] + totals[cell.RESIDUAL_GAP],
      objective: totals[cell.OBJECTIVE],
      variation: totals[cell.VARIATION],
      primalSize: totals[cell.PRIMAL_SIZE],
      rowDualSize: totals[cell.ROW_DUAL_SIZE],
      gradientSize: totals[cell.GRADIENT_SIZE],
      gradientTermSize: totals[cell.GRADIENT_TERM_SIZE],
      primalSum: totals[cell.PRIMAL_SUM],
      rowDualSum: totals[cell.ROW_DUAL_SUM],
    };
  }
}
