/**
 * The sizes that a problem's data suggest, which depend on the problem alone. Variables that no row, cone or Q ties
 * together lie in different components, and each component has sizes of its own. The fixed variables make up the last.
 */
export interface Units {
  /** By variable: its component, and the factor that equilibrates it. */
  component: Int32Array;
  scale: Float64Array;
  /** By component: a typical length, and the length up to which one is zero. Times `scale`, they are a variable's. */
  length: Float64Array;
  zeroLength: Float64Array;
  /** The same for slopes, which are divided by `scale`. A component with no objective has an infinite slope. */
  slope: Float64Array;
  zeroSlope: Float64Array;
  /** The limit up to which that of a row with no entries is zero. */
  zeroLimit: number;
}
