// Two linear programs that always have an optimum, and whose solutions are certificates when any exist.

import { rowNorms } from "../problem/conflict.ts";
import { senseSign } from "../problem/measure.ts";
import type { Model } from "../problem/model.ts";
import type { IterationReport } from "../problem/settings.ts";
import { add, hstack, transpose, vstack } from "../sparse/algebra.ts";
import { fromTriplets, zeros } from "../sparse/construct.ts";
import { type Outcome, STALLED } from "./methods/outcome.ts";
import type { Monitor } from "./monitor.ts";
import type { Attempt } from "./summary.ts";
import type { Job } from "./translate.ts";

/** Solves an auxiliary problem on the same budget. */
export type Auxiliary = (model: Model, phase: IterationReport["phase"]) => Attempt;

/** The largest sum of violations, of rows scaled to unit size, that still counts as feasible. */
const NO_VIOLATION: number = 1e-7;

function linearProgram(c: Float64Array, rest: Omit<Model, "c" | "Q" | "offset" | "sense">): Model {
  return { c, Q: zeros(c.length, c.length), offset: 0, sense: "minimize", ...rest };
}

/** Minimizes the sum of the rows' violations. If that is positive, the row duals are a Farkas ray. */
function leastViolation({ A, lower, upper, rowLower, rowUpper }: Model): Model {
  const rows: number[] = [];
  const entries: number[] = [];
  rowNorms(A).forEach((norm, i) => {
    for (const side of [1, -1]) {
      if (!Number.isFinite(side > 0 ? rowLower[i] : rowUpper[i])) continue;
      rows.push(i);
      entries.push(side * (norm || 1));
    }
  });
  const extended = (values: Float64Array, filler: number): Float64Array => {
    const longer = new Float64Array(A.cols + rows.length).fill(filler);
    longer.set(values);
    return longer;
  };
  return linearProgram(extended(new Float64Array(A.cols), 1), {
    A: hstack([A, fromTriplets(A.rows, rows.length, rows, [...rows.keys()], entries)]),
    lower: extended(lower, 0),
    upper: extended(upper, Infinity),
    rowLower,
    rowUpper,
  });
}

/** Minimizes cᵀd over the directions in a box, of the size of each scaled unit, that no limit stops and that have Qd = 0. */
function steepestRecession({ model, workspace }: Job): Model {
  const { place } = workspace.structure;
  const unitOf = (j: number): number => (place[j] < 0 ? 1 : workspace.iterate.unscale[place[j]]);
  const { A, Q, c } = model;
  const offDiagonal = { ...Q, values: Q.values.slice() };
  for (let j = 0; j < Q.cols; j++) if (Q.rowIdx[Q.colPtr[j + 1] - 1] === j) offDiagonal.values[Q.colPtr[j + 1] - 1] = 0;
  const cone = (limits: Float64Array, open: number, length: number): Float64Array =>
    new Float64Array(length).map((_, i) => (i >= limits.length || Number.isFinite(limits[i]) ? 0 : open));
  return linearProgram(
    c.map((cost) => senseSign(model) * cost),
    {
      A: vstack([A, add(Q, transpose(offDiagonal))]),
      lower: cone(model.lower, -1, A.cols).map((limit, j) => limit * unitOf(j)),
      upper: cone(model.upper, 1, A.cols).map((limit, j) => limit * unitOf(j)),
      rowLower: cone(model.rowLower, -Infinity, A.rows + A.cols),
      rowUpper: cone(model.rowUpper, Infinity, A.rows + A.cols),
    },
  );
}

/** Looks for a certificate. A direction proves unboundedness only once the problem is known to be feasible. */
export function diagnose(monitor: Monitor, auxiliary: Auxiliary | undefined, found: Outcome): Outcome {
  const { job, budget, prover } = monitor;
  if (!auxiliary) return found;
  let isFeasible = monitor.hasBeenFeasible || job.model.A.rows === 0;
  // A run can stall within the primal tolerance on a problem that is infeasible by less than that.
  const isInDoubt = !isFeasible || (found.end === "stalled" && !monitor.isNear && job.model.A.rows > 0);
  if (isInDoubt && !budget.interruption()) {
    const { point, isNear, measurement } = auxiliary(leastViolation(job.model), "feasibility");
    const certificate = prover.fromRowDuals(point.rowDuals);
    if (certificate) return { end: "infeasible", certificate };
    isFeasible ||= isNear && measurement.objective <= NO_VIOLATION;
  }
  let certificate = found.end === "unbounded" ? found.certificate : undefined;
  if (isFeasible && !certificate && !monitor.isNear && !budget.interruption()) {
    certificate = prover.fromDirection(auxiliary(steepestRecession(job), "recession").point.x);
  }
  if (isFeasible && certificate) return { end: "unbounded", certificate };
  const interruption = budget.interruption();
  return interruption ? { end: interruption } : STALLED;
}
