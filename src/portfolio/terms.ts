// Checks a mandate and copies it into one canonical shape.
import { FINITE, LOWER_LIMIT, NONNEGATIVE, type Rule, readNumber, UPPER_LIMIT } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { NO_LIMIT_FROM } from "../problem/problem.ts";
import { wrongValue } from "../sparse/checks.ts";
import { checkFields } from "../sparse/options.ts";
import { type Departures, departuresAfter, type Sale, saleOf, withHoldings } from "./departures.ts";
import { type Risk, readRisk } from "./risk.ts";
import type { Group, Mandate, MandateUpdate } from "./types.ts";
import { Universe } from "./universe.ts";

export interface GroupTerms {
  name: string;
  /** The coefficient of each member, by its index. */
  members: Map<number, number>;
  lower: number;
  upper: number;
}

type ListField = "lower" | "upper" | "minPosition" | "holdings" | "buyCost" | "sellCost" | "impactCost";
type AssetField = ListField | "expectedReturns" | "benchmark";
type NumberField =
  "riskFreeRate" | "maxAssets" | "maxLeverage" | "maxTurnover" | "maxVolatility" | "maxTrackingError" | "ridge";
type Budget = Record<"minBudget" | "maxBudget", number>;

export interface Terms extends Record<ListField, Float64Array>, Record<NumberField, number>, Budget {
  universe: Universe;
  risk: Risk;
  groups: GroupTerms[];
  /** Only if they were given, so that a new history brings new means. */
  expectedReturns: Float64Array | undefined;
  benchmark: Float64Array | undefined;
  /** The fields by asset that were given as one number, which then holds for new assets too. */
  forAll: Partial<Record<AssetField, number>>;
  departures: Departures;
  sale: Sale;
}

/** Each field's rule, and its value when absent. */
const LISTS: Readonly<Record<ListField, [Rule, number]>> = {
  lower: [LOWER_LIMIT, 0],
  upper: [UPPER_LIMIT, Infinity],
  minPosition: [NONNEGATIVE, 0],
  holdings: [FINITE, 0],
  buyCost: [NONNEGATIVE, 0],
  sellCost: [NONNEGATIVE, 0],
  impactCost: [NONNEGATIVE, 0],
};
const CAP: Rule = ["a number, at least 0", (value) => value >= 0];
const COUNT: Rule = ["an integer, at least 0, or Infinity", (value) => value >= 0 && value === Math.floor(value)];
const NUMBERS: Readonly<Record<NumberField, [Rule, number]>> = {
  riskFreeRate: [FINITE, 0],
  maxAssets: [COUNT, Infinity],
  maxLeverage: [CAP, Infinity],
  maxTurnover: [CAP, Infinity],
  maxVolatility: [CAP, Infinity],
  maxTrackingError: [CAP, Infinity],
  ridge: [NONNEGATIVE, 0],
};
const BY_ASSET = [...Object.keys(LISTS), "expectedReturns", "benchmark"] as AssetField[];
const FIELDS: string[] = [
  "assets",
  "risk",
  "groups",
  "budget",
  "minBudget",
  "maxBudget",
  ...BY_ASSET,
  ...Object.keys(NUMBERS),
];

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

/** `budget` stands for both ends of the range. An end that is not given stays as it was, or else is open. */
function readBudget({ budget, minBudget, maxBudget }: MandateUpdate, previous?: Budget): Budget {
  const isRange = minBudget !== undefined || maxBudget !== undefined;
  if (budget !== undefined && isRange) {
    throw new InputError("budget is short for minBudget = maxBudget, so it cannot be given with either of them");
  }
  if (budget !== undefined || !(isRange || previous)) {
    const fixed = readNumber(budget === undefined ? 1 : budget, FINITE, "budget");
    return { minBudget: fixed, maxBudget: fixed };
  }
  const { minBudget: least = -Infinity, maxBudget: most = Infinity } = previous ?? {};
  return {
    minBudget: minBudget === undefined ? least : readNumber(minBudget, LOWER_LIMIT, "minBudget"),
    maxBudget: maxBudget === undefined ? most : readNumber(maxBudget, UPPER_LIMIT, "maxBudget"),
  };
}

/** The fields that `given` leaves out come from `previous`, or else take their defaults. */
function readFields(given: MandateUpdate, universe: Universe, previous?: Terms): Terms {
  const forAll = { ...previous?.forAll };
  for (const field of BY_ASSET.filter((field) => given[field] !== undefined)) {
    forAll[field] = typeof given[field] === "number" && field !== "holdings" ? given[field] : undefined;
  }
  const departures = previous?.departures ?? new Map();
  const list = (field: ListField): Float64Array => {
    const [rule, absent] = LISTS[field];
    const { [field]: value = previous?.[field] ?? absent } = given;
    return universe.read(value, rule, field, absent);
  };
  const number = (field: NumberField): number => {
    const [rule, absent] = NUMBERS[field];
    const { [field]: value = previous?.[field] ?? absent } = given;
    return readNumber(value, rule, field) < NO_LIMIT_FROM || rule !== CAP ? value : Infinity;
  };
  const { risk, groups, expectedReturns = previous?.expectedReturns, benchmark = previous?.benchmark } = given;
  if (benchmark === undefined && number("maxTrackingError") < Infinity) {
    throw new InputError("maxTrackingError needs benchmark, the weights to track");
  }
  return {
    universe,
    risk: previous && risk === undefined ? previous.risk : readRisk(risk as Mandate["risk"], universe),
    groups: groups === undefined ? (previous?.groups ?? []) : readGroups(groups, universe),
    expectedReturns:
      expectedReturns === undefined ? undefined : universe.read(expectedReturns, FINITE, "expectedReturns"),
    benchmark: benchmark === undefined ? undefined : universe.read(benchmark, FINITE, "benchmark", 0),
    lower: list("lower"),
    upper: list("upper"),
    minPosition: list("minPosition"),
    maxAssets: number("maxAssets"),
    holdings: list("holdings"),
    buyCost: list("buyCost"),
    sellCost: list("sellCost"),
    impactCost: list("impactCost"),
    riskFreeRate: number("riskFreeRate"),
    ...readBudget(given, previous),
    maxLeverage: number("maxLeverage"),
    maxTurnover: number("maxTurnover"),
    maxVolatility: number("maxVolatility"),
    maxTrackingError: number("maxTrackingError"),
    ridge: number("ridge"),
    forAll,
    departures,
    sale: saleOf(departures, forAll),
  };
}

export function readTerms(mandate: Mandate): Terms {
  checkFields(mandate, FIELDS, "the mandate", "mandate field");
  if (mandate.maxTurnover !== undefined && mandate.holdings === undefined) {
    throw new InputError("maxTurnover needs holdings, the weights before trading; for all cash give holdings: 0");
  }
  return readFields(mandate, new Universe(mandate.assets));
}

/** The terms by name in another universe. A forecast that is missing there is NaN, and the risk is still the old one. */
function carriedOver(terms: Terms, universe: Universe): Terms {
  const { names } = terms.universe;
  const places = universe.names.map((name) => (terms.universe.has(name) ? terms.universe.indexOf(name, "assets") : -1));
  const carry = (field: AssetField): Float64Array | undefined => {
    const values = terms[field];
    const absent =
      terms.forAll[field] ?? (field in LISTS ? LISTS[field as ListField][1] : field === "benchmark" ? 0 : Number.NaN);
    const ofNew = (name: string): number =>
      field === "holdings" ? (terms.departures.get(name)?.holdings ?? 0) : absent;
    return values && Float64Array.from(places, (place, j) => (place < 0 ? ofNew(universe.names[j]) : values[place]));
  };
  const groups = terms.groups.map((group): GroupTerms => {
    const staying = [...group.members].filter(([j]) => universe.has(names[j]));
    return { ...group, members: new Map(staying.map(([j, value]) => [universe.indexOf(names[j], "groups"), value])) };
  });
  const lists = Object.fromEntries(BY_ASSET.map((field) => [field, carry(field)]));
  return { ...terms, ...lists, universe, groups, departures: departuresAfter(universe, terms) };
}

function withAssets(terms: Terms, { assets, risk, expectedReturns }: MandateUpdate): Terms {
  if (assets === undefined) return terms;
  const universe = new Universe(assets);
  const { names } = terms.universe;
  if (assets.length === names.length && assets.every((name, j) => name === names[j])) return terms;
  if (risk === undefined) throw new InputError("new assets need a new risk, in the same update");
  const carried = carriedOver(terms, universe);
  const unknown = expectedReturns === undefined ? (carried.expectedReturns?.findIndex(Number.isNaN) ?? -1) : -1;
  if (unknown >= 0) throw new InputError(`expectedReturns has no value for ${JSON.stringify(assets[unknown])}`);
  return carried;
}

export function updatedTerms(terms: Terms, changes: MandateUpdate): Terms {
  checkFields(changes, FIELDS, "the update", "update field");
  const previous = withAssets(terms, changes);
  if (changes.holdings === undefined) return readFields(changes, previous.universe, previous);
  const [departures, holdings] = withHoldings(previous.departures, changes.holdings);
  return readFields({ ...changes, holdings }, previous.universe, { ...previous, departures });
}

export function meansOf(terms: Terms): Float64Array | undefined {
  return terms.expectedReturns ?? terms.risk.history?.means;
}

export function requireMeans(terms: Terms, purpose: string): Float64Array {
  const means = meansOf(terms);
  if (!means) throw new InputError(`${purpose} needs expectedReturns in the mandate`);
  return means;
}

export function hasCosts({ buyCost, sellCost, impactCost, sale }: Terms): boolean {
  return sale.cost > 0 || buyCost.some((cost, j) => cost + sellCost[j] + impactCost[j] > 0);
}

/** Whether the holdings bear on the choice of weights. */
export function limitsTrading(terms: Terms): boolean {
  return terms.maxTurnover < Infinity || hasCosts(terms);
}
