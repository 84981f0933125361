import { type int, type Room, wide } from "../../kernels/scalar/room.ts";
import { MAX_FACTOR_ENTRIES } from "../../size-limits.ts";
import { orderBand } from "./band.ts";
import { columnCounts } from "./column-counts.ts";
import { appendDense, type DenseSplit, splitOffDense } from "./dense-vertices.ts";
import { eliminationTree, type FactorShape, postorder, renumber } from "./elimination-tree.ts";
import { measureExpansion } from "./expansion.ts";
import { type Graph, naturalOrder } from "./graph.ts";
import { minimumDegree } from "./minimum-degree.ts";
import { nestedDissection } from "./nested-dissection.ts";
import type { Skeleton } from "./skeleton.ts";
import { eliminateSmallGraph, SMALL_GRAPH } from "./small-graph.ts";

/** `band` is there so that what was used can be asked for again, and means `auto`. */
export type OrderingChoice = "auto" | "amd" | "nested-dissection" | "natural" | "band";
export type OrderingUsed = "amd" | "nested-dissection" | "natural" | "band";

export interface Ordering extends FactorShape {
  method: OrderingUsed;
  /** The sum of the column counts. */
  nonzeros: number;
  /** The sum of their squares. Infinity, with empty arrays, where the factor is hopelessly large. */
  flops: number;
}

/** Rough speeds, of which only the ratios matter. They are constants so that no ordering depends on a clock. */
const FACTORIZATION_SECONDS_PER_FLOP: number = 5e-11;
const DISSECTION_SECONDS_PER_VERTEX: number = 3e-6;
const DISSECTION_SECONDS_PER_EDGE: number = 0.6e-6;
const ATTEMPTS_ON_REQUEST: int = 2;
/** Dissection hardly ever divides the fill by more than this. */
const MOST_SAVED: number = 3;
/** A graph is taken for an expander if short walks spread over this share of it. */
const EXPANDER_SHARE: number = 0.15;
/** On an expander whose factor is this share of the limit, dissection takes a minute and leaves it huge. */
const HUGE_SHARE: number = 0.25;

/**
 * Orders a graph to reduce fill. `"auto"` takes minimum degree, tries nested dissection too where so many
 * `factorizations` are dear enough to repay it, and keeps the one with fewer flops. A full band needs neither search.
 * The result depends on the arguments alone.
 */
export function order(skeleton: Skeleton, given: OrderingChoice, factorizations: int, room: Room): Ordering {
  const choice: OrderingChoice = given === "band" ? "auto" : given;
  if (skeleton.isBand) {
    const shape = orderBand(skeleton.graph, room);
    // In a dense matrix, every order is one of minimum degree.
    const isDense = shape.columnCounts.length === 0 || shape.columnCounts[0] === shape.columnCounts.length;
    return withTotals(choice === "auto" ? (isDense ? "amd" : "band") : choice, shape);
  }
  const mark = room.mark();
  const chosen = search(skeleton, choice, factorizations, room);
  room.release(mark);
  chosen.permutation = room.rescue(chosen.permutation);
  chosen.parent = room.rescue(chosen.parent);
  chosen.columnCounts = room.rescue(chosen.columnCounts);
  return chosen;
}

/** Stands for an ordering that is sure to be refused, and that no other is likely to improve on enough. */
function hopeless(nonzeros: number, room: Room): Ordering {
  const permutation = room.workInts(0);
  const parent = room.workInts(0);
  return { method: "amd", permutation, parent, columnCounts: room.workInts(0), nonzeros, flops: Infinity };
}

function cliqueEntries(vertices: number): number {
  return (vertices * (vertices + 1)) / 2;
}

function search(skeleton: Skeleton, choice: OrderingChoice, factorizations: int, room: Room): Ordering {
  const { graph } = skeleton;
  if (choice === "natural") return describeFactor(graph, choice, naturalOrder(graph.size, room), room);
  if (graph.size <= SMALL_GRAPH && skeleton.clique.length === 0 && choice !== "nested-dissection")
    return inPostorder("amd", eliminateSmallGraph(graph, room), room);
  const split = splitOffDense(graph, skeleton.clique, room);
  const { sparseGraph } = split;
  let isExpander = false;
  if (cliqueEntries(sparseGraph.size) > MAX_FACTOR_ENTRIES) {
    const expansion = measureExpansion(sparseGraph, room);
    const least = cliqueEntries(expansion.separator);
    if (least > MAX_FACTOR_ENTRIES) return hopeless(least, room);
    isExpander = expansion.spread > EXPANDER_SHARE * sparseGraph.size;
  }
  if (choice === "nested-dissection") return dissect(graph, split, ATTEMPTS_ON_REQUEST, room);
  const sparseOrder = minimumDegree(sparseGraph, undefined, isExpander, room);
  const amd = describeFactor(graph, "amd", appendDense(split, sparseOrder, room), room);
  const excess = amd.nonzeros / MAX_FACTOR_ENTRIES;
  if (excess > (isExpander ? 1 : MOST_SAVED)) return hopeless(amd.nonzeros, room);
  if (choice === "amd" || (isExpander && excess > HUGE_SHARE)) return amd;

  const payoff = factorizations * payoffPerFactorization(skeleton, split, amd);
  const attempts = excess > 1 ? 1 : affordableAttempts(payoff);
  if (attempts === 0) return amd;
  const dissection = dissect(graph, split, attempts, room);
  return dissection.flops < amd.flops ? dissection : amd;
}

function dissect(graph: Graph, split: DenseSplit, attempts: int, room: Room): Ordering {
  const sparseOrder = nestedDissection(split.sparseGraph, attempts, room);
  return describeFactor(graph, "nested-dissection", appendDense(split, sparseOrder, room), room);
}

/** Dissection typically saves a quarter of the work, and a further attempt at its top separators a few percent. */
function affordableAttempts(payoff: number): int {
  if (payoff >= 60) return payoff >= 200 ? 3 : 2;
  return payoff >= 4 ? 1 : 0;
}

/**
 * The time of a factorization that a better order could affect, over the time of a dissection.
 * No order avoids the matrix's own entries, and dissection leaves the block of the dense vertices as it is.
 */
function payoffPerFactorization({ graph, edges }: Skeleton, split: DenseSplit, { nonzeros, flops }: Ordering): number {
  if (graph.size === 0) return 0;
  const fillShare = 1 - (edges + graph.size) / nonzeros;
  const dense = wide(graph.size - split.sparseGraph.size);
  const avoidableSeconds = fillShare * (flops - (dense * dense * dense) / 3) * FACTORIZATION_SECONDS_PER_FLOP;
  return avoidableSeconds / (graph.size * DISSECTION_SECONDS_PER_VERTEX + edges * DISSECTION_SECONDS_PER_EDGE);
}

function describeFactor(graph: Graph, method: OrderingUsed, eliminationOrder: Int32Array, room: Room): Ordering {
  const unsorted = eliminationTree(graph, eliminationOrder, room);
  const tree = renumber(unsorted.permutation, unsorted.parent, postorder(unsorted.parent, undefined, room), room);
  const counts = columnCounts(graph, tree, room);
  return inPostorder(method, { permutation: tree.permutation, parent: tree.parent, columnCounts: counts }, room);
}

function inPostorder(
  method: OrderingUsed,
  { permutation, parent, columnCounts: counts }: FactorShape,
  room: Room,
): Ordering {
  const place = postorder(parent, counts, room);
  const placed = renumber(permutation, parent, place, room);
  const placedCounts = room.workInts(counts.length);
  for (let j = 0; j < counts.length; j++) placedCounts[place[j]] = counts[j];
  return withTotals(method, { permutation: placed.permutation, parent: placed.parent, columnCounts: placedCounts });
}

function withTotals(method: OrderingUsed, { permutation, parent, columnCounts: counts }: FactorShape): Ordering {
  let nonzeros: number = 0;
  let flops: number = 0;
  for (let j = 0; j < counts.length; j++) {
    const count = wide(counts[j]);
    nonzeros += count;
    flops += count * count;
  }
  return { method, permutation, parent, columnCounts: counts, nonzeros, flops };
}
