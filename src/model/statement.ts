// Everything that a user has said of a model, and the names of its parts.
import { Constraints } from "./constraints.ts";
import { blockAt, named } from "./entries.ts";
import type { Named, Node, NodeOf } from "./node.ts";

export interface Variable {
  node: NodeOf<"variable">;
  lower: Node | undefined;
  upper: Node | undefined;
  isInteger: boolean;
}

/** Its lists only grow, so an answer can go on reading the part that it knew. */
export class Statement {
  readonly parameters: Float64Array[] = [];
  readonly variables: Variable[] = [];
  readonly constraints: Constraints = new Constraints();
  /** Variables and parameters share their names. */
  readonly declared: Map<string, Node> = new Map();
  /** The entries of all the variables. */
  columns: number = 0;
  objective: Node | undefined;
  sense: "minimize" | "maximize" = "minimize";

  variableAt(column: number): Named {
    const { variables } = this;
    const { node } = variables[blockAt(column, variables.length, (k) => variables[k].node.payload.index)];
    return named(node.payload.name, node, column - node.payload.index);
  }
}

/** As the plain problem has it: `w(3)`, `w(gold)`, `X(3,gold)`. */
export function plainName({ name, entry, column }: Named): string {
  return entry === undefined ? name : `${name}(${entry}${column === undefined ? "" : `,${column}`})`;
}
