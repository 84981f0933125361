export { InputError } from "./input-error.ts";
export { Solver } from "./ipm/solver.ts";
export type { DataDirection, Derivative, Gradient, LossGradient } from "./problem/derivatives.ts";
export type {
  Cones,
  Limits,
  Problem,
  ProblemInput,
  ProblemUpdate,
  QuadraticRow,
  Vector,
} from "./problem/problem.ts";
export type { Certificate, Info, Residuals, Result, Search, Status } from "./problem/result.ts";
export type { IterationReport, Settings, WarmStart } from "./problem/settings.ts";
export { solve } from "./search/solve.ts";
export type { CscInput, CscMatrix, Matrix } from "./sparse/csc.ts";
