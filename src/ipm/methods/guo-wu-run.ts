// The main loop of the paper's method, within an enclosure that grows for as long as it distorts the answer.
// Every iterate is judged on the caller's own problem, so a distorted one can never pass for optimal.
import { COMPLEMENTARITY } from "../../kernels/loops/totals.ts";
import type { Monitor } from "../monitor.ts";
import { allowErrors, meanProduct } from "../newton.ts";
import { LIGHT, Regularizer } from "../regularizer.ts";
import { guoWuIteration } from "./guo-wu.ts";
import { type Enclosure, enlargeIfBinding, startCentred, withoutBox } from "./guo-wu-start.ts";
import { type Outcome, STALLED } from "./outcome.ts";

/** Past this product of box and cost no digits of the problem itself are left. */
const LARGEST_ENCLOSURE: number = 1e15;
/** Once the enclosed problem's gap is this share of the tolerance, a smaller one will mend nothing. */
const EXHAUSTED: number = 1e-6;

/** The guarantees need the error in the gap to be small beside a single product. */
function allowSmallErrors({ job: { workspace }, wanted }: Monitor): void {
  const { iterate } = workspace;
  const leeway = Math.max(0.01, (1e-3 * iterate.totals[COMPLEMENTARITY]) / wanted.gap);
  const gap = 0.01 * meanProduct(workspace);
  allowErrors(workspace, iterate, { primal: leeway * wanted.primal, dual: leeway * wanted.dual, gap });
}

/** Follows the central path of one enclosure. Ends with a larger one if this one binds. */
function followPath(monitor: Monitor, enclosure: Enclosure): Outcome | Enclosure {
  const { workspace } = monitor.job;
  const { iterate } = workspace;
  const regularizer = new Regularizer(workspace, LIGHT);
  startCentred(workspace, enclosure);
  monitor.judgeExactly(withoutBox(workspace), iterate.totals[COMPLEMENTARITY]);
  let interruption = monitor.budget.interruption();
  while (!monitor.isConverged) {
    if (interruption) return { end: interruption };
    const larger = enlargeIfBinding(workspace, enclosure);
    if (larger) return larger;
    if (iterate.totals[COMPLEMENTARITY] < EXHAUSTED * monitor.wanted.gap) return STALLED;
    allowSmallErrors(monitor);
    const step = guoWuIteration(workspace, regularizer);
    if (!step) return STALLED;
    monitor.judgeExactly(withoutBox(workspace), iterate.totals[COMPLEMENTARITY]);
    interruption = monitor.endIteration(step);
  }
  return { end: "converged" };
}

export function runGuoWu(monitor: Monitor, first: Enclosure): Outcome {
  let next = followPath(monitor, first);
  while ("box" in next) {
    if (next.box * next.cost > LARGEST_ENCLOSURE) return STALLED;
    monitor.budget.note("an artificial limit binds; starting again in a larger box or at a larger cost");
    next = followPath(monitor, next);
  }
  return next;
}
