import type { Model } from "../../src/problem/model.ts";
import { mpc } from "./mpc.ts";
import { denseCovariance, factorPortfolio } from "./portfolio.ts";

export interface Sample {
  file: string;
  format: "mps" | "lp" | "json";
  make(): Model;
}

/** The small problems in data/. */
export const SAMPLES: readonly Sample[] = [
  { file: "portfolio.qps", format: "mps", make: () => namedPortfolio(factorPortfolio(100, 5, 3), 100) },
  { file: "singular-covariance.lp", format: "lp", make: () => namedPortfolio(denseCovariance(20, 5), 20) },
  { file: "control.qps", format: "mps", make: () => namedControl(6, 2, 15) },
  { file: "small-control.json", format: "json", make: () => namedControl(2, 1, 5) },
];

function numbered(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, i) => `${prefix}${i + 1}`);
}

function namedPortfolio(model: Model, assets: number): Model {
  const factors = model.c.length - assets;
  const variableNames = [...numbered("asset", assets), ...numbered("exposure", factors)];
  return { ...model, variableNames, rowNames: [...numbered("factor", factors), "budget"] };
}

function namedControl(states: number, inputs: number, horizon: number): Model {
  const steps = Array.from({ length: horizon }, (_, step) => step);
  return {
    ...mpc(states, inputs, horizon),
    variableNames: steps.flatMap((step) => [...numbered(`u${step}_`, inputs), ...numbered(`x${step + 1}_`, states)]),
    rowNames: steps.flatMap((step) => numbered(`dynamics${step}_`, states)),
  };
}
