// Names the limits of an impossible mandate. An interior point's certificate leans on every limit that it can, so
// the bystanders are then sifted out by a deletion filter: a limit goes if the others still clash without it.
import { ReusedSolver } from "../builders/reused-solver.ts";
import { heaviestLimits, type WeightedLimit } from "../problem/conflict.ts";
import type { Model } from "../problem/model.ts";
import type { InfeasibilityCertificate } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { zeros } from "../sparse/construct.ts";
import type { Formulation } from "./formulation.ts";
import type { ClashingLimit } from "./types.ts";

/** Each trial is a linear program. The limits that are left untried stay in the conflict. */
const MOST_TRIALS: number = 40;
const MOST_NAMED_POSITIONS: number = 6;

function keyOf({ kind, index, side }: WeightedLimit): string {
  return `${kind} ${index} ${side}`;
}

/** The feasibility problem with no limits of the mandate but these. */
function withOnly(limits: WeightedLimit[], model: Model, { terms, owners }: Formulation): Model {
  const assets = terms.universe.names.length;
  const variable = {
    lower: model.lower.slice().fill(-Infinity, 0, assets),
    upper: model.upper.slice().fill(Infinity, 0, assets),
  };
  const row = {
    lower: model.rowLower.map((limit, i) => (owners.has(i) ? -Infinity : limit)),
    upper: model.rowUpper.map((limit, i) => (owners.has(i) ? Infinity : limit)),
  };
  for (const { kind, side, index, limit } of limits) (kind === "row" ? row : variable)[side][index] = limit;
  return { ...model, ...variable, rowLower: row.lower, rowUpper: row.upper };
}

function toClashingLimit({ kind, index, side, limit }: WeightedLimit, formulation: Formulation): ClashingLimit {
  const { terms, owners, returnRow, returnUnit } = formulation;
  const owner = kind === "row" ? owners.get(index) : undefined;
  if (!owner) return { kind: "position", name: terms.universe.names[index], side, limit };
  return { ...owner, side, limit: index === returnRow ? Number((limit * returnUnit).toPrecision(15)) : limit };
}

/** The limits on sums come first, and then those on positions. */
export function findConflict(
  formulation: Formulation,
  model: Model,
  certificate: InfeasibilityCertificate,
  settings: Settings,
): ClashingLimit[] {
  const assets = formulation.terms.universe.names.length;
  const limitsIn = (proof: InfeasibilityCertificate): WeightedLimit[] =>
    heaviestLimits(model, proof, Infinity)
      .filter(({ kind, index }) => (kind === "row" ? formulation.owners.has(index) : index < assets))
      .sort((a, b) => a.kind.localeCompare(b.kind) || a.weight - b.weight);
  const n = model.c.length;
  const feasibility = { ...model, c: new Float64Array(n), Q: zeros(n, n) };
  const solver = new ReusedSolver({ ...settings, warmStart: false, onIteration: undefined, verbose: false }, "risk");
  const needed = new Set<string>();
  let limits = limitsIn(certificate);
  for (let trial = 0; trial < MOST_TRIALS && !certificate.crossed; trial++) {
    const suspect = limits.find((limit) => !needed.has(keyOf(limit)));
    // Trying a few positions out of very many would change little.
    if (!suspect || (suspect.kind === "variable" && limits.length > MOST_TRIALS)) break;
    const others = limits.filter((limit) => limit !== suspect);
    const proof = solver.solve(withOnly(others, feasibility, formulation)).certificate;
    if (proof?.rowDuals) limits = limitsIn(proof);
    else needed.add(keyOf(suspect));
  }
  return limits
    .sort((a, b) => a.kind.localeCompare(b.kind) || a.index - b.index)
    .map((limit) => toClashingLimit(limit, formulation));
}

function describeLimit({ kind, name, side, limit }: ClashingLimit): string {
  const relation = kind === "budget" ? "=" : side === "lower" ? "≥" : "≤";
  return `${kind}${name === undefined ? "" : ` ${JSON.stringify(name)}`} ${relation} ${limit}`;
}

export function describeConflict(conflict: ClashingLimit[]): string {
  const sums = conflict.filter(({ kind }) => kind !== "position").length;
  const named = conflict.slice(0, sums + MOST_NAMED_POSITIONS).map(describeLimit);
  const more = conflict.length - named.length;
  return `These limits cannot all hold: ${named.join(", ")}${more > 0 ? `, and ${more} more on positions` : ""}.`;
}
