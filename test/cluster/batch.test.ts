// A healthy cluster of two workers.
import { Queue } from "bullmq";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { factorPortfolio } from "../../bench/families/portfolio.ts";
import { encode } from "../../src/cluster/codec.ts";
import { VERSION } from "../../src/cluster/generated/version.ts";
import { solveMany } from "../../src/cluster/index.ts";
import { answersKey, inputKey, PREFIX, queueName } from "../../src/cluster/protocol.ts";
import { InputError, solve } from "../../src/index.ts";
import { solveMany as solveHere } from "../../src/parallel/index.ts";
import { fromDense, toDense } from "../../src/sparse/index.ts";
import {
  assertSolved,
  KILLS_THREAD,
  lasting,
  needingRedis,
  portfolio,
  portfolios,
  rejection,
  startSite,
  until,
  withoutTimes,
} from "./support.ts";

let site = null;
let workers = [];
const withCluster = (name, body) =>
  needingRedis(test)(name, async () => {
    if (!site) {
      site = await startSite();
      workers = await Promise.all([
        site.worker(["--lock-time", "30", "--workers", "1"]),
        site.worker(["--lock-time", "30", "--workers", "1"]),
      ]);
    }
    await body(site.redis);
    assert.equal(await site.keys(), []);
  });
test.after(() => site?.stop());

const log = () => workers.map(({ output }) => output).join("");
const comparable = (result) =>
  result.status === "error" ? [result.message, result.error instanceof InputError] : withoutTimes(result);

async function assertAsParallel(problems, settings) {
  const [here, there] = [
    await solveHere(problems, settings),
    await solveMany(problems, { ...settings, redis: site.redis }),
  ];
  assert.equal(there.map(comparable), here.map(comparable));
  return there;
}

async function growthOf(statistic, work) {
  const before = await site.statistic(statistic);
  await work();
  return (await site.statistic(statistic)) - before;
}

withCluster("every form of problem, good or bad, ends as it does in sparse-qp/parallel", async () => {
  const large = factorPortfolio(200, 4, 2);
  const circular = { c: [1], cones: {} };
  circular.cones.G = circular;
  const good = [
    large,
    { ...large, Q: toDense(large.Q), A: toDense(large.A), c: [...large.c], offset: -0.1, sense: "minimize" },
    { ...large, c: Float32Array.from(large.c), variableNames: Array.from(large.c, (_, j) => `ü\ud800${j}`) },
    Object.create(large),
    { Q: [[2]], lower: 1, upper: Infinity, A: [] },
    { c: [1], A: [[1]], rowUpper: 0, lower: 1 },
    { c: [1] },
  ];
  const bad = [null, 5, { Q: [[-1]] }, { c: [Number.NaN] }, { c: [[1]] }, { c: [1], A: [1] }, { c: [1], cost: [1] }];
  const worse = [circular, { c: new Array(2) }, { c: () => 1 }, { ...large, A: [...toDense(large.A), [1]] }];
  const results = await assertAsParallel([...good, ...bad, ...worse]);
  assert.equal(
    results.map(({ status }) => status),
    [...Array(5).fill("optimal"), "infeasible", "unbounded", ...Array(11).fill("error")],
  );
});

withCluster("settings, a warm start and onIteration act as they do there", async () => {
  const problems = portfolios(4);
  await assertAsParallel(problems, { maxIterations: 2, workers: 1 });
  await assertAsParallel(problems, { warmStart: solve(portfolio(9)) });
  await assertAsParallel(problems, { warmStart: { x: [Number.NaN] } });
  const onIteration = ({ iteration }, index) => {
    if (index === 2) throw new Error("mine");
    return index !== 1 || iteration < 2;
  };
  const results = await assertAsParallel(problems, { onIteration });
  assert.equal(
    results.map(({ status }) => status),
    ["optimal", "stopped", "error", "optimal"],
  );
});

withCluster("cones and quadratic rows travel both ways, here as in sparse-qp/parallel", async () => {
  const identity = fromDense([
    [1, 0],
    [0, 1],
  ]);
  const cones = {
    G: fromDense([
      [0, 0],
      [1, 0],
      [0, 1],
    ]),
    h: Float64Array.of(2, 0, 0),
    sizes: Int32Array.of(3),
    names: ["ball"],
  };
  const quadraticRows = [{ Q: identity, a: Float64Array.of(-1, 0), upper: 1, name: "disc" }];
  const problems = [
    { c: Float64Array.of(-1, -2), cones, quadraticRows },
    { Q: identity, lower: 0.5, cones, quadraticRows },
    { lower: 5, quadraticRows },
    { lower: 5, cones },
  ];
  const results = await assertAsParallel(problems);
  assertSolved(results, problems);
  const [optimum, , discProof, ballProof] = results;
  assert.equal([optimum.coneDuals.length, optimum.quadraticDuals.length], [3, 1]);
  assert.equal([discProof.certificate.point.length, ballProof.certificate.coneDuals.length], [2, 3]);
  const [warm] = await assertAsParallel([problems[0]], { warmStart: optimum });
  assert.equal(withoutTimes(warm), withoutTimes(solve(problems[0], { warmStart: optimum })));
  const [refused] = await assertAsParallel([problems[0]], { warmStart: { ...optimum, coneDuals: [1] } });
  assert.match(refused.message, "warmStart.coneDuals must have length 3");
});

withCluster("integers, the limits of a search and its report travel too", async () => {
  const knapsack = { c: [-5, -4, -3], A: [[2, 3, 1.5]], rowUpper: 4, lower: 0, upper: 1, integers: [0, 1, 2] };
  const halves = new Float64Array(200).fill(0.5);
  const many = { c: halves, lower: halves, upper: 3, integers: Uint16Array.from(halves.keys()) };
  const [small, large] = await assertAsParallel([knapsack, many, { ...many, integers: [...halves.keys()] }]);
  assert.equal([small.objective, small.search.nodes > 1, large.objective], [-8, true, 100]);
  for (const settings of [{ maxNodes: 0 }, { gapTolerance: 0.5 }, { onIteration: ({ search }) => search.nodes < 1 }]) {
    const [cut] = await assertAsParallel([knapsack], settings);
    assert.ok(cut.search.nodes < small.search.nodes);
  }
});

withCluster("progress counts each problem once, and a dead thread costs only its own entry", async (redis) => {
  const problems = portfolios(40).with(7, KILLS_THREAD);
  const steps = [];
  const results = await solveMany(problems.values(), { redis, onProgress: (step) => steps.push(step) });
  assert.match(results[7].message, "worker died");
  assertSolved(results.toSpliced(7, 1), problems.toSpliced(7, 1));
  assert.equal(
    steps.map(({ done, total, index, result }) => [done, total, result === results[index]]),
    problems.map((_, at) => [at + 1, 40, true]),
  );
  assert.equal(await solveMany([], { redis }), []);
});

withCluster("two batches at once get their own results", async (redis) => {
  const batches = [portfolios(30), portfolios(50).reverse()];
  const results = await Promise.all(batches.map((problems) => solveMany(problems, { redis })));
  assertSolved(results.flat(), batches.flat());
});

withCluster(
  "a shared matrix is sent once, be it one object or equal copies, and fetched once by each",
  async (redis) => {
    const base = factorPortfolio(400, 40, 40);
    const problems = Array.from({ length: 20 }, (_, at) => ({ ...base, A: at % 2 ? base.A : structuredClone(base.A) }));
    let bytesOut = 0;
    const bytesIn = await growthOf("total_net_input_bytes:", async () => {
      bytesOut = await growthOf("total_net_output_bytes:", () =>
        solveMany(problems, { redis, workers: 1, maxIterations: 1 }),
      );
    });
    const matrixBytes = 12 * base.A.values.length;
    assert.ok(bytesIn < 4 * matrixBytes && bytesOut < 5 * matrixBytes, `${bytesIn} in, ${bytesOut} out`);
  },
);

withCluster("small problems go in groups, and only a window of them is in Redis at once", async (redis) => {
  const problems = Array.from({ length: 2000 }, (_, at) => ({ Q: [[2]], c: [at] }));
  let [mostGroups, watching] = [0, true];
  const watch = until(async () => {
    for (const key of await site.client.keys("*:input")) mostGroups = Math.max(mostGroups, await site.client.hlen(key));
    return !watching;
  });
  const jobs = await growthOf("cmdstat_incr:calls=", () => solveMany(problems, { redis }));
  watching = false;
  await watch;
  assert.ok(jobs > 4 && jobs < 400, `${jobs} jobs`);
  assert.ok(mostGroups > 0 && mostGroups <= 8, `${mostGroups} groups`);
});

withCluster("an abort ends solves in progress, and all keys have a lease until then", async (redis) => {
  const controller = new AbortController();
  const pending = rejection(solveMany(Array(9).fill(lasting(600_000)), { redis, signal: controller.signal }));
  await until(() => workers.every(({ output }) => output.includes("holding")));
  await until(async () => {
    const keys = await site.client.keys("*");
    return keys.length > 8 && !(await Promise.all(keys.map((key) => site.client.ttl(key)))).includes(-1);
  });
  controller.abort("enough");
  assert.is(await pending, "enough");
  assert.equal(await site.keys(), []);
  assertSolved(await solveMany(portfolios(4), { redis }), portfolios(4));
});

withCluster("no progress follows an abort, or an error in onProgress", async (redis) => {
  const controller = new AbortController();
  let calls = 0;
  const onProgress = () => ++calls === 2 && controller.abort("enough");
  assert.is(await rejection(solveMany(portfolios(200), { redis, signal: controller.signal, onProgress })), "enough");
  const error = new Error("mine");
  const fail = () => {
    calls++;
    throw error;
  };
  assert.is(await rejection(solveMany([null, ...portfolios(200)], { redis, onProgress: fail })), error);
  assert.is(calls, 3);
});

withCluster("a worker checks a job like any input, and goes on", async (redis) => {
  const { client } = site;
  const queue = new Queue(queueName(VERSION), { connection: client, prefix: PREFIX });
  const batch = crypto.randomUUID();
  const terms = { settings: {} };
  const groups = [
    "junk",
    encode({ terms, problems: 5 }),
    encode({ terms: { settings: { threads: -1 } }, problems: [{}] }),
  ];
  await client.hset(inputKey(batch), { ...groups });
  const jobs = [
    null,
    { batch: "other", group: 0, sharedParts: [], ownParts: [] },
    ...groups.map((_, group) => ({ batch, group, sharedParts: [], ownParts: [] })),
  ];
  for (const data of jobs) await queue.add("solve", data);
  await until(async () => log().match(/dropped job/g)?.length === 4 && (await client.exists(answersKey(batch))));
  for (const words of ["job's batch must be", "malformed", "problems must be an array"]) assert.match(log(), words);
  assert.match(String(await client.xrange(answersKey(batch), "-", "+")), "threads must be");
  await client.del(inputKey(batch), answersKey(batch));
  assertSolved(await solveMany([portfolio(1)], { redis }), [portfolio(1)]);
});

test("bad settings reject the batch before any connection", async () => {
  const redis = "redis://127.0.0.1:1";
  const cases = { patience: 0, workers: 0, method: "simplex", redis: 5, signal: 5, tolerance: 1 };
  for (const [name, value] of Object.entries(cases)) {
    const error = await rejection(solveMany([portfolio(1)], { redis, [name]: value }));
    assert.instance(error, InputError);
    assert.match(error.message, name);
  }
  assert.is(await rejection(solveMany([portfolio(1)], { redis, signal: AbortSignal.abort("enough") })), "enough");
});

test.run();
