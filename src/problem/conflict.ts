// Reads a certificate of infeasibility as a list of the limits that clash.
import type { CscMatrix } from "../sparse/csc.ts";
import type { Model } from "./model.ts";
import type { InfeasibilityCertificate } from "./result.ts";

export interface WeightedLimit {
  kind: "variable" | "row";
  index: number;
  side: "lower" | "upper";
  limit: number;
  /** Its share of the conflict, from 0 to 1. */
  weight: number;
}

/** Below this share a multiplier is the residue of an interior point, not a part of the conflict. */
const NEGLIGIBLE: number = 1e-6;

/** "variable 3", or with names `row "budget"`. */
export function nameOf(model: Model, kind: "variable" | "row", index: number): string {
  const name = (kind === "row" ? model.rowNames : model.variableNames)?.[index];
  return `${kind} ${name === undefined ? index : JSON.stringify(name)}`;
}

/** The largest magnitude in each row. */
export function rowNorms({ rows, rowIdx, values }: CscMatrix): Float64Array {
  const norms = new Float64Array(rows);
  for (let at = 0; at < values.length; at++) norms[rowIdx[at]] = Math.max(norms[rowIdx[at]], Math.abs(values[at]));
  return norms;
}

function limitAt(model: Model, kind: "variable" | "row", index: number, signedWeight: number): WeightedLimit {
  const [lower, upper] = kind === "row" ? [model.rowLower, model.rowUpper] : [model.lower, model.upper];
  const side = signedWeight > 0 ? "lower" : "upper";
  return { kind, index, side, limit: (side === "lower" ? lower : upper)[index], weight: Math.abs(signedWeight) };
}

/** The limits that weigh most, heaviest first. A row weighs its multiplier times its largest coefficient. */
export function heaviestLimits(model: Model, certificate: InfeasibilityCertificate, count: number): WeightedLimit[] {
  const { rowDuals, boundDuals, crossed } = certificate;
  if (crossed) return [0.5, -0.5].slice(0, count).map((weight) => limitAt(model, crossed.kind, crossed.index, weight));
  const norms = rowNorms(model.A);
  const rowWeights = rowDuals.map((multiplier, i) => multiplier * (norms[i] || 1));
  const sumOf = (weights: Float64Array): number => weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const total = sumOf(rowWeights) + sumOf(boundDuals);
  const limits: WeightedLimit[] = [];
  for (const [kind, weights] of [
    ["row", rowWeights],
    ["variable", boundDuals],
  ] as const) {
    weights.forEach((weight, index) => {
      if (Math.abs(weight) > NEGLIGIBLE * total) limits.push(limitAt(model, kind, index, weight / total));
    });
  }
  return limits.sort((a, b) => b.weight - a.weight).slice(0, count);
}
