// Checks a mandate and copies it into one canonical shape.
import { FINITE, LOWER_LIMIT, NONNEGATIVE, type Rule, readNumber, UPPER_LIMIT } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { wrongValue } from "../sparse/checks.ts";
import { checkFields } from "../sparse/options.ts";
import { type Risk, readRisk } from "./risk.ts";
import type { Group, Mandate } from "./types.ts";
import { Universe } from "./universe.ts";

export interface GroupTerms {
  name: string;
  /** The coefficient of each member, by its index. */
  members: Map<number, number>;
  lower: number;
  upper: number;
}

type ListField = "lower" | "upper" | "holdings" | "buyCost" | "sellCost";
type NumberField = "riskFreeRate" | "budget" | "maxLeverage" | "maxTurnover";

export interface Terms extends Record<ListField, Float64Array>, Record<NumberField, number> {
  universe: Universe;
  risk: Risk;
  groups: GroupTerms[];
  /** Only if they were given, so that a new history brings new means. */
  expectedReturns: Float64Array | undefined;
}

/** Each field's rule, and its value when absent. */
const LISTS: Readonly<Record<ListField, [Rule, number]>> = {
  lower: [LOWER_LIMIT, 0],
  upper: [UPPER_LIMIT, Infinity],
  holdings: [FINITE, 0],
  buyCost: [NONNEGATIVE, 0],
  sellCost: [NONNEGATIVE, 0],
};
const CAP: Rule = ["a number, at least 0", (value) => value >= 0];
const NUMBERS: Readonly<Record<NumberField, [Rule, number]>> = {
  riskFreeRate: [FINITE, 0],
  budget: [FINITE, 1],
  maxLeverage: [CAP, Infinity],
  maxTurnover: [CAP, Infinity],
};
const CHANGEABLE: string[] = ["risk", "expectedReturns", "groups", ...Object.keys(LISTS), ...Object.keys(NUMBERS)];

function readGroup(group: Group, universe: Universe, place: string): GroupTerms {
  checkFields(group, ["name", "assets", "lower", "upper"], place, "group field");
  const { name, assets, lower = -Infinity, upper = Infinity } = group;
  if (typeof name !== "string") throw wrongValue(`${place}.name`, "a string", name);
  if (typeof assets !== "object") throw wrongValue(`${place}.assets`, "names, or coefficients by name", assets);
  const members: [number, number][] = Array.isArray(assets)
    ? Array.from(assets, (asset) => [universe.indexOf(asset, `${place}.assets`), 1])
    : [...universe.read(assets as Record<string, number>, FINITE, `${place}.assets`, 0).entries()];
  return {
    name,
    members: new Map(members.filter(([, coefficient]) => coefficient !== 0)),
    lower: readNumber(lower, LOWER_LIMIT, `${place}.lower`),
    upper: readNumber(upper, UPPER_LIMIT, `${place}.upper`),
  };
}

function readGroups(groups: readonly Group[], universe: Universe): GroupTerms[] {
  if (!Array.isArray(groups)) throw wrongValue("groups", "an array", groups);
  return Array.from(groups, (group, i) => readGroup(group, universe, `groups[${i}]`));
}

/** The fields that `given` leaves out come from `previous`, or else take their defaults. */
function readFields(given: Partial<Mandate>, universe: Universe, previous?: Terms): Terms {
  const list = (field: ListField): Float64Array => {
    const [rule, absent] = LISTS[field];
    const { [field]: value = previous?.[field] ?? absent } = given;
    return universe.read(value, rule, field, absent);
  };
  const number = (field: NumberField): number => {
    const [rule, absent] = NUMBERS[field];
    const { [field]: value = previous?.[field] ?? absent } = given;
    return readNumber(value, rule, field);
  };
  const { risk, groups, expectedReturns = previous?.expectedReturns } = given;
  return {
    universe,
    risk: previous && risk === undefined ? previous.risk : readRisk(risk as Mandate["risk"], universe),
    groups: groups === undefined ? (previous?.groups ?? []) : readGroups(groups, universe),
    expectedReturns:
      expectedReturns === undefined ? undefined : universe.read(expectedReturns, FINITE, "expectedReturns"),
    lower: list("lower"),
    upper: list("upper"),
    holdings: list("holdings"),
    buyCost: list("buyCost"),
    sellCost: list("sellCost"),
    riskFreeRate: number("riskFreeRate"),
    budget: number("budget"),
    maxLeverage: number("maxLeverage"),
    maxTurnover: number("maxTurnover"),
  };
}

export function readTerms(mandate: Mandate): Terms {
  checkFields(mandate, ["assets", ...CHANGEABLE], "the mandate", "mandate field");
  if (mandate.maxTurnover !== undefined && mandate.holdings === undefined) {
    throw new InputError("maxTurnover needs holdings, the weights before trading; for all cash give holdings: 0");
  }
  return readFields(mandate, new Universe(mandate.assets));
}

export function updatedTerms(terms: Terms, changes: Partial<Mandate>): Terms {
  checkFields(changes, CHANGEABLE, "the update", "update field");
  return readFields(changes, terms.universe, terms);
}

export function meansOf(terms: Terms): Float64Array | undefined {
  return terms.expectedReturns ?? terms.risk.means;
}

export function requireMeans(terms: Terms, purpose: string): Float64Array {
  const means = meansOf(terms);
  if (!means) throw new InputError(`${purpose} needs expectedReturns in the mandate`);
  return means;
}

/** Whether the holdings bear on the choice of weights. */
export function limitsTrading({ maxTurnover, buyCost, sellCost }: Terms): boolean {
  return maxTurnover < Infinity || buyCost.some((cost, j) => cost + sellCost[j] > 0);
}
