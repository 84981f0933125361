// The best Sharpe ratio as a convex problem. The ratio does not change when x is scaled, so put y = κx with κ ≥ 0, fix
// the excess return of y, and minimize its variance. Each limit l ≤ aᵀx becomes lκ ≤ aᵀy, and each cone's h becomes hκ.
import { Draft } from "../builders/draft.ts";
import { forEachEntry } from "../builders/growable.ts";
import type { Model, ModelCones } from "../problem/model.ts";
import type { Multipliers } from "./binding.ts";
import type { Formulation } from "./formulation.ts";
import { capitalOf, isLimit, largestAmount, roomToGrow } from "./limits.ts";
import { limitsTrading, type Terms } from "./terms.ts";

/** Positions this many times any amount in the mandate are those of a κ that is zero but for the tolerances. */
const ENDLESS: number = 1e6;

/**
 * The rows that take the place of low ≤ aᵀx ≤ high, with their multiples of κ and still without a. Where a limit of 0
 * `mayMove`, it keeps a place in the pattern.
 */
function addLimits(draft: Draft, name: string, low: number, high: number, mayMove: boolean = false): number[] {
  const kappa = draft.variables.count - 1;
  const addRow = (rowName: string, limit: number, from: number, to: number): number[] => {
    if (!isLimit(limit)) return [];
    const row = draft.rows.add(rowName, from, to);
    if (limit !== 0 || mayMove) draft.A.add(row, kappa, -limit);
    return [row];
  };
  if (low === high) return addRow(name, low, 0, 0);
  return [...addRow(`lower(${name})`, low, 0, Infinity), ...addRow(`upper(${name})`, high, -Infinity, 0)];
}

function addCones({ cones, variables }: Draft, { G, h, sizes, names = [] }: ModelCones, mayMove: boolean): void {
  for (const [k, size] of sizes.entries()) cones.add(names[k], size);
  cones.G.addBlock(0, 0, G);
  for (const [row, constant] of h.entries())
    if (constant !== 0 || mayMove) cones.G.add(row, variables.count - 1, constant);
}

export interface SharpeProblem {
  /** The variables are y and then κ. */
  model: Model;
  /** Those of the formulation's own limits. Raising l in lκ ≤ aᵀy moves its row's limit by κ times as much. */
  multipliersOf(solution: Multipliers, kappa: number): Multipliers;
}

export function sharpeProblem({ terms, model, returnRow, returnUnit }: Formulation): SharpeProblem {
  const { lower, upper, rowLower, rowUpper, variableNames = [], rowNames = [] } = model;
  const draft = new Draft();
  for (const [j, name] of variableNames.entries()) {
    draft.variables.add(name, lower[j] === 0 ? 0 : -Infinity, upper[j] === 0 ? 0 : Infinity);
  }
  draft.variables.add("scale", 0);
  draft.Q.addBlock(0, 0, model.Q);

  // An excess return in proportion to the capital keeps κ near 1.
  const capital = capitalOf(terms);
  const firstMoving = limitsTrading(terms) ? terms.risk.E.rows : Infinity;
  const images = rowNames.map((name, i) =>
    i === returnRow
      ? [draft.rows.add(name, capital, capital)]
      : addLimits(draft, name, rowLower[i], rowUpper[i], i >= firstMoving),
  );
  forEachEntry(model.A, (i, j, value) => {
    for (const row of images[i]) draft.A.add(row, j, value);
  });
  for (const j of terms.universe.names.keys()) draft.A.add(images[returnRow][0], j, -terms.riskFreeRate / returnUnit);
  // A bound at zero has stayed a bound.
  const bounds = variableNames.map((name, j) => addLimits(draft, name, lower[j] || -Infinity, upper[j] || Infinity));
  for (const [j, rows] of bounds.entries()) for (const row of rows) draft.A.add(row, j, 1);
  if (model.cones) addCones(draft, model.cones, terms.maxTrackingError < Infinity);

  const multipliersOf = ({ rowDuals, boundDuals }: Multipliers, kappa: number): Multipliers => {
    const sum = (rows: number[]): number => rows.reduce((partial, row) => partial + rowDuals[row], 0);
    return {
      rowDuals: Float64Array.from(images, (rows) => kappa * sum(rows)),
      boundDuals: Float64Array.from(bounds, (rows, j) => kappa * (boundDuals[j] + sum(rows))),
    };
  };
  return { model: draft.toModel(), multipliersOf };
}

/** w = y / κ. There is none if κ vanishes: the ratio then only nears its best as the positions grow without end. */
export function weightsOfSharpe(
  terms: Terms,
  solution: Float64Array,
): { weights: Float64Array; kappa: number } | undefined {
  const kappa = solution[solution.length - 1];
  const weights = solution.subarray(0, terms.universe.names.length).map((value) => value / kappa);
  const endless = ENDLESS * largestAmount(terms);
  if (!(kappa > 0 && weights.every((weight) => Math.abs(weight) < endless))) return undefined;
  // Where no budget fixes the size and trading is free, every size has the same ratio.
  const isSized = limitsTrading(terms) || (terms.minBudget === terms.maxBudget && terms.maxBudget !== 0);
  const room = isSized ? 1 : roomToGrow(terms, weights);
  const growth = room > 1 && isLimit(room) ? room : 1;
  return { weights: weights.map((weight) => growth * weight), kappa: kappa / growth };
}
