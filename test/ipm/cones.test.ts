import { readdirSync, readFileSync, statSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  PLACES,
  plantConeInfeasible,
  plantConeOptimum,
  plantConeUnbounded,
} from "../../bench/families/planted-cones.ts";
import { CAP_FORMS, CROWDED_MARKET, factorPortfolio, withVolatilityCap } from "../../bench/families/portfolio.ts";
import { referenceFor } from "../../bench/problems/reference.ts";
import { InputError, Solver, solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { diagonal, identity, scale, vstack, zeros } from "../../src/sparse/index.ts";
import { assertJudged, Dice, distance, dot, forSeeds, range } from "../support/planted.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

const maximized = (model) => ({ ...model, Q: scale(model.Q, -1), c: model.c.map((cost) => -cost), sense: "maximize" });

for (const place of PLACES) {
  test(`finds an optimum planted at the ${place} of its cones`, () => {
    forSeeds(100, (dice) => {
      const { model, answer } = plantConeOptimum(dice, {
        place,
        size: 10,
        coneSize: dice.pick([3, 20]),
        quadraticRows: 0,
        cones: dice.integer(1, 6),
      });
      const settings = dice.pick([{}, {}, { kernel: "js" }, { linearSystem: "normal" }, { linearSystem: "augmented" }]);
      assertJudged(model, solve(model, settings), "optimal", { objective: answer.objective });
      assertJudged(maximized(model), solve(maximized(model)), "optimal", { objective: -answer.objective });
    });
  });
}

test("finds an optimum planted among quadratic rows, singular ones too", () => {
  forSeeds(200, (dice) => {
    const { model, answer } = plantConeOptimum(dice, { quadraticRows: dice.integer(1, 3) });
    const problem = dice.chance(0.3) ? maximized(model) : model;
    assertJudged(problem, solve(problem), "optimal", {
      objective: problem === model ? answer.objective : -answer.objective,
    });
  });
});

for (const [status, plant] of [
  ["infeasible", plantConeInfeasible],
  ["unbounded", plantConeUnbounded],
]) {
  test(`proves planted problems ${status}`, () => {
    forSeeds(150, (dice) => {
      const { model } = plant(dice);
      assertJudged(model, solve(model), status);
    });
  });
}

/** The steepest descent within a ball: x = −r·c/‖c‖. */
function ball(n, radius) {
  const c = [...new Dice(n).normals(n)];
  const length = Math.sqrt(dot(c, c));
  const cones = {
    G: vstack([zeros(1, n), identity(n)]),
    h: range(n + 1, (i) => (i === 0 ? radius : 0)),
    sizes: [n + 1],
  };
  return {
    c,
    length,
    cones,
    quadraticRows: [{ Q: identity(n), upper: radius ** 2 / 2 }],
    x: c.map((cost) => (-radius * cost) / length),
  };
}

test("a large cone is no dense block, and a quadratic row keeps its sparsity and its own multiplier", () => {
  const n = 5000;
  const { c, length, cones, quadraticRows, x } = ball(n, 3);
  const [asCone, asRow] = [solve({ c, cones }), solve({ c, quadraticRows })];
  for (const result of [asCone, asRow]) assert.ok(distance(result.x, x) < 1e-8 && result.info.factorNonzeros < 10 * n);
  assert.ok(Math.abs(asCone.coneDuals[0] / length - 1) < 1e-7);
  assert.ok(Math.abs(asRow.quadraticDuals[0] / (length / 3) + 1) < 1e-7);
  assert.equal(
    ["quadraticDuals" in asCone, "coneDuals" in asRow, "coneDuals" in solve({ c: [1], lower: 0 })],
    [false, false, false],
  );
});

test("x is right to many digits along the boundary of a cone", () => {
  forSeeds(30, (dice) => {
    const target = [...dice.normals(4)].map((value) => 10 * value + 20);
    const { cones } = ball(4, 1);
    const { x } = solve({ Q: identity(4), c: target.map((value) => -value), cones, lower: [-3, -5, -9, -2] });
    assert.ok(
      distance(
        x,
        target.map((value) => value / Math.sqrt(dot(target, target))),
      ) < 1e-7,
    );
  });
});

test("the epigraph of a square is solved at any height", () => {
  for (const height of [1e-6, 1, 1e5]) {
    const problem = {
      c: [0, 1],
      lower: [height, -Infinity],
      quadraticRows: [{ Q: diagonal([2, 0]), a: [0, -1], upper: 0 }],
    };
    const { status, objective } = solve(problem);
    assert.is(status, "optimal");
    assert.ok(Math.abs(objective / height ** 2 - 1) < 1e-6, `${objective} at ${height}`);
  }
});

test("a conflict names its cones and quadratic rows", () => {
  const { cones, quadraticRows } = ball(2, 1);
  const rest = { A: [[1, 1]], rowLower: 2, rowNames: ["demand"] };
  assert.match(solve({ ...rest, cones: { ...cones, names: ["thrust"] } }).message, /cone "thrust"/);
  assert.match(
    solve({ ...rest, quadraticRows: [{ ...quadraticRows[0], name: "risk" }] }).message,
    /quadratic row "risk"/,
  );
});

test("updates cost no new analysis, and a warm start does no harm", () => {
  const iterations = { warm: 0, cold: 0 };
  forSeeds(60, (dice) => {
    let { model } = plantConeOptimum(dice, { size: 12, cones: 2, quadraticRows: 1, place: "boundary" });
    model = {
      ...model,
      lower: model.lower.map((limit) => Math.max(limit - 1, -50)),
      upper: model.upper.map((limit) => Math.min(limit + 1, 50)),
    };
    const solver = new Solver(model);
    solver.solve();
    for (const size of [0.001, 0.03, 1]) {
      const [row] = model.quadraticRows;
      let head = 0;
      const h = model.cones.h.slice();
      for (const coneSize of model.cones.sizes) [h[head], head] = [h[head] + size, head + coneSize];
      const cones = { ...model.cones, G: scale(model.cones.G, 1), h };
      const update = {
        c: model.c.map((cost) => cost + size * dice.normal()),
        cones,
        quadraticRows: [{ ...row, Q: scale(row.Q, 1 / (1 + size)), upper: row.upper + size }],
      };
      model = { ...model, ...update };
      solver.update(update);
      const [warm, cold] = [solver.solve(), solve(model)];
      assertJudged(model, warm, "optimal", { objective: cold.objective });
      assert.is(warm.info.symbolicFactorizations, 1);
      iterations.warm += warm.iterations;
      iterations.cold += cold.iterations;
    }
  });
  assert.ok(iterations.warm < 0.9 * iterations.cold, JSON.stringify(iterations));
});

test("bad cones and rows are refused by name, and change nothing", () => {
  const { c, cones, quadraticRows } = ball(2, 1);
  const refuses = (work, message) =>
    assert.throws(work, (error) => error instanceof InputError && message.test(error.message));
  refuses(() => solve({ c, cones: { ...cones, sizes: [2] } }), /must sum to the 3 rows of cones.G/);
  refuses(() => solve({ c, cones: { ...cones, sizes: [3, 0] } }), /cones.sizes\[1\]/);
  refuses(() => solve({ c, cones: { ...cones, h: [1] } }), /cones.h must have length 3/);
  refuses(
    () =>
      solve({
        c,
        quadraticRows: [
          {
            Q: [
              [1, 2],
              [2, 1],
            ],
            upper: 1,
            name: "risk",
          },
        ],
      }),
    /quadratic row "risk" is not convex/,
  );
  refuses(() => solve({ c, cones }, { method: "guo-wu" }), /for quadratic programs only/);
  const solver = new Solver({ c, cones, quadraticRows }, { warmStart: false });
  const { x } = solver.solve();
  refuses(
    () => solver.update({ c: [0, 0], quadraticRows: [{ Q: diagonal([1, -1]) }] }),
    /quadratic row 0 is not convex/,
  );
  refuses(() => solver.update({ cones: { sizes: [1, 2] } }), /must stay as they are/);
  assert.equal(solver.solve().x, x);
});

testWithSharedData(test, "the smaller public cone problems", () => {
  const paths = readdirSync(sharedPath("cones")).map((file) => sharedPath(`cones/${file}`));
  const small = paths.filter((path) => path.endsWith(".cbf.gz") && statSync(path).size < 300_000);
  assert.ok(small.length > 5);
  for (const path of small) {
    const model = parseProblem(readFileSync(path));
    assertJudged(model, solve(model), "optimal", referenceFor(path));
  }
});

for (const form of CAP_FORMS) {
  test(`a cap on volatility, as a ${form}, adds little to the factor and few iterations`, () => {
    const plain = factorPortfolio(20_000, 30, 4, 2, CROWDED_MARKET);
    const capped = withVolatilityCap(plain, form);
    const result = solve(capped);
    assertJudged(capped, result, "optimal");
    assert.ok(result.info.factorNonzeros < 1.5 * solve(plain).info.factorNonzeros);
    assert.ok(result.iterations <= 20, `${result.iterations} iterations`);
    assert.equal(solve(capped, { threads: 1 }).x, result.x);
  });

  test(`a folded ${form} follows updates that fix its variables and free them`, () => {
    const capped = withVolatilityCap(factorPortfolio(300, 5, 2, 3, CROWDED_MARKET), form);
    const solver = new Solver(capped);
    for (const upper of [capped.upper.map((cap, j) => (j < 100 ? 0 : cap)), capped.upper]) {
      solver.update({ upper });
      const [result, changed] = [solver.solve(), { ...capped, upper }];
      assertJudged(changed, result, "optimal", { objective: solve(changed, { linearSystem: "augmented" }).objective });
      assert.is(result.info.symbolicFactorizations, 1);
    }
  });
}

test("beside a cone, the polish puts a variable exactly on a bound that binds", () => {
  // The nearest point to (3, −1, 0) in the unit ball with y, z ≥ 0. The bound of z binds with no multiplier.
  const identity = range(3, (i) => range(3, (j) => (i === j ? 1 : 0)));
  const cones = { G: [[0, 0, 0], ...identity], h: [1, 0, 0, 0], sizes: [4] };
  const { status, x } = solve({ Q: identity, c: [-3, 1, 0], lower: [-Infinity, 0, 0], cones });
  assert.is(status, "optimal");
  assert.is(x[1], 0);
  assert.ok(Math.abs(x[0] - 1) < 1e-8 && Math.abs(x[2]) < 1e-10, `${x}`);
});

test.run();
