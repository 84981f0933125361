// The size, model and convexity of a step, which are checked as it is written.
import { InputError } from "../input-error.ts";
import { describe, describeSize } from "./describe.ts";
import { distinctLabels } from "./entries.ts";
import type { Axis, Grid, Labels, Node, Outline, Scope } from "./node.ts";
import { CURVES, IS_VECTOR, type Traits } from "./traits.ts";

export function checkScope(own: Scope | undefined, { scope }: Node, subject: object): void {
  if (scope && scope !== own) throw new InputError(`${subject.toString()} belongs to another model`);
}

function sharedScope(first: Node, second: Node): Scope | undefined {
  if (!first.scope || !second.scope || first.scope === second.scope) return first.scope ?? second.scope;
  throw new InputError(`${describe(first)} and ${describe(second)} belong to different models`);
}

function scopeOf(nodes: readonly Node[]): Scope | undefined {
  const owner = nodes.find(({ scope }) => scope);
  if (owner) for (const node of nodes) sharedScope(owner, node);
  return owner?.scope;
}

export function haveSameShape(first: Node, second: Node): boolean {
  return (
    first.size === second.size &&
    first.grid?.rows.size === second.grid?.rows.size &&
    first.grid?.columns.size === second.grid?.columns.size
  );
}

/** The outline of a step that keeps a node's entries in their places. */
export function alike({ traits: own, size, scope, labels, grid }: Node, traits: Traits): Outline {
  return { traits: traits | (own & IS_VECTOR), size, scope, labels, grid };
}

/** Each axis has the names of the first that has any. */
function joinedGrid(first: Grid, second: Grid): Grid {
  return { rows: (first.rows.labels ? first : second).rows, columns: (first.columns.labels ? first : second).columns };
}

/** The outline of an entry-by-entry step on two nodes. */
export function joined(first: Node, second: Node, traits: Traits): Outline {
  if (first.traits & second.traits & IS_VECTOR && !haveSameShape(first, second)) {
    throw new InputError(`sizes must agree, but ${describeSize(first)} and ${describeSize(second)}`);
  }
  return {
    traits: traits | ((first.traits | second.traits) & IS_VECTOR),
    size: first.traits & IS_VECTOR ? first.size : second.size,
    scope: sharedScope(first, second),
    labels: first.labels ?? second.labels,
    grid: first.grid && second.grid ? joinedGrid(first.grid, second.grid) : (first.grid ?? second.grid),
  };
}

/** The same on any number of nodes. */
export function allJoined(nodes: readonly Node[], traits: Traits): Outline {
  const widest = nodes.find((node) => node.traits & IS_VECTOR) ?? nodes[0];
  for (const node of nodes) joined(widest, node, 0);
  return { ...alike(widest, traits), scope: scopeOf(nodes) };
}

/** The outline of the entries of all the parts, in turn, as one vector. */
export function chained(parts: readonly Node[]): Outline {
  return {
    traits: parts.reduce((traits, part) => traits | part.traits, IS_VECTOR),
    size: parts.reduce((size, part) => size + part.size, 0),
    scope: scopeOf(parts),
    labels: namesOfAll(parts),
  };
}

/** The same as a matrix, where each part is a matrix or one row. */
export function stacked(parts: readonly Node[]): Outline & { grid: Grid } {
  const columnsOf = (part: Node): Axis => part.grid?.columns ?? part;
  const sample =
    parts.find((part) => columnsOf(part).labels) ?? parts.find(({ traits }) => traits & IS_VECTOR) ?? parts[0];
  const { size, labels } = columnsOf(sample);
  const odd = parts.find((part) => !(part.traits & IS_VECTOR) || columnsOf(part).size !== size);
  if (odd) throw new InputError(`rows must be of one length, but ${describeSize(sample)} and ${describeSize(odd)}`);
  const blocks = parts.map(({ grid }): Axis => grid?.rows ?? { size: 1, labels: undefined });
  const rows = { size: blocks.reduce((count, block) => count + block.size, 0), labels: namesOfAll(blocks) };
  return { ...chained(parts), labels: undefined, grid: { rows, columns: { size, labels } } };
}

function namesOfAll(axes: readonly Axis[]): Labels | undefined {
  if (axes.length === 0 || !axes.every(({ labels }) => labels)) return undefined;
  return distinctLabels(axes.flatMap(({ labels }) => labels?.names ?? []));
}

/** Refuses a node that may curve both ways. */
export function checkCurvature(node: Node, reason: string): Node {
  if ((node.traits & CURVES) !== CURVES) return node;
  throw new InputError(`${describe(node)} is neither convex nor concave: ${reason}`);
}
