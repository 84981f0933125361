// Derivatives of a solution with respect to the data, by the implicit function theorem on the limits that bind.
import { InputError } from "../../input-error.ts";
import { OWNED } from "../../kernels/pool.ts";
import type {
  DataDirection,
  Derivative,
  Differentiability,
  Gradient,
  LossGradient,
} from "../../problem/derivatives.ts";
import { readRows, readSymmetric, readVector } from "../../problem/fields.ts";
import { senseSign } from "../../problem/model.ts";
import type { Limits } from "../../problem/problem.ts";
import type { Point } from "../../problem/result.ts";
import { add } from "../../sparse/algebra.ts";
import { checkFinite } from "../../sparse/checks.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import { checkFields } from "../../sparse/options.ts";
import { multiplyTransposedVector, multiplyVector, symmetricProduct } from "../../sparse/products.ts";
import { flip } from "../../sparse/storage.ts";
import type { Triangles } from "../../sparse/triangles.ts";
import type { Job } from "../workspace/translate.ts";
import { DOUBTS, Linearization } from "./linearization.ts";

const DIRECTION_FIELDS: string[] = ["c", "b", "rowLower", "rowUpper", "lower", "upper", "Q", "A"];

function readRates(given: Limits | undefined, length: number, name: string): Float64Array {
  if (given !== undefined && typeof given !== "number") return readVector(given, length, name);
  checkFinite(given ?? 0, name);
  return new Float64Array(length).fill(given ?? 0);
}

function addTo(sum: Float64Array, factor: number, term: Float64Array): void {
  for (let i = 0; i < term.length; i++) sum[i] += factor * term[i];
}

/** A matrix of the same pattern, which shares no memory with it. */
function onPattern({ rows, cols, colPtr, rowIdx }: CscMatrix, entry: (i: number, j: number) => number): CscMatrix {
  const values = new Float64Array(rowIdx.length);
  for (let j = 0; j < cols; j++) for (let at = colPtr[j]; at < colPtr[j + 1]; at++) values[at] = entry(rowIdx[at], j);
  return { rows, cols, colPtr: colPtr.slice(), rowIdx: rowIdx.slice(), values };
}

/** Of one solution. */
export class Sensitivity {
  private readonly job: Job;
  private readonly solution: Point;
  private readonly system: Linearization;
  private readonly verdict: Differentiability;

  constructor(job: Job, solution: Point) {
    this.job = job;
    this.solution = solution;
    this.system = new Linearization(job, solution);
    const { doubt } = this.system;
    this.verdict = doubt ? { isDifferentiable: false, message: DOUBTS[doubt] } : { isDifferentiable: true };
  }

  derivative(direction: DataDirection): Derivative {
    checkFields(direction, DIRECTION_FIELDS, "the direction", "direction field");
    const { model } = this.job;
    const { x, rowDuals } = this.solution;
    const sign = senseSign(model);
    const n = x.length;
    const force = readRates(direction.c, n, "c").map((rate) => -sign * rate);
    const rates = this.ratesOfLimits(direction);
    if (direction.Q !== undefined) addTo(force, -sign, symmetricProduct(readSymmetric(direction.Q, n, "Q", OWNED), x));
    if (direction.A !== undefined) {
      const A = readRows(direction.A, n, "A", OWNED);
      if (A.rows !== model.A.rows) throw new InputError(`A must have ${model.A.rows} rows, but has ${A.rows}`);
      addTo(force, sign, multiplyTransposedVector(A, rowDuals));
      addTo(rates.subarray(n), -1, multiplyVector(A, x));
    }
    const change = this.system.solve(force, rates);
    const signed = (duals: Float64Array): Float64Array => duals.map((dual) => sign * dual + 0);
    return { x: change.x, rowDuals: signed(change.rowDuals), boundDuals: signed(change.boundDuals), ...this.verdict };
  }

  /** With (u, ν) the solution for the loss's gradient as the force, the loss changes by uᵀ·force − νᵀ·rates. */
  gradient(loss: LossGradient, triangles: Triangles): Gradient {
    checkFields(loss, ["x"], "the loss's gradient", "gradient field");
    const { model } = this.job;
    const { sides } = this.system;
    const { x, rowDuals: y } = this.solution;
    const sign = senseSign(model);
    const {
      x: u,
      rowDuals,
      boundDuals,
    } = this.system.solve(readVector(loss.x, x.length, "x"), new Float64Array(sides.length));
    const onSide = (duals: Float64Array, first: number, side: number): Float64Array =>
      duals.map((dual, i) => (sides[first + i] === side ? 0 - dual : 0));
    // An entry of one triangle stands for its mirror image too.
    const share = (i: number, j: number): number => (i === j || triangles === "both" ? 0.5 : 1);
    const pattern =
      triangles === "upper" ? model.Q : triangles === "lower" ? flip(model.Q) : add(model.Q, flip(model.Q));
    return {
      c: u.map((entry) => 0 - sign * entry),
      b: rowDuals.map((dual) => 0 - dual),
      rowLower: onSide(rowDuals, x.length, 1),
      rowUpper: onSide(rowDuals, x.length, -1),
      lower: onSide(boundDuals, 0, 1),
      upper: onSide(boundDuals, 0, -1),
      Q: onPattern(pattern, (i, j) => -sign * share(i, j) * (u[i] * x[j] + u[j] * x[i])),
      A: onPattern(model.A, (i, j) => sign * y[i] * u[j] + rowDuals[i] * x[j]),
      ...this.verdict,
    };
  }

  private ratesOfLimits({ b, rowLower, rowUpper, lower, upper }: DataDirection): Float64Array {
    const { rows, cols } = this.job.model.A;
    if (b !== undefined && (rowLower !== undefined || rowUpper !== undefined)) {
      throw new InputError("b is short for rowLower = rowUpper = b, so it cannot be given with either of them");
    }
    const below = [readRates(lower, cols, "lower"), readRates(b ?? rowLower, rows, b ? "b" : "rowLower")];
    const above = [readRates(upper, cols, "upper"), readRates(b ?? rowUpper, rows, b ? "b" : "rowUpper")];
    return Float64Array.from(
      this.system.sides,
      (side, i) => (side < 0 ? above : below)[i < cols ? 0 : 1][i < cols ? i : i - cols],
    );
  }
}
