// Brings any problem into the paper's form, where everything has two bounds, and finds a feasible, centred start.
// A row with two limits is a slack variable with two bounds, and a lower bound is a shift, so neither is written out.

import type { Evaluation } from "../workspace/blocks.ts";
import { forEachLimit } from "../workspace/sides.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { ALPHA } from "./guo-wu.ts";

/** The artificial box and cost M, as multiples of the sizes that the data suggest. */
export interface Enclosure {
  box: number;
  cost: number;
  /** The factor by which either grows when it binds. */
  growth: number;
}

/** One that seldom binds, and one whose smaller numbers leave more digits where a problem has no interior. */
export const LARGE_ENCLOSURE: Enclosure = { box: 1e3, cost: 100, growth: 1e3 };
export const SMALL_ENCLOSURE: Enclosure = { box: 2, cost: 0.01, growth: 10 };

/** A row sums many variables, so its box is this many times theirs. */
const ROW_BOX: number = 10;
/** A limit of the problem's own is kept unless it lies this many times as far as the box, where it stands for infinity. */
const OWN_LIMIT: number = 1e3;

/** At an optimum that they do not touch, slack·multiplier of the artificial limits is μ with a slack of their own size. */
const BINDING: number = 1e3;

/** Boxes everything in, and puts the artificial variable in [0, 2]. */
function encloseInBox({ kernels, problem, blocks, system, size }: Workspace, box: number, length: number): void {
  const { lower, upper } = blocks.pass;
  const centres = system.spare(0);
  kernels.targetsNearZero(problem, size, centres);
  for (let i = 0; i < size; i++) {
    const radius = box * length * (i < problem.firstRow ? 1 : ROW_BOX);
    lower.limit[i] = centres[i] - problem.lower[i] < OWN_LIMIT * radius ? problem.lower[i] : centres[i] - radius;
    upper.limit[i] = problem.upper[i] - centres[i] < OWN_LIMIT * radius ? problem.upper[i] : centres[i] + radius;
  }
  lower.limit[problem.variables] = 0;
  upper.limit[problem.variables] = 2 * length;
}

/** x = z = d/2, made feasible by the artificial column, a multiple of b − A·d/2. */
function centre({ iterate, problem, blocks, system, size }: Workspace): void {
  const { variables: artificial, firstRow } = problem;
  const { primal, dual, residual, Qx } = iterate;
  const middle = (i: number): number => (blocks.pass.lower.limit[i] + blocks.pass.upper.limit[i]) / 2;
  const column = system.kkt.A.values.subarray(system.kkt.A.colPtr[artificial]);
  for (let j = 0; j < artificial; j++) primal[j] = middle(j);
  primal[artificial] = 0;
  system.multiply(primal, dual.fill(0), residual, Qx);
  primal[artificial] = middle(artificial);
  for (let i = firstRow; i < size; i++) {
    column[i - firstRow] = (middle(i) - primal[i]) / primal[artificial];
    primal[i] = middle(i);
  }
  system.loadMatrices();
  blocks.findSlacks();
  blocks.evaluate();
}

/** With g = Qx + c: y = 0, s = μ/x + g/2 and w = μ/z − g/2, whose proximity is ‖Xg‖₂/(√2·μ). */
export function startCentred(workspace: Workspace, { box, cost }: Enclosure, length: number): Evaluation {
  const { iterate, problem, frame, blocks } = workspace;
  const { c, variables: artificial, firstRow } = problem;
  c[artificial] = 0;
  encloseInBox(workspace, box, length);
  centre(workspace);
  const gradient = (i: number): number => (i < firstRow ? iterate.Qx[i] + c[i] : 0);
  const normOfXg = (): number => {
    let sum = 0;
    forEachLimit(blocks, ({ slack }, i) => {
      sum += (slack[i] * gradient(i)) ** 2 / 2;
    });
    return Math.sqrt(sum);
  };
  c[artificial] = (cost * Math.max(normOfXg(), length * frame.dualUnit)) / iterate.primal[artificial];
  const mu = normOfXg() / (Math.SQRT2 * 0.9 * ALPHA);
  forEachLimit(blocks, ({ sign, slack, multiplier }, i) => {
    multiplier[i] = mu / slack[i] + (sign * gradient(i)) / 2;
  });
  blocks.sumMultipliers();
  return blocks.evaluate();
}

/** A larger enclosure if the artificial variable fails to vanish or the box binds; undefined while neither does. */
export function enlargeIfBinding(
  { iterate, problem, blocks }: Workspace,
  state: Evaluation,
  enclosure: Enclosure,
): Enclosure | undefined {
  const { box, cost, growth } = enclosure;
  const { lower, upper } = blocks.pass;
  const artificial = problem.variables;
  const noticeable = BINDING * state.complementarity;
  let boxBinds = false;
  forEachLimit(blocks, ({ sign, limit, multiplier }, i) => {
    const isArtificial = i !== artificial && limit[i] !== (sign > 0 ? problem.lower[i] : problem.upper[i]);
    boxBinds ||= isArtificial && multiplier[i] * (upper.limit[i] - lower.limit[i]) > noticeable;
  });
  if (boxBinds) return { ...enclosure, box: growth * box };
  return problem.c[artificial] * iterate.primal[artificial] > noticeable
    ? { ...enclosure, cost: growth * cost }
    : undefined;
}

/** Makes a candidate of the iterate without the artificial variable and the box's multipliers, and evaluates it. */
export function withoutEnclosure(
  { iterate, candidate, problem, blocks, size }: Workspace,
  state: Evaluation,
): Evaluation {
  const { lower, upper } = blocks.pass;
  for (let i = 0; i < size; i++) {
    const isOwn = iterate.dual[i] > 0 ? lower.limit[i] === problem.lower[i] : upper.limit[i] === problem.upper[i];
    candidate.dual[i] = isOwn ? iterate.dual[i] : 0;
  }
  candidate.primal.set(iterate.primal);
  candidate.primal[problem.variables] = 0;
  return { ...blocks.evaluateCandidate(), complementarity: state.complementarity };
}
