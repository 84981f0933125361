// The public face of the supernodal factorization: analyse once, then factor, refactor and solve.

import { InputError } from "../input-error.ts";
import { type Allocator, allocate, type Heap } from "../kernels/heap.ts";
import type { Columns } from "../kernels/loops/records.ts";
import { type Memory, OWNED, withPool } from "../kernels/pool.ts";
import { analyseTriangle } from "./analyse-triangle.ts";
import { checkList, copyValues, wrongValue } from "./checks.ts";
import type { CscMatrix, Matrix } from "./csc.ts";
import { refuseExtra } from "./extra-arguments.ts";
import { checkChoice, checkFields, checkThreads, KERNELS, ORDERINGS } from "./options.ts";
import type { OrderingChoice, OrderingUsed } from "./ordering/index.ts";
import { explicitColumns } from "./supernodal/explicit.ts";
import { allocateColumns, allocateFactor, type FactorStorage, inRanges, NumericFactor } from "./supernodal/numeric.ts";
import { type Division, divideWork } from "./supernodal/schedule.ts";
import type { Symbolic } from "./supernodal/symbolic.ts";
import { readCscOrUpper, symmetricUpper, valuesOnPattern } from "./symmetric.ts";

export interface AnalyseOptions {
  ordering?: OrderingChoice | undefined;
}

/** The ordering and symbolic factorization of a pattern. Any number of factors may share it. */
export interface Analysis {
  readonly ordering: OrderingUsed;
  /** Column k of the factor is column `permutation[k]` of the matrix. */
  readonly permutation: Int32Array;
  /** Nonzeros of L, diagonal included. */
  readonly nonzeros: number;
  /** The sum of the squared column counts of L. */
  readonly flops: number;
}

export interface FactorOptions extends AnalyseOptions {
  analysis?: Analysis | undefined;
  /** 1 or −1 for each column: the signs of the pivots of a quasi-definite matrix. When absent, all are 1. */
  signs?: ArrayLike<number> | undefined;
  kernel?: "auto" | "simd" | "js" | undefined;
  threads?: number | "auto" | undefined;
}

/** P·M·Pᵀ = L·D·Lᵀ. */
export interface Factor {
  readonly analysis: Analysis;
  readonly kernel: "simd" | "js";
  /** How many threads have worked on this factor. */
  readonly threads: number;
  /** Factors new values on the analysed pattern. If it throws, the previous factor still stands. */
  refactor(matrix: Matrix): void;
  /** M⁻¹·b, as a new array. */
  solve(b: ArrayLike<number>): Float64Array;
}

interface Analysed {
  pattern: Omit<CscMatrix, "values">;
  symbolic: Symbolic;
}

const analysed: WeakMap<Analysis, Analysed> = new WeakMap();

function readMatrix(matrix: Matrix, memory: Memory): CscMatrix {
  return symmetricUpper(readCscOrUpper(matrix, "matrix", memory), "matrix", memory);
}

/** Whether a matrix is stored exactly on a pattern, so that only its values need checking. */
function hasPattern(matrix: Matrix, { rows, cols, colPtr, rowIdx }: Analysed["pattern"]): matrix is CscMatrix {
  const given = matrix as CscMatrix | undefined;
  const isSame = (mine: Int32Array, theirs: unknown): boolean => {
    if (!(theirs instanceof Int32Array) || theirs.length !== mine.length) return false;
    for (let k = 0; k < mine.length; k++) if (mine[k] !== theirs[k]) return false;
    return true;
  };
  return (
    given?.rows === rows &&
    given.cols === cols &&
    given.values?.length === rowIdx.length &&
    isSame(colPtr, given.colPtr) &&
    isSame(rowIdx, given.rowIdx)
  );
}

function analyseUpper({ rows, cols, colPtr, rowIdx }: CscMatrix, options: FactorOptions): Analysis {
  checkChoice(options.ordering, ORDERINGS, "ordering");
  const pattern = { rows, cols, colPtr, rowIdx };
  const symbolic = analyseTriangle(pattern, options.ordering ?? "auto", options.kernel);
  const { method, permutation, nonzeros, flops } = symbolic.ordering;
  const analysis = { ordering: method, permutation: permutation.slice(), nonzeros, flops };
  analysed.set(analysis, { pattern, symbolic });
  return analysis;
}

/** Orders and analyses a symmetric matrix, given by either triangle or by both. */
export function analyse(matrix: Matrix, options: AnalyseOptions = {}): Analysis {
  checkFields(options, ["ordering"], "options", "option");
  return analyseUpper(readMatrix(matrix, OWNED), options);
}

/** Factors a positive definite matrix, or with `signs` a quasi-definite one. */
export function factor(matrix: Matrix, options: FactorOptions = {}): Factor {
  checkFields(options, ["ordering", "analysis", "signs", "kernel", "threads"], "options", "option");
  checkChoice(options.kernel, KERNELS, "kernel");
  checkThreads(options.threads);
  const upper = readMatrix(matrix, OWNED);
  return new SupernodalFactor(upper, options.analysis ?? analyseUpper(upper, options), options);
}

interface Contents {
  storage: FactorStorage;
  matrix: Columns;
  position: Int32Array;
  work: Float64Array;
}

function allocateContents(heap: Allocator, { pattern, symbolic }: Analysed, division: Division): Contents {
  const matrix = allocateColumns(heap, pattern, heap.workDoubles(pattern.rowIdx.length));
  const terms = {
    sourceValues: matrix.values,
    weights: heap.noDoubles,
    entryCount: pattern.rowIdx.length,
    productCount: 0,
  };
  return {
    storage: allocateFactor(heap, symbolic, terms, division),
    matrix,
    position: heap.constant(symbolic.position),
    work: heap.doubles(pattern.cols),
  };
}

/** The columns of a positive definite matrix's factor, as `explicitColumns` gives them. */
export function choleskyColumns(upper: CscMatrix, analysis: Analysis): CscMatrix {
  return explicitColumns(new SupernodalFactor(upper, analysis, {}).numeric.panels, analysis.permutation);
}

class SupernodalFactor implements Factor {
  readonly analysis: Analysis;
  private readonly analysed: Analysed;
  private readonly heap: Heap<Contents>;
  readonly numeric: NumericFactor;
  private readonly isDefinite: boolean;
  /** Those of the last matrix that could be factored. */
  private readonly values: Float64Array;

  constructor(upper: CscMatrix, analysis: Analysis, { signs, kernel = "auto", threads = "auto" }: FactorOptions) {
    const found = analysed.get(analysis);
    if (!found) throw wrongValue("analysis", "what analyse returned", analysis);
    const { symbolic } = found;
    const size = symbolic.position.length;
    const division = withPool((memory) => divideWork(symbolic, kernel === "js" ? 1 : threads, 1, memory));
    this.analysis = analysis;
    this.analysed = found;
    this.isDefinite = signs === undefined;
    this.heap = allocate(kernel, division.threads, (heap) => allocateContents(heap, found, division));
    const { kernels, contents } = this.heap;
    const { storage, matrix, position } = contents;
    this.numeric = new NumericFactor(this.heap, storage);
    this.numeric.placeTerms((isCounting) =>
      inRanges(matrix, (from, to) =>
        kernels.placeEntries(storage.panels, matrix, position, 0, 0, from, to, isCounting),
      ),
    );
    if (signs !== undefined) checkList(signs, "signs", size);
    for (let j = 0; j < size; j++) {
      const sign = signs === undefined ? 1 : signs[j];
      if (sign !== 1 && sign !== -1) throw wrongValue(`signs[${j}]`, "1 or −1", sign);
      this.numeric.panels.floors[symbolic.position[j]] = sign * 1e-300;
    }
    this.values = new Float64Array(found.pattern.rowIdx.length);
    this.factorOrKeep(valuesOnPattern(upper, found.pattern, "matrix"));
  }

  get kernel(): "simd" | "js" {
    return this.heap.kernel;
  }

  get threads(): number {
    return this.heap.team.threadsThatWorked;
  }

  refactor(matrix: Matrix, ...extra: []): void {
    refuseExtra("refactor", matrix, extra, "the options stay those given to factor");
    const { pattern } = this.analysed;
    withPool((memory) => {
      const isAsAnalysed = hasPattern(matrix, pattern);
      this.factorOrKeep(
        isAsAnalysed
          ? copyValues(matrix.values, "matrix.values", memory)
          : valuesOnPattern(readMatrix(matrix, memory), pattern, "matrix", memory),
      );
    });
  }

  solve(b: ArrayLike<number>, ...extra: []): Float64Array {
    refuseExtra("solve", b, extra);
    const { position } = this.analysed.symbolic;
    const { work } = this.heap.contents;
    checkList(b, "b", position.length);
    const x = copyValues(b, "b");
    for (let j = 0; j < x.length; j++) work[position[j]] = x[j];
    this.numeric.solve(work);
    for (let j = 0; j < x.length; j++) x[j] = work[position[j]];
    return x;
  }

  private factorOrKeep(values: Float64Array): void {
    const breakdown = this.factorValues(values);
    if (breakdown < 0) {
      this.values.set(values);
      return;
    }
    this.factorValues(this.values);
    const kind = this.isDefinite ? "positive definite" : "quasi-definite with these signs";
    const column = this.analysed.symbolic.ordering.permutation[breakdown];
    throw new InputError(`matrix is not ${kind}: the pivot of column ${column} is zero or has the wrong sign`);
  }

  private factorValues(values: Float64Array): number {
    const { cols, colPtr, rowIdx } = this.analysed.pattern;
    const { position } = this.analysed.symbolic;
    const { sourceValues, diagonal } = this.numeric.panels;
    sourceValues.set(values);
    for (let j = 0; j < cols; j++) {
      const last = colPtr[j + 1] - 1;
      diagonal[position[j]] = last >= colPtr[j] && rowIdx[last] === j ? values[last] : 0;
    }
    return this.numeric.factorize();
  }
}
