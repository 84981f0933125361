import { printable } from "./terminal.ts";

/** Rows of cells in aligned columns. `alignment` has a letter for each column, "l" or "r"; the default is left. */
export function formatTable(rows: readonly (readonly string[])[], alignment: string = ""): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (let k = 0; k < row.length; k++) widths[k] = Math.max(widths[k] ?? 0, row[k].length);
  }
  const pad = (cell: string, k: number): string =>
    alignment[k] === "r" ? cell.padStart(widths[k]) : cell.padEnd(widths[k]);
  return rows.map((row): string => row.map(printable).map(pad).join("  ").trimEnd()).join("\n");
}

/** A number to so many significant digits, without trailing zeros. */
export function significant(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits)));
}
