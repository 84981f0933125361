import { test } from "uvu";
import * as assert from "uvu/assert";
import { cartPole, fly, quadcopter } from "../../bench/problems/budget-cases.ts";
import { Controller } from "../../src/control/index.ts";
import { solve } from "../../src/index.ts";
import { assertClose } from "../portfolio/support.ts";
import { advance, apply, cart, drive, integrator, randomPlant } from "./support.ts";

const SOFT = { soft: { linear: 1000, quadratic: 100 } };

/** A limit on a mix that is always zero. No step is feasible, and the solver contributes nothing. */
const impossible = (states) => ({ mixed: { C: [new Array(states).fill(0)] }, mixedLower: 1 });

test("the quadcopter arrives from rest with two iterations a tick, and keeps its hard limits", () => {
  const { problem } = quadcopter({ stateReference: [0, 0, 0, 2, -2, 1, 0, 0, 0, 0, 0, 0] });
  const plans = drive(problem, new Array(12).fill(0), 60, { maxIterations: 2 });
  assertClose(plans[59].reached.slice(3, 6), [2, -2, 1], 0.01);
  assert.ok(plans.every(({ reached }) => Math.max(Math.abs(reached[0]), Math.abs(reached[1])) <= 0.5236 + 1e-6));
});

for (const [name, plant] of [
  ["quadcopter", quadcopter(SOFT)],
  ["quadcopter with slow motors", quadcopter({ ...SOFT, rateLower: -0.2, rateUpper: 0.2 })],
  ["pole", cartPole(SOFT)],
]) {
  test(`in gusts and on any budget the ${name} reaches its goals, and plans get finished`, () => {
    const goals = [
      [3, -4, 2],
      [-1, 2, 0],
    ];
    const free = fly(plant, {}, 7, goals);
    for (const settings of [{ timeLimit: 0 }, { maxIterations: 1 }, { maxIterations: 3 }]) {
      const { stray, misses, solved } = fly(plant, settings, 7, goals);
      assert.ok(stray <= 2 * free.stray, `it strays ${stray}`);
      assertClose(misses, free.misses, 0.25);
      if (settings.maxIterations === 3) assert.ok(solved > 0.5, `${solved} of the steps are solved`);
    }
  });
}

test("a solver whose iterate is of no use starts again from the applied plan", () => {
  const { problem } = quadcopter({ stateReference: [0, 0, 0, 6, -4, 2, 0, 0, 0, 0, 0, 0] });
  const plans = drive(problem, new Array(12).fill(0), 60, { maxIterations: 2 });
  assert.ok(plans.slice(40).every(({ source }) => source === "solution"));
});

test("the fallback is the LQR where no limit binds, with outputs, rates, offsets and prices too", () => {
  const { random, steps, problem } = randomPlant(3, 6);
  const further = {
    rateCost: 2,
    output: { C: [[1, 0, -1, 0]] },
    outputCost: 3,
    outputReference: 1,
    inputPrice: [1, -2],
  };
  for (const changes of [{}, further]) {
    const dynamics = { ...steps[0], offset: random.normals(4) };
    const plain = { ...problem, dynamics, terminalCost: "riccati", ...changes };
    const [state, previousInput] = [random.normals(4), random.normals(2)];
    const { source, input } = new Controller({ ...plain, previousInput, ...impossible(4) }).step(state);
    assert.is(source, "fallback");
    assertClose(input, new Controller({ ...plain, previousInput }).step(state).input, 1e-6);
  }
});

test("a deviation from the last plan is corrected by the LQR gain", () => {
  // The plan heads for a reference that is about to change, so it beats heading for the final one.
  const problem = cart({ inputLower: -99, inputUpper: 99, terminalCost: "riccati", ...impossible(2), mixedLower: -1 });
  const stateReference = (from) => Array.from({ length: 20 }, (_, k) => [from + k < 15 ? 2 : 0, 0]);
  const controller = new Controller({ ...problem, stateReference: stateReference(0) });
  const { states, inputs } = controller.step([0, 0]);
  const [correction] = apply(controller.gain().matrix, [0.1, -0.2]);
  controller.update({ stateReference: stateReference(1), mixedLower: 1 });
  assertClose(controller.step([states[1][0] + 0.1, states[1][1] - 0.2]).input, [inputs[1][0] + correction], 1e-6);
});

test("the fallback alone holds up a plant that is unstable, has no state cost, or carries a constant disturbance", () => {
  const disturbed = {
    A: [
      [1.5, 1],
      [0, 1],
    ],
    B: [[1], [0]],
  };
  const marginal = { dynamics: cart().dynamics, stateCost: 0, inputCost: 0 };
  for (const [changes, start] of [
    [{ dynamics: { A: [[1.5]], B: [[1]] } }, [1]],
    [{ dynamics: { A: [[1.5]], B: [[1]] }, inputCost: 0 }, [1]],
    [marginal, [0, 1]],
    [{ dynamics: disturbed }, [1, 0.2]],
  ]) {
    const problem = { horizon: 5, stateCost: 1, inputCost: 1, ...changes, ...impossible(start.length) };
    const plans = drive(problem, start, 80);
    assert.ok(plans.every(({ source, reached }) => source === "fallback" && Math.abs(reached[0]) < 3));
    assert.not.match(plans[0].message, "open loop");
  }
});

test("dynamics that vary have a gain for each step", () => {
  const dynamics = (tick) => Array.from({ length: 4 }, (_, k) => ({ A: [[1.5]], B: [[(tick + k) % 2 ? 1 : -1]] }));
  const controller = integrator({ horizon: 4, dynamics: dynamics(0), inputCost: 1, ...impossible(1) });
  let state = [1];
  for (let tick = 0; tick < 30; tick++) {
    controller.update({ dynamics: dynamics(tick) });
    state = advance(dynamics(tick)[0], state, controller.step(state).input);
  }
  assertClose(state, [0], 1e-6);
});

test("where no gain stabilizes the plant, the fallback is the rest of the last plan, and says so", () => {
  const dynamics = {
    A: [
      [1, 0],
      [0, 1.1],
    ],
    B: [[1], [0]],
  };
  const controller = integrator({ dynamics, inputCost: 1, stateUpper: 10 });
  const good = controller.step([2, 1]);
  for (const k of [1, 2, 2]) {
    const { source, message, input } = controller.step([5, 20]);
    assert.equal([source, input], ["fallback", good.inputs[k]]);
    assert.match(message, "open loop");
  }
});

test("a plan has the status that the solver gives its problem", () => {
  const unbounded = { stateCost: 0, inputCost: 0, inputLower: -Infinity, inputPrice: 1 };
  const statuses = [
    [{}, {}],
    [{}, { maxIterations: 1 }],
    [{}, { timeLimit: 0 }],
    [{}, { onIteration: () => false }],
    [{}, { absoluteTolerance: 0, relativeTolerance: 1e-30 }],
    [{ stateLower: 9 }, {}],
    [unbounded, {}],
  ].map(([changes, settings]) => {
    const controller = new Controller(cart(changes));
    const { status } = solve(controller.problem([0.1, 0.3]), settings);
    assert.is(controller.step([0.1, 0.3], settings).status, status);
    return status;
  });
  assert.ok(new Set(statuses).size >= 6);
});

test.run();
