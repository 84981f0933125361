// The subproblems of a problem with integer variables, each of which is a decision.
import { Solver, solve } from "../ipm/solver.ts";
import type { Model } from "../problem/model.ts";
import type { Vector } from "../problem/problem.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { type Box, NEARLY_WHOLE, type Relaxed, type Subproblems } from "./subproblems.ts";

/** A bound that misses a whole number by this much, as 0.3 / 0.1 does, admits it. */
const BOUND_SLACK: number = 1e-10;

/** −1 or 1 where moving the variable that way, and only that way, can break no row. Else 0. */
function safeDirection({ A, rowLower, rowUpper }: Model, j: number): number {
  let [stopsRise, stopsFall] = [false, false];
  for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) {
    const [hasLower, hasUpper] = [rowLower[A.rowIdx[at]] > -Infinity, rowUpper[A.rowIdx[at]] < Infinity];
    stopsRise ||= A.values[at] > 0 ? hasUpper : hasLower;
    stopsFall ||= A.values[at] > 0 ? hasLower : hasUpper;
  }
  return Number(stopsFall) - Number(stopsRise);
}

export class IntegerSubproblems implements Subproblems {
  readonly model: Model;
  readonly root: Box;
  /** Some multiple of a rational ray is whole (Meyer, 1974), and one of any other ray is as nearly so as one likes. */
  readonly sharesRays: boolean = true;
  readonly #integers: Int32Array;
  readonly #solver: Solver;

  constructor(model: Model, integers: Int32Array, settings: Settings) {
    this.model = model;
    this.#integers = integers;
    this.root = {
      lower: this.decisionsOf(model.lower).map((limit) => Math.ceil(limit - BOUND_SLACK) + 0),
      upper: this.decisionsOf(model.upper).map((limit) => Math.floor(limit + BOUND_SLACK)),
    };
    this.#solver = new Solver(model, { ...settings, onIteration: undefined, verbose: false });
  }

  decisionsOf(x: Vector): Float64Array {
    return Float64Array.from(this.#integers, (j) => x[j]);
  }

  relax(box: Box, parent: Relaxed | undefined, settings: Settings): Relaxed {
    this.#solver.update(this.#boundsOf(box));
    const warmStart = settings.warmStart && (parent?.result.status === "optimal" ? parent.result : true);
    const result = this.#solver.solve({ ...settings, warmStart });
    return { result, decisions: this.decisionsOf(result.x) };
  }

  /** Each the safe way if it has one, and else to the nearest. */
  round({ decisions }: Pick<Relaxed, "decisions">, { lower, upper }: Box): Float64Array {
    return decisions.map((value, k) => {
      const whole = Math.round(value + (0.5 - NEARLY_WHOLE) * safeDirection(this.model, this.#integers[k]));
      return Math.min(Math.max(whole, lower[k]), upper[k]) + 0;
    });
  }

  /** A fresh solve takes the fixed variables out, so they stay exactly whole, and it checks every limit with them in place. */
  complete(decisions: Float64Array, settings: Settings): Result {
    return solve({ ...this.model, ...this.#boundsOf({ lower: decisions, upper: decisions }) }, settings);
  }

  #boundsOf(box: Box): Box {
    const [lower, upper] = [this.model.lower.slice(), this.model.upper.slice()];
    this.#integers.forEach((j, k) => {
      lower[j] = box.lower[k];
      upper[j] = box.upper[k];
    });
    return { lower, upper };
  }
}
