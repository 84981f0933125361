/**
 * Our own format: the fields of a `Problem`, with a version. Stored files must open for ever, so a change in the
 * meaning or the set of fields takes a new version, and the reading of each older one stays.
 */
import { InputError } from "../input-error.ts";
import type { Model, ModelCones, ModelQuadraticRow } from "../problem/model.ts";
import type { ProblemInput } from "../problem/problem.ts";
import { toModel } from "../problem/validate.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { checkFileSize, MAX_JSON_BYTES } from "./file-limits.ts";
import { joinLines } from "./join-lines.ts";
import { parseNumber } from "./numbers.ts";
import { errorAtLine, lineAt, quote } from "./syntax-error.ts";

const FORMAT: string = "sparse-qp";
/** The version that added each field. A problem is written in the lowest that holds it, which most releases read. */
const ADDED_IN = { cones: 2, quadraticRows: 2, integers: 3 } as const;
const VERSION: number = 3;
const LIMIT_FIELDS: readonly string[] = ["rowLower", "rowUpper", "lower", "upper"];
const ITEMS_PER_LINE: number = 16;

/** How many characters V8 quotes before the token that it did not expect. */
const QUOTED_CONTEXT: number = 10;

export function readJson(text: string): Model {
  checkFileSize(text.length, MAX_JSON_BYTES);
  const { format = FORMAT, version, ...problem } = parseObject(text);
  if (format !== FORMAT) throw new InputError(`"format" must be "${FORMAT}"`);
  checkVersion(version);
  for (const [field, needed] of Object.entries(ADDED_IN)) {
    if (version >= needed || !(field in problem)) continue;
    throw new InputError(`"${field}" needs "version": ${needed}, but the file has version ${version}`);
  }
  if (Array.isArray(problem.quadraticRows)) problem.quadraticRows.forEach(reviveUpper);
  for (const field of LIMIT_FIELDS) {
    if (field in problem) problem[field] = reviveLimits(problem[field], field);
  }
  return toModel(problem as unknown as ProblemInput);
}

function parseObject(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw locateSyntaxError(text, (error as Error).message);
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw errorAtLine(1, "no model found: expected a JSON object");
}

/** Engines give the place of an error as an offset, as a quotation, or not at all. */
function locateSyntaxError(text: string, message: string): InputError {
  const end = text.trimEnd().length;
  const offset = /end of (JSON|data)/.test(message) ? end : Number(/at position (\d+)/.exec(message)?.[1]);
  if (offset >= end) return errorAtLine(lineAt(text, end), "the file is truncated: the JSON ends too soon");
  if (offset >= 0) return errorAtLine(lineAt(text, offset), `invalid JSON: ${message.replace(/ in JSON at .*/s, "")}`);
  const quoted = /^Unexpected token '(.+?)', (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message);
  if (!quoted) return new InputError(`invalid JSON: ${message}`);
  const [, token, ellipsis, context] = quoted;
  const position = text.indexOf(context) + (ellipsis ? QUOTED_CONTEXT : context.indexOf(token));
  const found = /[^\s,\]}]*/.exec(text.slice(position))?.[0] || token;
  const advice = found === "Infinity" ? '; for no limit write "Infinity" or "-Infinity" in quotes' : "";
  return errorAtLine(lineAt(text, position), `invalid JSON: unexpected ${quote(found)}${advice}`);
}

function checkVersion(version: unknown): asserts version is number {
  if (version === undefined)
    throw new InputError(
      `the JSON has no "version"; a problem file has "version": 1, or 2 with cones, or 3 with integers`,
    );
  if (!Number.isInteger(version) || (version as number) < 1) {
    throw new InputError(`"version" must be a whole number, such as 1`);
  }
  if ((version as number) <= VERSION) return;
  throw new InputError(
    `the file has version ${version}, but this sparse-qp reads up to version ${VERSION}; upgrade it`,
  );
}

function reviveUpper(row: { upper?: unknown } | null, k: number): void {
  if (row?.upper !== undefined) row.upper = reviveLimit(row.upper, `quadraticRows[${k}].upper`);
}

function reviveLimits(limits: unknown, field: string): unknown {
  if (!Array.isArray(limits)) return reviveLimit(limits, field);
  return limits.map((limit: unknown, i: number): unknown =>
    typeof limit === "number" ? limit : reviveLimit(limit, `${field}[${i}]`),
  );
}

/** `JSON.stringify` writes null for NaN as well as for infinity, so null cannot be trusted to mean no limit. */
function reviveLimit(limit: unknown, place: string): unknown {
  if (limit === null) throw new InputError(`${place} is null; write "Infinity" or "-Infinity" for no limit`);
  if (typeof limit !== "string") return limit;
  if (Math.abs(parseNumber(limit)) === Infinity) return parseNumber(limit);
  throw new InputError(`${place} must be a number, "Infinity" or "-Infinity", but is ${quote(limit)}`);
}

export function writeJson(model: Model): string {
  return joinLines(jsonLines(model), MAX_JSON_BYTES);
}

function* jsonLines(model: Model): Generator<string> {
  const { cones, quadraticRows = [], integers } = model;
  const hasCones = cones !== undefined && cones.sizes.length > 0;
  const version = integers ? ADDED_IN.integers : hasCones || quadraticRows.length > 0 ? ADDED_IN.cones : 1;
  yield* ["{", `  "format": "${FORMAT}",`, `  "version": ${version},`];
  yield* [`  "sense": "${model.sense}",`, `  "offset": ${model.offset},`];
  if (model.variableNames) yield* listLines("  ", "variableNames", model.variableNames);
  if (model.rowNames) yield* listLines("  ", "rowNames", model.rowNames);
  yield* listLines("  ", "c", model.c);
  yield* matrixLines("  ", "Q", model.Q);
  yield* matrixLines("  ", "A", model.A);
  if (hasCones) yield* coneLines(cones);
  if (quadraticRows.length > 0) yield* quadraticRowLines(quadraticRows);
  if (integers) yield* listLines("  ", "integers", integers);
  yield* listLines("  ", "rowLower", model.rowLower);
  yield* listLines("  ", "rowUpper", model.rowUpper);
  yield* listLines("  ", "lower", model.lower);
  yield* listLines("  ", "upper", model.upper, "");
  yield "}";
}

function* coneLines({ G, h, sizes, names }: ModelCones): Generator<string> {
  yield '  "cones": {';
  if (names) yield* listLines("    ", "names", names);
  yield* matrixLines("    ", "G", G);
  yield* listLines("    ", "h", h);
  yield* listLines("    ", "sizes", sizes, "");
  yield "  },";
}

function* quadraticRowLines(rows: readonly ModelQuadraticRow[]): Generator<string> {
  yield '  "quadraticRows": [';
  for (const [k, { Q, a, upper, name }] of rows.entries()) {
    yield "    {";
    if (name !== undefined) yield `      "name": ${formatItem(name)},`;
    yield* matrixLines("      ", "Q", Q);
    if (a) yield* listLines("      ", "a", a);
    yield* [`      "upper": ${formatItem(upper)}`, `    }${k + 1 < rows.length ? "," : ""}`];
  }
  yield "  ],";
}

function* matrixLines(indent: string, field: string, matrix: CscMatrix): Generator<string> {
  const inner = `${indent}  `;
  yield* [`${indent}"${field}": {`, `${inner}"rows": ${matrix.rows},`, `${inner}"cols": ${matrix.cols},`];
  yield* listLines(inner, "colPtr", matrix.colPtr);
  yield* listLines(inner, "rowIdx", matrix.rowIdx);
  yield* listLines(inner, "values", matrix.values, "");
  yield `${indent}},`;
}

function* listLines(
  indent: string,
  field: string,
  items: Float64Array | Int32Array | readonly string[],
  separator: string = ",",
): Generator<string> {
  const lineFrom = (start: number): string =>
    Array.from<number | string, string>(items.slice(start, start + ITEMS_PER_LINE), formatItem).join(", ");
  if (items.length <= ITEMS_PER_LINE) return yield `${indent}"${field}": [${lineFrom(0)}]${separator}`;
  yield `${indent}"${field}": [`;
  for (let start = 0; start < items.length; start += ITEMS_PER_LINE) {
    yield `${indent}  ${lineFrom(start)}${start + ITEMS_PER_LINE < items.length ? "," : ""}`;
  }
  yield `${indent}]${separator}`;
}

function formatItem(item: number | string): string {
  return Number.isFinite(item) ? String(item) : JSON.stringify(String(item));
}
