import type { Lines } from "../lines.ts";

/** The six fields of fixed-column MPS, as 0-based half-open ranges. A number may run on into the gap after it. */
const FIELDS: readonly (readonly [number, number])[] = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 38],
  [39, 47],
  [49, 72],
];

/** The fields of the current line that are not blank, found by column so that names may hold spaces. */
export function fixedFields(lines: Lines, isName: (word: string) => boolean): string[] {
  const line = lines.raw;
  const fields: string[] = [];
  let gapStart = 0;
  for (const [start, end] of FIELDS) {
    const field = line.slice(gapStart, end).trim();
    if (fields.length >= 2 && startsComment(field) && !isName(field)) break;
    if (line.slice(gapStart, start).trim() !== "") {
      throw lines.error(`text crosses the edge of the field that starts in column ${start + 1}`);
    }
    if (field !== "") fields.push(field);
    gapStart = end;
  }
  return fields;
}

/** Drops a comment that starts with "$" or "*" at word `first` or later. A name that the file declared is none. */
export function withoutComment(words: string[], first: number, isName: (word: string) => boolean): string[] {
  for (let k = first; k < words.length; k++) {
    if (startsComment(words[k]) && !isName(words[k])) return words.slice(0, k);
  }
  return words;
}

function startsComment(word: string): boolean {
  return word[0] === "$" || word[0] === "*";
}
