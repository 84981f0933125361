import { getEventListeners } from "node:events";
import { availableParallelism } from "node:os";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { denseCovariance, factorPortfolio } from "../../bench/families/portfolio.ts";
import { InputError, solve } from "../../src/index.ts";
import { solveAsync, solveMany } from "../../src/parallel/index.ts";
import { isPostable } from "../../src/parallel/postable.ts";
import { copySettings } from "../../src/parallel/task.ts";

const portfolio = (seed) => factorPortfolio(40, 4, 2, seed);
const NOT_CONVEX = { Q: [[-1]], c: [1] };
/** Its factorization is large enough for threads. */
const LARGE = denseCovariance(700);

const withoutTimes = ({ info, ...result }) => result;
const rejection = (promise) =>
  promise.then(
    () => assert.unreachable("it should have been rejected"),
    (error) => error,
  );

const living = new Set();
let started = 0;
process.on("worker", (worker) => {
  started++;
  living.add(worker);
  worker.on("exit", () => living.delete(worker));
});
const killWorkers = () => Promise.all([...living].map((worker) => worker.terminate()));

test("solveAsync gives what solve gives, with the same reports", async () => {
  const [here, there] = [[], []];
  const expected = solve(portfolio(1), { onIteration: ({ objective }) => here.push(objective) });
  const result = await solveAsync(portfolio(1), { onIteration: ({ objective }) => there.push(objective) });
  assert.equal([withoutTimes(result), there], [withoutTimes(expected), here]);
  assert.is(result.status, "optimal");
});

test("a search with integers gives the same in a worker, and can be stopped there", async () => {
  const problem = { c: [-5, -4, -3], A: [[2, 3, 1.5]], rowUpper: 4, lower: 0, upper: 1, integers: [0, 1, 2] };
  for (const settings of [{}, { maxNodes: 1 }, { onIteration: ({ search }) => search.nodes < 1 }]) {
    const result = await solveAsync(problem, settings);
    assert.equal(withoutTimes(result), withoutTimes(solve(problem, settings)));
    assert.is(result.objective, -8);
  }
});

test("it copies its arguments at once, whatever kind of array they are", async () => {
  const problem = { Q: [[2]], c: new Proxy([-4], {}), upper: Float64Array.of(1) };
  const pending = solveAsync(problem, { warmStart: { x: new Proxy([0], {}) } });
  problem.upper[0] = 5;
  assert.ok(Math.abs((await pending).x[0] - 1) < 1e-7);
});

for (const hasSharedMemory of [true, false]) {
  test(`returning false stops it as it stops solve, ${hasSharedMemory ? "with" : "without"} shared memory`, async () => {
    let calls = 0;
    const expected = solve(portfolio(2), { onIteration: ({ iteration }) => iteration < 3 });
    globalThis.crossOriginIsolated = hasSharedMemory;
    const pending = solveAsync(portfolio(2), { onIteration: () => ++calls < 3 });
    delete globalThis.crossOriginIsolated;
    assert.equal([withoutTimes(await pending), calls, expected.status], [withoutTimes(expected), 3, "stopped"]);
  });
}

test("bad input rejects with an InputError, whichever thread finds it", async () => {
  const calls = [
    [solveAsync(NOT_CONVEX), /semidefinite|convex/],
    [solveAsync({ c: [Number.NaN] }), /c\[0\]/],
    [solveAsync({ c: [1] }, { tolerance: 1 }), /unknown setting "tolerance"/],
    [solveAsync({ c: [1] }, { signal: 5 }), /signal/],
    [solveAsync({ c: [1] }, null), /settings/],
    [solveMany({ c: [1] }), /problems must be/],
    [solveMany([], { workers: 0 }), /workers/],
    [solveMany([], { onProgress: 1 }), /onProgress/],
    [solveMany([], { method: "simplex" }), /method/],
  ];
  const errors = await Promise.all(calls.map(([promise]) => rejection(promise)));
  for (const [at, error] of errors.entries()) {
    assert.instance(error, InputError);
    assert.match(error.message, calls[at][1]);
  }
});

test("an error thrown by a callback rejects the promise", async () => {
  const error = new Error("mine");
  const fail = () => {
    throw error;
  };
  assert.is(await rejection(solveAsync(portfolio(1), { onIteration: fail })), error);
  assert.is(await rejection(solveMany([1, 2, 3].map(portfolio), { onProgress: fail })), error);
});

test("a signal ends the worker in the midst of a factorization", async () => {
  await killWorkers();
  const controller = new AbortController();
  let reports = 0;
  const onIteration = () => {
    reports++;
    setImmediate(() => controller.abort());
  };
  const error = await rejection(solveAsync(LARGE, { kernel: "js", signal: controller.signal, onIteration }));
  await Promise.all([...living].map((worker) => new Promise((resolve) => worker.ref() ?? worker.on("exit", resolve))));
  assert.equal([error.name, reports, living.size], ["AbortError", 1, 0]);
  assert.is((await solveAsync(portfolio(1))).status, "optimal");
});

test("a signal that has aborted starts nothing", async () => {
  await killWorkers();
  const before = started;
  const signal = AbortSignal.abort("enough");
  assert.is(await rejection(solveAsync(portfolio(1), { signal })), "enough");
  assert.is(await rejection(solveMany([portfolio(1)], { signal })), "enough");
  assert.is(started, before);
});

test("many calls share the pool and one signal, and leave no listener on it", async () => {
  await killWorkers();
  const before = started;
  const { signal } = new AbortController();
  const pending = Array.from({ length: 30 }, (_, seed) => solveAsync(portfolio(seed + 1), { signal }));
  await pending[0];
  assert.is(getEventListeners(signal, "abort").length, 1);
  await Promise.all(pending);
  assert.ok(started - before <= availableParallelism());
  assert.is(getEventListeners(signal, "abort").length, 0);
});

test("solveMany keeps the order, reports progress, and loses only the bad entries", async () => {
  const problems = [factorPortfolio(900, 9, 3), NOT_CONVEX, portfolio(1), null, { c: [1] }, portfolio(2)];
  const progress = [];
  const results = await solveMany(problems, { onProgress: (step) => progress.push(step) });
  for (const at of [0, 2, 4, 5]) assert.equal(withoutTimes(results[at]), withoutTimes(solve(problems[at])));
  for (const at of [1, 3]) assert.ok(results[at].status === "error" && results[at].error instanceof InputError);
  assert.equal(
    progress.map(({ done, total, index, result }) => [done, total, result === results[index]]),
    problems.map((_, at) => [at + 1, 6, true]),
  );
  assert.equal(await solveMany([]), []);
});

test("a dead worker costs only its own entry", async () => {
  await killWorkers();
  const onIteration = ({ iteration }, index) => void (index === 1 && iteration === 2 && killWorkers());
  const results = await solveMany([1, 2, 3, 4].map(portfolio), { workers: 1, onIteration });
  assert.equal(
    results.map(({ status }) => status),
    ["optimal", "error", "optimal", "optimal"],
  );
  assert.match(results[1].message, "worker died");
});

test("a signal ends a batch", async () => {
  const controller = new AbortController();
  let calls = 0;
  const onProgress = () => ++calls === 2 && controller.abort("enough");
  const batch = Array.from({ length: 20 }, () => portfolio(1));
  assert.is(await rejection(solveMany(batch, { signal: controller.signal, onProgress })), "enough");
  await solveAsync(portfolio(1));
  assert.is(calls, 2);
});

test("a batch solves on one thread each unless told otherwise", async () => {
  const [one] = await solveMany([LARGE]);
  // A thread counts once it has worked, which it may be too late for at first.
  let threads = 1;
  for (let tries = 0; tries < 30 && threads === 1; tries++) {
    threads = (await solveMany([LARGE], { threads: 2 }))[0].info.threads;
  }
  assert.equal([one.info.threads, threads], [1, 2]);
});

test("the log is complete when the promise resolves", async () => {
  const { error } = console;
  const lines = [];
  console.error = (line) => lines.push(line);
  const { iterations } = await solveAsync(portfolio(1), { verbose: true }).finally(() => {
    console.error = error;
  });
  assert.is(lines.filter((line) => /^ +\d+ /.test(line)).length, iterations);
});

test("a batch treats a problem alike whether or not it has to be copied first", async () => {
  const plain = portfolio(1);
  const inLargerBuffer = { ...plain, c: Float64Array.of(0, ...plain.c).subarray(1) };
  const inherited = Object.create(plain);
  const bad = { ...plain, c: plain.c.with(3, Number.NaN) };
  assert.equal(
    [plain, inLargerBuffer, inherited, bad].map((problem) => isPostable(problem)),
    [true, false, false, true],
  );
  const results = await solveMany([plain, inLargerBuffer, inherited, bad, { ...bad, c: [...bad.c] }]);
  for (const result of results.slice(0, 3)) assert.equal(withoutTimes(result), withoutTimes(solve(plain)));
  for (const { error } of results.slice(3)) assert.ok(error instanceof InputError && /^c\[3\]/.test(error.message));
});

test("cones and quadratic rows are posted as they are, unless an array of theirs needs a copy", () => {
  const { Q, A, c } = portfolio(1);
  const conic = {
    cones: { G: A, sizes: Int32Array.of(A.rows), names: ["risk"] },
    quadraticRows: [{ Q, a: c, upper: 1 }],
  };
  const withView = { quadraticRows: [{ Q, a: Float64Array.of(0, ...c).subarray(1), upper: 1 }] };
  const circular = { cones: {} };
  circular.cones.G = circular;
  assert.equal([isPostable(conic), isPostable(withView), isPostable(circular)], [true, false, false]);
});

test("every vector of a warm start is copied, and nothing else of a result", () => {
  const point = { x: [1], rowDuals: [2], boundDuals: [3], coneDuals: [4, 5], quadraticDuals: [6] };
  const copies = Object.entries(point).map(([name, vector]) => [name, Float64Array.from(vector)]);
  assert.equal(copySettings({ warmStart: { ...point, status: "optimal" } }).warmStart, Object.fromEntries(copies));
});

test("a problem may leave out c, and a bad warm start is refused as solve refuses it", async () => {
  const problem = { Q: [[2]], lower: 1 };
  assert.equal(withoutTimes(await solveAsync(problem)), withoutTimes(solve(problem)));
  for (const warmStart of [{}, { x: [1, 2] }, { x: 5 }, { x: [1], boundDuals: [Number.NaN] }]) {
    const { message } = await rejection(solveAsync(problem, { warmStart }));
    assert.throws(
      () => solve(problem, { warmStart }),
      (error) => error.message === message,
    );
  }
});

test.run();
