// The public interface of the interior-point method.

import { InputError } from "../input-error.ts";
import { OWNED, withPool } from "../kernels/pool.ts";
import { borrowingRule } from "../problem/borrowing.ts";
import type { DataDirection, Derivative, Gradient, LossGradient } from "../problem/derivatives.ts";
import type { Model } from "../problem/model.ts";
import type { ProblemInput, ProblemUpdate } from "../problem/problem.ts";
import { type ResolvedSettings, resolveSettings } from "../problem/resolve-settings.ts";
import type { Point, Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { readStart, toModel, updatedModel } from "../problem/validate.ts";
import { refuseExtra, refuseSecond } from "../sparse/extra-arguments.ts";
import { givenTriangles, type Triangles } from "../sparse/triangles.ts";
import { now } from "./clock.ts";
import { Sensitivity } from "./derivatives/sensitivity.ts";
import { Engine, inTime } from "./engine.ts";
import { hasCones, toForm } from "./form/program.ts";
import { startWorkersFor } from "./linear/threads.ts";
import { summarizeUnstarted } from "./summary.ts";

function givenStart({ warmStart }: ResolvedSettings, model: Model): Point | undefined {
  return typeof warmStart === "object" ? readStart(warmStart, model) : undefined;
}

/** Solves a convex quadratic program. It neither changes nor keeps its arguments. */
export function solve(problem: ProblemInput, settings?: Settings): Result {
  const started = now();
  const resolved = resolveSettings(settings);
  startWorkersFor(problem, resolved, true);
  const mayBorrow = borrowingRule(problem, resolved);
  return withPool((memory) => {
    const model = toModel(problem, memory);
    const start = givenStart(resolved, model);
    const deadline = started + 1000 * resolved.timeLimit;
    const engine = inTime(() => new Engine(toForm(model, memory), resolved, started, memory, deadline));
    return (
      engine?.solve(resolved, start, started, memory) ?? summarizeUnstarted(model, (now() - started) / 1000, memory)
    );
  }, mayBorrow);
}

/** A problem that is analysed once, and then solved again and again as its values change. */
export class Solver {
  readonly #engine: Engine;
  readonly #settings: ResolvedSettings;
  /** The last solution, or before the first solve the warm start of the settings. */
  #start: Point | undefined;
  #isSolving: boolean = false;
  /** Whether `#start` is the solution of the problem as it stands, and what has been found of its derivatives. */
  #isSolved: boolean = false;
  #sensitivity: Sensitivity | undefined;
  readonly #triangles: Triangles;

  constructor(problem: ProblemInput, settings?: Settings, ...extra: []) {
    refuseExtra("Solver", settings, extra);
    const started = now();
    const resolved = resolveSettings(settings);
    startWorkersFor(problem, resolved);
    const model = toModel(problem);
    if (model.integers) throw new InputError("a Solver and its derivatives take no integers: use solve()");
    this.#triangles = givenTriangles(problem.Q);
    this.#start = givenStart(resolved, model);
    this.#settings = { ...resolved, warmStart: resolved.warmStart !== false };
    this.#engine = new Engine(toForm(model, OWNED), resolved, started, OWNED);
  }

  /** Replaces any part of the problem. If it throws, the solver is as it was. */
  update(update: ProblemUpdate, ...extra: []): void {
    refuseExtra("update", update, extra, "put all the changes in one object");
    const started = now();
    this.#refuseReentry();
    this.#change(updatedModel(this.#engine.job.model, update), this.#settings, started);
  }

  /** Solves from the last solution. `settings` override the constructor's, for this call only. */
  solve(settings?: Settings, ...extra: []): Result {
    refuseExtra("solve", settings, extra);
    const started = now();
    const { model } = this.#engine.job;
    const resolved = resolveSettings(settings, this.#settings);
    const start = resolved.warmStart === true ? this.#start : givenStart(resolved, model);
    this.#refuseReentry();
    this.#change(model, resolved, started);
    this.#isSolving = true;
    try {
      const result = withPool((memory) => this.#engine.solve(resolved, start, started, memory));
      this.#isSolved = result.status === "optimal";
      if (this.#isSolved) this.#start = readStart(result, model);
      return result;
    } finally {
      this.#isSolving = false;
    }
  }

  /** The rates at which the last solution changes as the data move along `direction`. */
  derivative(direction: DataDirection, ...extra: []): Derivative {
    refuseSecond("derivative", direction, extra);
    return this.#differentiate().derivative(direction);
  }

  /** The gradient of a loss with respect to the data, from its gradient with respect to the last solution. */
  gradient(loss: LossGradient, ...extra: []): Gradient {
    refuseSecond("gradient", loss, extra);
    return this.#differentiate().gradient(loss, this.#triangles);
  }

  #differentiate(): Sensitivity {
    this.#refuseReentry();
    if (hasCones(this.#engine.job.model))
      throw new InputError("derivatives are for quadratic programs only, and this problem has cones or quadratic rows");
    if (!this.#isSolved || !this.#start)
      throw new InputError(
        "derivatives need a solution: call solve() after the last update, and check that it is optimal",
      );
    this.#sensitivity ??= new Sensitivity(this.#engine.restoredJob(), this.#start);
    return this.#sensitivity;
  }

  #change(model: Model, settings: ResolvedSettings, started: number): void {
    this.#sensitivity = undefined;
    this.#engine.change(model, settings, started);
    this.#isSolved = false;
  }

  #refuseReentry(): void {
    if (this.#isSolving) throw new Error("a Solver cannot be updated or solved from within its own onIteration");
  }
}
