// Finds the caller's rotated cones: those whose head t and one other row uᵢ have the same entries but for their signs.
// With p = t + uᵢ and q = t − uᵢ such a cone reads ‖u‖² ≤ p·q. It is kept so, since t and uᵢ cannot hold a p ≫ q.
import type { Memory } from "../../kernels/pool.ts";
import type { CscMatrix } from "../../sparse/csc.ts";

/** Visits the places of the entries that each of the `pairs` of rows has in one column. Each pair must ascend. */
export function forEachPairedEntry(
  { colPtr, rowIdx }: Pick<CscMatrix, "colPtr" | "rowIdx">,
  rows: number,
  columns: number,
  pairs: number[],
  visit: (pair: number, first: number, second: number, column: number) => void,
): void {
  if (pairs.length === 0) return;
  const [placeInPairs, opened] = [new Int32Array(rows).fill(-1), new Int32Array(pairs.length / 2).fill(-1)];
  for (let at = 0; at < pairs.length; at++) placeInPairs[pairs[at]] = at;
  for (let j = 0; j < columns; j++) {
    for (let at = colPtr[j], end = colPtr[j + 1]; at < end; at++) {
      const place = placeInPairs[rowIdx[at]];
      if (place % 2 === 0) opened[place >> 1] = at;
      else if (place > 0 && opened[place >> 1] >= colPtr[j]) visit(place >> 1, opened[place >> 1], at, j);
    }
  }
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
  forEachPairedEntry(A, rows, cols, candidates, (_pair, first, second) => {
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
  forEachPairedEntry(A, rows, cols, pairs, (_pair, first, second) => rotate(values, first, second));
  for (let at = 0; at < pairs.length; at += 2) rotate(limits, pairs[at], pairs[at + 1]);
  return pairs;
}
