// The flags of the portfolio command that state its goal and its mandate.
import Papa from "papaparse";
import { InputError } from "../input-error.ts";
import { parseNumber } from "../io/numbers.ts";
import type { Goal, Mandate } from "../portfolio/index.ts";
import { type Flag, type FlagValues, textOf } from "./command.ts";
import { printError } from "./terminal.ts";

const OBJECTIVES: string[] = [
  "min-variance",
  "max-sharpe",
  "max-return",
  "min-cvar",
  "min-semivariance",
  "risk-parity",
  "tracking",
];
/** The objectives that each further flag of the goal can qualify. */
const QUALIFIES: Readonly<Record<string, string[]>> = {
  "target-return": ["min-cvar", "min-semivariance", "tracking"],
  "risk-aversion": ["tracking"],
};

export const MANDATE_FLAGS: Readonly<Record<string, Flag>> = {
  objective: { value: OBJECTIVES, help: "Default: min-variance" },
  "target-return": { value: "FRACTION", help: "The least risk with at least this return" },
  "risk-aversion": { value: "NUMBER", help: "Maximize return - NUMBER × variance / 2" },
  confidence: { value: "FRACTION", help: "For min-cvar (default: 95%)" },
  "risk-budgets": {
    value: "NAME=FRACTION,...",
    help: "For risk-parity: each asset's share of the risk (default: equal)",
  },
  "min-weight": { value: "FRACTION", help: "For each asset; below 0 allows short sales (default: 0)" },
  "max-weight": { value: "FRACTION", help: "For each asset (default: none)" },
  "max-assets": { value: "COUNT", help: "The most assets to hold (default: all)" },
  "min-position": { value: "FRACTION", help: "The least size of a weight that is not zero (default: 0)" },
  "max-leverage": { value: "FRACTION", help: "On the sum of the absolute weights (default: none)" },
  "max-volatility": { value: "FRACTION", help: "Default: none" },
  benchmark: { value: "equal|NAME=FRACTION,...", help: "The weights to track" },
  "max-tracking-error": { value: "FRACTION", help: "On the volatility of the difference from the benchmark" },
  shrinkage: { value: "ledoit-wolf|FRACTION", help: "Of the covariance, towards a multiple of the identity" },
  ridge: { value: "NUMBER", help: "Adds NUMBER × the sum of the squared weights to the risk" },
  "risk-free-rate": { value: "FRACTION", help: "For the Sharpe ratio (default: 0)" },
};

function parseShare(text: string): number {
  return text.endsWith("%") ? parseNumber(text.slice(0, -1)) / 100 : parseNumber(text);
}

export function numberOf(flags: FlagValues, name: string, mustBePositive: boolean = false): number | undefined {
  const text = textOf(flags, name);
  if (text === undefined) return undefined;
  const value = parseShare(text);
  if (Number.isFinite(value) && (value > 0 || !mustBePositive)) return value;
  throw new InputError(`--${name} must be a finite number${mustBePositive ? " above 0" : ""}, but is "${text}"`);
}

/** As a row of CSV, so that a name with a comma can be given in quotes. */
export function listOf(flags: FlagValues, name: string): string[] | undefined {
  const [items] = Papa.parse<string[]>(textOf(flags, name) ?? "", { delimiter: "," }).data;
  return items?.map((item) => item.trim());
}

function checkGoalFlags(flags: FlagValues): void {
  const objective = textOf(flags, "objective");
  const isChoice = (name: string): boolean => flags[name] !== undefined && !QUALIFIES[name]?.includes(objective ?? "");
  const given = ["objective", "target-return", "risk-aversion"].filter(isChoice);
  if (given.length > 1) throw new InputError(`--${given[0]} and --${given[1]} each choose the portfolio; give one`);
  if (flags.confidence !== undefined && objective !== "min-cvar")
    throw new InputError("--confidence is for --objective min-cvar");
  if (flags["risk-budgets"] !== undefined && objective !== "risk-parity")
    throw new InputError("--risk-budgets is for --objective risk-parity");
  const tracker =
    objective === "tracking" ? "--objective tracking" : flags["max-tracking-error"] && "--max-tracking-error";
  if (tracker && flags.benchmark === undefined)
    throw new InputError(`${tracker} needs --benchmark, as in --benchmark equal`);
}

export function goalOf(flags: FlagValues): Goal {
  checkGoalFlags(flags);
  const targetReturn = numberOf(flags, "target-return");
  const riskAversion = numberOf(flags, "risk-aversion", true);
  const confidence = numberOf(flags, "confidence", true);
  if (confidence !== undefined && confidence >= 1) {
    throw new InputError(`--confidence must be below 1, as in 0.95 or 95%, but is "${flags.confidence}"`);
  }
  const implied = targetReturn !== undefined ? "target-return" : riskAversion ? "mean-variance" : "min-variance";
  return { objective: textOf(flags, "objective") ?? implied, targetReturn, riskAversion, confidence } as Goal;
}

export function limitsOf(flags: FlagValues): Partial<Mandate> {
  return {
    lower: numberOf(flags, "min-weight"),
    upper: numberOf(flags, "max-weight"),
    maxAssets: numberOf(flags, "max-assets", true),
    minPosition: numberOf(flags, "min-position"),
    maxLeverage: numberOf(flags, "max-leverage", true),
    maxVolatility: numberOf(flags, "max-volatility", true),
    maxTrackingError: numberOf(flags, "max-tracking-error", true),
    ridge: numberOf(flags, "ridge"),
    riskFreeRate: numberOf(flags, "risk-free-rate"),
  };
}

export function shrinkageOf(flags: FlagValues): "ledoit-wolf" | number | undefined {
  const text = textOf(flags, "shrinkage");
  if (text === undefined || text === "ledoit-wolf") return text;
  const intensity = parseShare(text);
  if (intensity >= 0 && intensity <= 1) return intensity;
  throw new InputError(`--shrinkage must be ledoit-wolf or a number from 0 to 1, but is "${text}"`);
}

/** The shares in a flag such as NAME=FRACTION,... A name alone stands for 100%. */
export function sharesOf(
  flags: FlagValues,
  flag: string,
  assets: readonly string[],
): Record<string, number> | undefined {
  if (flags[flag] === undefined) return undefined;
  const shares = new Map<string, number>();
  for (const item of listOf(flags, flag) ?? [""]) {
    const [, name = item, share = "1"] = (!assets.includes(item) && /^(.*?)\s*=\s*([^=]*)$/.exec(item)) || [];
    if (!assets.includes(name)) throw new InputError(`--${flag} names "${name}", which is not among the assets`);
    if (shares.has(name)) throw new InputError(`--${flag} names "${name}" twice`);
    if (!Number.isFinite(parseShare(share)))
      throw new InputError(`--${flag} needs a share for "${name}", not "${share}"`);
    shares.set(name, parseShare(share));
  }
  const sum = [...shares.values()].reduce((total, share) => total + share, 0);
  if (Math.abs(sum - 1) > 0.01) printError(`--${flag} sums to ${Number((100 * sum).toPrecision(4))}%`);
  return Object.fromEntries(shares);
}

export function benchmarkOf(flags: FlagValues, assets: readonly string[]): Mandate["benchmark"] {
  return flags.benchmark === "equal" ? 1 / assets.length : sharesOf(flags, "benchmark", assets);
}

/** A cap or a rate of 2 or more is allowed, but is seldom what was meant. */
export function warnOfMissingPercents(flags: FlagValues): void {
  for (const name of [
    "max-weight",
    "min-position",
    "max-volatility",
    "max-tracking-error",
    "risk-free-rate",
    "target-return",
  ]) {
    const text = textOf(flags, name);
    const share = numberOf(flags, name) ?? 0;
    if (share >= 2 && !text?.endsWith("%"))
      printError(`--${name} ${text} means ${100 * share}%; write ${text}% for a percentage`);
  }
}
