import { spawnSync } from "node:child_process";
import { setTimeout as pause } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { mpc } from "../../bench/families/mpc.ts";
import { denseCovariance } from "../../bench/families/portfolio.ts";
import { solve } from "../../src/index.ts";
import { bindKernels, RECORDS } from "../../src/kernels/generated/bindings.ts";
import { CALLED_OFF, NEXT_TASK } from "../../src/kernels/loops/factorize.ts";
import { factor, toDense } from "../../src/sparse/index.ts";

/** Repeats `attempt` until it says that workers took part, which on a busy machine they may not at first. */
async function untilHelped(attempt) {
  for (let tries = 0; tries < 100; tries++) {
    if (attempt() > 1) return;
    await pause(30);
  }
  assert.unreachable("no worker ever ran a part");
}

test("workers share a factorization, which does not depend on their number", async () => {
  const model = denseCovariance(700, 50);
  const matrix = toDense(model.Q).map((row, i) => row.map((value, j) => value + (i === j ? 1 : 0)));
  const [alone, together] = [1, 3].map((threads) => factor(matrix, { threads }));
  await untilHelped(() => {
    together.refactor(matrix);
    assert.equal(together.solve(model.c), alone.solve(model.c));
    return together.threads;
  });
  assert.is(alone.threads, 1);
});

for (const [name, model] of [
  ["a dense covariance", denseCovariance(500, 50)],
  ["a long horizon", mpc(12, 4, 600)],
]) {
  test(`workers share the solve of ${name}, which does not depend on their number`, async () => {
    const alone = solve(model, { threads: 1 });
    assert.equal([alone.status, alone.info.threads], ["optimal", 1]);
    for (const threads of [2, 3]) {
      await untilHelped(() => {
        const { x, info } = solve(model, { threads });
        assert.equal(x, alone.x);
        assert.ok(info.threads <= threads);
        return info.threads;
      });
    }
  });
}

/** Runs a module in a new process, which has to end by itself, and returns what it prints. */
function runInChild(script) {
  const prelude = `
    const threads = process.getBuiltinModule("node:worker_threads");
    const { Worker } = threads;
    const { solve } = await import("./src/index.ts");
    const { factor } = await import("./src/sparse/index.ts");
    const { denseCovariance, factorPortfolio } = await import("./bench/families/portfolio.ts");`;
  const options = { encoding: "utf8", timeout: 90_000 };
  const child = spawnSync(
    process.execPath,
    ["--import", "tsx", "--input-type=module", "-e", prelude + script],
    options,
  );
  assert.is(child.status, 0, child.stderr);
  return JSON.parse(child.stdout);
}

test("workers that are refused or crash, and no WebAssembly, all leave a correct solve on one thread", () => {
  const objective = solve(denseCovariance(500, 50)).objective.toPrecision(7);
  const solveAfter = (breakage) =>
    runInChild(`${breakage};
      const { status, objective, info } = solve(denseCovariance(500, 50), { threads: 2 });
      console.log(JSON.stringify([status, objective.toPrecision(7), info.kernel, info.threads]));`);
  const refused = `threads.Worker = class { constructor() { throw new Error("no"); } }`;
  assert.equal(solveAfter(refused), ["optimal", objective, "simd", 1]);
  const crashing = `threads.Worker = class extends Worker { constructor(_, options) { super("throw 1", options); } }`;
  assert.equal(solveAfter(crashing), ["optimal", objective, "simd", 1]);
  const forbidden = `WebAssembly.Module = class { constructor() { throw new Error("no"); } }`;
  assert.equal(solveAfter(forbidden), ["optimal", objective, "js", 1]);
});

/** Makes workers call `hinder(name, cells, record, run)` in place of each kernel. `stall` lets it sleep. */
function hinderWorkers(hinder) {
  const patch = `
    const stall = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    const { Instance } = WebAssembly;
    WebAssembly.Instance = function (module, imports) {
      const cells = new Int32Array(imports.env.memory.buffer);
      const names = ${JSON.stringify(Object.keys(bindKernels({})))};
      const kernels = Object.values(new Instance(module, imports).exports);
      const hindered = names.map((name, place) => [
        name,
        (...values) => (${hinder})(name, cells, values[0] / 4, () => kernels[place](...values)),
      ]);
      return { exports: Object.fromEntries(hindered) };
    };`;
  return `threads.Worker = class extends Worker {
    constructor(source, options) { super(${JSON.stringify(patch)} + source, options); }
  };`;
}

/** Prints how many of its attempts gave the expected array, once workers have taken part in three. */
const countRightAttempts = (expected, attempt) => `
  const expected = ${expected};
  let right = 0;
  for (let helped = 0; helped < 3; await new Promise((resolve) => setTimeout(resolve, 50))) {
    const [x, threads] = ${attempt};
    if (threads > 1) helped++;
    if (threads > 1 && x.every((value, i) => value === expected[i])) right++;
  }
  console.log(right);`;

test("a worker that is starved within a part corrupts neither that solve nor the next in its memory", () => {
  const starved = hinderWorkers(`(name, cells, record, run) => (stall(5), run())`);
  const attempts = countRightAttempts(
    "solve(model, { threads: 1 }).x",
    "(({ x, info }) => [x, info.threads])(solve(model, { threads: 2 }))",
  );
  assert.is(runInChild(`${starved} const model = factorPortfolio(12000, 30, 6); ${attempts}`), 3);
});

test("a factorization is called off and finished alone when a worker sits on a task", () => {
  // Claims a task through the schedule's last field, and returns only once the round is called off, or is long over.
  const sitting = hinderWorkers(`(name, cells, record, run) => {
    if (name !== "runTasks") return run();
    const control = cells[record + ${RECORDS.Schedule.length - 1}] / 4;
    Atomics.add(cells, control + ${NEXT_TASK}, 1);
    for (let waits = 0; waits < 200 && Atomics.load(cells, control + ${CALLED_OFF}) === 0; waits++) stall(5);
  }`);
  const matrix = `
    const { Q } = denseCovariance(600, 1);
    for (const end of Q.colPtr.subarray(1)) Q.values[end - 1] += 1;
    const b = new Float64Array(600).fill(1);`;
  const attempts = countRightAttempts(
    "factor(Q, { threads: 1 }).solve(b)",
    "((shared) => [shared.solve(b), shared.threads])(factor(Q, { threads: 2 }))",
  );
  assert.is(runInChild(sitting + matrix + attempts), 3);
});

test("a worker that fails in a kernel, or never returns from one, makes that solve throw and spares the next", () => {
  const failing = hinderWorkers(`(name, cells, record, run) => {
    if (name === "sumDenseNormal") throw new Error("trap");
    return name === "runTasks" ? stall(Infinity) : run();
  }`);
  const [failed, lost, status] = runInChild(`${failing}
    const firstError = (model) => {
      try {
        for (;;) solve(model, { threads: 2 });
      } catch (error) {
        return error.message;
      }
    };
    const failed = firstError(factorPortfolio(12000, 30, 6));
    // Each millisecond that the caller sleeps counts as a second.
    const [now, { wait }] = [performance.now.bind(performance), Atomics];
    let slept = 0;
    performance.now = () => now() + slept;
    Atomics.wait = (...values) => ((slept += 1000), wait(...values));
    const model = denseCovariance(400, 5);
    const lost = firstError(model);
    threads.Worker = Worker;
    Atomics.wait = wait;
    console.log(JSON.stringify([failed, lost, solve(model, { threads: 2 }).status]));`);
  assert.match(failed, "failed on a worker thread");
  assert.match(lost, "stopped responding");
  assert.is(status, "optimal");
});

test.run();
