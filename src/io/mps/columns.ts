import type { Lines } from "../lines.ts";
import type { ModelBuilder } from "../model-builder.ts";
import { parseNumber } from "../numbers.ts";
import { quote } from "../syntax-error.ts";
import { FirstSet } from "./first-set.ts";
import type { MpsRows } from "./rows.ts";

const BOUNDS_WITH_VALUE: ReadonlySet<string> = new Set(["LO", "UP", "FX", "LI", "UI"]);
const BOUNDS_WITHOUT_VALUE: ReadonlySet<string> = new Set(["FR", "MI", "PL", "BV"]);
/** These make their variable an integer, and bound it as the type beside them does. */
const INTEGER_BOUNDS: Readonly<Record<string, string>> = { LI: "LO", UI: "UP", BV: "BV" };
const UNSUPPORTED_BOUNDS: ReadonlyMap<string, string> = new Map([
  ["SC", "semi-continuous"],
  ["SI", "semi-integer"],
]);

/** The COLUMNS and BOUNDS sections. */
export class MpsColumns {
  /** The kind of the open marker, INT or SOS. */
  private marked: string | undefined;
  /** The marked integers that BOUNDS has not named. They lie between 0 and 1, as in CPLEX, Gurobi and HiGHS. */
  private readonly binaryByDefault: Set<number> = new Set();
  /** The last variable that a line named, and the column in which its name began. */
  private current: { name: string; indent: number } | undefined;
  private readonly hasLowerBound: boolean[] = [];
  private readonly boundSets: FirstSet = new FirstSet();
  private readonly lines: Lines;
  private readonly builder: ModelBuilder;
  private readonly rows: MpsRows;

  constructor(lines: Lines, builder: ModelBuilder, rows: MpsRows) {
    this.lines = lines;
    this.builder = builder;
    this.rows = rows;
  }

  indexOf(name: string): number {
    const variable = this.builder.variables.find(name);
    if (variable === undefined) throw this.lines.error(`variable ${quote(name)} is not declared in COLUMNS`);
    return variable;
  }

  readColumn(given: string[]): void {
    if (this.readMarker(given)) return;
    const fields = this.withName(given);
    if (fields.length !== 3 && fields.length !== 5) {
      const found = quote(fields.join(" "));
      throw this.lines.error(`expected a variable and one or two pairs of row and value, but found ${found}`);
    }
    if (this.marked === "SOS") {
      throw this.lines.error(`members of special ordered sets are not supported, and ${quote(fields[0])} is one`);
    }
    const variable = this.builder.variable(fields[0]);
    if (this.marked) {
      this.builder.integers.add(variable);
      this.binaryByDefault.add(variable);
      this.builder.variables.setUpper(variable, 1);
    }
    for (let k = 1; k < fields.length; k += 2) {
      this.builder.addCoefficient(this.rows.indexOf(fields[k]), variable, this.lines.finiteNumber(fields[k + 1]));
    }
  }

  /** A line of BOUNDS: a type, an optional set name, a variable and, for some types, a value. */
  readBound(fields: string[]): void {
    const type = fields[0].toUpperCase();
    const takesValue = BOUNDS_WITH_VALUE.has(type);
    if (fields.length < (takesValue ? 3 : 2) || fields.length > 4) {
      throw this.lines.error(`expected a bound type, a variable and a value, but found ${quote(fields.join(" "))}`);
    }
    const hasSetName = fields.length === 4 || (!takesValue && fields.length === 3 && this.endsWithName(fields));
    const name = fields[hasSetName ? 2 : 1];
    if (!takesValue && !BOUNDS_WITHOUT_VALUE.has(type)) {
      const kind = UNSUPPORTED_BOUNDS.get(type);
      if (kind === undefined) throw this.lines.error(`unknown bound type ${quote(fields[0])}`);
      throw this.lines.error(`${kind} variables are not supported, and ${quote(name)} is one`);
    }
    const value = takesValue ? this.lines.numberOrInfinity(fields[fields.length - 1]) : 0;
    // In fixed columns a set's name may hold a space, so "FR MY SET x" must not declare the variable SET.
    if (fields.length === 4 && this.builder.variables.find(name) === undefined) this.lines.numberOrInfinity(fields[3]);
    const variable = this.boundVariable(name, hasSetName);
    if (this.boundSets.admits(hasSetName ? fields[1] : undefined, variable, this.lines)) {
      this.applyBound(type, variable, value);
    }
  }

  /** A line with a blank in place of the name continues the variable above. */
  private withName(fields: string[]): string[] {
    const { current } = this;
    const indent = this.lines.indent;
    if (fields.length % 2 === 1) this.current = { name: fields[0], indent };
    else if (current && indent > current.indent) return [current.name, ...fields];
    return fields;
  }

  /** Some writers put a value after the types that take none, so "FR a b" may name the variable a or b. */
  private endsWithName([, first, second]: string[]): boolean {
    const isKnown = this.builder.variables.find(second) !== undefined;
    return isKnown || first === this.boundSets.name || Number.isNaN(parseNumber(second));
  }

  /** A variable with no cost and in no row may appear here first. "UP BND 3" only lacks its variable. */
  private boundVariable(name: string, hasSetName: boolean): number {
    const mayBeSetName = !hasSetName && (this.boundSets.name !== undefined || /^(?:bnd|bound)/i.test(name));
    return mayBeSetName ? this.indexOf(name) : this.builder.variable(name);
  }

  private readMarker(fields: string[]): boolean {
    const last = fields[fields.length - 1];
    const marker = last.length <= 8 && /^['"]?(INT|SOS)(ORG|END)['"]?$/i.exec(last);
    if (!marker) return false;
    this.marked = marker[2].toUpperCase() === "ORG" ? marker[1].toUpperCase() : undefined;
    return true;
  }

  private applyBound(given: string, variable: number, value: number): void {
    const { variables, integers } = this.builder;
    const type = INTEGER_BOUNDS[given] ?? given;
    if (given in INTEGER_BOUNDS) integers.add(variable);
    if (this.binaryByDefault.delete(variable)) variables.setUpper(variable, Infinity);
    if (type === "BV") [variables.lower[variable], variables.upper[variable]] = [0, 1];
    if (type === "UP" || type === "FX") variables.setUpper(variable, value);
    if (type === "PL" || type === "FR") variables.setUpper(variable, Infinity);
    if (type === "LO" || type === "FX") variables.setLower(variable, value);
    if (type === "MI" || type === "FR") variables.setLower(variable, -Infinity);
    if (type !== "UP" && type !== "PL") this.hasLowerBound[variable] = true;
    // By convention a negative upper bound lifts the default lower bound of zero.
    if (type === "UP" && !this.hasLowerBound[variable]) variables.setLower(variable, value < 0 ? -Infinity : 0);
  }
}
