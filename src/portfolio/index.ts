export { InputError } from "../input-error.ts";
export { Portfolio } from "./portfolio.ts";
export { returnsFromPrices } from "./risk.ts";
export type {
  Allocation,
  ByAsset,
  ClashingLimit,
  FrontierOptions,
  Goal,
  Group,
  Mandate,
  RiskModel,
} from "./types.ts";
