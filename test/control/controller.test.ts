import { test } from "uvu";
import * as assert from "uvu/assert";
import { closedLoop, FORCE_LIMIT, massChain, TIGHT_LIMITS } from "../../bench/problems/warm-start-cases.ts";
import { Controller } from "../../src/control/index.ts";
import { solve } from "../../src/index.ts";
import { assertClose, assertRefused, coldAndWarm, runExample } from "../portfolio/support.ts";
import { apply, dot, flat, integrator, randomPlant, riccatiGain } from "./support.ts";

test("with no limit active, the input is the Riccati recursion's to 1e-7", () => {
  const loose = { inputLower: -100, inputUpper: 100, rateUpper: 200, stateLower: -100, stateUpper: 100 };
  for (let seed = 1; seed <= 8; seed++) {
    const { random, steps, problem } = randomPlant(seed, 3 * seed);
    const isVarying = seed % 2 === 0;
    const dynamics = isVarying ? steps : steps[0];
    const K = riccatiGain(
      isVarying ? steps : steps.map(() => dynamics),
      problem.stateCost,
      problem.inputCost,
      problem.terminalCost,
    );
    for (const limits of [{}, loose, { ...loose, soft: { linear: 10 } }]) {
      const controller = new Controller({ ...problem, dynamics, ...limits });
      for (let step = 0; step < 3; step++) {
        const state = random.normals(4);
        assertClose(
          controller.step(state).input,
          apply(K, state).map((value) => -value),
          1e-7,
        );
      }
    }
  }
});

test("the plan follows the dynamics, its cost is the stated sum, and no nearby plan is cheaper", () => {
  const { random, steps, problem } = randomPlant(11, 4);
  const dynamics = steps.map((step) => ({ ...step, offset: random.normals(4) }));
  const stateReference = steps.map(() => random.normals(4));
  const [inputReference, previousInput, start] = [random.normals(2), random.normals(2), random.normals(4)];
  const rateCost = [
    [2, 1],
    [1, 3],
  ];
  const soft = { states: [2, 0], linear: 0.5, quadratic: [1, 0, 3, 0] };
  const extras = { dynamics, stateReference, inputReference, previousInput, rateCost, soft };
  const controller = new Controller({ ...problem, ...extras, stateLower: [0.5, -Infinity, 0.5, -Infinity] });
  const form = (W, v, centre) => {
    const error = v.map((value, i) => value - centre[i]);
    return dot(error, apply(W, error));
  };
  const simulate = (inputs) => {
    let [x, cost] = [start, 0];
    for (const [k, { A, B, offset }] of dynamics.entries()) {
      x = apply(A, x).map((value, i) => value + dot(B[i], inputs[k]) + offset[i]);
      cost += form(k === 3 ? problem.terminalCost : problem.stateCost, x, stateReference[k]);
      cost +=
        form(problem.inputCost, inputs[k], inputReference) + form(rateCost, inputs[k], inputs[k - 1] ?? previousInput);
      for (const i of soft.states)
        cost += 0.5 * Math.max(0, 0.5 - x[i]) + soft.quadratic[i] * Math.max(0, 0.5 - x[i]) ** 2;
    }
    return { x, cost };
  };
  const plain = solve(controller.problem(start));
  const { inputs, states, cost, violation } = controller.step(start);
  assert.ok(violation > 0.01);
  assertClose(flat([states[0], states[4]]), flat([start, simulate(inputs).x]));
  assertClose(
    [cost, plain.objective].map((value) => value / simulate(inputs).cost),
    [1, 1],
  );
  for (let trial = 0; trial < 50; trial++) {
    assert.ok(simulate(inputs.map((input) => input.map((value) => value + 1e-3 * random.normal()))).cost > cost - 1e-6);
  }
});

test("limits bind, by step too", () => {
  assertClose(flat(integrator({ inputLower: -1 }).step([5]).states), [5, 4, 3, 2]);
  assertClose(flat(integrator({ stateLower: [[3], [1], [2]] }).step([5]).states), [5, 3, 1, 2]);
});

test("rate limits count from the input that was last returned", () => {
  const controller = integrator({ rateLower: -0.5, previousInput: [1] });
  for (const expected of [0.5, 0, -0.5]) {
    const { input } = controller.step([100]);
    assertClose(input, [expected]);
    input.fill(9);
  }
  controller.update({ previousInput: [3] });
  assertClose(controller.step([100]).input, [2.5]);
});

test("a soft limit holds where it can, and gives way where it cannot", () => {
  const controller = integrator({ inputLower: -1, stateUpper: 2, stateReference: 3, soft: { linear: 100 } });
  assertClose(flat(controller.step([0]).states), [0, 2, 2, 2]);
  const { status, states, violation } = controller.step([4.5]);
  assert.is(status, "optimal");
  assertClose([...flat(states), violation], [4.5, 3.5, 2.5, 2, 1.5]);
});

test("with no feasible plan, it heads back within the input limits, and then recovers", () => {
  const limits = { inputLower: -1, inputUpper: [[1], [1], [1]], stateUpper: 10, inputCost: 1 };
  const controller = integrator(limits);
  const good = controller.step([2]);
  for (let tick = 0; tick < 4; tick++) {
    const { status, input, states, cost, violation } = controller.step([20]);
    assert.equal([status, cost], ["infeasible", Number.NaN]);
    assertClose([input[0], states[1][0], violation], [-1, 19, 9]);
  }
  assertClose(controller.step([2]).input, good.input);
  assertClose(integrator({ ...limits, previousInput: [7] }).step([20]).input, [-1]);
});

test("a plan is the caller's own, and later steps leave it alone", () => {
  const controller = integrator({ inputLower: -1, output: { C: [[2]] } });
  const { input, inputs, states, outputs } = controller.step([5]);
  controller.step([-7]);
  assertClose(flat([input, ...inputs, ...states, ...outputs]), [-1, -1, -1, -1, 5, 4, 3, 2, 8, 6, 4]);
});

test("after each update the plan is a fresh controller's", () => {
  let problem = massChain(2, 8);
  const controller = new Controller(problem);
  const state = [1.2, -0.4, 0.3, 0];
  const { steps } = randomPlant(5, 8);
  let previousInput = controller.step(state).input;
  for (const changes of [
    { stateReference: [0.2, 0.1, 0, 0] },
    { stateCost: [5, 5, 1, 1] },
    { rateLower: -0.1, rateUpper: 0.1 },
    { dynamics: steps.map(({ A, B }) => ({ A, B: B.map((row) => row.slice(1)) })) },
    { dynamics: problem.dynamics, rateCost: 2 },
    TIGHT_LIMITS,
    { rateLower: -Infinity, rateUpper: Infinity, soft: { states: [] }, stateUpper: 5, stateLower: -5 },
  ]) {
    controller.update(changes);
    problem = { ...problem, ...changes };
    const fresh = new Controller({ ...problem, previousInput }).step(state);
    const { status, input, cost } = controller.step(state);
    assert.equal([status, fresh.status], ["optimal", "optimal"]);
    assertClose([input[0], cost / fresh.cost], [fresh.input[0], 1], 1e-5);
    previousInput = input;
  }
});

test("a refused update or state changes nothing", () => {
  const controller = new Controller(massChain(1, 5));
  const expected = new Controller(massChain(1, 5)).step([0.1, 0]).input;
  assertRefused(
    () =>
      controller.update({
        stateReference: 9,
        stateCost: [
          [1, 2],
          [2, 1],
        ],
      }),
    "each cost must be positive semidefinite",
  );
  assertRefused(() => controller.update({ horizon: 6 }), 'unknown update field "horizon"');
  assertRefused(() => controller.step([1]), "state must have length 2");
  assertRefused(() => controller.step([1, Number.NaN]), "state[1] must be a finite number");
  assertClose(controller.step([0.1, 0]).input, expected);
});

test("bad input is refused by name", () => {
  for (const [changes, message] of [
    [{ Q: 1 }, 'unknown control field "Q"'],
    [{ horizon: 0 }, "horizon must be an integer from 1"],
    [{ dynamics: undefined }, "dynamics must be an object"],
    [{ dynamics: { A: [[1]], B: [[1], [1]] } }, "dynamics.B must be 1 × 1"],
    [{ dynamics: [{ A: [[1]], B: [[1]] }] }, "dynamics must have an entry for each of the 3 steps"],
    [{ inputCost: undefined }, "inputCost is required"],
    [{ stateCost: [-1] }, "stateCost[0] must be a finite number, at least 0"],
    [{ stateReference: [[0], [0], [Infinity]] }, "stateReference[2][0] must be a finite number"],
    [{ inputLower: 1, inputUpper: 0 }, "inputLower is above inputUpper"],
    [{ soft: {} }, "soft gives state 0 no penalty"],
    [{ soft: { linear: 1, states: [1] } }, "soft.states[0] must be an integer"],
    [{ rateLower: null }, "rateLower must be"],
  ]) {
    assertRefused(() => integrator(changes), message);
  }
});

for (const [name, limits] of [
  ["input limits", {}],
  ["input and soft limits", { ...TIGHT_LIMITS, rateLower: -Infinity, rateUpper: Infinity }],
  ["input, rate and soft limits", TIGHT_LIMITS],
]) {
  test(`in a disturbed loop with ${name}, warm starts take at most a quarter of the iterations`, () => {
    const [cold, warm] = coldAndWarm((settings) => closedLoop({ ...massChain(6, 30), ...limits }, settings));
    const saturated = warm.outcomes.filter(({ inputs }) =>
      flat(inputs).some((force) => Math.abs(force) > FORCE_LIMIT - 1e-6),
    );
    assert.ok(saturated.length > 100, `the limits bind in ${saturated.length} steps only`);
    assert.ok(
      warm.iterations <= 0.25 * cold.iterations,
      `${warm.iterations} warm iterations, and ${cold.iterations} cold`,
    );
    for (const [k, { input }] of warm.outcomes.entries()) assertClose(input, cold.outcomes[k].input, 1e-3);
  });
}

test("the example reaches its mark and draws the run", () => {
  const { stdout, svg } = runExample("control");
  assertClose(Number(/ends at (\S+) m/.exec(stdout)[1]), 1, 0.05);
  assert.is(svg.match(/<path d="M[^"]*?(L[^"L]+){199}"/g).length, 8);
});

test.run();
