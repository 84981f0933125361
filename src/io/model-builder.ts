import type { InputError } from "../input-error.ts";
import type { Model } from "../problem/model.ts";
import { MAX_NAMES, tooMany } from "./file-limits.ts";
import { toLimit } from "./numbers.ts";
import { ConeBuilder } from "./quadratic/cone-builder.ts";
import { type ModelFile, type QuadraticPart, withQuadraticRows } from "./quadratic/read.ts";
import { type NamedModel, withDistinctFallbacks } from "./safe-names.ts";
import { quote } from "./syntax-error.ts";
import { Triplets } from "./triplets.ts";

/** The index that stands for the objective among the rows. */
export const OBJECTIVE: number = -1;

/** The place that a reader has reached. */
interface Cursor {
  error(cause: string): InputError;
  /** Makes errors at the present place, however far the reader goes on. */
  errorsHere(): (cause: string) => InputError;
}

/** As a model has them: ascending, and absent if there are none. */
export function integersField(variables: ReadonlySet<number>): Pick<Model, "integers"> {
  return variables.size > 0 ? { integers: Int32Array.from(variables).sort() } : {};
}

/** The rows or the variables of a model under construction: their names and limits. */
export class NamedLimits {
  readonly names: string[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  private readonly indices: Map<string, number> = new Map();
  private readonly kind: string;
  private readonly cursor: Cursor;

  constructor(kind: "row" | "variable", cursor: Cursor) {
    this.kind = kind;
    this.cursor = cursor;
  }

  find(name: string): number | undefined {
    return this.indices.get(name);
  }

  /** An empty name stands for none, and may repeat. */
  add(name: string, lower: number, upper: number): number {
    const index = this.names.length;
    if (index === MAX_NAMES) throw this.cursor.error(tooMany(`${this.kind}s`));
    if (this.indices.has(name)) throw this.cursor.error(`${this.kind} ${quote(name)} is defined twice`);
    if (name !== "") this.indices.set(name, index);
    this.names.push(name);
    this.lower.push(lower);
    this.upper.push(upper);
    return index;
  }

  setLower(index: number, value: number): void {
    this.lower[index] = toLimit(value);
    if (this.lower[index] === Infinity) throw this.unreachable(index, "a lower limit of +infinity");
  }

  setUpper(index: number, value: number): void {
    this.upper[index] = toLimit(value);
    if (this.upper[index] === -Infinity) throw this.unreachable(index, "an upper limit of -infinity");
  }

  private unreachable(index: number, limit: string): InputError {
    const subject = this.names[index] === "" ? `the ${this.kind}` : `${this.kind} ${quote(this.names[index])}`;
    return this.cursor.error(`${subject} has ${limit} (a magnitude from 1e20 is infinite)`);
  }
}

/** Gathers a model as the MPS and LP readers meet it. Repeated coefficients are summed and zeros dropped. */
export class ModelBuilder {
  readonly variables: NamedLimits;
  readonly rows: NamedLimits;
  readonly cones: ConeBuilder = new ConeBuilder();
  readonly integers: Set<number> = new Set();
  sense: Model["sense"] = "minimize";
  private offset: number = 0;
  private readonly c: number[] = [];
  private readonly Q: Triplets = new Triplets();
  private readonly A: Triplets = new Triplets();
  private readonly quadraticParts: Map<number, QuadraticPart> = new Map();
  private readonly cursor: Cursor;

  constructor(cursor: Cursor) {
    this.cursor = cursor;
    this.variables = new NamedLimits("variable", cursor);
    this.rows = new NamedLimits("row", cursor);
  }

  /** The index of a variable. A new one is nonnegative, as both formats prescribe. */
  variable(name: string): number {
    const known = this.variables.find(name);
    if (known !== undefined) return known;
    this.c.push(0);
    return this.variables.add(name, 0, Infinity);
  }

  addOffset(value: number): void {
    this.offset = this.finiteSum(this.offset, value);
  }

  /** Adds to both Qᵢⱼ and Qⱼᵢ in the ½xᵀQx of a row, or of the objective. */
  addQuadratic(row: number, i: number, j: number, value: number): void {
    if (value === 0) return;
    const entry = [Math.min(i, j), Math.max(i, j), value] as const;
    if (row === OBJECTIVE) this.Q.add(...entry);
    else if (this.quadraticParts.has(row)) this.quadraticParts.get(row)?.Q.push(entry);
    else this.quadraticParts.set(row, { Q: [entry], error: this.cursor.errorsHere() });
  }

  addCoefficient(row: number, variable: number, value: number): void {
    if (row === OBJECTIVE) this.c[variable] = this.finiteSum(this.c[variable], value);
    else if (value !== 0) this.A.add(row, variable, value);
  }

  build(): ModelFile {
    const { variables, rows } = this;
    const n = variables.names.length;
    if (n === 0) throw this.cursor.error("no model found: the file has no variables");
    const linear: NamedModel = {
      c: new Float64Array(this.c),
      Q: this.Q.toMatrix(n, n),
      A: this.A.toMatrix(rows.names.length, n),
      rowLower: new Float64Array(rows.lower),
      rowUpper: new Float64Array(rows.upper),
      lower: new Float64Array(variables.lower),
      upper: new Float64Array(variables.upper),
      ...integersField(this.integers),
      offset: this.offset,
      sense: this.sense,
      variableNames: variables.names,
      rowNames: rows.names.includes("") ? withDistinctFallbacks(rows.names, (i) => `r${i + 1}`) : rows.names,
    };
    return withQuadraticRows(linear, this.quadraticParts, this.cones);
  }

  private finiteSum(a: number, b: number): number {
    if (!Number.isFinite(a + b)) throw this.cursor.error("the terms of the objective sum to infinity");
    return a + b;
  }
}
