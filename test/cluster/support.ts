import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import * as assert from "uvu/assert";
import { factorPortfolio } from "../../bench/families/portfolio.ts";
import { freePort, startRedis, startWorker } from "../../bench/harness/servers.ts";
import { solve } from "../../src/index.ts";
import { ROOT } from "../support/project.ts";

const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;
const MISCHIEF = { NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, "test/cluster/mischief.cjs"))}` };

export const portfolio = (seed) => factorPortfolio(12, 2, 2, seed + 1);
export const portfolios = (count) => Array.from({ length: count }, (_, seed) => portfolio(seed));
/** See mischief.cjs. */
export const KILLS_PROCESS = { ...portfolio(0), offset: -1 };
export const KILLS_THREAD = { ...portfolio(0), offset: -2 };
export const lasting = (milliseconds) => ({ ...portfolio(0), offset: milliseconds });

export const withoutTimes = ({ info, ...result }) => result;
export const assertSolved = (results, problems) =>
  assert.equal(
    results.map(withoutTimes),
    problems.map((problem) => withoutTimes(solve(problem))),
  );
export const rejection = (promise) =>
  promise.then(
    () => assert.unreachable("it should have been rejected"),
    (error) => error,
  );

export async function until(condition) {
  for (const end = Date.now() + 30_000; !(await condition()); await sleep(20)) {
    assert.ok(Date.now() < end, `never true: ${condition}`);
  }
}

/** Stands between clients and Redis. It can cut connections, refuse or redirect new ones, or swallow what they send. */
async function startRelay(port) {
  const sockets = new Set();
  const server = createServer((client) => {
    if (relay.isDown) return client.destroy();
    const upstream = connect(relay.port, "127.0.0.1");
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from.setNoDelay().on("error", () => {}));
      from.on("close", () => sockets.delete(from) && to.destroy()).pipe(to);
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const relay = {
    url: `redis://127.0.0.1:${server.address().port}`,
    port,
    isDown: false,
    cut: () => [...sockets].map((socket) => socket.destroy()),
    silence: () => [...sockets].map((socket) => socket.unpipe().resume()),
    stop: () => relay.cut() && server.close(),
  };
  return relay;
}

/** A Redis, and ways to start more around it. `stop` ends them all. */
export async function startSite(...args) {
  const port = await freePort();
  const redis = `redis://127.0.0.1:${port}`;
  const started = [];
  const keep = async (starting) => started[started.push(await starting) - 1];
  let server = await keep(startRedis(port, ...args));
  const client = new Redis(redis, { lazyConnect: true }).on("error", () => {});
  return {
    port,
    redis,
    client,
    worker: (flags = ["--workers", "1"], env = {}, command = undefined) =>
      keep(startWorker(["--lock-time", "1", ...flags], { REDIS_URL: redis, ...MISCHIEF, ...env }, command)),
    relay: () => keep(startRelay(port)),
    /** But for the three that workers keep up while they live. */
    keys: async () => (await client.keys("*")).filter((key) => !/:(workers|meta|stalled-check)$/.test(key)),
    statistic: async (name) =>
      Number(new RegExp(`^${name}(\\d+)`, "m").exec(await client.info("everything"))?.[1] ?? 0),
    restart: async () => {
      await server.stop();
      server = await keep(startRedis(port, ...args));
    },
    stop: () => Promise.all([client.disconnect(), ...started.map((each) => each.stop())]),
  };
}

/** Returns a function that registers tests. Without redis-server they skip visibly, and fail in CI. */
export function needingRedis(test) {
  return (name, body) => {
    if (hasRedis || process.env.CI) return test(name, body);
    console.warn(`skipped, because redis-server is absent: ${name}`);
    test.skip(name, body);
  };
}

/** A test's body that gets a site of its own. */
export const onNewSite =
  (body, ...args) =>
  async () => {
    const site = await startSite(...args);
    await body(site).finally(site.stop);
  };
