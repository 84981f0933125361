import type { ModelFile } from "../io/quadratic/read.ts";
import { heaviestLimits, type WeightedLimit } from "../problem/conflict.ts";
import type { Model } from "../problem/model.ts";
import type { InfeasibilityCertificate, Result, Search } from "../problem/result.ts";
import { bareName } from "./solution.ts";
import { formatTable, significant } from "./table.ts";
import { printable } from "./terminal.ts";
import { counted } from "./words.ts";

/** How many rows, bounds or variables explain a certificate. */
const LISTED: number = 10;

/** Entries of a direction this far below its largest are rounding. */
const NEGLIGIBLE: number = 1e-6;

/** A solution with up to so many variables is shown whole. */
const SHOWN_WHOLE: number = 20;

interface Context extends Pick<ModelFile, "negatedRows"> {
  /** The file that the solution goes to. */
  output?: string;
}

/** What a person wants to know of one solve. */
export function formatSummary(model: Model, result: Result, { negatedRows, output }: Context = {}): string {
  const { certificate, info, residuals, search } = result;
  const { primal, dual, gap } = residuals;
  const hasPoint = search ? Number.isFinite(result.objective) : !certificate;
  const point = [
    ["objective", significant(result.objective, 10)],
    ["residuals", `primal ${primal.toExponential(1)}, dual ${dual.toExponential(1)}, gap ${gap.toExponential(1)}`],
  ];
  const facts = formatTable([
    ["status", result.status],
    ...(hasPoint ? point : []),
    ...(search ? [["search", describeSearch(search)]] : []),
    ["iterations", String(result.iterations)],
    ["time", `${significant(info.seconds.total, 3)} s`],
    ["problem", describeSize(model)],
    ["factor", `${info.linearSystem} system, ${info.ordering} ordering, ${counted(info.factorNonzeros, "nonzero")}`],
    ["kernel", `${info.kernel}, ${counted(info.threads, "thread")}`],
  ]);
  const isOptimal = result.status === "optimal";
  const parts = isOptimal ? [facts] : [facts, printable(result.message)];
  if (isOptimal || (search && hasPoint)) parts.push(formatValues(model, result.x), adviceOn(output));
  else if (certificate?.direction) parts.push(formatDirection(model, certificate.direction));
  else if (certificate) parts.push(formatConflict({ model, negatedRows }, certificate));
  return parts.join("\n\n");
}

export function describeSearch({ nodes, bound, gap }: Search): string {
  const parts = [counted(nodes, "node")];
  if (Number.isFinite(bound)) parts.push(`bound ${significant(bound, 10)}`);
  if (Number.isFinite(gap)) parts.push(`gap ${gap.toExponential(1)}`);
  return parts.join(", ");
}

function describeSize({ A, cones, integers, quadraticRows = [] }: Model): string {
  const parts = [
    counted(A.cols, "variable") + (integers ? ` (${integers.length} integer)` : ""),
    counted(A.rows, "row"),
  ];
  if (quadraticRows.length > 0) parts.push(counted(quadraticRows.length, "quadratic row"));
  if (cones?.sizes.length) parts.push(counted(cones.sizes.length, "cone"));
  return parts.join(", ");
}

/** The places of the entries of largest magnitude, largest first. */
function largestOf(vector: Float64Array, count: number): number[] {
  const threshold = vector.map(Math.abs).sort()[Math.max(0, vector.length - count)];
  const above: number[] = [];
  const tied: number[] = [];
  vector.forEach((value, j) => {
    if (Math.abs(value) > threshold) above.push(j);
    else if (Math.abs(value) === threshold && tied.length < count) tied.push(j);
  });
  return [...above.sort((i, j) => Math.abs(vector[j]) - Math.abs(vector[i])), ...tied].slice(0, count);
}

function formatValues(model: Model, x: Float64Array): string {
  const isWhole = x.length <= SHOWN_WHOLE;
  const shown = isWhole ? Array.from(x.keys()) : largestOf(x, LISTED);
  const table = formatTable(
    shown.map((j) => ["", bareName(model, "variable", j), significant(x[j], 7)]),
    "llr",
  );
  return `${isWhole ? "The solution" : `The largest ${LISTED} of the ${x.length} values`}:\n${table}`;
}

function adviceOn(output: string | undefined): string {
  if (output !== undefined) return `Every value and multiplier goes to ${printable(output)}.`;
  return "Add --output FILE.csv, or FILE.json, to save every value and multiplier.";
}

function describeLimit({ kind, index, side, limit }: WeightedLimit, { negatedRows }: ModelFile): string {
  if (kind === "cone") return "";
  if (kind === "quadratic row" && negatedRows?.has(index)) return `>= ${-limit}`;
  return `${side === "lower" ? ">=" : "<="} ${limit}`;
}

function formatConflict(file: ModelFile, certificate: InfeasibilityCertificate): string {
  const rows = heaviestLimits(file.model, certificate, LISTED + 1).map((limit): string[] => [
    limit.kind === "variable" ? "bound" : limit.kind,
    bareName(file.model, limit.kind, limit.index),
    describeLimit(limit, file),
    `weight ${significant(limit.weight, 3)}`,
  ]);
  return formatList("The limits that weigh most in the conflict:", rows);
}

function formatDirection(model: Model, direction: Float64Array): string {
  const size = (j: number): number => Math.abs(direction[j]);
  const order = largestOf(direction, LISTED + 1);
  const largest = size(order[0]);
  const rows = order
    .filter((j: number): boolean => size(j) > NEGLIGIBLE * largest)
    .map((j: number): string[] => [
      bareName(model, "variable", j),
      direction[j] > 0 ? "rises" : "falls",
      `at rate ${significant(size(j) / largest, 3)}`,
    ]);
  return formatList("The variables that move most as the objective improves without end:", rows);
}

function formatList(title: string, rows: string[][]): string {
  const table = formatTable(rows.slice(0, LISTED).map((row: string[]): string[] => ["", ...row]));
  return `${title}\n${table}${rows.length > LISTED ? "\n  and more" : ""}`;
}
