// Moves an input to the nearest one that the actuators can give.
import { clamp } from "../builders/values.ts";
import { norm } from "./dense.ts";
import type { Design } from "./design.ts";

/** The bits of a double, after which a bisection of [0, 1] has nothing left to find. */
const BISECTIONS: number = 53;

/** Entry i of an input at step k, within the input limits, and as far as they allow within reach of `before`. */
function intoBox(design: Design, k: number, i: number, value: number, before: Float64Array | undefined): number {
  const reached = before ? clamp(value, before[i] + design.rateLower[k][i], before[i] + design.rateUpper[k][i]) : value;
  return clamp(reached, design.inputLower[k][i], design.inputUpper[k][i]);
}

function fitsBall(design: Design, k: number, input: Float64Array, share: number, before?: Float64Array): boolean {
  let squares = 0;
  for (let i = 0; i < input.length; i++) {
    const value = intoBox(design, k, i, share * input[i], before);
    squares += value * value;
  }
  return Math.sqrt(squares) <= design.maxInputNorm[k];
}

/** The nearest point to `input` in a box and a ball about zero is the box's nearest to a shorter multiple of it. */
function project(design: Design, k: number, input: Float64Array, before?: Float64Array): void {
  let share = 1;
  if (design.maxInputNorm.length > 0 && !fitsBall(design, k, input, 1, before)) {
    share = 0;
    for (let pass = 0, width = 0.5; pass < BISECTIONS; pass++, width /= 2) {
      if (fitsBall(design, k, input, share + width, before)) share += width;
    }
  }
  for (let i = 0; i < input.length; i++) input[i] = intoBox(design, k, i, share * input[i], before);
}

/** In place, for step k, which follows the input `before`. Where the limits clash, those on the rate give way. */
export function admit(design: Design, k: number, input: Float64Array, before: Float64Array): void {
  project(design, k, input, before);
  if (design.maxInputNorm.length > 0 && norm(input) > design.maxInputNorm[k]) project(design, k, input);
}
