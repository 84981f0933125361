// The feedback that holds the plant to a plan when the solver gives no solution: the LQR gains of the steps.
import { add } from "../sparse/algebra.ts";
import { admit } from "./actuators.ts";
import { addProduct, congruent, type Dense, isAllFinite, plus, toUpper } from "./dense.ts";
import type { Design } from "./design.ts";
import { improved, roughRegulator, solveRiccati, stabilizingWeight } from "./riccati.ts";
import { countRates } from "./skeleton.ts";
import { type Stage, stageOf, type Tail, transitionOf, withRegulator } from "./tail.ts";
import type { Trajectory } from "./trajectory.ts";

/** The Riccati equation is solved densely, which beyond this many states and inputs takes seconds. */
const MOST_FOR_GAIN: number = 200;
/** A mode that the inputs cannot reach, such as a constant disturbance, is put up with if it grows less than this a step. */
const TOLERATED_GROWTH: number = 1.001;

/** Gentler gains put these multiples of the LQR's curvature on the inputs, or on their rates if those have limits. */
const GENTLER: number[] = [10, 1000];

/** −Kₖ for each step, by rows. It acts on xₖ, or where rates have a cost on (uₖ₋₁, xₖ). */
export type Gains = Dense[];

export interface Feedback {
  /** The LQR's, and then gentler ones: a strong gain can destabilize a plant whose actuators saturate. */
  choices: Gains[];
  /** The regulator of the last step. */
  tail: Tail;
}

/** For the problem's own weights, or else for weights that see every state; and failing both, with a discount. */
function regulatorOf(stage: Stage): Tail | undefined {
  const discounted = stage.AB.map((row) => row.map((value) => value / TOLERATED_GROWTH));
  for (const AB of [stage.AB, discounted]) {
    const own = roughRegulator(AB, stage.H) ?? solveRiccati(AB, stage.H);
    if (own) return withRegulator(stage, own);
    const H = stabilizingWeight(AB);
    const other = roughRegulator(AB, H);
    if (other) return withRegulator({ ...stage, H, outputPull: undefined }, other);
  }
  return undefined;
}

function gainsOf({ dynamics, sizes }: Design, tail: Tail): Gains {
  let { P, policy } = tail;
  const gains = new Array<Dense>(sizes.horizon).fill(policy.slice(P.length));
  // Dynamics that vary take the Riccati recursion back from the last step, with its weights.
  for (let k = dynamics[0] === dynamics.at(-1) ? -1 : sizes.horizon - 2; k >= 0; k--) {
    const AB = transitionOf(dynamics[k], P.length);
    policy = improved(AB, tail.H, P).policy;
    if (!policy.every(isAllFinite)) continue;
    gains[k] = policy.slice(P.length);
    P = congruent(plus(tail.H, congruent(P, AB)), policy);
  }
  return gains;
}

function gentlerDesign(design: Design, { curvature }: Tail, factor: number): Design {
  const name = countRates(design) > 0 ? "rateCost" : "inputCost";
  const further = toUpper(curvature.map((row) => row.map((value) => factor * value)));
  return { ...design, [name]: design[name].with(-1, add(design[name][design.sizes.horizon - 1], further)) };
}

/** There is none where no gain stabilizes the plant, or the plant is too large. */
export function feedbackOf(design: Design, known?: Tail): Feedback | undefined {
  const { states, inputs } = design.sizes;
  if (!known && states + inputs > MOST_FOR_GAIN) return undefined;
  const tail = known ?? regulatorOf(stageOf(design));
  if (!tail) return undefined;
  const gentler = GENTLER.flatMap((factor) => regulatorOf(stageOf(gentlerDesign(design, tail, factor))) ?? []);
  return { choices: [tail, ...gentler].map((regulator) => gainsOf(design, regulator)), tail };
}

/**
 * Simulates uₖ = ūₖ − Kₖ(xₖ − x̄ₖ) within the limits of the inputs, where ū and x̄ are the guide's, from the u₋₁ and x₀
 * that `path` holds.
 */
export function follow(design: Design, gains: Gains | undefined, guide: Trajectory, path: Trajectory): void {
  const { values, inputs, states, stride } = path;
  for (let k = 0; k < inputs.length; k++) {
    const input = inputs[k];
    input.set(guide.inputs[k]);
    for (let i = 0; gains && i < input.length; i++) {
      const row = gains[k][i];
      const first = (k + 1) * stride - row.length;
      let correction = 0;
      for (let j = 0; j < row.length; j++) correction += row[j] * (values[first + j] - guide.values[first + j]);
      if (Number.isFinite(correction)) input[i] += correction;
    }
    admit(design, k, input, k > 0 ? inputs[k - 1] : path.previousInput);
    const { A, B, offset } = design.dynamics[k];
    states[k + 1].set(offset);
    addProduct(addProduct(states[k + 1], A, states[k]), B, input);
  }
}
