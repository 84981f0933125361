// The public face of the MPC builder.
import { haveSameLayout, ReusedSolver } from "../builders/reused-solver.ts";
import { InputError } from "../input-error.ts";
import { readVector } from "../problem/fields.ts";
import type { Model } from "../problem/model.ts";
import type { Problem, Vector } from "../problem/problem.ts";
import { type ResolvedSettings, resolveSettings } from "../problem/resolve-settings.ts";
import type { Point, Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { toModel } from "../problem/validate.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { outputsOf } from "./appraisal.ts";
import { describeConflict } from "./conflict.ts";
import { readDesign, updatedDesign } from "./design.ts";
import { type Formulation, formulate, modelAt } from "./formulation.ts";
import { gainOf, noGain } from "./gain.ts";
import { Planner } from "./planner.ts";
import { nextStart } from "./start.ts";
import type { Changes, ControlProblem, Gain, Plan } from "./types.ts";

const SOURCE_NOTES: Record<Plan["source"], string> = {
  solution: "",
  unfinished: " The unfinished plan is applied, as far as it improves on the last one.",
  fallback: " The fallback is applied.",
};
const OPEN_LOOP: string = " No stabilizing gain was found, so it runs in open loop.";

/** A linear model predictive controller. Call `step` once at each tick, and apply the input that it returns. */
export class Controller {
  readonly #settings: ResolvedSettings;
  readonly #solver: ReusedSolver;
  /** Apart from the other, so that a gain disturbs no step, and an update no gain. It is idle until a gain is asked for. */
  readonly #gainSolver: ReusedSolver;
  readonly #planner: Planner;
  #formulation: Formulation;
  /** The problem of the last step, whose vectors the next one reuses. */
  #model: Model | undefined;
  #start: Point | undefined;
  #last: { formulation: Formulation; source: Plan["source"]; point: Point } | undefined;

  constructor(problem: ControlProblem, settings?: Settings, ...extra: []) {
    refuseExtra("new Controller", settings, extra);
    this.#settings = resolveSettings(settings);
    this.#solver = new ReusedSolver(settings, "each cost");
    this.#gainSolver = new ReusedSolver({ kernel: settings?.kernel, threads: settings?.threads }, "each cost");
    this.#formulation = formulate(readDesign(problem));
    // Loading now refuses a cost that is not convex before the loop needs an input.
    this.#solver.load(this.#formulation.model);
    this.#planner = new Planner(this.#formulation.design.sizes);
    // A step that has just run out of time should not have to solve the Riccati equation.
    if (this.#settings.timeLimit < Infinity) this.#formulation.feedback();
  }

  /** Replaces any fields but `horizon`, for the steps to come. If it throws, the controller is as it was. */
  update(changes: Changes, ...extra: []): void {
    refuseExtra("update", changes, extra);
    const before = this.#formulation;
    const after = formulate(updatedDesign(before.design, changes), before);
    if (after.skeleton !== before.skeleton) this.#solver.load(after.model);
    if (!haveSameLayout(after.model, before.model)) this.#start = undefined;
    this.#formulation = after;
  }

  /** Plans from the measured state, going on from the last step. `settings` override the constructor's, this once. */
  step(state: Vector, settings?: Settings, ...extra: []): Plan {
    refuseExtra("step", settings, extra);
    const formulation = this.#formulation;
    const { previousInput } = formulation.design;
    const now = this.#read(state);
    this.#model = modelAt(formulation, now, previousInput, this.#model);
    const result = this.#solver.solve(this.#model, this.#start, settings);
    const reason = this.#explain(result, this.#model, settings);
    const { source, cost, violation } = this.#planner.choose(formulation, now, result);
    const { path } = this.#planner;
    const { input, inputs, states } = path.copy();
    this.#start = nextStart(formulation, result, source, path, this.#start);
    this.#last = { formulation, source, point: result };
    previousInput.set(input);
    return {
      status: result.status,
      message: reason + SOURCE_NOTES[source] + (source === "solution" || formulation.feedback() ? "" : OPEN_LOOP),
      source,
      input,
      inputs,
      states,
      outputs: outputsOf(formulation, path),
      cost: source === "fallback" ? Number.NaN : cost,
      violation,
      iterations: result.iterations,
      info: result.info,
    };
  }

  /** The local feedback gain ∂u₀/∂x₀ of the last plan. */
  gain(...extra: []): Gain {
    refuseExtra("gain", undefined, extra);
    if (!this.#last) throw new InputError("there is no gain before the first step");
    const { formulation, source, point } = this.#last;
    if (source !== "solution") return noGain(formulation, `The last plan is no solution: its source is "${source}".`);
    const { states, previousInput } = this.#planner.path;
    return gainOf(formulation, { model: modelAt(formulation, states[0], previousInput), point }, this.#gainSolver);
  }

  /** The plain problem that `step(state)` would solve, which the caller owns. */
  problem(state: Vector, ...extra: []): Problem {
    refuseExtra("problem", state, extra);
    return toModel(modelAt(this.#formulation, this.#read(state), this.#formulation.design.previousInput));
  }

  #explain({ certificate, message }: Result, model: Model, settings: Settings | undefined): string {
    if (!certificate?.rowDuals) return message;
    return describeConflict(this.#formulation, model, certificate, resolveSettings(settings, this.#settings));
  }

  #read(state: Vector): Float64Array {
    return readVector(state, this.#formulation.design.sizes.states, "state");
  }
}
