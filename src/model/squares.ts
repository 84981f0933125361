// Sums of squares and quadratic forms. A product of long rows would fill Q in and square their condition number, so
// each such row becomes a residual variable first.
import type { QuadraticDraft } from "../builders/draft.ts";
import { forEachEntry } from "../builders/growable.ts";
import { InputError } from "../input-error.ts";
import { identity } from "../sparse/construct.ts";
import { squareRoot } from "../sparse/square-root.ts";
import { describe } from "./describe.ts";
import type { Atom } from "./node.ts";
import { HAS_PARAMETERS } from "./traits.ts";
import type { Writer } from "./writer.ts";

/** A multiple of a `sumSquares`, a `quadForm` or one entry of a `square`, whose argument is `size` rows from `row`. */
export interface Square {
  atom: Atom;
  row: number;
  size: number;
  weight: number;
}

/** A multiple of a symbol, if it stands for a square. */
export function squareOf(writer: Writer, symbol: number, weight: number): Square | undefined {
  const use = writer.useOf(symbol);
  if (!use?.atom) return undefined;
  const { atom, rows } = use;
  if (atom.kind === "square") return { atom, row: rows[0] + symbol - use.symbol, size: 1, weight };
  if (atom.kind === "sumSquares" || atom.kind === "quadForm")
    return { atom, row: rows[0], size: atom.left.size, weight };
  return undefined;
}

/** Each entry of an argument as slope·x[column] + constant. The column is −1 where there is no variable. */
type Monomials = Record<"columns" | "slopes" | "constants", number[]>;

/** A quadratic row takes memory by the variable, so any past these are written as cones. */
const MOST_QUADRATIC_ROWS: number = 16;

function noMonomials(size: number): Monomials {
  return { columns: new Array(size).fill(-1), slopes: new Array(size).fill(0), constants: new Array(size).fill(0) };
}

/** Sets entry i from a row: as it stands if it `mayStay` and is simple enough, and otherwise as a new residual. */
function setMonomial(writer: Writer, monomials: Monomials, i: number, row: number, mayStay: boolean): void {
  const { tape } = writer;
  if (mayStay && writer.hasPlainTerms(row, 1)) {
    monomials.constants[i] = tape.constants[row];
    if (tape.lengthOf(row) === 0) return;
    monomials.columns[i] = writer.columnOf(tape.symbols[tape.starts[row]]);
    monomials.slopes[i] = tape.coefficients[tape.starts[row]];
  } else {
    monomials.columns[i] = writer.addAuxiliary();
    monomials.slopes[i] = 1;
    writer.draft.A.add(writer.addRow(row, 0, 0), monomials.columns[i], -1);
  }
}

/** Adds factor·x[i]·x[j] to ½xᵀQx. */
function addProduct({ Q }: QuadraticDraft, i: number, j: number, factor: number): void {
  Q.add(Math.min(i, j), Math.max(i, j), i === j ? 2 * factor : factor);
}

/** Adds the square's form of the monomials to the target, and returns its constant part. */
function addForm(target: QuadraticDraft, { atom, weight }: Square, { columns, slopes, constants }: Monomials): number {
  let constant = 0;
  const addPair = (i: number, j: number, value: number): void => {
    const factor = (i === j ? 1 : 2) * weight * value;
    if (columns[i] >= 0 && columns[j] >= 0) addProduct(target, columns[i], columns[j], factor * slopes[i] * slopes[j]);
    if (columns[i] >= 0) target.a.add(columns[i], factor * slopes[i] * constants[j]);
    if (columns[j] >= 0) target.a.add(columns[j], factor * slopes[j] * constants[i]);
    constant += factor * constants[i] * constants[j];
  };
  if (atom.kind === "quadForm") forEachEntry(atom.payload, addPair);
  else for (let i = 0; i < columns.length; i++) addPair(i, i, 1);
  return constant;
}

/** Multiplies out the square of s·(x ± y), which is sparser than a residual and loses nothing. Says if the row was one. */
function addDifference(writer: Writer, target: QuadraticDraft, row: number, weight: number): boolean {
  const { starts, symbols, coefficients, constants } = writer.tape;
  if (writer.tape.lengthOf(row) !== 2 || constants[row] !== 0 || !writer.hasPlainTerms(row, 2)) return false;
  const at = starts[row];
  if (Math.abs(coefficients[at]) !== Math.abs(coefficients[at + 1])) return false;
  const [i, j] = [writer.columnOf(symbols[at]), writer.columnOf(symbols[at + 1])];
  addProduct(target, i, i, weight * coefficients[at] ** 2);
  addProduct(target, j, j, weight * coefficients[at] ** 2);
  addProduct(target, i, j, 2 * weight * coefficients[at] * coefficients[at + 1]);
  return true;
}

export function addSquareToObjective(writer: Writer, square: Square): void {
  const { atom, row, size, weight } = square;
  const { draft } = writer;
  const target = { Q: draft.Q, a: draft.c };
  const isFixedSum = atom.kind === "sumSquares" && !(atom.traits & HAS_PARAMETERS);
  const monomials = noMonomials(size);
  for (let i = 0; i < size; i++) {
    if (!(isFixedSum && addDifference(writer, target, row + i, weight)))
      setMonomial(writer, monomials, i, row + i, true);
  }
  draft.offset += addForm(target, square, monomials);
}

function addQuadraticRow(writer: Writer, squares: Square[], rest: number, owner: number): void {
  const { draft, tape, ledger } = writer;
  const index = draft.quadraticRows.length;
  const target = draft.addQuadraticRow(writer.nameOf(owner, index, "_square"), -tape.constants[rest]);
  ledger.quadraticRows.set(index, owner);
  writer.addTerms({ add: (_, column, value) => target.a.add(column, value) }, 0, rest);
  for (const square of squares) {
    const { atom, row, size } = square;
    const monomials = noMonomials(size);
    for (let i = 0; i < size; i++) {
      // Multiplied out, the radius of a small ball would be lost beside its distance from the origin.
      const isCentred = tape.constants[row + i] === 0 && !(atom.traits & HAS_PARAMETERS);
      setMonomial(writer, monomials, i, row + i, isCentred);
    }
    addForm(target, square, monomials);
  }
}

/** ‖u‖² ≤ t as ‖(t − unit, 2√unit·u)‖₂ ≤ t + unit, which is best conditioned where t is near the unit. */
function addRotatedCone(writer: Writer, squares: Square[], rest: number, owner: number): void {
  const unit = Math.abs(writer.tape.constants[rest]) || 1;
  const height = squares.reduce((rows, { size }) => rows + size, 2);
  const head = writer.addCone(height, owner, 2);
  writer.draft.cones.h.setRange(head, 2, [unit, -unit]);
  writer.addToCone(head, rest, -1);
  writer.addToCone(head + 1, rest, -1);
  let first = head + 2;
  for (const { atom, row, size, weight } of squares) {
    const root = atom.kind === "quadForm" ? squareRoot(atom.payload) : identity(size);
    if (!root) throw new InputError(`the matrix of ${describe(atom)} is not semidefinite`);
    forEachEntry(root, (i, j, value) => writer.addToCone(first + i, row + j, 2 * Math.sqrt(unit * weight) * value));
    first += root.rows;
  }
}

/** The squares plus the row `rest` are at most 0. */
export function limitSquares(writer: Writer, squares: Square[], rest: number, owner: number): void {
  if (writer.draft.quadraticRows.length < MOST_QUADRATIC_ROWS) addQuadraticRow(writer, squares, rest, owner);
  else addRotatedCone(writer, squares, rest, owner);
}
