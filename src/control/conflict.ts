// Says which of the caller's limits make a step infeasible. The dynamics take part in every conflict, and are never named.
import { ConflictFilter } from "../builders/conflict-filter.ts";
import { heaviestLimits, type WeightedLimit } from "../problem/conflict.ts";
import type { Model } from "../problem/model.ts";
import type { ResolvedSettings } from "../problem/resolve-settings.ts";
import type { InfeasibilityCertificate } from "../problem/result.ts";
import type { Formulation } from "./formulation.ts";

/** Where a limit stands in the control problem. Step k chooses uₖ, and so xₖ₊₁. */
interface Owner {
  field: string;
  entry?: number;
  step?: number;
}

type Place = Pick<WeightedLimit, "kind" | "index" | "side">;

/** There is none for the rows that define a variable, nor for soft limits and their slacks. */
function ownerOf({ design, terms, skeleton }: Formulation, { kind, index, side }: Place): Owner | undefined {
  const { stride, rates, stages, polytope } = skeleton;
  const { horizon, states, inputs } = design.sizes;
  const within = (first: number, count: number, field: string, step?: number): Owner | undefined =>
    index >= first && index < first + count ? { field, entry: index - first, step } : undefined;
  const suffix = side === "lower" ? "Lower" : "Upper";
  if (kind === "cone")
    return index < design.maxInputNorm.length ? { field: "maxInputNorm", step: index } : { field: "terminalSet" };
  const step = Math.floor(index / (kind === "row" ? stride.rows : stride.variables));
  if (kind === "row")
    return step < horizon ? within(step * stride.rows + states, rates, `rate${suffix}`, step) : undefined;
  if (step >= horizon)
    return polytope && within(polytope.variable, polytope.slack - polytope.variable, `terminalSet.${side}`);
  return stages[step].reduce(
    (owner, { variable, slack }, at) =>
      owner ?? within(variable, slack - variable, terms.stages[step][at].name + suffix, step),
    within(step * stride.variables, inputs, `input${suffix}`, step),
  );
}

const PLURALS = { entry: "entries", step: "steps" } as const;

/** "step 3", or "steps 0–4, 7". */
function listed(owners: Owner[], noun: keyof typeof PLURALS): string[] {
  const numbers = [...new Set(owners.flatMap((owner) => owner[noun] ?? []))].sort((a, b) => a - b);
  const firsts = numbers.filter((value, i) => numbers[i - 1] !== value - 1);
  const lasts = numbers.filter((value, i) => numbers[i + 1] !== value + 1);
  const runs = firsts.map((first, i) => (first === lasts[i] ? `${first}` : `${first}–${lasts[i]}`));
  return numbers.length === 0 ? [] : [`${numbers.length === 1 ? noun : PLURALS[noun]} ${runs.join(", ")}`];
}

function describe(field: string, all: Owner[]): string {
  const owners = all.filter((owner) => owner.field === field);
  const place = [...listed(owners, "entry"), ...listed(owners, "step")].join(" at ");
  return place ? `${field} (${place})` : field;
}

/** Sifting out a field that is a bystander takes a solve, which a step on a budget cannot spare. */
export function describeConflict(
  formulation: Formulation,
  model: Model,
  certificate: InfeasibilityCertificate,
  settings: ResolvedSettings,
): string {
  const fieldOf = (place: Place): string => ownerOf(formulation, place)?.field ?? "";
  const hasBudget = settings.maxIterations !== undefined || settings.timeLimit < Infinity;
  const limits = hasBudget
    ? heaviestLimits(model, certificate, Infinity)
    : new ConflictFilter(model, (place) => fieldOf(place) !== "", settings).sift(certificate, fieldOf);
  const owners = limits.flatMap((limit) => ownerOf(formulation, limit) ?? []);
  const fields = [...new Set(owners.map(({ field }) => field))].sort();
  const named = fields.map((field) => describe(field, owners));
  return `No plan from this state keeps the limits${named.length > 0 ? ": " : ""}${named.join("; ")}.`;
}
