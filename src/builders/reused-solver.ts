// One Solver for a sequence of problems, for as long as they fit its pattern.
import { InputError } from "../input-error.ts";
import { Solver } from "../ipm/solver.ts";
import type { Model } from "../problem/model.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Point, Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { add } from "../sparse/algebra.ts";
import type { CscMatrix } from "../sparse/csc.ts";

interface Loaded {
  solver: Solver;
  model: Model;
  /** The solver's own patterns, which hold those of every model since the variables or rows last changed. */
  patterns: Pick<Model, "Q" | "A">;
}

function areSameNames(a: readonly string[] = [], b: readonly string[] = []): boolean {
  return a === b || (a.length === b.length && a.every((name, i) => name === b[i]));
}

/** Whether two models have the same variables and rows, so that a point of one is a point of the other. */
export function haveSameLayout(a: Model, b: Model): boolean {
  return areSameNames(a.variableNames, b.variableNames) && areSameNames(a.rowNames, b.rowNames);
}

export class ReusedSolver {
  private readonly settings: Settings;
  private readonly quadraticSource: string;
  private loaded: Loaded | undefined;

  /** `quadraticSource` is what the caller knows Q as, for the message when it is not convex. */
  constructor(settings: Settings | undefined, quadraticSource: string) {
    this.settings = resolveSettings(settings);
    this.quadraticSource = quadraticSource;
    if (typeof this.settings.warmStart === "object") {
      throw new InputError("warmStart must be true or false here, since each solve starts from the one before");
    }
  }

  /** A matrix that is the same object as last time is not read again. If this throws, nothing has changed. */
  load(model: Model): Solver {
    try {
      this.loaded =
        this.loaded && haveSameLayout(this.loaded.model, model) ? this.reload(this.loaded, model) : this.fresh(model);
      return this.loaded.solver;
    } catch (error) {
      if (!(error instanceof InputError && error.message.startsWith("Q is not"))) throw error;
      throw new InputError(`${this.quadraticSource} must be positive semidefinite. In the problem, ${error.message}`);
    }
  }

  /** Starts from `start`, or else from the last solution, unless the settings ask for cold starts. */
  solve(model: Model, start?: Point): Result {
    return this.load(model).solve({ warmStart: this.settings.warmStart && start });
  }

  private fresh(model: Model, patterns: Loaded["patterns"] = model): Loaded {
    return { solver: new Solver({ ...model, Q: patterns.Q, A: patterns.A }, this.settings), model, patterns };
  }

  private reload({ solver, model: previous, patterns }: Loaded, model: Model): Loaded {
    const widened = (name: "Q" | "A"): CscMatrix =>
      model[name] === previous[name] ? patterns[name] : add(model[name], patterns[name], 1, 0);
    const [Q, A] = [widened("Q"), widened("A")];
    if (Q.values.length > patterns.Q.values.length || A.values.length > patterns.A.values.length) {
      return this.fresh(model, { Q, A });
    }
    const { c, offset, lower, upper, rowLower, rowUpper } = model;
    const matrices = { Q: Q === patterns.Q ? undefined : Q, A: A === patterns.A ? undefined : A };
    solver.update({ c, offset, lower, upper, rowLower, rowUpper, ...matrices });
    return { solver, model, patterns: { Q, A } };
  }
}
