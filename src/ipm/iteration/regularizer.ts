// Keeps the regularization of a run where the Newton system can be solved.
import type { Regularization } from "../linear/kkt-factor.ts";

export const LIGHT: Regularization = { primal: 1e-10, dual: 1e-10, noise: 4e-16 };
export const HEAVY: Regularization = { primal: 1e-8, dual: 1e-8, noise: 1e-14 };

/** A solve whose error is this many times what is allowed may well undo the step's gain. */
const HOPELESS: number = 100;
const MOST_SEARCHES: number = 8;
/** Too little lets rounding swamp the factor, and too much makes it another matrix's, so both ways are tried. */
const FACTORS: Regularization[] = [
  { primal: 1, dual: 1, noise: 100 },
  { primal: 300, dual: 1, noise: 1 },
  { primal: 1, dual: 1 / 300, noise: 1 },
  { primal: 1, dual: 300, noise: 1 },
  { primal: 1 / 300, dual: 1, noise: 1 },
];

export class Regularizer {
  /** What to factor with. */
  current: Regularization;
  private searches: number = 0;
  /** The search under way: the best so far, its error, and how many of FACTORS have been tried. */
  private search: { best: Regularization; error: number; tried: number } | undefined;

  constructor(initial: Regularization) {
    this.current = initial;
  }

  /** Takes the error that a direction was left with. Returns whether to factor again, and find it anew. */
  wantsRetry(error: number): boolean {
    if (!this.search && (error <= HOPELESS || this.searches++ >= MOST_SEARCHES)) return false;
    this.search ??= { best: this.current, error, tried: 0 };
    const { search } = this;
    if (error < search.error / 2) [search.best, search.error] = [this.current, error];
    if (search.best === this.current && (search.error <= HOPELESS || search.tried >= FACTORS.length)) {
      this.search = undefined;
      return false;
    }
    const { best } = search;
    const factor = FACTORS[search.tried++];
    this.current = factor
      ? { primal: best.primal * factor.primal, dual: best.dual * factor.dual, noise: best.noise * factor.noise }
      : best;
    return true;
  }
}
