import type { Room } from "../../kernels/scalar/room.ts";
import type { Graph } from "./graph.ts";

/** An elimination order with its tree. Nodes of the tree are steps of the order, so a parent follows its children. */
export interface EliminationTree {
  /** The vertex eliminated at each step. */
  permutation: Int32Array;
  /** The step at which each vertex is eliminated. */
  stepOf: Int32Array;
  /** −1 at roots. */
  parent: Int32Array;
}

/** An elimination order and the shape of the Cholesky factor under it. */
export interface FactorShape {
  /** The vertex eliminated k-th. It postorders the tree, with the child of the largest column count last. */
  permutation: Int32Array;
  /** The elimination tree in the permuted numbering; −1 at roots. */
  parent: Int32Array;
  /** The entries in each column of the factor, diagonal included, in the permuted numbering. */
  columnCounts: Int32Array;
}

/** Liu's algorithm: step k adopts the present root above each of its earlier neighbours. */
export function eliminationTree(graph: Graph, permutation: Int32Array, room: Room): EliminationTree {
  const { size, start, neighbours } = graph;
  const stepOf = room.workInts(size);
  for (let k = 0; k < size; k++) stepOf[permutation[k]] = k;
  const parent = room.workInts(size);
  const mark = room.mark();
  const shortcut = room.workInts(size);
  for (let k = 0; k < size; k++) {
    const vertex = permutation[k];
    room.spend(start[vertex + 1] - start[vertex]);
    parent[k] = -1;
    shortcut[k] = k;
    for (let p = start[vertex], end = start[vertex + 1]; p < end; p++) {
      let node = stepOf[neighbours[p]];
      while (node < k) {
        const above = shortcut[node];
        if (above === k) break;
        shortcut[node] = k;
        if (above === node) {
          parent[node] = k;
          break;
        }
        node = above;
      }
    }
  }
  room.release(mark);
  return { permutation, stepOf, parent };
}

/**
 * The place of each node in a postorder of the forest. Siblings keep their order,
 * except that the one with the largest `priority`, if given, comes last.
 */
export function postorder(parent: Int32Array, priority: Int32Array | undefined, room: Room): Int32Array {
  const size = parent.length;
  const place = room.workInts(size);
  const mark = room.mark();
  const descendants = room.ints(size);
  const lastChild = room.filled(size, -1);
  for (let j = 0; j < size; j++) {
    const above = parent[j];
    if (above < 0) continue;
    descendants[above] += descendants[j] + 1;
    const rival = lastChild[above];
    if (!priority || rival < 0 || priority[j] >= priority[rival]) lastChild[above] = j;
  }

  // Each subtree is a run of places that ends at its root; the runs are handed out from the back.
  const freeEnd = room.workInts(size);
  let rootsEnd = size;
  for (let j = size - 1; j >= 0; j--) {
    const above = parent[j];
    if (above < 0) {
      place[j] = rootsEnd - 1;
      rootsEnd -= descendants[j] + 1;
    } else if (lastChild[above] === j) {
      place[j] = place[above] - 1;
    } else {
      place[j] = freeEnd[above] - 1;
      freeEnd[above] -= descendants[j] + 1;
    }
    if (lastChild[j] >= 0) freeEnd[j] = place[j] - descendants[lastChild[j]] - 1;
  }
  room.release(mark);
  return place;
}

/** The same tree with step j moved to `place[j]`. The fill is unchanged as long as parents still follow children. */
export function renumber(order: Int32Array, parents: Int32Array, place: Int32Array, room: Room): EliminationTree {
  const size = place.length;
  const permutation = room.workInts(size);
  const stepOf = room.workInts(size);
  const parent = room.workInts(size);
  for (let j = 0; j < size; j++) {
    const vertex = order[j];
    const above = parents[j];
    permutation[place[j]] = vertex;
    stepOf[vertex] = place[j];
    parent[place[j]] = above < 0 ? -1 : place[above];
  }
  return { permutation, stepOf, parent };
}
