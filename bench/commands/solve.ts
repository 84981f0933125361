import type { Model } from "../../src/problem/model.ts";
import type { Info, Status } from "../../src/problem/result.ts";
import type { Settings } from "../../src/problem/settings.ts";
import { plantedProblems } from "../families/planted.ts";
import { tinyConeProblems } from "../families/planted-cones.ts";
import { tinyProblems } from "../families/tiny.ts";
import { importBuilt } from "../harness/built.ts";
import { type Options, readOptions, refuse } from "../harness/options.ts";
import { formatSeconds, saveJson, startTable } from "../harness/report.ts";
import { geometricMean, shiftedMean } from "../harness/statistics.ts";
import { timed } from "../harness/timing.ts";
import { warmUp } from "../harness/warm-up.ts";
import { type Judgement, judge } from "../judge/judge.ts";
import { listProblems, readProblem, withAtMost } from "../problems/problem-files.ts";
import { problemName, type Reference, referenceFor } from "../problems/reference.ts";
import { ALL_KINDS } from "../restate/kinds.ts";
import { type Known, knownFromReference } from "../restate/known.ts";
import { reportTrials } from "../restate/report.ts";
import { shuffle } from "../restate/shuffle.ts";
import { RUNS, runTrials } from "../restate/trials.ts";

const FAMILIES: Record<string, typeof tinyProblems> = {
  tiny: tinyProblems,
  "tiny-cones": tinyConeProblems,
  planted: plantedProblems,
};

const USAGE: string = `npm run bench:solve -- FOLDERS_OR_FILES [flags]

Solves each problem and judges the answer from the original data. Exits with 1 on a refuted claim or an error.
With --restate, solves each in other units and forms, and grades the answers against the known one. In place of a folder,
${Object.keys(FAMILIES).join(" or ")} then names a seeded family of small problems whose answers are known exactly.`;

const FLAGS: Record<string, string> = {
  absolute: "EPS (solve to, and judge by, this absolute tolerance)",
  shuffle: "SEED (permute rows and columns and rescale them by 1/8 to 8)",
  restate: `all, or some of ${ALL_KINDS.join(",")}`,
  runs: `all, or some of ${RUNS.join(",")} (cold)`,
  seed: "N (1; of the restatements and the families)",
  count: "N (2000 problems of a family)",
  list: "N (2 failures of each kind and grade)",
  dump: "FOLDER (write the listed failures there as problem files)",
  code: "dist|src (dist)",
  "max-variables": "N",
  only: "REGEX",
  json: "FILE",
  method: "mehrotra|guo-wu",
  "absolute-tolerance": "EPS",
  "relative-tolerance": "EPS",
  "max-iterations": "N",
  "time-limit": "SECONDS",
  "linear-system": "auto|normal|augmented",
  ordering: "auto|amd|nested-dissection|natural",
  kernel: "auto|simd|js",
  threads: "auto|N",
};

const options: Options = readOptions(USAGE, FLAGS);
const { InputError, solve } = await (options.text("code") === "src"
  ? import("../../src/index.ts")
  : importBuilt("index"));

interface Run extends Judgement {
  name: string;
  /** `error` when reading or solving threw. */
  status: Status | "error";
  reference: Reference;
  variables?: number;
  iterations?: number;
  seconds?: number;
  info?: Info;
}

function settingsFrom({ number, text }: Options): Settings {
  const absolute = number("absolute");
  const settings = {
    method: text("method"),
    absoluteTolerance: number("absolute-tolerance") ?? absolute,
    relativeTolerance: number("relative-tolerance") ?? (absolute === undefined ? undefined : 0),
    maxIterations: number("max-iterations"),
    timeLimit: number("time-limit"),
    linearSystem: text("linear-system"),
    ordering: text("ordering"),
    kernel: text("kernel"),
    threads: text("threads") === "auto" ? "auto" : number("threads"),
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

function selectFiles(places: string[]): string[] {
  return withAtMost(listProblems(places, options.selects), options.number("max-variables"));
}

function runFile(path: string, settings: Settings): Run {
  const name = problemName(path);
  const reference = referenceFor(path);
  const seed = options.number("shuffle");
  try {
    const original = readProblem(path);
    const model: Model = seed === undefined ? original : shuffle(original, seed).model;
    const { value: result, seconds } = timed(() => solve(model, settings));
    const judgement = judge(model, result, { ...reference, absolute: options.number("absolute") });
    const { status, iterations, info } = result;
    return { name, status, ...judgement, variables: model.c.length, iterations, seconds, info, reference };
  } catch (error) {
    return { name, status: "error", verdict: "unsolved", remark: String(error), reference };
  }
}

function runFiles(paths: string[], settings: Settings): Run[] {
  const printRow = startTable({
    problem: -22,
    variables: 9,
    status: -15,
    verdict: -8,
    iter: 4,
    time: 8,
    primal: 7,
    dual: 7,
    gap: 7,
    "peer iter": 9,
    "": -1,
  });
  return paths.map((path) => {
    const run = runFile(path, settings);
    const { name, variables, status, verdict, iterations, seconds, residuals, reference } = run;
    const errors = [residuals?.primal, residuals?.dual, residuals?.gap].map((value) => value?.toExponential(1));
    printRow(
      name,
      variables,
      status,
      verdict,
      iterations,
      formatSeconds(seconds),
      ...errors,
      reference.peerIterations,
      run.remark ?? "",
    );
    return run;
  });
}

function printSummary(runs: Run[]): void {
  const printNames = (label: string, belongs: (run: Run) => boolean): void => {
    const names = runs.filter(belongs).map((run) => run.name);
    console.log(`${label} ${names.length}${names.length > 0 ? `: ${names.join(" ")}` : ""}`);
  };
  console.log(`\nsolved ${runs.filter((run) => run.verdict === "solved").length} of ${runs.length}`);
  const doubtful = (run: Run): boolean => run.verdict === "solved" && run.remark !== undefined;
  if (runs.some(doubtful)) printNames("among them, away from the reference objective", doubtful);
  printNames("unsolved", (run) => run.verdict === "unsolved");
  printNames("refuted", (run) => run.verdict === "refuted");

  const timedRuns = runs.filter((run) => run.seconds !== undefined);
  if (timedRuns.length === 0) return;
  const ours = shiftedMean(timedRuns.map((run) => run.seconds ?? Number.NaN));
  const iterations = timedRuns.map((run) => run.iterations ?? 0);
  const mean = geometricMean(iterations.map((count) => Math.max(1, count)));
  console.log(`iterations ${iterations.reduce((sum, count) => sum + count)} in all, geometric mean ${mean.toFixed(2)}`);
  console.log(`shifted mean time ${formatSeconds(ours)}`);
}

function solveAsGiven(settings: Settings): object {
  const paths = selectFiles(options.positionals);
  warmUp((model) => solve(model, settings));
  const runs = runFiles(paths, settings);
  printSummary(runs);
  if (runs.some((run) => run.verdict === "refuted" || run.status === "error")) process.exitCode = 1;
  return { shuffle: options.number("shuffle"), runs };
}

function* knownProblems(seed: number, settings: Settings): Generator<Known> {
  const { positionals, selects, number } = options;
  for (const family of positionals.filter((it) => it in FAMILIES))
    yield* FAMILIES[family](number("count") ?? 2000, seed, selects);
  const places = positionals.filter((it) => !(it in FAMILIES));
  for (const path of places.length > 0 ? selectFiles(places) : []) {
    const model = readProblem(path);
    const known = knownFromReference(problemName(path), model, referenceFor(path), solve(model, settings));
    if (known) yield known;
    else console.log(`${problemName(path)} is left out: its answer is not known`);
  }
}

function chosen<Name extends string>(flag: string, names: string, all: readonly Name[]): readonly Name[] {
  const find = (name: string): Name => all.find((it) => it === name) ?? refuse(`--${flag} takes ${FLAGS[flag]}`);
  return names === "all" ? all : names.split(",").map(find);
}

function solveRestated(names: string, settings: Settings): object {
  const seed = options.number("seed") ?? 1;
  const trials = runTrials(
    knownProblems(seed, settings),
    (model, further) => solve(model, { ...settings, ...further }),
    seed,
    chosen("restate", names, ALL_KINDS),
    chosen("runs", options.text("runs") ?? "cold", RUNS),
  );
  const unclaimedPercent = 1;
  return {
    seed,
    grades: reportTrials(trials, { list: options.number("list") ?? 2, dump: options.text("dump"), unclaimedPercent }),
  };
}

function main(): void {
  if (options.positionals.length === 0) refuse(USAGE);
  const settings = settingsFrom(options);
  try {
    solve({ c: [0] }, settings);
  } catch (error) {
    if (error instanceof InputError) refuse(error.message);
    throw error;
  }
  const kinds = options.text("restate") ?? (options.positionals.some((it) => it in FAMILIES) ? "none" : undefined);
  const figures = kinds ? solveRestated(kinds, settings) : solveAsGiven(settings);
  const json = options.text("json");
  if (json) saveJson(json, { settings, ...figures });
}

main();
