export { InputError } from "../input-error.ts";
export { Controller } from "./controller.ts";
export { discretize } from "./discretize.ts";
export type {
  Combination,
  ControlProblem,
  Dynamics,
  Ellipsoid,
  Gain,
  Penalty,
  Plan,
  Polytope,
  Schedule,
  SoftLimits,
  SoftRows,
  Weight,
  WeightsByStep,
} from "./types.ts";
