const SHIFT_SECONDS: number = 0.01;

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The geometric mean shifted by 10 ms, so that the very short times do not decide it. */
export function shiftedMean(seconds: readonly number[]): number {
  return geometricMean(seconds.map((value) => value + SHIFT_SECONDS)) - SHIFT_SECONDS;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Whether ratios of new to old time, from independent rounds, show more than noise: the median is past the tolerance
 * and every round is slower. Equal code is slower in all of k rounds with probability 2⁻ᵏ.
 */
export function isRealSlowdown(ratios: readonly number[], tolerance: number): boolean {
  return median(ratios) > 1 + tolerance && ratios.every((ratio) => ratio > 1);
}
