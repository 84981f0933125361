// Runs solvers in turn on the same problems, for bench:peers and bench:large.

import { type Options, refuse } from "../harness/options.ts";
import { type Cell, formatSeconds, startTable } from "../harness/report.ts";
import { median } from "../harness/statistics.ts";
import type { Case } from "../problems/cases.ts";
import { IsolatedSolver } from "../solvers/isolated-solver.ts";
import { OutsideSolver } from "../solvers/outside-solver.ts";
import type { Outcome, Repeats, Runner } from "../solvers/runner.ts";
import { type Comparison, OURS } from "./comparison.ts";

export const NPM_PEERS: readonly string[] = ["clarabel", "highs", "scs"];

export const CONTEST_FLAGS: Record<string, string> = {
  outside: "NAME=COMMAND (an outside solver, as bench/README.md describes; repeat a name for its other back ends)",
  peers: `some of ${NPM_PEERS.join(",")}, or none`,
  only: "REGEX",
  threads: "N (for this solver)",
  checkout: "FOLDER (another built checkout of this solver, in place of this one)",
  rounds: "N (1; a problem gets the median of its first times, and the best of all)",
  json: "FILE",
};

export interface Rules {
  /** The npm peers that run when no flag names another solver. */
  peers: readonly string[];
  /** A new process for each problem, so that its first solve is the first of a process. */
  fresh: boolean;
  timeLimit: number;
  repeats: Repeats;
}

export async function runContest(cases: readonly Case[], options: Options, rules: Rules): Promise<Comparison> {
  const runners = chooseRunners(options, rules);
  const solvers = [...runners.keys()];
  const printRow = startTable(Object.assign({ problem: -26 }, ...solvers.map(columnsOf), { "": -1 }));
  const problems: Comparison["problems"] = [];
  try {
    for (const { name, load } of cases) {
      const { model, reference } = load();
      const samples = solvers.map((): Outcome[] => []);
      for (let round = 0; round < (options.number("rounds") || 1); round++) {
        for (const [i, runner] of [...runners.values()].entries()) {
          samples[i].push(await runner.run(model, reference, rules.timeLimit, rules.repeats));
        }
      }
      const outcomes = samples.map(overRounds);
      printRow(name, ...outcomes.flatMap(cellsOf), outcomes.flatMap(({ command }) => command ?? []).join(", "));
      problems.push({
        name,
        hasCones: model.cones !== undefined,
        outcomes: Object.fromEntries(solvers.map((solver, i) => [solver, outcomes[i]])),
      });
    }
  } finally {
    for (const runner of runners.values()) runner.close();
  }
  const outside = solvers.filter((name) => runners.get(name) instanceof OutsideSolver);
  return { timeLimit: rules.timeLimit, fresh: rules.fresh, solvers, outside, problems };
}

function chooseRunners({ text, texts, number }: Options, { peers, fresh }: Rules): Map<string, Runner> {
  const ours = new IsolatedSolver(OURS, { fresh, threads: number("threads"), checkout: text("checkout") });
  const runners = new Map<string, Runner>([[OURS, ours]]);
  const outside = texts("outside").map(
    (given) => given.match(/^([\w.-]+)=(.*\S.*)$/) ?? refuse(`--outside takes NAME=COMMAND, not "${given}"`),
  );
  const chosen =
    text("peers")
      ?.split(",")
      .filter((name) => name !== "none") ?? (outside.length > 0 ? [] : peers);
  for (const name of chosen) {
    if (!NPM_PEERS.includes(name)) refuse(`--peers takes ${CONTEST_FLAGS.peers}, not "${name}"`);
    runners.set(name, new IsolatedSolver(name, { fresh }));
  }
  for (const name of new Set(outside.map((it) => it[1]))) {
    if (runners.has(name)) refuse(`--outside cannot reuse the name ${name}`);
    runners.set(name, new OutsideSolver(outside.filter((it) => it[1] === name).map((it) => it[2])));
  }
  return runners;
}

/** A problem counts as solved only if it was in every round. */
function overRounds(outcomes: Outcome[]): Outcome {
  return {
    ...(outcomes.find(({ verdict }) => verdict !== "solved") ?? outcomes[0]),
    first: median(outcomes.map(({ first }) => first)),
    best: Math.min(...outcomes.map(({ best }) => best)),
  };
}

function columnsOf(solver: string): Record<string, number> {
  const headings = [`${solver} first`, `${solver} warmed`, `${solver} iter`, `${solver} threads`];
  return Object.fromEntries(headings.map((heading, i) => [heading, Math.max(heading.length, i < 2 ? 16 : 0)]));
}

function cellsOf({ verdict, first, best, iterations, threads }: Outcome): Cell[] {
  return [
    formatSeconds(first),
    `${verdict === "solved" ? "" : `${verdict} `}${formatSeconds(best)}`,
    iterations,
    threads,
  ];
}
