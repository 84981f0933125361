import type { Vector } from "../problem/problem.ts";
import type { Search, Status } from "../problem/result.ts";
import type { Matrix } from "../sparse/csc.ts";

/** One number for all assets, a list in the order of `assets`, or numbers by name. */
export type ByAsset = number | Vector | Readonly<Record<string, number>>;

/** A row for each period, with a number for each asset. NaN or `null` is a gap. */
export type Observations = ReadonlyArray<Vector | ReadonlyArray<number | null>>;

export type RiskModel =
  /** It may be singular. */
  | { covariance: Matrix }
  /** Σ = B·F·Bᵀ + diag(specificVariance). B has a row for each asset, and F is the identity when absent. */
  | { exposures: Matrix; factorCovariance?: Matrix | undefined; specificVariance?: ByAsset | undefined }
  /**
   * A row for each period. The sample covariance S and the mean are multiplied by `periodsPerYear`, 1 when absent.
   * A `shrinkage` k from 0 to 1 makes Σ = (1 − k)·S + k·tr(S)/n·I.
   */
  | { returns: Observations; periodsPerYear?: number | undefined; shrinkage?: "ledoit-wolf" | number | undefined };

/** Limits on the sum of some weights. */
export interface Group {
  name: string;
  /** The members, or each one's coefficient in the sum, such as its beta. */
  assets: readonly string[] | Readonly<Record<string, number>>;
  lower?: number | undefined;
  upper?: number | undefined;
}

/** The assets, what is known of them, and the limits on holding them. Weights are shares of the capital. */
export interface Mandate {
  assets: readonly string[];
  risk: RiskModel;
  /** When absent, the means of `risk.returns`. */
  expectedReturns?: ByAsset | undefined;
  /** For the Sharpe ratio. 0 when absent. */
  riskFreeRate?: number | undefined;
  /** The sum of the weights. 1 when absent. */
  budget?: number | undefined;
  /** A range for the sum of the weights, in place of `budget`. */
  minBudget?: number | undefined;
  maxBudget?: number | undefined;
  /** On each weight. 0 when absent, which is long only. */
  lower?: ByAsset | undefined;
  upper?: ByAsset | undefined;
  /** The most weights that may differ from zero. */
  maxAssets?: number | undefined;
  /** The least size of a weight that is not zero, long or short. */
  minPosition?: ByAsset | undefined;
  groups?: readonly Group[] | undefined;
  /** On Σ|w|. */
  maxLeverage?: number | undefined;
  /** The weights before trading. */
  holdings?: ByAsset | undefined;
  /** On Σ|w − holdings|, which counts purchases and sales. */
  maxTurnover?: number | undefined;
  /** What each unit of weight bought takes off the return. */
  buyCost?: ByAsset | undefined;
  sellCost?: ByAsset | undefined;
  /** Takes impactCost·|w − holdings|^(3/2) off the return. */
  impactCost?: ByAsset | undefined;
  maxVolatility?: number | undefined;
  /** The weights that tracking error is measured from. */
  benchmark?: ByAsset | undefined;
  /** On the volatility of w − benchmark. */
  maxTrackingError?: number | undefined;
  /** Adds ridge·Σw² to the risk that a goal minimizes, which spreads the weights. */
  ridge?: number | undefined;
}

/** The fields to replace. New `assets` need a new `risk`. */
export type MandateUpdate = { [Field in keyof Mandate]?: Mandate[Field] | undefined };

export type Goal =
  | { objective: "min-variance" | "max-sharpe" | "max-return" }
  /** Maximizes return − ½·riskAversion·variance. */
  | { objective: "mean-variance"; riskAversion: number }
  /** The least variance with at least this return. */
  | { objective: "target-return"; targetReturn: number }
  /** Takes risk as the variance of w − benchmark. The other two fields act as they do above. */
  | { objective: "tracking"; benchmark: ByAsset; targetReturn?: number | undefined; riskAversion?: number | undefined }
  /** The same, for the mandate's benchmark. */
  | {
      objective: "tracking";
      benchmark?: undefined;
      targetReturn?: number | undefined;
      riskAversion?: number | undefined;
    }
  /** The least mean loss over the worst 1 − confidence of the periods. `confidence` is 0.95 when absent. */
  | { objective: "min-cvar"; confidence?: number | undefined; targetReturn?: number | undefined }
  /** The least mean square of the periods' losses. */
  | { objective: "min-semivariance"; targetReturn?: number | undefined }
  /** Long positions that contribute to the risk in proportion to `riskBudgets`, or else equally. */
  | { objective: "risk-parity"; riskBudgets?: ByAsset | undefined };

export interface FrontierOptions {
  /** 50 when absent. */
  points?: number | undefined;
  /** Where to stop, if the limits allow so much. */
  maxReturn?: number | undefined;
}

export interface ClashingLimit {
  kind: "position" | "group" | "budget" | "leverage" | "turnover" | "return" | "volatility" | "tracking-error";
  /** Of the asset or group. */
  name?: string | undefined;
  side: "lower" | "upper";
  limit: number;
}

export interface BindingLimit extends ClashingLimit {
  /** The rate at which the figure that the goal optimizes changes with `limit`. */
  price: number;
}

/** Every figure is computed from the weights. All are NaN when `infeasible` or `unbounded`, or if a search found none. */
export interface Allocation {
  status: Status;
  message: string;
  weights: Record<string, number>;
  /** Net of trading costs. NaN when the mandate has no expected returns. */
  expectedReturn: number;
  variance: number;
  volatility: number;
  /** wⱼ·(Σw)ⱼ / volatility, by name. They sum to `volatility`. */
  riskContributions: Record<string, number>;
  /** (expectedReturn − riskFreeRate·Σw) / volatility. NaN when `riskless`. */
  sharpeRatio: number;
  /** Set when the volatility is zero but for the tolerances. */
  riskless?: true;
  leverage: number;
  turnover: number;
  tradingCost: number;
  /** The volatility of w − benchmark, when the goal or the mandate has one. */
  trackingError?: number;
  /** For `min-cvar`: the mean loss of one period, over the worst periods. */
  cvar?: number;
  /** For `min-semivariance`: periodsPerYear × the mean of min(return, 0)², and its root. */
  semivariance?: number;
  semideviation?: number;
  /** The intensity, when the risk model is shrunk. */
  shrinkage?: number;
  /** The limits that the weights lie on, those on sums first. Empty unless `optimal` or `inaccurate`. */
  binding: BindingLimit[];
  /** When `infeasible`, limits that cannot all hold. */
  conflict?: ClashingLimit[];
  /** One limit of the conflict, moved to the nearest value that the other limits allow. */
  attainable?: ClashingLimit;
  /** Under `maxAssets` or `minPosition`. The bound and the gap are on the figure that the goal optimizes. */
  search?: Search;
  iterations: number;
}
