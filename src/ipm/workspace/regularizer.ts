// The regularization of the Newton system, and the one rule for a factorization that goes wrong.
import type { Regularization } from "../linear/kkt-factor.ts";
import type { KktSystem } from "../linear/kkt-system.ts";

/** In the units of the iterate. The noise is two roundings of each of a pivot's terms. */
export const REGULARIZATION: Regularization = { primal: 1e-10, dual: 1e-10, noise: 4e-16 };

/** The floors shift by this factor at a time, and by no more than this in all. */
const SHIFT: number = 10;
const MOST_SHIFT: number = 1e4;

/**
 * The floor ρ of the variables' pivots leaves an error in their equations, and keeps rounding out of those of the rows.
 * The rows' floor δ does the opposite. So where refinement fails, ρ/δ shifts in favour of the side with the larger error.
 */
export class Regularizer {
  /** What multiplies ρ and divides δ. */
  shift: number = 1;

  /** To be called after each refined solve. Returns whether the shift has changed. */
  adapt(system: KktSystem): boolean {
    const before = this.shift;
    if (system.lastError > 1)
      this.shift = system.isErrorInRows()
        ? Math.min(before * SHIFT, MOST_SHIFT)
        : Math.max(before / SHIFT, 1 / MOST_SHIFT);
    return this.shift !== before;
  }
}
