import { solve } from "../index.ts";
import { InputError } from "../input-error.ts";
import type { Result } from "../problem/result.ts";
import type { IterationReport, Settings } from "../problem/settings.ts";
import { type Command, ExitCode, type FlagValues, textOf } from "./command.ts";
import { about, checkOutput, writeAtomically } from "./files.ts";
import { formatJson } from "./json.ts";
import type { Outcome, Solved } from "./outcome.ts";
import { FORMAT_FLAG, readProblem } from "./problem-file.ts";
import { CLUSTER_FLAGS, usesCluster } from "./redis-flags.ts";
import { SETTING_FLAGS, settingsFrom } from "./setting-flags.ts";
import { solutionFormatterFor } from "./solution.ts";
import { describeSearch, formatSummary } from "./summary.ts";
import { formatTable, significant } from "./table.ts";
import { ProgressLine, print, printable, printError } from "./terminal.ts";
import { counted } from "./words.ts";

export const command: Command = {
  operands: "FILE...",
  description:
    'Solves the problem in each MPS, QPS, LP, CBF or JSON file, gzipped or not. A FILE of "-" is standard input.\n' +
    "Exits with 0 if every one is optimal, 1 for any other status, and 2 for bad usage or input.",
  flags: {
    json: { help: "Print the result as JSON, and nothing else" },
    output: { value: "FILE", short: "o", help: "Write the solution by name to a .json or .csv file" },
    format: FORMAT_FLAG,
    verbose: { help: "Log iterations with --json or several files too" },
    quiet: { short: "q", help: "Show no log and no progress" },
    ...SETTING_FLAGS,
    ...CLUSTER_FLAGS,
  },
  run: solveFiles,
};

async function solveFiles(files: string[], flags: FlagValues): Promise<ExitCode> {
  if (files.length === 0) throw new InputError("solve needs a file, as in: sparse-qp solve model.qps");
  if (flags.verbose && flags.quiet) throw new InputError("--verbose and --quiet contradict each other");
  if (flags.output && files.length > 1) throw new InputError("--output holds one solution; use --json for several");
  const logsByDefault = files.length === 1 && !flags.json && !flags.quiet;
  const settings = { ...settingsFrom(flags), verbose: flags.verbose === true || logsByDefault };
  return files.length === 1 ? solveOne(files[0], flags, settings) : solveSeveral(files, flags, settings);
}

function solveFile(file: string, flags: FlagValues, settings: Settings): Promise<Solved> {
  return about(file, async (): Promise<Solved> => {
    const read = await readProblem(file, flags);
    return { ...read, result: solve(read.model, settings) };
  });
}

async function solveOne(file: string, flags: FlagValues, settings: Settings): Promise<ExitCode> {
  const path = textOf(flags, "output");
  const output = path === undefined ? undefined : { path, format: solutionFormatterFor(path) };
  if (output) await checkOutput(output.path, file);
  const cluster = usesCluster(flags) ? await import("./solve-on-cluster.ts") : undefined;
  const { model, negatedRows, result } = await (cluster?.solveFile ?? solveFile)(file, flags, settings);
  print(flags.json ? formatJson(result) : formatSummary(model, result, { negatedRows, output: path }));
  if (output) await writeAtomically(output.path, output.format(model, result, negatedRows));
  return exitCodeOf(result);
}

/** A file that cannot be read costs only its own entry. */
async function solveSeveral(files: string[], flags: FlagValues, settings: Settings): Promise<ExitCode> {
  const cluster = usesCluster(flags) ? await import("./solve-on-cluster.ts") : undefined;
  const outcomes = await (cluster?.solveEach ?? solveEach)(files, flags, settings);
  print(flags.json ? formatJson(outcomes) : formatOutcomes(outcomes));
  return outcomes.map(exitCodeOf).reduce((worst: ExitCode, code: ExitCode): ExitCode => (code > worst ? code : worst));
}

async function solveEach(files: string[], flags: FlagValues, settings: Settings): Promise<Outcome[]> {
  const progress = new ProgressLine(!flags.quiet && !flags.verbose);
  const outcomes: Outcome[] = [];
  for (const file of files) {
    const title = `[${outcomes.length + 1}/${files.length}] ${file}`;
    if (flags.verbose) console.error(printable(title));
    progress.update(title);
    const onIteration = (report: IterationReport): void => progress.update(`${title}: ${describeProgress(report)}`);
    const outcome = await outcomeOf(file, flags, { ...settings, onIteration });
    progress.clear();
    if ("error" in outcome) printError(outcome.error);
    outcomes.push(outcome);
  }
  return outcomes;
}

function describeProgress({ iteration, residuals, search }: IterationReport): string {
  return search ? describeSearch(search) : `iteration ${iteration}, gap ${residuals.gap.toExponential(1)}`;
}

async function outcomeOf(file: string, flags: FlagValues, settings: Settings): Promise<Outcome> {
  try {
    return { file, ...(await solveFile(file, flags, settings)).result };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { file, error: error.message };
  }
}

function exitCodeOf(outcome: Result | Outcome): ExitCode {
  if ("error" in outcome) return ExitCode.badInput;
  return outcome.status === "optimal" ? ExitCode.success : ExitCode.notOptimal;
}

function formatOutcomes(outcomes: Outcome[]): string {
  const header = ["file", "status", "objective", "variables", "rows", "iterations", "seconds"];
  const optimal = outcomes.filter((outcome: Outcome): boolean => exitCodeOf(outcome) === ExitCode.success).length;
  const table = formatTable([header, ...outcomes.map(outcomeRow)], "llrrrrr");
  return `${table}\n\n${optimal} of ${counted(outcomes.length, "problem")} optimal`;
}

function outcomeRow(outcome: Outcome): string[] {
  if ("error" in outcome) return [outcome.file, "refused"];
  const { file, status, certificate, objective, x, rowDuals, iterations, info } = outcome;
  const counts = [x.length, rowDuals.length, iterations].map(String);
  const hasPoint = !certificate && Number.isFinite(objective);
  return [file, status, hasPoint ? significant(objective, 10) : "", ...counts, info.seconds.total.toFixed(3)];
}
