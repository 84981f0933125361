import { spawnSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { mpc } from "../../bench/families/mpc.ts";
import { denseCovariance } from "../../bench/families/portfolio.ts";
import { solve } from "../../src/index.ts";
import { analyse, factor, fromDense, InputError, scale, toDense, upperTriangle } from "../../src/sparse/index.ts";
import { distance, forSeeds, range } from "../support/planted.ts";

/** Gaussian elimination with partial pivoting. */
function solveDensely(matrix, b) {
  const rows = matrix.map((row, i) => [...row, b[i]]);
  const n = b.length;
  for (let k = 0; k < n; k++) {
    const best = range(n - k, (i) => k + i).reduce((p, i) => (Math.abs(rows[i][k]) > Math.abs(rows[p][k]) ? i : p));
    [rows[k], rows[best]] = [rows[best], rows[k]];
    for (let i = 0; i < n; i++) {
      const multiplier = i === k ? 0 : rows[i][k] / rows[k][k];
      for (let j = k; j <= n && multiplier !== 0; j++) rows[i][j] -= multiplier * rows[k][j];
    }
  }
  return rows.map((row, i) => row[n] / row[i]);
}

function dominantMatrix(dice, signs) {
  const n = signs.length;
  const density = dice.pick([0.02, 0.1, 0.5, 1]);
  const matrix = range(n, () => range(n, () => 0));
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < j; i++) if (dice.chance(density)) matrix[i][j] = matrix[j][i] = dice.normal();
  }
  for (let j = 0; j < n; j++) matrix[j][j] = signs[j] * matrix[j].reduce((sum, value) => sum + Math.abs(value), 0.1);
  return matrix;
}

test("Cholesky and LDLᵀ agree with a dense solve, on both kernels and under every ordering", () => {
  forSeeds(120, (dice) => {
    const n = dice.pick([dice.integer(0, 12), dice.integer(13, 150)]);
    const isDefinite = dice.chance(0.5);
    const signs = range(n, () => (isDefinite ? 1 : dice.pick([1, -1])));
    const matrix = dominantMatrix(dice, signs);
    const b = dice.normals(n);
    const expected = solveDensely(matrix, b);
    const analysis = analyse(matrix, { ordering: dice.pick(["amd", "natural", "nested-dissection"]) });
    for (const kernel of ["simd", "js"]) {
      const factored = factor(matrix, { analysis, kernel, signs: isDefinite ? undefined : signs });
      assert.is(factored.kernel, kernel);
      assert.ok(distance(factored.solve(b), expected) < 1e-11);
      factored.refactor(scale(upperTriangle(fromDense(matrix)), 2));
      assert.ok(distance(factored.solve(b.map((value) => 2 * value)), expected) < 1e-11);
    }
  });
});

test("a matrix that is not definite is refused by column, and the last factor stands", () => {
  const good = [
    [4, 1, 0],
    [1, 4, 0],
    [0, 0, 4],
  ];
  const isRefusal = (pattern) => (error) => error instanceof InputError && pattern.test(error.message);
  assert.throws(
    () =>
      factor([
        [4, 1, 0],
        [1, 4, 0],
        [0, 0, -1],
      ]),
    isRefusal(/not positive definite.*column 2/),
  );
  assert.throws(
    () =>
      factor(
        [
          [1, 1],
          [1, 1],
        ],
        { ordering: "natural" },
      ),
    isRefusal(/column 1/),
  );
  assert.throws(() => factor(good, { signs: [1, 1, -1] }), isRefusal(/quasi-definite.*column 2/));
  assert.throws(() => factor(good, { signs: [1, 0, 1] }), isRefusal(/signs\[1\]/));
  const factored = factor(good);
  assert.throws(
    () =>
      factored.refactor([
        [1, 2, 0],
        [2, 1, 0],
        [0, 0, 1],
      ]),
    isRefusal(/not positive definite/),
  );
  assert.throws(
    () =>
      factored.refactor([
        [4, 0, 1],
        [0, 4, 0],
        [1, 0, 4],
      ]),
    isRefusal(/matrix\[0\]\[2\]/),
  );
  assert.throws(() => factored.solve([1]), isRefusal(/length 3/));
  assert.ok(distance(factored.solve([5, 5, 4]), [1, 1, 1]) < 1e-15);
});

test("results do not depend on the number of threads", async () => {
  const model = denseCovariance(700, 50);
  const matrix = toDense(model.Q).map((row, i) => row.map((value, j) => value + (i === j ? 1 : 0)));
  const [alone, together] = [1, 3].map((threads) => factor(matrix, { threads }));
  assert.equal([alone.threads, together.threads], [1, 3]);
  // Gives the workers time to start.
  await new Promise((resolve) => setTimeout(resolve, 300));
  for (let round = 0; round < 5; round++) {
    together.refactor(matrix);
    assert.equal(together.solve(model.c), alone.solve(model.c));
  }
  const { x } = solve(model, { threads: 1 });
  for (const threads of [2, 3, 2]) assert.equal(solve(model, { threads }).x, x);
});

/** Solves with two threads in a new process, after `prelude`. The process has to end by itself. */
function solveInChild(prelude) {
  const script = `
    const threads = process.getBuiltinModule("node:worker_threads");
    const { Worker } = threads;
    ${prelude}
    const { solve } = await import("./src/index.ts");
    const { denseCovariance } = await import("./bench/families/portfolio.ts");
    const { status, objective, info } = solve(denseCovariance(600, 50), { threads: 2 });
    console.log(JSON.stringify([status, objective.toPrecision(7), info.kernel, info.threads]));`;
  const options = { encoding: "utf8", timeout: 120_000 };
  const child = spawnSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], options);
  assert.is(child.status, 0, child.stderr);
  return JSON.parse(child.stdout);
}

test("workers that are refused, that crash or that die with a task, and no WebAssembly, all leave a correct solve", () => {
  const [status, objective] = solveInChild("");
  assert.is(status, "optimal");
  const refused = `threads.Worker = class { constructor() { throw new Error("no"); } };`;
  assert.equal(solveInChild(refused), [status, objective, "simd", 1]);
  const crashing = `threads.Worker = class extends Worker { constructor(_, options) { super("throw 1", options); } };`;
  assert.equal(solveInChild(crashing).slice(0, 3), [status, objective, "simd"]);
  // Claims the first task, through the fifth field of the schedule, and never does it.
  const dying = `threads.Worker = class {
    on() { return this; } unref() {} terminate() {}
    postMessage({ memory, addresses }) {
      const cells = new Int32Array(memory.buffer);
      Atomics.add(cells, cells[addresses[2] / 4 + 4] / 4, 1);
    } };`;
  assert.equal(solveInChild(dying), [status, objective, "simd", 1]);
  const forbidden = `await import("./src/input-error.ts"); WebAssembly.Module = class { constructor() { throw new Error("no"); } };`;
  assert.equal(solveInChild(forbidden), [status, objective, "js", 1]);
});

test("threads share the two ends of a long horizon, but not one chain of small panels", () => {
  const model = mpc(12, 4, 3000);
  const [alone, together] = [1, 2].map((threads) => solve(model, { threads }));
  assert.equal([alone.status, together.info.threads], ["optimal", 2]);
  assert.equal(together.x, alone.x);
  assert.is(solve(model, { threads: 2, ordering: "natural", maxIterations: 0 }).info.threads, 1);
});

test.run();
