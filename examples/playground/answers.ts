// Solves a model, and puts the outcome into words.
import { solutionFormatterFor } from "../../src/cli/solution.ts";
import { type Problem, type Result, type Settings, solve } from "../../src/index.ts";
import { toModel } from "../../src/problem/validate.ts";
import type { Answer, ResultFormat, Table } from "./messages.ts";

const MOST_ROWS: number = 200;

/** An answer, and the way to write all of it as a file. */
export interface Outcome {
  answer: Answer;
  write?(format: ResultFormat): string;
}

export const count = (value: number): string => value.toLocaleString("en");
export const rounded = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));

/** The entries of largest magnitude, or all in their own order if they are few. */
function vectorTable(title: string, values: Float64Array, names: readonly string[] | undefined, stem: string): Table {
  const isCut = values.length > MOST_ROWS;
  const order = Array.from(values.keys());
  if (isCut) order.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
  return {
    caption: isCut ? `${title}: the largest ${MOST_ROWS} of ${count(values.length)}` : title,
    headings: ["Name", "Value"],
    rows: order.slice(0, MOST_ROWS).map((j) => [names?.[j] ?? `${stem}${j + 1}`, values[j].toPrecision(6)]),
  };
}

export function searchFacts(search: Result["search"]): Record<string, string> {
  if (!search) return {};
  const { gap, nodes } = search;
  return {
    ...(Number.isFinite(gap) && { Gap: `${(100 * gap).toFixed(2)}%` }),
    Nodes: count(nodes),
  };
}

export function answerModel(problem: Problem, settings: Settings): Outcome {
  const result = solve(problem, settings);
  const { status, message, objective, iterations, x, rowDuals, certificate, search, info } = result;
  const hasPoint = search ? Number.isFinite(objective) : !certificate;
  const facts = {
    ...(hasPoint && { Objective: rounded(objective, 9) }),
    ...(search && Number.isFinite(search.bound) && { Bound: rounded(search.bound, 9) }),
    ...searchFacts(search),
    Variables: count(x.length),
    Rows: count(rowDuals.length),
    Iterations: count(iterations),
    Time: `${rounded(info.seconds.total, 2)} s`,
    "Nonzeros in the factor": count(info.factorNonzeros),
    Kernels: info.kernel === "simd" ? "WebAssembly SIMD" : "TypeScript",
  };
  const title = certificate ? "Unbounded direction" : status === "optimal" ? "Solution" : "Best point";
  const table = certificate?.rowDuals
    ? vectorTable("Weights of the rows in conflict", certificate.rowDuals, problem.rowNames, "r")
    : vectorTable(title, certificate?.direction ?? x, problem.variableNames, "x");
  const answer = { status, message, facts, table: hasPoint || certificate ? table : undefined };
  if (!hasPoint) return { answer };
  return { answer, write: (format) => solutionFormatterFor(`.${format}`)(toModel(problem), result) };
}
