// The local feedback gain ∂u₀/∂x₀. The state moves only the limits of rows, so each column is one derivative.
import { Entries } from "../builders/growable.ts";
import type { ReusedSolver } from "../builders/reused-solver.ts";
import { dot } from "../builders/values.ts";
import type { Model } from "../problem/model.ts";
import type { Point } from "../problem/result.ts";
import { add, multiply, transpose, upperTriangle, vstack } from "../sparse/algebra.ts";
import { symmetricProduct } from "../sparse/products.ts";
import { addProduct, difference, norm } from "./dense.ts";
import { addRowShifts, type Formulation } from "./formulation.ts";
import type { Gain } from "./types.ts";

export interface Solved {
  model: Model;
  point: Point;
}

/**
 * The QP of a step of SQP from the solution, which has the same solution and the same derivatives. A cone ‖u‖ ≤ t with
 * the multiplier λ becomes its tangent t − nᵀu ≥ 0, for n = u/‖u‖, and the curvature λ(I − nnᵀ)/t in the objective.
 * A cone that does not bind has λ = 0 and a slack tangent, so nothing has to decide which ones do.
 */
function withoutCones(solved: Solved): Solved {
  const { cones, rowNames = [], ...model } = solved.model;
  const { x, rowDuals, boundDuals, coneDuals } = solved.point;
  if (!cones || !coneDuals) return solved;
  const { G, h, sizes, names = [] } = cones;
  const values = addProduct(h.slice(), G, x);
  const [tangents, curvatures] = [new Entries(), new Entries()];
  const multipliers = new Float64Array(sizes.length);
  for (let k = 0, t = 0; k < sizes.length; t += sizes[k++]) {
    const u = values.subarray(t + 1, t + sizes[k]);
    const length = norm(u);
    const n = u.map((value) => value && value / length);
    multipliers[k] = coneDuals[t];
    tangents.add(k, t, 1);
    for (let i = 0; i < n.length; i++) {
      tangents.add(k, t + 1 + i, -n[i]);
      for (let j = 0; j < n.length; j++) {
        curvatures.add(t + 1 + i, t + 1 + j, (coneDuals[t] / values[t]) * (Number(i === j) - n[i] * n[j]));
      }
    }
  }
  const T = tangents.toMatrix(sizes.length, G.rows);
  const bend = upperTriangle(multiply(transpose(G), multiply(curvatures.toMatrix(G.rows, G.rows), G)));
  const pull = symmetricProduct(bend, x);
  const limits = addProduct(new Float64Array(sizes.length), T, h).map((value) => -value);
  return {
    model: {
      ...model,
      Q: add(model.Q, bend),
      c: difference(model.c, pull),
      offset: model.offset + dot(x, pull) / 2,
      A: vstack([model.A, multiply(T, G)]),
      rowLower: Float64Array.from([...model.rowLower, ...limits]),
      rowUpper: Float64Array.from([...model.rowUpper, ...limits.map(() => Infinity)]),
      rowNames: [...rowNames, ...names],
    },
    point: { x, boundDuals, rowDuals: Float64Array.from([...rowDuals, ...multipliers]) },
  };
}

/**
 * A slack with no linear penalty rests at zero with no multiplier, which looks like a kink though the input has none.
 * One free slack in place of the excess and the shortfall gives the same plan without that.
 */
function withFreeSlacks({ design, terms, skeleton }: Formulation, { model, point }: Solved): Solved {
  const [lower, upper, x] = [model.lower.slice(), model.upper.slice(), point.x.slice()];
  const signals = [...terms.stages.flat(), ...(terms.polytope ? [terms.polytope] : [])];
  const places = [...skeleton.stages.flat(), ...(skeleton.polytope ? [skeleton.polytope] : [])];
  for (const [k, { soft }] of signals.entries()) {
    for (const [at, { linear }] of soft.entries()) {
      if (linear > 0) continue;
      const excess = places[k].slack + 2 * at;
      lower[excess] = -Infinity;
      x[excess] -= x[excess + 1];
      x[excess + 1] = upper[excess + 1] = 0;
    }
  }
  if (terms.ellipsoid?.soft.at(0)?.linear === 0) lower[design.sizes.horizon * skeleton.stride.variables] = -Infinity;
  return { model: { ...model, lower, upper }, point: { ...point, x } };
}

export function noGain({ design: { sizes } }: Formulation, message: string): Gain {
  const matrix = Array.from({ length: sizes.inputs }, () => new Array<number>(sizes.states).fill(0));
  return { matrix, isDifferentiable: false, message };
}

export function gainOf(formulation: Formulation, solved: Solved, solver: ReusedSolver): Gain {
  const { states, inputs } = formulation.design.sizes;
  const { model, point } = withoutCones(withFreeSlacks(formulation, solved));
  const { status, message } = solver.solve(model, point);
  if (status !== "optimal") return noGain(formulation, `The plan is too rough to have a gain. ${message}`);
  const columns = Array.from({ length: states }, (_, j) => {
    const shifts = new Float64Array(model.A.rows);
    addRowShifts(shifts, formulation, new Float64Array(states).fill(1, j, j + 1));
    return solver.load(model).derivative({ rowLower: shifts, rowUpper: shifts });
  });
  const matrix = Array.from({ length: inputs }, (_, i) => columns.map(({ x }) => x[i]));
  const kink = columns.find(({ isDifferentiable }) => !isDifferentiable);
  return kink ? { matrix, isDifferentiable: false, message: kink.message } : { matrix, isDifferentiable: true };
}
