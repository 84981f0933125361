// Checks a caller's settings and fills in the defaults.
import { wrongValue } from "../sparse/checks.ts";
import { checkChoice, checkFields, checkThreads, KERNELS, ORDERINGS } from "../sparse/options.ts";
import type { Settings } from "./settings.ts";

type Optional = "maxIterations" | "onIteration";
export type ResolvedSettings = Required<Omit<Settings, Optional>> & Pick<Settings, Optional>;

const DEFAULTS: ResolvedSettings = {
  method: "mehrotra",
  absoluteTolerance: 1e-8,
  relativeTolerance: 1e-8,
  maxIterations: undefined,
  timeLimit: Infinity,
  gapTolerance: 1e-6,
  maxNodes: Infinity,
  linearSystem: "auto",
  ordering: "auto",
  kernel: "auto",
  threads: "auto",
  warmStart: true,
  polish: "auto",
  onIteration: undefined,
  verbose: false,
};
const NAMES: (keyof Settings)[] = Object.keys(DEFAULTS) as (keyof Settings)[];

function checkAmount(
  value: number | undefined,
  name: string,
  expected: string,
  isValid: (value: number) => boolean,
): void {
  if (value !== undefined && !(typeof value === "number" && value >= 0 && isValid(value))) {
    throw wrongValue(name, `${expected}, at least 0`, value);
  }
}

function checkType(value: unknown, type: string, name: string): void {
  if (value !== undefined && typeof value !== type) throw wrongValue(name, `a ${type}`, value);
}

function checkSettings(settings: Settings): void {
  checkFields(settings, NAMES, "the settings", "setting");
  checkChoice(settings.method, ["mehrotra", "guo-wu"], "method");
  checkChoice(settings.linearSystem, ["auto", "normal", "augmented"], "linearSystem");
  checkChoice(settings.ordering, ORDERINGS, "ordering");
  checkChoice(settings.kernel, KERNELS, "kernel");
  checkThreads(settings.threads);
  checkAmount(settings.absoluteTolerance, "absoluteTolerance", "a finite number", Number.isFinite);
  checkAmount(settings.relativeTolerance, "relativeTolerance", "a finite number", Number.isFinite);
  checkAmount(settings.gapTolerance, "gapTolerance", "a finite number", Number.isFinite);
  for (const name of ["maxIterations", "maxNodes"] as const)
    checkAmount(settings[name], name, "an integer", (count) => count === Math.floor(count));
  checkAmount(settings.timeLimit, "timeLimit", "a number of seconds", () => true);
  checkType(settings.onIteration, "function", "onIteration");
  if (settings.polish !== "auto") checkType(settings.polish, "boolean", "polish");
  checkType(settings.verbose, "boolean", "verbose");
  if (settings.warmStart !== undefined && typeof settings.warmStart !== "boolean") {
    checkFields(settings.warmStart, [...POINT_FIELDS, ...RESULT_FIELDS], "warmStart", "warmStart field");
  }
}

export const POINT_FIELDS: string[] = ["x", "rowDuals", "boundDuals", "coneDuals", "quadraticDuals"];
/** A whole result may serve as a warm start. */
const RESULT_FIELDS: string[] = [
  "status",
  "message",
  "objective",
  "iterations",
  "residuals",
  "certificate",
  "search",
  "info",
];

export function resolveSettings(settings?: Settings, base: ResolvedSettings = DEFAULTS): ResolvedSettings {
  if (settings === undefined) return base;
  checkSettings(settings);
  const resolved = { ...base };
  for (const name of Object.keys(settings) as (keyof Settings)[])
    if (settings[name] !== undefined) (resolved[name] as unknown) = settings[name];
  return resolved;
}
