// An interior point's certificate of infeasibility leans on every limit that it can. A deletion filter sifts out the
// bystanders: a limit goes if the others still clash without it.
import { heaviestLimits, type LimitKind, type WeightedLimit } from "../problem/conflict.ts";
import type { Model, ModelCones } from "../problem/model.ts";
import type { InfeasibilityCertificate, Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { zeros } from "../sparse/construct.ts";
import { ReusedSolver } from "./reused-solver.ts";

type Place = Pick<WeightedLimit, "kind" | "index" | "side">;

/** Each trial is a solve. The limits that are left untried stay in the conflict. */
const MOST_TRIALS: number = 40;

function keyOf({ kind, index, side }: Place): string {
  return `${kind} ${index} ${side}`;
}

/** A lifted cone is left as 1 ≥ ‖0‖. */
function withLiftedCones(cones: ModelCones, isLifted: (cone: number) => boolean): ModelCones {
  const { G, sizes } = cones;
  const [h, isBlank] = [cones.h.slice(), new Uint8Array(G.rows)];
  for (let k = 0, head = 0; k < sizes.length; head += sizes[k++]) {
    if (!isLifted(k)) continue;
    isBlank.fill(1, head, head + sizes[k]);
    h.fill(0, head, head + sizes[k])[head] = 1;
  }
  return { ...cones, h, G: { ...G, values: G.values.map((value, at) => (isBlank[G.rowIdx[at]] ? 0 : value)) } };
}

export class ConflictFilter {
  /** The limits, with no objective. */
  readonly model: Model;
  private readonly isSuspect: (place: Place) => boolean;
  private readonly solver: ReusedSolver;

  /** A limit that is no suspect only defines a variable. It is never lifted or named. */
  constructor(model: Model, isSuspect: (place: Place) => boolean, settings: Settings | undefined) {
    const n = model.c.length;
    this.model = { ...model, c: new Float64Array(n), Q: zeros(n, n), offset: 0, sense: "minimize" };
    this.isSuspect = isSuspect;
    this.solver = new ReusedSolver({ ...settings, warmStart: false, onIteration: undefined, verbose: false }, "Q");
  }

  /** The limits that clash, by kind and then by index. Those with the same `groupOf` stay or go together. */
  sift(certificate: InfeasibilityCertificate, groupOf: (limit: WeightedLimit) => string = keyOf): WeightedLimit[] {
    const needed = new Set<string>();
    let limits = this.suspectsIn(certificate);
    for (let trial = 0; trial < MOST_TRIALS && !certificate.crossed; trial++) {
      const suspect = limits.find((limit) => !needed.has(groupOf(limit)));
      // Trying a few groups out of very many would change little.
      if (!suspect || new Set(limits.filter(({ kind }) => kind === suspect.kind).map(groupOf)).size > MOST_TRIALS)
        break;
      const group = groupOf(suspect);
      const proof = this.solve(this.withOnly(limits.filter((limit) => groupOf(limit) !== group))).certificate;
      if (proof?.rowDuals) limits = this.suspectsIn(proof);
      else needed.add(group);
    }
    return limits.sort((a, b) => a.kind.localeCompare(b.kind) || a.index - b.index);
  }

  /** The model with every suspect lifted but these. */
  withOnly(limits: WeightedLimit[]): Model {
    const { model } = this;
    const kept = new Set(limits.map(keyOf));
    const isLifted = (kind: LimitKind, index: number, side: Place["side"]): boolean =>
      this.isSuspect({ kind, index, side }) && !kept.has(keyOf({ kind, index, side }));
    const lift = (values: Float64Array, kind: LimitKind, side: Place["side"]): Float64Array => {
      const open = side === "lower" ? -Infinity : Infinity;
      return values.map((limit, i) => (limit === open || isLifted(kind, i, side) ? open : limit));
    };
    return {
      ...model,
      lower: lift(model.lower, "variable", "lower"),
      upper: lift(model.upper, "variable", "upper"),
      rowLower: lift(model.rowLower, "row", "lower"),
      rowUpper: lift(model.rowUpper, "row", "upper"),
      cones: model.cones && withLiftedCones(model.cones, (k) => isLifted("cone", k, "lower")),
      quadraticRows: model.quadraticRows?.map((row, k) =>
        isLifted("quadratic row", k, "upper") ? { ...row, upper: Infinity } : row,
      ),
    };
  }

  /** Quietly, and from a cold start. */
  solve(model: Model): Result {
    return this.solver.solve(model);
  }

  /** Bounds last, and within each kind the lightest first. */
  private suspectsIn(proof: InfeasibilityCertificate): WeightedLimit[] {
    return heaviestLimits(this.model, proof, Infinity)
      .filter(this.isSuspect)
      .sort((a, b) => a.kind.localeCompare(b.kind) || a.weight - b.weight);
  }
}
