// Everything that the iterations touch, allocated once for a structure.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import { type Allocator, allocate, type Heap } from "../../kernels/heap.ts";
import type { ActiveLimits } from "../../kernels/loops/active-set.ts";
import type { Audit } from "../../kernels/loops/audit.ts";
import { PARAMETERS, TOTALS } from "../../kernels/loops/cells.ts";
import {
  type Cones,
  PART_LENGTH,
  type Pass,
  type PrimalDual,
  type ScaledProblem,
  type Side,
  type Step,
} from "../../kernels/loops/iterate.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import type { Model } from "../../problem/model.ts";
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { ConeGroup } from "../form/program.ts";
import type { Structure } from "../form/structure.ts";
import { allocateKkt, type KktStorage, shapeOfKkt } from "../linear/kkt-storage.ts";
import { KktSystem } from "../linear/kkt-system.ts";
import { allocatePartial, PartialFactor, planPartial } from "../linear/partial-factor.ts";
import { type Plan, planSystem } from "../linear/plan.ts";
import { planSharing } from "../linear/sharing.ts";
import { allocateAudit } from "../verdict/audit.ts";
import { Blocks } from "./blocks.ts";
import { Frame } from "./frame.ts";

/**
 * A cone counts for this many limits a row, and at least one. Counted as one among very many, a large cone would be
 * approached so closely that its curvature cut every step short, and that its slack drowned in rounding.
 */
const DEGREE_PER_ROW: number = 0.2;

export type ScaledPoint = Pick<PrimalDual, "primal" | "dual">;

export interface Workspace {
  structure: Structure;
  plan: Plan;
  heap: Heap<unknown>;
  kernels: Kernels;
  system: KktSystem;
  /** The number of variables and rows together. */
  size: number;
  /** Without the artificial variable, if there is one. */
  problem: ScaledProblem;
  frame: Frame;
  blocks: Blocks;
  iterate: PrimalDual;
  /** A point without slacks, such as the solution on an active set. */
  candidate: PrimalDual;
  best: ScaledPoint;
  active: ActiveLimits;
  audit: Audit;
}

function allocateProblem(heap: Allocator, { n, m, Q, lowRankColumns, coneRows }: Structure): ScaledProblem {
  return heap.record(RECORDS.ScaledProblem, {
    variables: n - lowRankColumns,
    firstRow: n,
    firstConeRow: n + m - coneRows,
    variableParts: Math.ceil((n - lowRankColumns) / PART_LENGTH),
    isCoupled: Q.rowIdx.length > 0 ? 1 : 0,
    c: heap.workDoubles(n),
    diagonalOfQ: heap.workDoubles(n),
    lower: heap.workDoubles(n + m),
    upper: heap.workDoubles(n + m),
    unscale: heap.workDoubles(n + m),
    dualUnscale: heap.workDoubles(n + m),
  });
}

function allocatePoint(heap: Allocator, { n, m }: Structure): PrimalDual {
  return heap.record(RECORDS.PrimalDual, {
    primal: heap.doubles(n + m),
    dual: heap.doubles(n + m),
    residual: heap.workDoubles(n + m),
    Qx: heap.workDoubles(n),
  });
}

function allocateSide(heap: Allocator, sign: number, limit: Float64Array, size: number, parts: number): Side {
  return heap.record(RECORDS.Side, {
    sign,
    limit,
    slack: heap.workDoubles(size),
    multiplier: heap.workDoubles(size),
    residual: heap.workDoubles(size),
    counts: heap.ints(parts),
  });
}

function allocateStep(heap: Allocator, size: number, hasCones: boolean): Step {
  return heap.record(RECORDS.Step, {
    solution: heap.workDoubles(size),
    lower: heap.record(RECORDS.SideStep, { slack: heap.workDoubles(size), multiplier: heap.workDoubles(size) }),
    upper: heap.record(RECORDS.SideStep, { slack: heap.workDoubles(size), multiplier: heap.workDoubles(size) }),
    coneRhs: hasCones ? heap.workDoubles(size) : heap.noDoubles,
  });
}

function runningSums(first: number, steps: number[]): Int32Array {
  const sums = new Int32Array(steps.length + 1).fill(first);
  for (const [k, step] of steps.entries()) sums[k + 1] = sums[k] + step;
  return sums;
}

function allocateCones(heap: Allocator, structure: Structure, { matrix }: KktStorage): Cones {
  const { n, m, groups, coneRows, lowRankColumns } = structure;
  const starts = (first: number, step: (group: ConeGroup) => number): Int32Array =>
    heap.constant(runningSums(first, groups.map(step)));
  const byRow = (): Float64Array => heap.workDoubles(n + m);
  const byCone = (): Float64Array => heap.workDoubles(lowRankColumns / 2);
  const degree = heap.workDoubles(groups.length);
  for (let k = 0; k < degree.length; k++) degree[k] = Math.max(1, DEGREE_PER_ROW * groups[k].size);
  return heap.record(RECORDS.Cones, {
    groupRow: starts(n + m - coneRows, ({ size, count }) => size * count),
    groupCone: starts(0, ({ count }) => count),
    degree,
    w: byRow(),
    lambda: byRow(),
    scaledSlack: byRow(),
    scaledDual: byRow(),
    product: byRow(),
    eta: byCone(),
    wNorm: byCone(),
    slackRoot: byCone(),
    dualRoot: byCone(),
    dots: byCone(),
    squares: byCone(),
    firstWeight: byCone(),
    secondWeight: byCone(),
    columnStart: matrix.A.colPtr,
    columnValues: matrix.A.values,
  });
}

function allocateActiveLimits(heap: Allocator, size: number): ActiveLimits {
  return heap.record(RECORDS.ActiveLimits, {
    size,
    binds: heap.reserveInts(size),
    limits: heap.reserveDoubles(size),
    isHeldInFactor: heap.reserveInts(size),
    least: heap.reserveDoubles(size),
    most: heap.reserveDoubles(size),
  });
}

/** The passes that work on the first step, on the second, and on the candidate. */
function allocatePasses(heap: Allocator, structure: Structure, storage: KktStorage): [Pass, Pass, Pass] {
  const { n, m, groups, hasArtificial } = structure;
  const size = n + m;
  const scaled = allocateProblem(heap, structure);
  const limitParts = scaled.variableParts + Math.ceil((scaled.firstConeRow - n) / PART_LENGTH);
  const coneParts = groups.length;
  const iterate = allocatePoint(heap, structure);
  const first = allocateStep(heap, size, coneParts > 0);
  const second = allocateStep(heap, size, coneParts > 0);
  // The method with an artificial variable works within limits of its own.
  const lower = allocateSide(heap, 1, hasArtificial ? heap.workDoubles(size) : scaled.lower, size, limitParts);
  const upper = allocateSide(heap, -1, hasArtificial ? heap.workDoubles(size) : scaled.upper, size, limitParts);
  const cones = coneParts > 0 ? allocateCones(heap, structure, storage) : heap.noRecord<Cones>();
  const stage = heap.workInts(1);
  const activityChange = heap.workDoubles(size);
  const prominence = heap.reserveDoubles(n);
  const parameters = heap.doubles(PARAMETERS);
  const totals = heap.workDoubles(TOTALS * (1 + limitParts + coneParts));
  const { matrix, rhs, refinement } = storage;
  const passOn = (problem: ScaledProblem, point: PrimalDual, step: Step, previous: Step): Pass =>
    heap.record(RECORDS.Pass, {
      limitParts,
      coneParts,
      stage,
      problem,
      point,
      lower,
      upper,
      cones,
      step,
      previous,
      activityChange,
      prominence,
      diagonal: matrix.diagonal,
      rhs,
      weights: refinement.weights,
      parameters,
      totals,
    });
  const own = hasArtificial ? heap.record(RECORDS.ScaledProblem, { ...scaled, variables: n - 1 }) : scaled;
  return [
    passOn(scaled, iterate, first, second),
    passOn(scaled, iterate, second, first),
    passOn(own, allocatePoint(heap, structure), first, second),
  ];
}

/** Throws `AnalysisTimeout` soon after `deadline`. */
export function createWorkspace(
  structure: Structure,
  model: Model,
  settings: ResolvedSettings,
  memory: Memory,
  deadline: number = Infinity,
): Workspace {
  const size = structure.n + structure.m;
  const plan = planSystem(structure, settings, memory, deadline);
  const sharing = planSharing(structure, plan, settings, memory);
  const partialPlan = planPartial(structure, plan, settings, memory);
  const isPlain =
    !partialPlan &&
    structure.groups.length === 0 &&
    !structure.hasArtificial &&
    !(sharing.splitA || sharing.splitQ || sharing.groups);
  const isWhole = structure.A.rowIdx === model.A.rowIdx;
  const { A, Q, sense } = model;
  const heap = allocate(
    settings.kernel,
    sharing.threads,
    (allocator) => {
      const storage = allocateKkt(allocator, structure, plan, sharing);
      return {
        storage,
        partial: partialPlan && allocatePartial(allocator, structure, partialPlan),
        passes: allocatePasses(allocator, structure, storage),
        best: { primal: allocator.workDoubles(size), dual: allocator.workDoubles(size) },
        origin: allocator.workDoubles(structure.n),
        component: allocator.workInts(size),
        active: allocateActiveLimits(allocator, size),
        audit: allocateAudit(allocator, model, structure.place.length, isWhole ? storage.matrix.A : undefined),
      };
    },
    memory,
    isPlain ? [...shapeOfKkt(plan), A.rows, A.cols, A.values.length, Q.values.length, sense, isWhole] : undefined,
  );
  const { storage, partial, passes, best, origin, component, active, audit } = heap.contents;
  const { kernels } = heap;
  const { problem, point: candidate } = passes[2];
  const partialFactor =
    partial && partialPlan && new PartialFactor(heap, storage.matrix, problem.diagonalOfQ, partial, partialPlan);
  const system = new KktSystem(heap, storage, plan, partialFactor);
  const frame = new Frame(kernels, system, passes[2], origin, component);
  const blocks = new Blocks(kernels, system, frame, passes);
  return {
    structure,
    plan,
    heap,
    kernels,
    system,
    size,
    problem,
    frame,
    blocks,
    iterate: passes[0].point,
    candidate,
    best,
    active,
    audit,
  };
}
