import type { Model } from "../../problem/model.ts";
import { transpose } from "../../sparse/algebra.ts";
import { joinLines } from "../join-lines.ts";
import { formatNumber, toLimit } from "../numbers.ts";
import { summed } from "../quadratic/entries.ts";
import { withoutStandInSuffix } from "../quadratic/stand-ins.ts";
import { type StatedModel, stateAsRows } from "../quadratic/write.ts";
import { type NamedModel, unusedName, withSafeNames } from "../safe-names.ts";
import { splitRows, withoutTwinSuffix } from "../twin-rows.ts";
import { KEYWORDS_WITH_ARGUMENT } from "./sections.ts";

/** A row as ROWS, RHS and RANGES state it. */
interface MpsRow {
  type: "N" | "E" | "L" | "G";
  rhs: number;
  range: number;
}

/** Writes free MPS, aligned to the fixed columns as far as names and numbers fit them. */
export function writeMps(model: Model): string {
  const fitsOneRow = (lower: number, upper: number): boolean => rangedRow(lower, upper) !== undefined;
  return joinLines(mpsLines(stateAsRows(splitRows(withSafeNames(model, repairName), fitsOneRow))));
}

/** Takes out blanks, and disarms what would read as a comment, a marker or a header. */
function repairName(name: string): string {
  const repaired = withoutStandInSuffix(withoutTwinSuffix(name.replace(/[\p{Z}\p{C}]/gu, "_")));
  return /^[$*'"]|^#$/.test(repaired) || KEYWORDS_WITH_ARGUMENT.has(repaired.toUpperCase()) ? `_${repaired}` : repaired;
}

/** The row whose range a reader's arithmetic turns into exactly these limits, if there is one. */
function rangedRow(lower: number, upper: number): MpsRow | undefined {
  const range = toLimit(upper - lower);
  if (range <= 0) return undefined;
  if (lower + range === upper) return { type: "G", rhs: lower, range };
  return upper - range === lower ? { type: "L", rhs: upper, range } : undefined;
}

function mpsRow(lower: number, upper: number): MpsRow {
  if (lower === upper) return { type: "E", rhs: lower, range: 0 };
  if (lower === -Infinity && upper === Infinity) return { type: "N", rhs: 0, range: 0 };
  if (lower === -Infinity) return { type: "L", rhs: upper, range: 0 };
  if (upper === Infinity) return { type: "G", rhs: lower, range: 0 };
  // `splitRows` has left two limits only where a range reaches them.
  return rangedRow(lower, upper) as MpsRow;
}

function* mpsLines(model: StatedModel): Generator<string> {
  const objective = unusedName(model, "obj");
  const rows = model.rowNames.map((_: string, i: number): MpsRow => mpsRow(model.rowLower[i], model.rowUpper[i]));
  yield "NAME          problem";
  if (model.sense === "maximize") yield* ["OBJSENSE", "    MAX"];
  yield* ["ROWS", ` N  ${objective}`];
  for (let i = 0; i < rows.length; i++) yield ` ${rows[i].type}  ${model.rowNames[i]}`;
  yield* section("COLUMNS", columnLines(model, objective));
  yield "RHS";
  const rhsSet = unusedName(model, "rhs");
  if (model.offset !== 0) yield entry("", rhsSet, objective, -model.offset);
  yield* rowValueLines(model, rhsSet, rows, "rhs");
  yield* section("RANGES", rowValueLines(model, unusedName(model, "rng"), rows, "range"));
  yield* section("BOUNDS", boundLines(model, unusedName(model, "bnd")));
  yield* section("QUADOBJ", quadraticLines(model));
  yield* quadraticRowLines(model);
  yield "ENDATA";
}

/** The lines under their header, or nothing if there are none. */
function* section(header: string, lines: Generator<string>): Generator<string> {
  const first = lines.next();
  if (first.done) return;
  yield* [header, first.value];
  yield* lines;
}

function* columnLines(model: NamedModel, objective: string): Generator<string> {
  const { c, A, variableNames, rowNames } = model;
  const integers = new Set(model.integers);
  const marker = entry("", unusedName(model, "marker"), "'MARKER'").padEnd(38);
  for (let j = 0; j < A.cols; j++) {
    if (integers.has(j) && !integers.has(j - 1)) yield `${marker} 'INTORG'`;
    const isEmpty = A.colPtr[j] === A.colPtr[j + 1];
    if (c[j] !== 0 || isEmpty) yield entry("", variableNames[j], objective, c[j]);
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
      yield entry("", variableNames[j], rowNames[A.rowIdx[p]], A.values[p]);
    }
    if (integers.has(j) && !integers.has(j + 1)) yield `${marker} 'INTEND'`;
  }
}

function* rowValueLines(model: NamedModel, set: string, rows: MpsRow[], field: "rhs" | "range"): Generator<string> {
  for (let i = 0; i < rows.length; i++) {
    if (rows[i][field] !== 0) yield entry("", set, model.rowNames[i], rows[i][field]);
  }
}

/** Overrides two defaults of readers: no lower bound under a negative upper one, and an upper bound of 1 on an integer. */
function* boundLines(model: NamedModel, set: string): Generator<string> {
  const { lower, upper, variableNames: names } = model;
  const integers = new Set(model.integers);
  for (let j = 0; j < names.length; j++) {
    if (lower[j] === upper[j]) {
      yield entry("FX", set, names[j], lower[j]);
      continue;
    }
    if (lower[j] === -Infinity) yield entry(upper[j] === Infinity ? "FR" : "MI", set, names[j]);
    else if (lower[j] !== 0 || upper[j] < 0) yield entry("LO", set, names[j], lower[j]);
    if (upper[j] !== Infinity) yield entry("UP", set, names[j], upper[j]);
    else if (integers.has(j) && lower[j] !== -Infinity) yield entry("PL", set, names[j]);
  }
}

/** The lower triangle by columns, which is the order that other readers expect. */
function* quadraticLines({ Q, variableNames: names }: NamedModel): Generator<string> {
  const { cols, colPtr, rowIdx, values } = transpose(Q);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) yield entry("", names[j], names[rowIdx[p]], values[p]);
  }
}

/** QCMATRIX holds the whole of Q/2, row by row. */
function* quadraticRowLines({ quadraticParts, rowNames, variableNames: names }: StatedModel): Generator<string> {
  for (const [row, Q] of quadraticParts) {
    yield `QCMATRIX   ${rowNames[row]}`;
    const mirrored = Q.filter(([i, j]) => i !== j).map(([i, j, value]) => [j, i, value] as const);
    for (const [i, j, value] of summed([...Q, ...mirrored])) yield entry("", names[j], names[i], value / 2);
  }
}

function entry(type: string, first: string, second: string, value?: number): string {
  const start = ` ${type.padEnd(2)} ${first.padEnd(8)}  `;
  return value === undefined ? start + second : `${start}${second.padEnd(8)}  ${formatNumber(value)}`;
}
