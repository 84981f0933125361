import type { Model } from "../../problem/model.ts";
import { transpose } from "../../sparse/algebra.ts";
import { joinLines } from "../join-lines.ts";
import { formatNumber } from "../numbers.ts";
import type { Entry } from "../quadratic/entries.ts";
import { withoutStandInSuffix } from "../quadratic/stand-ins.ts";
import { type StatedModel, stateAsRows } from "../quadratic/write.ts";
import { type NamedModel, unusedName, withSafeNames } from "../safe-names.ts";
import { splitRows, withoutTwinSuffix } from "../twin-rows.ts";
import { KEYWORD_SOURCE } from "./keywords.ts";

const LINE_WIDTH: number = 100;

const FORBIDDEN_CHARACTERS: RegExp = /[^\p{L}\p{M}\p{N}!"#$%&(),.?@_'`{}|~]/gu;
/** Keywords, and beginnings that some reader takes for a number: C's `strtod` finds infinity in "inflow". */
const RESERVED: RegExp = new RegExp(`^(?:[\\d.,]|inf|nan|(?:${KEYWORD_SOURCE}|free|subject|such|lazy|user)$)`, "i");

export function writeLp(model: Model): string {
  return joinLines(lpLines(stateAsRows(splitRows(withSafeNames(model, repairName), (): boolean => false))));
}

function repairName(name: string): string {
  const repaired = withoutStandInSuffix(withoutTwinSuffix(name.replace(FORBIDDEN_CHARACTERS, "_")));
  return RESERVED.test(repaired) ? `_${repaired}` : repaired;
}

function* lpLines(model: StatedModel): Generator<string> {
  yield model.sense === "maximize" ? "Maximize" : "Minimize";
  yield* wrap(` ${unusedName(model, "obj")}:`, objectiveTerms(model));
  yield "Subject To";
  yield* rowLines(model);
  yield "Bounds";
  yield* boundLines(model);
  if (model.integers) {
    yield "General";
    yield* wrap(
      "",
      Array.from(model.integers, (j) => model.variableNames[j]),
    );
  }
  yield "End";
}

/** Lists every variable, zeros too, because readers number variables in the order that they first meet them. */
function* objectiveTerms({ c, Q, offset, variableNames: names }: NamedModel): Generator<string> {
  for (let j = 0; j < c.length; j++) yield `${signed(c[j])} ${names[j]}`;
  if (offset !== 0) yield signed(offset);
  if (Q.values.length === 0) return;
  yield "+ [";
  for (let j = 0; j < Q.cols; j++) {
    for (let p = Q.colPtr[j]; p < Q.colPtr[j + 1]; p++) {
      const value = Q.values[p];
      const product = `${names[Q.rowIdx[p]]} * ${names[j]}`;
      if (Q.rowIdx[p] === j) yield `${signed(value)} ${names[j]}^2`;
      else if (Number.isFinite(2 * value)) yield `${signed(2 * value)} ${product}`;
      else yield* [`${signed(value)} ${product}`, `${signed(value)} ${product}`];
    }
  }
  yield "] / 2";
}

function* rowLines({ A, rowLower, rowUpper, rowNames, variableNames, quadraticParts }: StatedModel): Generator<string> {
  const { colPtr: rowPtr, rowIdx: variables, values } = transpose(A);
  for (let i = 0; i < A.rows; i++) {
    const terms: string[] = [];
    for (let p = rowPtr[i]; p < rowPtr[i + 1]; p++) terms.push(`${signed(values[p])} ${variableNames[variables[p]]}`);
    for (const term of bracketed(quadraticParts.get(i), variableNames)) terms.push(term);
    if (terms.length === 0) terms.push(`0 ${variableNames[0]}`);
    terms.push(oneLimit(rowLower[i], rowUpper[i]));
    yield* wrap(` ${rowNames[i]}:`, terms);
  }
}

/** In a row the brackets are not halved, so they hold ½xᵀQx itself. */
function* bracketed(Q: Entry[] | undefined, names: readonly string[]): Generator<string> {
  if (!Q) return;
  yield "+ [";
  for (const [i, j, value] of Q)
    yield i === j ? `${signed(value / 2)} ${names[j]}^2` : `${signed(value)} ${names[i]} * ${names[j]}`;
  yield "]";
}

function* boundLines({ lower, upper, variableNames: names }: NamedModel): Generator<string> {
  for (let j = 0; j < names.length; j++) {
    if (lower[j] === 0 && upper[j] === Infinity) continue;
    if (lower[j] === -Infinity && upper[j] === Infinity) yield ` ${names[j]} free`;
    else if (lower[j] === upper[j] || upper[j] === Infinity) yield ` ${names[j]} ${oneLimit(lower[j], upper[j])}`;
    else yield ` ${lower[j] === -Infinity ? "-inf" : lower[j]} <= ${names[j]} <= ${upper[j]}`;
  }
}

function oneLimit(lower: number, upper: number): string {
  if (upper === Infinity) return `>= ${formatNumber(lower)}`;
  return `${lower === upper ? "=" : "<="} ${formatNumber(upper)}`;
}

function signed(value: number): string {
  return `${value < 0 ? "-" : "+"} ${formatNumber(Math.abs(value))}`;
}

function* wrap(label: string, pieces: Iterable<string>): Generator<string> {
  let line = label;
  for (const piece of pieces) {
    if (line.length + piece.length >= LINE_WIDTH) {
      yield line;
      line = "  ";
    }
    line += ` ${piece}`;
  }
  yield line;
}
