// Curtis and Reid's scaling, which brings the logarithms of the entries of A nearest to zero in the least-squares sense.
// The roots of Q's diagonal count as one more row, each for as much as the rest of its column. Unlike Ruiz's scaling,
// its result does not depend on the units that it starts from.
import { clear, type Doubles, type int, larger, minInt, roughExp2, roughLog2 } from "../scalar/arrays.ts";
import type { ScaledProblem } from "./iterate.ts";
import type { Columns } from "./records.ts";

/** The logarithm below which a scaled entry is a zero, with or without rounding on it. */
const LOG_OF_ZERO: number = -44;
/** About 2 to this power of the entries, evenly spread, speak for all. */
const SAMPLE_BITS: int = 12;
/** Columns differ, so at least 2 to this power of them must speak. */
const COLUMN_BITS: int = 7;

/**
 * Moves each column's exponent to the best for the rows' present ones, and leaves that move in `sums`. For each row it
 * leaves there the sum of its scaled logarithms, and their count in `counts`. Returns the best exponent for Q's row.
 */
export function balanceColumns(
  A: Columns,
  problem: ScaledProblem,
  curvatureExponent: number,
  exponents: Doubles,
  sums: Doubles,
  counts: Doubles,
): number {
  const { cols, colPtr, rowIdx, values } = A;
  const { variables, diagonalOfQ } = problem;
  let curvatureSum: number = 0;
  let curvatureCount: number = 0;
  for (let j = 0; j < variables; j++) {
    const end = colPtr[j + 1];
    const weight: number = diagonalOfQ[j] > 0 ? larger(1, end - colPtr[j]) : 0;
    const curvature = 0.5 * roughLog2(diagonalOfQ[j]) + exponents[j];
    let sum = weight * (curvature + curvatureExponent);
    let count = weight;
    for (let at = colPtr[j]; at < end; at++) {
      const entry = roughLog2(values[at]) + exponents[j] + exponents[cols + rowIdx[at]];
      sum += entry > LOG_OF_ZERO ? entry : 0;
      count += entry > LOG_OF_ZERO ? 1 : 0;
    }
    const move = count > 0 ? -sum / count : 0;
    for (let at = colPtr[j]; at < end; at++) {
      const entry = roughLog2(values[at]) + exponents[j] + exponents[cols + rowIdx[at]];
      sums[cols + rowIdx[at]] += entry > LOG_OF_ZERO ? entry + move : 0;
      counts[cols + rowIdx[at]] += entry > LOG_OF_ZERO ? 1 : 0;
    }
    sums[j] = move;
    exponents[j] += move;
    curvatureSum += weight * (curvature + move);
    curvatureCount += weight;
  }
  return curvatureCount > 0 ? -curvatureSum / curvatureCount : 0;
}

/** Moves each row's exponent to the best for the columns' present ones, and clears the sums. */
export function balanceRows(exponents: Doubles, sums: Doubles, counts: Doubles, from: int, to: int): void {
  // @simd
  for (let i = from; i < to; i++) exponents[i] -= counts[i] > 0 ? sums[i] / counts[i] : 0;
  clear(sums, from, to);
  clear(counts, from, to);
}

export function takeLogarithms(scale: Doubles, exponents: Doubles, size: int): void {
  for (let i = 0; i < size; i++) exponents[i] = roughLog2(scale[i]);
}

/** Replaces exponents by their powers of two. Returns the largest scaled curvature. */
export function takePowers(problem: ScaledProblem, exponents: Doubles, size: int): number {
  const { variables, diagonalOfQ } = problem;
  for (let i = 0; i < size; i++) exponents[i] = roughExp2(exponents[i]);
  let curvature: number = 0;
  // @simd
  for (let j = 0; j < variables; j++) curvature = larger(curvature, diagonalOfQ[j] * exponents[j] * exponents[j]);
  return curvature;
}

/** The mean logarithm of the entries of A, but for those that are dust beside the largest. */
export function meanLogarithm(A: Columns, largest: number): number {
  const { values } = A;
  const entries = A.colPtr[A.cols];
  const least = larger(-1000, roughLog2(largest) + LOG_OF_ZERO);
  let sum: number = 0;
  let count: number = 0;
  for (let at = 0; at < entries; at += 1 + (entries >> SAMPLE_BITS)) {
    const entry = roughLog2(values[at]);
    sum += entry > least ? entry : 0;
    count += entry > least ? 1 : 0;
  }
  return count > 0 ? sum / count : 0;
}

/** The root mean square of the logarithms of the scaled entries of A, and of the roots of the weighted curvatures. */
export function spreadOfLogarithms(A: Columns, problem: ScaledProblem, weight: number, scale: Doubles): number {
  const { cols, colPtr, rowIdx, values } = A;
  const { variables, diagonalOfQ } = problem;
  let squares: number = 0;
  let count: number = 0;
  for (let j = 0; j < variables; j += 1 + minInt(colPtr[variables] >> SAMPLE_BITS, variables >> COLUMN_BITS)) {
    const curvature = 0.5 * roughLog2(weight * diagonalOfQ[j] * scale[j] * scale[j]);
    const share: number = diagonalOfQ[j] > 0 ? larger(1, colPtr[j + 1] - colPtr[j]) : 0;
    squares += share * curvature * curvature;
    count += share;
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      const entry = roughLog2(values[at] * scale[j] * scale[cols + rowIdx[at]]);
      squares += entry > LOG_OF_ZERO ? entry * entry : 0;
      count += entry > LOG_OF_ZERO ? 1 : 0;
    }
  }
  return count > 0 ? Math.sqrt(squares / count) : 0;
}
