// The main loop of the default method.
import { LINEAR, SUPPORT } from "../../kernels/loops/totals.ts";
import type { Regularization } from "../linear/kkt-system.ts";
import type { Monitor } from "../monitor.ts";
import { meanProduct } from "../newton.ts";
import { HEAVY, LIGHT } from "../regularizer.ts";
import { Mehrotra } from "./mehrotra.ts";
import { type Outcome, STALLED } from "./outcome.ts";
import { Progress } from "./progress.ts";

export interface Temper {
  regularization: Regularization;
  /** Whether steps may overrun a few limits. */
  isBold: boolean;
}

/** For a first run, and for one after a stall. */
export const BOLD: Temper = { regularization: LIGHT, isBold: true };
export const CAUTIOUS: Temper = { regularization: HEAVY, isBold: false };

/** With no feasible point the duals run off along a Farkas ray, and with no lower bound x runs off along a direction. */
function proveDivergence(monitor: Monitor, startSize: number): Outcome | undefined {
  const { prover } = monitor;
  const farkas = monitor.hasBeenFeasible ? undefined : prover.fromDivergingDuals();
  if (farkas) return { end: "infeasible", certificate: farkas };
  const direction = monitor.hasBeenDualFeasible ? undefined : prover.fromDivergingVariables(startSize);
  return direction && { end: "unbounded", certificate: direction };
}

/** Iterates from the workspace's iterate, whose residuals are computed, until something ends the run. */
export function runMehrotra(monitor: Monitor, { regularization, isBold }: Temper): Outcome {
  const { workspace } = monitor.job;
  const { kernels, iterate } = workspace;
  const method = new Mehrotra(monitor, regularization);
  const progress = new Progress(monitor, isBold);
  const startSize = kernels.largestOf(iterate.primal, 0, iterate.n);
  monitor.judge(iterate);
  let interruption = monitor.budget.interruption();
  for (let step = 1; !monitor.isConverged; ) {
    if (interruption) return { end: interruption };
    const advice = progress.advise(step);
    if (advice === "give up") return STALLED;
    if (advice === "restart") method.restart();
    step = advice === "restart" ? 1 : method.iterate(progress.isBold, step);
    const mu = meanProduct(workspace);
    if (!Number.isFinite(mu + iterate.totals[LINEAR] + iterate.totals[SUPPORT])) return STALLED;
    monitor.judge(iterate);
    interruption = monitor.endIteration({ mu, step });
    const proof = monitor.isNear ? undefined : proveDivergence(monitor, startSize);
    if (proof) return proof;
  }
  return { end: "converged" };
}
