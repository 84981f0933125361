// A problem, analysed and loaded, ready to be solved any number of times.

import { InputError } from "../input-error.ts";
import { type Memory, withPool } from "../kernels/pool.ts";
import type { Model } from "../problem/model.ts";
import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { Info, Point, Result } from "../problem/result.ts";
import { AnalysisTimeout } from "../sparse/deadline.ts";
import { now } from "./clock.ts";
import { confirmConvexity, type Screening, screenConvexity } from "./setup/convexity.ts";
import { loadProblem } from "./setup/load.ts";
import { presolve } from "./setup/presolve.ts";
import { type Form, haveSamePattern, type Program, toForm } from "./setup/program.ts";
import { rebalancedCones } from "./setup/quadratic-cone.ts";
import { buildStructure, covers } from "./setup/structure.ts";
import type { Job } from "./setup/translate.ts";
import { createWorkspace, type Workspace } from "./setup/workspace.ts";
import { findEvidentConflict, solveByGuoWu, solveByMehrotra } from "./strategy.ts";
import { Budget } from "./termination/budget.ts";
import type { Auxiliary } from "./termination/diagnosis.ts";
import { logHeader } from "./termination/log.ts";
import { Monitor } from "./termination/monitor.ts";
import { isSaddle } from "./termination/saddle.ts";
import { type Attempt, asSaddle, betterOf, concludeAttempt, summarize } from "./termination/summary.ts";
import { type Tolerances, tolerancesOf } from "./termination/tolerances.ts";

/** The settings that an analysis depends on. */
const STRUCTURAL = ["method", "linearSystem", "ordering", "kernel", "threads"] as const;

/** A ray is only as good as the auxiliary solution that it comes from, which has no caller's units to be judged in. */
const AUXILIARY_TOLERANCES: Tolerances = { absolute: Infinity, relative: 0, frame: 1e-11 };

interface Prepared extends Job {
  settings: ResolvedSettings;
  /** What `screenConvexity` left for a factorization to decide, and whether that found Q slightly indefinite. */
  screening: Screening | undefined;
  isIndefinite: boolean;
}

function needSameAnalysis(first: ResolvedSettings, second: ResolvedSettings): boolean {
  return STRUCTURAL.every((name) => first[name] === second[name]);
}

function isSubset(members: Uint8Array, others: Uint8Array): boolean {
  return members.every((isMember, i) => isMember <= others[i]);
}

function isNormal({ plan, structure }: Workspace): boolean {
  return plan.product.columns[0] < structure.n - structure.lowRankColumns;
}

/** Undefined if an analysis in `work` has passed its deadline. */
export function inTime<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof AnalysisTimeout) return undefined;
    throw error;
  }
}

export class Engine {
  private prepared: Prepared;
  /** Of everything that lasts from one solve to the next. */
  private readonly memory: Memory;
  /** Whether a solve has changed the loaded problem, by moving its origin or enclosing it. */
  private isAltered: boolean = false;
  private analyses: number = 0;
  /** Since the last solve. */
  private setupSeconds: number = 0;
  private analysisSeconds: number = 0;

  /** `started` is when the caller began to validate the model, and `deadline` when the analysis must end, by `performance.now()`. */
  constructor(form: Form, settings: ResolvedSettings, started: number, memory: Memory, deadline: number = Infinity) {
    this.memory = memory;
    this.prepared = this.prepare(form, settings, started, undefined, deadline);
  }

  get job(): Job {
    return this.prepared;
  }

  /** The job, with the caller's problem in its workspace, in the frame of the last solve if that still stands. */
  restoredJob(): Job {
    const { workspace, program, reduction } = this.prepared;
    if (this.isAltered) loadProblem(workspace, program, reduction);
    this.isAltered = false;
    return this.prepared;
  }

  /** Takes on new values or settings. If it throws, nothing has changed. */
  change(model: Model, settings: ResolvedSettings, started: number): void {
    const previous = this.prepared;
    if (model === previous.model && needSameAnalysis(settings, previous.settings)) return;
    this.isAltered = true;
    this.prepared = this.prepare(toForm(model, this.memory, previous), settings, started, previous, Infinity);
    this.isAltered = false;
  }

  solve(settings: ResolvedSettings, warmStart: Point | undefined, started: number, memory: Memory): Result {
    const { model, workspace } = this.prepared;
    const begun = now();
    const budget = new Budget(settings, started);
    const auxiliary: Auxiliary = (form, phase, suffices) =>
      budget.during(phase, () =>
        this.delegate(form, { ...settings, polish: true }, { ...AUXILIARY_TOLERANCES, suffices }, budget),
      );
    this.isAltered ||= workspace.frame.isMoved;
    this.restoredJob();
    this.isAltered = settings.method === "guo-wu";
    workspace.system.factorizations = 0;
    workspace.system.factorSeconds = 0;
    workspace.system.team.forgetWork();
    if (settings.verbose) logHeader(this.prepared);
    const tolerances = tolerancesOf(settings);
    let attempt = this.attempt(settings, tolerances, budget, memory, warmStart, auxiliary);
    if (warmStart && attempt.isLost && settings.method === "mehrotra") {
      budget.note("the warm start has led nowhere; starting again without it");
      this.isAltered = true;
      this.restoredJob();
      attempt = this.attempt(settings, tolerances, budget, memory, undefined, auxiliary);
    }
    if (this.rebalance(attempt, settings))
      attempt = this.attempt(settings, tolerances, budget, memory, undefined, auxiliary);
    if (
      attempt.isLost &&
      settings.linearSystem === "auto" &&
      workspace.plan.product.columns.length > 0 &&
      settings.method === "mehrotra"
    ) {
      budget.note("the normal equations have lost their accuracy; starting again on the augmented system");
      attempt = betterOf(
        attempt,
        this.delegate(this.prepared, { ...settings, linearSystem: "augmented" }, tolerances, budget),
      );
      this.analyses++;
    }
    // The quadratic rows enter a proof by their tangents at this point.
    if (attempt.outcome.certificate?.point) attempt.point.x.set(attempt.outcome.certificate.point);
    return summarize(model, attempt, budget.iterations, this.takeInfo((now() - begun) / 1000));
  }

  private prepare(
    form: Form,
    settings: ResolvedSettings,
    started: number,
    previous: Prepared | undefined,
    deadline: number,
  ): Prepared {
    const { model, program, rowOf, quadratics } = form;
    if (settings.method === "guo-wu" && program.groups.length > 0) {
      throw new InputError('method "guo-wu" is for quadratic programs only, and takes no cones or quadratic rows');
    }
    const analysedBefore = this.analysisSeconds;
    const hasSameQ = previous?.model.Q === model.Q;
    const screening = hasSameQ ? previous.screening : screenConvexity(model, this.memory);
    const reduction = presolve(program, this.memory);
    const fits =
      previous && haveSamePattern(previous.program, program) && covers(previous.workspace.structure, reduction.remains);
    const isReused = fits && needSameAnalysis(settings, previous.settings);
    // Once one reduction has been undone others are likely to be, so the new structure leaves nothing out.
    const included = previous && !fits ? undefined : reduction.remains;
    const workspace = isReused ? previous.workspace : this.analyse(program, included, settings, deadline);
    const programDuals = rowOf && this.memory.workDoubles(program.A.rows);
    const prepared = {
      model,
      program,
      rowOf,
      quadratics,
      programDuals,
      reduction,
      workspace,
      settings,
      screening,
      isIndefinite: false,
    };
    loadProblem(workspace, program, reduction);
    if (screening) {
      const isKnown = hasSameQ && isSubset(reduction.remains, previous.reduction.remains);
      prepared.isIndefinite = isKnown ? previous.isIndefinite : confirmConvexity(prepared, screening);
    }
    if (!isReused) this.analyses++;
    this.setupSeconds += (now() - started) / 1000 - (this.analysisSeconds - analysedBefore);
    return prepared;
  }

  /** Restates the quadratic rows whose cones turn out to be badly conditioned at the attempt's point. Returns whether it did. */
  private rebalance({ outcome, status, point }: Attempt, settings: ResolvedSettings): boolean {
    const previous = this.prepared;
    const hasEnded = outcome.end === "converged" || outcome.end === "stalled";
    const quadratics =
      previous.quadratics && hasEnded && rebalancedCones(previous.quadratics, point.x, status !== "optimal");
    if (!quadratics) return false;
    const form = toForm(previous.model, this.memory, { ...previous, quadratics });
    this.prepared = this.prepare(form, settings, now(), previous, Infinity);
    return true;
  }

  private analyse(
    program: Program,
    included: Uint8Array | undefined,
    settings: ResolvedSettings,
    deadline: number,
  ): Workspace {
    const started = now();
    const structure = buildStructure(program, included, settings.method === "guo-wu", this.memory);
    const workspace = createWorkspace(structure, settings, this.memory, deadline);
    this.analysisSeconds += (now() - started) / 1000;
    return workspace;
  }

  private attempt(
    settings: ResolvedSettings,
    tolerances: Tolerances,
    budget: Budget,
    memory: Memory,
    warmStart?: Point,
    auxiliary?: Auxiliary,
  ): Attempt {
    const { screening, isIndefinite } = this.prepared;
    const monitor = new Monitor(this.prepared, tolerances, budget, memory);
    const outcome =
      findEvidentConflict(monitor) ??
      (settings.method === "guo-wu"
        ? solveByGuoWu(monitor, auxiliary)
        : solveByMehrotra(monitor, settings, warmStart, auxiliary));
    const attempt = concludeAttempt(monitor, outcome);
    const isAtEnd = attempt.status === "optimal" || outcome.end === "stalled";
    return isAtEnd && isIndefinite && screening && isSaddle(monitor, screening, memory) ? asSaddle(attempt) : attempt;
  }

  /** Solves a problem on an engine of its own, and counts its factorizations with ours. */
  private delegate(
    form: Form,
    settings: ResolvedSettings,
    tolerances: Tolerances,
    budget: Budget,
  ): Attempt | undefined {
    return withPool((memory) => {
      const engine = inTime(() => new Engine(form, settings, now(), memory, budget.deadline));
      if (!engine) return undefined;
      const attempt = engine.attempt(settings, tolerances, budget, memory);
      const { system } = this.prepared.workspace;
      system.factorizations += engine.prepared.workspace.system.factorizations;
      system.factorSeconds += engine.prepared.workspace.system.factorSeconds;
      return attempt;
    });
  }

  private takeInfo(solveSeconds: number): Info {
    const { plan, heap, system } = this.prepared.workspace;
    const { method, nonzeros, flops } = plan.symbolic.ordering;
    const { setupSeconds: setup, analysisSeconds: analysis } = this;
    const factorization = system.factorSeconds;
    this.setupSeconds = 0;
    this.analysisSeconds = 0;
    return {
      linearSystem: isNormal(this.prepared.workspace) ? "normal" : "augmented",
      ordering: method,
      kernel: heap.kernel,
      threads: system.team.threadsThatWorked,
      factorNonzeros: nonzeros,
      factorFlops: flops,
      symbolicFactorizations: this.analyses,
      numericFactorizations: system.factorizations,
      seconds: {
        setup,
        analysis,
        factorization,
        iteration: solveSeconds - factorization,
        total: setup + analysis + solveSeconds,
      },
    };
  }
}
