// A sparse R with RᵀR = S, for a semidefinite S that may be singular. It is the Cholesky factor of S with a diagonal
// raised by little more than rounding, so its pattern depends on that of S alone.
import { InputError } from "../input-error.ts";
import { type Memory, OWNED } from "../kernels/pool.ts";
import { MAGNIFIED_NOISE, ROUNDING } from "../roundoff.ts";
import type { CscMatrix } from "./csc.ts";
import { type Analysis, analyse, choleskyColumns } from "./factorization.ts";
import { PRINTING, raisedDiagonal, type Screening, screenSemidefinite } from "./semidefinite.ts";
import { allocate, flip } from "./storage.ts";

export interface SemidefiniteFactor {
  /** Rᵀ. Each column begins with its pivot, and its other rows are in no order. */
  columns: CscMatrix;
  pivotRows: Int32Array;
  /** 1 for each pivot that is more than rounding. */
  isSound: Uint8Array;
  analysis?: Analysis;
}

/** The factor is that of the least of these raises that has one. */
const RAISES: number[] = [4e-16, 1e-14, 1e-11, 1e-8, PRINTING];
/** The least pivot to divide by, as a share of its diagonal entry. */
const LEAST_SOUND_PIVOT: number = 1e-8;

/** The rows and columns that hold an entry, and S on those with its whole diagonal stored. */
function compress(
  { cols, colPtr, rowIdx, values }: CscMatrix,
  memory: Memory,
): { support: Int32Array; block: CscMatrix } {
  const place = memory.ints(cols);
  let [size, diagonalEntries] = [0, 0];
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      place[rowIdx[at]] = place[j] = 1;
      if (rowIdx[at] === j) diagonalEntries++;
    }
  }
  for (let j = 0; j < cols; j++) size += place[j];
  const support = memory.workInts(size);
  const block = allocate(size, size, rowIdx.length - diagonalEntries + size, memory);
  for (let j = 0, k = 0, filled = 0; j < cols; j++) {
    if (!place[j]) continue;
    place[j] = k;
    support[k] = j;
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      block.values[filled] = values[at];
      if (rowIdx[at] < j) block.rowIdx[filled++] = place[rowIdx[at]];
    }
    block.rowIdx[filled++] = k;
    block.colPtr[++k] = filled;
  }
  return { support, block };
}

function factorRaised(block: CscMatrix, screening: Screening, analysis: Analysis): CscMatrix | undefined {
  for (const raise of RAISES) {
    for (let k = 0; k < block.cols; k++) block.values[block.colPtr[k + 1] - 1] = raisedDiagonal(screening, k, raise);
    try {
      return choleskyColumns(block, analysis);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

function factorDiagonal(block: CscMatrix): CscMatrix {
  for (let k = 0; k < block.cols; k++) block.values[k] = Math.sqrt(Math.max(0, block.values[k]));
  return block;
}

/** Zeroes the entries and the columns that only the raise and rounding have made, so that R vanishes wherever S does. */
function dropNoise({ cols, colPtr, rowIdx, values }: CscMatrix, diagonal: Float64Array): void {
  for (let k = 0; k < cols; k++) {
    for (let at = colPtr[k] + 1; at < colPtr[k + 1]; at++)
      if (values[at] ** 2 < ROUNDING ** 2 * diagonal[rowIdx[at]]) values[at] = 0;
    let at = colPtr[k];
    while (
      at < colPtr[k + 1] &&
      (values[at] ** 2 <= MAGNIFIED_NOISE * diagonal[rowIdx[at]] || diagonal[rowIdx[at]] <= 0)
    )
      at++;
    if (at === colPtr[k + 1]) values.fill(0, colPtr[k], at);
  }
}

/** Takes the upper triangle, and a root of the same pattern if there is one. Undefined if S is not semidefinite. */
export function factorSemidefinite(
  upper: CscMatrix,
  earlier?: SemidefiniteFactor,
  memory: Memory = OWNED,
): SemidefiniteFactor | undefined {
  const { support, block } = compress(upper, memory);
  const screening = screenSemidefinite(block, 1, memory);
  if (screening.culprit) return undefined;
  const { diagonal } = screening;
  const analysis = block.values.length > block.cols ? (earlier?.analysis ?? analyse(block)) : undefined;
  const factor = analysis ? factorRaised(block, screening, analysis) : factorDiagonal(block);
  if (!factor) return undefined;
  const { cols, colPtr, rowIdx, values } = factor;
  if (analysis) dropNoise(factor, diagonal);
  const [isSound, pivotRows, rows] = [memory.flags(cols), memory.workInts(cols), memory.workInts(rowIdx.length)];
  for (let k = 0; k < cols; k++) {
    const entry = diagonal[rowIdx[colPtr[k]]];
    isSound[k] = entry > 0 && values[colPtr[k]] ** 2 > LEAST_SOUND_PIVOT * entry ? 1 : 0;
    pivotRows[k] = support[rowIdx[colPtr[k]]];
  }
  for (let at = 0; at < rows.length; at++) rows[at] = support[rowIdx[at]];
  return { columns: { ...factor, rows: upper.rows, rowIdx: rows }, pivotRows, isSound, analysis };
}

/** R, with a row for each row of S that holds an entry. */
export function squareRoot(upper: CscMatrix): CscMatrix | undefined {
  const factor = factorSemidefinite(upper);
  return factor && flip(factor.columns);
}

export function isSemidefinite(upper: CscMatrix): boolean {
  return screenSemidefinite(upper, 1, OWNED).isDominant || factorSemidefinite(upper) !== undefined;
}
