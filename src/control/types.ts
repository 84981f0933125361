import type { Vector } from "../problem/problem.ts";
import type { Info, Status } from "../problem/result.ts";
import type { Matrix } from "../sparse/csc.ts";

/** xₖ₊₁ = A·xₖ + B·uₖ + offset. */
export interface Dynamics {
  A: Matrix;
  B: Matrix;
  offset?: Vector | undefined;
}

/** What `discretize` returns. It has an offset if the continuous dynamics had one. */
export interface DiscreteDynamics {
  A: number[][];
  B: number[][];
  offset?: number[];
}

/** A positive semidefinite matrix, its diagonal, or one number for its whole diagonal. */
export type Weight = Matrix | Vector | number;

/** A weight for each step of the horizon, counted from now. A bare list would read as a diagonal or a matrix. */
export interface WeightsByStep {
  byStep: readonly Weight[];
}

/** One number for everything, one vector for every step, or a vector for each step of the horizon, counted from now. */
export type Schedule = number | Vector | ReadonlyArray<Vector>;

/**
 * C·xₖ + D·uₖ for k = 0 … N−1, where a row with no entry in D has no limit at k = 0, since nothing can move it.
 * If D has no entries at all, it is C·xₖ for k = 1 … N.
 */
export interface Combination {
  C?: Matrix | undefined;
  D?: Matrix | undefined;
}

/** Passing a limit by v costs linear·v + quadratic·v² at each step. Each is one number, or one for each entry. */
export interface Penalty {
  linear?: Vector | number | undefined;
  quadratic?: Vector | number | undefined;
}

export interface SoftLimits extends Penalty {
  /** The indices of the states whose limits are soft. All when absent. */
  states?: Vector | undefined;
}

export interface SoftRows extends Penalty {
  /** The indices of the rows whose limits are soft. All when absent. */
  rows?: Vector | undefined;
}

/** lower ≤ A·x_N ≤ upper. */
export interface Polytope {
  A: Matrix;
  lower?: Vector | number | undefined;
  upper?: Vector | number | undefined;
  soft?: SoftRows | undefined;
}

/** (x_N − center)ᵀP(x_N − center) ≤ radius². */
export interface Ellipsoid {
  /** `"riccati"` takes the matrix and the centre of that terminal cost. */
  P: Weight | "riccati";
  /** The last `stateReference` when absent. */
  center?: Vector | number | undefined;
  /** 1 when absent. Infinity is no limit. */
  radius?: number | undefined;
  /** For the amount by which the radius is passed. */
  soft?: Penalty | undefined;
}

/** Chooses u₀ … u_N₋₁ and so x₁ … x_N. Schedules of states cover x₁ … x_N, and those of inputs u₀ … u_N₋₁. */
export interface ControlProblem {
  /** N, the number of steps planned. */
  horizon: number;
  /** The same at every step, or one for each step. */
  dynamics: Dynamics | readonly Dynamics[];
  /** Q in (x − stateReference)ᵀQ(x − stateReference). Give 0 for none. */
  stateCost: Weight | WeightsByStep;
  /** R in (u − inputReference)ᵀR(u − inputReference). */
  inputCost: Weight | WeightsByStep;
  /** Takes the place of Q for x_N. `"riccati"` is the cost of going on for ever as in the last step, with no limits. */
  terminalCost?: Weight | "riccati" | undefined;
  /** S in ΔuᵀSΔu, where Δuₖ = uₖ − uₖ₋₁. */
  rateCost?: Weight | WeightsByStep | undefined;
  stateReference?: Schedule | undefined;
  inputReference?: Schedule | undefined;
  /** p in the linear costs pᵀx and pᵀu. */
  statePrice?: Schedule | undefined;
  inputPrice?: Schedule | undefined;
  stateLower?: Schedule | undefined;
  stateUpper?: Schedule | undefined;
  inputLower?: Schedule | undefined;
  inputUpper?: Schedule | undefined;
  /** On Δu. */
  rateLower?: Schedule | undefined;
  rateUpper?: Schedule | undefined;
  /** On ‖u‖₂: one number, or a finite one for each step. */
  maxInputNorm?: Vector | number | undefined;
  /** Without it, the state limits are hard. */
  soft?: SoftLimits | undefined;
  /** The outputs y: the same at every step, or one for each step. */
  output?: Combination | readonly Combination[] | undefined;
  /** W in (y − outputReference)ᵀW(y − outputReference). */
  outputCost?: Weight | WeightsByStep | undefined;
  outputReference?: Schedule | undefined;
  outputLower?: Schedule | undefined;
  outputUpper?: Schedule | undefined;
  outputSoft?: SoftRows | undefined;
  /** Further mixes of states and inputs, which have limits but no cost. */
  mixed?: Combination | readonly Combination[] | undefined;
  mixedLower?: Schedule | undefined;
  mixedUpper?: Schedule | undefined;
  mixedSoft?: SoftRows | undefined;
  /** Where x_N must lie. */
  terminalSet?: Polytope | Ellipsoid | undefined;
  /** u₋₁, zero when absent. Each step replaces it with the input that it returns. */
  previousInput?: Vector | undefined;
}

/** The fields that an update replaces. One that is `undefined` stays as it was. */
export type Changes = { [Field in Exclude<keyof ControlProblem, "horizon">]?: ControlProblem[Field] | undefined };

export interface Plan {
  status: Status;
  message: string;
  /**
   * `solution` for the statuses `optimal` and `inaccurate`. Otherwise the `fallback`, which holds the plant to the last
   * plan by feedback, or `unfinished` if the solver's iterate has improved on that plan.
   */
  source: "solution" | "unfinished" | "fallback";
  /** To be applied now. It always keeps the input limits and the norm, and the rate limits unless they clash. */
  input: Float64Array;
  /** u₀ … u_N₋₁. */
  inputs: Float64Array[];
  /** x₀ … x_N. */
  states: Float64Array[];
  /** One for each step, if the problem has outputs. */
  outputs: Float64Array[];
  /** Penalties included. NaN for the fallback. */
  cost: number;
  /** The most by which a state, an output or a mix passes a limit, or x_N leaves the terminal set. */
  violation: number;
  iterations: number;
  info: Info;
}

/** How the input of a plan changes with the state that it was planned from. */
export interface Gain {
  /** ∂u₀/∂x₀, with a row for each input. It is −K in the usual u = −Kx. */
  matrix: number[][];
  /** False at a kink or where the solution is not unique, and for a plan that is no solution, whose matrix is zero. */
  isDifferentiable: boolean;
  /** Why it is not differentiable. */
  message?: string;
}
