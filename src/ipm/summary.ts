// Turns the end of a run into a status and a message.
import { heaviestLimits, nameOf } from "../problem/conflict.ts";
import type { Measurement } from "../problem/measure.ts";
import type { Model } from "../problem/model.ts";
import type { InfeasibilityCertificate, Info, Point, Result, Status } from "../problem/result.ts";
import type { Outcome } from "./methods/outcome.ts";
import type { Monitor } from "./monitor.ts";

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

function describeConflict(model: Model, certificate: InfeasibilityCertificate): string {
  const limits = heaviestLimits(model, certificate, 3);
  if (certificate.crossed) {
    const [lower, upper] = limits;
    return `The lower limit of ${nameOf(model, lower.kind, lower.index)}, ${lower.limit}, is above its upper limit, ${upper.limit}.`;
  }
  const names = limits.map(({ kind, index, side }) => `the ${side} limit of ${nameOf(model, kind, index)}`);
  return `${MESSAGES.infeasible} Heaviest in the conflict: ${names.join(", ")}.`;
}

/** How a solve ended, apart from the memory that it ran in. */
export interface Attempt {
  outcome: Outcome;
  status: Status;
  point: Point;
  measurement: Measurement;
  /** As the monitor has them. */
  closest: number;
  isNear: boolean;
  /** Whether it stalled for a reason that better linear algebra might remove. */
  isLost: boolean;
}

function statusOf(monitor: Monitor, { end }: Outcome): Status {
  if (end === "infeasible" || end === "unbounded" || end === "stopped") return end;
  if (end === "converged" || monitor.isAcceptable) return "optimal";
  if (end !== "stalled") return end;
  return monitor.isNear ? "inaccurate" : "numerical-error";
}

export function concludeAttempt(monitor: Monitor, outcome: Outcome): Attempt {
  const { closest, isNear, isSettled } = monitor;
  const isLost = outcome.end === "stalled" && !isSettled && !monitor.job.reduction.clash;
  const { point, measurement } = monitor.best();
  return { outcome, status: statusOf(monitor, outcome), point, measurement, closest, isNear, isLost };
}

/** A direction from the second attempt is no proof, since that attempt does not establish feasibility. */
export function betterOf(lost: Attempt, second: Attempt): Attempt {
  if (second.status === "optimal" || second.status === "infeasible") return second;
  if (second.status === "unbounded") return lost;
  const closer = second.closest < lost.closest ? second : lost;
  return second.outcome.end === "stalled" ? closer : { ...closer, status: second.status };
}

export function summarize(
  model: Model,
  { outcome, status, point, measurement }: Attempt,
  iterations: number,
  info: Info,
): Result {
  const summary: Result = {
    status,
    message: outcome.end === "infeasible" ? describeConflict(model, outcome.certificate) : MESSAGES[status],
    objective: measurement.objective + model.offset,
    iterations,
    x: point.x,
    rowDuals: point.rowDuals,
    boundDuals: point.boundDuals,
    residuals: measurement.residuals,
    info,
  };
  if (outcome.certificate) summary.certificate = outcome.certificate;
  return summary;
}
