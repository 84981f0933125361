// The optimality conditions of a QP, linearized on the limits that bind:  Q·Δx − Aᵀ·Δy − Δz = force,  where each variable
// or row that binds moves at a given rate, and the others have no multiplier. The system is symmetric.
import { senseSign } from "../../problem/model.ts";
import type { Point } from "../../problem/result.ts";
import { multiplyTransposedVector, multiplyVector, symmetricProduct } from "../../sparse/products.ts";
import { ActiveSet } from "../active-set/active-set.ts";
import { restoreDuals } from "../form/postsolve.ts";
import { type Job, recoverPoint, scalePoint } from "../workspace/translate.ts";

/** Relative to the size of the point: a slack or a multiplier that is zero, and the error that a solve may leave. */
const ZERO: number = 1e-9;
const ERROR: number = 1e-12;
/** A solve that ends this many times less exact than that, or this many times larger than its data, has no solution. */
const UNSOLVED: number = 1e6;
const HUGE: number = 1e12;
const MOST_GUESSES: number = 4;

export const DOUBTS = {
  kink: "A limit binds with no multiplier, so the solution has a kink here. The rates are those on one side of it.",
  primal: "The solution is not unique, so it has no derivative.",
  dual: "The limits that bind are not independent, so their multipliers are not unique, and some changes have no solution.",
} as const;

/** In the signs of minimization, and on the caller's variables and rows. */
export class Linearization {
  /** For each variable and then row: 1 where the lower limit binds, −1 where the upper one does, and 0 where neither. */
  readonly sides: Int8Array;
  readonly doubt: keyof typeof DOUBTS | undefined;
  private readonly job: Job;
  private readonly active: ActiveSet;

  /** Factors the system, in the job's workspace, which then must not be used for anything else. */
  constructor(job: Job, solution: Point) {
    this.job = job;
    this.active = new ActiveSet(job.workspace);
    this.sides = new Int8Array(job.reduction.remains.length);
    scalePoint(job, solution, job.workspace.candidate);
    const isStrict = this.findActiveSet();
    const presolveDoubt = this.findSides();
    this.doubt = this.probe() ?? presolveDoubt ?? (isStrict ? undefined : "kink");
  }

  /** `rates` holds an entry for each variable and then row, which counts where that binds. */
  solve(force: Float64Array, rates: Float64Array): Point {
    const { model, reduction, workspace } = this.job;
    const { place } = workspace.structure;
    const { unscale, dualUnscale } = workspace.problem;
    const { rhs } = workspace.system;
    const n = force.length;
    const x = this.moveHeldVariables(rates);
    const [pull, activity] = [this.curvatureTimes(x), multiplyVector(model.A, x)];
    const isUnknown = (i: number): boolean =>
      reduction.remains[i] === 1 && i < n !== (this.active.binds[place[i]] === 1);
    rhs.fill(0);
    for (let i = 0; i < place.length; i++) {
      if (isUnknown(i))
        rhs[place[i]] =
          i < n ? (force[i] - pull[i]) / dualUnscale[place[i]] : (rates[i] - activity[i - n]) / unscale[place[i]];
    }
    const solution = this.solveOnActiveSet();
    const rowDuals = new Float64Array(model.A.rows);
    for (let i = 0; i < place.length; i++) {
      if (isUnknown(i) && i < n) x[i] = solution[place[i]] * unscale[place[i]];
      else if (isUnknown(i)) rowDuals[i - n] = solution[place[i]] * dualUnscale[place[i]];
    }
    return { x, rowDuals, boundDuals: this.balanceHeldVariables(force, x, rowDuals) };
  }

  private curvatureTimes(x: Float64Array): Float64Array {
    const sign = senseSign(this.job.model);
    return symmetricProduct(this.job.model.Q, x).map((entry) => sign * entry);
  }

  /** Moves the candidate to the exact solution on its active set. Returns whether no slack and multiplier both vanish there. */
  private findActiveSet(): boolean {
    const { active } = this;
    const { blocks } = this.job.workspace;
    for (let guess = 1; ; guess++) {
      active.guess(blocks.evaluateCandidate(), 0);
      active.solve({ primal: ERROR * active.scale, dual: ERROR * active.scale * active.unit, gap: Infinity });
      const margin = active.leastMargin();
      if (margin > -ZERO || guess === MOST_GUESSES) return margin > ZERO;
    }
  }

  /** Reads the active set on the caller's problem. What presolve removed can bind too, and raise a doubt of its own. */
  private findSides(): keyof typeof DOUBTS | undefined {
    const { job, active, sides } = this;
    const { model, reduction, workspace } = job;
    const { place } = workspace.structure;
    const point = recoverPoint(job, workspace.candidate);
    const n = point.x.length;
    const sign = senseSign(model);
    const activity = multiplyVector(model.A, point.x);
    const terms = multiplyVector({ ...model.A, values: model.A.values.map(Math.abs) }, point.x.map(Math.abs));
    let doubt: keyof typeof DOUBTS | undefined;
    for (let i = 0; i < sides.length; i++) {
      const [value, size, dual] =
        i < n
          ? [point.x[i], Math.abs(point.x[i]), point.boundDuals[i]]
          : [activity[i - n], terms[i - n], point.rowDuals[i - n]];
      const [lower, upper] = i < n ? [model.lower[i], model.upper[i]] : [model.rowLower[i - n], model.rowUpper[i - n]];
      const sideAt = Math.abs(value - lower) <= ZERO * size ? 1 : -Number(Math.abs(value - upper) <= ZERO * size);
      if (reduction.remains[i] && i >= n) sides[i] = active.binds[place[i]] * (Math.sign(sign * dual) || sideAt || 1);
      else sides[i] = Math.sign(sign * dual) || (lower === upper || (i < n && active.binds[place[i]]) ? sideAt : 0);
      if (sides[i] === 0 && sideAt !== 0 && !reduction.remains[i]) doubt ??= "kink";
    }
    return this.assignSingletons() ?? doubt;
  }

  /** A variable is held by its own bound or by one singleton row. Any further limit that binds depends on those. */
  private assignSingletons(): keyof typeof DOUBTS | undefined {
    const { sides, job } = this;
    const { remains, removals } = job.reduction;
    const n = job.model.c.length;
    const holders = Int32Array.from(sides.subarray(0, n), Math.abs);
    let unassigned = sides.reduce((count, side, i) => count + (i >= n && !remains[i] ? Math.abs(side) : 0), 0);
    for (const removal of removals) {
      if (removal.kind !== "singleton" || sides[n + removal.row] === 0) continue;
      // The bound that a singleton row became binds, but is not the caller's.
      if (holders[removal.variable] === 1 && !this.isAtOwnBound(removal.variable)) sides[removal.variable] = 0;
      else if (holders[removal.variable] > 0) continue;
      holders[removal.variable] = 2;
      unassigned--;
    }
    if (holders.some((count, j) => count === 0 && !remains[j])) return "primal";
    return unassigned > 0 ? "dual" : undefined;
  }

  private isAtOwnBound(j: number): boolean {
    const { model, reduction } = this.job;
    return this.sides[j] > 0 ? model.lower[j] === reduction.lower[j] : model.upper[j] === reduction.upper[j];
  }

  /** The rates of the variables that a bound or a singleton row holds, and zero for the others. */
  private moveHeldVariables(rates: Float64Array): Float64Array {
    const { sides } = this;
    const { A } = this.job.model;
    const x = rates.slice(0, A.cols).map((rate, j) => (sides[j] === 0 ? 0 : rate));
    const activity = new Float64Array(A.rows);
    for (const removal of this.job.reduction.removals) {
      const j = removal.variable;
      if (removal.kind === "variable") {
        for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) activity[A.rowIdx[at]] += A.values[at] * x[j];
      } else if (sides[A.cols + removal.row] !== 0 && sides[j] === 0) {
        x[j] = (rates[A.cols + removal.row] - activity[removal.row]) / removal.coefficient;
      }
    }
    return x;
  }

  /** The bound duals of the held variables. Those that singleton rows hold pass on to `rowDuals`. */
  private balanceHeldVariables(force: Float64Array, x: Float64Array, rowDuals: Float64Array): Float64Array {
    const { model, program, reduction } = this.job;
    const { sides } = this;
    const pushed = multiplyTransposedVector(model.A, rowDuals);
    const boundDuals = this.curvatureTimes(x).map(
      (pull, j) => pull - force[j] - (reduction.remains[j] ? pushed[j] : 0),
    );
    const removals = reduction.removals.map((removal) => {
      const holds =
        removal.kind === "singleton" && sides[x.length + removal.row] !== 0 && sides[removal.variable] === 0;
      return { ...removal, setsLower: holds, setsUpper: holds };
    });
    restoreDuals(program, { ...reduction, removals }, { rowDuals, boundDuals });
    return boundDuals.map((dual, j) => (sides[j] === 0 ? 0 : dual));
  }

  /** Solves for the system's right-hand side. A solution that is not one is left with an error of Infinity. */
  private solveOnActiveSet(): Float64Array {
    const { kernels, system, problem, blocks, size } = this.job.workspace;
    const { firstRow } = problem;
    const { solution } = blocks.step;
    const { unit } = this.active;
    const scale =
      Math.max(kernels.largestOf(system.rhs, 0, firstRow) / unit, kernels.largestOf(system.rhs, firstRow, size)) || 1;
    system.weights.fill(1 / (ERROR * scale * unit), 0, firstRow).fill(1 / (ERROR * scale), firstRow);
    system.solve(solution);
    const length = Math.max(
      kernels.largestOf(solution, 0, firstRow),
      kernels.largestOf(solution, firstRow, size) / unit,
    );
    if (!(length < HUGE * scale)) system.lastError = Infinity;
    return solution;
  }

  /** A singular system has no solution for a right-hand side with no pattern in it. */
  private probe(): keyof typeof DOUBTS | undefined {
    const { reduction, workspace, model } = this.job;
    const { place } = workspace.structure;
    const { system } = workspace;
    const n = model.c.length;
    return (["primal", "dual"] as const).find((kind) => {
      const [from, to, binds] = kind === "primal" ? [0, n, 0] : [n, place.length, 1];
      system.rhs.fill(0);
      for (let i = from; i < to; i++)
        if (reduction.remains[i] && this.active.binds[place[i]] === binds)
          system.rhs[place[i]] = Math.sin((i + 1) ** 2);
      this.solveOnActiveSet();
      return system.lastError > UNSOLVED;
    });
  }
}
