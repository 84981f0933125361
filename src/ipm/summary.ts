// Turns the evidence of a solve and its verdict into the result.

import { PLAIN_ALLOCATOR } from "../kernels/allocator.ts";
import { LOOPS } from "../kernels/generated/bindings.ts";
import { COMPONENTWISE_TOLERANCE } from "../kernels/loops/componentwise.ts";
import type { Memory } from "../kernels/pool.ts";
import { heaviestLimits, nameOf } from "../problem/conflict.ts";
import type { Model } from "../problem/model.ts";
import type { InfeasibilityCertificate, Info, Result, Status } from "../problem/result.ts";
import type { Interruption } from "./termination/budget.ts";
import { allocateAudit, loadGiven } from "./verdict/audit.ts";
import { Meter } from "./verdict/meter.ts";
import { type Evidence, type Finding, statusOf } from "./verdict/verdict.ts";
import { zeroPoint } from "./workspace/translate.ts";

const MESSAGES: Record<Status, string> = {
  infeasible: "No point meets all the limits.",
  optimal: "The solution meets the tolerances.",
  inaccurate: "Progress ended near a solution, but short of the tolerances.",
  unbounded: "The objective improves without end along the direction in the certificate.",
  "iteration-limit": "The iteration limit was reached.",
  "time-limit": "The time limit was reached.",
  stopped: "onIteration stopped the solve.",
  "numerical-error": "Progress ended far from a solution, and no certificate could be verified.",
};

const AT_ROUNDING: string =
  "The solution is as exact as doubles allow, but the rounding of its largest terms is above the tolerances.";
const RAN_AWAY: string = "The objective ran away, so the problem is probably unbounded, but no straight ray proves it.";
const SADDLE: string =
  "Q is slightly indefinite, and the point is a saddle: the objective falls along the limits from it.";

function describeConflict(model: Model, certificate: InfeasibilityCertificate): string {
  const limits = heaviestLimits(model, certificate, 3);
  if (certificate.crossed) {
    const [lower, upper] = limits;
    return `The lower limit of ${nameOf(model, lower.kind, lower.index)}, ${lower.limit}, is above its upper limit, ${upper.limit}.`;
  }
  const names = limits.map(({ kind, index, side }) => {
    const name = nameOf(model, kind, index);
    return kind === "row" || kind === "variable" ? `the ${side} limit of ${name}` : name;
  });
  return `${MESSAGES.infeasible} Heaviest in the conflict: ${names.join(", ")}.`;
}

/** How a solve ended. */
export interface Ending {
  evidence: Evidence;
  finding: Pick<Finding, "status" | "objective" | "residuals" | "error">;
  interruption: Interruption | undefined;
  /** Whether feasible iterates outgrew the data while their objective fell. */
  hasRunAway: boolean;
}

function messageOf(model: Model, status: Status, { evidence, finding, hasRunAway }: Ending): string {
  if (status === "infeasible" && evidence.farkasRay) return describeConflict(model, evidence.farkasRay);
  if (status === "inaccurate" && evidence.isSaddle) return SADDLE;
  if (status === "inaccurate" && finding.error <= COMPONENTWISE_TOLERANCE / 10) return AT_ROUNDING;
  return (status === "numerical-error" || status === "inaccurate") && hasRunAway ? RAN_AWAY : MESSAGES[status];
}

export function summarize(model: Model, ending: Ending, iterations: number, info: Info): Result {
  const { evidence, finding } = ending;
  const { point, farkasRay, direction } = evidence;
  const status = statusOf(finding, ending.interruption);
  const summary: Result = {
    status,
    message: messageOf(model, status, ending),
    objective: finding.objective,
    iterations,
    x: point.x,
    rowDuals: point.rowDuals,
    boundDuals: point.boundDuals,
    residuals: finding.residuals,
    info,
  };
  if (point.coneDuals) summary.coneDuals = point.coneDuals;
  if (point.quadraticDuals) summary.quadraticDuals = point.quadraticDuals;
  if (status === "infeasible" && farkasRay) summary.certificate = farkasRay;
  if (status === "unbounded" && direction) summary.certificate = { direction };
  return summary;
}

/** The result of a solve whose time ran out during the analysis: the point within the bounds that is nearest zero. */
export function summarizeUnstarted(model: Model, seconds: number, memory: Memory): Result {
  const point = zeroPoint(model);
  for (let j = 0; j < point.x.length; j++) point.x[j] = Math.min(Math.max(0, model.lower[j]), model.upper[j]);
  const audit = allocateAudit(PLAIN_ALLOCATOR, model, model.A.cols + model.A.rows);
  loadGiven(audit.given, model);
  const finding = {
    ...new Meter(model, audit, LOOPS, memory).measure(point),
    status: "numerical-error",
    error: Infinity,
  } as const;
  return summarize(model, { evidence: { point }, finding, interruption: "time-limit", hasRunAway: false }, 0, {
    linearSystem: "augmented",
    ordering: "natural",
    kernel: "js",
    threads: 1,
    factorNonzeros: 0,
    factorFlops: 0,
    symbolicFactorizations: 0,
    numericFactorizations: 0,
    seconds: { setup: 0, analysis: seconds, factorization: 0, iteration: 0, total: seconds },
  });
}
