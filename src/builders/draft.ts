// A problem that is put together piece by piece.
import type { Model } from "../problem/model.ts";
import { fromTriplets } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";

export function forEachEntry(matrix: CscMatrix, visit: (row: number, column: number, value: number) => void): void {
  const { cols, colPtr, rowIdx, values } = matrix;
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) visit(rowIdx[at], j, values[at]);
  }
}

/** The entries of a matrix, in any order. Those at one place are summed. */
class Entries {
  private readonly rowIdx: number[] = [];
  private readonly colIdx: number[] = [];
  private readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rowIdx.push(row);
    this.colIdx.push(column);
    this.values.push(value);
  }

  /** Adds `factor` times a block, with its top left corner at (`row`, `column`). */
  addBlock(row: number, column: number, block: CscMatrix, factor: number = 1): void {
    forEachEntry(block, (i, j, value) => this.add(row + i, column + j, factor * value));
  }

  toMatrix(rows: number, cols: number): CscMatrix {
    return fromTriplets(rows, cols, this.rowIdx, this.colIdx, this.values);
  }
}

/** The variables, or the rows. */
class Roster {
  readonly names: string[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];

  /** Returns the new one's index. */
  add(name: string, lower: number = -Infinity, upper: number = Infinity): number {
    this.lower.push(lower);
    this.upper.push(upper);
    return this.names.push(name) - 1;
  }

  get count(): number {
    return this.names.length;
  }
}

export class Draft {
  readonly variables: Roster = new Roster();
  readonly rows: Roster = new Roster();
  /** The upper triangle only. */
  readonly Q: Entries = new Entries();
  readonly A: Entries = new Entries();

  /** With no linear cost yet. */
  toModel(): Model {
    const { variables, rows } = this;
    return {
      c: new Float64Array(variables.count),
      Q: this.Q.toMatrix(variables.count, variables.count),
      A: this.A.toMatrix(rows.count, variables.count),
      rowLower: Float64Array.from(rows.lower),
      rowUpper: Float64Array.from(rows.upper),
      lower: Float64Array.from(variables.lower),
      upper: Float64Array.from(variables.upper),
      offset: 0,
      sense: "minimize",
      variableNames: variables.names,
      rowNames: rows.names,
    };
  }
}
