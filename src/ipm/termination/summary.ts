// Turns the end of a run into a status and a message.
import type { Memory } from "../../kernels/pool.ts";
import { heaviestLimits, nameOf } from "../../problem/conflict.ts";
import { type Measurement, ResidualMeter } from "../../problem/measure.ts";
import type { Model } from "../../problem/model.ts";
import type { InfeasibilityCertificate, Info, Point, Result, Status } from "../../problem/result.ts";
import { zeroPoint } from "../setup/translate.ts";
import type { Monitor } from "./monitor.ts";
import type { Outcome } from "./outcome.ts";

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
const IN_DOUBT: string = "The point is within the tolerances, but the problem may be infeasible by less than those.";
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

/** How a solve ended, apart from the memory that it ran in. */
export interface Attempt {
  outcome: Outcome;
  status: Status;
  /** Where the status's usual one would not fit. */
  message?: string;
  point: Point;
  measurement: Measurement;
  /** As the monitor has them. */
  closest: number;
  isNear: boolean;
  /** Whether it stalled for a reason that other linear algebra might remove. */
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
  const status = statusOf(monitor, outcome);
  const message = status === "inaccurate" && monitor.isAtRounding ? AT_ROUNDING : undefined;
  return { outcome, status, message, point, measurement, closest, isNear, isLost };
}

export function asSaddle(attempt: Attempt): Attempt {
  return attempt.isNear ? { ...attempt, status: "inaccurate", message: SADDLE } : attempt;
}

/** A direction from the second attempt is no proof, since that attempt does not establish feasibility. */
export function betterOf(lost: Attempt, second: Attempt | undefined): Attempt {
  if (!second) return { ...lost, status: "time-limit", message: undefined };
  // Where a run has stayed far from any solution, one that merely stalls within the tolerances leaves a doubt.
  if (second.status === "optimal" && second.outcome.end === "stalled" && !lost.isNear)
    return { ...second, status: "inaccurate", message: IN_DOUBT };
  if (second.status === "optimal" || second.status === "infeasible") return second;
  if (second.status === "unbounded") return lost;
  const closer = second.closest < lost.closest ? second : lost;
  return second.outcome.end === "stalled" ? closer : { ...closer, status: second.status, message: undefined };
}

export function summarize(
  model: Model,
  attempt: Pick<Attempt, "outcome" | "status" | "message" | "point" | "measurement">,
  iterations: number,
  info: Info,
): Result {
  const { outcome, status, point, measurement } = attempt;
  const summary: Result = {
    status,
    message:
      outcome.end === "infeasible"
        ? describeConflict(model, outcome.certificate)
        : (attempt.message ?? MESSAGES[status]),
    objective: measurement.objective,
    iterations,
    x: point.x,
    rowDuals: point.rowDuals,
    boundDuals: point.boundDuals,
    residuals: measurement.residuals,
    info,
  };
  if (point.coneDuals) summary.coneDuals = point.coneDuals;
  if (point.quadraticDuals) summary.quadraticDuals = point.quadraticDuals;
  if (outcome.certificate) summary.certificate = outcome.certificate;
  return summary;
}

/** The result of a solve whose time ran out during the analysis: the point within the bounds that is nearest zero. */
export function summarizeUnstarted(model: Model, seconds: number, memory: Memory): Result {
  const point = zeroPoint(model);
  for (let j = 0; j < point.x.length; j++) point.x[j] = Math.min(Math.max(0, model.lower[j]), model.upper[j]);
  const measurement = new ResidualMeter(model, memory).measure(model, point);
  return summarize(model, { outcome: { end: "time-limit" }, status: "time-limit", point, measurement }, 0, {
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
