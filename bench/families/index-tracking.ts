// An index to track with few names, under a factor model.
import type { Mandate } from "../../src/portfolio/index.ts";
import { Random } from "./random.ts";

export interface IndexMandate extends Mandate {
  benchmark: number[];
}

const STYLE_FACTORS: number = 19;

/** A market factor and some styles. The capitalizations are log-normal, with this deviation of their logarithms. */
export function indexMandate(size: number, seed: number, skew: number = 1.3): IndexMandate {
  const random = new Random(seed);
  const assets = Array.from({ length: size }, (_, j) => `asset ${j + 1}`);
  const capitalizations = assets.map(() => Math.exp(skew * random.normal()));
  const total = capitalizations.reduce((sum, value) => sum + value);
  const exposures = assets.map(() => [0.16 + 0.05 * random.normal(), ...random.normals(STYLE_FACTORS, 0.05)]);
  const specificVariance = assets.map(() => random.uniform(0.15, 0.4) ** 2);
  return { assets, risk: { exposures, specificVariance }, benchmark: capitalizations.map((value) => value / total) };
}

/** The mandate of the usual shortcut. Without a limit on names the best weights are the index's, so it keeps the largest. */
export function keepingLargest(mandate: IndexMandate, count: number): Mandate {
  const least = mandate.benchmark.toSorted((a, b) => b - a)[count - 1];
  return { ...mandate, upper: mandate.benchmark.map((weight) => (weight >= least ? Infinity : 0)) };
}
