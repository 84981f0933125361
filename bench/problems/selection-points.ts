// The OR-Library portfolios under the limits of Chang, Meade, Beasley and Sharaiha (2000), with at most ten names.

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
