// Fills the gaps in a history of returns, so that its covariance can use every observation.
import { Entries } from "../builders/growable.ts";
import { total } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { completeRows } from "./incomplete-normal.ts";

/** One asset's observed returns. */
interface Series {
  asset: number;
  count: number;
  mean: number;
  deviation: number;
}

/**
 * The fit is cubic in the assets. So a universe of over two batches is fitted a batch at a time, each beside the batch
 * that is best observed and the mean of all assets.
 */
const BATCH: number = 40;

function seriesOf(rows: Float64Array[], asset: number, name: string): Series {
  const observed = new Float64Array(rows.map((row) => row[asset]).filter((value) => !Number.isNaN(value)));
  const count = observed.length;
  if (count < 2) {
    throw new InputError(`risk.returns needs at least 2 observations of ${JSON.stringify(name)}, but has ${count}`);
  }
  const mean = total(observed) / count;
  return { asset, count, mean, deviation: Math.sqrt(total(observed.map((value) => (value - mean) ** 2)) / count) };
}

/** NaN in a gap. */
function standardized(row: Float64Array, { asset, mean, deviation }: Series): number {
  return (row[asset] - mean) / (deviation || 1);
}

function meanOfAll(row: Float64Array, all: Series[]): number {
  const scores = all.map((series) => standardized(row, series)).filter((score) => !Number.isNaN(score));
  return total(new Float64Array(scores)) / scores.length;
}

/** Which series are fitted together, and from which of them on the fit is used. */
function batchesOf(all: Series[], periods: number): [series: Series[], from: number][] {
  if (all.length <= 2 * BATCH) return [[all, 0]];
  const [anchors, others] = [all.slice(0, BATCH), all.slice(BATCH).filter(({ count }) => count < periods)];
  return Array.from({ length: Math.ceil(others.length / BATCH) }, (_, k) => [
    [...anchors, ...others.slice(k * BATCH, (k + 1) * BATCH)],
    k === 0 ? 0 : BATCH,
  ]);
}

/**
 * The rows with each NaN at its expected value, and the upper triangle of the covariance that those values lack,
 * summed over the periods. With the centred rows R, RᵀR + `lacking` is the likeliest covariance times the periods.
 */
export function fillGaps(
  rows: Float64Array[],
  names: readonly string[],
): { filled: Float64Array[]; lacking: CscMatrix } {
  const all = names.map((name, asset) => seriesOf(rows, asset, name)).sort((a, b) => b.count - a.count);
  const leading = rows.map((row) => (all.length > 2 * BATCH ? [1, meanOfAll(row, all)] : [1]));
  const first = leading[0].length;
  const filled = rows.map((row) => row.slice());
  const lacking = new Entries();
  for (const [batch, from] of batchesOf(all, rows.length)) {
    const scores = rows.map((row, t) => new Float64Array([...leading[t], ...batch.map((it) => standardized(row, it))]));
    const covariance = completeRows(scores);
    for (let a = from; a < batch.length; a++) {
      const { asset, mean, deviation } = batch[a];
      for (const [t, row] of filled.entries())
        if (Number.isNaN(row[asset])) row[asset] = mean + deviation * scores[t][first + a];
      for (let b = from; b <= a; b++) {
        const value = deviation * batch[b].deviation * covariance[first + a][first + b];
        if (value !== 0) lacking.add(Math.min(asset, batch[b].asset), Math.max(asset, batch[b].asset), value);
      }
    }
  }
  return { filled, lacking: lacking.toMatrix(names.length, names.length) };
}
