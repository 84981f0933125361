// A problem, analysed and loaded, ready to be solved any number of times.

import { InputError } from "../input-error.ts";
import { type Memory, withPool } from "../kernels/pool.ts";
import type { Model } from "../problem/model.ts";
import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { Info, Point, Result } from "../problem/result.ts";
import { AnalysisTimeout } from "../sparse/deadline.ts";
import type { Screening } from "../sparse/semidefinite.ts";
import { now } from "./clock.ts";
import { presolve } from "./form/presolve.ts";
import { type Form, haveSamePattern, toForm } from "./form/program.ts";
import { buildStructure, covers } from "./form/structure.ts";
import { runAttempts, type Solve } from "./recovery/attempts.ts";
import type { Auxiliary } from "./recovery/diagnosis.ts";
import { isSaddle } from "./recovery/saddle.ts";
import { summarize } from "./summary.ts";
import { Budget } from "./termination/budget.ts";
import { Incumbent } from "./termination/incumbent.ts";
import { logHeader } from "./termination/log.ts";
import { loadGiven } from "./verdict/audit.ts";
import { Meter } from "./verdict/meter.ts";
import { type Tolerances, Verdict } from "./verdict/verdict.ts";
import { confirmConvexity, screenConvexity } from "./workspace/convexity.ts";
import { loadProblem } from "./workspace/load.ts";
import type { Rotations } from "./workspace/rotations.ts";
import type { Job } from "./workspace/translate.ts";
import { takeUnits } from "./workspace/units.ts";
import { createWorkspace, type Workspace } from "./workspace/workspace.ts";

/** The settings that an analysis depends on. */
const STRUCTURAL = ["method", "linearSystem", "ordering", "kernel", "threads"] as const;

/** A ray is only as good as the auxiliary solution that it comes from. */
const AUXILIARY_TOLERANCES: Tolerances = { absolute: 1e-12, relative: 1e-12 };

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
  /** Whether the workspace holds something other than the problem as it was loaded, beyond what its frame and rotations tell. */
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
    if (this.isAltered) this.reload();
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
    const { model, workspace, screening, isIndefinite } = this.prepared;
    const begun = now();
    const budget = new Budget(settings, started);
    const tolerances = { absolute: settings.absoluteTolerance, relative: settings.relativeTolerance };
    const auxiliary: Auxiliary = (form, phase, suffices) =>
      budget.during(phase, () => this.delegate(form, { ...settings, polish: true }, budget, suffices));
    workspace.system.factorizations = 0;
    workspace.system.factorSeconds = 0;
    workspace.system.team.forgetWork();
    if (settings.verbose) logHeader(this.prepared);
    const { incumbent, monitor } = this.run(settings, tolerances, budget, memory, { warmStart, auxiliary });
    const { evidence } = incumbent;
    if (isIndefinite && screening && !incumbent.isProved && (incumbent.status === "optimal" || !budget.interruption()))
      incumbent.amend({ isSaddle: isSaddle(this.restoredJob(), evidence.point, screening) });
    const finding = incumbent.finding ?? incumbent.verdict.judge(evidence);
    const hasRunAway = Boolean(monitor?.hasRunAway) && incumbent.hasFeasiblePoint;
    const ending = { evidence, finding, interruption: budget.interruption(), hasRunAway };
    return summarize(model, ending, budget.iterations, this.takeInfo((now() - begun) / 1000));
  }

  private run(
    settings: ResolvedSettings,
    tolerances: Tolerances,
    budget: Budget,
    memory: Memory,
    { warmStart, auxiliary, suffices }: Pick<Solve, "warmStart" | "auxiliary" | "suffices">,
  ): Solve {
    const job = this.prepared;
    const incumbent = new Incumbent(new Verdict(job.meter, tolerances, memory), memory);
    const reload = (): void => {
      if (this.isAltered || job.workspace.frame.isMoved || job.rotations.hasChanged) this.reload();
      this.isAltered = settings.method === "guo-wu";
    };
    const solve = { job, settings, budget, memory, incumbent, warmStart, auxiliary, suffices, reload };
    runAttempts(solve);
    return solve;
  }

  private reload(): void {
    this.prepared.rotations = this.load(this.prepared);
    this.isAltered = false;
  }

  private load({ model, program, reduction, workspace, meter }: Omit<Job, "rotations">): Rotations {
    const { given } = workspace.audit;
    loadGiven(given, model);
    given.place.set(workspace.structure.place);
    given.remains.set(reduction.remains);
    const rotations = loadProblem(workspace, program, reduction, this.memory);
    meter.components = takeUnits(workspace, program, reduction, this.memory);
    workspace.frame.unify();
    return rotations;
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
    const workspace = isReused ? previous.workspace : this.analyse(form, included, settings, deadline);
    const meter = new Meter(model, workspace.audit, workspace.kernels, this.memory);
    const rotations = this.load({ model, program, reduction, workspace, meter });
    const prepared = {
      model,
      program,
      rowOf,
      quadratics,
      reduction,
      workspace,
      meter,
      rotations,
      settings,
      screening,
      isIndefinite: false,
    };
    if (screening) {
      const isKnown = hasSameQ && isSubset(reduction.remains, previous.reduction.remains);
      prepared.isIndefinite = isKnown ? previous.isIndefinite : confirmConvexity(prepared, screening);
    }
    if (!isReused) this.analyses++;
    this.setupSeconds += (now() - started) / 1000 - (this.analysisSeconds - analysedBefore);
    return prepared;
  }

  private analyse(
    { model, program }: Form,
    included: Uint8Array | undefined,
    settings: ResolvedSettings,
    deadline: number,
  ): Workspace {
    const started = now();
    const structure = buildStructure(program, included, settings.method === "guo-wu", this.memory);
    const workspace = createWorkspace(structure, model, settings, this.memory, deadline);
    this.analysisSeconds += (now() - started) / 1000;
    return workspace;
  }

  /** Solves an auxiliary problem on an engine of its own, and counts its factorizations with ours. */
  private delegate(
    form: Form,
    settings: ResolvedSettings,
    budget: Budget,
    suffices: NonNullable<Solve["suffices"]>,
  ): void {
    withPool((memory) => {
      const engine = inTime(() => new Engine(form, settings, now(), memory, budget.deadline));
      if (!engine) return;
      const { incumbent, monitor } = engine.run(settings, AUXILIARY_TOLERANCES, budget, memory, { suffices });
      // The polish of a run that was cut short is a point that a longer run would never try.
      if (!monitor?.hasSufficed && (monitor?.isConverged || !budget.interruption())) suffices(incumbent.evidence);
      const { system } = this.prepared.workspace;
      system.factorizations += engine.prepared.workspace.system.factorizations;
      system.factorSeconds += engine.prepared.workspace.system.factorSeconds;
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
