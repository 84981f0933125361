// Proves that the iterations of a loop are independent, so that two can run at once. It allows only these forms:
//   header     for (let i = from; i < to; i++)
//   subscript  i, or start + i, where `start` and `to` are invariant
//   invariant  arithmetic on numbers, names and entries of arrays that the loop does not change
// An array that is stored to is used at one subscript only, unless the two ranges are provably apart, or the other is a read
// ahead that comes before the store.
// One thing is taken on trust, since only a caller can know it: arrays that a function was given under different names
// are either apart, or the same array used at the same subscript.
import { type ForStatement, isIdentifier, type MemberExpression, type Node, type Program } from "@babel/types";
import { Names, partsOf } from "./simd-names.ts";

/** They have no side effects, and a twin for vectors. The number is that of their arguments. */
export const FUNCTIONS: ReadonlyMap<string, number> = new Map([
  ["Math.abs", 1],
  ["Math.sqrt", 1],
  ["larger", 2],
  ["smaller", 2],
]);

function contains(outer: Node, inner: Node): boolean {
  return (outer.start ?? 0) <= (inner.start ?? 0) && (inner.end ?? 0) <= (outer.end ?? 0);
}

/** What the assignments and updates within `root` change. */
function targetsIn(root: Node): Node[] {
  return partsOf(root).flatMap((part): Node[] =>
    part.type === "AssignmentExpression" ? [part.left] : part.type === "UpdateExpression" ? [part.argument] : [],
  );
}

function isEntry(node: Node): node is MemberExpression {
  return node.type === "MemberExpression" && node.computed;
}

/** A loop that has passed the proof. The constructor throws for any other. */
export class SafeLoop {
  readonly node: ForStatement;
  readonly index: string;
  readonly init: Node;
  readonly end: Node;
  /** The names that the body declares. */
  readonly constants: Set<string>;
  private readonly source: string;
  private readonly names: Names;
  private readonly targets: Node[];

  constructor(source: string, module: Program, node: ForStatement) {
    const { init, test, update, body } = node;
    this.source = source;
    this.node = node;
    this.names = new Names(module, module.body.find((statement) => contains(statement, node)) ?? node);
    this.targets = targetsIn(body);
    this.constants = new Set(
      partsOf(body).flatMap((part) => (part.type === "VariableDeclarator" ? [this.text(part.id).split(":")[0]] : [])),
    );
    const counter =
      init?.type === "VariableDeclaration" &&
      init.kind === "let" &&
      init.declarations.length === 1 &&
      init.declarations[0].id;
    if (!init || !counter || !isIdentifier(counter)) this.refuse(node, "it must declare one index");
    const { name } = counter;
    if (test?.type !== "BinaryExpression" || test.operator !== "<" || !isIdentifier(test.left, { name }))
      this.refuse(test ?? node, `its test must be ${name} < to`);
    if (!update || this.text(update) !== `${name}++`) this.refuse(update ?? node, `its step must be ${name}++`);
    if (this.constants.has(name) || this.isAssigned(name)) this.refuse(body, "its body must leave the index alone");
    [this.index, this.init, this.end] = [name, init, test.right];
    if (!this.isInvariant(this.end)) this.refuse(this.end, "its end must be invariant");
    this.checkEntries();
  }

  text({ start, end }: Node): string {
    return this.source.slice(start ?? 0, end ?? 0);
  }

  refuse(node: Node, reason: string): never {
    throw new Error(`cannot vectorize line ${node.loc?.start.line}, since ${reason}: ${this.text(node)}`);
  }

  /** Whether it has one value throughout the loop, and no side effect. */
  isInvariant(node: Node): boolean {
    const areInvariant = (...parts: Node[]): boolean => parts.every((part) => this.isInvariant(part));
    switch (node.type) {
      case "NumericLiteral":
        return true;
      case "Identifier":
        return node.name !== this.index && !this.constants.has(node.name) && !this.isAssigned(node.name);
      case "MemberExpression":
        return (
          areInvariant(node.object) &&
          (!node.computed || (areInvariant(node.property) && this.storesTo(node).length === 0))
        );
      case "UnaryExpression":
        return node.operator === "-" && areInvariant(node.argument);
      case "BinaryExpression":
      case "LogicalExpression":
        return areInvariant(node.left, node.right);
      case "ConditionalExpression":
        return areInvariant(node.test, node.consequent, node.alternate);
      case "CallExpression":
        return FUNCTIONS.has(this.text(node.callee)) && areInvariant(...node.arguments);
      default:
        return false;
    }
  }

  private isAssigned(name: string): boolean {
    return this.targets.some((target) => isIdentifier(target, { name }));
  }

  private checkEntries(): void {
    for (const target of this.targets) {
      if (!isIdentifier(target) && !isEntry(target)) this.refuse(target, "only a name or an entry may be assigned");
    }
    for (const entry of partsOf(this.node.body).filter(isEntry)) {
      if (this.isInvariant(entry)) continue;
      const { object, property: at } = entry;
      const isShifted = at.type === "BinaryExpression" && at.operator === "+" && this.isInvariant(at.left);
      if (!this.isInvariant(object) || !isIdentifier(isShifted ? at.right : at, { name: this.index }))
        this.refuse(entry, `a subscript must be ${this.index}, or an invariant + ${this.index}`);
      for (const store of this.storesTo(entry)) {
        const isApart = this.endsBefore(entry, store) || this.endsBefore(store, entry);
        if (this.text(store.property) !== this.text(at) && !isApart && !this.readsAhead(entry, store))
          this.refuse(entry, `another iteration may store to it, as ${this.text(store)}`);
      }
    }
  }

  /** In `a[i] = f(a[start + i])` with start ≥ 0, each iteration reads what no earlier one has changed. */
  private readsAhead(entry: MemberExpression, store: MemberExpression): boolean {
    const { property: at } = entry;
    const assignment = partsOf(this.node.body).find(
      (part) => part.type === "AssignmentExpression" && part.left === store,
    );
    const isReadFirst = !this.targets.includes(entry) && (entry.end ?? 0) <= (assignment?.end ?? 0);
    return (
      isReadFirst && isIdentifier(store.property) && at.type === "BinaryExpression" && this.names.isNonnegative(at.left)
    );
  }

  /** From 0 to v − u, the subscripts u + i end where v + i begin. */
  private endsBefore({ property: first }: MemberExpression, { property: second }: MemberExpression): boolean {
    const isFromZero = this.text(this.init) === `let ${this.index} = 0`;
    if (!isFromZero || first.type !== "BinaryExpression" || second.type !== "BinaryExpression") return false;
    return this.names.isDifference(this.end, second.left, first.left);
  }

  private storesTo({ object }: MemberExpression): MemberExpression[] {
    const origins = this.names.originsOf(object);
    const mayBeSame = (store: MemberExpression): boolean =>
      this.names.originsOf(store.object).some((origin) => origins.includes(origin));
    return this.targets.filter(isEntry).filter(mayBeSame);
  }
}
