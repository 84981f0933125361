import type { Vector } from "../problem/problem.ts";
import type { Status } from "../problem/result.ts";
import type { Matrix } from "../sparse/csc.ts";

/** xₖ₊₁ = A·xₖ + B·uₖ + offset. */
export interface Dynamics {
  A: Matrix;
  B: Matrix;
  offset?: Vector;
}

/** A positive semidefinite matrix, its diagonal, or one number for its whole diagonal. */
export type Weight = Matrix | Vector | number;

/** One number for everything, one vector for every step, or a vector for each step of the horizon, counted from now. */
export type Schedule = number | Vector | ReadonlyArray<Vector>;

/** Passing a state limit by v costs linear·v + quadratic·v² at each step. A penalty is one number, or one for each state. */
export interface SoftLimits {
  linear?: Vector | number;
  quadratic?: Vector | number;
  /** The indices of the states whose limits are soft. All when absent. */
  states?: Vector;
}

/** Chooses u₀ … u_N₋₁ and so x₁ … x_N. Schedules of states cover x₁ … x_N, and those of inputs u₀ … u_N₋₁. */
export interface ControlProblem {
  /** N, the number of steps planned. */
  horizon: number;
  /** The same at every step, or one for each step. */
  dynamics: Dynamics | readonly Dynamics[];
  /** Q in (x − stateReference)ᵀQ(x − stateReference), for x₁ … x_N₋₁. */
  stateCost: Weight;
  /** R in (u − inputReference)ᵀR(u − inputReference). */
  inputCost: Weight;
  /** Takes the place of Q for x_N. */
  terminalCost?: Weight;
  /** S in ΔuᵀSΔu, where Δuₖ = uₖ − uₖ₋₁. */
  rateCost?: Weight;
  stateReference?: Schedule;
  inputReference?: Schedule;
  stateLower?: Schedule;
  stateUpper?: Schedule;
  inputLower?: Schedule;
  inputUpper?: Schedule;
  /** On Δu. */
  rateLower?: Schedule;
  rateUpper?: Schedule;
  /** Without it, the state limits are hard. */
  soft?: SoftLimits;
  /** u₋₁, zero when absent. Each step replaces it with the input that it returns. */
  previousInput?: Vector;
}

/** With any status but `optimal` and `inaccurate`, it is the rest of the last plan, run from the present state. */
export interface Plan {
  status: Status;
  message: string;
  /** To be applied now. It always keeps the input limits, and the rate limits unless the two clash. */
  input: Float64Array;
  /** u₀ … u_N₋₁. */
  inputs: Float64Array[];
  /** x₀ … x_N. */
  states: Float64Array[];
  /** Penalties included. NaN if the solve failed. */
  cost: number;
  /** The most by which any of x₁ … x_N passes a limit. */
  violation: number;
  iterations: number;
}
