// The one model of rounding, and the one rule for what counts as zero. Each constant is a share of the terms of a sum.

/** What evaluating the sum in doubles may lose: about ten roundings. */
export const ROUNDING: number = 2e-15;
/** What the arithmetic that made the data may have left in them, */
export const NOISE: number = 1e-14;
/** and what a chain of such arithmetic, or an ill-conditioned solve, may have made of that. */
export const MAGNIFIED_NOISE: number = 1e-12;

/**
 * The size up to which a number is a zero with noise on it. `related` is the size of the numbers that it is tied to,
 * and `largest` that of any of its kind. The latter counts only up to 1, since more may stand for infinity.
 */
export function zeroLevel(related: number, largest: number): number {
  return Math.max(MAGNIFIED_NOISE * related, NOISE * Math.min(1, largest));
}

/** Whether data that were printed with ten digits explain this error, which is also too small for a caller to notice. */
export function isPrintingError(error: number, terms: number): boolean {
  return error <= Math.min(1e-9 * terms, 1e-8);
}
