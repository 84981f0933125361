import { parseArgs } from "node:util";
import { InputError } from "../input-error.ts";
import { print } from "./terminal.ts";

/** Ordered so that the code of several files is the largest of theirs. */
export const ExitCode: Readonly<{ success: 0; notOptimal: 1; badInput: 2 }> = {
  success: 0,
  notOptimal: 1,
  badInput: 2,
};
export type ExitCode = 0 | 1 | 2;

export interface Flag {
  help: string;
  /** What the help calls the flag's value, or the list of its values. A flag without one is a switch. */
  value?: string | readonly string[];
  short?: string;
}

/** By kebab-case name: the text of a flag with a value, and `true` for a switch that was given. */
export type FlagValues = Readonly<Record<string, string | boolean | undefined>>;

export interface Command {
  /** What follows the command's name in its usage line. */
  operands: string;
  description: string;
  flags: Readonly<Record<string, Flag>>;
  run(operands: string[], flags: FlagValues): Promise<ExitCode>;
}

const HELP_FLAG: Flag = { help: "Print this help", short: "h" };
/** Where the help of each flag starts. After a flag too long for that, it starts on the next line. */
const HELP_COLUMN: number = 34;

export async function runCommand(name: string, command: Command, args: string[]): Promise<ExitCode> {
  const flags = { ...command.flags, help: HELP_FLAG };
  const { positionals, values } = parseFlags(name, flags, args);
  if (!values.help) return command.run(positionals, values);
  const options = Object.entries(flags)
    .map(([long, flag]): string => helpEntry(long, flag))
    .join("\n");
  print(`Usage: sparse-qp ${name} ${command.operands} [OPTIONS]\n\n${command.description}\n\nOptions:\n${options}`);
  return ExitCode.success;
}

/** The value of a flag that takes one. */
export function textOf(flags: FlagValues, name: string): string | undefined {
  const value = flags[name];
  return typeof value === "string" ? value : undefined;
}

/** Not strict, because the strict parser refuses negative numbers as values and words its errors for programmers. */
function parseFlags(
  name: string,
  flags: Command["flags"],
  args: string[],
): { positionals: string[]; values: FlagValues } {
  const options = Object.fromEntries(
    Object.entries(flags).map(([long, { value, short }]) => [
      long,
      { type: value ? ("string" as const) : ("boolean" as const), ...(short && { short }) },
    ]),
  );
  const { positionals, values, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(flags, token.name)) {
      throw new InputError(`unknown option ${token.rawName}; see sparse-qp ${name} --help`);
    }
    checkValue(token.rawName, flags[token.name], token.value);
  }
  return { positionals, values };
}

function checkValue(name: string, { value: expected }: Flag, given: string | undefined): void {
  if (expected === undefined) {
    if (given !== undefined) throw new InputError(`${name} takes no value`);
  } else if (!given || given.startsWith("--")) {
    throw new InputError(`${name} needs a value: ${describeValue(expected)}`);
  } else if (typeof expected !== "string" && !expected.includes(given)) {
    throw new InputError(`${name} must be one of ${expected.join(", ")}, but is "${given}"`);
  }
}

function describeValue(value: Flag["value"] = ""): string {
  return typeof value === "string" ? value : value.join("|");
}

function helpEntry(long: string, { help, value, short }: Flag): string {
  const usage = `  ${short ? `-${short}, ` : ""}--${long} ${describeValue(value)}`;
  const fits = usage.length + 2 <= HELP_COLUMN;
  return (fits ? usage.padEnd(HELP_COLUMN) : `${usage}\n${" ".repeat(HELP_COLUMN)}`) + help;
}
