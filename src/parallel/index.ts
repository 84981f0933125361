export { type BatchSettings, type Failure, type Progress, solveMany } from "./batch.ts";
export { type AsyncSettings, solveAsync } from "./task.ts";
