// Chooses where to branch, by how much each decision has raised the bound so far (Bénichou et al., 1971), with the
// product score of Achterberg (2007).
import { type Box, NEARLY_WHOLE } from "./subproblems.ts";

/** One side of a split: a decision is at most `below`, or else at least `below` + 1. */
export interface Branch {
  decision: number;
  below: number;
  isUp: boolean;
  /** How far that moves the decision from the parent's solution. */
  distance: number;
}

export class Pseudocosts {
  /** Rises of the bound for a unit of distance: down and up for each decision, and last for them all. */
  readonly #sums: Float64Array;
  readonly #counts: Float64Array;

  constructor(decisions: number) {
    this.#sums = new Float64Array(2 * decisions + 2);
    this.#counts = new Float64Array(2 * decisions + 2);
  }

  learn({ decision, isUp, distance }: Branch, rise: number): void {
    if (!(distance > NEARLY_WHOLE && rise < Infinity)) return;
    for (const pair of [2 * decision, this.#sums.length - 2]) {
      this.#sums[pair + Number(isUp)] += rise / distance;
      this.#counts[pair + Number(isUp)]++;
    }
  }

  /** Both sides of the best split, the nearer first. Neither is empty, even where every decision is whole. */
  split(values: Float64Array, { lower, upper }: Box): [Branch, Branch] {
    let best = { score: -Infinity, decision: 0, below: 0, share: 0 };
    for (let decision = 0; decision < values.length; decision++) {
      if (lower[decision] === upper[decision]) continue;
      const value = Math.min(Math.max(values[decision] || 0, lower[decision]), upper[decision]);
      const below = Math.min(Math.floor(value), upper[decision] - 1);
      const share = value - below;
      const fraction = Math.min(share, 1 - share);
      const rises = share * this.#cost(decision, 0) * (1 - share) * this.#cost(decision, 1);
      // Of whole decisions, one that is not zero is likelier to matter.
      const score = fraction > NEARLY_WHOLE ? rises : fraction - (value === 0 ? 2 : 1);
      if (score > best.score) best = { score, decision, below, share };
    }
    const { decision, below, share } = best;
    const down = { decision, below, isUp: false, distance: share };
    const up = { decision, below, isUp: true, distance: 1 - share };
    return share < 0.5 ? [down, up] : [up, down];
  }

  /** The mean over all decisions counts as one observation, so that no cost is zero by chance. */
  #cost(decision: number, side: number): number {
    const [own, all] = [2 * decision + side, this.#sums.length - 2 + side];
    return (this.#sums[own] + (this.#sums[all] / this.#counts[all] || 1)) / (this.#counts[own] + 1);
  }
}
