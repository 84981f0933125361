// Starts from a point near the solution: by active-set passes, and failing those from a blend with the cold start.
import { DUAL_RESIDUAL, PRIMAL_RESIDUAL } from "../../kernels/loops/totals.ts";
import type { Point } from "../../problem/result.ts";
import type { Monitor } from "../monitor.ts";
import { computeResiduals } from "../newton.ts";
import { scalePoint } from "../translate.ts";
import { T } from "../tune.ts";
import type { Workspace } from "../workspace.ts";
import { computeActivities, runActiveSet } from "./active-set.ts";
import { startCold } from "./cold-start.ts";
import { runMehrotra } from "./mehrotra.ts";
import type { Outcome } from "./outcome.ts";

const PASSES: number = T("wpasses", 6);
/** Without duals to tell, a limit is taken to bind if the point is this near it, relative to its size. */
const NEAR: number = 1e-7;
/** The least share of the cold start in a blend, which keeps the blend well inside the limits. */
const LEAST_COLD_SHARE: number = T("coldshare", 1e-3);

function placeOnFace({ job }: Monitor, point: Point): void {
  scalePoint(job, point, job.workspace.face);
  computeActivities(job.workspace);
}

/** iterate ← share·iterate + (1 − share)·face, where the face's slacks and multipliers are cut off at zero. */
function blend(workspace: Workspace, share: number): void {
  const { iterate, face, limitCount } = workspace;
  const { n, m, owner, side, limit, primal, dual, slack, multiplier } = iterate;
  const mix = (cold: number, warm: number): number => share * cold + (1 - share) * warm;
  for (let j = 0; j < n; j++) primal[j] = mix(primal[j], face.primal[j]);
  for (let i = n; i < n + m; i++) dual[i] = mix(dual[i], face.dual[i]);
  for (let k = 0; k < limitCount; k++) {
    slack[k] = mix(slack[k], Math.max(0, side[k] * face.primal[owner[k]] - limit[k]));
    multiplier[k] = mix(multiplier[k], Math.max(0, side[k] * face.dual[owner[k]]));
  }
  computeResiduals(workspace);
}

export function runWarm(monitor: Monitor, point: Point, regularization: number): Outcome {
  const { workspace } = monitor.job;
  placeOnFace(monitor, point);
  monitor.judgeExactly(workspace.face, Infinity);
  const warm = monitor.latest.residuals;
  const hasDuals = workspace.face.dual.some((multiplier) => multiplier !== 0);
  const outcome = runActiveSet(monitor, PASSES, hasDuals ? 0 : NEAR);
  if (outcome.end !== "stalled") return outcome;

  // The further the point is from feasibility, beside the cold start, the less of it is kept.
  startCold(workspace, regularization);
  const { totals } = workspace.iterate;
  const distance = Math.max(warm.primal / totals[PRIMAL_RESIDUAL] || 0, warm.dual / totals[DUAL_RESIDUAL] || 0);
  const share = Math.max(LEAST_COLD_SHARE, T("dist", 1) * distance);
  if (!(share < 0.5)) return { end: "stalled" };
  placeOnFace(monitor, point);
  blend(workspace, share);
  return runMehrotra(monitor, regularization);
}
