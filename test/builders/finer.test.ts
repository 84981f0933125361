import { test } from "uvu";
import * as assert from "uvu/assert";
import { solveFiner, TO_ROUNDING } from "../../src/builders/finer.ts";

/** The status and the origin of what is returned, when the fine solve ends so and the usual one has residuals of 1e-7. */
function outcome(status, dual, settings = undefined) {
  const result = (x, status, dual) => ({ x, status, residuals: { primal: 0, dual, gap: 0 } });
  const solve = (given) =>
    given?.relativeTolerance === 1e-15 ? result("fine", status, dual) : result("usual", "optimal", 1e-7);
  const chosen = solveFiner(solve, TO_ROUNDING, settings);
  return `${chosen.status} ${chosen.x}`;
}

test("aiming finer never costs the status, which is always that of the point's own solve", () => {
  assert.is(outcome("optimal", 0), "optimal fine");
  assert.is(outcome("inaccurate", 1e-12), "optimal usual");
  assert.is(outcome("numerical-error", 1e-12), "optimal usual");
  assert.is(outcome("stopped", 1), "stopped fine");
  assert.is(outcome("optimal", 0, { absoluteTolerance: 1e-3 }), "optimal usual");
});

test.run();
