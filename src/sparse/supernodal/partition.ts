// Groups the columns of a factor into panels (relaxed supernodes of bounded width) and finds their rows.
import { type int, type Room, wide } from "../../kernels/scalar/room.ts";
import type { Graph } from "../ordering/graph.ts";
import type { Ordering } from "../ordering/index.ts";

/** A packed 64×64 block of doubles fits the first-level cache. */
export const MAX_PANEL_WIDTH: int = 64;

export interface Partition {
  count: int;
  firstColumn: Int32Array;
  /** The panel of each column. */
  panelOf: Int32Array;
  /** The panel that holds the parent of each panel's last column, or −1. */
  parent: Int32Array;
}

/** The share of a panel that may be explicit zeros: a narrow panel's cost is mostly overhead, a wide one's is flops. */
function zeroAllowance(width: int): number {
  if (width <= 8) return 0.3;
  return width <= 24 ? 0.15 : 0.05;
}

/** Whether column j has every row below it that column j − 1 has: as its parent, or as a sibling with all their parent's rows. */
function coversPrevious(parent: Int32Array, columnCounts: Int32Array, j: int): boolean {
  const above = parent[j - 1];
  return above === j || (above > j && parent[j] === above && columnCounts[j] === columnCounts[above] + 1);
}

/** Extends each panel for as long as few zeros come with it. */
export function partitionColumns({ parent, columnCounts }: Ordering, isProduct: boolean, room: Room): Partition {
  const size = parent.length;
  const panelOf = room.workInts(size);
  const starts = room.workInts(size + 1);
  starts[0] = 0;
  let count = 0;
  for (let first = 0, end = 0; first < size; first = end) {
    // The work of a small normal matrix is in forming it, and a full-width first panel would leave one thread most of that.
    const widest =
      isProduct && first === 0 && size <= 2 * MAX_PANEL_WIDTH && size > MAX_PANEL_WIDTH
        ? MAX_PANEL_WIDTH >> 1
        : MAX_PANEL_WIDTH;
    let nonzeros = wide(columnCounts[first]);
    for (end = first + 1; end < size && coversPrevious(parent, columnCounts, end) && end - first < widest; end++) {
      const width = end - first + 1;
      const stored = wide(width) * columnCounts[end] + ((width * (width - 1)) >> 1);
      nonzeros += columnCounts[end];
      const addsZeros = parent[end - 1] !== end || columnCounts[end] !== columnCounts[end - 1] - 1;
      if (addsZeros && stored - nonzeros > zeroAllowance(width) * stored) break;
    }
    for (let j = first; j < end; j++) panelOf[j] = count;
    starts[++count] = end;
  }
  const firstColumn = room.resize(starts, count + 1);
  const panelParent = room.workInts(count);
  for (let panel = 0; panel < count; panel++) {
    const above = parent[firstColumn[panel + 1] - 1];
    panelParent[panel] = above < 0 ? -1 : panelOf[above];
  }
  return { count, firstColumn, panelOf, parent: panelParent };
}

/** The rows of a panel are its own columns and then the rows below the diagonal in its last column. */
export function panelHeight({ firstColumn }: Partition, { columnCounts }: Ordering, panel: int): int {
  return firstColumn[panel + 1] - firstColumn[panel] + columnCounts[firstColumn[panel + 1] - 1] - 1;
}

/**
 * Lists each panel's rows, ascending. Row i lies in the panels on the tree paths from its earlier neighbours up to its
 * own, so climbing each path until it meets one already climbed visits every entry of the lists once.
 */
export function findPanelRows(
  partition: Partition,
  graph: Graph,
  permutation: Int32Array,
  position: Int32Array,
  rowStart: Int32Array,
  room: Room,
): Int32Array {
  const { count, panelOf, parent } = partition;
  const { start, neighbours } = graph;
  const rows = room.workInts(rowStart[rowStart.length - 1]);
  const mark = room.mark();
  const filled = room.copy(rowStart, count);
  const lastRow = room.workInts(count);
  for (let i = 0; i < graph.size; i++) {
    rows[filled[panelOf[i]]++] = i;
    lastRow[panelOf[i]] = i;
    room.spend(start[permutation[i] + 1] - start[permutation[i]]);
    for (let at = start[permutation[i]], end = start[permutation[i] + 1]; at < end; at++) {
      const j = position[neighbours[at]];
      if (j > i) continue;
      for (let panel = panelOf[j]; lastRow[panel] !== i; panel = parent[panel]) {
        lastRow[panel] = i;
        rows[filled[panel]++] = i;
      }
    }
  }
  room.release(mark);
  return rows;
}
