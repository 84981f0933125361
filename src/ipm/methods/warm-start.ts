// Starts from a point near the solution: by active-set passes, and failing those from just inside the limits.
import type { Point } from "../../problem/result.ts";
import type { Monitor } from "../monitor.ts";
import { computeResiduals, dualPerPrimal } from "../newton.ts";
import { scalePoint } from "../translate.ts";
import type { Workspace } from "../workspace.ts";
import { runActiveSet } from "./active-set.ts";
import { computeActivities } from "./face.ts";
import { BOLD, runMehrotra } from "./mehrotra-run.ts";
import type { Outcome } from "./outcome.ts";

/** Without duals to tell, a limit is taken to bind if the point is this near it, relative to its size. */
const NEAR: number = 1e-7;

/** A point this far from feasible, relative to its size, is no better than a cold start. */
const USELESS: number = 0.9;
/** How far inside its limits the iterate starts, relative to the geometric mean of that distance and that size. */
const DEPTH: number = 0.1;

/**
 * Puts the iterate at `face`, with each slack s and multiplier z moved along s − z/unit = constant to s·z = unit·depth².
 * That leaves a clearly loose or clearly binding limit nearly as it was, and opens up the doubtful ones.
 */
function smooth(workspace: Workspace, unit: number, depth: number): void {
  const { iterate, face, limitCount } = workspace;
  const { owner, side, limit, slack, multiplier } = iterate;
  iterate.primal.set(face.primal);
  iterate.dual.set(face.dual);
  for (let k = 0; k < limitCount; k++) {
    const room = side[k] * face.primal[owner[k]] - limit[k] - Math.max(0, side[k] * face.dual[owner[k]]) / unit;
    const larger = Math.abs(room) / 2 + Math.sqrt(room ** 2 / 4 + depth ** 2);
    slack[k] = room > 0 ? larger : depth ** 2 / larger;
    multiplier[k] = (unit * depth ** 2) / slack[k];
  }
  computeResiduals(workspace);
}

/** How far the iterate is from feasible, in the units of x. */
function infeasibility({ kernels, iterate, limitCount }: Workspace, unit: number): number {
  const { n, m, residual, slackResidual } = iterate;
  const primal = Math.max(kernels.largestOf(residual, n, n + m), kernels.largestOf(slackResidual, 0, limitCount));
  return Math.max(primal, kernels.largestOf(residual, 0, n) / unit);
}

function placeOnFace({ job }: Monitor, point: Point): void {
  scalePoint(job, point, job.workspace.face);
  computeActivities(job.workspace);
}

/** Ends `stalled` if the point is of no use, which leaves the problem to a cold start. */
export function runWarm(monitor: Monitor, point: Point): Outcome {
  const { workspace } = monitor.job;
  const { kernels, face } = workspace;
  placeOnFace(monitor, point);
  monitor.judgeExactly(face, Infinity);
  const hasDuals = face.dual.some((multiplier) => multiplier !== 0);
  const outcome = runActiveSet(monitor, hasDuals ? 0 : NEAR);
  if (outcome.end !== "stalled") return outcome;

  placeOnFace(monitor, point);
  const unit = dualPerPrimal(workspace, face);
  const size = kernels.largestOf(face.primal, 0, face.n + face.m) || 1;
  smooth(workspace, unit, 1e-8 * size);
  const distance = infeasibility(workspace, unit) / size;
  if (!(distance < USELESS)) return outcome;
  smooth(workspace, unit, DEPTH * size * Math.sqrt(Math.max(distance, 1e-6)));
  return runMehrotra(monitor, BOLD);
}
