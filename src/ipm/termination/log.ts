// The iteration log, on standard error.
import type { IterationReport } from "../../problem/settings.ts";
import type { Job } from "../workspace/translate.ts";

const WIDTHS: number[] = [4, 16, 9, 9, 9, 9, 6, 8];

function logRow(cells: string[]): void {
  console.error(cells.map((cell, column) => cell.padStart(WIDTHS[column])).join(" "));
}

export function logNote(text: string): void {
  console.error(text);
}

export function logHeader({ program: { A, Q }, workspace: { structure, plan, heap } }: Job): void {
  const { method, nonzeros } = plan.symbolic.ordering;
  const eliminated = plan.product.columns.length;
  logNote(
    `${A.cols} variables, ${A.rows} rows, ${A.values.length} entries in A, ${Q.values.length} in a triangle of Q`,
  );
  logNote(
    `working on ${structure.n} variables and ${structure.m} rows; ${eliminated} variables go into a normal matrix`,
  );
  logNote(`${nonzeros} nonzeros in the factor, ${method} ordering, ${heap.kernel} kernels`);
  logRow(["iter", "objective", "primal", "dual", "gap", "mu", "step", "seconds"]);
}

export function logIteration({ iteration, objective, residuals, mu, step, seconds }: IterationReport): void {
  const small = [residuals.primal, residuals.dual, residuals.gap, mu].map((value) => value.toExponential(2));
  logRow([`${iteration}`, objective.toExponential(8), ...small, step.toFixed(3), seconds.toFixed(3)]);
}
