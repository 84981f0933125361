export { InputError } from "../input-error.ts";
export { Controller } from "./controller.ts";
export type { ControlProblem, Dynamics, Plan, Schedule, SoftLimits, Weight } from "./types.ts";
