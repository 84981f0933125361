// What a solve tries, and when. Each attempt only adds to the incumbent's evidence, so none can lose an answer.
import type { ResolvedSettings } from "../../problem/resolve-settings.ts";
import type { Point } from "../../problem/result.ts";
import { estimateLength, startCold } from "../iteration/cold-start.ts";
import { runGuoWu } from "../iteration/guo-wu-run.ts";
import { type Enclosure, LARGE_ENCLOSURE, SMALL_ENCLOSURE } from "../iteration/guo-wu-start.ts";
import { runMehrotra } from "../iteration/mehrotra.ts";
import { polish } from "../iteration/polish.ts";
import { runWarm } from "../iteration/warm-start.ts";
import { Monitor, type Session } from "../termination/monitor.ts";
import { offerEvidentConflict } from "../termination/ray-candidates.ts";
import { type Auxiliary, seekDirection, seekFeasibility } from "./diagnosis.ts";

export interface Solve extends Session {
  settings: ResolvedSettings;
  warmStart?: Point | undefined;
  /** Absent where this is itself an auxiliary problem. */
  auxiliary?: Auxiliary | undefined;
  /** Puts the problem back as it was loaded. */
  reload(): void;
  /** Of the last run. */
  monitor?: Monitor;
}

interface Attempt {
  /** For the log. */
  note?: string;
  when(solve: Solve): boolean;
  run(solve: Solve): void;
}

function runMethod(solve: Solve, method: (monitor: Monitor) => void): void {
  solve.reload();
  solve.monitor = new Monitor(solve);
  method(solve.monitor);
  if (solve.settings.method === "mehrotra") polish(solve.monitor, solve.settings.polish);
  solve.monitor.close();
}

function runCold(solve: Solve, enclosure: Enclosure): void {
  const { job, settings, memory } = solve;
  runMethod(solve, (monitor) => {
    if (settings.method === "guo-wu") runGuoWu(monitor, enclosure, estimateLength(job.workspace, memory));
    else runMehrotra(monitor, startCold(job.workspace, memory), settings.polish);
  });
}

function isOpen({ incumbent, monitor }: Solve): boolean {
  return !monitor?.isOptimal && !incumbent.evidence.direction;
}

/** A point within the tolerances, from a run that never met its own aim for the limits, may be infeasible by less. */
function isFeasibilityOpen({ incumbent, monitor }: Solve): boolean {
  const hasMetAim = monitor !== undefined && monitor.leastExcess.primal <= 1;
  return !incumbent.hasFeasiblePoint && !(incumbent.status === "optimal" && hasMetAim);
}

const ATTEMPTS: Attempt[] = [
  {
    when: ({ warmStart, settings }) => warmStart !== undefined && settings.method === "mehrotra",
    run: (solve) => runMethod(solve, (monitor) => runWarm(monitor, solve.warmStart as Point, solve.settings.polish)),
  },
  { when: isOpen, run: (solve) => runCold(solve, LARGE_ENCLOSURE) },
  {
    note: "solving the feasibility problem for a certificate",
    when: (solve) => solve.auxiliary !== undefined && isFeasibilityOpen(solve),
    run: (solve) => {
      solve.reload();
      seekFeasibility(solve, solve.auxiliary as Auxiliary);
    },
  },
  {
    note: "solving the recession problem for a certificate",
    when: (solve) => solve.auxiliary !== undefined && isOpen(solve) && solve.incumbent.hasFeasiblePoint,
    run: (solve) => {
      solve.reload();
      seekDirection(solve, solve.auxiliary as Auxiliary);
    },
  },
  {
    note: "starting again in a smaller box",
    when: (solve) => isOpen(solve) && solve.settings.method === "guo-wu",
    run: (solve) => runCold(solve, SMALL_ENCLOSURE),
  },
];

/** Ends once there is a proof, or once the budget is spent and there is some point to return. */
export function runAttempts(solve: Solve): void {
  const { job, incumbent, budget } = solve;
  offerEvidentConflict(job, incumbent);
  for (const { note, when, run } of ATTEMPTS) {
    if (incumbent.isProved || solve.monitor?.hasSufficed || (incumbent.finding && budget.interruption())) return;
    if (!when(solve)) continue;
    if (note) budget.note(note);
    run(solve);
  }
}
