import type { CscMatrix } from "../../sparse/csc.ts";
import type { Lines } from "../lines.ts";
import { type ModelBuilder, OBJECTIVE } from "../model-builder.ts";
import { errorAtLine, quote } from "../syntax-error.ts";
import { Triplets } from "../triplets.ts";
import type { MpsColumns } from "./columns.ts";

/** The relative difference between Qᵢⱼ and Qⱼᵢ that printing them to a few digits can explain. */
const ASYMMETRY: number = 1e-9;

/**
 * The quadratic terms of the objective or of one row. QUADOBJ and QSECTION list each pair of variables once, and QMATRIX
 * and QCMATRIX in both orders. All give the Q of ½xᵀQx but QCMATRIX, whose matrix stands without the ½.
 */
export class MpsQuadratic {
  /** Over the section's own numbering of the variables, since a file may have very many small sections. */
  private readonly offDiagonal: Triplets = new Triplets();
  private readonly places: Map<string, number> = new Map();
  /** For each entry off the diagonal, its two places and its line. */
  private readonly origins: number[] = [];
  private readonly section: string;
  private readonly listsWhole: boolean;
  private readonly row: number;
  private readonly lines: Lines;
  private readonly builder: ModelBuilder;
  private readonly columns: MpsColumns;

  constructor(section: string, row: number, lines: Lines, builder: ModelBuilder, columns: MpsColumns) {
    this.section = section;
    this.listsWhole = section === "QMATRIX" || section === "QCMATRIX";
    this.row = row;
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
      const factor = (this.section === "QCMATRIX" ? 2 : 1) / (this.listsWhole && i !== j ? 2 : 1);
      this.builder.addQuadratic(this.row, i, j, factor * value);
      if (i === j || value === 0) continue;
      const [first, second] = [this.placeOf(fields[0]), this.placeOf(fields[k])];
      this.offDiagonal.add(first, second, value);
      this.origins.push(first, second, this.lines.number);
    }
  }

  /** Refuses a listing that fits the other kind of section, since it would be wrong by a factor of two. */
  close(): void {
    if (this.origins.length === 0) return;
    const names = [...this.places.keys()];
    const listed = this.offDiagonal.toMatrix(names.length, names.length);
    for (let k = 0; k < this.origins.length; k += 3) {
      const i = this.origins[k];
      const j = this.origins[k + 1];
      const fault = this.describeFault(entryAt(listed, i, j), entryAt(listed, j, i));
      if (fault) throw errorAtLine(this.origins[k + 2], `the pair ${quote(names[i])}, ${quote(names[j])} ${fault}`);
    }
  }

  private placeOf(name: string): number {
    if (!this.places.has(name)) this.places.set(name, this.places.size);
    return this.places.get(name) as number;
  }

  private describeFault(value: number, mirrored: number): string | undefined {
    const { section } = this;
    const whole = this.row === OBJECTIVE ? "QMATRIX" : "QCMATRIX";
    if (!this.listsWhole) {
      if (mirrored === 0) return undefined;
      return `is listed in both orders, but ${section} holds one triangle; use ${whole} for the whole matrix`;
    }
    if (Math.abs(value - mirrored) <= ASYMMETRY * Math.abs(value)) return undefined;
    const advice = this.row === OBJECTIVE ? "use QUADOBJ for a triangle" : "list half of its coefficient in each";
    return `is ${value} in this order and ${mirrored} in the other, but ${section} is symmetric; ${advice}`;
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
