// Says in the user's names why a model has no solution.

import { ConflictFilter } from "../builders/conflict-filter.ts";
import type { WeightedLimit } from "../problem/conflict.ts";
import { largestMagnitude } from "../problem/magnitude.ts";
import type { Model as PlainModel } from "../problem/model.ts";
import type { Certificate } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { spell } from "./describe.ts";
import { type Ledger, NOBODY } from "./ledger.ts";
import type { Statement } from "./statement.ts";
import type { Culprit } from "./types.ts";

const MOST_NAMED: number = 8;
/** A variable that moves by less than this share of the fastest is not named as running away. */
const SLOW: number = 1e-3;

function listSome<Item>(items: Item[], textOf: (item: Item) => string): string {
  const more = items.length > MOST_NAMED ? `, and ${items.length - MOST_NAMED} more` : "";
  return `${items.slice(0, MOST_NAMED).map(textOf).join(", ")}${more}`;
}

/**
 * The constraints come first, as they were required, and then the bounds. A search may give no certificate, and then
 * there is a conflict only if the limits clash for fractions too.
 */
export function findConflict(
  statement: Statement,
  ledger: Ledger,
  problem: PlainModel,
  certificate: Certificate | undefined,
  settings: Settings | undefined,
): Culprit[] | undefined {
  const isUsers = (limit: Pick<WeightedLimit, "kind" | "index" | "side">): boolean =>
    ledger.ownerOf(limit) !== NOBODY || (limit.kind === "variable" && limit.index < statement.columns);
  const filter = new ConflictFilter({ ...problem, integers: undefined }, isUsers, settings);
  const proof = certificate ?? filter.solve(filter.model).certificate;
  if (!proof?.rowDuals) return undefined;
  const limits = filter.sift(proof);
  const owners = new Set(limits.map((limit) => ledger.ownerOf(limit)).filter((owner) => owner !== NOBODY));
  const bounds = limits.filter((limit) => ledger.ownerOf(limit) === NOBODY);
  return [
    ...[...owners]
      .sort((a, b) => a - b)
      .map((owner): Culprit => ({ kind: "constraint", ...statement.constraints.entryAt(owner) })),
    ...bounds.map(({ index, side }): Culprit => ({ kind: side, ...statement.variableAt(index) })),
  ];
}

export function describeConflict(conflict: Culprit[]): string {
  const textOf = (culprit: Culprit): string =>
    culprit.kind === "constraint" ? spell(culprit) : `the ${culprit.kind} bound of ${spell(culprit)}`;
  return `${conflict.length === 1 ? "This cannot" : "These cannot all"} hold: ${listSome(conflict, textOf)}.`;
}

export function describeDirection(statement: Statement, direction: Float64Array): string {
  const own = direction.subarray(0, statement.columns);
  const least = SLOW * largestMagnitude(own);
  const moving = [...own.keys()].filter((column) => Math.abs(own[column]) > least);
  const textOf = (column: number): string =>
    `${spell(statement.variableAt(column))} ${own[column] > 0 ? "rises" : "falls"}`;
  return `The objective improves without end as ${listSome(moving, textOf)}.`;
}
