// The OR-Library portfolios under the limits of Chang, Meade, Beasley and Sharaiha (2000), with at most ten names.
import { Draft } from "../../src/builders/draft.ts";
import type { Model } from "../../src/problem/model.ts";
import type { OrLibrarySet } from "./warm-start-cases.ts";

export const SELECTION_LIMITS = { maxAssets: 10, minPosition: 0.01 } as const;

/** By set: returns, and the least variance for each. */
export const SELECTION_POINTS: ReadonlyMap<number, [targetReturn: number, variance: number][]> = new Map([
  [
    1,
    [
      [0.002784, 6.422572e-4],
      [0.0044, 6.875211e-4],
      [0.006017, 8.727485e-4],
      [0.007633, 13.503074e-4],
      [0.009249, 25.287231e-4],
    ],
  ],
  [
    3,
    [
      [0.002365, 2.060242e-4],
      [0.003534, 2.224468e-4],
      [0.004703, 2.804723e-4],
      [0.005872, 3.990674e-4],
      [0.00704, 6.778032e-4],
    ],
  ],
  [
    5,
    [
      [7.082e-5, 3.048002e-4],
      [0.0008509, 3.216272e-4],
      [0.001631, 3.617576e-4],
      [0.002411, 4.323144e-4],
      [0.003191, 5.49085e-4],
    ],
  ],
]);

/**
 * The weights w and then a binary z for each, with 0.01·z ≤ w ≤ z and Σz ≤ 10. The objective is the variance over `unit`, and
 * the return is over the largest, so that neither is lost in a solver's absolute tolerances.
 */
export function textbookModel({ covariance, expectedReturns }: OrLibrarySet, target: number, unit: number): Model {
  const n = expectedReturns.length;
  const draft = new Draft();
  const { variables, rows, A, Q } = draft;
  variables.addMany(2 * n, "x", 0, 1);
  const budget = rows.add("budget", 1, 1);
  const largest = Math.max(...expectedReturns);
  const earnings = rows.add("return", target / largest);
  const count = rows.add("count", -Infinity, SELECTION_LIMITS.maxAssets);
  for (let j = 0; j < n; j++) {
    const [floor, cap] = [rows.add("floor", 0), rows.add("cap", -Infinity, 0)];
    for (const row of [budget, floor, cap]) A.add(row, j, 1);
    A.add(earnings, j, expectedReturns[j] / largest);
    A.add(count, n + j, 1);
    A.add(floor, n + j, -SELECTION_LIMITS.minPosition);
    A.add(cap, n + j, -1);
    for (let i = 0; i <= j; i++) Q.add(i, j, (2 * covariance[i][j]) / unit);
  }
  return { ...draft.toNamelessModel(), integers: Int32Array.from(expectedReturns, (_, j) => n + j) };
}
