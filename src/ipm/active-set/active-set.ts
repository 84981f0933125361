// Active sets: guessing which limits bind, and solving exactly with those as equalities.
import { NO_WEIGHT } from "../../kernels/loops/limits.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { Residuals } from "../../problem/result.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { dualPerPrimal, factorize, primalScale, setAllowedErrors } from "../workspace/newton.ts";
import { REGULARIZATION } from "../workspace/regularizer.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A diagonal entry this large holds a bound variable still, and a loose row's dual at zero. */
export const HOLDING: number = 1 / NO_WEIGHT;

/** The limits that the workspace's candidate is held to. */
export class ActiveSet {
  /** For each variable and row, 1 if a limit binds, and then that limit. */
  readonly binds: Uint8Array;
  readonly limits: Float64Array;
  /** The size of the point, and that of its duals over that. */
  scale: number = 1;
  unit: number = 1;
  private readonly workspace: Workspace;

  constructor(workspace: Workspace, memory: Memory) {
    this.workspace = workspace;
    this.binds = memory.flags(workspace.size);
    this.limits = memory.workDoubles(workspace.size);
  }

  /** A limit binds if its multiplier outweighs its slack, or if the slack is within `margin` of the point's size. */
  guess(evaluation: Evaluation, margin: number): void {
    const { frame, problem, candidate, size } = this.workspace;
    const { lower, upper, firstRow } = problem;
    const { primal, dual } = candidate;
    const { binds, limits } = this;
    this.scale = primalScale(frame, evaluation);
    this.unit = dualPerPrimal(frame, evaluation);
    const near = margin * this.scale;
    for (let i = 0; i < size; i++) {
      const pushed = primal[i] - dual[i] / this.unit;
      const atLower = pushed < lower[i] + near || lower[i] === upper[i];
      binds[i] = atLower || pushed > upper[i] - near ? 1 : 0;
      limits[i] = binds[i] ? (atLower ? lower[i] : upper[i]) : 0;
      if (binds[i] && i < firstRow) primal[i] = limits[i];
    }
    // What the structure has added is no part of the problem.
    binds.fill(1, problem.variables, firstRow);
  }

  /** Factors the system in which what binds is held, and what does not has no multiplier. */
  private factorize(): void {
    const { problem, system, size } = this.workspace;
    const { diagonal } = system.kkt;
    diagonal.fill(HOLDING);
    for (let j = 0; j < problem.firstRow; j++) if (!this.binds[j]) diagonal[j] = problem.diagonalOfQ[j];
    for (let i = problem.firstRow; i < size; i++) if (this.binds[i]) diagonal[i] = 0;
    factorize(this.workspace, REGULARIZATION, this.unit);
  }

  /** Moves the candidate to the optimum of the active set, by one Newton step. */
  solve(allowed: Residuals, leastGain: number = 0): void {
    const { problem, candidate, system, blocks, size } = this.workspace;
    const { firstRow } = problem;
    const { primal, dual, residual } = candidate;
    const { solution } = blocks.step;
    const { binds } = this;
    for (let i = 0; i < size; i++) if (i < firstRow || !binds[i]) dual[i] = 0;
    this.findResiduals();
    for (let i = 0; i < size; i++) system.rhs[i] = i < firstRow === (binds[i] === 1) ? 0 : residual[i];
    this.factorize();
    setAllowedErrors(blocks, allowed);
    blocks.weighCandidateErrors();
    system.solve(solution, leastGain);
    for (let j = 0; j < firstRow; j++) if (!binds[j]) primal[j] += solution[j];
    for (let i = firstRow; i < size; i++) if (binds[i]) dual[i] += solution[i];
    this.findResiduals();
    for (let j = 0; j < firstRow; j++) if (binds[j]) dual[j] = -residual[j];
  }

  /** The least multiplier of an inequality that binds, or slack of one that does not, relative to the point's size. */
  leastMargin(): number {
    const { problem, candidate, size } = this.workspace;
    const { lower, upper } = problem;
    const { primal, dual } = candidate;
    let least = Infinity;
    for (let i = 0; i < size; i++) {
      if (!this.binds[i]) least = Math.min(least, primal[i] - lower[i], upper[i] - primal[i]);
      else if (lower[i] < upper[i] && (i < problem.variables || i >= problem.firstRow)) {
        least = Math.min(least, (this.limits[i] === lower[i] ? dual[i] : -dual[i]) / this.unit);
      }
    }
    return least / this.scale;
  }

  /** Zeroes each multiplier that pulls towards its limit. Its sign would select the opposite limit, however far away. */
  dropWrongSigns(): void {
    const { problem, candidate, size } = this.workspace;
    const { dual } = candidate;
    for (let i = 0; i < size; i++)
      if (this.limits[i] !== (dual[i] > 0 ? problem.lower[i] : problem.upper[i])) dual[i] = 0;
  }

  private findResiduals(): void {
    const { problem, candidate, blocks, size } = this.workspace;
    const { primal, residual } = candidate;
    blocks.evaluateCandidate();
    for (let i = problem.firstRow; i < size; i++) residual[i] = this.limits[i] - primal[i];
  }
}
