// The graph behind expressions. Building it only checks and links; nothing is multiplied out until a model is compiled.
import type { CscMatrix } from "../sparse/csc.ts";
import type { Traits } from "./traits.ts";
import type { Culprit } from "./types.ts";

/** The constant, and then a column and its coefficient for each term. Columns may repeat. */
export type Linear = readonly number[];

/** A scalar, or one entry of a vector or a matrix. */
export type Named = Omit<Culprit, "kind">;

/** What a model's expressions share. */
export interface Scope {
  /** Each parameter's present value. An array in it is replaced, never changed. */
  readonly parameters: Float64Array[];
  variableAt(column: number): Named;
}

/** A variable's first column, or a parameter's place in the scope. */
export interface Declaration {
  name: string;
  index: number;
}

/** The names of a vector's entries. */
export interface Labels {
  names: readonly string[];
  indices: ReadonlyMap<string, number>;
}

/** The entries of a vector, or the rows or the columns of a matrix. */
export interface Axis {
  readonly size: number;
  readonly labels: Labels | undefined;
}

/** A matrix is a vector of its entries, row after row, that has a grid in place of labels. */
export interface Grid {
  readonly rows: Axis;
  readonly columns: Axis;
}

/** What each kind of node holds beside its operands. */
export interface Payloads {
  variable: Declaration;
  parameter: Declaration;
  number: number;
  numbers: Float64Array;
  linear: Linear;
  plus: undefined;
  minus: undefined;
  scaled: number;
  /** `right` is free of variables. Where convexity rests on its sign, this is that sign, and otherwise 0. */
  product: number;
  /** The index of the first entry. */
  slice: number;
  gather: Int32Array;
  /** `starts` has the index of each part's first entry. */
  concat: { parts: readonly Node[]; starts: Int32Array };
  transpose: undefined;
  /** Its operand, under the name of the function that it spells out. */
  call: { name: string; operands: readonly Node[] };
  sum: undefined;
  /** The transpose, whose columns are the rows. */
  multiply: CscMatrix;
  abs: undefined;
  /** Entry by entry. */
  max: readonly Node[];
  /** Entry by entry. */
  square: undefined;
  /**
   * Of a and M, the u that minimizes u² + 2M·|a − u|, which is a clamped to ±M. In a problem it is a free variable, since
   * the solver does that minimizing.
   */
  inlier: readonly Node[];
  largest: undefined;
  normInf: undefined;
  norm2: undefined;
  sumSquares: undefined;
  /** The upper triangle, which is positive semidefinite. */
  quadForm: CscMatrix;
}

export type Kind = keyof Payloads;

export interface NodeOf<Own extends Kind> {
  readonly kind: Own;
  readonly payload: Payloads[Own];
  readonly traits: Traits;
  readonly size: number;
  /** The operands. Only the kinds that have them may read them. */
  readonly left: Node;
  readonly right: Node;
  /** Absent for plain numbers. */
  readonly scope: Scope | undefined;
  readonly labels: Labels | undefined;
  readonly grid: Grid | undefined;
  /** The notes of the expander that last came by: its number, and the first row where it stored this node, or −1. */
  seenBy: number;
  storedAt: number;
}

export type Node = { [Own in Kind]: NodeOf<Own> }[Kind];

export type Outline = Pick<Node, "traits" | "size"> & Partial<Pick<Node, "scope" | "labels" | "grid">>;

const ATOMS = ["abs", "max", "square", "inlier", "largest", "normInf", "norm2", "sumSquares", "quadForm"] as const;
const ATOM_KINDS: ReadonlySet<Kind> = new Set(ATOMS);

/** A function that is not affine. */
export type Atom = Extract<Node, { kind: (typeof ATOMS)[number] }>;

export function isAtom(node: Node): node is Atom {
  return ATOM_KINDS.has(node.kind);
}

export function isLeaf({ kind }: Node): boolean {
  return kind === "linear" || kind === "variable" || kind === "number" || kind === "numbers" || kind === "parameter";
}
