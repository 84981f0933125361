// The documented residuals of a point, with exact products and compensated sums.
import { clear, type int, larger } from "../scalar/arrays.ts";
import {
  type Audit,
  CURVED_TERMS,
  DUAL,
  DUAL_SCALE,
  GAP_SUM,
  GAP_TERMS,
  LINEAR_SUM,
  PRIMAL,
  PRIMAL_SCALE,
  raiseTotal,
  SLOPE_SUM,
  X_SUM,
} from "./audit.ts";
import {
  addMatrixProduct,
  addProduct,
  addSymmetricProduct,
  addTerm,
  addTransposedProduct,
  sumLess,
} from "./exact-sum.ts";

/** How far entry i of v = (x, Ax) lies above a limit. */
// @inline
export function heightAbove(audit: Audit, i: int, limit: number): number {
  return i < audit.given.A.cols ? audit.given.x[i] - limit : sumLess(audit.products, i, limit);
}

function measureVariables(audit: Audit): void {
  const { products, forces, terms, totals } = audit;
  const { c, x, dual } = audit.given;
  for (let j = 0; j < audit.given.A.cols; j++) {
    const curved = audit.isCurved === 1 ? sumLess(audit.curvedForces, j, 0) : 0;
    const curvedTerms = audit.isCurved === 1 ? audit.curvedTerms[j] : 0;
    terms[j] += Math.abs(c[j]) + Math.abs(dual[j]);
    totals[GAP_TERMS] += Math.abs(x[j]) * (terms[j] + curvedTerms);
    totals[X_SUM] += Math.abs(x[j]);
    raiseTotal(audit, CURVED_TERMS, curvedTerms);
    const slope = larger(Math.abs(sumLess(products, j, 0)), Math.abs(c[j]));
    raiseTotal(audit, DUAL_SCALE, larger(slope, larger(Math.abs(forces[2 * j]), Math.abs(curved))));
    addTerm(products, j, c[j]);
    addProduct(totals, LINEAR_SUM, x[j], c[j]);
    addProduct(totals, SLOPE_SUM, x[j], products[2 * j]);
    totals[2 * SLOPE_SUM + 1] += x[j] * products[2 * j + 1];
    addTerm(forces, j, dual[j]);
    addTerm(forces, j, curved);
    audit.force[j] = Math.abs(sumLess(products, j, forces[2 * j]) - forces[2 * j + 1]);
    raiseTotal(audit, DUAL, audit.force[j]);
  }
}

/** Takes from the gap each multiplier times the limit that its sign selects. With no such limit, it is a dual residual. */
function measureLimits(audit: Audit): void {
  const { sign, size, lower, upper, dual } = audit.given;
  for (let i = 0; i < size; i++) {
    const limit = dual[i] * sign > 0 ? lower[i] : upper[i];
    raiseTotal(audit, PRIMAL_SCALE, Math.abs(heightAbove(audit, i, 0)));
    raiseTotal(audit, PRIMAL, larger(-heightAbove(audit, i, lower[i]), heightAbove(audit, i, upper[i])));
    if (dual[i] === 0 || limit === 0) continue;
    if (Math.abs(limit) < Infinity) addProduct(audit.totals, GAP_SUM, -dual[i], limit);
    else raiseTotal(audit, DUAL, Math.abs(dual[i]));
  }
}

/** Adds to the totals, in which the cones and quadratic rows have had their part. */
export function measureResiduals(audit: Audit): void {
  const { products, forces, terms } = audit;
  const { size, A, Q, x, dual } = audit.given;
  clear(products, 0, 2 * size);
  clear(forces, 0, 2 * A.cols);
  clear(terms, 0, A.cols);
  addSymmetricProduct(products, terms, Q, A.cols, x);
  addMatrixProduct(products, A.cols, A, A.cols, x);
  addTransposedProduct(forces, terms, A, dual, A.cols);
  measureVariables(audit);
  measureLimits(audit);
}
