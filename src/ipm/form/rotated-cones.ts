// Finds the caller's rotated cones: those whose head t and one other row uᵢ have the same entries but for their signs.
// With p = t + uᵢ and q = t − uᵢ such a cone reads ‖u‖² ≤ p·q. It is kept so, since t and uᵢ cannot hold a p ≫ q.
import type { Memory } from "../../kernels/pool.ts";
import type { CscMatrix } from "../../sparse/csc.ts";

/** Visits the places of the entries that each pair of rows has in one column. The pairs must ascend within each column. */
export function forEachPairedEntry(
  { colPtr, rowIdx }: Pick<CscMatrix, "colPtr" | "rowIdx">,
  columns: number,
  pairOfRow: Int32Array,
  visit: (pair: number, first: number, second: number, column: number) => void,
): void {
  const opened: number[] = [];
  for (let j = 0; j < columns; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const pair = pairOfRow[rowIdx[at]];
      if (pair > 0) opened[pair] = at;
      else if (pair < 0 && opened[-pair] >= colPtr[j]) visit(-pair - 1, opened[-pair], at, j);
    }
  }
}

/** For each of so many rows: k + 1 for the first row of pair k, −(k + 1) for its second, and otherwise 0. */
export function markPairs(pairs: number[], marks: Int32Array): Int32Array {
  for (let at = 0; at < pairs.length; at++) marks[pairs[at]] = (at & 1 ? -1 : 1) * ((at >> 1) + 1);
  return marks;
}

/** Turns those rows of A, and their limits, into p and q. Returns the pairs. */
export function rotateCones(
  A: CscMatrix,
  limits: Float64Array,
  sizes: Int32Array,
  rowOf: Int32Array,
  memory: Memory,
): number[] {
  const { rows, cols, colPtr, rowIdx, values } = A;
  // Rows with the same pattern and magnitudes have the same fingerprint.
  const [fingerprints, counts] = [memory.doubles(rows), memory.ints(rows)];
  for (let j = 0; j < cols; j++) {
    const weight = Math.sqrt(j + Math.PI);
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      fingerprints[rowIdx[at]] += weight * Math.abs(values[at]);
      counts[rowIdx[at]]++;
    }
  }
  const candidates: number[] = [];
  for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
    if (sizes[k] < 3 || fingerprints[rowOf[head]] === 0) continue;
    let i = head + 1;
    while (i < head + sizes[k] && fingerprints[rowOf[i]] !== fingerprints[rowOf[head]]) i++;
    if (i < head + sizes[k]) candidates.push(rowOf[head], rowOf[i]);
  }
  if (candidates.length === 0) return candidates;
  const marks = markPairs(candidates, memory.ints(rows));
  forEachPairedEntry(A, cols, marks, (_pair, first, second) => {
    if (Math.abs(values[first]) !== Math.abs(values[second])) return;
    counts[rowIdx[first]]--;
    counts[rowIdx[second]]--;
  });
  const pairs = candidates.filter((_row, at) => counts[candidates[at]] === 0 && counts[candidates[at ^ 1]] === 0);
  const rotate = (array: Float64Array, first: number, second: number): void => {
    const sum = array[first] + array[second];
    array[second] = array[first] - array[second];
    array[first] = sum;
  };
  forEachPairedEntry(A, cols, markPairs(pairs, marks.fill(0)), (_pair, first, second) => rotate(values, first, second));
  for (let at = 0; at < pairs.length; at += 2) rotate(limits, pairs[at], pairs[at + 1]);
  return pairs;
}
