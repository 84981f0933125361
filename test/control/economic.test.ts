import { test } from "uvu";
import * as assert from "uvu/assert";
import { Controller, discretize } from "../../src/control/index.ts";
import { solve } from "../../src/index.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";
import { cart, flat, integrator, randomPlant } from "./support.ts";

test("a battery buys while power is cheap, sells while it is dear, and follows new prices", () => {
  const limits = { inputLower: -1, inputUpper: 1, stateLower: 0, stateUpper: 2 };
  const controller = integrator({ horizon: 4, stateCost: 0, inputPrice: [[1], [2], [5], [4]], ...limits });
  const { inputs, cost } = controller.step([0]);
  assertClose([...flat(inputs), cost], [1, 1, -1, -1, -6]);
  controller.update({ statePrice: 1.5 });
  const taxed = controller.step([0]);
  assertClose([...flat(taxed.inputs), taxed.cost], [0, 1, -1, 0, -1.5]);
});

test("a price is a shifted reference, at the end of the horizon too, and counts whole in the cost", () => {
  const { random, steps } = randomPlant(4, 1);
  const [statePrice, inputPrice, state] = [random.normals(4), random.normals(2), random.normals(4)];
  for (const terminalCost of [undefined, 2, "riccati"]) {
    const problem = { horizon: 3, dynamics: steps[0], stateCost: 2, inputCost: 0.5, rateCost: 1, terminalCost };
    const priced = new Controller({ ...problem, stateReference: 1, inputReference: 3, statePrice, inputPrice });
    const references = {
      stateReference: statePrice.map((p) => 1 - p / 4),
      inputReference: inputPrice.map((p) => 3 - p),
    };
    const { objective } = solve(priced.problem(state));
    const { inputs, cost } = priced.step(state);
    assertClose(flat(inputs), flat(new Controller({ ...problem, ...references }).step(state).inputs), 1e-6);
    assertClose(cost, objective, 1e-6);
  }
});

test("discretize gives the closed forms of a cart, an oscillator and a stiff pair of lags", () => {
  const rows = (...entries) => [entries.slice(0, 2), entries.slice(2)];
  const held = discretize({ A: rows(0, 1, 0, 0), B: [[0], [1]] }, 0.1);
  assert.equal(Object.keys(held), ["A", "B"]);
  assertClose(flat([...held.A, ...held.B]), [1, 0.1, 0, 1, 0.005, 0.1], 1e-16);
  const [cos, sin] = [Math.cos(30), Math.sin(30)];
  const turned = discretize({ A: rows(0, 3, -3, 0), B: [[0], [3]], offset: [0, 6] }, 10);
  assertClose(
    flat([...turned.A, ...turned.B, turned.offset]),
    [cos, sin, -sin, cos, 1 - cos, sin, 2 - 2 * cos, 2 * sin],
    1e-13,
  );
  const stiff = discretize({ A: rows(-1e12, 0, 0, -1), B: [[1e12], [1]] }, 1);
  assertClose(flat([...stiff.A, ...stiff.B]), [0, 0, 0, Math.exp(-1), 1, 1 - Math.exp(-1)], 1e-14);
});

test("discretize refuses bad input by name", () => {
  for (const [dynamics, seconds, message] of [
    [{ A: [[1, 2]], B: [[1]] }, 1, "A must be 1 × 1"],
    [{ A: [[1]], B: [[1], [1]] }, 1, "B must be 1 × 1"],
    [{ A: [[1]], B: [[1]], C: [[1]] }, 1, 'unknown dynamics field "C"'],
    [{ A: [[1]], B: [[1]] }, 0, "seconds must be a finite number above 0"],
    [{ A: [[1]], B: [[1]] }, 1000, "overflow"],
    [{ A: [[1e300]], B: [[1]] }, 1e300, "overflow"],
  ]) {
    assertRefused(() => discretize(dynamics, seconds), message);
  }
});

test("an argument too many is refused", () => {
  const controller = new Controller(cart());
  controller.step([0, 0]);
  for (const call of [
    () => discretize(cart().dynamics, 0.1, "tustin"),
    () => new Controller(cart(), {}, {}),
    () => controller.update({}, { stateReference: 1 }),
    () => controller.step([0, 0], {}, [1]),
    () => controller.gain([0, 0]),
    () => controller.problem([0, 0], [1]),
  ]) {
    assertRefused(call, "was given 1 more argument than it takes");
  }
});

test.run();
