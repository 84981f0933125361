import type { Model } from "../../src/problem/model.ts";
import type { Duals, Result } from "../../src/problem/result.ts";
import { judge } from "../judge/judge.ts";
import { infeasibility } from "../judge/residuals.ts";
import { dualTerms, largest, MISSING, norm, product, symmetricProduct } from "../judge/terms.ts";
import type { Reference } from "../problems/reference.ts";

/** The farthest that an origin is moved, as a multiple of the solution's spread. */
export const FARTHEST_ORIGIN: number = 1e7;
/** The share of its scale by which the rounding of a shift may change an answer: a hundredth of what is judged. */
const HARMLESS: number = 1e-7;
/** The share of a Farkas ray's gain that the rounding of a shift may take. */
const HARMLESS_TO_GAIN: number = 1e-3;

export interface Truth extends Pick<Reference, "objective" | "objectiveError"> {
  status: "optimal" | "infeasible" | "unbounded";
}

/** A problem whose answer is known. */
export interface Known extends Truth {
  name: string;
  model: Model;
  /** Where the solution is unique and well conditioned: that, and the unit of each entry if it is not 1. */
  solution?: { x: number[]; lengths?: number[] | undefined } | undefined;
  /** The largest whole shift of origin that leaves the answer as it is. */
  farthest: number;
  /** The answer to a changed problem, where there is an exact way to find it. */
  oracle?(model: Model): Truth;
}

/**
 * A public problem, or nothing if its reference holds no answer. Doubles cannot shift its data exactly, so `result`, a
 * solve of it as it stands, serves to find how far the origin can go. Without a sound one it goes no farther than 1.
 */
export function knownFromReference(
  name: string,
  model: Model,
  reference: Reference,
  result: Result,
): Known | undefined {
  const { objective, objectiveError, feasible } = reference;
  if (objective === undefined && feasible !== false) return undefined;
  const status = feasible === false ? "infeasible" : "optimal";
  const sound = result.status === "infeasible" || judge(model, result, reference).verdict === "solved";
  const farthest = sound && result.status === status ? farthestOrigin(model, result) : 1;
  return { name, model, status, objective, objectiveError, farthest };
}

/** The shift at which the first-order effect of rounding, on the optimum or on a ray's gain, stops being harmless. */
function farthestOrigin(model: Model, result: Result): number {
  const { x, objective, certificate } = result;
  if (certificate?.rowDuals) {
    if (certificate.crossed) return 1;
    const gain = dualTerms(model, certificate, certificate.point ?? MISSING, 1).support.value();
    const weight = weightOnLimits(model, certificate, certificate.point ?? MISSING);
    return Math.min(FARTHEST_ORIGIN, (HARMLESS_TO_GAIN * gain) / (Number.EPSILON * weight));
  }
  const ones = x.map(() => 1);
  const weight = weightOnLimits(model, result, x) + sum(symmetricProduct(model.Q, x).magnitudes);
  const rowWeight = Math.max(
    1,
    ...[model.A, model.cones?.G].map((matrix) => (matrix ? largest(product(matrix, ones).magnitudes) : 0)),
  );
  const room = Math.min((1 + Math.abs(objective)) / weight, (1 + infeasibility(model, x).scale) / rowWeight);
  return Math.min(FARTHEST_ORIGIN * (norm(x) || 1), (HARMLESS * room) / Number.EPSILON);
}

/** 1ᵀ(|A|ᵀ|y| + |z| + |G|ᵀ|w|): what the multipliers make of a change in each limit by its row's 1-norm. */
function weightOnLimits(model: Model, duals: Duals, x: Float64Array): number {
  const { forces } = dualTerms(model, duals, x, 1);
  return forces.reduce((total, force) => total + sum(force.magnitudes), sum(duals.boundDuals.map(Math.abs)));
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}
