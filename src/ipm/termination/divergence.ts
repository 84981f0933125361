// With no feasible point the duals run off along a Farkas ray, and with no lower bound x runs off along a direction.
import type { Evaluation } from "../iteration/blocks.ts";
import type { Monitor } from "./monitor.ts";
import type { Outcome } from "./outcome.ts";

/** How far the iterate must have outgrown the data before it is worth testing. */
const DIVERGED: number = 1e6;

/** Tests an iterate that has outgrown the gradient, or the start, as a ray. */
export function proveDivergence(monitor: Monitor, state: Evaluation, start: Evaluation): Outcome | undefined {
  const { iterate, frame } = monitor.job.workspace;
  if (monitor.isNear) return undefined;
  const isDualRising = state.objective > state.gap;
  if (
    !monitor.hasBeenFeasible &&
    isDualRising &&
    state.rowDualSize > DIVERGED * Math.max(state.gradientTermSize, frame.dualUnit)
  ) {
    const certificate = monitor.prover.fromScaledDuals(iterate.dual, iterate.primal);
    if (certificate) return { end: "infeasible", certificate };
  }
  if (monitor.hasBeenDualFeasible || !(state.primalSize > DIVERGED * Math.max(start.primalSize, frame.primalUnit)))
    return undefined;
  const certificate = monitor.prover.fromScaledDirection(iterate.primal);
  return certificate && { end: "unbounded", certificate };
}
