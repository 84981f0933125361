// Finds the rows of cones that can be folded into H, as kernels/loops/fold.ts describes, and the pattern that is left.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import type { Allocator } from "../../kernels/heap.ts";
import type { Fold } from "../../kernels/loops/fold.ts";
import { PART_LENGTH } from "../../kernels/loops/iterate.ts";
import type { Kkt } from "../../kernels/loops/kkt.ts";
import { copyOfInts, type Memory } from "../../kernels/pool.ts";
import type { Pattern } from "../../sparse/pattern.ts";
import type { Structure } from "../form/structure.ts";
import type { Patterns } from "./reduced-pattern.ts";

type FoldedRows = Record<
  "coneVariable" | "coneStart" | "row" | "variable" | "gEntry" | "uEntry" | "partner",
  Int32Array
>;

export interface Folding extends FoldedRows {
  rest: Patterns;
  restRow: Int32Array;
  source: Int32Array;
}

/** Fewer rows than this cost less in the factor than the cone's two low-rank columns would. */
const FEWEST_ROWS: number = 32;

const MOST_LANES: number = 4;

// In place of the entry of a row that has several, and of the place of a row that is folded.
const SEVERAL: number = -2;
const FOLDED: number = -1;

/** For each row of a cone, where its only entry lies in A and whose it is; or a negative number. */
function findOnlyEntries({ n, m, A, lowRankColumns, coneRows }: Structure, memory: Memory): [Int32Array, Int32Array] {
  const { colPtr, rowIdx } = A;
  const [entry, owner] = [memory.workInts(m).fill(-1), memory.workInts(m)];
  for (let j = 0; j < n - lowRankColumns; j++) {
    for (let at = colPtr[j + 1] - 1; at >= colPtr[j] && rowIdx[at] >= m - coneRows; at--) {
      entry[rowIdx[at]] = entry[rowIdx[at]] === -1 ? at : SEVERAL;
      owner[rowIdx[at]] = j;
    }
  }
  return [entry, owner];
}

/** A variable takes one row, and then one more from the next cone that is folded; or none, if `isBarred`. */
function chooseRows(structure: Structure, isBarred: Uint8Array, memory: Memory): FoldedRows {
  const { n, lowRankColumns, coneRows } = structure;
  const { colPtr, rowIdx } = structure.A;
  const [entry, owner] = findOnlyEntries(structure, memory);
  const [row, variable, gEntry, uEntry, partner] = [0, 1, 2, 3, 4].map(() => memory.workInts(coneRows));
  const lastRow = memory.workInts(n).fill(-1);
  const [cones, starts]: number[][] = [[], [0]];
  for (let p = n - lowRankColumns; p < n; p += 2) {
    const [before, start] = [starts[cones.length - 1], starts[cones.length]];
    let count = start;
    for (let at = colPtr[p] + 1; at < colPtr[p + 1]; at++) {
      const i = rowIdx[at];
      if (entry[i] < 0 || isBarred[owner[i]]) continue;
      const last = lastRow[owner[i]];
      if (last >= 0 && (last < before || last >= start || partner[last] >= 0)) continue;
      lastRow[owner[i]] = count;
      partner[count] = last;
      row[count] = n + i;
      variable[count] = owner[i];
      gEntry[count] = entry[i];
      uEntry[count++] = at;
    }
    const isFolded = count - start >= FEWEST_ROWS;
    if (isFolded) starts[cones.push(p)] = count;
    for (let k = start; k < count; k++) {
      if (!isFolded) lastRow[variable[k]] = partner[k];
      else if (partner[k] >= 0) partner[partner[k]] = k;
    }
  }
  const used = (values: Int32Array): Int32Array => values.subarray(0, starts[cones.length]);
  return {
    coneVariable: Int32Array.from(cones),
    coneStart: Int32Array.from(starts),
    row: used(row),
    variable: used(variable),
    gEntry: used(gEntry),
    uEntry: used(uEntry),
    partner: used(partner),
  };
}

/** For each folded cone, the rows that are left of its own and of its variables' columns, ascending. */
function rowsOfCones({ m, A }: Structure, folded: FoldedRows, placeOf: Int32Array, memory: Memory): Int32Array[] {
  const { colPtr, rowIdx } = A;
  const lastCone = memory.workInts(m).fill(-1);
  return Array.from(folded.coneVariable, (p, cone) => {
    const rows: number[] = [];
    const addRowsOf = (j: number): void => {
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
        const i = rowIdx[at];
        if (lastCone[i] !== cone && placeOf[i] !== FOLDED) rows.push(i);
        lastCone[i] = cone;
      }
    };
    addRowsOf(p);
    for (let k = folded.coneStart[cone]; k < folded.coneStart[cone + 1] && rows.length < m - folded.row.length; k++)
      addRowsOf(folded.variable[k]);
    return Int32Array.from(rows).sort();
  });
}

/** Appends columns [from, to) of A to the rest, less their folded rows. */
function copyColumns(
  A: Pattern,
  from: number,
  to: number,
  placeOf: Int32Array,
  rest: Pattern,
  source: Int32Array,
): void {
  const { colPtr, rowIdx } = A;
  const { colPtr: ends, rowIdx: places } = rest;
  for (let j = from, filled = ends[from]; j < to; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const place = placeOf[rowIdx[at]];
      if (place === FOLDED) continue;
      places[filled] = place;
      source[filled++] = at;
    }
    ends[j + 1] = filled;
  }
}

function restOfA(structure: Structure, folded: FoldedRows, placeOf: Int32Array, memory: Memory): [Pattern, Int32Array] {
  const { n } = structure;
  const { colPtr: starts, rowIdx: rows } = structure.A;
  const widened = rowsOfCones(structure, folded, placeOf, memory);
  const most = widened.reduce((sum, { length }) => sum + 2 * length, rows.length - 3 * folded.row.length);
  const rest = { cols: n, colPtr: memory.ints(n + 1), rowIdx: memory.workInts(most) };
  const { colPtr, rowIdx } = rest;
  const source = memory.workInts(most);
  let copied = 0;
  for (const [cone, p] of folded.coneVariable.entries()) {
    copyColumns(structure.A, copied, p, placeOf, rest, source);
    for (let j = p; j < p + 2; j++) {
      let [at, filled] = [starts[j], colPtr[j]];
      for (const i of widened[cone]) {
        while (at < starts[j + 1] && rows[at] < i) at++;
        rowIdx[filled] = placeOf[i];
        source[filled++] = at < starts[j + 1] && rows[at] === i ? at : -1;
      }
      colPtr[j + 1] = filled;
    }
    copied = p + 2;
  }
  copyColumns(structure.A, copied, n, placeOf, rest, source);
  return [{ ...rest, rowIdx: rowIdx.subarray(0, colPtr[n]) }, source.subarray(0, colPtr[n])];
}

/** Q, and then the entries among the p and q of each folded cone, and of the one before if the two share variables. */
function restOfQ({ n, Q }: Structure, { coneVariable, coneStart, partner }: FoldedRows, memory: Memory): Pattern {
  const [colPtr, rowIdx] = [copyOfInts(Q.colPtr, memory), memory.workInts(Q.rowIdx.length + 5 * coneVariable.length)];
  let filled = Q.rowIdx.length;
  rowIdx.set(Q.rowIdx);
  for (const [cone, p] of coneVariable.entries()) {
    const start = coneStart[cone];
    const isShared = partner.subarray(start, coneStart[cone + 1]).some((other) => other >= 0 && other < start);
    const before = isShared ? [coneVariable[cone - 1], coneVariable[cone - 1] + 1] : [];
    rowIdx.set([...before, ...before, p], filled);
    colPtr[p + 1] = filled + before.length;
    filled += 2 * before.length + 1;
    colPtr.fill(filled, p + 2, (coneVariable[cone + 1] ?? n) + 1);
  }
  return { cols: n, colPtr, rowIdx: rowIdx.subarray(0, filled) };
}

/** Undefined if there is nothing to fold. The variables in `barred` are to take no row, and nor are those that Q couples. */
export function findFolding(structure: Structure, barred: Int32Array[], memory: Memory): Folding | undefined {
  const { n, m, Q, lowRankColumns } = structure;
  if (!(lowRankColumns > 0 && structure.groups.some(({ size }) => size > FEWEST_ROWS))) return undefined;
  const isBarred = memory.flags(n);
  for (const variables of [Q.rowIdx, ...barred]) for (let k = 0; k < variables.length; k++) isBarred[variables[k]] = 1;
  for (let j = 0; j < n; j++) if (Q.colPtr[j] < Q.colPtr[j + 1]) isBarred[j] = 1;
  const folded = chooseRows(structure, isBarred, memory);
  if (folded.row.length === 0) return undefined;
  const placeOf = memory.ints(m);
  const restRow = memory.workInts(m - folded.row.length);
  for (let k = 0; k < folded.row.length; k++) placeOf[folded.row[k] - n] = FOLDED;
  for (let i = 0, count = 0; i < m; i++) {
    if (placeOf[i] === FOLDED) continue;
    placeOf[i] = count;
    restRow[count++] = n + i;
  }
  const [A, source] = restOfA(structure, folded, placeOf, memory);
  return { ...folded, rest: { n, m: restRow.length, A, Q: restOfQ(structure, folded, memory) }, restRow, source };
}

function cutIntoParts({ coneStart }: Folding): { cones: Int32Array; starts: Int32Array } {
  const [cones, starts]: number[][] = [[], []];
  for (let cone = 0; cone + 1 < coneStart.length; cone++) {
    for (let start = coneStart[cone]; start < coneStart[cone + 1]; start += PART_LENGTH) {
      cones.push(cone);
      starts.push(start);
    }
  }
  starts.push(coneStart[coneStart.length - 1]);
  return { cones: Int32Array.from(cones), starts: Int32Array.from(starts) };
}

export function allocateFold(
  heap: Allocator,
  folding: Folding,
  { A, Q, diagonal }: Pick<Kkt, "A" | "Q" | "diagonal">,
  rest: Kkt,
): Fold {
  const byRow = (): Float64Array => heap.workDoubles(folding.row.length);
  const { cones, starts } = cutIntoParts(folding);
  const lanes = Math.min(MOST_LANES, Math.floor(cones.length / folding.coneVariable.length));
  return heap.record(RECORDS.Fold, {
    A,
    Q,
    diagonal,
    rest,
    restRhs: heap.workDoubles(rest.n + rest.m),
    restRow: heap.constant(folding.restRow),
    source: heap.constant(folding.source),
    coneCount: folding.coneVariable.length,
    coneVariable: heap.constant(folding.coneVariable),
    coneStart: heap.constant(folding.coneStart),
    ratio: heap.workDoubles(folding.coneVariable.length),
    parts: cones.length,
    partCone: heap.constant(cones),
    partStart: heap.constant(starts),
    partSum: heap.workDoubles(2 * cones.length),
    row: heap.constant(folding.row),
    variable: heap.constant(folding.variable),
    gEntry: heap.constant(folding.gEntry),
    uEntry: heap.constant(folding.uEntry),
    partner: heap.constant(folding.partner),
    g: byRow(),
    inverse: byRow(),
    slope: byRow(),
    kappa: byRow(),
    share: byRow(),
    current: heap.workInts(1),
    lanes,
    sums: heap.doubles(lanes * rest.m),
  });
}
