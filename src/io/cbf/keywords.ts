/** The blocks of features that we lack, with what each describes. One with a count of zero is harmless. */
export const UNSUPPORTED_BLOCKS: ReadonlyMap<string, string> = new Map([
  ["POWCONES", "power cones"],
  ["POW*CONES", "dual power cones"],
  ["PSDVAR", "semidefinite variables"],
  ["OBJFCOORD", "semidefinite variables"],
  ["FCOORD", "semidefinite variables"],
  ["PSDCON", "semidefinite constraints"],
  ["HCOORD", "semidefinite constraints"],
  ["DCOORD", "semidefinite constraints"],
]);

const UNSUPPORTED_CONES: ReadonlyMap<string, string> = new Map([
  ["EXP", "exponential"],
  ["POW", "power"],
  ["POWH", "power"],
  ["GMEAN", "geometric mean"],
  ["GMEANABS", "geometric mean"],
  ["SVECPSD", "semidefinite"],
  ["ONENORM", "1-norm"],
  ["INFNORM", "infinity-norm"],
]);

/** What a cone that we lack is called. "@0:" before its keyword picks its parameters, and "*" after it is its dual. */
export function describeUnsupportedCone(keyword: string): string | undefined {
  const kind = UNSUPPORTED_CONES.get(keyword.replace(/^@\d+:|\*$/g, ""));
  return kind && `${keyword.endsWith("*") ? "dual " : ""}${kind} cones`;
}
