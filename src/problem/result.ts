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

/** The multipliers y and z, and where the problem has cones or quadratic rows, w and λ. */
export interface Duals {
  rowDuals: Float64Array;
  boundDuals: Float64Array;
  coneDuals?: Float64Array | undefined;
  quadraticDuals?: Float64Array | undefined;
}

/** A primal-dual point, with Qx + c = Aᵀy + z + Gᵀw + Σ λₖ(Qₖx + aₖ) at an optimum. */
export interface Point extends Duals {
  x: Float64Array;
}

/** A Farkas ray: Aᵀy + z + Gᵀw + Σ λₖ(Qₖp + aₖ) = 0, and the limits that it selects sum to a positive number. */
export interface InfeasibilityCertificate extends Duals {
  /** p, where the problem has quadratic rows: they enter the proof by their tangents at this point. */
  point?: Float64Array | undefined;
  /** Set when one variable's or row's own limits cross, which a single multiplier for each cannot express. */
  crossed?: { kind: "variable" | "row"; index: number } | undefined;
  direction?: undefined;
}

/** A direction that no limit stops, with Q·direction = 0, along which the objective improves. */
export interface UnboundednessCertificate {
  direction: Float64Array;
  rowDuals?: undefined;
  boundDuals?: undefined;
  coneDuals?: undefined;
  quadraticDuals?: undefined;
  point?: undefined;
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
  ordering: "amd" | "nested-dissection" | "natural" | "band";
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

/** How far a branch and bound has come. */
export interface Search {
  /** No point has a better objective than this. */
  bound: number;
  /** |objective − bound| / max(|objective|, |bound|), or Infinity while there is no point or no bound. */
  gap: number;
  /** The nodes of the tree whose relaxations have been solved. */
  nodes: number;
}

export interface Result extends Point {
  status: Status;
  /** One sentence on how the solve ended, with names where rows or variables are at fault. */
  message: string;
  /** Includes `offset`. */
  objective: number;
  iterations: number;
  residuals: Residuals;
  certificate?: Certificate | undefined;
  /** Only for a problem with `integers`. */
  search?: Search | undefined;
  info: Info;
}
