// The kernel interface. The loops are written once, in the TypeScript that AssemblyScript also compiles: they run as
// they stand over ../scalar, and as WebAssembly over ../simd.
export { addScaled, largestOf, subtractProduct } from "../scalar/dense.ts";
export {
  balanceBounds,
  clearLooseDuals,
  dropWrongSigns,
  guessActiveSet,
  openPivoting,
  setActiveSystem,
  takeActiveStep,
  takeExactResiduals,
} from "./active-set.ts";
export { foldTotals } from "./cells.ts";
export {
  findComponents,
  measureComponents,
  measureDistances,
  rescaleComponents,
  sumLengths,
  sumSlopes,
} from "./components.ts";
export { noteLimits, weighForces, weighRows } from "./componentwise.ts";
export { collectDenseNormal, sumDenseNormal } from "./dense-normal.ts";
export { measureResiduals } from "./documented.ts";
export { applyScales, divideByRoots, raiseNorms, scaleEntries, shareWithinCones, startNorms } from "./equilibrate.ts";
export { addMatrixProduct, addSymmetricProduct } from "./exact-sum.ts";
export { factorize, finishRound, runTasks } from "./factorize.ts";
export {
  closeRhs,
  closeSystem,
  foldColumns,
  foldRhs,
  foldRows,
  loadRest,
  openRhs,
  openSystem,
  spreadRows,
  sumColumns,
  unfoldSolution,
} from "./fold.ts";
export {
  eliminateVariables,
  indexUnknowns,
  loadBlock,
  loadBlocks,
  loadDiagonal,
  permuteRhs,
  recoverRows,
  recoverVariables,
  solveWhole,
  weighColumns,
} from "./kkt.ts";
export {
  adoptLeastSquares,
  leastSquaresDiagonal,
  leastSquaresRhs,
  movesToLimits,
  targetsNearZero,
} from "./least-squares.ts";
export { blockingProduct, sumMultipliers } from "./limits.ts";
export {
  balanceColumns,
  balanceRows,
  meanLogarithm,
  spreadOfLogarithms,
  takeLogarithms,
  takePowers,
} from "./log-balance.ts";
export { measureData } from "./magnitudes.ts";
export { findPanelOfColumns, openLists, placeEntries, placeProducts, placeTriangle } from "./placement.ts";
export { addPartialSums, findStretches, multiplyPart, multiplySymmetricPart } from "./products.ts";
export { measureProminence, raiseTargets } from "./prominence.ts";
export {
  applyCorrection,
  assignScaled,
  completeProduct,
  copyRange,
  orthogonalize,
  subtractFrom,
  weightedDot,
} from "./refinement.ts";
export { largestMove, limitErrorWeights } from "./residuals.ts";
export { endStage, runPartOfStage, runStage } from "./stages.ts";
export { loadObjective, spreadUnits, unscaleDuals, unscaleVariables } from "./translate.ts";
export { backwardSubtrees, forwardSubtrees, solveFactored, solveTop } from "./triangular.ts";
