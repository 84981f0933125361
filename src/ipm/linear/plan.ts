// Analyses the Newton system of a structure.
import { CHOOSE_PLAN } from "../../kernels/generated/analysis.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import { runAnalysis } from "../../sparse/run-analysis.ts";
import type { Structure } from "../form/structure.ts";
import { choosePlan, type Plan as FactorPlan } from "./choose-plan.ts";
import { type Folding, findFolding } from "./folding.ts";
import { ampleBytes, threadsForPasses } from "./threads.ts";

/** With a folding, the rest is the plan of what that leaves. */
export interface Plan extends FactorPlan {
  folding?: Folding;
}

/** How many factorizations an ordering has to repay itself over. */
const FACTORIZATIONS: Record<ResolvedSettings["method"], number> = { mehrotra: 15, "guo-wu": 100 };

/** A fold is stable only on a variable that is eliminated before the cone's own two. */
function keepsFolded({ kept }: Plan, { variable, rest }: Folding, memory: Memory): boolean {
  const isFolded = memory.flags(rest.n);
  for (let k = 0; k < variable.length; k++) isFolded[variable[k]] = 1;
  return kept.some((j) => isFolded[j] === 1);
}

/** Throws `AnalysisTimeout` soon after `deadline`, which is in the milliseconds of `performance.now()`. */
export function planSystem(
  structure: Structure,
  settings: ResolvedSettings,
  memory: Memory,
  deadline: number = Infinity,
): Plan {
  const { linearSystem, ordering, method, kernel } = settings;
  const unknowns = structure.n + structure.m;
  const entries = structure.A.rowIdx.length + structure.Q.rowIdx.length;
  const isShared = threadsForPasses(unknowns, entries, settings) > 1;
  const conditions = { kernel, bytes: ampleBytes(unknowns, entries), isShared, deadline };
  const barred: Int32Array[] = [];
  for (;;) {
    const folding = linearSystem === "augmented" ? undefined : findFolding(structure, barred, memory);
    const { n, m, A, Q } = folding?.rest ?? structure;
    const request = { patterns: { n, m, A, Q }, linearSystem, ordering, factorizations: FACTORIZATIONS[method] };
    const plan = runAnalysis(choosePlan, CHOOSE_PLAN, request, conditions, memory);
    if (!folding) return plan;
    if (!keepsFolded(plan, folding, memory)) return { ...plan, folding };
    barred.push(plan.kept);
  }
}
