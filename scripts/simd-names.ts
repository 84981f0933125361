// What the text of a function proves about its names. Scopes are not told apart: every binding of a name counts.
import { isIdentifier, type Node, traverseFast } from "@babel/types";

/** A place where a name gets a value. A parameter has none that is known, and `field` is set for `{ field } = value`. */
interface Binding {
  operator: string;
  value: Node | null | undefined;
  field?: string;
}

export function partsOf(root: Node): Node[] {
  const parts: Node[] = [];
  traverseFast(root, (part) => {
    parts.push(part);
  });
  return parts;
}

function bindingsIn(root: Node, name: string): Binding[] {
  const bind = (pattern: Node, operator: string, value?: Node | null): Binding[] => {
    if (isIdentifier(pattern)) return pattern.name === name ? [{ operator, value }] : [];
    const isBound =
      pattern.type !== "MemberExpression" && partsOf(pattern).some((part) => isIdentifier(part, { name }));
    return isBound ? [{ operator: "{}", value, field: name }] : [];
  };
  return partsOf(root).flatMap((part) => {
    if (part.type === "FunctionDeclaration") return part.params.flatMap((parameter) => bind(parameter, "parameter"));
    if (part.type === "VariableDeclarator") return bind(part.id, "=", part.init);
    if (part.type === "AssignmentExpression") return bind(part.left, part.operator, part.right);
    return part.type === "UpdateExpression" ? bind(part.argument, part.operator) : [];
  });
}

export class Names {
  private readonly owner: Node;
  private readonly module: Node;

  constructor(module: Node, owner: Node) {
    this.module = module;
    this.owner = owner;
  }

  /** A literal, or a name that is only ever given such values or raised by them. */
  isNonnegative(node: Node | null | undefined, followed: string[] = []): boolean {
    if (node?.type === "NumericLiteral") return true;
    if (!isIdentifier(node) || followed.includes(node.name)) return false;
    const bindings = this.bindingsOf(node.name);
    const holds = ({ operator, value }: Binding): boolean =>
      ["=", "+="].includes(operator) && this.isNonnegative(value, [...followed, node.name]);
    return bindings.length > 0 && bindings.every(holds);
  }

  /** Whether `difference` is `later − earlier`, for names that get a value only once. */
  isDifference(difference: Node, later: Node, earlier: Node): boolean {
    const value = this.onlyValueOf(difference) ?? difference;
    const isSame = (a: Node, b: Node): boolean =>
      isIdentifier(a) && isIdentifier(b, { name: a.name }) && !!this.onlyValueOf(a);
    return (
      value.type === "BinaryExpression" &&
      value.operator === "-" &&
      isSame(value.left, later) &&
      isSame(value.right, earlier)
    );
  }

  /** The parameters, or their fields, that an array may be. Whatever one call returns, another may too. */
  originsOf(node: Node, followed: string[] = []): string[] {
    if (node.type === "ConditionalExpression")
      return [node.consequent, node.alternate].flatMap((branch) => this.originsOf(branch, followed));
    if (node.type === "MemberExpression") {
      const field = !node.computed && isIdentifier(node.property) ? node.property.name : "[]";
      return this.originsOf(node.object, followed).map((origin) => `${origin}.${field}`);
    }
    if (!isIdentifier(node)) return ["?"];
    if (followed.includes(node.name)) return [];
    const given = this.bindingsOf(node.name).flatMap(({ value, field }) =>
      value
        ? this.originsOf(value, [...followed, node.name]).map((origin) => (field ? `${origin}.${field}` : origin))
        : [],
    );
    return [node.name, ...given];
  }

  private onlyValueOf(node: Node): Node | undefined {
    const bindings = isIdentifier(node) ? this.bindingsOf(node.name) : [];
    return (bindings.length === 1 && bindings[0].operator === "=" && bindings[0].value) || undefined;
  }

  private bindingsOf(name: string): Binding[] {
    const local = bindingsIn(this.owner, name);
    return local.length > 0 ? local : bindingsIn(this.module, name);
  }
}
