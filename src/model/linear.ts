// Short scalars of variables and plain numbers, multiplied out as they are written. A model that is built in a loop
// then keeps one small array for each constraint, and lets the steps that led to it go.
import type { Linear, Node } from "./node.ts";
import { IS_VECTOR } from "./traits.ts";

/** Each step copies the terms, so a longer sum is kept in pieces. */
const LONGEST: number = 1 + 2 * 12;

/** The −0 makes it an array of doubles from the start, as it would otherwise have to become. */
export function singleTerm(column: number): Linear {
  return [-0, column, 1];
}

export function linearOf(node: Node): Linear | undefined {
  if (node.kind === "linear") return node.payload;
  if (node.kind === "number") return [node.payload];
  return node.kind === "variable" && !(node.traits & IS_VECTOR) ? singleTerm(node.payload.index) : undefined;
}

export function scaledLinear(form: Linear, factor: number): Linear {
  const scaled = new Array<number>(form.length);
  for (let at = 0; at < form.length; at++) scaled[at] = at & 1 ? form[at] : factor * form[at];
  return scaled;
}

/** first + sign·second, unless that would be too long. */
export function summedLinear(first: Linear | undefined, second: Linear | undefined, sign: number): Linear | undefined {
  if (!first || !second || first.length + second.length - 1 > LONGEST) return undefined;
  const shift = first.length - 1;
  const sum = new Array<number>(shift + second.length);
  sum[0] = first[0] + sign * second[0];
  for (let at = 1; at <= shift; at++) sum[at] = first[at];
  for (let at = 1; at < second.length; at += 2) {
    sum[shift + at] = second[at];
    sum[shift + at + 1] = sign * second[at + 1];
  }
  return sum;
}
