import { test } from "uvu";
import * as assert from "uvu/assert";
import { Controller } from "../../src/control/index.ts";
import { solve } from "../../src/index.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";
import { advance, apply, cart, dot, flat, integrator, puck, randomPlant } from "./support.ts";

test("weights may differ by step", () => {
  // Only x₃ has a cost, so each input is in inverse proportion to its weight.
  const { inputs } = integrator({ stateCost: { byStep: [0, [0], [[1]]] }, inputCost: { byStep: [1, 2, 4] } }).step([
    11,
  ]);
  assertClose(flat(inputs), [-4, -2, -1]);
  const held = integrator({ stateCost: { byStep: [1, 0, 0] }, rateCost: { byStep: [1, 5, 5] } }).step([4]);
  assertClose([...flat(held.inputs), held.cost], [-2, -2, -2, 8]);
});

test("outputs that are the states give the states' own plan, hard or soft", () => {
  const limits = { Lower: [-Infinity, -0.2], Upper: [1.9, 0.6] };
  for (const soft of [undefined, { linear: 2, quadratic: 1 }]) {
    const direct = new Controller(cart({ stateLower: limits.Lower, stateUpper: limits.Upper, soft })).step([1, 0]);
    const C = [
      [1, 0],
      [0, 1],
    ];
    const outputs = { output: { C }, outputLower: limits.Lower, outputUpper: limits.Upper, outputSoft: soft };
    const mixes = { mixed: { C }, mixedLower: limits.Lower, mixedUpper: limits.Upper, mixedSoft: soft };
    for (const changes of [{ ...outputs, stateCost: 0, outputCost: [10, 1], outputReference: [2, 0] }, mixes]) {
      const plan = new Controller(cart(changes)).step([1, 0]);
      assertClose(
        [plan.cost, plan.violation, ...flat(plan.states)],
        [direct.cost, direct.violation, ...flat(direct.states)],
        1e-4,
      );
      assert.equal(plan.outputs, changes.output ? plan.states.slice(1) : []);
    }
    assert.is(direct.violation > 0.01, soft !== undefined);
  }
});

test("a mix with an input counts from step 0, where a row without one is free", () => {
  // xₖ + 2uₖ ≥ 0 halves the state at best, and x ≤ 6 cannot be asked of x₀.
  const mixed = { C: [[1], [1]], D: [[2], [0]] };
  const plan = integrator({ mixed, mixedLower: [0, -Infinity], mixedUpper: [Infinity, 6] }).step([8]);
  assertClose([...flat(plan.states), plan.violation], [8, 4, 2, 1, 0]);
  const { status, message } = integrator({ mixed, mixedLower: [0, -Infinity], mixedUpper: [Infinity, 3] }).step([8]);
  assert.is(status, "infeasible");
  assert.match(message, /mixed(Lower|Upper) \(entr(y|ies) [01–]+ at steps? [01–]+\)/);
  const byStep = [1, 2, 4].map((factor) => ({ D: [[factor]] }));
  assertClose(flat(integrator({ mixed: byStep, mixedLower: -4 }).step([10]).inputs), [-4, -2, -1]);
});

test("with every linear term at once, the cost is the stated sum and no nearby plan is cheaper", () => {
  const { random, steps, problem } = randomPlant(7, 4);
  const matrix = (rows, cols) => Array.from({ length: rows }, () => [...random.normals(cols)]);
  const [output, mixed, face] = [
    steps.map(() => ({ C: matrix(2, 4), D: matrix(2, 2) })),
    { C: matrix(1, 4) },
    matrix(1, 4),
  ];
  const [outputReference, start] = [steps.map(() => random.normals(2)), random.normals(4)];
  const controller = new Controller({
    ...problem,
    ...{ output, outputReference, outputCost: { byStep: [1, 2, 3, 4] }, outputUpper: [Infinity, -2] },
    ...{ outputSoft: { rows: [1], linear: 0.3 }, mixed, mixedLower: 2, mixedSoft: { quadratic: 0.7 } },
    ...{ rateLower: -50, stateUpper: 0, soft: { quadratic: 0.2 } },
    terminalSet: { A: face, lower: 3, soft: { linear: 0.1, quadratic: 0.4 } },
  });
  const costOf = (inputs) => {
    let [x, cost] = [start, 0];
    for (const [k, u] of inputs.entries()) {
      const y = advance({ A: output[k].C, B: output[k].D }, x, u);
      x = advance(steps[k], x, u);
      cost +=
        dot(x, apply(k === 3 ? problem.terminalCost : problem.stateCost, x)) + dot(u, apply(problem.inputCost, u));
      cost += (k + 1) * ((y[0] - outputReference[k][0]) ** 2 + (y[1] - outputReference[k][1]) ** 2);
      cost += 0.3 * Math.max(0, y[1] + 2) + 0.7 * Math.max(0, 2 - dot(mixed.C[0], x)) ** 2;
      for (const value of x) cost += 0.2 * Math.max(0, value) ** 2;
    }
    const short = Math.max(0, 3 - dot(face[0], x));
    return cost + 0.1 * short + 0.4 * short ** 2;
  };
  const { objective } = solve(controller.problem(start));
  const { inputs, cost } = controller.step(start);
  assertClose([cost / costOf(inputs), objective / cost], [1, 1]);
  for (let trial = 0; trial < 50; trial++) {
    assert.ok(costOf(inputs.map((input) => input.map((value) => value + 1e-3 * random.normal()))) > cost - 1e-6);
  }
});

test("a terminal polytope binds the last state alone, and moves with an update", () => {
  const controller = integrator({ stateCost: 0, inputCost: 1, terminalSet: { A: [[2]], lower: 6, upper: 8 } });
  assertClose(flat(controller.step([0]).states), [0, 1, 2, 3]);
  controller.update({ terminalSet: { A: [[1]], lower: -3, upper: -3 } });
  assertClose(flat(controller.step([0]).states), [0, -1, -2, -3]);
  controller.update({ inputLower: -0.5 });
  const { status, message, violation } = controller.step([0]);
  assert.equal([status, violation], ["infeasible", 1.5]);
  assert.match(message, /terminal|dynamics/);
});

test("the plain problem keeps its order, with the new terms after the old in each stage", () => {
  const { variableNames, rowNames } = integrator({
    ...{ horizon: 1, rateUpper: 1, soft: { linear: 1 }, output: { C: [[1]] }, mixed: { D: [[1]] } },
    ...{ mixedSoft: { linear: 1 }, terminalSet: { A: [[1]] } },
  }).problem([0]);
  assert.is(
    variableNames.join(" "),
    "input(0,0) state(1,0) excess(1,0) shortfall(1,0) output(1,0) mixed(0,0) mixed_excess(0,0) mixed_shortfall(0,0) terminal(1,0)",
  );
  assert.is(
    rowNames.join(" "),
    "dynamics(0,0) rate(0,0) soft(1,0) output_map(1,0) mixed_map(0,0) mixed_soft(0,0) terminal_map(1,0)",
  );
});

test("outputs can be added by an update, and then keep their number", () => {
  const controller = integrator();
  controller.update({ output: { C: [[2]] }, outputLower: 4 });
  assertClose(flat(controller.step([5]).outputs), [4, 4, 4]);
  assertRefused(() => controller.update({ output: { C: [[1], [2]] } }), "output.C must be 1 × 1");
  assertRefused(() => controller.update({ output: {} }), "output needs C, D or both");
});

test("bad new fields are refused by name", () => {
  for (const [changes, message] of [
    [{ outputCost: 1 }, "outputCost needs output: { C, D }"],
    [{ output: {} }, "output needs C, D or both"],
    [{ output: [[1]] }, "output[0] must be an object"],
    [{ mixed: { C: [[1]], D: [[1, 2]] } }, "mixed.D must be 1 × 1"],
    [{ mixed: { C: [[1]] }, mixedLower: 1, mixedUpper: 0 }, "mixedLower is above mixedUpper"],
    [{ mixed: { C: [[1]] }, mixedSoft: {} }, "mixedSoft gives row 0 no penalty"],
    [{ output: { C: [[1]] }, outputCost: [[-1]] }, "must be positive semidefinite"],
    [{ stateCost: [1, 2, 3] }, "{ byStep: [...] }"],
    [{ stateCost: { byStep: [1, 2] } }, "stateCost.byStep must have an entry for each of the 3 steps"],
    [{ inputCost: { byStep: [1, 2, -1] } }, "inputCost.byStep[2] must be"],
    [{ terminalSet: {} }, "terminalSet needs A, for a polytope, or P"],
    [{ terminalSet: { A: [[1]], radius: 1 } }, 'unknown polytope field "radius"'],
    [{ terminalSet: { A: [[1, 2]] } }, "terminalSet.A must be 1 × 1"],
    [{ terminalSet: { A: [[1]], lower: 1, upper: 0 } }, "terminalSet.lower is above terminalSet.upper"],
    [{ terminalSet: { P: [[-1]] } }, "terminalSet.P must be positive semidefinite"],
    [{ terminalSet: { P: 1, radius: 0 } }, "terminalSet.radius must be a number above 0"],
    [{ terminalSet: { P: "riccati", center: 1 } }, "terminalSet.center cannot be given"],
    [{ maxInputNorm: -1 }, "maxInputNorm must be a number above 0"],
    [{ maxInputNorm: [1, 1, Infinity] }, "maxInputNorm[2] must be a finite number"],
    [{ maxInputNorm: 1, inputLower: 2 }, "the input limits need a norm of 2"],
  ]) {
    assertRefused(() => integrator(changes), message);
  }
  const indefinite = [
    [0, 1, 0, 0],
    [1, 0, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ];
  assertRefused(() => new Controller(puck({ terminalSet: { P: indefinite } })), "positive semidefinite");
});

test("an update of what is soft takes effect", () => {
  for (const name of ["output", "mixed"]) {
    const soft = (quadratic) => ({ [`${name}Soft`]: { quadratic } });
    const controller = integrator({ stateReference: 4, [name]: { C: [[1]] }, [`${name}Upper`]: 1 });
    // The least of (x − 4)² + q·(x − 1)² is at x = (4 + q)/(1 + q).
    for (const [changes, reached] of [
      [{}, 1],
      [soft(1), 2.5],
      [soft(2), 2],
      [{ [`${name}Soft`]: { rows: [] } }, 1],
    ]) {
      controller.update(changes);
      assertClose(controller.step([0]).states[1], [reached]);
    }
  }
});

test.run();
