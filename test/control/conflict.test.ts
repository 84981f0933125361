import { test } from "uvu";
import * as assert from "uvu/assert";
import { Controller } from "../../src/control/index.ts";
import { cart, integrator } from "./support.ts";

test("a cart that cannot brake in time names its wall and its brake, on a budget too", () => {
  for (const settings of [{}, { maxIterations: 100 }]) {
    const plan = new Controller(cart({ stateUpper: [1, 5] }), settings).step([0, 2]);
    assert.is(plan.status, "infeasible");
    assert.match(plan.message, /inputLower \(entry 0 at steps 0–\d+\); stateUpper \(entr[^)]* at steps? [\d–, ]+\)/);
    assert.not.match(plan.message, /dynamics|row|variable/);
  }
});

test("each kind of limit is named, with its entries and steps", () => {
  const only = (step, limit, open) => [0, 1, 2].map((k) => [k === step ? limit : open]);
  const slow = "inputUpper (entry 0 at steps 0–2)";
  for (const [changes, named] of [
    [
      { inputUpper: 1, stateLower: only(1, 5, -Infinity) },
      "inputUpper (entry 0 at steps 0–1); stateLower (entry 0 at step 1)",
    ],
    [
      { rateUpper: 1, inputLower: only(0, 2, -Infinity) },
      "inputLower (entry 0 at step 0); rateUpper (entry 0 at step 0)",
    ],
    [
      { maxInputNorm: 1, stateUpper: only(2, -4, Infinity) },
      "maxInputNorm (steps 0–2); stateUpper (entry 0 at step 2)",
    ],
    [
      { inputUpper: 1, output: { C: [[2]] }, outputLower: only(2, 9, -Infinity) },
      `${slow}; outputLower (entry 0 at step 2)`,
    ],
    [{ inputUpper: 1, terminalSet: { A: [[1], [2]], lower: [-Infinity, 9] } }, `${slow}; terminalSet.lower (entry 1)`],
    [{ inputUpper: 1, terminalSet: { P: 1, center: 9 }, stateUpper: 0, soft: { linear: 1 } }, `${slow}; terminalSet`],
  ]) {
    assert.is(
      integrator(changes).step([0]).message,
      `No plan from this state keeps the limits: ${named}. The fallback is applied.`,
    );
  }
});

test("a field that the conflict does not need is left out", () => {
  // Either limit on the input clashes with either limit on the state.
  const limits = { inputUpper: 1, maxInputNorm: 2, stateLower: [[0], [0], [9]], outputLower: [[0], [0], [8]] };
  const { message } = integrator({ ...limits, output: { C: [[1]] } }).step([0]);
  assert.match(message, /: (inputUpper|maxInputNorm) \([^)]*\); (state|output)Lower \([^)]*\)\. /);
});

test.run();
