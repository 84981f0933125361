// The passes of a solve on an active set, over a point without slacks. A cone keeps the scaling that the Newton system has
// for it, and so acts as a linear spring: its rows bind where they are, and yield by W²·Δy.
import { type Doubles, type Ints, type int, larger } from "../scalar/arrays.ts";
import type { Audit } from "./audit.ts";
import { sumLess } from "./exact-sum.ts";
import type { Pass, Side, SideStep, Step } from "./iterate.ts";
import { copyRange } from "./refinement.ts";

/** A diagonal entry this large holds a bound variable still, and a loose row's dual at zero. */
export const HOLDING: number = 1e60;

/** By variable and row. */
export interface ActiveLimits {
  size: int;
  /** 1 if a limit binds, and then that limit. */
  binds: Ints;
  limits: Doubles;
  /** For pivoting: 1 if the factor holds its unknown still, and the range in which its dependent quantity must end. */
  isHeldInFactor: Ints;
  least: Doubles;
  most: Doubles;
}

/** Whether entry i is a row of a cone, or one of its low-rank columns. */
function isConic(pass: Pass, i: int): boolean {
  const { variables, firstRow, firstConeRow } = pass.problem;
  return pass.coneParts > 0 && (i >= firstConeRow || (i >= variables && i < firstRow));
}

/** Tapia's indicator: how much faster a step shrank the slack of a limit than its multiplier. It has no units. */
function indicatorOf(side: Side, step: SideStep, i: int): number {
  if (!(Math.abs(side.limit[i]) < Infinity)) return 0;
  return step.multiplier[i] / side.multiplier[i] - step.slack[i] / side.slack[i];
}

/**
 * A limit binds if its indicator is positive, where `step` led to the point; or else if its multiplier over `unit`
 * outweighs its slack less `near`. Moves the variables onto those that bind.
 */
export function guessActiveSet(
  pass: Pass,
  active: ActiveLimits,
  unit: number,
  near: number,
  step: Step,
  isStepped: int,
): void {
  const { lower, upper, variables, firstRow, firstConeRow } = pass.problem;
  const { primal, dual } = pass.point;
  const { binds, limits } = active;
  for (let i = 0; i < active.size; i++) {
    const pushed = primal[i] - dual[i] / unit;
    const toLower = isStepped === 1 ? indicatorOf(pass.lower, step.lower, i) : lower[i] + near - pushed;
    const toUpper = isStepped === 1 ? indicatorOf(pass.upper, step.upper, i) : pushed - upper[i] + near;
    const atLower = (toLower > 0 && toLower >= toUpper) || lower[i] === upper[i];
    const atEither = atLower || toUpper > 0;
    limits[i] = atEither ? (atLower ? lower[i] : upper[i]) : 0;
    if (atEither && i < firstRow) primal[i] = limits[i];
    // What the structure has added is no part of the problem.
    binds[i] = atEither || i >= firstConeRow || (i >= variables && i < firstRow) ? 1 : 0;
  }
}

/** Zeroes the duals of the variables, and of the rows that do not bind. Notes where the rows of cones are. */
export function clearLooseDuals(pass: Pass, active: ActiveLimits): void {
  const { primal, dual } = pass.point;
  for (let i = 0; i < active.size; i++) if (i < pass.problem.firstRow || active.binds[i] === 0) dual[i] = 0;
  copyRange(active.limits, primal, pass.problem.firstConeRow, active.size);
}

/** The Newton system in which what binds is held, and what does not has no multiplier. */
export function setActiveSystem(pass: Pass, active: ActiveLimits): void {
  const { rhs, diagonal, problem, point } = pass;
  for (let i = 0; i < active.size; i++) {
    const isRow = i >= problem.firstRow;
    const isLinear = !isConic(pass, i);
    const isHeld = isLinear && active.binds[i] === (isRow ? 0 : 1);
    active.isHeldInFactor[i] = isHeld ? 1 : 0;
    if (isLinear) diagonal[i] = isHeld ? HOLDING : isRow ? 0 : problem.diagonalOfQ[i];
    rhs[i] = isHeld ? 0 : isRow ? active.limits[i] - point.primal[i] : isLinear ? point.residual[i] : 0;
  }
}

/** Puts in the right-hand side the residuals that the audit has found for the same point. */
export function takeExactResiduals(audit: Audit, pass: Pass, active: ActiveLimits): void {
  const { given, products, forces } = audit;
  const { lower, unscale, dualUnscale } = pass.problem;
  for (let i = 0; i < given.size; i++) {
    const at = given.place[i];
    if (given.remains[i] === 0 || active.isHeldInFactor[at] === 1) continue;
    if (i < given.A.cols)
      pass.rhs[at] = (given.sign * (forces[2 * i + 1] - sumLess(products, i, forces[2 * i]))) / dualUnscale[at];
    else
      pass.rhs[at] =
        -sumLess(products, i, active.limits[at] === lower[at] ? given.lower[i] : given.upper[i]) / unscale[at];
  }
}

export function takeActiveStep(pass: Pass, active: ActiveLimits): void {
  for (let i = 0; i < active.size; i++) {
    const moved = i < pass.problem.variables ? pass.point.primal : pass.point.dual;
    if (active.isHeldInFactor[i] === 0) moved[i] += pass.step.solution[i];
  }
}

/** Gives each bound that binds the multiplier that its variable's residual asks for. */
export function balanceBounds(pass: Pass, active: ActiveLimits): void {
  for (let j = 0; j < pass.problem.firstRow; j++)
    if (active.binds[j] === 1) pass.point.dual[j] = -pass.point.residual[j];
}

/** Zeroes each multiplier that pulls towards its limit. Its sign would select the opposite limit, however far away. */
export function dropWrongSigns(pass: Pass, active: ActiveLimits): void {
  const { lower, upper } = pass.problem;
  const { dual } = pass.point;
  for (let i = 0; i < pass.problem.firstConeRow; i++)
    if (active.limits[i] !== (dual[i] > 0 ? lower[i] : upper[i])) dual[i] = 0;
}

/** The dependent quantity is the multiplier of what binds, and the value of what does not. */
export function setRange(pass: Pass, active: ActiveLimits, i: int): void {
  const { lower, upper } = pass.problem;
  const isFree = isConic(pass, i);
  active.least[i] = active.binds[i] === 0 ? lower[i] : isFree || active.limits[i] === upper[i] ? -Infinity : 0;
  active.most[i] = active.binds[i] === 0 ? upper[i] : isFree || active.limits[i] === lower[i] ? Infinity : 0;
}

/** How far quantity i lies out of its range, in the units of x. */
export function violationOf(active: ActiveLimits, dependent: Doubles, i: int, unit: number): number {
  return larger(active.least[i] - dependent[i], dependent[i] - active.most[i]) / (active.binds[i] === 1 ? unit : 1);
}

/** Takes up the dependent quantities and their ranges, and counts those that lie out by more than `tolerance`. */
export function openPivoting(
  pass: Pass,
  active: ActiveLimits,
  dependent: Doubles,
  unit: number,
  tolerance: number,
): int {
  let violations = 0;
  for (let i = 0; i < active.size; i++) {
    // The factor has its own copy, and products now need the true diagonal.
    if (!isConic(pass, i)) pass.diagonal[i] = i < pass.problem.firstRow ? pass.problem.diagonalOfQ[i] : 0;
    dependent[i] = active.binds[i] === 1 ? pass.point.dual[i] : pass.point.primal[i];
    setRange(pass, active, i);
    if (violationOf(active, dependent, i, unit) > tolerance) violations++;
  }
  return violations;
}
