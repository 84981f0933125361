// The functions that are not affine, as they stand on a tape.

import { clamp, dot } from "../builders/values.ts";
import { largestMagnitude } from "../problem/magnitude.ts";
import { symmetricProduct } from "../sparse/products.ts";
import type { Atom, Node } from "./node.ts";
import { IS_VECTOR } from "./traits.ts";

/** An atom whose operands are on the tape. Without an atom, it is another name for one long row. */
export interface Use {
  atom: Atom | undefined;
  /** The first row of each operand. */
  rows: number[];
  /** The symbol of its first entry. */
  symbol: number;
}

export function operandsOf(atom: Atom): readonly Node[] {
  return atom.kind === "max" || atom.kind === "inlier" ? atom.payload : [atom.left];
}

/** The rows that one entry of an atom is a function of. */
export function argumentRows(atom: Atom, rows: number[], entry: number): number[] {
  if (atom.kind === "abs") return [rows[0] + entry];
  if (atom.kind === "max" || atom.kind === "inlier")
    return atom.payload.map(({ traits }, k) => rows[k] + (traits & IS_VECTOR ? entry : 0));
  return Array.from({ length: atom.left.size }, (_, i) => rows[0] + i);
}

/** One entry of an atom, where its operands' rows are plain numbers. */
export function valueOfAtom(atom: Atom, rows: number[], entry: number, constants: Float64Array): number {
  if (atom.kind === "abs") return Math.abs(constants[rows[0] + entry]);
  if (atom.kind === "square") return constants[rows[0] + entry] ** 2;
  if (atom.kind === "inlier") {
    const [value, threshold] = argumentRows(atom, rows, entry).map((row) => constants[row]);
    return clamp(value, -threshold, threshold);
  }
  if (atom.kind === "max")
    return argumentRows(atom, rows, entry).reduce((most, row) => Math.max(most, constants[row]), -Infinity);
  const values = constants.subarray(rows[0], rows[0] + atom.left.size);
  switch (atom.kind) {
    case "normInf":
      return largestMagnitude(values);
    case "largest":
      return values.reduce((most, value) => Math.max(most, value));
    case "norm2":
      return Math.sqrt(dot(values, values));
    case "sumSquares":
      return dot(values, values);
    case "quadForm":
      return dot(values, symmetricProduct(atom.payload, values));
  }
}
