// Every kind of risk model as Σ = S + EᵀFE, so that only a given covariance is ever dense.

import { Entries, forEachEntry } from "../builders/growable.ts";
import { checkShape, dot, NONNEGATIVE, readSymmetric, total } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { rowNorms } from "../problem/conflict.ts";
import { largestMagnitude } from "../problem/magnitude.ts";
import {
  add,
  mirrored,
  multiply,
  multiplyTransposedVector,
  multiplyVector,
  scale,
  transpose,
  upperTriangle,
} from "../sparse/algebra.ts";
import { wrongValue } from "../sparse/checks.ts";
import { diagonal, identity, toCsc, zeros } from "../sparse/construct.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import { analyse, choleskyColumns } from "../sparse/factorization.ts";
import { checkFields } from "../sparse/options.ts";
import { symmetricProduct } from "../sparse/products.ts";
import { squareRoot } from "../sparse/square-root.ts";
import { type History, readHistory, type Sample } from "./history.ts";
import { roundedToward } from "./rounding.ts";
import type { RiskModel } from "./types.ts";
import type { Universe } from "./universe.ts";

interface Covariance {
  /** The upper triangle, by assets. */
  S: CscMatrix;
  /** A row for each factor. */
  E: CscMatrix;
  /** The upper triangle, by factors. */
  F: CscMatrix;
}

export interface Risk extends Covariance {
  /** Each asset's volatility, were the factors uncorrelated: its scale before anything cancels. */
  standalone: Float64Array;
  history?: History;
}

/** A volatility under this share of the largest is the rounding of a constant return. */
const RISKLESS_SHARE: number = 1e-10;
/** What is left of a risk that can be hedged or sold entirely, since the tolerances bear on its square. */
const RESIDUE: number = 1e-4;

/** Gives each factor a largest exposure of 1, so that Q carries the scale of the variance. */
function withUnitExposures({ S, E, F }: Covariance): Covariance {
  const largest = rowNorms(E);
  const units = diagonal(largest);
  const values = E.values.map((value, at) => value / (largest[E.rowIdx[at]] || 1));
  return { S, E: { ...E, values }, F: multiply(units, multiply(F, units)) };
}

function diagonalOf(upper: CscMatrix): Float64Array {
  const entries = new Float64Array(upper.cols);
  forEachEntry(upper, (i, j, value) => {
    if (i === j) entries[j] = value;
  });
  return entries;
}

function withStandalone({ S, E, F }: Covariance): Risk {
  const [variances, factorVariances] = [diagonalOf(S), diagonalOf(F)];
  forEachEntry(E, (i, j, value) => {
    variances[j] += factorVariances[i] * value * value;
  });
  return { S, E, F, standalone: variances.map((variance) => Math.sqrt(Math.abs(variance))) };
}

/** Each period is a factor: the sample covariance is (RᵀR + lacking) / (T − 1) for the centred returns R. */
function fromHistory({ history: { periodsPerYear, shrinkage }, centred: R, lacking }: Sample): Covariance {
  const weight = periodsPerYear / (R.rows - 1);
  const kept = (1 - (shrinkage ?? 0)) * weight;
  const meanVariance = (weight * (dot(R.values, R.values) + total(diagonalOf(lacking)))) / R.cols;
  return {
    S: shrinkage === undefined ? scale(lacking, kept) : add(lacking, identity(R.cols), kept, shrinkage * meanVariance),
    E: R,
    F: scale(identity(R.rows), kept),
  };
}

function fromFactors(model: Extract<RiskModel, { exposures: unknown }>, universe: Universe): Covariance {
  const { factorCovariance, specificVariance = 0 } = model;
  const B = toCsc(model.exposures, "risk.exposures");
  return {
    S: diagonal(universe.read(specificVariance, NONNEGATIVE, "risk.specificVariance")),
    E: transpose(checkShape(B, universe.names.length, B.cols, "risk.exposures")),
    F:
      factorCovariance === undefined
        ? identity(B.cols)
        : readSymmetric(factorCovariance, B.cols, "risk.factorCovariance"),
  };
}

export function readRisk(model: RiskModel, universe: Universe): Risk {
  const n = universe.names.length;
  const expected = "an object with covariance, exposures or returns";
  if (typeof model !== "object" || model === null) throw wrongValue("risk", expected, model);
  if ("covariance" in model) {
    checkFields(model, ["covariance"], "risk", "covariance model field");
    const S = readSymmetric(model.covariance, n, "risk.covariance");
    return withStandalone({ S, E: zeros(0, n), F: zeros(0, 0) });
  }
  if ("exposures" in model) {
    checkFields(model, ["exposures", "factorCovariance", "specificVariance"], "risk", "factor model field");
    return withStandalone(withUnitExposures(fromFactors(model, universe)));
  }
  if (!("returns" in model)) throw new InputError(`risk must be ${expected}`);
  const sample = readHistory(model, universe.names);
  return { ...withStandalone(withUnitExposures(fromHistory(sample))), history: sample.history };
}

/** wᵀΣw. Rounding could take it below zero where Σ is singular. */
export function varianceOf({ S, E, F }: Risk, weights: Float64Array): number {
  const exposures = multiplyVector(E, weights);
  return Math.max(0, dot(weights, symmetricProduct(S, weights)) + dot(exposures, symmetricProduct(F, exposures)));
}

/** Σw: the covariance of each asset with the portfolio. */
export function marginalRisks({ S, E, F }: Risk, weights: Float64Array): Float64Array {
  const common = multiplyTransposedVector(E, symmetricProduct(F, multiplyVector(E, weights)));
  return symmetricProduct(S, weights).map((own, j) => own + common[j]);
}

/** Whether the risks of these weights cancel, or they hold only what has none, as far as the tolerances can tell. */
export function isRiskless({ standalone }: Risk, weights: Float64Array, volatility: number): boolean {
  const sizes = weights.map(Math.abs);
  const noise = RISKLESS_SHARE * largestMagnitude(standalone);
  const atRisk = total(sizes.filter((_, j) => standalone[j] > noise));
  return volatility <= RESIDUE * dot(sizes, standalone) || atRisk <= RESIDUE * total(sizes);
}

/** The weights, and then their exposures to the factors. */
export function withExposures({ E }: Risk, weights: Float64Array): Float64Array {
  const point = new Float64Array(E.cols + E.rows);
  point.set(weights);
  point.set(multiplyVector(E, weights), E.cols);
  return point;
}

/** The least number of two digits that makes the matrix definite when added to its diagonal, by bisection. */
function leastRaise(upper: CscMatrix): number {
  // No eigenvalue exceeds the order times the largest entry.
  let high = 2 * upper.cols * largestMagnitude(upper.values);
  let low = RISKLESS_SHARE * high;
  const analysis = analyse(add(upper, identity(upper.cols)));
  while (high > 1.01 * low) {
    const raise = Math.sqrt(low * high);
    try {
      choleskyColumns(add(upper, identity(upper.cols), 1, raise), analysis);
      high = raise;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      low = raise;
    }
  }
  return roundedToward(high, 2, "up");
}

/** The error for a given covariance, of the assets or the factors, with a negative eigenvalue. */
export function notSemidefinite({ S, F }: Risk, countsRidge: boolean): InputError {
  const raise = leastRaise(F.cols > 0 ? F : S);
  const remedy = `add ${raise} to the diagonal of risk.${F.cols > 0 ? "factorCovariance" : "covariance"}`;
  const ridge = countsRidge ? `, or give ridge: ${raise}` : ", since caps on risk and risk parity do not count a ridge";
  const fault = "risk must be positive semidefinite, but gives some portfolio a negative variance";
  return new InputError(`${fault}. To mend it, ${remedy}${F.cols > 0 ? "" : ridge}`);
}

const condensations: WeakMap<Risk, Risk> = new WeakMap();

/** The same risk with Σ formed, if it has as many factors or periods as assets. That pays over the many solves of a search. */
export function condensed(risk: Risk): Risk {
  const { S, E, F } = risk;
  if (E.rows < E.cols) return risk;
  const known = condensations.get(risk);
  if (known) return known;
  const common = multiply(transpose(E), multiply(mirrored(F), E));
  const formed = { ...risk, S: add(S, upperTriangle(common)), E: zeros(0, E.cols), F: zeros(0, 0) };
  condensations.set(risk, formed);
  return formed;
}

const roots: WeakMap<Risk, CscMatrix> = new WeakMap();

/** R, for which ‖R·withExposures(w)‖₂ is the volatility of w. */
export function rootOf(risk: Risk): CscMatrix {
  const known = roots.get(risk);
  if (known) return known;
  const { S, F } = risk;
  const blocks = new Entries();
  blocks.addBlock(0, 0, S);
  blocks.addBlock(S.cols, S.cols, F);
  const root = squareRoot(blocks.toMatrix(S.cols + F.cols, S.cols + F.cols));
  if (!root) throw notSemidefinite(risk, false);
  roots.set(risk, root);
  return root;
}
