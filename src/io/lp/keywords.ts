export type Section = "minimize" | "maximize" | "constraints" | "bounds" | "end" | UnsupportedSection;

type UnsupportedSection =
  | "integer variables"
  | "binary integer variables"
  | "semi-continuous variables"
  | "special ordered sets"
  | "general constraints"
  | "lazy constraints"
  | "user cuts"
  | "piecewise-linear objectives";

/** The spellings of each section's keyword, as patterns in which a space stands for any blanks. */
const SPELLINGS: readonly (readonly [Section, string])[] = [
  ["minimize", "minimi[sz]e|minimum|min"],
  ["maximize", "maximi[sz]e|maximum|max"],
  ["constraints", "subject to|such that|s\\.t\\.?|st\\.?"],
  ["bounds", "bounds?"],
  ["end", "end"],
  ["general constraints", "general constraints?|gencons"],
  ["integer variables", "generals?|gen|integers?"],
  ["binary integer variables", "binary|binaries|bin"],
  ["semi-continuous variables", "semi-continuous|semis?"],
  ["special ordered sets", "sos"],
  ["lazy constraints", "lazy constraints"],
  ["user cuts", "user cuts"],
  ["piecewise-linear objectives", "pwlobj"],
];

/** Matches a keyword in the group numbered one past its place in the list. */
export const KEYWORD_SOURCE: string = SPELLINGS.map(([, spelling]) => `(${spelling.replaceAll(" ", "\\s+")})`).join(
  "|",
);

export function sectionOf(match: RegExpExecArray): Section {
  return SPELLINGS[match.indexOf(match[0], 1) - 1][0];
}
