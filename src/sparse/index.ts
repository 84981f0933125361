export { InputError } from "../input-error.ts";
export { fromMathjs, fromMlMatrix, fromMlSparseMatrix } from "./adapters.ts";
export {
  add,
  hstack,
  multiply,
  multiplyTransposedVector,
  multiplyVector,
  permute,
  scale,
  transpose,
  upperTriangle,
  vstack,
} from "./algebra.ts";
export { diagonal, fromDense, fromTriplets, identity, toCsc, toDense, zeros } from "./construct.ts";
export type { CscInput, CscMatrix, Matrix } from "./csc.ts";
export type { AnalyseOptions, Analysis, Factor, FactorOptions } from "./factorization.ts";
export { analyse, factor } from "./factorization.ts";
