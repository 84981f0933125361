// The cost of going on for ever after the horizon, with no limits, and the dynamics, costs and references of the last
// step. It depends on z = x_N, or where rates have a cost on z = (u_N₋₁, x_N): in both cases the end of (u_N₋₁, x_N).
import { InputError } from "../input-error.ts";
import type { CscMatrix } from "../sparse/csc.ts";
import {
  addProduct,
  congruent,
  type Dense,
  difference,
  fromSparse,
  fromUpper,
  identity,
  plus,
  solved,
  tabulate,
  times,
  toUpper,
  transposed,
} from "./dense.ts";
import type { Design } from "./design.ts";
import { rootOf, type Transition } from "./readers.ts";
import { type Regulator, solveRiccati } from "./riccati.ts";

/** The matrices of the last step. */
export interface Stage {
  /** [A B], for z. */
  AB: Dense;
  /** The weight of (z, u). */
  H: Dense;
  /** [C D]ᵀW, if there are outputs. */
  outputPull?: Dense;
}

/** What does not depend on the references and prices. */
export interface Tail extends Stage, Regulator {
  /** The upper triangle of P. */
  weight: CscMatrix;
}

/** The cost is (z − centre)ᵀP(z − centre) + slopeᵀ(z − centre), beyond that of resting at the centre. */
export interface SteadyState {
  centre: Float64Array;
  /** Zero where the references can all be met at rest. */
  slope: Float64Array;
  /** What holds the plant at the centre. */
  input: Float64Array;
}

const WEIGHTS = ["stateCost", "inputCost", "rateCost", "outputCost"] as const;

const column = (vector: Iterable<number>): Dense => Array.from(vector, (value) => Float64Array.of(value));

/** [A B] for a z of this size, in which any uₖ₋₁ comes first. */
export function transitionOf({ A, B }: Transition, size: number): Dense {
  const lagged = size - A.rows;
  const inputs = fromSparse(B);
  return [
    ...tabulate(lagged, size + B.cols, (i, j) => Number(j === size + i)),
    ...fromSparse(A).map((row, i) => Float64Array.from([...new Float64Array(lagged), ...row, ...inputs[i]])),
  ];
}

export function stageOf(design: Design): Stage {
  const { states, inputs, output: outputs, horizon } = design.sizes;
  const last = horizon - 1;
  const lagged = design.rateCost[last].values.some((value) => value !== 0) ? inputs : 0;
  const size = lagged + states + inputs;
  // Each of these picks its part out of (z, u).
  const picker = (first: number, count: number): Dense => tabulate(count, size, (i, j) => Number(j === first + i));
  const [before, x, u] = [picker(0, lagged), picker(lagged, states), picker(lagged + states, inputs)];
  const weightOf = (name: (typeof WEIGHTS)[number]): Dense => fromUpper(design[name][last]);

  let H = plus(congruent(weightOf("stateCost"), x), congruent(weightOf("inputCost"), u));
  if (lagged > 0) H = plus(H, congruent(weightOf("rateCost"), plus(u, before, -1)));
  let outputPull: Dense | undefined;
  if (outputs > 0) {
    const { C, D } = design.output[last];
    const y = plus(times(fromSparse(C), x), times(fromSparse(D), u));
    outputPull = times(transposed(y), weightOf("outputCost"));
    H = plus(H, times(outputPull, y));
  }
  return { AB: transitionOf(design.dynamics[last], lagged + states), H, outputPull };
}

export function withRegulator(stage: Stage, regulator: Regulator): Tail {
  return { ...stage, ...regulator, weight: toUpper(regulator.P) };
}

export function tailOf(design: Design): Tail {
  for (const name of WEIGHTS) rootOf(design[name][design.sizes.horizon - 1], name);
  const stage = stageOf(design);
  const regulator = solveRiccati(stage.AB, stage.H);
  if (regulator) return withRegulator(stage, regulator);
  throw new InputError(
    '"riccati" has no stabilizing solution here. The inputs must reach every mode that is not stable, ' +
      "every mode on the unit circle needs a cost, and so does an input that moves nothing that has one",
  );
}

/** Where the regulator comes to rest. It is found as a deviation from the references, which may be far from zero. */
export function steadyStateOf({ P, policy, curvature, AB, outputPull }: Tail, design: Design): SteadyState {
  const last = design.sizes.horizon - 1;
  const [x, u] = [design.stateReference[last], design.inputReference[last]];
  const [{ A, B, offset }, { C, D }] = [design.dynamics[last], design.output[last]];
  const n = P.length;
  const lagged = [...u.subarray(0, n - x.length)];
  const stateDrift = addProduct(difference(addProduct(new Float64Array(x.length), A, x), x), B, u);
  const drift = column([...lagged.map(() => 0), ...stateDrift.map((value, i) => value + offset[i])]);
  const outputs = addProduct(addProduct(new Float64Array(C.rows), C, x), D, u);
  // Half the gradient of a step's cost at the references: that of the prices, and of outputs that are off theirs.
  const prices = [...lagged.map(() => 0), ...design.statePrice[last], ...design.inputPrice[last]];
  let pull = column(prices.map((price) => price / 2));
  if (outputPull) pull = plus(pull, times(outputPull, column(difference(outputs, design.outputReference[last]))));

  // The cost from δz on is δzᵀPδz + 2sᵀδz, and the best input is δu = −Kδz − bias.
  const settling = plus(identity(n), times(AB, policy), -1);
  const pullWith = (next: Dense): Dense => plus(pull, times(transposed(AB), next));
  const s = solved(transposed(settling), times(transposed(policy), pullWith(times(P, drift))));
  const bias = solved(curvature, pullWith(plus(s, times(P, drift))).slice(n));
  const push = times(AB, [...column(new Float64Array(n)), ...bias]);
  const rest = solved(settling, plus(drift, push, -1));
  const feedback = times(policy.slice(n), rest);
  return {
    input: u.map((value, i) => value + feedback[i][0] - bias[i][0]),
    centre: Float64Array.from([...lagged, ...x], (value, i) => value + rest[i][0]),
    slope: Float64Array.from(plus(s, times(P, rest)), ([half]) => 2 * half),
  };
}
