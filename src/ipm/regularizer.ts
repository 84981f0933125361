// Keeps the regularization of a run where the Newton system can be solved.
import type { Regularization } from "./linear/kkt-system.ts";
import { factorizeAtIterate } from "./newton.ts";
import type { Workspace } from "./workspace.ts";

export const LIGHT: Regularization = { primal: 1e-10, dual: 1e-10, noise: 4e-16 };
export const HEAVY: Regularization = { primal: 1e-8, dual: 1e-8, noise: 1e-14 };

/** A solve whose error is this many times what is allowed may well undo the step's gain. */
const HOPELESS: number = 100;
const MOST_SEARCHES: number = 8;
/** Too little lets rounding swamp the factor, and too much makes it another matrix's, so both ways are tried. */
const FACTORS: Regularization[] = [
  { primal: 1, dual: 1, noise: 100 },
  { primal: 300, dual: 1, noise: 1 },
  { primal: 1, dual: 1 / 300, noise: 1 },
  { primal: 1, dual: 300, noise: 1 },
  { primal: 1 / 300, dual: 1, noise: 1 },
];

export class Regularizer {
  private readonly workspace: Workspace;
  private current: Regularization;
  private searches: number = 0;

  constructor(workspace: Workspace, initial: Regularization) {
    this.workspace = workspace;
    this.current = initial;
  }

  /** Factors at the iterate and calls `solve`; again under other regularizations if its last refinement fails. */
  factorizeFor<Direction>(solve: () => Direction): Direction {
    const { workspace } = this;
    const attempt = (regularization: Regularization): Direction => {
      factorizeAtIterate(workspace, regularization);
      return solve();
    };
    const first = attempt(this.current);
    let leastError = workspace.system.lastError;
    if (leastError <= HOPELESS || this.searches++ >= MOST_SEARCHES) return first;
    for (const factor of FACTORS) {
      const { primal, dual, noise } = this.current;
      const trial = { primal: primal * factor.primal, dual: dual * factor.dual, noise: noise * factor.noise };
      const direction = attempt(trial);
      if (!(workspace.system.lastError < leastError / 2)) continue;
      this.current = trial;
      leastError = workspace.system.lastError;
      if (leastError <= HOPELESS) return direction;
    }
    return attempt(this.current);
  }
}
