export { InputError } from "../input-error.ts";
export { returnsFromPrices } from "./history.ts";
export { Portfolio } from "./portfolio.ts";
export type {
  Allocation,
  BindingLimit,
  ByAsset,
  ClashingLimit,
  FrontierOptions,
  Goal,
  Group,
  Mandate,
  RiskModel,
} from "./types.ts";
export { wholeShares } from "./whole-shares.ts";
