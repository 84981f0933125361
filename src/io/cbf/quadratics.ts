// CBF has no quadratic terms. With RᵀR = Q, ½xᵀQx ≤ s says that (s, 1, Rx) lies in the rotated cone.

import { InputError } from "../../input-error.ts";
import { nameOf } from "../../problem/conflict.ts";
import { type Model, senseSign } from "../../problem/model.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { type Entry, entriesOf, matrixOf, rootOf, scaled } from "../quadratic/entries.ts";

/** Rotated cones (p, q, u), one after another in the entries of Gx + h. G is stored by rows. */
interface RotatedCones {
  /** The costs, with that of any new variable. */
  c: number[];
  byRows: CscMatrix;
  h: number[];
  sizes: number[];
}

/** One cone for each quadratic row, and one for a quadratic objective, whose s is a new last variable. */
export function rotatedConesOf(model: Model): RotatedCones {
  const c = Array.from(model.c);
  const [entries, h, sizes]: [Entry[], number[], number[]] = [[], [], []];
  const addCone = (Q: CscMatrix, sign: number, constant: number, fault: string): void => {
    const root = rootOf(scaled(entriesOf(Q), sign));
    if (!root) throw new InputError(`CBF holds only convex problems, and ${fault}`);
    h.push(constant, 1);
    for (const [row, variable, value] of root.entries) entries.push([variable, h.length + row, value]);
    for (let row = 0; row < root.rows; row++) h.push(0);
    sizes.push(2 + root.rows);
  };
  for (const [k, { Q, a = [], upper }] of (model.quadraticRows ?? []).entries()) {
    if (upper === Infinity) continue;
    for (let j = 0; j < a.length; j++) if (a[j] !== 0) entries.push([j, h.length, -a[j]]);
    addCone(Q, 1, upper, `${nameOf(model, "quadratic row", k)} is not convex`);
  }
  if (model.Q.values.some(Boolean)) {
    const sign = senseSign(model);
    entries.push([c.length, h.length, 1]);
    c.push(sign);
    addCone(model.Q, sign, 0, `the objective is not ${sign > 0 ? "convex" : "concave"}`);
  }
  return { c, byRows: matrixOf(c.length, h.length, entries), h, sizes };
}
