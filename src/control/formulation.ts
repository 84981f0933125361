// The problem that a step solves: the skeleton, filled with the design's vectors, and then with the state.
import { dot } from "../builders/values.ts";
import type { Model } from "../problem/model.ts";
import { addProduct } from "./dense.ts";
import type { Design } from "./design.ts";
import { type Feedback, feedbackOf } from "./feedback.ts";
import { buildSkeleton, countRates, type Place, type Skeleton } from "./skeleton.ts";
import { steadyStateOf } from "./tail.ts";
import { type Cost, type Signal, type Terms, termsOf } from "./terms.ts";

export interface Formulation {
  design: Design;
  terms: Terms;
  skeleton: Skeleton;
  /** The problem where x₀ and u₋₁ are zero. It shares the skeleton's matrices. */
  model: Model;
  /** Worked out when first needed, and shared among formulations with the same matrices. */
  feedback: () => Feedback | undefined;
  regulation: () => Regulation | undefined;
}

/** The feedback's gains, and the input and state at which it would rest if there were no limits. */
export interface Regulation extends Pick<Feedback, "choices"> {
  input: Float64Array;
  state: Float64Array;
}

/** The fields that the Riccati solution depends on, and then the others that go into the skeleton. */
const IN_TAIL = ["dynamics", "stateCost", "inputCost", "rateCost", "output", "outputCost"] as const;
const IN_SKELETON = [...IN_TAIL, "terminalCost", "terminalSet", "mixed", "soft", "outputSoft", "mixedSoft"] as const;

const SIDES = ["rowLower", "rowUpper"] as const;

function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

function regulationOf(design: Design, feedback: Feedback | undefined): Regulation | undefined {
  if (!feedback) return undefined;
  const { input, centre } = steadyStateOf(feedback.tail, design);
  return { choices: feedback.choices, input, state: centre.subarray(-design.sizes.states) };
}

function addPrice({ c }: Model, first: number, price: Float64Array): void {
  for (let i = 0; i < price.length; i++) c[first + i] += price[i];
}

/** Adds what a cost has beyond vᵀWv, for the variables v from `first`. */
function centreCost(model: Model, first: number, { W, centre, slope }: Cost): void {
  const { c } = model;
  const { cols, colPtr, rowIdx, values } = W;
  let offset = slope ? -dot(centre, slope) : 0;
  if (slope) addPrice(model, first, slope);
  for (let j = 0; j < cols; j++) {
    for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
      const i = rowIdx[at];
      const weight = (i === j ? 1 : 2) * values[at];
      c[first + i] -= weight * centre[j];
      c[first + j] -= weight * centre[i];
      offset += weight * centre[i] * centre[j];
    }
  }
  model.offset += offset;
}

function fillSignal(model: Model, signal: Signal, { variable, row, softRow }: Place, offset?: Float64Array): void {
  const { lower, upper, rowLower, rowUpper } = model;
  if (signal.cost) centreCost(model, variable, signal.cost);
  if (signal.price) addPrice(model, variable, signal.price);
  lower.set(signal.lower, variable);
  upper.set(signal.upper, variable);
  for (let i = 0; i < signal.lower.length; i++) rowLower[row + i] = rowUpper[row + i] = offset ? offset[i] : 0;
  for (const [at, { index }] of signal.soft.entries()) {
    rowLower[softRow + at] = signal.lower[index];
    rowUpper[softRow + at] = signal.upper[index];
    lower[variable + index] = -Infinity;
    upper[variable + index] = Infinity;
  }
}

function fillStage({ design, terms, skeleton, model }: Formulation, k: number): void {
  const { stride, rates, stages } = skeleton;
  const u = k * stride.variables;
  centreCost(model, u, { W: design.inputCost[k], centre: design.inputReference[k] });
  addPrice(model, u, design.inputPrice[k]);
  model.lower.set(design.inputLower[k], u);
  model.upper.set(design.inputUpper[k], u);
  if (rates > 0) {
    model.rowLower.set(design.rateLower[k], k * stride.rows + design.sizes.states);
    model.rowUpper.set(design.rateUpper[k], k * stride.rows + design.sizes.states);
  }
  for (const [at, signal] of terms.stages[k].entries()) {
    fillSignal(model, signal, stages[k][at], signal.combination ? undefined : design.dynamics[k].offset);
  }
}

function coneOffsets(
  { design, terms: { ellipsoid }, skeleton: { stride } }: Formulation,
  length: number,
): Float64Array {
  const h = new Float64Array(length);
  for (const [k, limit] of design.maxInputNorm.entries()) h[k * stride.coneRows] = limit;
  if (ellipsoid) {
    const { root, centre, radius } = ellipsoid;
    const opposite = centre.map((value) => -value);
    h[length - root.rows - 1] = radius;
    addProduct(h.subarray(length - root.rows), root, opposite);
  }
  return h;
}

function filled(design: Design, terms: Terms, skeleton: Skeleton, feedback: Formulation["feedback"]): Formulation {
  const [c, lower, upper, rowLower, rowUpper] = (["c", "lower", "upper", "rowLower", "rowUpper"] as const).map((name) =>
    skeleton.model[name].slice(),
  );
  const model = { ...skeleton.model, c, lower, upper, rowLower, rowUpper };
  const regulation = once(() => regulationOf(design, feedback()));
  const formulation = { design, terms, skeleton, model, feedback, regulation };
  for (let k = 0; k < design.sizes.horizon; k++) fillStage(formulation, k);
  if (terms.tailCost) centreCost(model, skeleton.end - terms.tailCost.W.cols, terms.tailCost);
  if (terms.polytope && skeleton.polytope) fillSignal(model, terms.polytope, skeleton.polytope);
  if (model.cones) model.cones = { ...model.cones, h: coneOffsets(formulation, model.cones.h.length) };
  return formulation;
}

/** It takes over the skeleton of `before`, where only vectors differ. */
export function formulate(design: Design, before?: Formulation): Formulation {
  const keeps = (fields: readonly (keyof Design)[]): boolean =>
    fields.every((field) => design[field] === before?.design[field]);
  const terms = termsOf(design, keeps(IN_TAIL) ? before?.terms.tail : undefined);
  const isKept =
    keeps(IN_SKELETON) &&
    countRates(design) === before?.skeleton.rates &&
    design.maxInputNorm.length === before.design.maxInputNorm.length;
  const feedback =
    keeps(IN_TAIL) && countRates(design) === before?.skeleton.rates
      ? before.feedback
      : once(() => feedbackOf(design, terms.tail));
  return filled(design, terms, isKept ? before.skeleton : buildSkeleton(design, terms), feedback);
}

/** Adds to `rows` how far x₀ moves the limits of each. */
export function addRowShifts(rows: Float64Array, { design, terms, skeleton }: Formulation, state: Float64Array): void {
  addProduct(rows, design.dynamics[0].A, state);
  for (let at = 1; at < terms.stages[0].length; at++) {
    const { time, combination } = terms.stages[0][at];
    if (time === 0 && combination) addProduct(rows.subarray(skeleton.stages[0][at].row), combination.C, state);
  }
}

function copyOf(values: Float64Array, spare: Float64Array | undefined): Float64Array {
  if (spare?.length !== values.length) return values.slice();
  spare.set(values);
  return spare;
}

/** The problem from x₀ and u₋₁. It overwrites the vectors of `spare`, an earlier result, to save making new ones. */
export function modelAt(formulation: Formulation, state: Float64Array, previous: Float64Array, spare?: Model): Model {
  const { design, skeleton, model: atZero } = formulation;
  const model = { ...atZero };
  model.c = copyOf(atZero.c, spare?.c);
  for (const side of SIDES) {
    model[side] = copyOf(atZero[side], spare?.[side]);
    addRowShifts(model[side], formulation, state);
    for (let i = 0; i < skeleton.rates; i++) model[side][state.length + i] += previous[i];
  }
  centreCost(model, 0, { W: design.rateCost[0], centre: previous });
  return model;
}
