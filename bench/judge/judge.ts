// Judges an answer from the original data. It shares no arithmetic with the solver, so a fault there cannot hide here.
// Every test is written so that NaN fails it.

import type { Model } from "../../src/problem/model.ts";
import type { Certificate, Point, Residuals, Status } from "../../src/problem/result.ts";
import { directionFault, farkasFault } from "./certificates.ts";
import { type Measurement, measure } from "./residuals.ts";
import { excess } from "./terms.ts";

export { measure };

const RESIDUAL_TOLERANCE: number = 1e-6;
const OBJECTIVE_TOLERANCE: number = 1e-5;
/** Of the terms of the gap, and of an offset that the rest of the objective cancels. */
const ROUNDING: number = 1e-15;

/** What any solver claims. A `Result` is one. */
export interface Answer extends Point {
  status: Status;
  objective?: number;
  certificate?: Certificate;
}

export interface Criteria {
  /** Holds all three residuals to this bound, in place of 1e-6 × (1 + scale). */
  absolute?: number;
  /** The optimal objective, where it is known. */
  objective?: number;
  /** How far from it an answer may be, where that is not 1e-5 × (1 + |objective|). */
  objectiveError?: number;
  /** Whether the problem has a feasible point, where that is known. */
  feasible?: boolean;
}

/** `solved` covers proofs of infeasibility and unboundedness. `unsolved` claims nothing; `refuted` claims falsely. */
export type Verdict = "solved" | "unsolved" | "refuted";

export interface Judgement {
  verdict: Verdict;
  /** Why a claim is refuted, or what is doubtful in one that stands. */
  remark?: string;
  /** Absent for a certificate. */
  residuals?: Residuals;
}

export function judge(model: Model, answer: Answer, criteria: Criteria = {}): Judgement {
  if (answer.status === "infeasible" || answer.status === "unbounded") {
    const remark = contradiction(answer.status, criteria) ?? certificateFault(model, answer);
    return { verdict: remark ? "refuted" : "solved", remark };
  }
  const measured = measure(model, answer);
  const { residuals } = measured;
  if (answer.status !== "optimal") return { verdict: "unsolved", residuals };

  const fault =
    contradiction(answer.status, criteria) ??
    residualFault(measured, criteria.absolute) ??
    objectiveFault(
      measured.objective,
      answer.objective,
      "reported",
      OBJECTIVE_TOLERANCE * (1 + Math.abs(measured.objective)) + ROUNDING * Math.abs(model.offset),
    );
  const disagreement = objectiveFault(measured.objective, criteria.objective, "reference", criteria.objectiveError);
  // The absolute test is on residuals alone, so there a disagreement with the reference is only remarked on.
  const refuted = fault ?? (criteria.absolute === undefined ? disagreement : undefined);
  return { verdict: refuted ? "refuted" : "solved", remark: fault ?? disagreement, residuals };
}

function contradiction(status: Status, { feasible, objective }: Criteria): string | undefined {
  if (status !== "optimal" && objective !== undefined) return "the problem has an optimum";
  if (feasible === (status === "infeasible")) return `the problem is ${feasible ? "feasible" : "infeasible"}`;
}

function residualFault({ residuals, scales, gapTerms }: Measurement, absolute?: number): string | undefined {
  for (const kind of ["primal", "dual", "gap"] as const) {
    const allowed = absolute ?? RESIDUAL_TOLERANCE * (1 + scales[kind]) + (kind === "gap" ? ROUNDING * gapTerms : 0);
    const fault = excess(kind, residuals[kind], allowed);
    if (fault) return fault;
  }
}

export function objectiveFault(
  objective: number,
  expected: number | undefined,
  source: string,
  allowed?: number,
): string | undefined {
  if (expected === undefined) return;
  if (Math.abs(objective - expected) <= (allowed ?? OBJECTIVE_TOLERANCE * (1 + Math.abs(expected)))) return;
  return `objective ${objective.toPrecision(9)}, ${source} ${expected.toPrecision(9)}`;
}

function certificateFault(model: Model, { status, certificate }: Answer): string | undefined {
  if (status === "infeasible" && certificate?.rowDuals) return farkasFault(model, certificate);
  if (status === "unbounded" && certificate?.direction) return directionFault(model, certificate.direction);
  return "no certificate";
}
