import { InputError } from "../input-error.ts";
import { parseNumber } from "../io/numbers.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Settings } from "../problem/settings.ts";
import { KERNELS, ORDERINGS } from "../sparse/options.ts";
import { type Flag, type FlagValues, textOf } from "./command.ts";

/** Each is a setting's name in kebab case. */
export const SETTING_FLAGS: Readonly<Record<string, Flag>> = {
  method: { value: ["mehrotra", "guo-wu"], help: "Interior-point method (default: mehrotra)" },
  "absolute-tolerance": { value: "NUMBER", help: "On all three residuals (default: 1e-8)" },
  "relative-tolerance": { value: "NUMBER", help: "On all three residuals; may be 0 (default: 1e-8)" },
  "max-iterations": { value: "COUNT", help: "Iteration limit (default: suits the method)" },
  "time-limit": { value: "SECONDS", help: "Time limit for each problem (default: none)" },
  "gap-tolerance": { value: "NUMBER", help: "With integers: the relative gap that ends the search (default: 1e-6)" },
  "max-nodes": { value: "COUNT", help: "With integers: node limit (default: none)" },
  "linear-system": { value: ["auto", "normal", "augmented"], help: "System solved at each step" },
  ordering: { value: ORDERINGS, help: "Fill-reducing ordering" },
  kernel: { value: KERNELS, help: "WebAssembly or JavaScript inner loops" },
  threads: { value: "auto|COUNT", help: "Threads for a large problem" },
  polish: { value: ["auto", "true", "false"], help: "End with an exact solve on the limits that bind" },
};

/** The settings that the flags give, checked before any file is read. */
export function settingsFrom(flags: FlagValues): Settings {
  const settings: Record<string, string | number | boolean> = {};
  for (const flag of Object.keys(SETTING_FLAGS)) {
    const text = textOf(flags, flag);
    if (text === undefined) continue;
    const name = flag.replace(/-(.)/g, (_: string, letter: string): string => letter.toUpperCase());
    const number = parseNumber(text);
    if (text === "true" || text === "false") settings[name] = text === "true";
    else settings[name] = Number.isNaN(number) ? text : number;
    try {
      resolveSettings(settings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`--${flag} ${text}: ${error.message}`);
    }
  }
  return settings;
}
