// A history of returns, and how far its sample covariance should be shrunk.
import { clamp, dot, FINITE, POSITIVE, type Rule, readNumber, readNumbers, total } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { transpose } from "../sparse/algebra.ts";
import { checkEntryCount, checkList, wrongValue } from "../sparse/checks.ts";
import { zeros } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { refuseSecond } from "../sparse/extra-arguments.ts";
import { checkChoice, checkFields } from "../sparse/options.ts";
import { allocate } from "../sparse/storage.ts";
import { fillGaps } from "./gaps.ts";
import type { Observations, RiskModel } from "./types.ts";

export interface History {
  /** A row for each period without a gap. Zeros are stored too, so that the next window has the same pattern. */
  returns: CscMatrix;
  periodsPerYear: number;
  /** By the year. */
  means: Float64Array;
  /** The intensity, if any was asked for. */
  shrinkage?: number;
}

const INTENSITY: Rule = ['"ledoit-wolf" or a number from 0 to 1', (value) => value >= 0 && value <= 1];

export interface Sample {
  history: History;
  /** The rows less their means, with each gap at its expected value. */
  centred: CscMatrix;
  /** The upper triangle of what those values leave out of centredᵀ·centred. */
  lacking: CscMatrix;
}

/** A checked copy of rows that all have `width` numbers, with NaN for a gap. */
function readRows(rows: Observations, width: number, [expected, holds]: Rule, place: string): Float64Array[] {
  if (!Array.isArray(rows)) throw wrongValue(place, "an array with a row for each period", rows);
  const rule: Rule = [`${expected}, or NaN or null for a gap`, (value) => holds(value) || Number.isNaN(value)];
  return Array.from(rows, (row, t) => {
    checkList(row, `${place}[${t}]`);
    const hasNull = Array.isArray(row) && row.includes(null);
    const numbers = hasNull ? row.map((value) => (value === null ? Number.NaN : value)) : row;
    return readNumbers(numbers, width, rule, `${place}[${t}]`);
  });
}

/** Simple returns, pₜ/pₜ₋₁ − 1, from a row of prices for each date, oldest first. NaN where either price is missing. */
export function returnsFromPrices(prices: Observations, ...extra: []): number[][] {
  refuseSecond("returnsFromPrices", prices, extra);
  const rows = readRows(prices, prices?.[0]?.length, POSITIVE, "prices");
  return rows.slice(1).map((row, t) => Array.from(row, (price, j) => price / rows[t][j] - 1));
}

function fullMatrix(rows: Float64Array[], width: number): CscMatrix {
  checkEntryCount(rows.length * width, "risk.returns");
  const byRows = allocate(width, rows.length, rows.length * width);
  for (const [t, row] of rows.entries()) {
    byRows.values.set(row, t * width);
    for (let j = 0; j < width; j++) byRows.rowIdx[t * width + j] = j;
    byRows.colPtr[t + 1] = (t + 1) * width;
  }
  return transpose(byRows);
}

function columnsOf({ rows, cols, values }: CscMatrix): Float64Array[] {
  return Array.from({ length: cols }, (_, j) => values.subarray(j * rows, (j + 1) * rows));
}

/** ‖RᵀR‖², which is also ‖RRᵀ‖², from the entries of the smaller one in turn. */
function gramNormSquared(R: CscMatrix): number {
  const columns = columnsOf(R.cols <= R.rows ? R : transpose(R));
  let sum = 0;
  for (const [j, column] of columns.entries()) {
    for (let i = 0; i <= j; i++) sum += (i === j ? 1 : 2) * dot(columns[i], column) ** 2;
  }
  return sum;
}

/**
 * Ledoit and Wolf (2004), "A well-conditioned estimator for large-dimensional covariance matrices": with S = RᵀR / T,
 * the sampling error Σₜ‖rₜrₜᵀ − S‖² / T² over the distance ‖S − tr(S)/n·I‖² to the target.
 */
function ledoitWolfIntensity(R: CscMatrix): number {
  const { rows: periods, cols: n, rowIdx, values } = R;
  const squares = new Float64Array(periods);
  for (let at = 0; at < values.length; at++) squares[rowIdx[at]] += values[at] ** 2;
  const normSquared = gramNormSquared(R) / periods ** 2;
  const error = (dot(squares, squares) / periods - normSquared) / periods;
  const distance = normSquared - (total(squares) / periods) ** 2 / n;
  return distance > 0 ? clamp(error / distance, 0, 1) : 0;
}

export function readHistory(model: Extract<RiskModel, { returns: unknown }>, names: readonly string[]): Sample {
  checkFields(model, ["returns", "periodsPerYear", "shrinkage"], "risk", "return history field");
  const { periodsPerYear = 1, shrinkage } = model;
  const n = names.length;
  const rows = readRows(model.returns, n, FINITE, "risk.returns").filter((row) => !row.every(Number.isNaN));
  const periods = rows.length;
  if (periods < 2) throw new InputError(`risk.returns needs at least 2 periods, but has ${periods}`);
  readNumber(periodsPerYear, POSITIVE, "risk.periodsPerYear");
  if (typeof shrinkage === "string") checkChoice(shrinkage, ["ledoit-wolf"], "risk.shrinkage");
  else if (shrinkage !== undefined) readNumber(shrinkage, INTENSITY, "risk.shrinkage");

  const complete = rows.filter((row) => !row.includes(Number.NaN));
  const returns = fullMatrix(complete, n);
  const gaps = complete.length < periods ? fillGaps(rows, names) : undefined;
  const centred = gaps ? fullMatrix(gaps.filled, n) : { ...returns, values: returns.values.slice() };
  const means = Float64Array.from(columnsOf(centred), (column) => total(column) / periods);
  for (const [j, column] of columnsOf(centred).entries()) for (let t = 0; t < periods; t++) column[t] -= means[j];
  const history = {
    returns,
    periodsPerYear,
    means: means.map((mean) => periodsPerYear * mean),
    shrinkage: shrinkage === "ledoit-wolf" ? ledoitWolfIntensity(centred) : shrinkage,
  };
  return { history, centred, lacking: gaps?.lacking ?? zeros(n, n) };
}
