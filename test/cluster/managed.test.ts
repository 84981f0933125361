// What a managed Redis does: it denies commands, fails over, fills up and evicts.
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { VERSION } from "../../src/cluster/generated/version.ts";
import { solveMany } from "../../src/cluster/index.ts";
import { editionOf, PREFIX, queueName } from "../../src/cluster/protocol.ts";
import { COMMANDS } from "../../src/cluster/refusal.ts";
import { announce } from "../../src/cluster/roster.ts";
import { readProjectFile } from "../support/project.ts";
import { assertSolved, lasting, needingRedis, onNewSite, portfolios, rejection, until } from "./support.ts";

/** These tests mostly wait, so the first to run starts them all. */
const bodies = [];
let outcomes = null;
function testSite(name, body, ...args) {
  const at = bodies.push(onNewSite(body, ...args)) - 1;
  needingRedis(test)(name, async () => {
    outcomes ??= await Promise.allSettled(bodies.map((run) => run()));
    if (outcomes[at].status === "rejected") throw outcomes[at].reason;
  });
}

const failureOf = async (problems, settings) => {
  const error = await rejection(solveMany(problems, settings));
  assert.is(error.name, "ClusterError", error.stack);
  return error.message;
};
const linesOf = ({ output }, pattern) => output.split("\n").filter((line) => pattern.test(line)).length;

async function userOf({ client, port }, ...rules) {
  await client.acl("SETUSER", "limited", "on", ">secret", `~${PREFIX}:*`, ...rules);
  return `redis://limited:secret@127.0.0.1:${port}`;
}

/** A worker that spins sends thousands of commands in this time, and would not hear the signal. */
async function assertCalm(site, worker) {
  const before = await site.statistic("total_reads_processed:");
  await sleep(1000);
  assert.ok((await site.statistic("total_reads_processed:")) - before < 200);
  assert.is(await worker.stop("SIGTERM"), 0);
  assert.ok(linesOf(worker, /./) < 8, worker.output);
}

/** It travels in a few bytes, and its answer in 16 for each variable. */
const wide = (length) => ({ c: new Float64Array(length).fill(1), lower: 0 });

const ALLOWED = /ACL SETUSER .*?\n```/s.exec(readProjectFile("docs/cluster.md"))[0].match(/\+\w+/g);

test("the manual lists the commands that a refusal is checked against", () => {
  assert.equal(
    ALLOWED,
    COMMANDS.map((name) => `+${name}`),
  );
});

testSite("a user with just the manual's commands is enough, through a death and an abort", async (site) => {
  const redis = await userOf(site, ...ALLOWED);
  const victim = await site.worker(["--redis", redis]);
  const problems = [lasting(500), wide(200), wide(200), ...portfolios(5)];
  const pending = solveMany(problems, { redis });
  await (await victim.waitFor(/holding/)).stop();
  const worker = await site.worker(["--redis", redis]);
  assertSolved(await pending, problems);
  await rejection(solveMany(Array(4).fill(lasting(600_000)), { redis, signal: AbortSignal.timeout(1500) }));
  assert.is(await worker.stop("SIGTERM"), 0);
  assert.equal(await site.keys(), []);
  const denied = (await site.client.acl("LOG")).map((entry) => entry[entry.indexOf("object") + 1]);
  // The libraries give their connections a name if they may.
  assert.equal(
    denied.filter((name) => !name.startsWith("client")),
    [],
  );
});

for (const command of ["rpoplpush", "bzpopmin", "set"]) {
  testSite(`a worker that may not run ${command} says so once, and so does its caller`, async (site) => {
    const worker = await site.worker(["--redis", await userOf(site, "+@all", "-@dangerous", `-${command}`)]);
    const words = new RegExp(`must let this user run ${command.toUpperCase()}$`);
    await until(() => linesOf(worker, words) > 0);
    assert.match(await failureOf(portfolios(1), { redis: site.redis, patience: 0.1 }), words);
    await assertCalm(site, worker);
    assert.is(linesOf(worker, words), 1);
  });
}

testSite("a worker serves as soon as Redis stops refusing it, and names a password that has changed", async (site) => {
  const worker = await site.worker(["--redis", await userOf(site, "+@all", "-rpoplpush")]);
  await until(async () => {
    const roster = await site.client.zrange(`${PREFIX}:workers`, 0, -1);
    return roster.length > 0 && roster.every((line) => line.includes("RPOPLPUSH"));
  });
  await userOf(site, "+rpoplpush");
  assertSolved(await solveMany([lasting(4500)], { redis: site.redis, patience: 3.5 }), [lasting(4500)]);
  await userOf(site, "<secret", ">other");
  await site.client.client("KILL", "USER", "limited");
  await worker.waitFor(/WRONGPASS/);
  await assertCalm(site, worker);
});

testSite("when the primary becomes a replica, a batch goes on where the address now leads", (old) =>
  onNewSite(async (next) => {
    const relay = await old.relay();
    const worker = await old.worker(["--redis", relay.url, "--workers", "1"]);
    const problems = portfolios(20).with(10, lasting(500));
    const pending = solveMany(problems, { redis: relay.url });
    await worker.waitFor(/holding/);
    await old.client.replicaof("127.0.0.1", next.port);
    await worker.waitFor(/READONLY/);
    await sleep(500);
    relay.port = next.port;
    assertSolved(await pending, problems);
    assert.equal([linesOf(worker, /READONLY/), linesOf(worker, /connected again/)], [1, 1]);
  })(),
);

testSite("an address that stays with a replica ends a batch, and a worker can be stopped", (site) =>
  onNewSite(async (primary) => {
    const worker = await site.worker();
    await site.client.replicaof("127.0.0.1", primary.port);
    assert.match(await failureOf(portfolios(1), { redis: site.redis, patience: 2 }), /lost the connection.*READONLY/);
    await assertCalm(site, worker);
  })(),
);

testSite("a Redis too full for a problem, or for its answer, is named as the cause", async (site) => {
  const worker = await site.worker();
  const { redis, client } = site;
  assertSolved(await solveMany(portfolios(1), { redis }), portfolios(1));
  const limit = (await site.statistic("used_memory:")) + 1e6;
  await client.config("SET", "maxmemory", limit);
  assert.match(await failureOf([wide(160_000)], { redis }), /is full/);
  await worker.waitFor(/is full/);
  // Redis frees the buffers of a refused command in its own time.
  await until(async () => (await site.statistic("used_memory:")) < limit - 2e5);
  assertSolved(await solveMany(portfolios(1), { redis }), portfolios(1));
  await client.config("SET", "maxmemory", 1);
  assert.match(await failureOf(portfolios(1), { redis }), /is full, and refused a command: OOM/);
  await assertCalm(site, worker);
});

testSite("a connection that is cut over and over is logged once", async (site) => {
  const relay = await site.relay();
  const worker = await site.worker(["--redis", relay.url]);
  for (let cuts = 0; cuts < 10; cuts++) await sleep(300).then(relay.cut);
  assertSolved(await solveMany(portfolios(1), { redis: site.redis }), portfolios(1));
  assert.is(linesOf(worker, /lost the connection/), 1);
});

testSite("jobs that Redis evicts are sent again, but not for ever", async (site) => {
  const member = { edition: editionOf(VERSION), slots: 1, id: "idle" };
  let isOver = false;
  const evicting = until(async () => {
    await Promise.all([announce(site.client, member), site.client.del(`${PREFIX}:${queueName(VERSION)}:wait`)]);
    return isOver;
  });
  const message = await failureOf(portfolios(1), { redis: site.redis }).finally(() => (isOver = true));
  await evicting;
  assert.match(message, "noeviction");
});

testSite(
  "an answer at which Redis hangs up ends its batch, and the worker goes on",
  async (site) => {
    const { redis } = site;
    await site.worker(["--lock-time", "0.8"]);
    assert.match(await failureOf([wide(80_000)], { redis }), /workers keep failing a job: lost the connection/);
    assertSolved(await solveMany(portfolios(1), { redis }), portfolios(1));
  },
  ...["--client-query-buffer-limit", "1mb"],
);

testSite("a worker that rejects every job ends the batch with its reason", async ({ client, port, redis }) => {
  const reject = () => Promise.reject(new Error("an unknown kind of part"));
  const worker = new Worker(queueName(VERSION), reject, { connection: { host: "127.0.0.1", port }, prefix: PREFIX });
  const heartbeat = setInterval(announce, 200, client, { edition: editionOf(VERSION), slots: 1, id: "rejecting" });
  const message = await failureOf(portfolios(300), { redis }).finally(() => {
    clearInterval(heartbeat);
    return worker.close();
  });
  assert.match(message, "an unknown kind of part");
});

testSite("workers of this version but another wire format get no job", async ({ client, redis }) => {
  await announce(client, { edition: VERSION, slots: 1, id: "older" });
  assert.match(await failureOf(portfolios(1), { redis, patience: 0.1 }), `${VERSION} with another wire format`);
});

test.run();
