import { InputError } from "../input-error.ts";
import { type Memory, OWNED } from "../kernels/pool.ts";
import {
  checkDimension,
  checkEntryCount,
  checkIndices,
  checkList,
  checkOperand,
  copyIndices,
  copyIntegers,
  copyValues,
  isList,
  wrongValue,
} from "./checks.ts";
import type { CscInput, CscMatrix, Matrix } from "./csc.ts";
import { refuseExtra, refuseSecond } from "./extra-arguments.ts";
import { countsToStarts } from "./pattern.ts";
import { allocate, canonical, intoColumns, isCanonical } from "./storage.ts";

type DenseRows = ReadonlyArray<ArrayLike<number>>;

/**
 * A checked copy of dense rows or a CSC record, with rows sorted and duplicates summed.
 * A record's explicit zeros are kept; the zeros of dense rows are dropped. Errors call the matrix `name`.
 */
export function toCsc(matrix: Matrix, name: string = "matrix"): CscMatrix {
  return readCsc(matrix, name, OWNED);
}

/** As `toCsc`, into a given memory, which may borrow the arrays of a record that needs no change. */
export function readCsc(matrix: Matrix, name: string, memory: Memory): CscMatrix {
  if (Array.isArray(matrix)) return compressRows(matrix, name, memory);
  if (typeof matrix !== "object" || matrix === null || !("colPtr" in matrix)) {
    throw wrongValue(name, "an array of rows or a CSC record { rows, cols, colPtr, rowIdx, values }", matrix);
  }
  return copyRecord(matrix, name, memory);
}

/** The nonzeros of a matrix given by rows. */
export function fromDense(rows: DenseRows, ...extra: []): CscMatrix {
  refuseSecond("fromDense", rows, extra, "put all the rows in one array");
  if (!Array.isArray(rows)) throw wrongValue("matrix", "an array of rows", rows);
  return compressRows(rows, "matrix", OWNED);
}

/** The matrix with `values[k]` at (`rowIdx[k]`, `colIdx[k]`), 0-based, in any order. Duplicates are summed. */
export function fromTriplets(
  rows: number,
  cols: number,
  rowIdx: ArrayLike<number>,
  colIdx: ArrayLike<number>,
  values: ArrayLike<number>,
  ...extra: []
): CscMatrix {
  refuseExtra("fromTriplets", values, extra);
  checkDimension(rows, "rows");
  checkDimension(cols, "cols");
  checkList(rowIdx, "rowIdx");
  checkList(colIdx, "colIdx", rowIdx.length);
  checkList(values, "values", rowIdx.length);
  checkEntryCount(rowIdx.length, "matrix");
  const rowOf = copyIndices(rowIdx, rows, "rowIdx");
  const columnOf = copyIndices(colIdx, cols, "colIdx");
  return sortAndSum(intoColumns(rows, cols, rowOf, columnOf, copyValues(values, "values")), "matrix", OWNED);
}

/** The matrix as an array of rows. */
export function toDense(matrix: CscMatrix): number[][] {
  checkOperand(matrix, "matrix");
  const { rows, cols, colPtr, rowIdx, values } = matrix;
  checkEntryCount(rows * cols, "the dense matrix");
  const dense = Array.from({ length: rows }, (): number[] => new Array<number>(cols).fill(0));
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) dense[rowIdx[p]][j] += values[p];
  }
  return dense;
}

/** A matrix with no entries. */
export function zeros(rows: number, cols: number): CscMatrix {
  checkDimension(rows, "rows");
  checkDimension(cols, "cols");
  return allocate(rows, cols, 0);
}

/** The n × n identity. */
export function identity(n: number, ...extra: []): CscMatrix {
  refuseSecond("identity", n, extra);
  checkDimension(n, "n");
  return onDiagonal(new Float64Array(n).fill(1));
}

/** A diagonal matrix. Zeros among `values` are stored, so the pattern is always the whole diagonal. */
export function diagonal(values: ArrayLike<number>, ...extra: []): CscMatrix {
  refuseSecond("diagonal", values, extra);
  checkList(values, "values");
  checkDimension(values.length, "values.length");
  return onDiagonal(copyValues(values, "values"));
}

function onDiagonal(values: Float64Array): CscMatrix {
  const n = values.length;
  const colPtr = new Int32Array(n + 1);
  for (let j = 0; j <= n; j++) colPtr[j] = j;
  return { rows: n, cols: n, colPtr, rowIdx: colPtr.slice(0, n), values };
}

function copyRecord(record: CscInput, name: string, memory: Memory): CscMatrix {
  const { rows, cols } = record;
  checkDimension(rows, `${name}.rows`);
  checkDimension(cols, `${name}.cols`);
  checkList(record.colPtr, `${name}.colPtr`, cols + 1);
  checkList(record.rowIdx, `${name}.rowIdx`);
  const entries = record.rowIdx.length;
  checkEntryCount(entries, name);
  checkList(record.values, `${name}.values`, entries);

  const colPtr = copyIntegers(record.colPtr, memory);
  const rowIdx = copyIntegers(record.rowIdx, memory);
  const isSound = isCanonical(rows, colPtr, rowIdx);
  if (!isSound) {
    checkIndices(colPtr, record.colPtr, entries + 1, `${name}.colPtr`);
    checkColumnPointers(colPtr, entries, name);
    checkIndices(rowIdx, record.rowIdx, rows, `${name}.rowIdx`);
  }
  const matrix = { rows, cols, colPtr, rowIdx, values: copyValues(record.values, `${name}.values`, memory) };
  return isSound ? matrix : sortAndSum(matrix, name, memory);
}

function checkColumnPointers(colPtr: Int32Array, entries: number, name: string): void {
  const cols = colPtr.length - 1;
  if (colPtr[0] !== 0) throw wrongValue(`${name}.colPtr[0]`, "0", colPtr[0]);
  for (let j = 1; j <= cols; j++) {
    if (colPtr[j] < colPtr[j - 1]) {
      throw wrongValue(`${name}.colPtr[${j}]`, `at least the ${colPtr[j - 1]} before it`, colPtr[j]);
    }
  }
  if (colPtr[cols] !== entries) {
    throw wrongValue(`${name}.colPtr[${cols}]`, `the length of rowIdx, ${entries}`, colPtr[cols]);
  }
}

/** The canonical form of a matrix of finite entries, whose duplicates may still overflow when summed. */
function sortAndSum(matrix: CscMatrix, name: string, memory: Memory): CscMatrix {
  const result = canonical(matrix, memory);
  if (result.values.length === matrix.values.length) return result;
  const overflow = result.values.findIndex((value: number): boolean => !Number.isFinite(value));
  if (overflow < 0) return result;
  const column = result.colPtr.findIndex((start: number): boolean => start > overflow) - 1;
  throw new InputError(`${name}: the duplicates at row ${result.rowIdx[overflow]}, column ${column} sum to infinity`);
}

function compressRows(dense: DenseRows, name: string, memory: Memory): CscMatrix {
  const rows = dense.length;
  const cols = commonRowLength(dense, name);
  const colPtr = memory.ints(cols + 1);
  for (let i = 0; i < rows; i++) {
    const row = dense[i];
    for (let j = 0; j < cols; j++) {
      const value = row[j];
      if (!Number.isFinite(value)) throw wrongValue(`${name}[${i}][${j}]`, "a finite number", value);
      if (value !== 0) colPtr[j + 1]++;
    }
  }
  const entries = countsToStarts(colPtr);
  checkEntryCount(entries, name);

  const rowIdx = memory.workInts(entries);
  const values = memory.workDoubles(entries);
  for (let i = 0; i < rows; i++) {
    const row = dense[i];
    for (let j = 0; j < cols; j++) {
      const value = row[j];
      if (value === 0) continue;
      const slot = colPtr[j + 1]++;
      rowIdx[slot] = i;
      values[slot] = value;
    }
  }
  return { rows, cols, colPtr, rowIdx, values };
}

function commonRowLength(dense: DenseRows, name: string): number {
  checkDimension(dense.length, `${name}.length`);
  if (dense.length === 0) return 0;
  checkList(dense[0], `${name}[0]`);
  const cols = dense[0].length;
  checkDimension(cols, `${name}[0].length`);
  for (let i = 1; i < dense.length; i++) {
    if (!isList(dense[i]) || dense[i].length !== cols) checkList(dense[i], `${name}[${i}]`, cols);
  }
  return cols;
}
