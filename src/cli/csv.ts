import Papa from "papaparse";

/** How text begins that a spreadsheet would run as a formula. */
const FORMULA: RegExp = /^(?:[\t\r]|\s*[=+\-@])/;

/** CSV for a spreadsheet. Strings stay text, by a leading apostrophe where need be, and numbers stay numbers. */
export function formatCsv(rows: (string | number)[][]): string {
  const text = `${Papa.unparse(rows, { escapeFormulae: FORMULA, newline: "\n" })}\n`;
  // Without a byte-order mark Excel reads accents in a legacy code page.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
