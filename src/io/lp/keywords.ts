export type Section =
  "minimize" | "maximize" | "constraints" | "bounds" | "integers" | "binaries" | "end" | UnsupportedSection;

type UnsupportedSection =
  | "semi-continuous variables"
  | "semi-integer variables"
  | "special ordered sets"
  | "general constraints"
  | "lazy constraints"
  | "user cuts"
  | "piecewise-linear objectives"
  | "piecewise-linear constraints"
  | "multiple scenarios";

export const CONSTRAINTS_SOURCE: string = String.raw`subject\s+to|such\s+that|s\.t\.?|st\.?`;

/** The spellings of each section's keyword, as patterns in which a space stands for any blanks. */
const SPELLINGS: readonly (readonly [Section, string])[] = [
  ["minimize", "minimi[sz]e|minimum|min"],
  ["maximize", "maximi[sz]e|maximum|max"],
  ["constraints", CONSTRAINTS_SOURCE],
  ["bounds", "bounds?"],
  ["end", "end"],
  ["general constraints", "general constraints?|gencons|genconstrs?"],
  ["integers", "generals?|gen|integers?|ints?"],
  ["binaries", "binary|binaries|bin"],
  ["semi-continuous variables", "semi-continuous|semis?"],
  ["semi-integer variables", "semi-integers?"],
  ["special ordered sets", "sos[12]?"],
  ["lazy constraints", "lazy constraints"],
  ["user cuts", "user cuts"],
  ["piecewise-linear objectives", "pwlobj"],
  ["piecewise-linear constraints", "pwl"],
  ["multiple scenarios", String.raw`scenario[^\S\n]+(?!free\b)\w+`],
];

/** Matches a keyword in the group numbered one past its place in the list. */
export const KEYWORD_SOURCE: string = SPELLINGS.map(([, spelling]) => `(${spelling.replaceAll(" ", "\\s+")})`).join(
  "|",
);

export function sectionOf(match: RegExpExecArray): Section {
  return SPELLINGS[match.indexOf(match[0], 1) - 1][0];
}
