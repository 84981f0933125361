/** A matrix in compressed sparse columns, 0-based. Within a column the rows ascend and none repeats. */
export interface CscMatrix {
  rows: number;
  cols: number;
  colPtr: Int32Array;
  rowIdx: Int32Array;
  values: Float64Array;
}

/** A CSC record as callers may write it: any array type, rows in any order, duplicates summed. */
export interface CscInput {
  rows: number;
  cols: number;
  colPtr: ArrayLike<number>;
  rowIdx: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A CSC record, or a dense matrix by rows. */
export type Matrix = CscInput | ReadonlyArray<ArrayLike<number>>;
