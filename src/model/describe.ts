// Expressions in the user's own names, for messages.
import type { Axis, Named, Node, NodeOf } from "./node.ts";
import { curvatureOf, IS_VECTOR } from "./traits.ts";

const MOST_LEVELS: number = 4;
const MOST_LISTED: number = 3;

function listed(items: ArrayLike<unknown>, textOf: (index: number) => string): string {
  const texts = Array.from({ length: Math.min(items.length, MOST_LISTED) }, (_, index) => textOf(index));
  return [...texts, ...(items.length > MOST_LISTED ? ["…"] : [])].join(", ");
}

export function entryOf({ labels }: Axis, index: number): number | string {
  return labels?.names[index] ?? index;
}

export function spell({ name, entry, column }: Named): string {
  if (entry === undefined) return name;
  return `${name}[${JSON.stringify(entry)}${column === undefined ? "" : `, ${JSON.stringify(column)}`}]`;
}

function describeSlice(
  { payload: first, size, traits, grid, left }: NodeOf<"slice">,
  textOf: (operand: Node) => string,
): string {
  const entry = (axis: Axis, index: number): string => JSON.stringify(entryOf(axis, index));
  if (!left.grid) return `${textOf(left)}[${traits & IS_VECTOR ? `${first}:${first + size}` : entry(left, first)}]`;
  const { rows, columns } = left.grid;
  const row = Math.floor(first / columns.size) || 0;
  const places = grid
    ? [`${row}:${row + grid.rows.size}`, ":"]
    : [entry(rows, row), traits & IS_VECTOR ? ":" : entry(columns, first % columns.size)];
  const isTransposed = left.kind === "transpose";
  return `${textOf(isTransposed ? left.left : left)}[${(isTransposed ? places.reverse() : places).join(", ")}]`;
}

function describeLinear({ payload: [constant, ...terms], scope }: NodeOf<"linear">): string {
  const parts: string[] = [];
  for (let at = 0; at < Math.min(terms.length, 2 * MOST_LEVELS) && scope; at += 2) {
    const size = Math.abs(terms[at + 1]);
    parts.push(terms[at + 1] < 0 ? "-" : "+", `${size === 1 ? "" : `${size} * `}${spell(scope.variableAt(terms[at]))}`);
  }
  if (terms.length > 2 * MOST_LEVELS) parts.push("+", "…");
  if (constant !== 0 || parts.length === 0) parts.push(constant < 0 ? "-" : "+", String(Math.abs(constant)));
  return `${parts[0] === "-" ? "-" : ""}${parts.slice(1).join(" ")}`;
}

function isSum({ kind, payload }: Node): boolean {
  return kind === "plus" || kind === "minus" || (kind === "linear" && (payload.length > 3 || payload[0] !== 0));
}

export function describe(node: Node, levels: number = MOST_LEVELS): string {
  if (node.kind === "variable" || node.kind === "parameter") return node.payload.name;
  if (node.kind === "number") return String(node.payload);
  if (node.kind === "numbers") return `[${listed(node.payload, (i) => String(node.payload[i]))}]`;
  if (node.kind === "linear") return describeLinear(node);
  if (levels === 0) return "…";
  const inner = (operand: Node): string => describe(operand, levels - 1);
  const tight = (operand: Node): string => (isSum(operand) ? `(${inner(operand)})` : inner(operand));
  const all = (operands: readonly Node[]): string => listed(operands, (i) => inner(operands[i]));
  switch (node.kind) {
    case "plus":
      return `${inner(node.left)} + ${inner(node.right)}`;
    case "minus":
      return `${inner(node.left)} - ${tight(node.right)}`;
    case "scaled":
      return `${node.payload === -1 ? "-" : `${node.payload} * `}${tight(node.left)}`;
    case "product":
      return `${tight(node.right)} * ${tight(node.left)}`;
    case "slice":
      return describeSlice(node, tight);
    case "transpose":
      return `${tight(node.left)}ᵀ`;
    case "gather":
      return `${tight(node.left)}[${listed(node.payload, (i) => JSON.stringify(entryOf(node.left, node.payload[i])))}]`;
    case "concat": {
      const { parts } = node.payload;
      return parts.length === (node.grid?.rows ?? node).size ? `[${all(parts)}]` : `concat(${all(parts)})`;
    }
    case "call":
      return `${node.payload.name}(${all(node.payload.operands)})`;
    case "max":
    case "inlier":
      return `${node.kind}(${all(node.payload)})`;
    case "largest":
      return `max(${inner(node.left)})`;
    case "multiply":
      return `multiply(${node.size} × ${node.left.size} matrix, ${inner(node.left)})`;
    case "quadForm":
      return `quadForm(${inner(node.left)}, …)`;
    default:
      return `${node.kind}(${inner(node.left)})`;
  }
}

export function describeSize(node: Node): string {
  if (node.grid) return `${describe(node)} is ${node.grid.rows.size} × ${node.grid.columns.size}`;
  const entries = `has ${node.size} ${node.size === 1 ? "entry" : "entries"}`;
  return `${describe(node)} ${node.traits & IS_VECTOR ? entries : "is a scalar"}`;
}

export function describeCurvature(node: Node): string {
  return `${describe(node)} is ${curvatureOf(node.traits)}`;
}
