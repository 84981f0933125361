// The entries of a vector and the rows and columns of a matrix, by index and by name.
import { InputError } from "../input-error.ts";
import { checkDimension, wrongValue } from "../sparse/checks.ts";
import { describe, describeSize, entryOf } from "./describe.ts";
import type { Axis, Grid, Labels, Named, Node } from "./node.ts";
import { IS_VECTOR } from "./traits.ts";

/** What an index counts. */
export type Along = "entry" | "row" | "column";

/** From a count or a list of names. */
export function readAxis(given: unknown, place: string, placeOfCount: string): Axis {
  if (!Array.isArray(given)) {
    checkDimension(given as number, placeOfCount);
    return { size: given as number, labels: undefined };
  }
  const indices = new Map<string, number>();
  for (const [i, name] of given.entries()) {
    if (typeof name !== "string") throw wrongValue(`${place}[${i}]`, "a string", name);
    if (indices.has(name)) throw new InputError(`${place}[${i}] repeats ${JSON.stringify(name)}`);
    indices.set(name, i);
  }
  return { size: given.length, labels: { names: [...given], indices } };
}

/** None if a name comes twice. */
export function distinctLabels(names: readonly string[]): Labels | undefined {
  const indices = new Map(names.map((name, i) => [name, i]));
  return indices.size === names.length ? { names, indices } : undefined;
}

export function gridOf(node: Node): Grid {
  if (node.grid) return node.grid;
  throw new InputError(`${describeSize(node)}, so it has no rows and columns`);
}

function axisOf(node: Node, along: Along): Axis {
  if (along !== "entry") return gridOf(node)[along === "row" ? "rows" : "columns"];
  if (node.traits & IS_VECTOR) return node;
  throw new InputError(`${describeSize(node)}, so it has no entries to pick`);
}

/** From 0 to `last`, where a negative index counts back from `size`. */
function readIndex(node: Node, along: Along, given: unknown, size: number, last: number): number {
  const index = Number.isInteger(given) ? (given as number) + ((given as number) < 0 ? size : 0) : -1;
  if (index >= 0 && index <= last) return index;
  const place = `${along === "entry" ? "an" : `a ${along}`} index into ${describe(node)}`;
  throw wrongValue(place, `an integer from ${-size} to ${last}`, given);
}

export function indexOf(node: Node, along: Along, given: unknown): number {
  const { size, labels } = axisOf(node, along);
  if (typeof given !== "string") return readIndex(node, along, given, size, size - 1);
  const index = labels?.indices.get(given);
  if (index === undefined) throw new InputError(`${describe(node)} has no ${along} named ${JSON.stringify(given)}`);
  return index;
}

export function rangeOf(node: Node, along: Along, start: unknown = 0, end?: unknown): [first: number, range: Axis] {
  const { size, labels } = axisOf(node, along);
  const first = readIndex(node, along, start, size, size);
  const after = end === undefined ? size : readIndex(node, along, end, size, size);
  if (after < first)
    throw new InputError(`a slice of ${describe(node)} cannot end at ${end}, before its start at ${start}`);
  return [first, { size: after - first, labels: labels && distinctLabels(labels.names.slice(first, after)) }];
}

export function named(name: string, node: Node, index: number): Named {
  if (!node.grid) return node.traits & IS_VECTOR ? { name, entry: entryOf(node, index) } : { name };
  const { rows, columns } = node.grid;
  return {
    name,
    entry: entryOf(rows, Math.floor(index / columns.size)),
    column: entryOf(columns, index % columns.size),
  };
}

/** The last of some blocks, in ascending order, that starts at or before `target`. */
export function blockAt(target: number, count: number, startOf: (block: number) => number): number {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (startOf(middle) <= target) low = middle;
    else high = middle - 1;
  }
  return low;
}
