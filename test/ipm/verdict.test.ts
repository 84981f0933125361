// The verdict by itself, on evidence that no run has made.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Engine } from "../../src/ipm/engine.ts";
import { toForm } from "../../src/ipm/form/program.ts";
import { Verdict } from "../../src/ipm/verdict/verdict.ts";
import { zeroPoint } from "../../src/ipm/workspace/translate.ts";
import { OWNED } from "../../src/kernels/pool.ts";
import { resolveSettings } from "../../src/problem/resolve-settings.ts";
import { toModel } from "../../src/problem/validate.ts";

/** Judges a point, and any rays, given as plain arrays. What is left out is zero. */
function judgeFor(problem) {
  const model = toModel(problem);
  const { meter } = new Engine(toForm(model, OWNED), resolveSettings(), 0, OWNED).job;
  const verdict = new Verdict(meter, { absolute: 1e-8, relative: 1e-8 }, OWNED);
  const filled = (given) => {
    const point = zeroPoint(model);
    for (const [name, values] of Object.entries(given)) point[name].set(values);
    return point;
  };
  return (point, { farkasRay, direction } = {}) =>
    verdict.judge({
      point: filled(point),
      farkasRay: farkasRay && filled(farkasRay),
      direction: direction && Float64Array.from(direction),
    });
}

const identity = [
  [1, 0],
  [0, 1],
];

test("what was judged before changes nothing", () => {
  const judge = judgeFor({ Q: identity, c: [-1, -2], A: [[1, 1]], rowUpper: 1 });
  const solution = { x: [0, 1], rowDuals: [-1] };
  const first = judge(solution);
  assert.is(first.status, "optimal");
  assert.is(judge({ x: [1e30, Number.NaN] }, { direction: [1, -1] }).status, "numerical-error");
  assert.is(judge({ x: [0, 1 + 1e-6], rowDuals: [-1] }).status, "inaccurate");
  assert.equal(judge(solution), first);
});

test("a small part is judged by its own terms", () => {
  const judge = judgeFor({
    Q: [
      [1e12, 0],
      [0, 1],
    ],
    c: [-1e12, -1],
  });
  assert.is(judge({ x: [1, 1] }).status, "optimal");
  const wrong = judge({ x: [1, 1.01] });
  assert.ok(wrong.residuals.dual < 1e-8 * 1e12 && wrong.residuals.gap < 1e-8 * Math.abs(wrong.objective));
  assert.is.not(wrong.status, "optimal");
});

test("a direction proves nothing without a feasible point, however far out the point lies", () => {
  const judge = judgeFor({ c: [-1, -1], A: [[1, -1]], rowLower: 1, lower: 0 });
  const direction = [1, 1];
  assert.is(judge({ x: [1, 0] }, { direction }).status, "unbounded");
  for (const size of [0, 1e15]) assert.is(judge({ x: [size, size] }, { direction }).status, "numerical-error");
});

test("the duals of a ray are raised into their cone before they count", () => {
  // |x| ≤ 2 and x ≥ limit. Outside the cone, w = (0, −1) would seem to gain the limit.
  const judgeAt = (limit) => judgeFor({ c: [0], lower: limit, cones: { G: [[0], [1]], h: [2, 0], sizes: [2] } });
  const rays = { farkasRay: { coneDuals: [0, -1] } };
  assert.is.not(judgeAt(1)({ x: [9] }, rays).status, "infeasible");
  assert.is(judgeAt(3)({ x: [9] }, rays).status, "infeasible");
});

test("duals outside their cone are a dual residual, though they balance the gradient and close the gap", () => {
  const judge = judgeFor({ c: [1, 2], cones: { G: identity, h: [0, 0], sizes: [2] } });
  const { status, residuals } = judge({ x: [0, 0], coneDuals: [1, 2] });
  assert.equal(residuals, { primal: 0, dual: 1, gap: 0 });
  assert.is.not(status, "optimal");
});

test("a ray does not leave a rotated cone by a hair, however lopsided the cone is", () => {
  // Minimize t − 2¹⁷·u with u² ≤ t. Along (u, t) = (2⁻¹⁶, 1) the cone is left by only 2⁻³¹ of its terms.
  const G = [
    [0, 1],
    [0, 1],
    [2, 0],
  ];
  const judge = judgeFor({ c: [-(2 ** 17), 1], cones: { G, h: [1, -1, 0], sizes: [3] } });
  assert.is.not(judge({ x: [0, 1] }, { direction: [2 ** -16, 1] }).status, "unbounded");
});

test("a point far along a ray is not optimal, though the rounding of Qx there could explain its gap", () => {
  // ½(x − y − 10⁸)² − (x + y)/20, less a constant.
  const judge = judgeFor({
    Q: [
      [1, -1],
      [-1, 1],
    ],
    c: [-1e8 - 0.05, 1e8 - 0.05],
  });
  assert.is.not(judge({ x: [2 ** 50 + 1e8, 2 ** 50] }).status, "optimal");
});

test("dust for the costs of a curved part, beside real ones elsewhere, proves no ray", () => {
  const Q = [
    [1, -1, 0],
    [-1, 1, 0],
    [0, 0, 0],
  ];
  const judge = judgeFor({ Q, c: [-1e-16, -1e-16, 1], lower: [0, 0, 1], upper: [Infinity, Infinity, 2] });
  assert.is.not(judge({ x: [0, 0, 1] }, { direction: [1, 1, 0] }).status, "unbounded");
});

test("a violation within the tolerance still counts where a huge multiplier makes much of it", () => {
  // x + y ≥ 1 and x + y ≤ 1 − 2·10⁻⁹ clash, and ever larger multipliers of both balance each other.
  const judge = judgeFor({
    c: [1, 1],
    A: [
      [1, 1],
      [1, 1],
    ],
    rowLower: [1, -Infinity],
    rowUpper: [Infinity, 1 - 2e-9],
    lower: 0,
  });
  const x = [0.5, 0.5 - 1e-9];
  assert.is(judge({ x, rowDuals: [1, 0] }).status, "optimal");
  assert.ok(judge({ x, rowDuals: [1 + 1e6, -1e6] }).error > 1e-7);
});

test("a point that misses a row by much of its own size is not feasible, however long the data's lengths are", () => {
  // u² ≤ t at a cost of 1e-13 puts the typical u near 1e13. The rows on u + v clash by 1.
  const Q = [[2, 0, 0, 0], ...[1, 2, 3].map(() => [0, 0, 0, 0])];
  const judge = judgeFor({
    c: [1, 1e-13, 0, -1],
    A: [
      [1, 0, 1, 0],
      [1, 0, 1, 0],
    ],
    rowLower: [1, -Infinity],
    rowUpper: [Infinity, 0],
    quadraticRows: [{ Q, a: [0, -1, 0, 0], upper: 0 }],
  });
  assert.is.not(judge({}, { direction: [0, 0, 0, 1] }).status, "unbounded");
});

test.run();
