// The residuals of the variables and the linear rows, and their norms. Each pass expects Ax in `primal`, Aᵀy in
// `residual`, and in `Qx` the product with the entries of Q off its diagonal.
import { type Doubles, type int, larger, smaller } from "../scalar/arrays.ts";
import {
  COMPLEMENTARITY,
  DUAL_ERROR,
  DUAL_RESIDUAL,
  GAP_ERROR,
  GRADIENT_SIZE,
  GRADIENT_TERM_SIZE,
  LONGEST_MOVE,
  OBJECTIVE,
  openTotals,
  PRIMAL_ERROR,
  PRIMAL_RESIDUAL,
  PRIMAL_SIZE,
  PRIMAL_SUM,
  PRIMAL_UNIT,
  RESIDUAL_GAP,
  ROW_DUAL_SIZE,
  ROW_DUAL_SUM,
  raise,
  VARIATION,
} from "./cells.ts";
import { type Pass, partEnd, partStart, type Side } from "./iterate.ts";

/** Where the gradient vanishes, the objective still varies by its curvature over this share of a unit, squared. */
const LEAST_MOVE_SQUARED: number = 1e-4;

/** The objective varies by gradient·move, for a move no longer than x, than a Newton step, or than the limits suggest. */
function measureObjective(pass: Pass, from: int, to: int, row: int): void {
  const { totals, parameters } = pass;
  const { c, diagonalOfQ } = pass.problem;
  const { primal, Qx } = pass.point;
  const unit = parameters[PRIMAL_UNIT];
  const longestMove = parameters[LONGEST_MOVE];
  let objective: number = 0;
  let variation: number = 0;
  let gradientSize: number = 0;
  let primalSize: number = 0;
  let primalSum: number = 0;
  // @simd
  for (let j = from; j < to; j++) {
    const size = Math.abs(primal[j]);
    const slope = Math.abs(Qx[j] + c[j]);
    const move = smaller(smaller(size, longestMove), slope / Math.abs(diagonalOfQ[j]));
    const shortMove = smaller(size, unit);
    objective += primal[j] * (0.5 * Qx[j] + c[j]);
    variation += slope * move + LEAST_MOVE_SQUARED * diagonalOfQ[j] * shortMove * shortMove;
    gradientSize = larger(gradientSize, slope);
    primalSize = larger(primalSize, size);
    primalSum += size;
  }
  totals[row + OBJECTIVE] = objective;
  totals[row + VARIATION] = variation;
  totals[row + GRADIENT_SIZE] = gradientSize;
  totals[row + PRIMAL_SIZE] = primalSize;
  totals[row + PRIMAL_SUM] = primalSum;
}

function measureStationarity(pass: Pass, from: int, to: int, row: int): void {
  const { c, diagonalOfQ } = pass.problem;
  const { primal, dual, residual, Qx } = pass.point;
  if (pass.problem.isCoupled === 1) {
    // @simd
    for (let j = from; j < to; j++) Qx[j] += diagonalOfQ[j] * primal[j];
  } else {
    // @simd
    for (let j = from; j < to; j++) Qx[j] = diagonalOfQ[j] * primal[j];
  }
  let worst: number = 0;
  let termSize: number = 0;
  let gap: number = 0;
  // @simd
  for (let j = from; j < to; j++) {
    const error = residual[j] + dual[j] - Qx[j] - c[j];
    termSize = larger(termSize, larger(Math.abs(Qx[j]), Math.abs(c[j])));
    residual[j] = error;
    worst = larger(worst, Math.abs(error));
    gap -= primal[j] * error;
  }
  pass.totals[row + DUAL_RESIDUAL] = worst;
  pass.totals[row + GRADIENT_TERM_SIZE] = termSize;
  pass.totals[row + RESIDUAL_GAP] = gap;
  measureObjective(pass, from, to, row);
}

/** The residuals of the equalities, and the sizes of any rows. */
export function measureRows(pass: Pass, from: int, to: int, row: int): void {
  const { totals } = pass;
  const { lower, upper } = pass.problem;
  const { primal, dual, residual } = pass.point;
  let worst: number = 0;
  let gap: number = 0;
  let primalSize: number = 0;
  let dualSize: number = 0;
  let dualSum: number = 0;
  // @simd
  for (let i = from; i < to; i++) {
    const error = lower[i] === upper[i] ? lower[i] - primal[i] : 0;
    residual[i] = error;
    worst = larger(worst, Math.abs(error));
    gap -= dual[i] * error;
    primalSize = larger(primalSize, Math.abs(primal[i]));
    dualSize = larger(dualSize, Math.abs(dual[i]));
    dualSum += Math.abs(dual[i]);
  }
  totals[row + PRIMAL_RESIDUAL] = worst;
  totals[row + RESIDUAL_GAP] = gap;
  totals[row + PRIMAL_SIZE] = primalSize;
  totals[row + ROW_DUAL_SIZE] = dualSize;
  totals[row + ROW_DUAL_SUM] = dualSum;
}

function measureEquations(pass: Pass, part: int): int {
  const { problem } = pass;
  const row = openTotals(pass.totals, part);
  if (part < problem.variableParts) measureStationarity(pass, partStart(problem, part), partEnd(problem, part), row);
  else measureRows(pass, partStart(problem, part), partEnd(problem, part), row);
  return row;
}

function measureSide(pass: Pass, side: Side, part: int, row: int): void {
  if (side.counts[part] === 0) return;
  const { totals } = pass;
  const { primal } = pass.point;
  const { limit, slack, multiplier, residual } = side;
  const sign: number = side.sign;
  const to = partEnd(pass.problem, part);
  let worst: number = 0;
  let complementarity: number = 0;
  let gap: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    const error = multiplier[i] > 0 ? sign * (primal[i] - limit[i]) - slack[i] : 0;
    residual[i] = error;
    // What a slack of its own size absorbs violates nothing, and with a huge limit it is only rounding.
    worst = larger(worst, Math.abs(error) - 1e-12 * slack[i]);
    complementarity += slack[i] * multiplier[i];
    gap += error * multiplier[i];
  }
  raise(totals, row + PRIMAL_RESIDUAL, worst);
  totals[row + COMPLEMENTARITY] += complementarity;
  totals[row + RESIDUAL_GAP] += gap;
}

export function limitResiduals(pass: Pass, part: int): void {
  const row = measureEquations(pass, part);
  measureSide(pass, pass.lower, part, row);
  measureSide(pass, pass.upper, part, row);
}

/** The same for a point without slacks, each of whose duals belongs to the limit that its sign selects. */
export function pointResiduals(pass: Pass, part: int): void {
  const { totals } = pass;
  const { lower, upper } = pass.problem;
  const { primal, dual } = pass.point;
  const row = measureEquations(pass, part);
  const to = partEnd(pass.problem, part);
  let violation: number = 0;
  let stray: number = 0;
  let complementarity: number = 0;
  // @simd
  for (let i = partStart(pass.problem, part); i < to; i++) {
    const distance = Math.abs(primal[i] - (dual[i] > 0 ? lower[i] : upper[i]));
    violation = larger(violation, larger(lower[i] - primal[i], primal[i] - upper[i]));
    stray = larger(stray, distance === Infinity ? Math.abs(dual[i]) : 0);
    complementarity += lower[i] < upper[i] && distance < Infinity ? distance * Math.abs(dual[i]) : 0;
  }
  raise(totals, row + PRIMAL_RESIDUAL, violation);
  raise(totals, row + DUAL_RESIDUAL, stray);
  // On an active set the products are residuals, and as such subject to rounding.
  totals[row + RESIDUAL_GAP] = Math.abs(totals[row + RESIDUAL_GAP]) + complementarity;
}

/** An error e in a row's equation moves the gap by y·e. */
export function weighRowErrors(pass: Pass, from: int, to: int): void {
  const { parameters, weights } = pass;
  const { dual } = pass.point;
  // @simd
  for (let i = from; i < to; i++)
    weights[i] = 1 / parameters[PRIMAL_ERROR] + Math.abs(dual[i]) * (1 / parameters[GAP_ERROR]);
}

/** Weights under which an error in the Newton equations has norm 1 when it adds what is allowed to a residual. */
export function limitErrorWeights(pass: Pass, part: int): void {
  const { problem, parameters, weights } = pass;
  const { primal } = pass.point;
  const to = partEnd(problem, part);
  if (part >= problem.variableParts) {
    weighRowErrors(pass, partStart(problem, part), to);
    return;
  }
  // @simd
  for (let j = partStart(problem, part); j < to; j++)
    weights[j] = 1 / parameters[DUAL_ERROR] + Math.abs(primal[j]) * (1 / parameters[GAP_ERROR]);
}

/** The most that an entry of x differs from that of `before`, relative to its size: |x| up to `longest`, plus `unit`. */
export function largestMove(x: Doubles, before: Doubles, variables: int, unit: number, longest: number): number {
  let largest: number = 0;
  // @simd
  for (let j = 0; j < variables; j++)
    largest = larger(largest, Math.abs(x[j] - before[j]) / (unit + smaller(Math.abs(x[j]), longest)));
  return largest;
}
