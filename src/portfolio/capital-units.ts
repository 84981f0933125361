// Solves in shares of the capital, so that the absolute tolerance means the same to a fund of any size.
import type { Model } from "../problem/model.ts";
import type { Result } from "../problem/result.ts";
import { isLimit } from "./limits.ts";

/** The problem in x / capital. Its objective is divided by the capital, and if it is quadratic by its square. */
function inShares(model: Model, capital: number): Model {
  const { c, offset, cones } = model;
  const shares = (amounts: Float64Array): Float64Array =>
    amounts.map((amount) => (isLimit(amount) ? amount / capital : amount));
  const isQuadratic = model.Q.values.length > 0;
  return {
    ...model,
    c: isQuadratic ? shares(c) : c,
    offset: offset / (isQuadratic ? capital ** 2 : capital),
    lower: shares(model.lower),
    upper: shares(model.upper),
    rowLower: shares(model.rowLower),
    rowUpper: shares(model.rowUpper),
    cones: cones && { ...cones, h: shares(cones.h) },
  };
}

/** x, the objective, its bound and the multipliers of rows and bounds come back in the model's own units, and so does the certificate. */
export function solveInShares(solve: (model: Model) => Result, model: Model, capital: number): Result {
  if (capital === 1) return solve(model);
  const result = solve(inShares(model, capital));
  const inMoney = (shares: Float64Array): Float64Array => shares.map((share) => capital * share);
  const { x, rowDuals, boundDuals, objective, search } = result;
  const isQuadratic = model.Q.values.length > 0;
  const unit = isQuadratic ? capital ** 2 : capital;
  const duals = isQuadratic && { rowDuals: inMoney(rowDuals), boundDuals: inMoney(boundDuals) };
  return {
    ...result,
    x: inMoney(x),
    ...duals,
    objective: unit * objective,
    search: search && { ...search, bound: unit * search.bound },
  };
}
