// Inputs and states over the horizon, in storage that a controller reuses at every step.
import { views } from "./dense.ts";
import type { Sizes } from "./readers.ts";
import type { Plan } from "./types.ts";

export class Trajectory {
  /** u₋₁, x₀, u₀, x₁ … u_N₋₁, x_N. The regulator's state, xₖ or (uₖ₋₁, xₖ), thus ends where uₖ begins. */
  readonly values: Float64Array;
  readonly stride: number;
  readonly previousInput: Float64Array;
  readonly inputs: Float64Array[];
  readonly states: Float64Array[];

  constructor({ horizon, states, inputs }: Sizes) {
    this.stride = inputs + states;
    this.values = new Float64Array((horizon + 1) * this.stride);
    this.previousInput = this.values.subarray(0, inputs);
    this.inputs = views(this.values, this.stride, inputs, this.stride, horizon);
    this.states = views(this.values, inputs, states, this.stride, horizon + 1);
  }

  /** The same input and state at every step. */
  hold(input: Float64Array, state: Float64Array): void {
    for (let at = 0; at < this.values.length; at += this.stride) {
      this.values.set(input, at);
      this.values.set(state, at + input.length);
    }
  }

  /** The solver's variables, in which each stage of `width` begins with uₖ and xₖ₊₁. */
  read(previousInput: Float64Array, state: Float64Array, x: Float64Array, width: number): void {
    const { values, stride } = this;
    this.previousInput.set(previousInput);
    this.states[0].set(state);
    for (let k = 0; k < this.inputs.length; k++) {
      for (let i = 0; i < stride; i++) values[(k + 1) * stride + i] = x[k * width + i];
    }
  }

  /** from + share·(to − from). Either may be this one. */
  blend({ values: from }: Trajectory, { values: to }: Trajectory, share: number): void {
    for (let i = 0; i < from.length; i++) this.values[i] = share === 1 ? to[i] : from[i] + share * (to[i] - from[i]);
  }

  /** One step later: the first stage is gone, and the last one is repeated. */
  shift(): void {
    this.values.copyWithin(0, this.stride);
  }

  /** Copies for the caller. Views of one buffer take half the memory of as many arrays. */
  copy(): Pick<Plan, "input" | "inputs" | "states"> {
    const { stride, inputs, states } = this;
    const values = this.values.slice();
    return {
      input: inputs[0].slice(),
      inputs: views(values, stride, inputs[0].length, stride, inputs.length),
      states: views(values, inputs[0].length, states[0].length, stride, states.length),
    };
  }
}
