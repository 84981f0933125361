// Multiplies expressions out, an entry at a time, into rows of a tape. The symbols are the variables and then the
// entries of atoms. Given a point, it takes the variables for numbers too, and so evaluates.
//
// An entry is found by carrying a weight from the top of the graph down to its leaves. Whatever would be passed through
// more than once is stored on the tape first, so the work is that of the rows written, however the graph is shared.
import { InputError } from "../input-error.ts";
import { operandsOf, type Use, valueOfAtom } from "./atoms.ts";
import { describe } from "./describe.ts";
import { blockAt } from "./entries.ts";
import { type Atom, type Grid, isAtom, isLeaf, type Node, type NodeOf } from "./node.ts";
import { Tape } from "./tape.ts";
import { CURVES, HAS_MOVING_COEFFICIENTS, HAS_VARIABLES, IS_VECTOR } from "./traits.ts";

/** How a node is reached: whole and once, in part, or over and over. Or it is being left, with its operands ready. */
type Step = "read" | "pick" | "repeat" | "leave";

/** A longer row that is read repeatedly gets a variable of its own, as a mean or a running total then stays sparse. */
const LONGEST_COPIED: number = 32;

/** The number of the expander whose notes on the nodes can be trusted. */
let latest: number = 0;

export class Expander {
  readonly tape: Tape = new Tape();
  /** For each symbol past the variables. */
  readonly uses: Use[] = [];
  private id: number = ++latest;
  private readonly parameters: readonly Float64Array[];
  private readonly variables: number;
  private readonly point: Float64Array | undefined;
  private readonly toPrepare: Node[] = [];
  private readonly steps: Step[] = [];
  private readonly toVisit: Node[] = [];
  private readonly entries: number[] = [];
  private readonly weights: number[] = [];

  /** `variables` is their number, or their values. */
  constructor(parameters: readonly Float64Array[], variables: number | Float64Array) {
    this.parameters = parameters;
    this.point = typeof variables === "number" ? undefined : variables;
    this.variables = typeof variables === "number" ? variables : variables.length;
  }

  /** The values of an expression that has no variables, or of any at a point. */
  evaluate(node: Node): Float64Array {
    if (this.id !== latest) this.restart();
    this.prepare(node);
    const values = new Float64Array(node.size);
    for (let i = 0; i < values.length; i++) {
      this.add(node, i, 1);
      values[i] = this.tape.constants[this.tape.rows];
      this.tape.rewind(this.tape.rows);
    }
    return values;
  }

  /** Stores what `add` needs for this root. No row may be open. */
  prepare(root: Node): void {
    const { toPrepare, steps } = this;
    this.schedule(root, "pick");
    for (let node = toPrepare.pop(); node; node = toPrepare.pop()) {
      const step = steps.pop();
      if (node.seenBy === this.id) {
        if (node.storedAt < 0) node.storedAt = isAtom(node) ? this.storeAtom(node) : this.store(node, step !== "pick");
        continue;
      }
      node.seenBy = this.id;
      node.storedAt = -1;
      if (step === "repeat" || isAtom(node)) this.schedule(node, "leave");
      this.scheduleOperands(node);
    }
  }

  /** Adds a multiple of one entry of a prepared node to the open row. A scalar is the same at every entry. */
  add(root: Node, entry: number, weight: number): void {
    const { toVisit, entries, weights } = this;
    this.reach(root, entry, weight);
    for (let node = toVisit.pop(); node; node = toVisit.pop()) {
      this.passThrough(node, entries.pop() as number, weights.pop() as number);
    }
  }

  private restart(): void {
    this.id = ++latest;
    this.tape.rewind(0);
    for (const stack of [this.toPrepare, this.steps, this.toVisit, this.entries, this.weights]) stack.length = 0;
  }

  /** The walk is cut short, so its notes are void. */
  private refuseLate(node: Node): never {
    latest++;
    throw new InputError(`${describe(node)} holds what was added to the model after this answer was found`);
  }

  private schedule(node: Node, step: Step): void {
    if (isLeaf(node)) return;
    this.toPrepare.push(node);
    this.steps.push(step);
  }

  private scheduleBeside(node: Node, operand: Node): void {
    this.schedule(operand, node.size > operand.size ? "repeat" : "read");
  }

  private scheduleOperands(node: Node): void {
    const { kind, left, right } = node;
    if (kind === "concat") for (const item of node.payload.parts) this.schedule(item, "read");
    else if (isAtom(node)) for (const item of this.neededBy(node)) this.scheduleBeside(node, item);
    else if (kind === "multiply" || kind === "gather") this.schedule(left, "repeat");
    else if (kind === "slice" || kind === "transpose") this.schedule(left, "pick");
    else this.scheduleBeside(node, left);
    if (kind === "product") this.schedule(right, "repeat");
    if (kind === "plus" || kind === "minus") this.scheduleBeside(node, right);
  }

  private isSymbolic(atom: Atom): boolean {
    return (atom.traits & HAS_VARIABLES) !== 0 && !this.point;
  }

  private neededBy(atom: Atom): readonly Node[] {
    return atom.kind === "inlier" && this.isSymbolic(atom) ? [] : operandsOf(atom);
  }

  private isStored(node: Node): boolean {
    return node.seenBy === this.id && node.storedAt >= 0;
  }

  /** Returns the first row. */
  private store(node: Node, isRepeated: boolean): number {
    const { tape } = this;
    const first = tape.rows;
    const keepsZeros = (node.traits & HAS_MOVING_COEFFICIENTS) !== 0;
    let longest = 0;
    for (let i = 0; i < node.size; i++) {
      this.add(node, i, 1);
      longest = Math.max(longest, tape.lengthOf(tape.close(keepsZeros)));
    }
    if (!isRepeated || longest <= LONGEST_COPIED || node.traits & CURVES) return first;
    for (let row = first; row < first + node.size; row++) {
      if (tape.lengthOf(row) <= LONGEST_COPIED) tape.addRow(row, 1);
      else this.addSymbol({ atom: undefined, rows: [row], symbol: this.variables + this.uses.length });
      tape.close(keepsZeros);
    }
    return first + node.size;
  }

  private addSymbol(use: Use): void {
    this.tape.addTerm(this.variables + this.uses.length, 1);
    this.uses.push(use);
  }

  private storeAtom(atom: Atom): number {
    const { tape } = this;
    const rows = this.neededBy(atom).map((node) => (this.isStored(node) ? node.storedAt : this.store(node, false)));
    const use = { atom, rows, symbol: this.variables + this.uses.length };
    const first = tape.rows;
    for (let i = 0; i < atom.size; i++) {
      if (this.isSymbolic(atom)) this.addSymbol(use);
      else tape.addConstant(valueOfAtom(atom, rows, i, tape.constants));
      tape.close(true);
    }
    return first;
  }

  /** Of a node that is free of variables, and a leaf or stored. */
  private constantOf(node: Node, entry: number): number {
    const i = node.traits & IS_VECTOR ? entry : 0;
    if (node.kind === "number") return node.payload;
    if (node.kind === "linear") return node.payload[0];
    if (node.kind === "numbers") return node.payload[i];
    if (node.kind !== "parameter") return this.tape.constants[node.storedAt + i];
    return (this.parameters[node.payload.index] ?? this.refuseLate(node))[i];
  }

  private addVariable(node: Node, column: number, weight: number): void {
    if (this.point) this.tape.addConstant(weight * (this.point[column] ?? this.refuseLate(node)));
    else this.tape.addTerm(column | 0, weight);
  }

  private reach(node: Node, entry: number, weight: number): void {
    const i = node.traits & IS_VECTOR ? entry : 0;
    if (node.kind === "variable") this.addVariable(node, node.payload.index + i, weight);
    else if (node.kind === "linear") {
      const form = node.payload;
      this.tape.addConstant(weight * form[0]);
      for (let at = 1; at < form.length; at += 2) this.addVariable(node, form[at], weight * form[at + 1]);
    } else if (this.isStored(node)) this.tape.addRow(node.storedAt + i, weight);
    else if (isLeaf(node)) this.tape.addConstant(weight * this.constantOf(node, i));
    else {
      this.toVisit.push(node);
      this.entries.push(i);
      this.weights.push(weight);
    }
  }

  private passThrough(node: Node, i: number, weight: number): void {
    const { left } = node;
    switch (node.kind) {
      case "plus":
      case "minus":
        this.reach(left, i, weight);
        this.reach(node.right, i, node.kind === "plus" ? weight : -weight);
        break;
      case "scaled":
        this.reach(left, i, weight * node.payload);
        break;
      case "product":
        this.passProduct(node, i, weight);
        break;
      case "slice":
        this.reach(left, node.payload + i, weight);
        break;
      case "gather":
        this.reach(left, node.payload[i], weight);
        break;
      case "concat": {
        const { parts, starts } = node.payload;
        const part = blockAt(i, parts.length, (k) => starts[k]);
        this.reach(parts[part], i - starts[part], weight);
        break;
      }
      case "transpose": {
        const { rows, columns } = node.grid as Grid;
        this.reach(left, (i % columns.size) * rows.size + Math.floor(i / columns.size), weight);
        break;
      }
      case "call":
        this.reach(left, i, weight);
        break;
      case "sum":
        for (let k = 0; k < left.size; k++) this.reach(left, k, weight);
        break;
      case "multiply": {
        const { colPtr, rowIdx, values } = node.payload;
        for (let at = colPtr[i]; at < colPtr[i + 1]; at++) this.reach(left, rowIdx[at], weight * values[at]);
      }
    }
  }

  private passProduct(node: NodeOf<"product">, i: number, weight: number): void {
    const factor = this.constantOf(node.right, i);
    if (factor * node.payload < 0 && !this.point) {
      const sign = node.payload > 0 ? "at least" : "at most";
      throw new InputError(
        `${describe(node.right)} is now ${factor}, but must stay ${sign} 0, since it multiplies ${describe(node.left)}`,
      );
    }
    if (factor !== 0 || node.right.scope) this.reach(node.left, i, weight * factor);
  }
}
