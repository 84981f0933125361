import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, Solver, solve } from "../../src/index.ts";
import { fromTriplets } from "../../src/sparse/index.ts";
import { Dice, distance, gram, range } from "../support/planted.ts";

const c = [1, 2];
const csc = { rows: 1, cols: 2, colPtr: [0, 1, 2], rowIdx: [0, 0], values: [1, 1] };

function assertRefused(message, problem, settings) {
  for (const run of [() => solve(problem, settings), () => new Solver(problem, settings)]) {
    assert.throws(run, (error) => error instanceof InputError && message.test(error.message), `expected ${message}`);
  }
}

test("a malformed problem is refused, naming the place", () => {
  for (const [message, problem] of [
    [/the problem must be an object/, null],
    [/^c must be an array/, {}],
    [/c\[1\].*NaN/, { c: [1, Number.NaN] }],
    [/c\[0\].*Infinity/, { c: new Float64Array([Infinity]) }],
    [/c\[0\].*a string/, { c: ["1"] }],
    [/length of c is 1000000000/, { c: { length: 1e9 } }],
    [/unknown problem field "lb"/, { c, lb: 0 }],
    [/lower must have length 2/, { c, lower: [0] }],
    [/upper\[1\].*null/, { c, upper: [1, null] }],
    [/A must have 2 columns/, { c, A: [[1]] }],
    [/A.rowIdx\[1\]/, { c, A: { ...csc, rowIdx: [0, 1] } }],
    [/A.rowIdx\[0\]/, { c, A: { ...csc, rowIdx: new Int32Array([-1, 0]) } }],
    [/b must have length 1/, { c, A: csc, b: [1, 2] }],
    [/A is missing/, { c, b: [1] }],
    [/b is short for/, { c, A: csc, b: [1], rowUpper: 2 }],
    [/Q must be 2 × 2/, { c, Q: [[1]] }],
    [
      /Q\[0\]\[1\] is 1, but Q\[1\]\[0\] is 0.5/,
      {
        c,
        Q: [
          [2, 1],
          [0.5, 2],
        ],
      },
    ],
    [/offset/, { c, offset: Infinity }],
    [/sense must be one of/, { c, sense: "max" }],
    [/variableNames\[1\]/, { c, variableNames: ["a", 2] }],
  ]) {
    assertRefused(message, problem);
  }
});

test("so are malformed settings", () => {
  for (const [message, settings] of [
    [/unknown setting "tolerance"/, { tolerance: 1 }],
    [/method must be one of/, { method: "simplex" }],
    [/absoluteTolerance/, { absoluteTolerance: -1 }],
    [/maxIterations/, { maxIterations: 1.5 }],
    [/timeLimit/, { timeLimit: Number.NaN }],
    [/threads/, { threads: 0 }],
    [/onIteration/, { onIteration: true }],
    [/warmStart.x must have length 2/, { warmStart: { x: [1] } }],
    [/unknown warmStart field "y"/, { warmStart: { x: c, y: [] } }],
  ]) {
    assertRefused(message, { c }, settings);
  }
});

test("Q may be either triangle or both, and a magnitude from 1e20 is no limit", () => {
  for (const Q of [
    [
      [2, 1],
      [0, 2],
    ],
    [
      [2, 0],
      [1, 2],
    ],
    [
      [2, 1 + 1e-15],
      [1, 2],
    ],
  ]) {
    assert.ok(distance(solve({ c, Q, lower: -1e20, upper: [1e30, Infinity] }).x, [0, -1]) < 1e-12);
  }
});

test("a clearly non-convex Q is refused", () => {
  assertRefused(/not positive semidefinite.*Q\[1\]\[1\] is -0.001.*"b"/, {
    c,
    Q: [
      [1, 0],
      [0, -1e-3],
    ],
    variableNames: ["a", "b"],
  });
  assertRefused(/Q\[0\]\[1\]/, {
    c,
    Q: [
      [0, 1],
      [1, 0],
    ],
  });
  assertRefused(/not negative semidefinite/, {
    c,
    Q: [
      [1, 0],
      [0, 1],
    ],
    sense: "maximize",
  });
  // Every 2×2 minor is positive, and the least eigenvalue is −0.02.
  const Q = range(3, (i) => range(3, (j) => (i === j ? 1 : -0.51)));
  assertRefused(/curves the wrong way.*variable \d/, { c: [0, 0, 0], Q, A: [[1, 2, 3]], b: [1], lower: 0, upper: 1 });
});

test("a singular covariance that rounding has made indefinite is solved", () => {
  const n = 60;
  const dice = new Dice(1);
  const exact = gram(
    range(10, () => [...dice.normals(n)]),
    n,
  );
  for (const digits of [6, 8, 12]) {
    const Q = exact.map((row) => row.map((value) => Number(value.toPrecision(digits))));
    const { status } = solve({ Q, c: dice.normals(n, 0.1), A: [range(n, () => 1)], b: [1], lower: 0 });
    assert.is(status, "optimal");
  }
});

test("a factor that cannot fit is refused, with what it would need", () => {
  const n = 100_000;
  const arrow = fromTriplets(
    n,
    n,
    [...range(n), ...range(n, () => 0)],
    [...range(n), ...range(n)],
    range(2 * n, (k) => (k < n ? n : 1)),
  );
  assertRefused(/would need 5.00e\+9 entries \(41 GB/, { c: new Float64Array(n), Q: arrow }, { ordering: "natural" });
});

test("a random pattern, which no ordering can save, is refused", () => {
  const n = 260_000;
  const dice = new Dice(1);
  const cols = range(5 * n, (k) => k % n);
  const rows = cols.map((j, k) => (k < n ? j : dice.integer(0, n - 1)));
  const values = cols.map((_, k) => (k < n ? 100 : 1));
  const [above, below] = [Math.min, Math.max].map((pick) => rows.map((i, k) => pick(i, cols[k])));
  assertRefused(/the factor would need/, { c: new Float64Array(n), Q: fromTriplets(n, n, above, below, values) });
});

test.run();
