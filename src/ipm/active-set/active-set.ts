// Active sets: guessing which limits bind, and solving exactly with those as equalities.
import type { Residuals } from "../../problem/result.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { dualPerPrimal, factorize, primalScale, setAllowedErrors } from "../workspace/newton.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** The limits that the workspace's candidate is held to. */
export class ActiveSet {
  /** For each variable and row, 1 if a limit binds, and then that limit. */
  readonly binds: Int32Array;
  readonly limits: Float64Array;
  /** The size of the point, and that of its duals over that. */
  scale: number = 1;
  unit: number = 1;
  private readonly workspace: Workspace;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.binds = workspace.active.binds;
    this.limits = workspace.active.limits;
  }

  /** From the last step, if that led to the point. Else a limit also binds if its slack is within `margin` of the point's size. */
  guess(evaluation: Evaluation, margin: number, isStepped: boolean = false): void {
    const { kernels, frame, blocks, active } = this.workspace;
    this.scale = primalScale(frame, evaluation);
    this.unit = dualPerPrimal(frame, evaluation);
    kernels.guessActiveSet(
      blocks.candidatePass,
      active,
      this.unit,
      margin * this.scale,
      blocks.step,
      isStepped ? 1 : 0,
    );
  }

  /**
   * Moves the candidate to the optimum of the active set, by one Newton step. If it has just been judged, the step starts
   * from the verdict's exact residuals, which makes it Wilkinson's refinement in extended precision.
   */
  solve(allowed: Residuals, leastGain: number = 0, isJudged: boolean = false): void {
    const { kernels, system, blocks, active } = this.workspace;
    const pass = blocks.candidatePass;
    kernels.clearLooseDuals(pass, active);
    blocks.evaluateCandidate();
    kernels.setActiveSystem(pass, active);
    if (isJudged) kernels.takeExactResiduals(this.workspace.audit, pass, active);
    factorize(this.workspace, this.unit);
    setAllowedErrors(blocks, allowed);
    blocks.weighCandidateErrors();
    system.solve(pass.step.solution, leastGain);
    kernels.takeActiveStep(pass, active);
    blocks.evaluateCandidate();
    kernels.balanceBounds(pass, active);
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
}
