// A portfolio's problem with some of its decisions made: as bounds on the weights, or as rows where those are scaled.
import { Entries } from "../../builders/growable.ts";
import type { Model } from "../../problem/model.ts";
import type { Result } from "../../problem/result.ts";
import type { Box } from "../../search/subproblems.ts";
import { isHeld, type Selection } from "./positions.ts";

export function extended(values: Float64Array, more: number, value: number = 0): Float64Array {
  const longer = new Float64Array(values.length + more).fill(value);
  longer.set(values);
  return longer;
}

/** Where the weights are y / κ, a last row ±y − least·κ for each position, as yet without limits. */
export function withFloorRows(model: Model, { positions, scale }: Selection): Model {
  if (scale === undefined) return model;
  const { A, rowLower, rowUpper } = model;
  const entries = new Entries();
  entries.addBlock(0, 0, A);
  positions.forEach(({ asset, sign, least }, k) => {
    entries.add(A.rows + k, asset, sign);
    entries.add(A.rows + k, scale, -least);
  });
  return {
    ...model,
    A: entries.toMatrix(A.rows + positions.length, A.cols),
    rowLower: extended(rowLower, positions.length, -Infinity),
    rowUpper: extended(rowUpper, positions.length, Infinity),
    rowNames: undefined,
  };
}

/** The result for the model without those rows, whose multipliers go to the bounds of their assets. */
export function withFloorDuals(result: Result, { A }: Model, { positions, scale }: Selection): Result {
  if (scale === undefined) return result;
  for (const [k, { asset, sign }] of positions.entries())
    result.boundDuals[asset] += sign * result.rowDuals[A.rows + k];
  return { ...result, rowDuals: result.rowDuals.subarray(0, A.rows) };
}

/** `model` has its floor rows. */
export function restricted(model: Model, { positions, scale }: Selection, box: Box): Model {
  const lower = model.lower.map((limit, j) => (box.lower[j] >= 0 ? Math.max(limit, 0) : limit));
  const upper = model.upper.map((limit, j) => (box.upper[j] <= 0 ? Math.min(limit, 0) : limit));
  const rowLower = model.rowLower.slice();
  positions.forEach(({ asset, sign, least }, k) => {
    if (!isHeld(box, asset) || box.lower[asset] !== sign || least === 0) return;
    if (scale !== undefined) rowLower[rowLower.length - positions.length + k] = 0;
    else if (sign > 0) lower[asset] = least;
    else upper[asset] = -least;
  });
  return { ...model, lower, upper, rowLower };
}
