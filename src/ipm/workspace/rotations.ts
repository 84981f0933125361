// The rotated cones in a workspace. For any balance σ > 0, ‖u‖² ≤ p·q is the ordinary cone with the head
// t = (p/σ + q·σ)/2 and the further row (p/σ − q·σ)/2. The iterates do not depend on σ, but their rounding does, since
// those two rows hold the smaller of p/σ and q·σ only as their difference. So σ follows the iterate, in powers of two.
import { addProduct, sumLess } from "../../kernels/loops/exact-sum.ts";
import type { Program } from "../form/program.ts";
import { forEachPairedEntry } from "../form/rotated-cones.ts";
import { estimateBalances } from "./balances.ts";
import { nearestPowerOfTwo } from "./frame.ts";
import type { Workspace } from "./workspace.ts";

/** A balance that is off by this factor costs its fourth power in the determinant's accuracy, and is changed. */
const IMBALANCE: number = 8;

/** The values of p and q at the origin, as compensated sums. */
const ORIGIN_SUMS: Float64Array = new Float64Array(4);

/** (a, b) ← (a·f + b/f, a·f − b/f) times `share`. */
function mix(values: Float64Array, first: number, second: number, f: number, share: number): void {
  const [a, b] = [values[first] * f, values[second] / f];
  values[first] = share * (a + b);
  values[second] = share * (a - b);
}

/** Multiplies the sum of two entries by f, and divides their difference by it. */
function boost(values: Float64Array, first: number, second: number, f: number): void {
  mix(values, first, second, 1, 1);
  mix(values, first, second, f, 0.5);
}

export class Rotations {
  private readonly balances: number[];
  /** Whether any has changed since the problem was loaded. */
  hasChanged: boolean = false;
  private readonly workspace: Workspace;
  /** The rows of each cone, in the program and in the workspace, and the limits of p and q in the caller's units. */
  private readonly rows: number[];
  private readonly places: number[];
  private readonly limits: number[];
  /** For each entry of a cone's p and q: its two places in A, its variable, and the cone's entry before it or −1. */
  private readonly entries: number[] = [];
  private readonly lastEntry: number[];

  /** Turns the rows p and q, as they were loaded, into those of ordinary cones. */
  constructor(workspace: Workspace, program: Program) {
    const { structure, problem, system } = workspace;
    const { A } = system.kkt;
    const count = program.rotated.length / 2;
    this.workspace = workspace;
    this.rows = program.rotated;
    this.places = this.rows.map((row) => structure.place[program.A.cols + row]);
    this.limits = this.places.map((place) => problem.lower[place]);
    this.lastEntry = new Array(count).fill(-1);
    this.balances = count > 0 ? estimateBalances(workspace, this.places) : [];
    for (let pair = 0; pair < count; pair++)
      mix(problem.lower, this.places[2 * pair], this.places[2 * pair + 1], 1 / this.balances[pair], 0.5);
    const pairs = this.places.map((place) => place - structure.n);
    forEachPairedEntry(A, structure.m, problem.variables, pairs, (pair, first, second, column) => {
      this.lastEntry[pair] = this.entries.push(first, second, column, this.lastEntry[pair]) - 4;
      mix(A.values, first, second, 1 / this.balances[pair], 0.5);
    });
  }

  /** Takes the program's row duals from the ordinary cones to the rows p and q. */
  toRotatedDuals(rowDuals: Float64Array): void {
    const { rows, balances } = this;
    for (let pair = 0; pair < balances.length; pair++) {
      mix(rowDuals, rows[2 * pair], rows[2 * pair + 1], 1, 0.5);
      rowDuals[rows[2 * pair]] /= balances[pair];
      rowDuals[rows[2 * pair + 1]] *= balances[pair];
    }
  }

  fromRotatedDuals(rowDuals: Float64Array): void {
    const { rows, balances } = this;
    for (let pair = 0; pair < balances.length; pair++)
      mix(rowDuals, rows[2 * pair], rows[2 * pair + 1], balances[pair], 1);
  }

  /** Balances each cone at the iterate's scaling point, between its slack and its multiplier. Returns whether any has changed. */
  rebalance(): boolean {
    const { iterate, best, blocks, system } = this.workspace;
    const { slack } = blocks.pass.lower;
    const { dual } = iterate;
    let hasChanged = false;
    for (let pair = 0; pair < this.balances.length; pair++) {
      const head = this.places[2 * pair];
      const other = this.places[2 * pair + 1];
      const ofSlack = (slack[head] + slack[other]) / (slack[head] - slack[other]);
      const ofDual = (dual[head] - dual[other]) / (dual[head] + dual[other]);
      const imbalance = Math.sqrt(Math.sqrt(ofSlack * ofDual));
      if (!(Math.max(imbalance, 1 / imbalance) > IMBALANCE && imbalance + 1 / imbalance < Infinity)) continue;
      const factor = nearestPowerOfTwo(imbalance);
      boost(slack, head, other, 1 / factor);
      boost(dual, head, other, factor);
      boost(best.dual, head, other, factor);
      this.rescaleRows(pair, factor);
      hasChanged = true;
    }
    if (hasChanged) system.loadMatrices();
    this.hasChanged ||= hasChanged;
    return hasChanged;
  }

  /** Each entry belongs to p or to q alone, so it changes exactly. The limits hold both, and are made anew. */
  private rescaleRows(pair: number, factor: number): void {
    const { problem, frame, system } = this.workspace;
    const { values } = system.kkt.A;
    const [head, other] = [this.places[2 * pair], this.places[2 * pair + 1]];
    const { entries } = this;
    this.balances[pair] *= factor;
    const balance = this.balances[pair];
    ORIGIN_SUMS.fill(0);
    for (let at = this.lastEntry[pair]; at >= 0; at = entries[at + 3]) {
      const [first, second] = [entries[at], entries[at + 1]];
      const origin = frame.isMoved ? frame.origin[entries[at + 2]] : 0;
      boost(values, first, second, 1 / factor);
      addProduct(ORIGIN_SUMS, 0, values[first] + values[second], origin);
      addProduct(ORIGIN_SUMS, 1, values[first] - values[second], origin);
    }
    problem.lower[head] = -sumLess(ORIGIN_SUMS, 0, this.limits[2 * pair] / balance / problem.unscale[head]);
    problem.lower[other] = -sumLess(ORIGIN_SUMS, 1, (this.limits[2 * pair + 1] * balance) / problem.unscale[head]);
    mix(problem.lower, head, other, 1, 0.5);
  }
}
