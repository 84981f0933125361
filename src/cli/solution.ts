import { InputError } from "../input-error.ts";
import type { ModelFile } from "../io/quadratic/read.ts";
import { givenName, type LimitKind } from "../problem/conflict.ts";
import type { Model } from "../problem/model.ts";
import type { Result } from "../problem/result.ts";
import { multiplyVector, symmetricProduct } from "../sparse/products.ts";
import { formatCsv } from "./csv.ts";
import { formatJson } from "./json.ts";

type NegatedRows = ModelFile["negatedRows"];

export type SolutionFormatter = (model: Model, result: Result, negatedRows?: NegatedRows) => string;

/** A variable with its bound's multiplier, or a row with its activity and multiplier. */
interface Entry {
  name: string;
  value: number;
  dual: number;
}

/** A cone with its part of Gx + h and of the multipliers. */
interface ConeEntry {
  name: string;
  values: Float64Array;
  duals: Float64Array;
}

export function solutionFormatterFor(path: string): SolutionFormatter {
  if (/\.json$/i.test(path)) return solutionAsJson;
  if (/\.csv$/i.test(path)) return solutionAsCsv;
  throw new InputError(`--output must end in .json or .csv, but is "${path}"`);
}

/** The name in the file, or else the one that MPS and LP output would give. */
export function bareName(model: Model, kind: LimitKind, index: number): string {
  return givenName(model, kind, index) || `${kind === "variable" ? "x" : kind[0]}${index + 1}`;
}

function entriesOf(model: Model, result: Result, kind: "variable" | "row"): Entry[] {
  const values = kind === "variable" ? result.x : multiplyVector(model.A, result.x);
  const duals = kind === "variable" ? result.boundDuals : result.rowDuals;
  return Array.from(values, (value, i): Entry => ({ name: bareName(model, kind, i), value, dual: duals[i] }));
}

/** Each as its file states it, also where the model has it times −1. */
function quadraticEntriesOf(
  model: Model,
  { x, quadraticDuals }: Result,
  negatedRows: NegatedRows,
): Entry[] | undefined {
  return model.quadraticRows?.map(({ Q, a }, k): Entry => {
    const value = symmetricProduct(Q, x).reduce((sum, slope, j) => sum + (slope / 2 + (a?.[j] ?? 0)) * x[j], 0);
    const sign = negatedRows?.has(k) ? -1 : 1;
    return {
      name: bareName(model, "quadratic row", k),
      value: sign * value,
      dual: sign * (quadraticDuals?.[k] ?? Number.NaN),
    };
  });
}

function coneEntriesOf(model: Model, { x, coneDuals }: Result): ConeEntry[] | undefined {
  const { cones } = model;
  if (!cones || !coneDuals) return undefined;
  const values = multiplyVector(cones.G, x).map((value, i) => value + cones.h[i]);
  let end = 0;
  return Array.from(cones.sizes, (size, k): ConeEntry => {
    const start = end;
    end += size;
    return {
      name: bareName(model, "cone", k),
      values: values.subarray(start, end),
      duals: coneDuals.subarray(start, end),
    };
  });
}

function solutionAsJson(model: Model, result: Result, negatedRows?: NegatedRows): string {
  const { status, message, objective, iterations, residuals, search } = result;
  const parts = {
    variables: entriesOf(model, result, "variable"),
    rows: entriesOf(model, result, "row"),
    quadraticRows: quadraticEntriesOf(model, result, negatedRows),
    cones: coneEntriesOf(model, result),
  };
  return `${formatJson({ status, message, objective, iterations, residuals, search, ...parts }, 2)}\n`;
}

/** The status has a row, so that the last iterate of a failed solve cannot pass for a solution. */
function solutionAsCsv(model: Model, result: Result, negatedRows?: NegatedRows): string {
  const rowsOf = (kind: LimitKind, entries: Entry[] = []): (string | number)[][] =>
    entries.map(({ name, value, dual }: Entry) => [kind, name, value, dual]);
  const members = coneEntriesOf(model, result)?.flatMap(({ name, values, duals }) =>
    Array.from(values, (value, i): Entry => ({ name: `${name}[${i}]`, value, dual: duals[i] })),
  );
  return formatCsv([
    ["kind", "name", "value", "dual"],
    ["status", result.status, "", ""],
    ["objective", "", result.objective, ""],
    ...Object.entries(result.search ?? {}).map(([name, value]) => ["search", name, value, ""]),
    ...rowsOf("variable", entriesOf(model, result, "variable")),
    ...rowsOf("row", entriesOf(model, result, "row")),
    ...rowsOf("quadratic row", quadraticEntriesOf(model, result, negatedRows)),
    ...rowsOf("cone", members),
  ]);
}
