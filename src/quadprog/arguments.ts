// Reads the 1-based arguments of quadprog into a problem of ours.
import { transpose } from "../sparse/algebra.ts";
import { checkFinite, checkList, wrongValue } from "../sparse/checks.ts";
import { fromDense } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";

/** Entry 0 is never read. */
export type OneBasedVector = ArrayLike<number | null | undefined>;
export type OneBasedMatrix = ArrayLike<OneBasedVector | null | undefined>;

/** minimize ½xᵀQx + cᵀx subject to rowLower ≤ Ax ≤ rowUpper, with Q's upper triangle. */
export interface Translation {
  Q: CscMatrix;
  c: Float64Array;
  A: CscMatrix;
  rowLower: Float64Array;
  rowUpper: Float64Array;
}

export interface Arguments {
  Dmat: OneBasedMatrix;
  dvec: OneBasedVector;
  Amat: OneBasedMatrix;
  bvec: OneBasedVector | undefined;
  meq: number;
  isFactorized: boolean;
}

function lengthOf(list: ArrayLike<unknown> | null | undefined, name: string): number {
  checkList(list, name);
  return Math.max(0, (list as ArrayLike<unknown>).length - 1);
}

/** What quadprog says of sizes that disagree, or "" if none do. Callers compare these texts, so they are its own. */
export function sizeMessage({ Dmat, dvec, Amat, bvec, meq }: Arguments): string {
  const n = lengthOf(Dmat, "Dmat");
  const q = lengthOf(Amat, "Amat") === 0 ? 0 : lengthOf(Amat[1], "Amat[1]");
  if (!Number.isInteger(meq) || meq < 0 || meq > q) return "Value of meq is invalid!";
  if (bvec && lengthOf(bvec, "bvec") !== q) return "Amat and bvec are incompatible!";
  if (lengthOf(Amat, "Amat") !== n) return "Amat and dvec are incompatible!";
  if (lengthOf(dvec, "dvec") !== n) return "Dmat and dvec are incompatible!";
  return lengthOf(Dmat[1], "Dmat[1]") === n ? "" : "Dmat is not symmetric!";
}

/** Entries `first` to `last` as a 0-based vector, with zeros before them. */
function readEntries(list: OneBasedMatrix[number], name: string, first: number, last: number): Float64Array {
  checkList(list, name);
  const entries = new Float64Array(last);
  for (let j = first; j <= last; j++) {
    const entry = list?.[j] as number;
    if (!Number.isFinite(entry)) checkFinite(entry, `${name}[${j}]`);
    entries[j - 1] = entry;
  }
  return entries;
}

/** The upper triangle of D = RᵀR, given the upper triangular R⁻¹. */
function fromInverseFactor(inverse: Float64Array[]): Float64Array[] {
  const n = inverse.length;
  const D = inverse.map(() => new Float64Array(n));
  for (let k = 0; k < n; k++) {
    if (inverse[k][k] === 0) throw wrongValue(`Dmat[${k + 1}][${k + 1}]`, "nonzero in an inverse factor", 0);
    // Row k of R solves rowᵀR⁻¹ = eₖᵀ, and adds row·rowᵀ to D.
    const row = new Float64Array(n);
    row[k] = 1;
    for (let i = k; i < n; i++) {
      row[i] /= inverse[i][i];
      for (let j = i + 1; j < n; j++) row[j] -= row[i] * inverse[i][j];
    }
    for (let i = k; i < n; i++) for (let j = i; j < n; j++) D[i][j] += row[i] * row[j];
  }
  return D;
}

function readLowerLimits(bvec: OneBasedVector | undefined, q: number, meq: number): Float64Array {
  return Float64Array.from({ length: q }, (_, i): number => {
    const limit = (bvec ? bvec[i + 1] : 0) as number;
    if (i < meq || limit !== -Infinity) checkFinite(limit, `bvec[${i + 1}]`);
    return limit;
  });
}

/** The sizes must agree. Like quadprog, it reads only the upper triangle of Dmat. */
export function translate({ Dmat, dvec, Amat, bvec, meq, isFactorized }: Arguments): Translation {
  const n = lengthOf(Dmat, "Dmat");
  const q = lengthOf(Amat[1], "Amat[1]");
  const upper = Array.from({ length: n }, (_, i) => readEntries(Dmat[i + 1], `Dmat[${i + 1}]`, i + 1, n));
  const columns = Array.from({ length: n }, (_, j) => readEntries(Amat[j + 1], `Amat[${j + 1}]`, 1, q));
  const rowLower = readLowerLimits(bvec, q, meq);
  return {
    Q: fromDense(isFactorized ? fromInverseFactor(upper) : upper),
    c: readEntries(dvec, "dvec", 1, n).map((entry) => -entry),
    A: transpose(fromDense(columns)),
    rowLower,
    rowUpper: rowLower.slice().fill(Infinity, meq),
  };
}
