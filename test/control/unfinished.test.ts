import { test } from "uvu";
import * as assert from "uvu/assert";
import { readDesign } from "../../src/control/design.ts";
import { formulate } from "../../src/control/formulation.ts";
import { Controller } from "../../src/control/index.ts";
import { Planner } from "../../src/control/planner.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";
import { advance, cart, drive, integrator } from "./support.ts";

const SPEED_LIMIT = { stateLower: [-Infinity, -0.5], stateUpper: [Infinity, 0.5] };

test("the cart reaches its mark however few iterations a tick has", () => {
  for (const maxIterations of [1, 2, 3, 7]) {
    const plans = drive(cart(), [0, 0], 60, { maxIterations });
    assertClose(plans[59].reached, [2, 0], 0.01);
    for (const { status, source } of plans) assert.is(source === "solution", status === "optimal");
  }
});

test("an unfinished plan says so, and its states and cost are those of its inputs", () => {
  const problem = cart();
  const { status, source, message, inputs, states, cost } = new Controller(problem, { maxIterations: 2 }).step([0, 0]);
  assert.equal([status, source], ["iteration-limit", "unfinished"]);
  assert.match(message, "The unfinished plan is applied");
  let [state, sum] = [[0, 0], 0];
  for (const input of inputs) {
    state = advance(problem.dynamics, state, input);
    sum += 10 * (state[0] - 2) ** 2 + state[1] ** 2 + 0.1 * input[0] ** 2;
  }
  assertClose([...states[20], cost], [...state, sum], 1e-10);
  assert.ok(cost < 20 * 10 * 2 ** 2, "standing still costs less");
});

test("progress carries over: a few iterations a tick soon finish, which from cold they never do", () => {
  const finished = (warmStart) =>
    drive(cart(SPEED_LIMIT), [0, 0], 15, { maxIterations: 3, warmStart }).filter(({ status }) => status === "optimal");
  assert.is(finished(false).length, 0);
  assert.ok(finished(true).length >= 5);
});

test("an unfinished plan never breaks a hard limit that the fallback keeps", () => {
  for (const settings of [{ maxIterations: 1 }, { maxIterations: 2 }, { maxIterations: 3, warmStart: false }]) {
    const plans = drive(cart(SPEED_LIMIT), [0, 0], 90, settings);
    assert.ok(plans.slice(0, 3).some(({ source }) => source === "unfinished"));
    assert.ok(plans.every(({ reached }) => Math.abs(reached[1]) <= 0.5 + 1e-7));
    assertClose(plans[89].reached, [2, 0], 0.05);
  }
});

test("an iterate is followed only as far as it keeps the hard limits and lowers the cost", () => {
  // The second state grows out of reach, so there is no gain, and the fallback stands still.
  const dynamics = {
    A: [
      [1, 0],
      [0, 2],
    ],
    B: [[1], [0]],
  };
  const problem = { horizon: 2, dynamics, stateCost: 1, inputCost: 0, stateUpper: 2 };
  const chosen = (reference, x = [1, 1, 0, 3, 4, 0]) => {
    const formulation = formulate(readDesign({ ...problem, stateReference: [reference, 0] }));
    const planner = new Planner(formulation.design.sizes);
    const iterate = { status: "iteration-limit", x: Float64Array.from(x) };
    const { source } = planner.choose(formulation, new Float64Array(2), iterate);
    return [source, planner.path.states.map(([position]) => position)];
  };
  assert.equal(chosen(3), ["unfinished", [0, 0.5, 2]]);
  assert.equal(chosen(0.5), ["unfinished", [0, 0.125, 0.5]]);
  assert.equal(chosen(-1), ["fallback", [0, 0, 0]]);
  assert.equal(chosen(3, [1, 1, 0, Number.NaN, 4, 0]), ["fallback", [0, 0, 0]]);
});

test("a good plan is not given up for a worse unfinished one", () => {
  const problem = cart({ horizon: 60 });
  const controller = new Controller(problem);
  const good = controller.step([0, 0]);
  const { source, message, input, cost } = controller.step(good.states[1], { maxIterations: 1, warmStart: false });
  assert.equal([source, input, cost], ["fallback", good.inputs[1], Number.NaN]);
  assert.match(message, "The fallback is applied");
});

test("an unfinished plan that costs more is applied if it keeps the limits better", () => {
  const { source, input } = integrator({ inputCost: 1, stateLower: 5 }).step([0], { maxIterations: 1 });
  assert.is(source, "unfinished");
  assert.ok(input[0] > 0);
});

test("an unstable plant is held up by unfinished plans", () => {
  const pendulum = {
    A: [
      [1.02, 0.05],
      [0.8, 1.02],
    ],
    B: [[0.001], [0.05]],
  };
  const problem = {
    horizon: 60,
    dynamics: pendulum,
    stateCost: [10, 1],
    inputCost: 0.1,
    inputLower: -6,
    inputUpper: 6,
  };
  for (const maxIterations of [1, 2, 4]) {
    assertClose(drive(problem, [0.25, 0], 80, { maxIterations })[79].reached, [0, 0], 1e-3);
  }
});

test("a time limit is treated as an iteration limit is", () => {
  // On this clock an iteration takes a second, and nothing else takes any time.
  let clock = 0;
  performance.now = () => clock;
  try {
    const plans = drive(cart(), [0, 0], 60, { timeLimit: 0.5, onIteration: () => (clock += 1000) });
    assert.equal([plans[0].status, plans[0].source], ["time-limit", "unfinished"]);
    assertClose(plans[59].reached, [2, 0], 0.01);
  } finally {
    delete performance.now;
  }
});

test("a simulation that overflows still leaves an input", () => {
  const problem = {
    horizon: 400,
    dynamics: { A: [[10]], B: [[1]] },
    stateCost: 1,
    inputCost: 1,
    inputLower: -1,
    inputUpper: 1,
  };
  const { input, violation } = new Controller({ ...problem, stateUpper: 5 }).step([3]);
  assert.ok(Math.abs(input[0]) <= 1 && violation > 0);
});

test("the settings of a step hold for that step alone, and bad ones change nothing", () => {
  const controller = new Controller(cart(), { maxIterations: 1 });
  assertRefused(() => controller.step([0, 0], { maxIteration: 9 }), 'unknown setting "maxIteration"');
  assertRefused(() => controller.step([0, 0], { warmStart: { x: [] } }), "warmStart must be true or false");
  assert.is(controller.step([0, 0], { maxIterations: 50 }).status, "optimal");
  assert.is(controller.step([9, -3]).iterations, 1);
  assert.is(
    controller.step([0, 0], { maxIterations: 50, warmStart: false, onIteration: () => false }).status,
    "stopped",
  );
});

test.run();
