// The best point so far, and its distance from a bound. Values are those of a minimization.

import { type Model, senseSign } from "../problem/model.ts";
import type { Result } from "../problem/result.ts";
import { NOISE, ROUNDING } from "../roundoff.ts";

export class Incumbent {
  result: Result | undefined;
  value: number = Infinity;
  readonly #model: Model;
  readonly #absoluteTolerance: number;
  /** The error of `value`. Without it no relative gap could close at an optimum of zero. */
  #error: number = 0;

  constructor(model: Model, absoluteTolerance: number) {
    this.#model = model;
    this.#absoluteTolerance = absoluteTolerance;
  }

  /** Takes the point if it meets the limits and is better than the last, and returns whether it did. */
  offer(result: Result): boolean {
    const { c, offset } = this.#model;
    const value = senseSign(this.#model) * result.objective;
    const { status, residuals } = result;
    const isFeasible = status === "optimal" || (status === "inaccurate" && residuals.primal <= this.#absoluteTolerance);
    if (!isFeasible || value >= this.value) return false;
    const terms = c.reduce((sum, cost, j) => sum + Math.abs(cost * result.x[j]), Math.abs(offset));
    this.#error = Math.min(residuals.gap, this.#absoluteTolerance) + ROUNDING * terms + NOISE * Math.abs(value);
    this.result = result;
    this.value = value;
    return true;
  }

  gapTo(bound: number): number {
    const distance = this.value - bound;
    if (!this.result || distance === Infinity) return Infinity;
    return distance <= this.#error ? 0 : distance / Math.max(Math.abs(this.value), Math.abs(bound));
  }
}
