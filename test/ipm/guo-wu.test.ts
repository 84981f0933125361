import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { shuffle } from "../../bench/restate/shuffle.ts";
import { solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { Engine } from "../../src/ipm/engine.ts";
import { toForm } from "../../src/ipm/form/program.ts";
import { guoWuIteration, muOf, newtonDirection, proximity } from "../../src/ipm/iteration/guo-wu.ts";
import { LARGE_ENCLOSURE, startCentred } from "../../src/ipm/iteration/guo-wu-start.ts";
import { takeStep } from "../../src/ipm/workspace/newton.ts";
import { Regularizer } from "../../src/ipm/workspace/regularizer.ts";
import { forEachLimit } from "../../src/ipm/workspace/sides.ts";
import { OWNED } from "../../src/kernels/pool.ts";
import { resolveSettings } from "../../src/problem/resolve-settings.ts";
import { toModel } from "../../src/problem/validate.ts";
import { assertJudged, Dice, dot, forSeeds, gram, plantOptimum, range, times } from "../support/planted.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

const method = "guo-wu";

/** The paper's form: Ax = b and 0 ≤ x ≤ d. */
function paperProblem(dice, isLinear) {
  const n = dice.integer(3, 25);
  const A = range(dice.integer(1, n - 2), () => [...dice.normals(n)]);
  const upper = range(n, () => dice.uniform(1, 5));
  const b = times(
    A,
    upper.map((d) => d * dice.uniform(0.1, 0.9)),
  );
  return { Q: gram(dice.rows(isLinear ? 0 : n, n, 0.5), n), c: [...dice.normals(n)], A, b, lower: 0, upper };
}

function atStart(problem) {
  const { workspace } = new Engine(toForm(toModel(problem), OWNED), resolveSettings({ method }), 0, OWNED).job;
  const state = startCentred(workspace, LARGE_ENCLOSURE, 1);
  workspace.system.weights.fill(1e9);
  return { workspace, state, regularizer: new Regularizer() };
}

/** Equations (1), (2), (3) and (6) of the paper, from the scaled data and apart from the kernels. */
function assertFeasible({ iterate: { primal, dual }, structure: { n, m }, problem, system, blocks }) {
  const { c, diagonalOfQ, lower: b } = problem;
  const sums = range(n + m, () => ({ sum: 0, size: 1 }));
  const add = (i, term) => {
    sums[i].sum += term;
    sums[i].size += Math.abs(term);
  };
  const { A, Q } = system.kkt;
  for (let j = 0; j < n; j++) {
    add(j, -c[j] - diagonalOfQ[j] * primal[j]);
    for (let at = A.colPtr[j]; at < A.colPtr[j + 1]; at++) {
      add(j, A.values[at] * dual[n + A.rowIdx[at]]);
      add(n + A.rowIdx[at], A.values[at] * primal[j]);
    }
    for (let at = Q.colPtr[j]; at < Q.colPtr[j + 1]; at++) {
      add(j, -Q.values[at] * primal[Q.rowIdx[at]]);
      add(Q.rowIdx[at], -Q.values[at] * primal[j]);
    }
  }
  for (let i = n; i < n + m; i++) add(i, -b[i]);
  forEachLimit(blocks, ({ sign, limit, slack, multiplier }, i) => {
    add(i, sign * multiplier[i]);
    assert.ok(slack[i] > 0 && multiplier[i] > 0);
    assert.ok(Math.abs(sign * (primal[i] - limit[i]) - slack[i]) < 1e-12);
  });
  for (const { sum, size } of sums) assert.ok(Math.abs(sum) < 1e-8 * size);
}

test("every iteration keeps the guarantees", () => {
  forSeeds(40, (dice) => {
    let { workspace, state, regularizer } = atStart(paperProblem(dice, dice.chance(0.3)));
    const N = workspace.blocks.degree;
    assert.is(N, 2 * workspace.structure.n);
    assert.ok(proximity(workspace, muOf(workspace, state)) <= 1 / 4);
    assertFeasible(workspace);
    for (let mu = muOf(workspace, state); mu > 1e-8; mu = muOf(workspace, state)) {
      const step = guoWuIteration(workspace, state, regularizer);
      const { predictor, corrector } = step.report;
      state = step.state;
      assertFeasible(workspace);
      const products = [];
      forEachLimit(workspace.blocks, ({ slack, multiplier }, i) =>
        products.push(slack[i] * multiplier[i] - corrector.mu),
      );
      assert.ok(Math.sqrt(dot(products, products)) <= corrector.mu / 4);
      assert.ok(predictor.proximity <= 1 / 2);
      assert.ok(predictor.proximity > 0.499 || predictor.step > 0.999, "the step is the longest");
      assert.ok(predictor.step >= 1 / (2 * Math.sqrt(N)));
      assert.ok(predictor.mu <= (1 - predictor.step / 2) ** 2 * mu);
      assert.ok(corrector.mu <= (1 - 0.2 / Math.sqrt(N) + 0.145 / N) * predictor.mu);
    }
  });
});

test("a pure centring step raises the gap of a QP, and leaves that of an LP as it was", () => {
  const growth = (isLinear) => {
    let { workspace, state, regularizer } = atStart(paperProblem(new Dice(3), isLinear));
    while (muOf(workspace, state) > 1) ({ state } = guoWuIteration(workspace, state, regularizer));
    newtonDirection(workspace, state, 0, regularizer);
    state = takeStep(workspace, { primal: 0.3, dual: 0.3 });
    const mu = muOf(workspace, state);
    newtonDirection(workspace, state, mu, regularizer);
    return muOf(workspace, takeStep(workspace, { primal: 1, dual: 1 })) / mu - 1;
  };
  assert.ok(growth(false) > 1e-6);
  assert.ok(Math.abs(growth(true)) < 1e-10);
});

test("takes every kind of limit, and reports both half-steps of every iteration", () => {
  forSeeds(100, (dice) => {
    const { problem, objective } = plantOptimum(dice);
    const onIteration = ({ predictor, corrector }) => assert.ok(corrector.mu < predictor.mu);
    assertJudged(problem, solve(problem, { method, onIteration }), "optimal", { objective });
  });
});

test("enlarges a box that binds, and a cost that is too small", () => {
  const far = {
    Q: [
      [1e-6, 0],
      [0, 1],
    ],
    c: [-1, 0],
    A: [[1, 1]],
    rowLower: [0],
  };
  const dear = {
    c: [1, 0],
    A: [
      [1e-7, 1],
      [0, 1],
    ],
    rowLower: [1, -Infinity],
    rowUpper: [Infinity, 0.5],
    lower: 0,
  };
  for (const [problem, objective] of [
    [far, -5e5],
    [dear, 5e6],
  ]) {
    const result = solve(problem, { method });
    assertJudged(problem, result, "optimal", { objective });
    assert.is(result.info.symbolicFactorizations, 1);
  }
});

testWithSharedData(test, "reaches the prototype's objectives, shuffled and rescaled too", () => {
  const objectives = {
    HS53: 4.0930233,
    DUAL1: 0.03501297,
    CVXQP1_S: 11590.718,
    CVXQP2_S: 8120.9405,
    GOULDQP3: 2.062784,
    CVXQP2_M: 820155.43,
  };
  for (const [name, objective] of Object.entries(objectives)) {
    const original = parseProblem(readFileSync(sharedPath(`maros-meszaros/${name}.qps.gz`)));
    for (const model of [original, shuffle(original, 1).model, shuffle(original, 2).model]) {
      const result = solve(model, { method });
      assertJudged(model, result, "optimal");
      assert.ok(Math.abs(result.objective / objective - 1) < 1e-6, name);
      assert.is(result.info.symbolicFactorizations, 1);
    }
  }
});

test("a gradient that is only rounding at the middle of the box does not set the artificial cost", () => {
  const problem = {
    Q: [
      [1, 0],
      [0, 1],
    ],
    c: [1e-30, 0],
    A: [[1, 2]],
    b: [1],
    lower: -1,
    upper: 1,
  };
  const { status, x, iterations } = solve(problem, { method: "guo-wu" });
  assert.is(status, "optimal");
  assert.ok(Math.abs(x[1] - 0.4) < 1e-7 && iterations < 15, `${iterations} iterations`);
});

test.run();
