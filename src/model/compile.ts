// Turns a statement into the plain problem. The user's variables come first, in order. An atom that is alone in a
// constraint is written out in place; elsewhere a variable stands for it, held above it by a constraint of that kind.
import type { Draft } from "../builders/draft.ts";
import { argumentRows, type Use } from "./atoms.ts";
import type { Constraints } from "./constraints.ts";
import { named } from "./entries.ts";
import { Expander } from "./expander.ts";
import { type Ledger, NOBODY } from "./ledger.ts";
import type { Atom, Node } from "./node.ts";
import { addSquareToObjective, limitSquares, type Square, squareOf } from "./squares.ts";
import { plainName, type Statement } from "./statement.ts";
import type { Tape } from "./tape.ts";
import { CURVES, HAS_MOVING_COEFFICIENTS, IS_VECTOR } from "./traits.ts";
import { Writer } from "./writer.ts";

export interface Compiled {
  draft: Draft;
  ledger: Ledger;
}

class Compiler {
  readonly writer: Writer;
  private readonly expander: Expander;
  private readonly tape: Tape;

  constructor(statement: Statement) {
    this.expander = new Expander(statement.parameters, statement.columns);
    this.tape = this.expander.tape;
    this.writer = new Writer(statement, this.expander);
  }

  addVariables({ variables }: Statement): void {
    const { draft } = this.writer;
    const read = (bound: Node | undefined): number | Float64Array | undefined => {
      if (bound === undefined || bound.kind === "number" || bound.kind === "numbers") return bound?.payload;
      const values = this.expander.evaluate(bound);
      return bound.traits & IS_VECTOR ? values : values[0];
    };
    for (const { node, lower, upper, isInteger } of variables) {
      const { name } = node.payload;
      const namer = node.traits & IS_VECTOR ? (i: number) => plainName(named(name, node, i)) : name;
      const first = draft.variables.addMany(node.size, namer, read(lower), read(upper));
      if (isInteger) for (let i = 0; i < node.size; i++) draft.integers.push(first + i);
    }
  }

  addObjective(objective: Node): void {
    const { expander, tape, writer } = this;
    const { draft } = writer;
    expander.prepare(objective);
    expander.add(objective, 0, 1);
    const [squares, rest] = this.takeSquares(tape.close((objective.traits & HAS_MOVING_COEFFICIENTS) !== 0));
    writer.addTerms({ add: (_, column, value) => draft.c.add(column, value) }, 0, rest);
    draft.offset += tape.constants[rest];
    for (const square of squares) addSquareToObjective(writer, square);
  }

  addConstraint(constraints: Constraints, index: number): void {
    const { expander, tape, writer } = this;
    const { firsts } = constraints;
    const relation = constraints.relations[index];
    const difference = constraints.differences[index];
    const traits = typeof difference === "number" ? 0 : difference.traits;
    const mayMove = (traits & HAS_MOVING_COEFFICIENTS) !== 0;
    const sign = traits & CURVES && relation === "atLeast" ? -1 : 1;
    const lower = relation === "atMost" ? -Infinity : 0;
    const upper = relation === "atLeast" ? Infinity : 0;
    if (typeof difference !== "number") expander.prepare(difference);
    for (let entry = firsts[index]; entry < firsts[index + 1]; entry++) {
      if (typeof difference === "number") constraints.writeForm(difference, tape);
      else expander.add(difference, entry - firsts[index], sign);
      const row = tape.close(mayMove);
      if (traits & CURVES) this.limitConvex(row, entry, mayMove);
      else writer.addLimits(row, lower, upper, entry, mayMove);
      tape.rewind(row);
    }
  }

  /** Defining one may give a variable to another. */
  defineSymbols(): void {
    const { writer, tape } = this;
    const { A } = writer.draft;
    for (const symbol of writer.undefinedSymbols) {
      const { atom, rows, symbol: first } = writer.useOf(symbol) as Use;
      if (atom?.kind === "inlier") continue;
      const column = writer.columnOf(symbol);
      if (atom && atom.kind !== "abs") {
        tape.addTerm(symbol, -1);
        const rest = tape.close(true);
        const square = squareOf(writer, symbol, 1);
        if (square) limitSquares(writer, [square], rest, NOBODY);
        else this.limitAtom(symbol, 1, rest, NOBODY, (atom.traits & HAS_MOVING_COEFFICIENTS) !== 0);
        tape.rewind(rest);
      } else {
        const target = writer.addRow(rows[0] + symbol - first, 0, 0);
        A.add(target, column, -1);
        if (atom) A.add(target, column + 1, 1);
      }
    }
  }

  /** The squares of a row, and a new row with the rest of it. */
  private takeSquares(row: number): [Square[], rest: number] {
    const { tape, writer } = this;
    const squares: Square[] = [];
    for (let at = tape.starts[row]; at < tape.starts[row + 1]; at++) {
      const square = squareOf(writer, tape.symbols[at], tape.coefficients[at]);
      if (square) squares.push(square);
      else tape.addTerm(tape.symbols[at], tape.coefficients[at]);
    }
    tape.addConstant(tape.constants[row]);
    return [squares, tape.close(true)];
  }

  /** The place of a row's only atom, or −1. */
  private soleAtomOf(row: number): number {
    const { starts, symbols } = this.tape;
    let found = -1;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (!this.writer.useOf(symbols[at])?.atom) continue;
      if (found >= 0) return -1;
      found = at;
    }
    return found;
  }

  /** row ≤ 0 */
  private limitConvex(row: number, owner: number, mayMove: boolean): void {
    const { tape, writer } = this;
    if (tape.constants[row] === -Infinity) return;
    const [squares, rest] = this.takeSquares(row);
    const at = this.soleAtomOf(row);
    const [symbol, weight] = at < 0 ? [-1, 0] : [tape.symbols[at], tape.coefficients[at]];
    if (squares.length > 0) limitSquares(writer, squares, rest, owner);
    // The rest is copied into each piece of a maximum, so it has to be short.
    else if (at >= 0 && (tape.lengthOf(row) <= 2 || writer.useOf(symbol)?.atom?.kind === "norm2")) {
      tape.addRow(row, 1, symbol);
      this.limitAtom(symbol, weight, tape.close(true), owner, mayMove);
    } else writer.addLimits(row, -Infinity, 0, owner, mayMove);
  }

  /** weight·atom + rest ≤ 0, for a norm or a maximum. */
  private limitAtom(symbol: number, weight: number, rest: number, owner: number, mayMove: boolean): void {
    const { tape, writer } = this;
    const use = writer.useOf(symbol) as Use;
    const atom = use.atom as Atom;
    const rows = argumentRows(atom, use.rows, symbol - use.symbol);
    if (atom.kind === "norm2") {
      const head = writer.addCone(1 + rows.length, owner, 1);
      writer.addToCone(head, rest, -1);
      for (const [i, row] of rows.entries()) writer.addToCone(head + 1 + i, row, weight);
      return;
    }
    const isTwoSided = atom.kind === "abs" || atom.kind === "normInf";
    const isRange = isTwoSided && tape.lengthOf(rest) === 0;
    const radius = -tape.constants[rest];
    for (const row of rows) {
      for (let sign = isTwoSided && !isRange ? -1 : 1; sign <= 1; sign += 2) {
        tape.addRow(row, sign * weight);
        if (!isRange) tape.addRow(rest, 1);
        const piece = tape.close(mayMove);
        writer.addLimits(piece, isRange ? -radius : -Infinity, isRange ? radius : 0, owner, mayMove);
        tape.rewind(piece);
      }
    }
  }
}

export function compile(statement: Statement): Compiled {
  const compiler = new Compiler(statement);
  compiler.addVariables(statement);
  for (let k = 0; k < statement.constraints.count; k++) compiler.addConstraint(statement.constraints, k);
  if (statement.objective) compiler.addObjective(statement.objective);
  compiler.defineSymbols();
  const { draft, ledger } = compiler.writer;
  draft.sense = statement.sense;
  return { draft, ledger };
}
