/** The most rows, or columns, of any matrix or problem. */
export const MAX_DIMENSION: number = 50_000_000;

/** The most stored entries of any input matrix. */
export const MAX_NONZEROS: number = 500_000_000;

/** The most stored entries of a factor (16 GB): offsets into it are 32-bit. */
export const MAX_FACTOR_ENTRIES: number = 2_000_000_000;
