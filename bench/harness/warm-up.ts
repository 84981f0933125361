import type { Model } from "../../src/problem/model.ts";
import { mpc } from "../families/mpc.ts";
import { denseCovariance, factorPortfolio } from "../families/portfolio.ts";
import { medianSeconds } from "./timing.ts";

/** Gives a solver about a second of small problems of each kind, so that its code is compiled before it is timed. */
export function warmUp(solveModel: (model: Model) => unknown): void {
  const models = [denseCovariance(10), denseCovariance(80), factorPortfolio(300, 10, 3), mpc(6, 2, 30)];
  medianSeconds(
    models.map((model) => () => solveModel(model)),
    2,
    0.25,
  );
}
