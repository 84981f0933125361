import { columnCounts } from "./column-counts.ts";
import { DenseSplit } from "./dense-vertices.ts";
import { eliminationTree, postorder, renumber } from "./elimination-tree.ts";
import { type Graph, naturalOrder } from "./graph.ts";
import { minimumDegree } from "./minimum-degree.ts";

export type OrderingMethod = "amd" | "nested-dissection" | "natural";

/** An elimination order and the shape of the Cholesky factor under it. */
export interface Ordering {
  method: OrderingMethod;
  /** The vertex eliminated k-th. It postorders the tree, with the child of the largest column count last. */
  permutation: Int32Array;
  /** The elimination tree in the permuted numbering; −1 at roots. */
  parent: Int32Array;
  /** The entries in each column of the factor, diagonal included, in the permuted numbering. */
  columnCounts: Int32Array;
  /** The sum of the column counts. */
  nonzeros: number;
  /** The sum of their squares. */
  flops: number;
}

export interface OrderingOptions {
  /** How many factorizations will share the ordering, which tells `"auto"` how much effort can pay. Default 15. */
  factorizations?: number;
}

/** Orders a graph to reduce fill. The result depends on the arguments alone. */
export function order(graph: Graph, method: "auto" | OrderingMethod, _options: OrderingOptions = {}): Ordering {
  if (method === "natural") return describeFactor(graph, method, naturalOrder(graph.size));
  const split = new DenseSplit(graph);
  return describeFactor(graph, "amd", split.complete(minimumDegree(split.sparseGraph)));
}

function describeFactor(graph: Graph, method: OrderingMethod, eliminationOrder: Int32Array): Ordering {
  const unsorted = eliminationTree(graph, eliminationOrder);
  const tree = renumber(unsorted, postorder(unsorted.parent));
  const counts = columnCounts(graph, tree);
  const place = postorder(tree.parent, counts);
  const { permutation, parent } = renumber(tree, place);
  const placedCounts = new Int32Array(graph.size);
  let nonzeros = 0;
  let flops = 0;
  for (let j = 0; j < graph.size; j++) {
    placedCounts[place[j]] = counts[j];
    nonzeros += counts[j];
    flops += counts[j] * counts[j];
  }
  return { method, permutation, parent, columnCounts: placedCounts, nonzeros, flops };
}
