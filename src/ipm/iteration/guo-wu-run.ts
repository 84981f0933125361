// The main loop of the paper's method, within an enclosure that grows for as long as it distorts the answer.
// Every iterate is judged on the caller's own problem, so a distorted one can never pass for optimal.
import * as stage from "../../kernels/loops/stages.ts";
import type { Monitor } from "../termination/monitor.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { setAllowedErrors } from "../workspace/newton.ts";
import { Regularizer } from "../workspace/regularizer.ts";
import { guoWuIteration, muOf } from "./guo-wu.ts";
import { type Enclosure, enlargeIfBinding, startCentred, withoutEnclosure } from "./guo-wu-start.ts";

/** Past this product of box and cost no digits of the problem itself are left. */
const LARGEST_ENCLOSURE: number = 1e15;
/** Once the enclosed problem's gap is this share of the tolerance, a smaller one will mend nothing. */
const EXHAUSTED: number = 1e-6;

/** The guarantees need the error in the gap to be small beside a single product. */
function allowSmallErrors({ job: { workspace }, wanted }: Monitor, state: Evaluation): void {
  const { blocks, system, problem, iterate } = workspace;
  const leeway = Math.max(0.01, (1e-3 * state.complementarity) / wanted.gap);
  const gap = 0.01 * muOf(workspace, state);
  setAllowedErrors(blocks, { primal: leeway * wanted.primal, dual: leeway * wanted.dual, gap });
  blocks.run(stage.ERROR_WEIGHTS);
  // The artificial variable's equation is measured against M.
  const artificial = problem.variables;
  system.weights[artificial] = 1 / (leeway * 1e-8 * problem.c[artificial]) + iterate.primal[artificial] / gap;
}

/** Follows the central path of one enclosure. Returns a larger one if this one binds. */
function followPath(monitor: Monitor, enclosure: Enclosure, length: number): Enclosure | undefined {
  const { workspace } = monitor.job;
  const regularizer = new Regularizer();
  let state = startCentred(workspace, enclosure, length);
  monitor.propose(workspace.candidate, withoutEnclosure(workspace, state));
  while (!monitor.isOver) {
    const larger = enlargeIfBinding(workspace, state, enclosure);
    if (larger || state.complementarity < EXHAUSTED * monitor.wanted.gap) return larger;
    allowSmallErrors(monitor, state);
    const step = guoWuIteration(workspace, state, regularizer);
    if (!step) return undefined;
    ({ state } = step);
    monitor.propose(workspace.candidate, withoutEnclosure(workspace, state));
    monitor.endIteration(step.report);
  }
  return undefined;
}

export function runGuoWu(monitor: Monitor, first: Enclosure, length: number): void {
  let next = followPath(monitor, first, length);
  while (next && next.box * next.cost <= LARGEST_ENCLOSURE && !monitor.isOptimal) {
    monitor.session.budget.note("an artificial limit binds; starting again in a larger box or at a larger cost");
    next = followPath(monitor, next, length);
  }
}
