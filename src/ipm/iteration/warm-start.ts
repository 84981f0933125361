// Starts from a point near the solution: by active-set passes, and failing those from just inside the limits.

import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { Point } from "../../problem/result.ts";
import { runActiveSet } from "../active-set/passes.ts";
import type { Monitor } from "../termination/monitor.ts";
import type { Evaluation } from "../workspace/blocks.ts";
import { dualPerPrimal, primalScale } from "../workspace/newton.ts";
import { tryOrigin } from "../workspace/origin.ts";
import { forEachLimit } from "../workspace/sides.ts";
import { type Job, scalePoint } from "../workspace/translate.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { runMehrotra } from "./mehrotra.ts";

/** Without duals to tell, a limit is taken to bind if the point is this near it, relative to its size. */
const NEAR: number = 1e-7;
/** A point this far from feasible, relative to its size, is no better than a cold start. */
const USELESS: number = 0.9;
/** How far inside its limits the iterate starts, relative to the geometric mean of that distance and that size. */
const DEPTH: number = 0.1;

/** The positive s with s − z = difference and s·z = depth². */
function opened(difference: number, depth: number): number {
  const larger = Math.abs(difference) / 2 + Math.sqrt(difference ** 2 / 4 + depth ** 2);
  return difference > 0 ? larger : depth ** 2 / larger;
}

/** The same for each cone, on the two eigenvalues of s − z/unit. */
function smoothCones({ structure, problem, iterate, blocks }: Workspace, unit: number, depth: number): void {
  const { slack } = blocks.pass.lower;
  const { dual } = iterate;
  let first = problem.firstConeRow;
  for (const { size, count } of structure.groups) {
    const end = first + size * count;
    for (let i = first; i < end; i++) slack[i] -= dual[i] / unit;
    for (let head = first; head < first + count; head++) {
      let squares = 0;
      for (let i = head + count; i < end; i += count) squares += slack[i] ** 2;
      const norm = Math.sqrt(squares);
      const [high, low] = [slack[head] + norm, slack[head] - norm];
      slack[head] = (opened(high, depth) + opened(low, depth)) / 2;
      dual[head] = (unit * (opened(-high, depth) + opened(-low, depth))) / 2;
      const slackShare = (opened(high, depth) - opened(low, depth)) / (2 * norm || 1);
      const dualShare = (unit * (opened(-high, depth) - opened(-low, depth))) / (2 * norm || 1);
      for (let i = head + count; i < end; i += count) {
        dual[i] = dualShare * slack[i];
        slack[i] *= slackShare;
      }
    }
    first = end;
  }
}

/**
 * Puts the iterate at the candidate, with each slack s and multiplier z moved along s − z/unit = constant to
 * s·z = unit·depth². That leaves a clearly loose or clearly binding limit nearly as it was, and opens up the doubtful ones.
 */
function smooth(workspace: Workspace, unit: number, depth: number): Evaluation {
  const { iterate, candidate, blocks } = workspace;
  iterate.primal.set(candidate.primal);
  iterate.dual.set(candidate.dual);
  blocks.findSlacks();
  forEachLimit(blocks, ({ slack, multiplier }, i) => {
    slack[i] = opened(slack[i] - Math.max(0, multiplier[i]) / unit, depth);
    multiplier[i] = (unit * depth ** 2) / slack[i];
  });
  smoothCones(workspace, unit, depth);
  blocks.sumMultipliers();
  return blocks.evaluate();
}

function place(job: Job, point: Point): Evaluation {
  scalePoint(job, point, job.workspace.candidate);
  return job.workspace.blocks.evaluateCandidate();
}

/** Ends early if the point is of no use. */
export function runWarm(monitor: Monitor, point: Point, polish: ResolvedSettings["polish"]): void {
  const { job, session } = monitor;
  const { workspace } = job;
  const { frame, blocks, candidate } = workspace;
  // A point that is far nearer to the limits than the origin becomes the origin.
  if (tryOrigin(workspace, session.memory, () => scalePoint(job, point, candidate))) {
    frame.measure();
    frame.unify();
  }
  let given = place(job, point);
  monitor.proposeStart(point, given);
  if (monitor.isOver) return;
  if (blocks.coneParts === 0) {
    runActiveSet(monitor, given, workspace.kernels.largestOf(candidate.dual, 0, workspace.size) > 0 ? 0 : NEAR);
    if (monitor.isOver || monitor.isOptimal) return;
    given = place(job, point);
  }
  const unit = dualPerPrimal(frame, given);
  const size = primalScale(frame, given);
  const { primalResidual, dualResidual } = smooth(workspace, unit, 1e-8 * size);
  const distance = Math.max(primalResidual, dualResidual / unit) / size;
  if (distance < USELESS)
    runMehrotra(monitor, smooth(workspace, unit, DEPTH * size * Math.sqrt(Math.max(distance, 1e-6))), polish);
}
