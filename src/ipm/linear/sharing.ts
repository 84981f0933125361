// How the products and the factorization of a workspace are cut for its threads.

import type { Memory } from "../../kernels/pool.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import { type Division, divideWork } from "../../sparse/supernodal/schedule.ts";
import type { Structure } from "../form/structure.ts";
import type { Plan } from "./plan.ts";
import { type Split, splitColumns } from "./split-product.ts";
import { threadsForPasses } from "./threads.ts";

export interface Sharing extends Division {
  /** Undefined for a matrix that stays in one part. */
  splitA: Split | undefined;
  splitQ: Split | undefined;
  /** Of the A that is factored, which a fold makes smaller. */
  splitRest: Split | undefined;
}

export function planSharing(
  { n, m, A, Q }: Structure,
  plan: Plan,
  settings: ResolvedSettings,
  memory: Memory,
): Sharing {
  const present = threadsForPasses(n + m, A.rowIdx.length + Q.rowIdx.length, settings);
  const { threads, tasks, groups } = divideWork(
    plan.symbolic,
    settings.kernel === "js" ? 1 : settings.threads,
    present,
    memory,
  );
  const splitA = splitColumns(A, m, false);
  const splitRest = plan.folding ? splitColumns(plan.patterns.A, plan.patterns.m, false) : splitA;
  return { threads, tasks, groups, splitA, splitQ: splitColumns(Q, n, true), splitRest };
}
