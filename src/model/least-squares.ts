// Bounded and regularized least squares. The residuals are variables, so AᵀA is never formed.

import { solveFiner, TO_ROUNDING } from "../builders/finer.ts";
import { forEachEntry } from "../builders/growable.ts";
import {
  clamp,
  dot,
  LOWER_LIMIT,
  NONNEGATIVE,
  readNumber,
  readNumbers,
  total,
  UPPER_LIMIT,
} from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { solve } from "../ipm/solver.ts";
import { readVector } from "../problem/fields.ts";
import { largestMagnitude } from "../problem/magnitude.ts";
import { type Limits, NO_LIMIT_FROM, type ProblemInput, type Vector } from "../problem/problem.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { multiplyVector } from "../sparse/algebra.ts";
import { toCsc } from "../sparse/construct.ts";
import type { CscMatrix, Matrix } from "../sparse/csc.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkFields } from "../sparse/options.ts";
import { multiply, norm1, sumSquares } from "./functions.ts";
import { Model } from "./model.ts";

export interface LeastSquaresOptions {
  lower?: Limits | undefined;
  upper?: Limits | undefined;
  /** On the square of each residual. */
  weights?: Vector | undefined;
  /** On Σxⱼ². */
  ridge?: number | undefined;
  /** On Σ|xⱼ|. */
  lasso?: number | undefined;
}

export interface LeastSquaresResult extends Pick<Result, "status" | "message" | "iterations" | "x"> {
  /** Σ weightsᵢ·(Ax − b)ᵢ² + ridge·Σxⱼ² + lasso·Σ|xⱼ| */
  objective: number;
}

interface Fit extends Record<"b" | "lower" | "upper" | "weights", Float64Array>, Record<"ridge" | "lasso", number> {
  A: CscMatrix;
}

/** An entry this near a bound or the lasso's zero, in its unit, is held there but for rounding. */
const HELD: number = 1e-13;

function readFit(matrix: Matrix, b: Vector, options: LeastSquaresOptions): Fit {
  checkFields(options, ["lower", "upper", "weights", "ridge", "lasso"], "the options", "option");
  const { lower = -Infinity, upper = Infinity, weights = 1, ridge = 0, lasso = 0 } = options;
  const A = toCsc(matrix, "A");
  const open = (limit: number, absent: number): number => (Math.abs(limit) < NO_LIMIT_FROM ? limit : absent);
  return {
    A,
    b: readVector(b, A.rows, "b"),
    lower: readNumbers(lower, A.cols, LOWER_LIMIT, "lower").map((limit) => open(limit, -Infinity)),
    upper: readNumbers(upper, A.cols, UPPER_LIMIT, "upper").map((limit) => open(limit, Infinity)),
    weights: readNumbers(weights, A.rows, NONNEGATIVE, "weights"),
    ridge: readNumber(ridge, NONNEGATIVE, "ridge"),
    lasso: readNumber(lasso, NONNEGATIVE, "lasso"),
  };
}

/** Scaling by a power of two rounds nothing. */
function powerOfTwoNear(size: number): number {
  return size > 0 ? 2 ** Math.round(Math.log2(size)) : 1;
}

/** The problem in x / units, where the weighted b and each weighted column have a largest entry near 1. */
function scaledProblem({ A, b, lower, upper, weights, ridge, lasso }: Fit): [ProblemInput, units: Float64Array] {
  const roots = weights.map(Math.sqrt);
  const target = b.map((value, i) => roots[i] * value);
  const size = powerOfTwoNear(largestMagnitude(target));
  const norms = new Float64Array(A.cols).fill(Math.sqrt(ridge));
  forEachEntry(A, (i, j, value) => {
    norms[j] = Math.max(norms[j], Math.abs(roots[i] * value));
  });
  const units = norms.map((norm) => size / powerOfTwoNear(norm));
  const inUnits = (limits: Float64Array): Float64Array => limits.map((limit, j) => limit / units[j]);
  const model = new Model();
  const x = model.variables("x", A.cols, { lower: inUnits(lower), upper: inUnits(upper) }).times(units);
  const residuals = multiply(A, x).times(roots).minus(target);
  let objective = sumSquares(residuals.times(1 / size));
  if (ridge > 0) objective = objective.plus(sumSquares(x.times(1 / size)).times(ridge));
  if (lasso > 0) objective = objective.plus(norm1(x.times(1 / size)).times(lasso / size));
  model.minimize(objective);
  return [model.problem(), units];
}

/** Minimizes Σ weightsᵢ·(Ax − b)ᵢ² + ridge·Σxⱼ² + lasso·Σ|xⱼ| within the bounds. */
export function leastSquares(
  A: Matrix,
  b: Vector,
  options: LeastSquaresOptions = {},
  settings?: Settings,
  ...extra: []
): LeastSquaresResult {
  refuseExtra("leastSquares", settings, extra);
  const fit = readFit(A, b, options);
  const { lower, upper, weights, ridge, lasso } = fit;
  if (typeof resolveSettings(settings).warmStart === "object") throw new InputError("leastSquares takes no warmStart");
  const [problem, units] = scaledProblem(fit);
  const polished = (given?: Settings): Result => solve(problem, { ...given, polish: given?.polish ?? true });
  const { status, message, iterations, certificate, x: scaled } = solveFiner(polished, TO_ROUNDING, settings);
  if (certificate) return { status, message, iterations, x: units.fill(Number.NaN), objective: Number.NaN };
  const x = units.map((unit, j) => {
    const value = unit * scaled[j];
    const held = [lower[j], upper[j], ...(lasso > 0 ? [0] : [])].find((at) => Math.abs(value - at) <= HELD * unit);
    return clamp(held ?? value, lower[j], upper[j]);
  });
  const squares = multiplyVector(fit.A, x).map((fitted, i) => (fitted - fit.b[i]) ** 2);
  const objective = dot(weights, squares) + ridge * dot(x, x) + lasso * total(x.map(Math.abs));
  return { status, message, iterations, x, objective };
}
