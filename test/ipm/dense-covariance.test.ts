// A dense Q, whose factor leaves out the couplings of the variables near their bounds.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { denseCovariance } from "../../bench/families/portfolio.ts";
import { InputError, Solver, solve } from "../../src/index.ts";
import { Engine } from "../../src/ipm/engine.ts";
import { toForm } from "../../src/ipm/form/program.ts";
import { REGULARIZATION } from "../../src/ipm/workspace/regularizer.ts";
import { OWNED } from "../../src/kernels/pool.ts";
import { resolveSettings } from "../../src/problem/resolve-settings.ts";
import { assertJudged, Dice, distance } from "../support/planted.ts";

const ASSETS = 600;
const model = denseCovariance(ASSETS, 150, 2);
const within = (lower, upper) => ({
  ...model,
  lower: model.lower.map(() => lower),
  upper: model.upper.map(() => upper),
});

test("long-only, capped and long-short portfolios are solved, on either kernel and warm", () => {
  for (const problem of [model, within(0, 3 / ASSETS), within(-0.01, 0.02), within(-1, 1)]) {
    const solver = new Solver(problem);
    const result = solver.solve();
    assertJudged(problem, result, "optimal");
    const changed = { ...problem, c: problem.c.map((cost) => 0.9 * cost) };
    solver.update({ c: changed.c });
    assertJudged(changed, solver.solve(), "optimal");
  }
  assert.ok(distance(solve(model, { kernel: "js" }).x, solve(model).x) < 1e-7);
});

test("the test of convexity sees every coupling", () => {
  const values = model.Q.values.slice();
  for (let j = 0; j < ASSETS; j++) values[model.Q.colPtr[j + 1] - 1] *= 0.9;
  assert.throws(
    () => solve({ ...model, Q: { ...model.Q, values } }),
    (error) => error instanceof InputError,
  );
});

/** Solves a Newton system whose barrier terms are this many times the curvature, to nine digits. */
function solveWithBarrier(multiple) {
  const { system, problem, blocks } = new Engine(toForm(model, OWNED), resolveSettings(), 0, OWNED).job.workspace;
  system.kkt.diagonal.fill(0).set(problem.diagonalOfQ.map((curvature) => (1 + multiple) * curvature));
  system.rhs.set(new Dice(1).normals(ASSETS + 1));
  system.weights.fill(1e9 / Math.sqrt(ASSETS));
  system.factorize(REGULARIZATION);
  const wasPartial = system.isPartial;
  system.solve(blocks.step.solution);
  assert.ok(system.lastError <= 1, `an error of ${system.lastError}`);
  return [wasPartial, system.isPartial];
}

test("the whole factor is made where too few variables are swamped, or once refinement fails without it", () => {
  assert.equal(solveWithBarrier(1e4), [true, true]);
  assert.equal(solveWithBarrier(3), [true, false]);
  assert.equal(solveWithBarrier(0.1), [false, false]);
});

test.run();
