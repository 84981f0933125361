// The pattern of [[H_K, A_Kᵀ], [A_K, −(A_E·H_E⁻¹·A_Eᵀ + D)]] for a set E of eliminated variables. With no variable
// kept it is the normal matrix, and with none eliminated the augmented one.
import { copyOfInts, ints } from "../../kernels/pool.ts";
import { type Graph, graphOfTriangle } from "../../sparse/ordering/graph.ts";
import { openBuckets } from "../../sparse/storage.ts";
import type { ProductTerm } from "../../sparse/supernodal/given-panels.ts";
import { type Pattern, refuseHugeFactor } from "../../sparse/supernodal/symbolic.ts";
import type { Structure } from "../structure.ts";

export interface ReducedPattern {
  /** The kept variables, ascending. They are numbered first, and the rows after them. */
  kept: Int32Array;
  /** For each kept variable, its entries of Q and then of A. */
  entries: Pattern;
  product: ProductTerm;
  graph: Graph;
}

function patternOfKept({ n, A, Q }: Structure, kept: Int32Array): Pattern {
  const renumbered = ints(n);
  const colPtr = ints(kept.length + 1);
  for (let k = 0; k < kept.length; k++) {
    const j = kept[k];
    renumbered[j] = k;
    colPtr[k + 1] = colPtr[k] + Q.colPtr[j + 1] - Q.colPtr[j] + A.colPtr[j + 1] - A.colPtr[j];
  }
  const rowIdx = ints(colPtr[kept.length]);
  for (let k = 0, filled = 0; k < kept.length; k++) {
    const j = kept[k];
    for (let at = Q.colPtr[j]; at < Q.colPtr[j + 1]; at++) rowIdx[filled++] = renumbered[Q.rowIdx[at]];
    for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) rowIdx[filled++] = kept.length + A.rowIdx[at];
  }
  return { cols: kept.length, colPtr, rowIdx };
}

/** For each row of A, the eliminated variables that have an entry in it. */
function listByRow({ colPtr, rowIdx, columns }: ProductTerm, m: number): Pattern {
  const rowStart = ints(m + 1);
  openBuckets(rowStart, columns.length > 0 ? rowIdx : rowIdx.subarray(0, 0));
  const rowEnd = copyOfInts(rowStart.subarray(1));
  const variables = ints(columns.length > 0 ? rowIdx.length : 0).fill(-1);
  for (let k = 0; k < columns.length; k++) {
    for (let at = colPtr[columns[k]], end = colPtr[columns[k] + 1]; at < end; at++)
      variables[rowEnd[rowIdx[at]]++] = columns[k];
  }
  rowStart.copyWithin(0, 1);
  rowStart[m] = variables.length;
  return { cols: m, colPtr: rowStart, rowIdx: variables };
}

/** Appends to `entries` a column for each row i, with the earlier rows that share an eliminated variable with it. */
function appendProduct(entries: Pattern, product: ProductTerm, m: number): Pattern {
  const { colPtr, rowIdx, rowBase } = product;
  const byRow = listByRow(product, m);
  const starts = ints(rowBase + m + 1);
  starts.set(entries.colPtr);
  let filled = entries.rowIdx.length;
  let neighbours = entries.rowIdx;
  const lastSeenBy = ints(m);
  for (let i = 0; i < m; i++) {
    if (product.columns.length > 0 && filled + i > neighbours.length) {
      refuseHugeFactor(2 * (filled + i));
      const grown = ints(2 * (filled + m));
      grown.set(neighbours);
      neighbours = grown;
    }
    const whenFull = filled + i;
    for (let r = byRow.colPtr[i]; r < byRow.colPtr[i + 1] && byRow.rowIdx[r] >= 0 && filled < whenFull; r++) {
      for (let at = colPtr[byRow.rowIdx[r]]; rowIdx[at] < i; at++) {
        if (lastSeenBy[rowIdx[at]] === i) continue;
        lastSeenBy[rowIdx[at]] = i;
        neighbours[filled++] = rowBase + rowIdx[at];
      }
    }
    starts[rowBase + i + 1] = filled;
  }
  return { cols: rowBase + m, colPtr: starts, rowIdx: neighbours };
}

export function reducedPattern(structure: Structure, isEliminated: Uint8Array): ReducedPattern {
  const { n, m, A } = structure;
  const sorted = ints(n);
  let keptCount = 0;
  for (let j = 0; j < n; j++) if (!isEliminated[j]) sorted[keptCount++] = j;
  for (let j = 0, filled = keptCount; j < n; j++) if (isEliminated[j]) sorted[filled++] = j;
  const kept = sorted.subarray(0, keptCount);
  const entries = patternOfKept(structure, kept);
  const product = { colPtr: A.colPtr, rowIdx: A.rowIdx, columns: sorted.subarray(keptCount), rowBase: keptCount };
  return { kept, entries, product, graph: graphOfTriangle(appendProduct(entries, product, m)) };
}
