// The one form that the methods solve. Cones and quadratic rows become further rows of A, and their duals row duals.
import type { Memory } from "../../kernels/pool.ts";
import { type Model, type ModelCones, senseSign } from "../../problem/model.ts";
import type { Duals } from "../../problem/result.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { countsToStarts } from "../../sparse/pattern.ts";
import { multiplyVector } from "../../sparse/products.ts";
import { canonical } from "../../sparse/storage.ts";
import { type QuadraticCone, quadraticCones } from "./quadratic-cone.ts";
import { rotateCones } from "./rotated-cones.ts";

/** Cones of one size. Their rows hold the first entry of each, then the second of each, and so on. */
export interface ConeGroup {
  size: number;
  count: number;
}

/** The rows after the linear ones are cut into cones, which hold Ax − rowLower. */
export interface Program extends Omit<Model, "cones" | "quadraticRows"> {
  linearRows: number;
  groups: ConeGroup[];
  /** Pairs of rows p and q, which stand in place of the head and one other row of a rotated cone ‖u‖² ≤ p·q. Those of quadratic rows come last. */
  rotated: number[];
}

/** A model with its program, and what carries duals between them. */
export interface Form {
  model: Model;
  program: Program;
  /** The program's row for each row of the model's cones, and then for each of those of its quadratic rows. */
  rowOf?: Int32Array;
  quadratics?: QuadraticCone[];
}

/** A group of small cones has about this many rows, so that its vectors stay in the cache. */
const GROUP_ROWS: number = 1024;

export function countCones(groups: ConeGroup[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

export function hasCones({ cones, quadraticRows }: Model): boolean {
  return Boolean(cones?.sizes.length || quadraticRows?.length);
}

/** Gathers the cones of each size into groups, and fills in `rowOf` from `firstRow` on. */
function groupCones(blocks: ModelCones[], firstRow: number, rowOf: Int32Array): ConeGroup[] {
  const headsBySize = new Map<number, number[]>();
  let head = 0;
  for (const { sizes } of blocks) {
    for (const size of sizes) {
      if (!headsBySize.has(size)) headsBySize.set(size, []);
      headsBySize.get(size)?.push(head);
      head += size;
    }
  }
  const groups: ConeGroup[] = [];
  let row = firstRow;
  for (const [size, heads] of headsBySize) {
    const most = Math.ceil(GROUP_ROWS / size);
    for (let first = 0; first < heads.length; first += most) {
      const count = Math.min(most, heads.length - first);
      for (let entry = 0; entry < size; entry++)
        for (let k = 0; k < count; k++) rowOf[heads[first + k] + entry] = row++;
      groups.push({ size, count });
    }
  }
  return groups;
}

/** Adds the entries of `matrix` to the columns of `target`, whose `colPtr[j + 1]` is where column j now ends. */
function appendRows(target: CscMatrix, { cols, colPtr, rowIdx, values }: CscMatrix, rowOf?: Int32Array): void {
  const { colPtr: ends, rowIdx: targetRows, values: targetValues } = target;
  for (let j = 0; j < cols; j++) {
    let filled = ends[j + 1];
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      targetRows[filled] = rowOf ? rowOf[rowIdx[at]] : rowIdx[at];
      targetValues[filled++] = values[at];
    }
    ends[j + 1] = filled;
  }
}

function stackRows(A: CscMatrix, blocks: ModelCones[], rowOf: Int32Array, memory: Memory): CscMatrix {
  const matrices = [A, ...blocks.map(({ G }) => G)];
  const entries = matrices.reduce((sum, { values }) => sum + values.length, 0);
  const [colPtr, rowIdx, values] = [memory.ints(A.cols + 1), memory.workInts(entries), memory.workDoubles(entries)];
  for (const { colPtr: starts } of matrices)
    for (let j = 0; j < A.cols; j++) colPtr[j + 1] += starts[j + 1] - starts[j];
  countsToStarts(colPtr);
  const stacked = { rows: A.rows + rowOf.length, cols: A.cols, colPtr, rowIdx, values };
  appendRows(stacked, A);
  let first = 0;
  for (const { G } of blocks) {
    appendRows(stacked, G, rowOf.subarray(first));
    first += G.rows;
  }
  return canonical(stacked, memory);
}

/** `previous` is the form of the same model before an update, whose factors of quadratic rows may still serve. */
export function toForm(model: Model, memory: Memory, previous?: Form): Form {
  const { c, Q, A, lower, upper, offset, sense } = model;
  const linearRows = A.rows;
  const program: Program = {
    c,
    Q,
    A,
    rowLower: model.rowLower,
    rowUpper: model.rowUpper,
    lower,
    upper,
    offset,
    sense,
    linearRows,
    groups: [],
    rotated: [],
  };
  if (!hasCones(model)) return { model, program };
  const quadratics = quadraticCones(model, memory, previous?.quadratics);
  const blocks = model.cones ? [model.cones, ...quadratics] : quadratics;
  const rowOf = memory.workInts(blocks.reduce((sum, { h }) => sum + h.length, 0));
  program.groups = groupCones(blocks, linearRows, rowOf);
  program.A = stackRows(A, blocks, rowOf, memory);
  program.rowLower = memory.workDoubles(program.A.rows);
  program.rowUpper = memory.workDoubles(program.A.rows).fill(Infinity);
  program.rowLower.set(model.rowLower);
  program.rowUpper.set(model.rowUpper);
  let entry = 0;
  for (const { h } of blocks) for (let i = 0; i < h.length; i++) program.rowLower[rowOf[entry++]] = 0 - h[i];
  if (model.cones) program.rotated = rotateCones(program.A, program.rowLower, model.cones.sizes, rowOf, memory);
  entry = model.cones?.h.length ?? 0;
  for (let k = 0; k < quadratics.length; entry += quadratics[k++].h.length)
    program.rotated.push(rowOf[entry], rowOf[entry + 1]);
  return { model, program, rowOf, quadratics };
}

/** Only a quadratic row's slope on a further variable can change the pattern of a model's program. */
export function haveSamePattern({ A: first }: Program, { A: second }: Program): boolean {
  return first.rowIdx.length === second.rowIdx.length;
}

/** Takes the duals of the caller's own rotated cones from the rows (p, q) to the rows (t, uᵢ), or with ½ back again. */
function rotateDuals({ program: { rotated }, quadratics = [] }: Form, rowDuals: Float64Array, factor: number): void {
  for (let at = 0; at < rotated.length - 2 * quadratics.length; at += 2) {
    const [first, second] = [rowDuals[rotated[at]], rowDuals[rotated[at + 1]]];
    rowDuals[rotated[at]] = factor * (first + second);
    rowDuals[rotated[at + 1]] = factor * (first - second);
  }
}

/** Deals the program's row duals, which it changes, out to the model's cones and quadratic rows. */
export function splitDuals(form: Form, rowDuals: Float64Array, out: Duals): void {
  const { rowOf, quadratics = [] } = form;
  const { coneDuals, quadraticDuals } = out;
  if (!rowOf) return;
  rotateDuals(form, rowDuals, 1);
  let entry = 0;
  for (; coneDuals && entry < coneDuals.length; entry++) coneDuals[entry] = rowDuals[rowOf[entry]];
  for (let k = 0; quadraticDuals && k < quadratics.length; entry += quadratics[k++].h.length)
    quadraticDuals[k] = quadratics[k].row.upper < Infinity ? 0 - Math.max(0, rowDuals[rowOf[entry]]) : 0;
}

/** The inverse, in the signs of minimization. A quadratic row's cone gets the dual λ·(1, p/2, −u), which is opposite to its slack at x. */
export function joinDuals(form: Form, x: Float64Array, duals: Duals): Float64Array {
  const { model, rowOf, quadratics = [] } = form;
  const sign = senseSign(model);
  const rowDuals = new Float64Array(model.A.rows + (rowOf?.length ?? 0));
  for (let i = 0; i < model.A.rows; i++) rowDuals[i] = sign * duals.rowDuals[i];
  if (!rowOf) return rowDuals;
  let entry = 0;
  for (const dual of duals.coneDuals ?? []) rowDuals[rowOf[entry++]] = sign * dual;
  rotateDuals(form, rowDuals, 0.5);
  for (const [k, { G, h }] of quadratics.entries()) {
    const weight = Math.max(0, -sign * (duals.quadraticDuals?.[k] ?? 0));
    const slack = multiplyVector(G, x).map((product, i) => product + h[i]);
    for (let i = 0; i < h.length; i++) rowDuals[rowOf[entry++]] = weight * (i > 1 ? -slack[i] : slack[1 - i] / 2);
  }
  return rowDuals;
}
