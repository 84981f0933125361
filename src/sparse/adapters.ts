// Other packages' matrices as CSC. Each is known by its public methods, so none of the packages is imported.
import { InputError } from "../input-error.ts";
import { wrongValue } from "./checks.ts";
import { fromTriplets, toCsc, zeros } from "./construct.ts";
import type { CscMatrix } from "./csc.ts";

interface MathjsMatrix {
  toJSON(): unknown;
}

type MathjsJson =
  | { mathjs: "DenseMatrix"; size: number[]; data: number[][] }
  | { mathjs: "SparseMatrix"; size: number[]; ptr: number[]; index: number[]; values?: number[] };

interface MlMatrix {
  rows: number;
  columns: number;
  to2DArray(): number[][];
}

interface MlSparseMatrix {
  rows: number;
  columns: number;
  getNonZeros(): Record<"rows" | "columns" | "values", ArrayLike<number>>;
}

/** Rows alone cannot tell how wide a matrix without any is. */
function fromRows(rows: number[][], cols: number): CscMatrix {
  return rows.length === 0 ? zeros(0, cols) : toCsc(rows);
}

/** A copy of a sparse or dense mathjs matrix of numbers. */
export function fromMathjs(matrix: MathjsMatrix): CscMatrix {
  const json = (typeof matrix?.toJSON === "function" ? matrix.toJSON() : undefined) as MathjsJson | undefined;
  if (json?.mathjs !== "DenseMatrix" && json?.mathjs !== "SparseMatrix") {
    throw wrongValue("matrix", "a mathjs matrix", matrix);
  }
  if (json.size.length !== 2) throw new InputError(`matrix must have 2 dimensions, but has ${json.size.length}`);
  const [rows, cols] = json.size;
  if (json.mathjs === "DenseMatrix") return fromRows(json.data, cols);
  if (!json.values) throw new InputError("matrix is a pattern without values");
  return toCsc({ rows, cols, colPtr: json.ptr, rowIdx: json.index, values: json.values });
}

/** The nonzeros of a matrix, or a view, from ml-matrix. */
export function fromMlMatrix(matrix: MlMatrix): CscMatrix {
  if (typeof matrix?.to2DArray !== "function") throw wrongValue("matrix", "a matrix from ml-matrix", matrix);
  return fromRows(matrix.to2DArray(), matrix.columns);
}

/** A copy of a matrix from ml-sparse-matrix. */
export function fromMlSparseMatrix(matrix: MlSparseMatrix): CscMatrix {
  if (typeof matrix?.getNonZeros !== "function") throw wrongValue("matrix", "a matrix from ml-sparse-matrix", matrix);
  const { rows, columns, values } = matrix.getNonZeros();
  return fromTriplets(matrix.rows, matrix.columns, rows, columns, values);
}
