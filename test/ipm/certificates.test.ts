import { test } from "uvu";
import * as assert from "uvu/assert";
import { solve } from "../../src/index.ts";
import { assertJudged, forSeeds, negated, plantInfeasible, plantUnbounded, range } from "../support/planted.ts";

for (const [method, runs] of [
  ["mehrotra", 300],
  ["guo-wu", 40],
]) {
  for (const [status, plant] of [
    ["infeasible", plantInfeasible],
    ["unbounded", plantUnbounded],
  ]) {
    test(`${method} proves planted problems ${status}`, () => {
      forSeeds(runs, (dice) => {
        const planted = plant(dice, { degenerate: method === "mehrotra" && dice.chance(0.5) });
        const problem = dice.chance(0.3) ? negated(planted) : planted;
        assertJudged(problem, solve(problem, { method }), status);
      });
    });
  }
}

test("a problem that is infeasible and has a falling direction is infeasible", () => {
  const problem = {
    c: [-1, -1],
    A: [
      [1, -1],
      [-1, 1],
    ],
    rowLower: [1, 1],
    lower: 0,
  };
  assertJudged(problem, solve(problem), "infeasible");
});

test("a huge solution is not taken for a ray", () => {
  const far = { c: [1, 2], A: [[1, 1]], rowLower: [1e12], lower: 0 };
  assertJudged(far, solve(far), "optimal", { objective: 1e12 });
  const flat = {
    c: [-1, -1],
    Q: [
      [1e-9, 0],
      [0, 1],
    ],
    A: [[1, 1]],
    rowLower: [0],
  };
  assertJudged(flat, solve(flat), "optimal", { objective: -5e8 - 0.5 });
  const n = 10;
  const A = range(n - 1, (i) => range(n, (j) => (j === i ? -10 : j === i + 1 ? 1 : 0)));
  const growing = { c: range(n, () => 1), A, rowLower: 0, lower: range(n, (j) => (j === 0 ? 1 : 0)) };
  assertJudged(growing, solve(growing), "optimal", { objective: 1111111111 });
});

test("crossed limits are infeasible, by name", () => {
  const variable = solve({ c: [1, 1], lower: [0, 2], upper: [1, 1], variableNames: ["a", "b"] });
  assert.equal([variable.status, variable.certificate.crossed], ["infeasible", { kind: "variable", index: 1 }]);
  assert.match(variable.message, 'variable "b"');
  const row = solve({ c: [1, 1], A: [[1, 1]], rowLower: 3, rowUpper: 2 });
  assert.equal([row.status, row.certificate.crossed], ["infeasible", { kind: "row", index: 0 }]);
  assert.match(row.message, "row 0");
});

test("the message names the limits in the conflict, and no others", () => {
  const problem = {
    c: [1, 1, 1],
    A: [
      [1, 1, 0],
      [0, 1, 1],
    ],
    rowLower: [3, 0],
    lower: 0,
    upper: 1,
    rowNames: ["demand", "idle"],
  };
  const { message } = solve(problem);
  assert.match(message, 'the lower limit of row "demand"');
  assert.not.match(message, "idle");
});

test.run();
