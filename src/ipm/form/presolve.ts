// The cheap, safe reductions: fixed variables, empty columns, and rows that are free, empty or singletons.
import { copyOfDoubles, type Memory } from "../../kernels/pool.ts";
import { senseSign } from "../../problem/model.ts";
import type { InfeasibilityCertificate } from "../../problem/result.ts";
import { isPrintingError, MAGNIFIED_NOISE } from "../../roundoff.ts";
import type { Program } from "./program.ts";

/** A reduction, with what is needed to give back its multiplier. */
export type Removal =
  | { kind: "variable"; variable: number }
  | { kind: "singleton"; row: number; variable: number; coefficient: number; setsLower: boolean; setsUpper: boolean };

/** A row that is not met: a Farkas ray, on that row and at most one variable, of the problem after so many removals. */
export interface Violation {
  row: number;
  rowDual: number;
  variable: number;
  boundDual: number;
  removals: number;
}

export interface Reduction {
  /** 1 for each variable, and then each row, that remains. */
  remains: Uint8Array;
  /** The tightened bounds. A removed variable has its value in both. */
  lower: Float64Array;
  upper: Float64Array;
  /** What the removed variables contribute to each row. */
  rowShift: Float64Array;
  /** For each variable and then row, the size of the terms that its limits were computed from here, if any. */
  termSizes: Float64Array;
  removals: Removal[];
  /** The largest. Presolve goes on as if the row were met, since only the verdict can tell a violation from noise. */
  violation?: Violation;
  /** The first variable, or else row, whose own limits cross. */
  crossed?: InfeasibilityCertificate["crossed"];
}

class Presolver {
  readonly reduction: Reduction;
  private readonly program: Program;
  private readonly memory: Memory;
  private readonly n: number;
  /** For each row, how many entries remain, and the XOR of their columns: the column itself, once one is left. */
  private readonly rowCount: Int32Array;
  private readonly rowColumns: Int32Array;
  private readonly shortRows: number[] = [];
  private largestViolation: number = 0;

  constructor(program: Program, memory: Memory) {
    const { rows, cols, colPtr, rowIdx, values } = program.A;
    this.program = program;
    this.memory = memory;
    this.n = cols;
    this.rowCount = memory.ints(rows);
    this.rowColumns = memory.ints(rows);
    this.reduction = {
      remains: memory.flags(cols + rows).fill(1),
      lower: copyOfDoubles(program.lower, memory),
      upper: copyOfDoubles(program.upper, memory),
      rowShift: memory.doubles(rows),
      termSizes: memory.doubles(cols + rows),
      removals: [],
    };
    for (let j = 0; j < cols; j++) {
      for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
        if (values[at] === 0) continue;
        this.rowCount[rowIdx[at]]++;
        this.rowColumns[rowIdx[at]] ^= j;
      }
    }
  }

  run(): Reduction {
    const { program, reduction, n, shortRows } = this;
    for (let j = 0; j < n; j++) {
      if (program.lower[j] === program.upper[j]) this.fix(j, program.lower[j]);
      else if (program.lower[j] > program.upper[j]) reduction.crossed ??= { kind: "variable", index: j };
    }
    for (let i = 0; i < program.linearRows; i++) {
      if (program.rowLower[i] > program.rowUpper[i]) reduction.crossed ??= { kind: "row", index: i };
      if (program.rowLower[i] === -Infinity && program.rowUpper[i] === Infinity) reduction.remains[n + i] = 0;
      else if (this.rowCount[i] <= 1) shortRows.push(i);
    }
    for (let next = 0; next < shortRows.length; next++) {
      const row = shortRows[next];
      if (!reduction.remains[n + row]) continue;
      if (this.rowCount[row] === 0) this.removeEmptyRow(row);
      else this.removeSingletonRow(row);
    }
    this.removeEmptyColumns();
    return reduction;
  }

  private fix(variable: number, value: number): void {
    const { colPtr, rowIdx, values } = this.program.A;
    const { remains, lower, upper, rowShift, termSizes, removals } = this.reduction;
    remains[variable] = 0;
    lower[variable] = value;
    upper[variable] = value;
    removals.push({ kind: "variable", variable });
    for (let at = colPtr[variable]; at < colPtr[variable + 1]; at++) {
      if (values[at] === 0) continue;
      const row = rowIdx[at];
      rowShift[row] += values[at] * value;
      termSizes[this.n + row] += Math.abs(values[at]) * Math.max(Math.abs(value), termSizes[variable]);
      this.rowColumns[row] ^= variable;
      if (--this.rowCount[row] === 1 && row < this.program.linearRows) this.shortRows.push(row);
    }
  }

  /** Notes it if no activity in [least, most] meets the row, which is coefficient·variable. */
  private check(row: number, least: number, most: number, variable: number, coefficient: number): void {
    const { rowShift, termSizes, removals } = this.reduction;
    const below = this.program.rowLower[row] - rowShift[row] - most;
    const violation = Math.max(below, least + rowShift[row] - this.program.rowUpper[row]);
    const terms = termSizes[this.n + row] + Math.abs(below > 0 ? most : least);
    if (!(violation > Math.max(this.largestViolation, MAGNIFIED_NOISE * terms)) || isPrintingError(violation, terms))
      return;
    const rowDual = below > 0 ? 1 : -1;
    this.largestViolation = violation;
    this.reduction.violation = { row, rowDual, variable, boundDual: -rowDual * coefficient, removals: removals.length };
  }

  private removeEmptyRow(row: number): void {
    this.check(row, 0, 0, -1, 0);
    this.reduction.remains[this.n + row] = 0;
  }

  private removeSingletonRow(row: number): void {
    const { A, rowLower, rowUpper } = this.program;
    const { remains, lower, upper, rowShift, termSizes, removals } = this.reduction;
    const variable = this.rowColumns[row];
    const coefficient = A.values[findRow(A.rowIdx, A.colPtr[variable], A.colPtr[variable + 1], row)];
    const isRising = coefficient > 0;
    const [from, to] = [coefficient * lower[variable], coefficient * upper[variable]];
    this.check(row, isRising ? from : to, isRising ? to : from, variable, coefficient);
    const least = ((isRising ? rowLower : rowUpper)[row] - rowShift[row]) / coefficient;
    const most = ((isRising ? rowUpper : rowLower)[row] - rowShift[row]) / coefficient;
    const setsLower = least > lower[variable];
    const setsUpper = most < upper[variable];
    if (setsLower) lower[variable] = Math.min(least, upper[variable]);
    if (setsUpper) upper[variable] = Math.max(most, lower[variable]);
    termSizes[variable] = Math.max(termSizes[variable], termSizes[this.n + row] / Math.abs(coefficient));
    remains[this.n + row] = 0;
    removals.push({ kind: "singleton", row, variable, coefficient, setsLower, setsUpper });
    if (lower[variable] === upper[variable]) this.fix(variable, lower[variable]);
  }

  private markRowsOf({ rowIdx }: Program["Q"]): Uint8Array {
    const hasEntry = this.memory.flags(this.n);
    for (let at = 0; at < rowIdx.length; at++) hasEntry[rowIdx[at]] = 1;
    return hasEntry;
  }

  /** A variable with no entry in Q or in a row that remains goes to the bound that its cost prefers, if there is one. */
  private removeEmptyColumns(): void {
    const { A, Q, c } = this.program;
    const { remains, lower, upper } = this.reduction;
    let isQuadratic: Uint8Array | undefined;
    for (let j = 0; j < this.n; j++) {
      let at = A.colPtr[j];
      while (at < A.colPtr[j + 1] && !remains[this.n + A.rowIdx[at]]) at++;
      if (at < A.colPtr[j + 1] || !remains[j] || Q.colPtr[j] < Q.colPtr[j + 1]) continue;
      isQuadratic ??= this.markRowsOf(Q);
      if (isQuadratic[j]) continue;
      const cost = senseSign(this.program) * c[j];
      const value = Math.min(Math.max(cost === 0 ? 0 : -cost * Infinity, lower[j]), upper[j]);
      if (Number.isFinite(value)) this.fix(j, value);
    }
  }
}

/** The place of `row` among the ascending rowIdx[from, to). */
function findRow(rowIdx: Int32Array, from: number, to: number, row: number): number {
  let low = from;
  for (let high = to - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (rowIdx[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function presolve(program: Program, memory: Memory): Reduction {
  return new Presolver(program, memory).run();
}
