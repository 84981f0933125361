// Chooses which variables to eliminate before the factorization, and analyses what is left.
import { flags, ints } from "../../kernels/pool.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import { type Ordering, order } from "../../sparse/ordering/index.ts";
import { analysePattern, type Symbolic } from "../../sparse/supernodal/symbolic.ts";
import type { Structure } from "../structure.ts";
import { T } from "../tune.ts";
import { productFlops } from "./product-pattern.ts";
import { type ReducedPattern, reducedPattern } from "./reduced-pattern.ts";

export interface Plan {
  pattern: Omit<ReducedPattern, "graph">;
  symbolic: Symbolic;
}

interface Candidate {
  pattern: ReducedPattern;
  ordering: Ordering;
}

/** A column of up to this many entries is never dense. */
const SHORT_COLUMN: number = T("short", 12);

/** Marks the variables whose H is diagonal: those with no off-diagonal entry in Q. */
function separableVariables({ n, Q }: Structure): Uint8Array {
  const isSeparable = flags(n).fill(1);
  for (let j = 0; j < n; j++) if (Q.colPtr[j] < Q.colPtr[j + 1]) isSeparable[j] = 0;
  for (let at = 0; at < Q.rowIdx.length; at++) isSeparable[Q.rowIdx[at]] = 0;
  return isSeparable;
}

/**
 * Eliminating a column of length ℓ joins its ℓ rows in a clique, and keeping the k longest columns joins at worst those
 * k. So columns are kept from the longest down for as long as ℓ is well above k. No product is formed to see this.
 */
function keepDenseColumns({ n, m, A }: Structure, isEliminated: Uint8Array): void {
  const countByLength = ints(m + 1);
  for (let j = 0; j < n; j++) if (isEliminated[j]) countByLength[A.colPtr[j + 1] - A.colPtr[j]]++;
  let shortestKept = m + 1;
  for (let length = m, longer = 0; length > SHORT_COLUMN; length--) {
    longer += countByLength[length];
    if (length > T("denseRatio", 1) * longer) shortestKept = length;
  }
  for (let j = 0; j < n; j++) if (A.colPtr[j + 1] - A.colPtr[j] >= shortestKept) isEliminated[j] = 0;
}

export function planSystem(structure: Structure, settings: ResolvedSettings): Plan {
  const factorizations = settings.method === "guo-wu" ? 100 : 15;
  const consider = (isEliminated: Uint8Array): Candidate => {
    const pattern = reducedPattern(structure, isEliminated);
    return { pattern, ordering: order(pattern.graph, settings.ordering, { factorizations }) };
  };
  const isEliminated =
    settings.linearSystem === "augmented" ? flags(structure.n) : separableVariables(structure);
  keepDenseColumns(structure, isEliminated);
  if (settings.linearSystem === "auto" && (T("aug", 0) || structure.m > T("tall", 1.2) * structure.n)) isEliminated.fill(0);
  let best = consider(isEliminated);
  // Ordering the augmented system too is worth its cost only where the factorization is far dearer than an ordering.
  const entries = structure.A.rowIdx.length + structure.Q.rowIdx.length + structure.n;
  if (
    settings.linearSystem === "auto" &&
    best.pattern.kept.length < structure.n &&
    best.ordering.flops > T("second", 3e4) * entries
  ) {
    const augmented = consider(isEliminated.fill(0));
    if (augmented.ordering.flops < best.ordering.flops + productFlops(best.pattern.product)) best = augmented;
  }
  const { graph, ...pattern } = best.pattern;
  return { pattern, symbolic: analysePattern(pattern.entries, graph, best.ordering, pattern.product) };
}
