export { formatProblem, type ParseOptions, type ProblemFormat, parseProblem } from "./formats.ts";
export { formatMatrixMarket, parseMatrixMarket } from "./matrix-market.ts";
export { type PriceHistory, type PriceOptions, parsePrices } from "./prices/read.ts";
export type { FileContent } from "./text.ts";
