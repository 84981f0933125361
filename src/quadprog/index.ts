export { type QuadprogResult, solveQP } from "./solve-qp.ts";
