// A result, read by the user's names.
import { InputError } from "../input-error.ts";
import type { Result } from "../problem/result.ts";
import { wrongValue } from "../sparse/checks.ts";
import { refuseSecond } from "../sparse/extra-arguments.ts";
import { describe, entryOf } from "./describe.ts";
import { Expander } from "./expander.ts";
import { Comparison, isNode } from "./expression.ts";
import type { Ledger } from "./ledger.ts";
import type { Axis, Node, Outline } from "./node.ts";
import { checkScope } from "./outline.ts";
import type { Statement } from "./statement.ts";
import { IS_VECTOR } from "./traits.ts";
import type { Answer, AnyValue } from "./types.ts";

function shaped(values: Float64Array, { traits, grid }: Pick<Outline, "traits" | "grid">): AnyValue {
  if (!grid) return traits & IS_VECTOR ? values : values[0];
  const { size } = grid.columns;
  return Array.from({ length: grid.rows.size }, (_, i) => values.slice(i * size, (i + 1) * size));
}

function byName<Item>(axis: Axis, itemAt: (index: number) => Item): Record<string, Item> {
  return Object.fromEntries(Array.from({ length: axis.size }, (_, i) => [entryOf(axis, i), itemAt(i)]));
}

function findExpression(statement: Statement, given: unknown): Node {
  const node = typeof given === "string" ? statement.declared.get(given) : given;
  if (node === undefined && typeof given === "string") {
    throw new InputError(`the model has no variable named ${JSON.stringify(given)}`);
  }
  if (!isNode(node)) throw wrongValue("the argument of value", "an expression or the name of a variable", given);
  checkScope(statement, node, node);
  return node;
}

/** Its index, among the first `count`. */
function findConstraint(statement: Statement, given: unknown, count: number): number {
  if (typeof given !== "string" && !(given instanceof Comparison)) {
    throw wrongValue("the argument of dual", "a constraint or its name", given);
  }
  if (typeof given !== "string") checkScope(statement, given.difference, given);
  const index = typeof given === "string" ? (statement.constraints.indices.get(given) ?? -1) : given.index;
  if (index >= 0 && index < count) return index;
  const subject = typeof given === "string" ? `named ${JSON.stringify(given)}` : given.toString();
  throw new InputError(`the model had no constraint ${subject} when this answer was found`);
}

export function answerOf(statement: Statement, ledger: Ledger, result: Result): Answer {
  const { status, message, iterations, info, certificate, search } = result;
  const hasNoPoint = certificate !== undefined || (search !== undefined && !Number.isFinite(result.objective));
  const { columns, sense, objective } = statement;
  const { count, firsts, relations, differences } = statement.constraints;
  const point = result.x.subarray(0, columns);
  const expander = new Expander(statement.parameters.slice(), hasNoPoint ? point.fill(Number.NaN) : point);
  let sums: ReturnType<Ledger["collect"]> | undefined;

  const value = (given: unknown, ...extra: []): AnyValue => {
    refuseSecond("value", given, extra);
    const node = findExpression(statement, given);
    return shaped(expander.evaluate(node), node);
  };
  const valueByName = (given: unknown, ...extra: []): Record<string, unknown> => {
    refuseSecond("valueByName", given, extra);
    const node = findExpression(statement, given);
    const { labels, grid } = node;
    if (!(labels ?? grid?.rows.labels ?? grid?.columns.labels))
      throw new InputError(`the entries of ${describe(node)} have no names`);
    const values = expander.evaluate(node);
    if (!grid) return byName(node, (i) => values[i]);
    return byName(grid.rows, (i) => byName(grid.columns, (j) => values[i * grid.columns.size + j]));
  };
  const dual = (given: unknown, ...extra: []): AnyValue => {
    refuseSecond("dual", given, extra);
    const index = findConstraint(statement, given, count);
    const [relation, difference] = [relations[index], differences[index]];
    sums ??= ledger.collect(result, firsts[count], sense);
    const sign = relation === "equals" || (relation === "atLeast") === (sense === "minimize") ? 1 : -1;
    const duals = sums[relation === "equals" ? "signed" : "unsigned"].subarray(firsts[index], firsts[index + 1]);
    return shaped(
      duals.map((sum) => (hasNoPoint ? Number.NaN : sign * sum + 0)),
      typeof difference === "number" ? { traits: 0 } : difference,
    );
  };
  // The solver's own objective counts the slack of auxiliary variables, and the rounding of squares multiplied out.
  const reached = hasNoPoint ? Number.NaN : objective ? expander.evaluate(objective)[0] : 0;
  return {
    status,
    message,
    objective: reached,
    iterations,
    ...(search && { search }),
    info,
    value,
    valueByName,
    dual,
  } as Answer;
}
