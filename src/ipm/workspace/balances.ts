// The balance σ = √(p/q) that each rotated cone ‖u‖² ≤ p·q is likely to have at the solution. Where q is constant, that
// is ‖u‖/q, and the likely ‖u‖ is the largest of four: what the bounds force; where the two sides balance along one
// variable; the √(p·q) of the origin; and, in its place if p holds a variable t with a cost and no part in u, where u
// balances the other costs against the multiplier cₜ/gₜ. It is the same with p and q exchanged.
import { zeroLevel } from "../../roundoff.ts";
import { nearestPowerOfTwo } from "./frame.ts";
import type { Workspace } from "./workspace.ts";

/** What one cone's columns show, with g for a variable's entry in p or q and r for the norm of its entries in u. */
interface Clues {
  /** The largest g/r, cost/r and, where r = 0, cost/g. */
  turn: number;
  pull: number;
  multiplier: number;
  forced: number;
  /** 1 if p holds a variable, plus 2 if q does. */
  varying: number;
  /** Of the variable at hand. */
  g: number;
  squares: number;
}

/** For each row: the clues of its cone, if that is rotated. */
function cluesByRow({ structure, problem, size }: Workspace, places: number[], all: Clues[]): (Clues | undefined)[] {
  const byRow = new Array<Clues | undefined>(size - problem.firstConeRow);
  for (const [pair, clues] of all.entries()) byRow[places[2 * pair] - problem.firstConeRow] = clues;
  let first = 0;
  for (const { size, count } of structure.groups) {
    for (let i = first + count; i < first + size * count; i++) byRow[i] = byRow[i - count];
    first += size * count;
  }
  return byRow;
}

function gatherClues(workspace: Workspace, places: number[], all: Clues[]): void {
  const { variables, firstRow, firstConeRow, c, lower, upper } = workspace.problem;
  const { colPtr, rowIdx, values } = workspace.system.kkt.A;
  const byRow = cluesByRow(workspace, places, all);
  // Each row's side, if it is p or q, and its range over the bounds.
  const [side, least, most] = [0, 1, 2].map((k) => workspace.system.spare(k).fill(0));
  for (const [at, place] of places.entries()) side[place] = 1 + (at & 1);
  const zeroCost = zeroLevel(0, workspace.kernels.largestOf(c, 0, variables));
  for (let j = 0; j < variables; j++) {
    const cost = Math.abs(c[j]) > zeroCost ? Math.abs(c[j]) : 0;
    let first = colPtr[j + 1];
    for (; first > colPtr[j] && firstRow + rowIdx[first - 1] >= firstConeRow; first--) {
      const [i, entry] = [firstRow + rowIdx[first - 1], values[first - 1]];
      const clues = byRow[i - firstConeRow];
      if (!clues || entry === 0) continue;
      least[i] += entry * (entry > 0 ? lower[j] : upper[j]);
      most[i] += entry * (entry > 0 ? upper[j] : lower[j]);
      if (side[i] === 0) clues.squares += entry * entry;
      else clues.g = Math.abs(entry);
      clues.varying |= side[i];
    }
    for (let at = first; at < colPtr[j + 1]; at++) {
      const clues = byRow[firstRow + rowIdx[at] - firstConeRow];
      if (!clues) continue;
      const root = Math.sqrt(clues.squares);
      if (root > 0) clues.turn = Math.max(clues.turn, clues.g / root);
      if (root > 0) clues.pull = Math.max(clues.pull, cost / root);
      else if (clues.g > 0) clues.multiplier = Math.max(clues.multiplier, cost / clues.g);
      clues.g = clues.squares = 0;
    }
  }
  for (let i = firstConeRow; i < workspace.size; i++) {
    const clues = byRow[i - firstConeRow];
    if (clues && side[i] === 0) clues.forced = Math.max(clues.forced, least[i] - lower[i], lower[i] - most[i]);
  }
}

/** For a problem as it was loaded, with the rows p and q of each cone at these places. */
export function estimateBalances(workspace: Workspace, places: number[]): number[] {
  const { lower } = workspace.problem;
  const all = Array.from({ length: places.length / 2 }, (): Clues => {
    return { turn: 0, pull: 0, multiplier: 0, forced: 0, varying: 0, g: 0, squares: 0 };
  });
  gatherClues(workspace, places, all);
  return all.map(({ turn, pull, multiplier, forced, varying }, pair) => {
    if (varying === 3) return 1;
    const [p, q] = [Math.abs(lower[places[2 * pair]]), Math.abs(lower[places[2 * pair + 1]])];
    const [constant, level] = [varying < 2 ? q : p, Math.sqrt(p * q)];
    const balanced = multiplier > 0 ? (constant * pull) / (2 * multiplier) : level;
    const radius = Math.max(forced, (constant * turn) / 2, balanced) || level;
    return radius > 0 && constant > 0 ? nearestPowerOfTwo(varying < 2 ? radius / constant : constant / radius) : 1;
  });
}
