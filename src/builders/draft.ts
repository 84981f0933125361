// A problem that is put together piece by piece. Every model, portfolio and controller is assembled in one.
import type { Model, ModelCones, ModelQuadraticRow } from "../problem/model.ts";
import { Entries, Numbers } from "./growable.ts";

/**
 * Names the members of a block by their place in it, or among all. It is called only if names are wanted.
 * Blocks in a row that have the same namer count as one.
 */
export type Namer = (member: number, index: number) => string;

type Limit = number | ArrayLike<number>;

/** The names of things that come singly or in blocks. */
class Names {
  count: number = 0;
  private readonly namers: (string | Namer)[] = [];
  private readonly sizes: number[] = [];

  /** Returns the index of the block's first member. */
  add(namer: string | Namer, size: number): number {
    if (typeof namer === "function" && this.namers.at(-1) === namer) this.sizes[this.sizes.length - 1] += size;
    else {
      this.namers.push(namer);
      this.sizes.push(size);
    }
    this.count += size;
    return this.count - size;
  }

  toList(): string[] {
    const names: string[] = [];
    for (const [block, namer] of this.namers.entries()) {
      for (let k = 0; k < this.sizes[block]; k++)
        names.push(typeof namer === "string" ? namer : namer(k, names.length));
    }
    return names;
  }
}

/** The variables, or the rows, with their limits. */
class Roster {
  readonly names: Names = new Names();
  readonly lower: Numbers = new Numbers();
  readonly upper: Numbers = new Numbers();

  /** Returns the new one's index. */
  add(name: string | Namer, lower: number = -Infinity, upper: number = Infinity): number {
    this.lower.set(this.count, lower);
    this.upper.set(this.count, upper);
    return this.names.add(name, 1);
  }

  /** Returns the index of the first. */
  addMany(count: number, namer: string | Namer, lower: Limit = -Infinity, upper: Limit = Infinity): number {
    this.lower.setRange(this.count, count, lower);
    this.upper.setRange(this.count, count, upper);
    return this.names.add(namer, count);
  }

  get count(): number {
    return this.names.count;
  }
}

/** Blocks (t, u) of Gx + h, with ‖u‖₂ ≤ t in each. */
class ConeDraft {
  readonly G: Entries = new Entries();
  readonly h: Numbers = new Numbers();
  readonly names: Names = new Names();
  private readonly sizes: number[] = [];
  private rows: number = 0;

  /** Returns the row of G that holds t. Those of u follow it. */
  add(name: string | Namer, size: number): number {
    this.names.add(name, 1);
    this.sizes.push(size);
    this.rows += size;
    return this.rows - size;
  }

  get count(): number {
    return this.sizes.length;
  }

  toCones(n: number): ModelCones {
    return { G: this.G.toMatrix(this.rows, n), h: this.h.toVector(this.rows), sizes: Int32Array.from(this.sizes) };
  }
}

/** ½xᵀQx + aᵀx, by the upper triangle of Q. */
export interface QuadraticDraft {
  readonly Q: Entries;
  readonly a: Numbers;
}

interface QuadraticRowDraft extends QuadraticDraft {
  readonly name: string;
  upper: number;
}

export class Draft {
  readonly variables: Roster = new Roster();
  readonly rows: Roster = new Roster();
  /** The upper triangle only. */
  readonly Q: Entries = new Entries();
  readonly c: Numbers = new Numbers();
  readonly A: Entries = new Entries();
  readonly cones: ConeDraft = new ConeDraft();
  readonly quadraticRows: QuadraticRowDraft[] = [];
  /** The variables that must be whole, in ascending order. */
  readonly integers: number[] = [];
  offset: number = 0;
  sense: Model["sense"] = "minimize";

  /** ½xᵀQx + aᵀx ≤ upper, for the caller to fill. Each takes memory by the variable: for many, use cones. */
  addQuadraticRow(name: string, upper: number = Infinity): QuadraticRowDraft {
    const row = { Q: new Entries(), a: new Numbers(), name, upper };
    this.quadraticRows.push(row);
    return row;
  }

  toModel(): Model {
    const model = this.toNamelessModel();
    if (model.cones) model.cones.names = this.cones.names.toList();
    return { ...model, variableNames: this.variables.names.toList(), rowNames: this.rows.names.toList() };
  }

  /** Spelling out the names of a large problem takes longer than assembling it. */
  toNamelessModel(): Model {
    const { variables, rows, cones, quadraticRows, integers } = this;
    const n = variables.count;
    const toRow = ({ Q, a, upper, name }: QuadraticRowDraft): ModelQuadraticRow => ({
      Q: Q.toMatrix(n, n),
      a: a.toVector(n),
      upper,
      name,
    });
    return {
      c: this.c.toVector(n),
      Q: this.Q.toMatrix(n, n),
      A: this.A.toMatrix(rows.count, n),
      rowLower: rows.lower.toVector(rows.count),
      rowUpper: rows.upper.toVector(rows.count),
      lower: variables.lower.toVector(n),
      upper: variables.upper.toVector(n),
      ...(cones.count > 0 && { cones: cones.toCones(n) }),
      ...(quadraticRows.length > 0 && { quadraticRows: quadraticRows.map(toRow) }),
      ...(integers.length > 0 && { integers: Int32Array.from(integers) }),
      offset: this.offset,
      sense: this.sense,
    };
  }
}
