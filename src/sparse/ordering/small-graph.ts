// Minimum degree on a graph so small that the neighbours of a vertex are the bits of one integer. The elimination is
// carried out as it is defined, so the degrees are exact, and the factor's tree and counts come with it.
import type { int, Room } from "../../kernels/scalar/room.ts";
import type { FactorShape } from "./elimination-tree.ts";
import type { Graph } from "./graph.ts";

export const SMALL_GRAPH: int = 31;

function countBits(bits: int): int {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The order is not yet a postorder of its tree. */
export function eliminateSmallGraph({ size, start, neighbours }: Graph, room: Room): FactorShape {
  const permutation = room.workInts(size);
  const parent = room.workInts(size);
  const columnCounts = room.workInts(size);
  const joined = room.ints(size);
  const degree = room.workInts(size);
  for (let v = 0; v < size; v++) {
    for (let at = start[v]; at < start[v + 1]; at++) joined[v] |= 1 << neighbours[at];
    degree[v] = start[v + 1] - start[v];
  }
  for (let k = 0; k < size; k++) {
    let pivot = 0;
    for (let v = 1; v < size; v++) if (degree[v] < degree[pivot]) pivot = v;
    permutation[k] = pivot;
    columnCounts[k] = degree[pivot] + 1;
    degree[pivot] = size;
    for (let v = 0; v < size; v++) {
      if (((joined[pivot] >> v) & 1) === 0) continue;
      joined[v] = (joined[v] | joined[pivot]) & ~((1 << v) | (1 << pivot));
      degree[v] = countBits(joined[v]);
    }
  }
  for (let k = 0; k < size; k++) {
    let above = k + 1;
    while (above < size && ((joined[permutation[k]] >> permutation[above]) & 1) === 0) above++;
    parent[k] = above < size ? above : -1;
  }
  return { permutation, parent, columnCounts };
}
