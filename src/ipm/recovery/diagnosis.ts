// Looks for a feasible point or a ray where the run itself has found none, by auxiliary problems that always have an optimum.
import type { IterationReport } from "../../problem/settings.ts";
import type { Form } from "../form/program.ts";
import type { Session } from "../termination/monitor.ts";
import { largeDuals, offerScaledDirection, offerScaledDuals } from "../termination/ray-candidates.ts";
import type { Evidence } from "../verdict/verdict.ts";
import { recoverDuals, recoverPoint, scalePoint } from "../workspace/translate.ts";
import { aggregatedRow, leastViolation, steepestRecession } from "./auxiliary-problems.ts";

/**
 * Solves a problem on the same budget, until one of its late iterates or its answer `suffices`. Every late iterate is
 * tried, since where the optimum is near zero the last ones can make the worse rays.
 */
export type Auxiliary = (
  form: Form,
  phase: IterationReport["phase"],
  suffices: (evidence: Evidence) => boolean,
) => void;

/** A multiplier under this share of the largest is the residue of an interior point. */
const LEAST_WEIGHT: number = 1e-8;

/** A pull this weak leaves feasible a point within a million of the frame's units. */
const PULL: number = 1e-6;

/** A quadratic row enters a proof by a tangent. Given their weights, the best point for all is the minimum of their sum. */
function seekTangents({ job, incumbent }: Session, auxiliary: Auxiliary): void {
  const { trial } = incumbent;
  const { candidate, blocks } = job.workspace;
  recoverDuals(job, largeDuals(job, candidate, LEAST_WEIGHT));
  const weights = trial.quadraticDuals?.slice();
  if (!weights?.some((weight) => weight < 0)) return;
  auxiliary(aggregatedRow(job.model, weights), "feasibility", ({ point, farkasRay }) => {
    // The other constraints may be infeasible by themselves.
    const ray = { ...point, quadraticDuals: farkasRay ? weights.map(() => 0) : weights, ...farkasRay };
    scalePoint({ ...job, model: { ...job.model, sense: "minimize" } }, ray, candidate);
    blocks.evaluateCandidate();
    return offerScaledDuals(job, incumbent, candidate);
  });
}

export function seekFeasibility(session: Session, auxiliary: Auxiliary): void {
  const { job, incumbent } = session;
  const { problem, candidate, frame } = job.workspace;
  const isDecided = (): boolean => incumbent.isProved || incumbent.hasFeasiblePoint;
  const suffices = ({ point: { x, rowDuals } }: Evidence): boolean => {
    candidate.primal.fill(0).set(x.subarray(0, problem.variables));
    candidate.dual.fill(0);
    incumbent.offerPoint(recoverPoint(job, candidate), Infinity);
    candidate.dual.set(rowDuals, problem.firstRow);
    job.workspace.blocks.evaluateCandidate();
    return isDecided() || offerScaledDuals(job, incumbent, candidate);
  };
  auxiliary(leastViolation(job.workspace, 0), "feasibility", suffices);
  if (!isDecided()) seekTangents(session, auxiliary);
  // The centre of the feasible points may lie so far out that rounding hides whether it is one of them.
  if (!isDecided()) auxiliary(leastViolation(job.workspace, PULL / frame.primalUnit), "feasibility", suffices);
}

export function seekDirection({ job, incumbent }: Session, auxiliary: Auxiliary): void {
  const { place } = job.workspace.structure;
  const { problem, candidate } = job.workspace;
  auxiliary(steepestRecession(job), "recession", ({ point: { x } }) => {
    candidate.primal.fill(0);
    for (let j = 0; j < x.length; j++) if (place[j] >= 0) candidate.primal[place[j]] = x[j] / problem.unscale[place[j]];
    return offerScaledDirection(job, incumbent, candidate.primal);
  });
}
