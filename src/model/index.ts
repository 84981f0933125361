export { InputError } from "../input-error.ts";
export {
  abs,
  concat,
  dot,
  huber,
  max,
  min,
  multiply,
  norm1,
  norm2,
  normInf,
  quadForm,
  sum,
  sumSquares,
} from "./functions.ts";
export { type LeastSquaresOptions, type LeastSquaresResult, leastSquares } from "./least-squares.ts";
export { Model } from "./model.ts";
export type { Answer, Bounds, Constraint, Culprit, Expression, Operand, Parameter } from "./types.ts";
