// Which plan a step applies. Without a solution, the controller tracks a guide by feedback. The guide is the last plan,
// moved as far as it pays towards the solver's iterate and then towards the regulator's steady state. Each candidate is
// simulated from the measured state and judged by its own cost and violation, so nothing rests on how the solver iterates.
import type { Result, Status } from "../problem/result.ts";
import { admit } from "./actuators.ts";
import { type Appraisal, appraise } from "./appraisal.ts";
import { isAllFinite } from "./dense.ts";
import { follow, type Gains } from "./feedback.ts";
import type { Formulation } from "./formulation.ts";
import type { Sizes } from "./readers.ts";
import { Trajectory } from "./trajectory.ts";
import type { Plan } from "./types.ts";

export interface Choice extends Appraisal, Pick<Plan, "source"> {}

const SOLVED: readonly Status[] = ["optimal", "inaccurate"];

/** The line search tries the shares 1, ½, ¼ … of the way to a target. */
const HALVINGS: number = 8;

/** A simulation that overflows ends in NaN. */
function orInfinity(value: number): number {
  return Number.isNaN(value) ? Infinity : value;
}

function isBetter(a: Appraisal, b: Appraisal): boolean {
  if (orInfinity(a.hardViolation) !== orInfinity(b.hardViolation)) return a.hardViolation < orInfinity(b.hardViolation);
  return a.cost < orInfinity(b.cost);
}

export class Planner {
  /** The plan that was chosen last. */
  readonly path: Trajectory;
  /** What the feedback tracks. It need not follow the dynamics. */
  private readonly guide: Trajectory;
  private readonly target: Trajectory;
  private readonly trial: Trajectory;
  private hasGuide: boolean = false;

  constructor(sizes: Sizes) {
    this.path = new Trajectory(sizes);
    this.guide = new Trajectory(sizes);
    this.target = new Trajectory(sizes);
    this.trial = new Trajectory(sizes);
  }

  /** Leaves the plan in `path`. */
  choose(formulation: Formulation, state: Float64Array, result: Pick<Result, "status" | "x" | "certificate">): Choice {
    const source = SOLVED.includes(result.status)
      ? this.adopt(formulation, state, result.x)
      : this.improvise(formulation, state, result.certificate ? undefined : result.x);
    this.guide.shift();
    this.hasGuide = true;
    return { ...appraise(formulation, this.path), source };
  }

  /** The states are the solver's own, since simulating an unstable plant would blow up its rounding errors. */
  private adopt({ design, skeleton }: Formulation, state: Float64Array, x: Float64Array): Plan["source"] {
    const { inputs, previousInput, values } = this.path;
    this.path.read(design.previousInput, state, x, skeleton.stride.variables);
    for (let k = 0; k < inputs.length; k++) admit(design, k, inputs[k], k > 0 ? inputs[k - 1] : previousInput);
    this.guide.values.set(values);
    return "solution";
  }

  private improvise(formulation: Formulation, state: Float64Array, iterate?: Float64Array): Plan["source"] {
    const { design, skeleton } = formulation;
    const { path, guide, target } = this;
    const regulation = formulation.regulation();
    path.hold(design.previousInput, state);
    if (!this.hasGuide) guide.values.set(path.values);
    let gains = regulation && this.bestGains(formulation, regulation.choices, [guide]);
    if (iterate) target.read(design.previousInput, state, iterate, skeleton.stride.variables);
    const hasHelped = iterate !== undefined && this.approachTarget(formulation, gains);
    if (regulation) {
      target.hold(regulation.input, regulation.state);
      gains = this.bestGains(formulation, regulation.choices, [guide, target]);
      this.approachTarget(formulation, gains);
    }
    follow(design, gains, guide, path);
    return hasHelped ? "unfinished" : "fallback";
  }

  /** Those that give the best plan with any of the guides. */
  private bestGains(formulation: Formulation, choices: Gains[], guides: Trajectory[]): Gains {
    const trials = choices.flatMap((gains) =>
      guides.map((guide) => ({ gains, appraisal: this.simulate(formulation, gains, guide) })),
    );
    return trials.reduce((best, next) => (isBetter(next.appraisal, best.appraisal) ? next : best)).gains;
  }

  /** Moves the guide by the best of the shares, if any is better than none. Returns whether it did. */
  private approachTarget(formulation: Formulation, gains: Gains | undefined): boolean {
    const { guide, target, trial } = this;
    if (!isAllFinite(target.values)) return false;
    let best = this.simulate(formulation, gains, guide);
    let bestShare = 0;
    for (let halving = 0, share = 1; halving <= HALVINGS; halving++, share /= 2) {
      trial.blend(guide, target, share);
      const appraisal = this.simulate(formulation, gains, trial);
      if (isBetter(appraisal, best)) [best, bestShare] = [appraisal, share];
      else if (bestShare > 0) break;
    }
    guide.blend(guide, target, bestShare);
    return bestShare > 0;
  }

  private simulate(formulation: Formulation, gains: Gains | undefined, guide: Trajectory): Appraisal {
    follow(formulation.design, gains, guide, this.path);
    return appraise(formulation, this.path);
  }
}
