// Tells a zero with rounding on it from a small number, before the problem has a frame.
import { rowNorms } from "../../problem/conflict.ts";
import type { Program } from "./program.ts";

/** Shares of the other limits: for one as it was given, and for one that chains of substitutions may have magnified. */
const DUST: number = 1e-14;
const MAGNIFIED_DUST: number = 1e-11;
/** Stand-ins for infinity begin above this. */
const LARGEST_BELIEVED: number = 1e9;

function largestFinite(values: Float64Array): number {
  return values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
}

/** For each row, the violation up to which it is met but for dust. */
export function dustByRow({ c, Q, A, lower, upper, rowLower, rowUpper }: Program): Float64Array {
  const norms = rowNorms(A);
  const newtonStep = largestFinite(c) / (largestFinite(Q.values) || Infinity);
  // A limit above 1 may stand for infinity, so it says no more than 1 does.
  const sizeOf = (rowLimits: Float64Array[]): number =>
    Math.min(1, Math.max(newtonStep, ...[lower, upper, ...rowLimits].map(largestFinite)));
  const length = sizeOf([rowLower, rowUpper].map((limits) => limits.map((limit, i) => limit / (norms[i] || 1))));
  // Of a row's two limits the nearer is seldom such a stand-in, and is believed up to a point.
  const nearer = rowLower.map((limit, i) => Math.min(Math.abs(limit), Math.abs(rowUpper[i])));
  const raw = Math.max(sizeOf([rowLower, rowUpper]), Math.min(largestFinite(nearer), LARGEST_BELIEVED));
  return norms.map((norm) => (norm > 0 ? MAGNIFIED_DUST * length * norm : DUST * raw));
}
