import { test } from "uvu";
import * as assert from "uvu/assert";
import { CROWDED_MARKET, factorPortfolio } from "../../bench/families/portfolio.ts";
import { measure } from "../../bench/judge/judge.ts";
import { shuffle } from "../../bench/restate/shuffle.ts";
import { Solver, solve } from "../../src/index.ts";
import { toModel } from "../../src/problem/validate.ts";
import { assertJudged, Dice, distance, forSeeds, negated, plantOptimum, range } from "../support/planted.ts";

const example = () => plantOptimum(new Dice(12), { size: 30, kind: "definite" }).problem;

test("finds a planted optimum, minimizing or maximizing", () => {
  forSeeds(300, (dice) => {
    const { problem, objective } = plantOptimum(dice);
    assertJudged(problem, solve(problem), "optimal", { objective });
    assertJudged(negated(problem), solve(negated(problem)), "optimal", { objective: -objective });
  });
});

test("solves degenerate problems: dependent rows, idle binding limits, huge bounds, rescaled", () => {
  forSeeds(300, (dice) => {
    const { problem, objective } = plantOptimum(dice, { degenerate: true });
    assertJudged(problem, solve(problem), "optimal", { objective });
    const { model } = shuffle(toModel(problem), dice.integer(1, 1000));
    assertJudged(model, solve(model), "optimal", { objective });
  });
});

test("finds a unique x to many digits, even where a limit binds with no multiplier", () => {
  forSeeds(100, (dice) => {
    const { problem, x } = plantOptimum(dice, { kind: "definite", degenerate: true });
    assert.ok(distance(solve(problem).x, x) < 1e-6);
  });
});

test("both kernels, both systems and all orderings give the same answer", () => {
  const variants = [
    { kernel: "js" },
    { linearSystem: "normal" },
    { linearSystem: "augmented" },
    { ordering: "natural" },
    { ordering: "nested-dissection" },
  ];
  forSeeds(60, (dice) => {
    const { problem, objective } = plantOptimum(dice, { size: 40 });
    for (const settings of variants) assertJudged(problem, solve(problem, settings), "optimal", { objective });
  });
});

test("info tells what was used", () => {
  const model = factorPortfolio(300, 10, 3);
  const { info, iterations } = solve(model, { polish: false });
  assert.equal([info.kernel, info.linearSystem, info.ordering, info.threads], ["simd", "normal", "amd", 1]);
  assert.equal([info.symbolicFactorizations, info.numericFactorizations], [1, iterations + 1]);
  assert.is(info.factorNonzeros, 66);
  const other = solve(model, { kernel: "js", linearSystem: "augmented", ordering: "natural" }).info;
  assert.equal([other.kernel, other.linearSystem, other.ordering], ["js", "augmented", "natural"]);
});

test("a dense column stays out of the normal matrix", () => {
  const m = 400;
  const A = range(m, (i) => range(m + 1, (j) => (j === i || j === m ? 1 : 0)));
  const problem = { c: range(m + 1, () => 1), A, b: range(m, (i) => 1 + i), lower: 0 };
  const result = solve(problem);
  assertJudged(problem, result, "optimal", { objective: (m * (m - 1)) / 2 + 1 });
  assert.equal([result.info.linearSystem, result.info.factorNonzeros], ["normal", 2 * m + 1]);
});

test("the reported residuals are the judge's", () => {
  const problem = example();
  const result = solve(problem, { maxIterations: 3 });
  const { residuals, objective } = measure(toModel(problem), result);
  for (const kind of ["primal", "dual", "gap"]) assert.ok(Math.abs(result.residuals[kind] - residuals[kind]) < 1e-11);
  assert.ok(Math.abs(result.objective - objective) < 1e-11);
});

test("meets an absolute tolerance near rounding", () => {
  forSeeds(50, (dice) => {
    const { problem } = plantOptimum(dice);
    assertJudged(problem, solve(problem, { absoluteTolerance: 1e-10, relativeTolerance: 0 }), "optimal", {
      absolute: 1e-10,
    });
  });
});

test("an unreachable tolerance ends soon, inaccurate, with the best iterate", () => {
  for (let seed = 1; seed <= 8; seed++) {
    const result = solve(factorPortfolio(200, 10, 3, seed), { absoluteTolerance: 1e-40, relativeTolerance: 0 });
    assert.is(result.status, "inaccurate");
    assert.ok(result.iterations < 100 && result.residuals.gap < 1e-14);
  }
});

test("the units of the objective do not cost digits", () => {
  forSeeds(40, (dice) => {
    const { problem, objective } = plantOptimum(dice);
    const factor = dice.pick([1e-9, 1e-5, 1e7]);
    const scaled = (values) => values.map((value) => factor * value);
    const result = solve({
      ...problem,
      Q: problem.Q.map(scaled),
      c: scaled(problem.c),
      offset: factor * problem.offset,
    });
    assert.is(result.status, "optimal");
    assert.ok(Math.abs(result.objective / factor - objective) < 1e-5 * (1 + Math.abs(objective)));
  });
});

test("limits on iterations and time, and onIteration", () => {
  const problem = example();
  const ending = (settings) => {
    const { status, iterations } = solve(problem, settings);
    return [status, iterations];
  };
  assert.equal(ending({ maxIterations: 2 }), ["iteration-limit", 2]);
  assert.equal(ending({ maxIterations: 0 }), ["iteration-limit", 0]);
  assert.equal(ending({ timeLimit: 0 }), ["time-limit", 0]);
  assert.equal(ending({ onIteration: ({ iteration }) => iteration < 3 }), ["stopped", 3]);
  const seen = [];
  const result = solve(problem, { onIteration: ({ iteration }) => void seen.push(iteration) });
  assert.equal(
    seen,
    range(result.iterations, (i) => i + 1),
  );
});

test("neither changes nor keeps its arguments, and its result is its caller's", () => {
  const model = toModel(example());
  const before = structuredClone(model);
  const first = solve(model);
  const copy = structuredClone(first);
  solve(factorPortfolio(300, 10, 3));
  assert.equal(model, before);
  assert.equal(first, copy);
  assert.is(first.x.buffer.byteLength, first.x.byteLength);
  assert.equal(solve(model).x, first.x);
});

test("onIteration may solve other problems, or throw", () => {
  const problem = example();
  const plain = solve(problem);
  const inner = factorPortfolio(100, 5, 2);
  assert.equal(solve(problem, { onIteration: () => solve(inner).status === "optimal" }).x, plain.x);
  const fail = () => {
    throw new Error("mine");
  };
  assert.throws(() => solve(problem, { onIteration: fail }), /mine/);
  assert.equal(solve(problem).x, plain.x);
});

test("problems with nothing in them", () => {
  assert.equal([solve({ c: [], offset: 2 }).status, solve({ c: [], offset: 2 }).objective], ["optimal", 2]);
  assert.equal([...solve({ c: [0, 1, -1], lower: [-Infinity, 2, 0], upper: [Infinity, 3, 4] }).x], [0, 2, 4]);
  assert.equal([...solve({ c: [-2], Q: [[4]], A: [] }).x], [0.5]);
});

test("limits that miss each other only by rounding are met", () => {
  const problem = { c: [1, 1], A: [[3, 0]], b: [1], lower: [0.3333333333, 0], upper: [0.3333333333, 1] };
  assertJudged(problem, solve(problem), "optimal");
});

test("the few limits that block every predictor of a huge problem do not hold up the gap", () => {
  const { status, iterations } = solve(factorPortfolio(700_000, 50, 4, 5));
  assert.ok(status === "optimal" && iterations <= 13, `${status} after ${iterations} iterations`);
});

test("a nearly linear portfolio, whose weight gathers in a few of many assets, takes few iterations", () => {
  for (const seed of [1, 2]) {
    const market = { ...CROWDED_MARKET, loadingNorm: () => 0.3, factorVariance: 1, riskAversion: 0.1, cap: () => 0.01 };
    const { status, iterations } = solve(factorPortfolio(100_000, 120, 4, seed, market));
    assert.ok(status === "optimal" && iterations <= 19, `${status} after ${iterations} iterations`);
  }
});

test("a solve does not depend on those of the same size before it", () => {
  forSeeds(60, (dice) => {
    const [n, m] = [dice.integer(2, 7), dice.integer(1, 6)];
    const entries = dice.integer(m, n * m);
    const draw = () => {
      const places = new Set(dice.sample(dice.permutation(n * m), entries));
      const A = range(m, (i) => range(n, (j) => (places.has(i * n + j) ? dice.normal() : 0)));
      const Q = range(n, (i) => range(n, (j) => (i === j ? 2 : i + j === 1 && n % 2 ? 1 : 0)));
      return { Q, c: dice.normals(n), A, rowLower: -1, rowUpper: dice.uniform(0, 1), lower: -2 };
    };
    for (const problem of range(8, draw)) {
      const { x, rowDuals } = new Solver(problem).solve();
      for (const result of range(3, () => solve(problem))) assert.equal([result.x, result.rowDuals], [x, rowDuals]);
    }
  });
});

test.run();
