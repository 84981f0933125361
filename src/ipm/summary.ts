// Turns the end of a run into a status and a message.
import { heaviestLimits, nameOf } from "../problem/conflict.ts";
import type { Model } from "../problem/model.ts";
import type { InfeasibilityCertificate, Result, Status } from "../problem/result.ts";
import type { Outcome } from "./methods/outcome.ts";
import type { Monitor } from "./monitor.ts";

const MESSAGES: Record<Exclude<Status, "infeasible">, string> = {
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
  return `No point meets all the limits. Heaviest in the conflict: ${names.join(", ")}.`;
}

function statusOf(monitor: Monitor, { end }: Outcome): Status {
  if (end === "infeasible" || end === "unbounded" || end === "stopped") return end;
  if (end === "converged" || monitor.isAcceptable) return "optimal";
  if (end !== "stalled") return end;
  return monitor.isNear ? "inaccurate" : "numerical-error";
}

export function summarize(monitor: Monitor, outcome: Outcome): Omit<Result, "info"> {
  const { model } = monitor.job;
  const { point, measurement } = monitor.best();
  const status = statusOf(monitor, outcome);
  return {
    status,
    message:
      outcome.end === "infeasible" ? describeConflict(model, outcome.certificate) : MESSAGES[status as "optimal"],
    objective: measurement.objective + model.offset,
    iterations: monitor.budget.iterations,
    ...point,
    residuals: measurement.residuals,
    ...(outcome.certificate && { certificate: outcome.certificate }),
  };
}
