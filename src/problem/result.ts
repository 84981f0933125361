export type Status =
  | "optimal"
  | "inaccurate"
  | "infeasible"
  | "unbounded"
  | "iteration-limit"
  | "time-limit"
  | "stopped"
  | "numerical-error";

/** Absolute, on the caller's unscaled problem. */
export interface Residuals {
  primal: number;
  dual: number;
  gap: number;
}

/** A primal-dual point, with Qx + c = Aᵀ·rowDuals + boundDuals at an optimum. */
export interface Point {
  x: Float64Array;
  rowDuals: Float64Array;
  boundDuals: Float64Array;
}

/** A Farkas ray: Aᵀ·rowDuals + boundDuals = 0, and the limits that the signs select sum to a positive number. */
export interface InfeasibilityCertificate {
  rowDuals: Float64Array;
  boundDuals: Float64Array;
  /** Set when one variable's or row's own limits cross, which a single multiplier for each cannot express. */
  crossed?: { kind: "variable" | "row"; index: number };
  direction?: undefined;
}

/** A direction that no limit stops, with Q·direction = 0, along which the objective improves. */
export interface UnboundednessCertificate {
  direction: Float64Array;
  rowDuals?: undefined;
  boundDuals?: undefined;
  crossed?: undefined;
}

export type Certificate = InfeasibilityCertificate | UnboundednessCertificate;

/** Seconds by phase. `setup` and `analysis` cover the work since the previous solve. */
export interface Seconds {
  /** Validation, presolve and scaling. */
  setup: number;
  /** Ordering and symbolic factorization. */
  analysis: number;
  /** Assembly and numeric factorization. */
  factorization: number;
  /** Triangular solves, refinement and the rest of the iterations. */
  iteration: number;
  total: number;
}

export interface Info {
  /** `normal` when any variables were eliminated into a normal matrix, even if others stayed beside it. */
  linearSystem: "normal" | "augmented";
  ordering: "amd" | "nested-dissection" | "natural";
  kernel: "simd" | "js";
  threads: number;
  /** Nonzeros of L, diagonal included. */
  factorNonzeros: number;
  /** Predicted work of one factorization: the sum of the squared column counts of L. */
  factorFlops: number;
  /** Since the `Solver` was made. */
  symbolicFactorizations: number;
  /** In this solve. */
  numericFactorizations: number;
  seconds: Seconds;
}

export interface Result extends Point {
  status: Status;
  /** One sentence on how the solve ended, with names where rows or variables are at fault. */
  message: string;
  /** Includes `offset`. */
  objective: number;
  iterations: number;
  residuals: Residuals;
  certificate?: Certificate;
  info: Info;
}
