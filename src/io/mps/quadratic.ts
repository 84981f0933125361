import type { CscMatrix } from "../../sparse/csc.ts";
import type { Lines } from "../lines.ts";
import type { ModelBuilder } from "../model-builder.ts";
import { errorAtLine, quote } from "../syntax-error.ts";
import { Triplets } from "../triplets.ts";
import type { MpsColumns } from "./columns.ts";

/** The relative difference between Qᵢⱼ and Qⱼᵢ that printing them to a few digits can explain. */
const ROUNDING: number = 1e-9;

/** The quadratic objective. QUADOBJ and QSECTION list each pair of variables once, and QMATRIX in both orders. */
export class MpsQuadratic {
  private readonly offDiagonal: Triplets = new Triplets();
  /** For each entry off the diagonal, its two variables and its line. */
  private readonly origins: number[] = [];
  private readonly lines: Lines;
  private readonly builder: ModelBuilder;
  private readonly columns: MpsColumns;
  private readonly section: string;

  constructor(section: string, lines: Lines, builder: ModelBuilder, columns: MpsColumns) {
    this.section = section;
    this.lines = lines;
    this.builder = builder;
    this.columns = columns;
  }

  read(fields: string[]): void {
    if (fields.length !== 3 && fields.length !== 5) {
      throw this.lines.error(`expected two variables and a value, but found ${quote(fields.join(" "))}`);
    }
    const i = this.columns.indexOf(fields[0]);
    for (let k = 1; k < fields.length; k += 2) {
      const j = this.columns.indexOf(fields[k]);
      const value = this.lines.finiteNumber(fields[k + 1]);
      this.builder.addQuadratic(i, j, this.section === "QMATRIX" && i !== j ? value / 2 : value);
      if (i === j || value === 0) continue;
      this.offDiagonal.add(i, j, value);
      this.origins.push(i, j, this.lines.number);
    }
  }

  /** Refuses a listing that fits the other kind of section, since it would be wrong by a factor of two. */
  checkListing(): void {
    const { names } = this.builder.variables;
    const listed = this.offDiagonal.toMatrix(names.length, names.length);
    for (let k = 0; k < this.origins.length; k += 3) {
      const i = this.origins[k];
      const j = this.origins[k + 1];
      const fault = this.describeFault(entryAt(listed, i, j), entryAt(listed, j, i));
      if (fault) throw errorAtLine(this.origins[k + 2], `the pair ${quote(names[i])}, ${quote(names[j])} ${fault}`);
    }
  }

  private describeFault(value: number, mirrored: number): string | undefined {
    if (this.section !== "QMATRIX") {
      if (mirrored === 0) return undefined;
      return `is listed in both orders, but ${this.section} holds one triangle; use QMATRIX for the whole matrix`;
    }
    if (Math.abs(value - mirrored) <= ROUNDING * Math.abs(value)) return undefined;
    return `is ${value} in this order and ${mirrored} in the other, but QMATRIX is symmetric; use QUADOBJ for a triangle`;
  }
}

function entryAt({ colPtr, rowIdx, values }: CscMatrix, row: number, column: number): number {
  let low = colPtr[column];
  let high = colPtr[column + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowIdx[middle] === row) return values[middle];
    if (rowIdx[middle] < row) low = middle + 1;
    else high = middle;
  }
  return 0;
}
