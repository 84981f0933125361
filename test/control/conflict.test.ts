import { test } from "uvu";
import * as assert from "uvu/assert";
import { Controller } from "../../src/control/index.ts";
import { cart, integrator } from "./support.ts";

const fieldsIn = ({ message }) => message.match(/[a-z]+(?:Lower|Upper|InputNorm|Set(?:\.\w+)?)/g);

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
  const plan = integrator({ inputUpper: 1, rateUpper: 3, maxInputNorm: 4, stateLower: [[0], [0], [3.5]] }).step([0]);
  assert.equal(fieldsIn(plan), ["inputUpper", "stateLower"]);
});

test.run();
