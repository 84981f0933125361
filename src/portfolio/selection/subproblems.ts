// The subproblems of a portfolio with few positions, or none too small. They branch on the weights, with no binary variables.
import { ReusedSolver } from "../../builders/reused-solver.ts";
import { total } from "../../builders/values.ts";
import type { Model } from "../../problem/model.ts";
import type { Result } from "../../problem/result.ts";
import type { Settings } from "../../problem/settings.ts";
import { solve } from "../../search/solve.ts";
import type { Box, Relaxed, Subproblems } from "../../search/subproblems.ts";
import { Envelope, kneeOf } from "./envelope.ts";
import { isHeld, isOpen, placesLeft, type Selection } from "./positions.ts";
import { restricted, withFloorDuals, withFloorRows } from "./restriction.ts";
import { separablePart } from "./separable.ts";

export interface Priced extends Relaxed {
  /** That of a place in the portfolio, in this relaxation. The first one, which ignores the selection, has none. */
  price?: number;
  /** How many times the root has been solved for a better price. */
  round: number;
}

/** Under this share of the whole, a weight is the residue of an interior point. */
const RESIDUE: number = 1e-8;
const BISECTIONS: number = 12;
/** The root is solved again, at most so often, while its solution calls for a price that differs by this share. */
const MOST_ROUNDS: number = 8;
const MISPRICED: number = 0.1;

export class PositionSubproblems implements Subproblems<Priced> {
  readonly model: Model;
  readonly root: Box;
  /** A ray may need more assets than are allowed. */
  readonly sharesRays: boolean = false;
  private readonly selection: Selection;
  private readonly withRows: Model;
  private readonly plainSolver: ReusedSolver;
  private readonly solver: ReusedSolver = new ReusedSolver(undefined, "risk");
  private curvatures: Float64Array;
  private envelope: Envelope | undefined;

  /** `plainSolver` is for the model as it stands. */
  constructor(model: Model, selection: Selection, plainSolver: ReusedSolver) {
    this.model = model;
    this.root = selection.root;
    this.selection = selection;
    this.withRows = withFloorRows(model, selection);
    this.plainSolver = plainSolver;
    this.curvatures = new Float64Array(this.root.lower.length);
  }

  relax(box: Box, parent: Priced | undefined, settings: Settings): Priced {
    if (!parent) {
      const result = this.plainSolver.solve(this.model, undefined, settings);
      return { result, decisions: this.decisionsOf(result, box), round: 0, isProvisional: result.status === "optimal" };
    }
    if (!this.isPossible(box)) return { ...parent, result: this.complete(box.lower, settings), isProvisional: false };
    if (!this.envelope) {
      this.curvatures = separablePart(this.model.Q, parent.result.x.subarray(0, box.lower.length));
      this.envelope = new Envelope(this.withRows, this.selection, this.curvatures);
    }
    // The best price for one solution overshoots, since the solution answers it. So it is met halfway.
    const wanted = this.wantedPrice(parent.result, box);
    const price = ((Math.sqrt(wanted) + Math.sqrt(parent.price ?? 0)) / 2) ** 2;
    const model = this.envelope.modelAt(restricted(this.withRows, this.selection, box), box, price);
    const start = parent.price !== undefined && parent.result.status === "optimal" ? parent.result : undefined;
    const result = this.solver.solve(model, start, settings);
    const mayRepeat = box === this.root && result.status === "optimal" && parent.round < MOST_ROUNDS;
    const isProvisional = mayRepeat && Math.abs(this.wantedPrice(result, box) - price) > MISPRICED * price;
    return { result, decisions: this.decisionsOf(result, box), price, round: parent.round + 1, isProvisional };
  }

  /** The open assets that are nearest to being held: as many as their sizes would fill, and there are places for. */
  round({ result, decisions }: Priced, box: Box): Float64Array {
    const sizes = this.sizesOf(result, box);
    const count = Math.min(Math.round(this.placesTaken(sizes, 0)), placesLeft(box, this.selection));
    const rounded = box.lower.map((lower, j) => (isHeld(box, j) ? lower : 0));
    const wanted = this.selection.positions.flatMap(({ asset, sign }, k) =>
      sizes[k] > 0 ? [{ asset, sign, nearness: Math.abs(decisions[asset]), size: sizes[k] }] : [],
    );
    wanted.sort((a, b) => b.nearness - a.nearness || b.size - a.size);
    for (const { asset, sign } of wanted.slice(0, count)) rounded[asset] = sign;
    return rounded;
  }

  complete(decisions: Float64Array, settings: Settings): Result {
    const box = { lower: decisions, upper: decisions };
    const model = restricted(this.withRows, this.selection, box);
    // Bounds that cross stand for a choice that no weights can meet.
    const result = solve(this.isPossible(box) ? model : { ...model, lower: 1, upper: 0 }, settings);
    return withFloorDuals(result, this.model, this.selection);
  }

  private isPossible(box: Box): boolean {
    const { lower, upper } = this.root;
    const isInRoot = (j: number): boolean => Math.max(box.lower[j], lower[j]) <= Math.min(box.upper[j], upper[j]);
    return placesLeft(box, this.selection) >= 0 && lower.every((_, j) => isInRoot(j));
  }

  /** What x holds for each unit of weight. */
  private scaleOf(x: Float64Array): number {
    return (this.selection.scale !== undefined && x[this.selection.scale]) || 1;
  }

  private wantedPrice(result: Result, box: Box): number {
    return this.priceFor(this.sizesOf(result, box), box) * this.scaleOf(result.x) ** 2;
  }

  /** By position, for those that are still open. A ray shows which assets matter, where there is no solution. */
  private sizesOf({ x, certificate }: Result, box: Box): Float64Array {
    const { positions } = this.selection;
    const weights = (certificate?.direction ?? x).subarray(0, box.lower.length);
    const residue = RESIDUE * total(weights.map(Math.abs));
    const unit = this.scaleOf(x);
    const sizes = new Float64Array(positions.length);
    positions.forEach((position, k) => {
      const size = position.sign * weights[position.asset];
      if (size > residue && isOpen(position, box)) sizes[k] = size / unit;
    });
    return sizes;
  }

  /** At this price, a position short of its knee takes that share of a place. */
  private placesTaken(sizes: Float64Array, price: number): number {
    const { positions } = this.selection;
    let taken = 0;
    for (let k = 0; k < sizes.length; k++)
      if (sizes[k] > 0)
        taken += Math.min(1, sizes[k] / kneeOf(positions[k], this.curvatures[positions[k].asset], price));
    return taken;
  }

  /** The price that gives the best bound at these sizes: that at which they just fill the places. */
  private priceFor(sizes: Float64Array, box: Box): number {
    const places = placesLeft(box, this.selection);
    if (places === 0 || this.placesTaken(sizes, 0) <= places) return 0;
    const risks = this.selection.positions.map(({ asset }, k) => Math.sqrt(this.curvatures[asset] / 2) * sizes[k]);
    // These bracket √price. The upper is exact where no position reaches its knee.
    let [low, high] = [0, risks.reduce((sum, risk) => sum + risk) / places];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (this.placesTaken(sizes, middle ** 2) > places) low = middle;
      else high = middle;
    }
    return high ** 2;
  }

  /**
   * Each open asset's share of a place. Where places are short and an asset has no curvature to price it by, the largest
   * is put at one half, so that the search tries first what it would cost most to leave out.
   */
  private decisionsOf(result: Result, box: Box): Float64Array {
    const sizes = this.sizesOf(result, box);
    const price = this.priceFor(sizes, box);
    const isCrowded = this.placesTaken(sizes, 0) > placesLeft(box, this.selection);
    const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
    const decisions = box.lower.map((lower, j) => (isHeld(box, j) ? lower : 0));
    this.selection.positions.forEach((position, k) => {
      if (sizes[k] === 0) return;
      const curvature = this.curvatures[position.asset];
      const knee = isCrowded && curvature === 0 ? 2 * largest : kneeOf(position, curvature, price);
      decisions[position.asset] = position.sign * Math.min(1, sizes[k] / knee);
    });
    return decisions;
  }
}
