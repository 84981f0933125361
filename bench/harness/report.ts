import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

export type Cell = string | number | undefined;

/** A bound that a figure must meet, and a tighter one that it aims for. */
export type Target = { atMost: number; aim?: number } | { atLeast: number; aim?: number };

/** The absolute path of a file of this project. */
export function projectPath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

export function formatNumber(value: number): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(3)));
}

export function formatSeconds(seconds: number | undefined): string | undefined {
  if (seconds === undefined) return undefined;
  const [unit, size] = seconds < 1e-3 ? ["µs", 1e-6] : seconds < 1 ? ["ms", 1e-3] : ["s", 1];
  return `${formatNumber(seconds / size)} ${unit}`;
}

/** Prints the headings and returns a printer of rows, which appear as they are measured. A negative width aligns left. */
export function startTable(widths: Record<string, number>): (...cells: Cell[]) => void {
  const columns = Object.values(widths);
  const printRow = (...cells: Cell[]): void => {
    const texts = cells.map((cell = "-") => (typeof cell === "number" ? formatNumber(cell) : cell));
    const padded = texts.map((text, i) => (columns[i] < 0 ? text.padEnd(-columns[i]) : text.padStart(columns[i])));
    console.log(padded.join("  ").trimEnd());
  };
  printRow(...Object.keys(widths));
  return printRow;
}

/** Prints a figure beside its target. A miss makes the process exit with 1. */
export function printFigure(label: string, value: number, target: Target): void {
  const met = "atMost" in target ? value <= target.atMost : value >= target.atLeast;
  const bound = "atMost" in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`;
  const aim = target.aim === undefined ? "" : `, aim ${target.aim}`;
  console.log(`${met ? "met   " : "MISSED"}  ${label}: ${formatNumber(value)} (target ${bound}${aim})`);
  if (!met) process.exitCode = 1;
}

/** Where a bench saves its figures unless told otherwise. */
export function resultsPath(bench: string): string {
  return projectPath(`bench/results/${bench}.json`);
}

/** Saves figures with a note of the machine that gave them. */
export function saveJson(path: string, figures: object): void {
  const machine = { cpu: cpus()[0]?.model, cores: cpus().length, node: process.version };
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${JSON.stringify({ machine, ...figures }, null, 2)}\n`);
}
