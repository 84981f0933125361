import type { Model } from "../../problem/model.ts";
import { transpose } from "../../sparse/algebra.ts";
import { identity } from "../../sparse/construct.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { joinLines } from "../join-lines.ts";
import { rotatedConesOf } from "./quadratics.ts";

/** One entry of Ax + b. Its coefficients are a column of `byRows`. */
interface Constraint {
  byRows: CscMatrix;
  row: number;
  constant: number;
}

/** Consecutive variables or constraints in one cone. */
class Runs {
  private readonly cones: string[] = [];
  private readonly sizes: number[] = [];

  /** Linear cones of one kind merge. */
  add(cone: string, size: number): void {
    if (!cone.startsWith("Q") && cone === this.cones.at(-1)) this.sizes[this.sizes.length - 1] += size;
    else {
      this.cones.push(cone);
      this.sizes.push(size);
    }
  }

  *lines(): Generator<string> {
    yield `${this.sizes.reduce((total: number, size: number): number => total + size, 0)} ${this.sizes.length}`;
    for (const [k, cone] of this.cones.entries()) yield `${cone} ${this.sizes[k]}`;
  }
}

/** The model as CBF states it. A variable can only have a sign, so its other bounds become constraints. */
class ConicForm {
  readonly variableRuns: Runs = new Runs();
  readonly constraintRuns: Runs = new Runs();
  readonly constraints: Constraint[] = [];
  readonly c: number[];

  constructor(model: Model) {
    const { cones } = model;
    const rotated = rotatedConesOf(model);
    this.c = rotated.c;
    this.addRows(model);
    this.addBounds(model);
    if (this.c.length > model.c.length) this.variableRuns.add("F", 1);
    if (cones) this.addCones("Q", transpose(cones.G), cones.h, cones.sizes);
    this.addCones("QR", rotated.byRows, rotated.h, rotated.sizes);
  }

  /** The upper limits of rows with two come after all the rows, so that each row keeps its number. */
  private addRows({ A, rowLower, rowUpper }: Model): void {
    const byRows = transpose(A);
    const ranged: number[] = [];
    for (let i = 0; i < A.rows; i++) {
      const isRanged = rowLower[i] !== rowUpper[i] && Number.isFinite(rowUpper[i] - rowLower[i]);
      if (isRanged) ranged.push(i);
      this.addLimit(byRows, i, rowLower[i], isRanged ? Infinity : rowUpper[i]);
    }
    for (const i of ranged) this.addLimit(byRows, i, -Infinity, rowUpper[i]);
  }

  private addBounds({ lower, upper }: Model): void {
    const byRows = identity(lower.length);
    for (let j = 0; j < lower.length; j++) {
      this.variableRuns.add(linearCone(lower[j] === 0 ? 0 : -Infinity, upper[j] === 0 ? 0 : Infinity), 1);
      if (lower[j] !== 0 && lower[j] === upper[j]) {
        this.addLimit(byRows, j, lower[j], upper[j]);
        continue;
      }
      if (lower[j] !== 0 && lower[j] !== -Infinity) this.addLimit(byRows, j, lower[j], Infinity);
      if (upper[j] !== 0 && upper[j] !== Infinity) this.addLimit(byRows, j, -Infinity, upper[j]);
    }
  }

  private addCones(cone: string, byRows: CscMatrix, h: ArrayLike<number>, sizes: Iterable<number>): void {
    for (const size of sizes) this.constraintRuns.add(cone, size);
    for (let row = 0; row < h.length; row++) this.constraints.push({ byRows, row, constant: h[row] });
  }

  private addLimit(byRows: CscMatrix, row: number, lower: number, upper: number): void {
    this.constraintRuns.add(linearCone(lower, upper), 1);
    this.constraints.push({ byRows, row, constant: -([lower, upper].find(Number.isFinite) ?? 0) });
  }
}

/** For limits that are equal, or of which at most one is finite. */
function linearCone(lower: number, upper: number): string {
  if (lower === -Infinity) return upper === Infinity ? "F" : "L-";
  return upper === Infinity ? "L+" : "L=";
}

export function writeCbf(model: Model): string {
  return joinLines(cbfLines(model));
}

function* cbfLines(model: Model): Generator<string> {
  const { c, variableRuns, constraintRuns, constraints } = new ConicForm(model);
  yield* ["VER", "1", "", "OBJSENSE", model.sense === "maximize" ? "MAX" : "MIN", "", "VAR"];
  yield* variableRuns.lines();
  yield* list("INT", () => Array.from(model.integers ?? [], (j) => [j]));
  if (constraints.length > 0) {
    yield* ["", "CON"];
    yield* constraintRuns.lines();
  }
  yield* list("OBJACOORD", () => vectorEntries(c));
  if (model.offset !== 0) yield* ["", "OBJBCOORD", String(model.offset)];
  yield* list("ACOORD", () => matrixEntries(constraints));
  yield* list("BCOORD", () => vectorEntries(constraints.map(({ constant }: Constraint): number => constant)));
}

/** A block that starts with the number of its entries, or nothing if there are none. */
function* list(keyword: string, entries: () => Iterable<number[]>): Generator<string> {
  let count = 0;
  for (const _ of entries()) count++;
  if (count > 0) yield* ["", keyword, String(count)];
  for (const entry of entries()) yield entry.join(" ");
}

function* vectorEntries(vector: ArrayLike<number>): Generator<number[]> {
  for (let i = 0; i < vector.length; i++) if (vector[i] !== 0) yield [i, vector[i]];
}

function* matrixEntries(constraints: Constraint[]): Generator<number[]> {
  for (const [i, { byRows, row }] of constraints.entries()) {
    const { colPtr, rowIdx, values } = byRows;
    for (let p = colPtr[row]; p < colPtr[row + 1]; p++) if (values[p] !== 0) yield [i, rowIdx[p], values[p]];
  }
}
