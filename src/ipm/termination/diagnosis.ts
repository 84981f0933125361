// Looks for a certificate where the run itself has found none, by auxiliary problems that always have an optimum.
import type { InfeasibilityCertificate, Point, UnboundednessCertificate } from "../../problem/result.ts";
import type { IterationReport } from "../../problem/settings.ts";
import type { Form } from "../setup/program.ts";
import { recoverDuals, zeroPoint } from "../setup/translate.ts";
import { aggregatedRow, leastViolation, steepestRecession } from "./auxiliary-problems.ts";
import type { Monitor } from "./monitor.ts";
import { type Outcome, STALLED } from "./outcome.ts";
import type { Attempt } from "./summary.ts";
import type { Tolerances } from "./tolerances.ts";

/** Solves an auxiliary problem on the same budget. Undefined if that ran out during its analysis. */
export type Auxiliary = (
  form: Form,
  phase: IterationReport["phase"],
  suffices?: Tolerances["suffices"],
) => Attempt | undefined;

/** A quadratic row enters a proof by a tangent. Given their weights, the best point for all is the minimum of their sum. */
function proveByTangents(
  { job, prover }: Monitor,
  auxiliary: Auxiliary,
  scaledDuals: Float64Array,
): Outcome | undefined {
  const weights: Point = zeroPoint(job.model);
  recoverDuals(job, scaledDuals, weights);
  const { quadraticDuals } = weights;
  if (!quadraticDuals?.some((weight) => weight < 0)) return undefined;
  const attempt = auxiliary(aggregatedRow(job.model, quadraticDuals), "feasibility");
  if (!attempt) return undefined;
  const { point, outcome } = attempt;
  // The other constraints may clash by themselves.
  const duals =
    outcome.end === "infeasible"
      ? { ...outcome.certificate, quadraticDuals: quadraticDuals.fill(0) }
      : { ...point, quadraticDuals };
  const certificate = prover.fromDuals(duals, point.x, 0);
  return certificate && { end: "infeasible", certificate };
}

/** Returns a proof of infeasibility, or else whether a feasible point was found. */
function testFeasibility(monitor: Monitor, auxiliary: Auxiliary): Outcome | boolean {
  const { job, prover } = monitor;
  const { problem, candidate } = job.workspace;
  let certificate: InfeasibilityCertificate | undefined;
  // Every late iterate is tried: where the least violation is tiny, the last ones can have the worse duals.
  const proves = ({ x, rowDuals }: Point): boolean => {
    candidate.primal.fill(0).set(x.subarray(0, problem.variables));
    candidate.dual.fill(0).set(rowDuals, problem.firstRow);
    certificate ??= prover.fromScaledDuals(candidate.dual, candidate.primal);
    return certificate !== undefined;
  };
  const attempt = auxiliary(leastViolation(job.workspace), "feasibility", proves);
  if (attempt) proves(attempt.point);
  if (certificate) return { end: "infeasible", certificate };
  if (!attempt) return false;
  if (attempt.isNear && attempt.measurement.objective <= monitor.tightest.primal) return true;
  return proveByTangents(monitor, auxiliary, candidate.dual) ?? false;
}

function findDirection({ job, prover }: Monitor, auxiliary: Auxiliary): Outcome | undefined {
  const { place } = job.workspace.structure;
  const { problem, candidate } = job.workspace;
  let certificate: UnboundednessCertificate | undefined;
  const proves = ({ x }: Point): boolean => {
    candidate.primal.fill(0);
    for (let j = 0; j < x.length; j++) if (place[j] >= 0) candidate.primal[place[j]] = x[j] / problem.unscale[place[j]];
    certificate ??= prover.fromScaledDirection(candidate.primal);
    return certificate !== undefined;
  };
  const attempt = auxiliary(steepestRecession(job), "recession", proves);
  if (attempt) proves(attempt.point);
  return certificate && { end: "unbounded", certificate };
}

/** A direction proves unboundedness only once the problem is known to be feasible. */
export function diagnose(monitor: Monitor, auxiliary: Auxiliary | undefined, found: Outcome): Outcome {
  if (!auxiliary) return found;
  const hasRows = monitor.job.workspace.structure.m > 0;
  let isFeasible = monitor.hasBeenFeasible || !hasRows;
  // A run can stall within the primal tolerance on a problem that is infeasible by less than that.
  const isInDoubt = !isFeasible || (found.end === "stalled" && !monitor.isNear && hasRows);
  if (isInDoubt && !monitor.interruption()) {
    const verdict = testFeasibility(monitor, auxiliary);
    if (typeof verdict === "object") return verdict;
    isFeasible ||= verdict;
  }
  if (isFeasible && found.end === "unbounded") return found;
  const mayFall = isFeasible && !(monitor.isNear && monitor.hasBeenDualFeasible) && !monitor.interruption();
  return (mayFall ? findDirection(monitor, auxiliary) : undefined) ?? monitor.interruption() ?? STALLED;
}

/** Out at a stand-in for infinity, rounding hides a clash of the other limits. So that is looked for before any claim. */
export function confirmFeasibility(monitor: Monitor, auxiliary: Auxiliary | undefined, found: Outcome): Outcome {
  if (found.certificate || !auxiliary) return found;
  if (!(monitor.isAcceptable && monitor.isFeasibleByRounding) || monitor.interruption()) return found;
  const verdict = testFeasibility(monitor, auxiliary);
  return typeof verdict === "object" ? verdict : found;
}
