// Two linear programs that always have an optimum, and whose solutions are certificates when any exist.
import { senseSign } from "../problem/measure.ts";
import type { Model } from "../problem/model.ts";
import { add, hstack, transpose, vstack } from "../sparse/algebra.ts";
import { fromTriplets, zeros } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";

function rowNorms({ rows, rowIdx, values }: CscMatrix): Float64Array {
  const norms = new Float64Array(rows);
  for (let at = 0; at < values.length; at++) norms[rowIdx[at]] = Math.max(norms[rowIdx[at]], Math.abs(values[at]));
  return norms;
}

function linearProgram(c: Float64Array, rest: Omit<Model, "c" | "Q" | "offset" | "sense">): Model {
  return { c, Q: zeros(c.length, c.length), offset: 0, sense: "minimize", ...rest };
}

/** Minimizes the sum of the rows' violations. If that is positive, the row duals are a Farkas ray. */
export function leastViolation({ A, lower, upper, rowLower, rowUpper }: Model): Model {
  const rows: number[] = [];
  const entries: number[] = [];
  rowNorms(A).forEach((norm, i) => {
    for (const side of [1, -1]) {
      if (!Number.isFinite(side > 0 ? rowLower[i] : rowUpper[i])) continue;
      rows.push(i);
      entries.push(side * (norm || 1));
    }
  });
  const extended = (values: Float64Array, filler: number): Float64Array => {
    const longer = new Float64Array(A.cols + rows.length).fill(filler);
    longer.set(values);
    return longer;
  };
  return linearProgram(extended(new Float64Array(A.cols), 1), {
    A: hstack([A, fromTriplets(A.rows, rows.length, rows, [...rows.keys()], entries)]),
    lower: extended(lower, 0),
    upper: extended(upper, Infinity),
    rowLower,
    rowUpper,
  });
}

/** Minimizes cᵀd over the directions in a unit box that no limit stops and that have Qd = 0. */
export function steepestRecession(model: Model): Model {
  const { A, Q, c } = model;
  const offDiagonal = { ...Q, values: Q.values.slice() };
  for (let j = 0; j < Q.cols; j++) if (Q.rowIdx[Q.colPtr[j + 1] - 1] === j) offDiagonal.values[Q.colPtr[j + 1] - 1] = 0;
  const cone = (limits: Float64Array, open: number, length: number): Float64Array =>
    new Float64Array(length).map((_, i) => (i >= limits.length || Number.isFinite(limits[i]) ? 0 : open));
  return linearProgram(
    c.map((cost) => senseSign(model) * cost),
    {
      A: vstack([A, add(Q, transpose(offDiagonal))]),
      lower: cone(model.lower, -1, A.cols),
      upper: cone(model.upper, 1, A.cols),
      rowLower: cone(model.rowLower, -Infinity, A.rows + A.cols),
      rowUpper: cone(model.rowUpper, Infinity, A.rows + A.cols),
    },
  );
}
