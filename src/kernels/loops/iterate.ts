// The data of the interior-point iteration. Vectors hold the variables and then the rows, and are cut into parts that
// fit the cache and that threads can share. The parts depend on the problem alone, and so do all sums over them.
import { type Doubles, type Ints, type int, minInt } from "../scalar/arrays.ts";

export const PART_LENGTH: int = 2048;

/** The presolved problem in its frame: minimize ½xᵀQx + cᵀx with v = (x, Ax) between `lower` and `upper`. */
export interface ScaledProblem {
  /** The variables end here. Those that carry the cones' low-rank terms follow, up to `firstRow`. */
  variables: int;
  firstRow: int;
  /** From here on the rows belong to cones, which hold v − lower. */
  firstConeRow: int;
  variableParts: int;
  /** 1 if Q has entries off its diagonal. */
  isCoupled: int;
  c: Doubles;
  diagonalOfQ: Doubles;
  lower: Doubles;
  upper: Doubles;
  /** An entry of v, and one of the duals, times these is in the caller's units. */
  unscale: Doubles;
  dualUnscale: Doubles;
}

export interface PrimalDual {
  /** v. */
  primal: Doubles;
  /** The bound duals, then y. */
  dual: Doubles;
  /** Aᵀy + bound duals − Qx − c, then b − Ax on the equality rows. */
  residual: Doubles;
  Qx: Doubles;
}

/**
 * The lower limits, or the upper ones: sign·(v − limit) = slack. They lie entry for entry beside v, so no pass gathers,
 * and a limit can come or go in place. One that is absent has the slack 1 and the multiplier 0.
 */
export interface Side {
  sign: int;
  limit: Doubles;
  slack: Doubles;
  multiplier: Doubles;
  /** sign·(v − limit) − slack. */
  residual: Doubles;
  /** How many limits each part has. The arrays of a part with none are never touched. */
  counts: Ints;
}

export interface SideStep {
  slack: Doubles;
  multiplier: Doubles;
}

/** A Newton direction. */
export interface Step {
  /** Δx, then Δy. */
  solution: Doubles;
  lower: SideStep;
  upper: SideStep;
  /** The right-hand side that the cones' rows had. */
  coneRhs: Doubles;
}

/**
 * Second-order cones, in groups of one size. A group holds the first entries of all its cones, then all the second
 * ones and so on, so that one SIMD loop serves many small cones. Their slacks are those of the lower side.
 */
export interface Cones {
  groupRow: Ints;
  groupCone: Ints;
  /** By group: how many limits a cone counts for. Its product is held at that many times the target. */
  degree: Doubles;
  /** By row: Nesterov and Todd's scaling point w, λ = Wz = W⁻¹s, and room for W⁻¹Δs, WΔz and their product. */
  w: Doubles;
  lambda: Doubles;
  scaledSlack: Doubles;
  scaledDual: Doubles;
  product: Doubles;
  /** By cone: η, ‖w₁‖, and √(t² − ‖u‖²) of the slack and of the multiplier. */
  eta: Doubles;
  wNorm: Doubles;
  slackRoot: Doubles;
  dualRoot: Doubles;
  /** By cone: the results of `dotTails`, and the coefficients of `combineTails`. */
  dots: Doubles;
  squares: Doubles;
  firstWeight: Doubles;
  secondWeight: Doubles;
  /** The low-rank columns of A. */
  columnStart: Ints;
  columnValues: Doubles;
}

/** All that a pass over the iterate may touch. */
export interface Pass {
  /** The rows of `totals` are those of the limits' parts, and then those of the groups of cones. */
  limitParts: int;
  coneParts: int;
  /** In its one cell, the stage that threads are sharing. */
  stage: Ints;
  problem: ScaledProblem;
  point: PrimalDual;
  lower: Side;
  upper: Side;
  cones: Cones;
  /** The direction to work on, and the one that a centrality corrector improves. */
  step: Step;
  previous: Step;
  /** Δv on the rows. */
  activityChange: Doubles;
  /** By variable, as prominence.ts describes it. */
  prominence: Doubles;
  /** Of the Newton system. */
  diagonal: Doubles;
  rhs: Doubles;
  weights: Doubles;
  /** Indexed by the constants of cells.ts. */
  parameters: Doubles;
  totals: Doubles;
}

// @inline
export function partStart(problem: ScaledProblem, part: int): int {
  const { variableParts, firstRow } = problem;
  return part < variableParts ? part * PART_LENGTH : firstRow + (part - variableParts) * PART_LENGTH;
}

// @inline
export function partEnd(problem: ScaledProblem, part: int): int {
  const end = part < problem.variableParts ? problem.variables : problem.firstConeRow;
  return minInt(partStart(problem, part) + PART_LENGTH, end);
}
