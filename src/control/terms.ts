// What a design asks of the states, as a list of like terms, which the formulation assembles and a plan is judged by.
import { NO_LIMIT_FROM } from "../problem/problem.ts";
import { zeros } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import type { Design } from "./design.ts";
import { type Combination, type Limits, rootOf, type SoftEntry } from "./readers.ts";
import { steadyStateOf, type Tail, tailOf } from "./tail.ts";

/** (v − centre)ᵀW(v − centre) + slopeᵀ(v − centre), by the upper triangle of W. */
export interface Cost {
  W: CscMatrix;
  centre: Float64Array;
  slope?: Float64Array;
}

/** A vector with limits and perhaps a cost: the state at `time`, or a combination of that and the input at `time`. */
export interface Signal extends Limits {
  name: "state" | "output" | "mixed" | "terminal";
  time: number;
  combination?: Combination;
  cost?: Cost;
  /** p in a further cost pᵀv. */
  price?: Float64Array;
}

/** ‖root·(z − centre)‖ ≤ radius. */
export interface Ball {
  root: CscMatrix;
  centre: Float64Array;
  radius: number;
  soft: SoftEntry[];
}

export interface Terms {
  /** For each step: its state, and then any outputs and mixes. */
  stages: Signal[][];
  polytope?: Signal;
  /** These two are on z, which is as much of the end of (u_N₋₁, x_N) as their size takes. */
  ellipsoid?: Ball;
  tailCost?: Cost;
  /** Kept for as long as the matrices stay. */
  tail?: Tail;
  /** Room for the values of one signal of each name. */
  scratch: Record<Signal["name"], Float64Array>;
}

/** At time 0 a row of C·x₀ with no entry in D is a known number, and like x₀ it may lie outside its limits. */
function movableLimits(limits: Float64Array, { rowIdx }: CscMatrix, open: number): Float64Array {
  const movable = new Set(rowIdx);
  return limits.map((limit, i) => (movable.has(i) ? limit : open));
}

function combinedSignals(design: Design, name: "output" | "mixed"): Signal[] {
  if (design.sizes[name] === 0) return [];
  const lead = design[name].some(({ D }) => D.values.length > 0) ? 0 : 1;
  const [lowers, uppers, soft] = [design[`${name}Lower`], design[`${name}Upper`], design[`${name}Soft`]];
  return design[name].map((combination, k) => {
    const time = k + lead;
    const lower = time > 0 ? lowers[k] : movableLimits(lowers[k], combination.D, -Infinity);
    const upper = time > 0 ? uppers[k] : movableLimits(uppers[k], combination.D, Infinity);
    const cost = name === "output" ? { W: design.outputCost[k], centre: design.outputReference[k] } : undefined;
    return { name, time, combination, lower, upper, soft, cost };
  });
}

function stagesOf(design: Design): Signal[][] {
  const { sizes, soft, terminalCost } = design;
  const combined = [combinedSignals(design, "output"), combinedSignals(design, "mixed")];
  const stages = design.stateCost.map((W, k): Signal[] => {
    const [lower, upper, centre] = [design.stateLower[k], design.stateUpper[k], design.stateReference[k]];
    const price = design.statePrice[k];
    const state: Signal = { name: "state", time: k + 1, lower, upper, soft, cost: { W, centre }, price };
    return [state, ...combined.flatMap((signals) => signals[k] ?? [])];
  });
  const last = stages[sizes.horizon - 1];
  if (terminalCost === "riccati") {
    for (const signal of last) if (signal.time === sizes.horizon) signal.cost = signal.price = undefined;
  } else if (terminalCost) last[0].cost = { W: terminalCost, centre: design.stateReference[sizes.horizon - 1] };
  return stages;
}

/** `knownTail` is that of an earlier design with the same matrices. */
export function termsOf(design: Design, knownTail?: Tail): Terms {
  const { sizes, terminalCost, terminalSet: set } = design;
  const counts = [sizes.states, sizes.output, sizes.mixed, set && "A" in set ? set.A.rows : 0];
  const [state, output, mixed, terminal] = counts.map((count) => new Float64Array(count));
  const terms: Terms = { stages: stagesOf(design), tail: knownTail, scratch: { state, output, mixed, terminal } };
  const regulatorCost = (): Cost => {
    terms.tail ??= tailOf(design);
    return { W: terms.tail.weight, ...steadyStateOf(terms.tail, design) };
  };
  if (terminalCost === "riccati") terms.tailCost = regulatorCost();
  if (set && "A" in set) {
    const { A, ...limits } = set;
    const combination = { C: A, D: zeros(A.rows, sizes.inputs) };
    terms.polytope = { name: "terminal", time: sizes.horizon, combination, ...limits };
  } else if (set && set.radius < NO_LIMIT_FROM) {
    const { root, center = design.stateReference[sizes.horizon - 1], radius, soft } = set;
    if (root === "riccati") {
      const { W, centre } = terms.tailCost ?? regulatorCost();
      terms.ellipsoid = { root: rootOf(W, "the Riccati solution"), centre, radius, soft };
    } else terms.ellipsoid = { root, centre: center, radius, soft };
  }
  return terms;
}
