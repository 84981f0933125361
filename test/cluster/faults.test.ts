// Workers die, connections drop and Redis restarts.
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { factorPortfolio } from "../../bench/families/portfolio.ts";
import { solveMany } from "../../src/cluster/index.ts";
import {
  assertSolved,
  KILLS_PROCESS,
  lasting,
  needingRedis,
  onNewSite,
  portfolios,
  rejection,
  until,
} from "./support.ts";

const testSite = (name, body, ...args) => needingRedis(test)(name, onNewSite(body, ...args));

/** Solves the problems, with a fault after each of these counts of results. None may be lost or repeated. */
async function assertSurvives(redis, problems, faults) {
  const indices = [];
  const onProgress = ({ done, index }) => {
    indices.push(index);
    faults[done]?.();
  };
  assertSolved(await solveMany(problems, { redis, onProgress }), problems);
  assert.equal(
    indices.sort((a, b) => a - b),
    [...problems.keys()],
  );
}

testSite("with one of two workers killed in mid-batch, 1,000 results equal those of a loop", async (site) => {
  const workers = await Promise.all([site.worker(), site.worker()]);
  const victim = Promise.any(workers.map((worker) => worker.waitFor(/holding/)));
  victim.then((worker) => worker.stop());
  await assertSurvives(site.redis, portfolios(1000).with(400, lasting(500)), {});
  assert.is(await (await victim).exited, null);
  assert.equal(await site.keys(), []);
});

testSite("with every connection cut, again and again, 1,000 results equal those of a loop", async (site) => {
  const relay = await site.relay();
  const workers = await Promise.all([1, 2].map(() => site.worker(["--workers", "1", "--redis", relay.url])));
  const cutForLong = async () => {
    relay.isDown = true;
    relay.cut();
    await sleep(1500);
    relay.isDown = false;
  };
  await assertSurvives(relay.url, portfolios(1000), { 1: relay.cut, 200: relay.cut, 400: cutForLong, 700: relay.cut });
  await until(() => workers.every(({ output }) => /lost the connection.*\n.*connected again/.test(output)));
});

testSite("a connection that goes silent is replaced", async (site) => {
  const [relay] = await Promise.all([site.relay(), site.worker()]);
  await assertSurvives(relay.url, portfolios(50), { 1: relay.silence });
  assert.equal(await site.keys(), []);
});

testSite("a Redis that restarts empty is sent everything again, shared matrices too", async (site) => {
  const worker = await site.worker();
  const base = factorPortfolio(150, 2, 2);
  const problems = [...Array(4).fill({ ...base, offset: 300 }), ...Array(8).fill(base)];
  const replaceBoth = async () => {
    await worker.stop();
    await site.restart();
    await site.worker();
  };
  await assertSurvives(site.redis, problems, { 1: replaceBoth });
});

testSite(
  "a problem that kills its workers fails alone, though others share its group and its process",
  async (site) => {
    let isOver = false;
    const supervise = async () => {
      while (!isOver) await (await site.worker([])).exited;
    };
    supervise();
    const problems = [lasting(700), KILLS_PROCESS, ...portfolios(30)];
    const results = await solveMany(problems, { redis: site.redis, patience: 30 }).finally(() => {
      isOver = true;
    });
    assert.match(results[1].message, "worker died");
    assertSolved(results.toSpliced(1, 1), problems.toSpliced(1, 1));
  },
);

testSite("a solve that outlasts its lock is not repeated, and SIGTERM waits for it", async (site) => {
  const workers = await Promise.all([1, 2].map(() => site.worker(["--lock-time", "2"])));
  const pending = solveMany([lasting(4000)], { redis: site.redis });
  const exited = (await Promise.any(workers.map((worker) => worker.waitFor(/holding/)))).stop("SIGTERM");
  assertSolved(await pending, [lasting(4000)]);
  assert.equal([await exited, workers.filter(({ output }) => /holding/.test(output)).length], [0, 1]);
  assert.equal(await Promise.all(workers.map((worker) => worker.stop("SIGTERM"))), [0, 0]);
  assert.equal(await site.keys(), []);
});

testSite("a batch gives up on a Redis that stays away, and a worker can still be stopped", async (site) => {
  const relay = await site.relay();
  const worker = await site.worker(["--redis", relay.url]);
  const pending = rejection(solveMany([lasting(600_000)], { redis: relay.url, patience: 0.3 }));
  await worker.waitFor(/holding/);
  relay.isDown = true;
  relay.cut();
  const exited = worker.stop("SIGTERM");
  assert.match((await pending).message, `lost the connection to Redis at ${relay.url}`);
  assert.is(await exited, 0);
  const keys = await site.keys();
  assert.ok(keys.some((key) => key.endsWith(":input")));
  for (const key of keys) assert.is.not(await site.client.ttl(key), -1, `${key} of an abandoned batch never expires`);
});

test.run();
