// Steps of the kernels that the module exports only so that the optimizer leaves them as functions of their own. An
// engine swaps in optimized code between calls, so a step inlined into one long call would run unoptimized the first time.
export { packColumn, subtractOuterProduct } from "./dense-normal.ts";
export { computePanel, computePanelPipelined } from "./factorize.ts";
export { limitShift, limitSlacks } from "./limit-start.ts";
export {
  limitCrossings,
  limitGondzioRhs,
  limitMehrotraRhs,
  limitMove,
  limitNewtonSystem,
  limitRecovery,
} from "./limits.ts";
export { factorWidePanel, repairPivot } from "./panel-factor.ts";
export { updateFromBlock } from "./panel-update.ts";
export { limitResiduals, pointResiduals } from "./residuals.ts";
export { runOnCones, runOnLimits } from "./stages.ts";
export { backwardPanel, forwardPanel } from "./triangular.ts";
