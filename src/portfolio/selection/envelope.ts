// The perspective bound (Frangioni and Gentile, 2006), projected so that it is a quadratic program.
//
// Put a price λ on each place in the portfolio. A position of size s then costs ½ds² + λ, and none costs nothing. The convex
// envelope of that is a line from 0 to the knee √(2λ/d), or to the nearest size allowed, and the parabola from there. So each
// size is split into a part within the knee and a part beyond. Less λ for each place left, any λ ≥ 0 gives a bound.
import { Entries } from "../../builders/growable.ts";
import { clamp } from "../../builders/values.ts";
import type { Model } from "../../problem/model.ts";
import type { Box } from "../../search/subproblems.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { isHeld, isOpen, type Position, placesLeft, type Selection } from "./positions.ts";
import { extended } from "./restriction.ts";

export function kneeOf({ least, most }: Pick<Position, "least" | "most">, curvature: number, price: number): number {
  return clamp(price > 0 ? Math.sqrt((2 * price) / curvature) : 0, least, most);
}

/**
 * The two parts of each position follow the model's variables. After its rows comes one for each asset, which sums the
 * parts to the weight, and last Σ size / most ≤ places over the open positions.
 */
export class Envelope {
  private readonly selection: Selection;
  private readonly curvatures: Float64Array;
  private readonly Q: CscMatrix;
  private readonly A: CscMatrix;
  private readonly G: CscMatrix | undefined;
  private readonly hasCaps: boolean;

  constructor({ Q, A, cones }: Model, selection: Selection, curvatures: Float64Array) {
    const { positions, scale } = selection;
    const [cols, lastRow] = [A.cols + 2 * positions.length, A.rows + curvatures.length];
    const [quadratic, rows, coneRows] = [new Entries(), new Entries(), new Entries()];
    quadratic.addBlock(0, 0, Q);
    rows.addBlock(0, 0, A);
    if (cones) coneRows.addBlock(0, 0, cones.G);
    curvatures.forEach((curvature, j) => {
      if (curvature > 0) quadratic.add(j, j, -curvature);
      rows.add(A.rows + j, j, -1);
    });
    this.hasCaps = positions.some(({ most }) => most < Infinity);
    positions.forEach(({ asset, sign, most }, k) => {
      const beyond = A.cols + 2 * k + 1;
      if (curvatures[asset] > 0) quadratic.add(beyond, beyond, curvatures[asset]);
      for (const part of [beyond - 1, beyond]) {
        rows.add(A.rows + asset, part, sign);
        if (this.hasCaps) rows.add(lastRow, part, 1 / most);
      }
    });
    if (this.hasCaps && scale !== undefined) rows.add(lastRow, scale, 0);
    this.selection = selection;
    this.curvatures = curvatures;
    this.Q = quadratic.toMatrix(cols, cols);
    this.A = rows.toMatrix(lastRow + 1, cols);
    this.G = cones && coneRows.toMatrix(cones.G.rows, cols);
  }

  /** `base` is the constructor's model, restricted to the box. */
  modelAt(base: Model, box: Box, price: number): Model {
    const { selection, curvatures, Q, G } = this;
    const { positions, scale } = selection;
    const [n, places] = [curvatures.length, placesLeft(box, selection)];
    const [c, lower, upper] = [base.c, base.lower, base.upper].map((values) => extended(values, 2 * positions.length));
    // The parts carry the bounds. To repeat those on the weights would make every vertex degenerate.
    lower.fill(-Infinity, 0, n);
    upper.fill(Infinity, 0, n);
    positions.forEach((position, k) => {
      const { asset, sign } = position;
      const held = isHeld(box, asset) && box.lower[asset] === sign;
      if (!(held || (places > 0 && isOpen(position, box)))) return;
      const { least, most } = scale === undefined ? position : { least: 0, most: Infinity };
      const [within, curvature] = [base.c.length + 2 * k, curvatures[asset]];
      const own = held || curvature === 0 ? 0 : price;
      const knee = kneeOf({ least, most }, curvature, own);
      c[within] = (curvature * knee) / 2 + (own && own / knee);
      c[within + 1] = curvature * knee;
      lower[within] = held ? least : 0;
      upper[within] = knee;
      upper[within + 1] = most - knee;
    });
    const [rowLower, rowUpper] = [base.rowLower, base.rowUpper].map((limits) => extended(limits, n + 1));
    rowLower[rowLower.length - 1] = -Infinity;
    rowUpper[rowUpper.length - 1] = scale === undefined ? places : 0;
    const [A, cones] = [this.rowsAt(box, base.c.length), base.cones && G && { ...base.cones, G }];
    return {
      c,
      Q,
      A,
      lower,
      upper,
      rowLower,
      rowUpper,
      cones,
      sense: base.sense,
      offset: base.offset - price * places,
    };
  }

  private rowsAt(box: Box, firstPart: number): CscMatrix {
    if (!this.hasCaps) return this.A;
    const { positions, scale } = this.selection;
    const { colPtr } = this.A;
    const values = this.A.values.slice();
    const setLastRow = (column: number, value: number): void => {
      values[colPtr[column + 1] - 1] = value;
    };
    positions.forEach(({ asset }, k) => {
      if (isHeld(box, asset)) for (const part of [0, 1]) setLastRow(firstPart + 2 * k + part, 0);
    });
    if (scale !== undefined) setLastRow(scale, -placesLeft(box, this.selection));
    return { ...this.A, values };
  }
}
