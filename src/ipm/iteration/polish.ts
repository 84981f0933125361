// Moves the last interior point of a run onto the limits that bind, where that is wanted or cheap.
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import { type Effort, guessAt, guessAtBest, POLISH, RESCUE, solveOn } from "../active-set/passes.ts";
import type { Monitor } from "../termination/monitor.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { dualPerPrimal, factorize, findDirection, setNewtonSystem, takeStep } from "../workspace/newton.ts";
import type { Job } from "../workspace/translate.ts";
import { Accuracy } from "./accuracy.ts";
import { NEAR } from "./progress.ts";

/** In flops: about half a millisecond, three and thirty. */
const CHEAP_POLISH: number = 5e6;
const AFFORDABLE_CENTRING: number = 3e7;
const AFFORDABLE_POLISH: number = 3e8;

const MOST_CENTRING_STEPS: number = 4;
/** A step this many times shorter than the way to the boundary leaves the square of that ratio to be centred. */
const CENTRED: number = 30;
const SHARE_OF_THE_WAY: number = 0.9;

/** Of an active-set pass or a centring step, in flops. */
function workOf({ workspace: { plan, size, structure } }: Job): number {
  return plan.symbolic.ordering.flops + 500 * (size + structure.A.rowIdx.length);
}

/** A polish that succeeds early saves the last two or three iterations of a QP, and one that fails costs about one. */
export function mayPolishEarly(job: Job, setting: ResolvedSettings["polish"]): boolean {
  const isQp = job.model.Q.values.length > 0 && job.program.groups.length === 0;
  return isQp && setting !== false && workOf(job) <= AFFORDABLE_POLISH;
}

/** A quadratic row's multiplier stands for its cone's only where that is opposite to the slack, as it is on the central path. */
export function needsCentring({ quadratics }: Job): boolean {
  return Boolean(quadratics?.length);
}

/** Off the central path, a point on the boundary of a cone is right only to √μ along that boundary. On the path it is right to μ. */
export function centre(monitor: Monitor, start: Evaluation): Evaluation {
  const { workspace } = monitor.job;
  const { blocks, frame, problem } = workspace;
  const accuracy = new Accuracy(monitor);
  let state = start;
  for (let step = 0; step < MOST_CENTRING_STEPS && !monitor.session.budget.isOutOfTime; step++) {
    const mu = state.complementarity / blocks.degree;
    // With no interior, the multipliers stay bounded only while the residuals of the cones fall no faster than μ.
    blocks.pass.lower.residual.fill(0, problem.firstConeRow);
    setNewtonSystem(workspace, mu);
    factorize(workspace, dualPerPrimal(frame, state));
    accuracy.weighErrors(mu);
    const { longest } = findDirection(workspace, true);
    const reach = Math.min(longest.primal, longest.dual);
    const length = Math.min(1, SHARE_OF_THE_WAY * reach);
    state = takeStep(workspace, { primal: length, dual: length });
    if (!(reach < CENTRED)) break;
  }
  return state;
}

/** Centres the iterate, and then solves on the active set of its limits, which the direction to μ = 0 tells. */
function polishAmongCones(monitor: Monitor, effort: Effort): void {
  const { workspace } = monitor.job;
  const { blocks, iterate } = workspace;
  const state = centre(monitor, blocks.evaluate());
  monitor.propose(iterate, state, true);
  if (blocks.limitCount === 0) return;
  setNewtonSystem(workspace, 0);
  findDirection(workspace, false);
  solveOn(monitor, guessAt(workspace, iterate, state, true), effort);
}

/**
 * Where a limit's slack and multiplier both vanish, x converges only as √μ and a polish gains half the digits, so a small
 * QP always gets one. A linear program has no such limits, and gets one only where it is cheap. A run that has stalled near a
 * solution gets a longer one.
 */
export function polish(monitor: Monitor, setting: ResolvedSettings["polish"]): void {
  const { model, workspace } = monitor.job;
  const { blocks, candidate } = workspace;
  const hasCones = blocks.coneParts > 0;
  const work = setting === "auto" ? workOf(monitor.job) : 0;
  const solve = (effort: Effort): void =>
    hasCones ? polishAmongCones(monitor, effort) : solveOn(monitor, guessAtBest(monitor), effort);
  if (!monitor.isOver && monitor.closest <= NEAR && !monitor.isOptimal) solve(RESCUE);
  if (!monitor.isOptimal || !monitor.isBestInterior || setting === false) return;
  if (work > (hasCones ? AFFORDABLE_CENTRING : AFFORDABLE_POLISH) || (blocks.degree === 0 && monitor.isConverged))
    return;
  if (!hasCones && work > CHEAP_POLISH && monitor.isConverged) {
    if (model.Q.values.length === 0) return;
    // Putting the variables on the bounds that bind takes no factorization, and often does.
    guessAtBest(monitor);
    monitor.propose(candidate, blocks.evaluateCandidate(), true);
  }
  if (monitor.isBestInterior) solve(POLISH);
}
