// A control problem, checked and copied, with everything spelt out for each step.
import { clamp, FINITE, LOWER_LIMIT, readNumber, UPPER_LIMIT, wholeNumber } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { readVector } from "../problem/fields.ts";
import { checkDimension, checkEntryCount } from "../sparse/checks.ts";
import { toCsc } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { checkFields } from "../sparse/options.ts";
import { norm } from "./dense.ts";
import {
  type Combination,
  combinations,
  countRows,
  type Ellipsoid,
  type Polytope,
  type Reader,
  readDynamics,
  readNormLimits,
  readTerminalCost,
  readTerminalSet,
  type Sizes,
  type SoftEntry,
  schedule,
  softEntries,
  type Transition,
  weights,
} from "./readers.ts";
import type { Changes, ControlProblem } from "./types.ts";

const MOST_STEPS: number = 1_000_000;

const COMBINED = ["output", "mixed"] as const;
const LIMITED = ["state", "input", "rate", ...COMBINED] as const;

type Combined = (typeof COMBINED)[number];
type Limited = (typeof LIMITED)[number];
type ScheduleField =
  `${"state" | "input" | "output"}Reference` | `${"state" | "input"}Price` | `${Limited}${"Lower" | "Upper"}`;

/** The costs are upper triangles. */
export interface Design
  extends Record<ScheduleField, Float64Array[]>,
    Record<`${Exclude<Limited, "mixed">}Cost`, CscMatrix[]>,
    Record<Combined, Combination[]>,
    Record<"soft" | `${Combined}Soft`, SoftEntry[]> {
  sizes: Sizes;
  dynamics: Transition[];
  /** Only if it was given, so that otherwise it follows a new `stateCost`. */
  terminalCost?: CscMatrix | "riccati";
  terminalSet?: Polytope | Ellipsoid;
  /** Empty where there is no limit. */
  maxInputNorm: Float64Array;
  /** Each step overwrites it. */
  previousInput: Float64Array;
}

type Field = Exclude<keyof Design, "sizes">;
type GivenAs<Name extends Field> = NonNullable<ControlProblem[Name]>;

const READERS: { readonly [Name in Field]: Reader<GivenAs<Name>, Design[Name]> } = {
  dynamics: readDynamics,
  stateCost: weights("states"),
  inputCost: weights("inputs"),
  terminalCost: readTerminalCost,
  rateCost: weights("inputs"),
  stateReference: schedule("states", FINITE),
  inputReference: schedule("inputs", FINITE),
  statePrice: schedule("states", FINITE),
  inputPrice: schedule("inputs", FINITE),
  stateLower: schedule("states", LOWER_LIMIT),
  stateUpper: schedule("states", UPPER_LIMIT),
  inputLower: schedule("inputs", LOWER_LIMIT),
  inputUpper: schedule("inputs", UPPER_LIMIT),
  rateLower: schedule("inputs", LOWER_LIMIT),
  rateUpper: schedule("inputs", UPPER_LIMIT),
  maxInputNorm: readNormLimits,
  soft: softEntries("states"),
  output: combinations("output"),
  outputCost: weights("output"),
  outputReference: schedule("output", FINITE),
  outputLower: schedule("output", LOWER_LIMIT),
  outputUpper: schedule("output", UPPER_LIMIT),
  outputSoft: softEntries("output"),
  mixed: combinations("mixed"),
  mixedLower: schedule("mixed", LOWER_LIMIT),
  mixedUpper: schedule("mixed", UPPER_LIMIT),
  mixedSoft: softEntries("mixed"),
  terminalSet: readTerminalSet,
  previousInput: (given, { inputs }, place) => readVector(given, inputs, place),
};
const FIELDS: Field[] = Object.keys(READERS) as Field[];

const DEFAULTS: Changes = {
  rateCost: 0,
  stateReference: 0,
  inputReference: 0,
  statePrice: 0,
  inputPrice: 0,
  stateLower: -Infinity,
  stateUpper: Infinity,
  inputLower: -Infinity,
  inputUpper: Infinity,
  rateLower: -Infinity,
  rateUpper: Infinity,
  maxInputNorm: Infinity,
  soft: { states: [] },
  output: {},
  mixed: {},
};

/** The fields that take their size from each combination. */
const ROW_DEFAULTS: Record<Combined, Changes> = {
  output: {
    outputCost: 0,
    outputReference: 0,
    outputLower: -Infinity,
    outputUpper: Infinity,
    outputSoft: { rows: [] },
  },
  mixed: { mixedLower: -Infinity, mixedUpper: Infinity, mixedSoft: { rows: [] } },
};

/** Limits that cross are a slip in the description, not a state that the plant can get into. */
function checkOrder(design: Design, quantity: Limited): void {
  const [lowers, uppers] = [design[`${quantity}Lower`], design[`${quantity}Upper`]];
  for (let k = 0; k < lowers.length; k++) {
    for (let i = 0; i < lowers[k].length; i++) {
      if (lowers[k][i] <= uppers[k][i]) continue;
      throw new InputError(
        `${quantity}Lower is above ${quantity}Upper in entry ${i} of step ${k}: ${lowers[k][i]} > ${uppers[k][i]}`,
      );
    }
  }
}

function checkNormLimits({ maxInputNorm, inputLower, inputUpper }: Design): void {
  for (const [k, limit] of maxInputNorm.entries()) {
    const least = norm(inputLower[k].map((lower, i) => clamp(0, lower, inputUpper[k][i])));
    if (least <= limit) continue;
    throw new InputError(`maxInputNorm is ${limit} at step ${k}, where the input limits need a norm of ${least}`);
  }
}

function withFields(base: Pick<Design, "sizes">, given: Changes): Design {
  const design = { ...base } as Design;
  const read = <Name extends Field>(field: Name): void => {
    const value = given[field];
    if (value !== undefined) design[field] = READERS[field](value as GivenAs<Name>, base.sizes, field);
  };
  FIELDS.forEach(read);
  return design;
}

/** A combination gets its number of rows when it is first given. */
function withRows(design: Design, given: Changes, name: Combined): Design {
  if (design.sizes[name] > 0) return design;
  if (given[name] === undefined) {
    const orphan = Object.keys(ROW_DEFAULTS[name]).find((field) => given[field as Field] !== undefined);
    if (orphan) throw new InputError(`${orphan} needs ${name}: { C, D }`);
    return design;
  }
  const sizes = { ...design.sizes, [name]: countRows(given[name], name) };
  checkDimension(sizes.horizon * sizes[name], `the number of ${name} variables`);
  return withFields({ ...design, sizes }, ROW_DEFAULTS[name]);
}

function withChanges(base: Design, given: Changes): Design {
  const design = withFields(withRows(withRows(base, given, "output"), given, "mixed"), given);
  for (const quantity of LIMITED) checkOrder(design, quantity);
  checkNormLimits(design);
  return design;
}

function sizesOf({ horizon, dynamics }: ControlProblem): Sizes {
  readNumber(horizon, wholeNumber(1, MOST_STEPS), "horizon");
  const [first, place] = Array.isArray(dynamics) ? [dynamics[0], "dynamics[0]"] : [dynamics, "dynamics"];
  checkFields(first, ["A", "B", "offset"], place, "dynamics field");
  const [A, B] = [toCsc(first.A, `${place}.A`), toCsc(first.B, `${place}.B`)];
  if (A.rows === 0 || B.cols === 0) throw new InputError(`${place} needs at least one state and one input`);
  checkDimension(horizon * (A.rows + B.cols), "the number of variables");
  checkEntryCount(horizon * (A.values.length + B.values.length), "the matrix of the dynamics");
  return { horizon, states: A.rows, inputs: B.cols, output: 0, mixed: 0 };
}

export function readDesign(problem: ControlProblem): Design {
  checkFields(problem, ["horizon", ...FIELDS], "the control problem", "control field");
  const sizes = sizesOf(problem);
  for (const field of ["stateCost", "inputCost"] as const) {
    if (problem[field] === undefined) throw new InputError(`${field} is required; give 0 for none`);
  }
  const previousInput = new Float64Array(sizes.inputs);
  const defaults = { ...DEFAULTS, ...ROW_DEFAULTS.output, ...ROW_DEFAULTS.mixed, previousInput };
  return withChanges(withFields({ sizes }, defaults), problem);
}

/** Fields that do not change stay the same objects. */
export function updatedDesign(design: Design, changes: Changes): Design {
  checkFields(changes, FIELDS, "the update", "update field");
  return withChanges(design, changes);
}
