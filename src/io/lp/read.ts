import { InputError } from "../../input-error.ts";
import { checkLpSize } from "../census.ts";
import { ModelBuilder, type NamedLimits, OBJECTIVE } from "../model-builder.ts";
import type { ModelFile } from "../quadratic/read.ts";
import { attempt, quote } from "../syntax-error.ts";
import { KEYWORD_SOURCE, type Section } from "./keywords.ts";
import { type Comparison, Scanner } from "./scanner.ts";
import { readTerms, takeVariable } from "./terms.ts";

/** "expression comparison value". */
interface Limit {
  comparison: Comparison;
  value: number;
}

const MIRRORED: Readonly<Record<Comparison, Comparison>> = { "<=": ">=", ">=": "<=", "=": "=" };

const LP_SOLVE_START: RegExp = /(?:min|max)\w*[ \t]*:|\/[*/]/iy;
const MULTIPLE_OBJECTIVES: RegExp = /multi-objectives?(?!\S)/iy;
const ORDERED_SET: RegExp = /s[12]\s*::/iy;
const WHOLE_KEYWORD: RegExp = new RegExp(`^(?:${KEYWORD_SOURCE}|lazy|user)$`, "i");
const IMPLICATION: RegExp = /<?-+>|<-/y;

/**
 * Reads the CPLEX LP format. Writers give each keyword a line of its own, and so may use the same words as names.
 * People also type "st x >= 1", which makes the first reading fail.
 */
export function readLp(text: string): ModelFile {
  checkLpSize(text);
  const strict = new Scanner(text, "alone");
  const asStrict = attempt(() => readSections(strict));
  if (!(asStrict instanceof InputError)) return asStrict;
  if (!strict.passedKeyword) throw asStrict;
  const loose = new Scanner(text, "anywhere");
  const asLoose = attempt(() => readSections(loose));
  if (!(asLoose instanceof InputError)) return asLoose;
  throw loose.mark().position < strict.mark().position ? asStrict : asLoose;
}

function readSections(scanner: Scanner): ModelFile {
  const builder = new ModelBuilder(scanner);
  readObjective(scanner, builder);
  const hasMore = !scanner.atEnd;
  if (scanner.peekSection() === "constraints") {
    scanner.takeSection();
    while (!scanner.atSectionEnd()) readRow(scanner, builder);
  }
  const binaries: number[] = [];
  let section = scanner.peekSection();
  for (; section !== undefined && section !== "end"; section = scanner.peekSection()) {
    const heading = scanner.style();
    scanner.takeSection();
    if (section !== "integers" && section !== "binaries") readDeclarations(scanner, builder, section);
    else for (const j of takeIntegers(scanner, builder, heading)) if (section === "binaries") binaries.push(j);
  }
  scanner.takeSection();
  const { lower, upper } = builder.variables;
  for (const j of binaries) [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], 1)];
  // Only End tells a whole file from one cut between two lines. A model typed on one line may do without.
  if (section === undefined && (scanner.isMultiline || !hasMore)) throw scanner.unexpected("End");
  if (!scanner.atEnd) throw scanner.unexpected("nothing after End");
  return builder.build();
}

function readObjective(scanner: Scanner, builder: ModelBuilder): void {
  const sense = scanner.peekSection();
  if (scanner.seesPattern(LP_SOLVE_START))
    throw scanner.error("lp_solve's LP format is not supported; expected the CPLEX LP format");
  if (sense !== "minimize" && sense !== "maximize") throw scanner.unexpected("Minimize or Maximize");
  scanner.takeSection();
  builder.sense = sense;
  if (scanner.seesPattern(MULTIPLE_OBJECTIVES))
    throw scanner.error("multiple objectives are not supported (multi-objectives)");
  scanner.takeLabel();
  if (scanner.atSectionEnd()) return;
  builder.addOffset(readTerms(scanner, builder, OBJECTIVE));
  if (!scanner.atSectionEnd()) throw scanner.unexpected('"+", "-" or a section such as Subject To');
}

/** "name: terms <= 4", or with limits on both sides, "name: 1 <= terms <= 4". */
function readRow(scanner: Scanner, builder: ModelBuilder): void {
  const name = scanner.takeLabel() ?? "";
  const row = builder.rows.add(name, -Infinity, Infinity);
  const unsupported = (kind: string): InputError =>
    scanner.error(`${kind} are not supported, and ${name === "" ? "this" : quote(name)} is one`);
  if (/^s[12]$/i.test(name) ? scanner.sees(":") : scanner.seesPattern(ORDERED_SET))
    throw unsupported("special ordered sets");
  let constant = 0;
  const limits = readLimitsAround(scanner, (): void => {
    constant = readTerms(scanner, builder, row);
  });
  if (scanner.seesPattern(IMPLICATION)) throw unsupported("indicator constraints");
  if (limits.length === 0) throw scanner.unexpected('"+", "-" or a comparison');
  if (!Number.isFinite(constant)) throw scanner.error("the constants of the row sum to infinity");
  for (const { comparison, value } of limits) applyLimit(builder.rows, row, comparison, value - constant);
  // Without this, the y of "x <= 2 y" would quietly open the next row.
  const opensNextRow = scanner.startsLine || scanner.seesLabel() || (!scanner.isMultiline && scanner.seesName());
  if (!opensNextRow && !scanner.atSectionEnd()) throw scanner.unexpected("the row to end with its one number");
}

/** A variable named like a keyword may have a line to itself here, but not in the style of the section's `heading`. */
function takeIntegers(scanner: Scanner, builder: ModelBuilder, heading: string): number[] {
  const variables: number[] = [];
  while (!scanner.atEnd) {
    const [start, isKeyword, style] = [scanner.mark(), scanner.atSectionEnd(), scanner.style()];
    const name = scanner.takeName() ?? "";
    const isKnown = builder.variables.find(name) !== undefined;
    if (isKeyword && (!isKnown || style === heading || scanner.atEnd)) {
      scanner.rewind(start);
      break;
    }
    // A keyword that shares its line must not become a new variable.
    if (name === "" || (!isKnown && WHOLE_KEYWORD.test(name))) {
      scanner.rewind(start);
      throw scanner.unexpected("a variable");
    }
    variables.push(builder.variable(name));
  }
  for (const variable of variables) builder.integers.add(variable);
  return variables;
}

/** The bounds, or a section that we lack, which may be there only if it is empty. */
function readDeclarations(scanner: Scanner, builder: ModelBuilder, section: Section): void {
  if (section === "minimize" || section === "maximize") throw scanner.error("a second objective is not supported");
  if (section === "constraints") throw scanner.error("Subject To must come once, straight after the objective");
  while (!scanner.atSectionEnd()) {
    if (section === "bounds") {
      readBound(scanner, builder);
      continue;
    }
    const first = scanner.takeLabel() ?? scanner.takeName();
    throw scanner.error(`${section} are not supported${first === undefined ? "" : `, and ${quote(first)} is one`}`);
  }
}

function readBound(scanner: Scanner, builder: ModelBuilder): void {
  const { variables } = builder;
  let variable = 0;
  const limits = readLimitsAround(scanner, (): void => {
    variable = takeVariable(scanner, builder);
  });
  for (const { comparison, value } of limits) applyLimit(variables, variable, comparison, value);
  if (limits.length > 0) return;
  const start = scanner.mark();
  if (scanner.takeName()?.toLowerCase() !== "free") {
    scanner.rewind(start);
    throw scanner.unexpected('a comparison or "free"');
  }
  variables.setLower(variable, -Infinity);
  variables.setUpper(variable, Infinity);
}

/** Reads the limits before and after whatever `readMiddle` takes. */
function readLimitsAround(scanner: Scanner, readMiddle: () => void): Limit[] {
  const limits: Limit[] = [];
  const leading = takeLeadingLimit(scanner);
  if (leading) limits.push(leading);
  const middle = scanner.mark();
  if (leading || !scanner.takeComparison()) readMiddle();
  else scanner.rewind(middle);

  const comparison = scanner.takeComparison();
  if (comparison === undefined) return limits;
  if (leading && (comparison === "=" || leading.comparison !== MIRRORED[comparison])) {
    throw scanner.error("two comparisons must point the same way, as in 1 <= x <= 4");
  }
  const value = scanner.takeLimit();
  if (value === undefined) throw scanner.unexpected("a number");
  return [...limits, { comparison, value }];
}

function takeLeadingLimit(scanner: Scanner): Limit | undefined {
  const start = scanner.mark();
  const value = scanner.takeLimit();
  const comparison = value === undefined ? undefined : scanner.takeComparison();
  if (value !== undefined && comparison !== undefined && !seesLoneNumber(scanner)) {
    return { comparison: MIRRORED[comparison], value };
  }
  scanner.rewind(start);
  return undefined;
}

/** In "0 >= -1", which is how some writers put an empty row, the limit is the second number. */
function seesLoneNumber(scanner: Scanner): boolean {
  const start = scanner.mark();
  const isLone = scanner.takeLimit() !== undefined && (scanner.startsLine || scanner.atEnd);
  scanner.rewind(start);
  return isLone;
}

function applyLimit(target: NamedLimits, index: number, comparison: Comparison, value: number): void {
  if (comparison !== "<=") target.setLower(index, value);
  if (comparison !== ">=") target.setUpper(index, value);
}
