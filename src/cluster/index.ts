export type { Failure, Progress } from "../parallel/batch.ts";
export type { ClusterSettings } from "./settings.ts";
export { solveMany } from "./solve-many.ts";
