// One batch's keys and jobs in Redis, from the caller's side.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { ClusterError } from "./cluster-error.ts";
import { encode } from "./codec.ts";
import type { Connection } from "./connection.ts";
import { VERSION } from "./generated/version.ts";
import type { Libraries } from "./libraries.ts";
import type { Packed } from "./packer.ts";
import { PartLedger } from "./part-ledger.ts";
import type { Part } from "./parts.ts";
import { answersKey, editionOf, inputKey, type JobData, LEASE_SECONDS, PREFIX, queueName } from "./protocol.ts";
import { clearQueueKeys, renewJobs, renewQueueKeys } from "./queue-keys.ts";
import { listMembers, type Member } from "./roster.ts";

export interface Shipment {
  group: number;
  terms: Packed;
  problems: Packed[];
  isAlone: boolean;
}

export interface Ending {
  group: number;
  /** Why its job failed. Empty if it completed, or if Redis lost it. */
  reason: string;
}

/** The longest that a read waits, and so delays an abort. */
const READ_MILLISECONDS: number = 100;
const REMOVAL_RETRY_MILLISECONDS: number = 10;
/** BullMQ logs each job's events, which nobody reads. */
const KEPT_EVENTS: number = 100;

function partsOf({ terms, problems }: Shipment): Part[] {
  return [terms, ...problems].flatMap(({ parts }) => [...parts.values()]);
}

export class Channel {
  private readonly batch: string = randomUUID();
  private readonly input: string = inputKey(this.batch);
  private readonly answers: string = answersKey(this.batch);
  private readonly connection: Connection;
  private readonly redis: Redis;
  private readonly queue: Queue<JobData>;
  private readonly ledger: PartLedger = new PartLedger();
  /** The groups whose jobs may still exist. */
  private readonly queued: Set<number> = new Set();
  /** Fields of the hash, to delete with the next shipments. */
  private settled: string[] = [];

  constructor({ Queue }: Libraries, connection: Connection) {
    const { redis } = connection;
    this.connection = connection;
    this.redis = redis;
    this.queue = new Queue(queueName(VERSION), {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: KEPT_EVENTS } },
      skipVersionCheck: true,
      // A failed job stays until `renew` has read why.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: false },
    });
    // The connection keeps its own account of these.
    this.queue.on("error", () => {});
  }

  private jobId(group: number): string {
    return `${this.batch}-${group}`;
  }

  private async ask<Reply>(replies: Promise<Reply>): Promise<Reply> {
    try {
      return await replies;
    } catch (error) {
      throw new ClusterError(await this.connection.explain(error));
    }
  }

  private async ship(shipment: Shipment): Promise<void> {
    const { group, terms, problems, isAlone } = shipment;
    const parts = partsOf(shipment);
    const fields = parts.filter((part) => this.ledger.hold(part)).flatMap(({ name, bytes }) => [name, bytes]);
    const names = (isShared: boolean): string[] => [
      ...new Set(parts.filter((part) => this.ledger.isShared(part) === isShared).map(({ name }) => name)),
    ];
    const job: JobData = { batch: this.batch, group, sharedParts: names(true), ownParts: names(false), isAlone };
    const bytes = encode({ terms: terms.value, problems: problems.map(({ value }) => value) });
    this.queued.add(group);
    // One connection keeps the order, so the bytes are there before the job is.
    await Promise.all([
      this.connection.sendUncopied("hset", [this.input, String(group), bytes, ...fields]),
      this.redis.expire(this.input, LEASE_SECONDS),
      this.queue.add("solve", job, { jobId: this.jobId(group) }),
    ]);
    await this.redis.expire(this.queue.toKey(this.jobId(group)), LEASE_SECONDS);
  }

  /** Queues these groups, and then deletes what neither they nor any other needs. */
  async send(shipments: Shipment[]): Promise<void> {
    const commands: Promise<unknown>[] = shipments.map((shipment) => this.ship(shipment));
    const unneeded = [...this.settled, ...this.ledger.sweep()];
    this.settled = [];
    if (unneeded.length > 0) commands.push(this.redis.call("HDEL", [this.input, ...unneeded]));
    await this.ask(Promise.all(commands));
    if (shipments.length > 0) await this.ask(renewQueueKeys(this.redis, this.queue));
  }

  /** Says that a group needs no answer any more. A worker that still has it drops it. */
  settle(shipment: Shipment): void {
    this.settled.push(String(shipment.group));
    for (const part of partsOf(shipment)) this.ledger.release(part);
  }

  /** The answers that have come. They are deleted only once read, so a lost reply loses none. */
  async receive(waits: boolean): Promise<[group: number, bytes: Buffer][]> {
    const block = waits ? ["BLOCK", READ_MILLISECONDS] : [];
    const reply = await this.ask(this.redis.callBuffer("XREAD", ...block, "STREAMS", this.answers, 0));
    const entries = (reply as [key: Buffer, entries: [id: Buffer, fields: Buffer[]][]][] | null)?.[0][1] ?? [];
    if (entries.length > 0) await this.ask(this.redis.call("XDEL", [this.answers, ...entries.map(([id]) => id)]));
    return entries.map(([, [group, bytes]]) => [Number(group.toString()), bytes]);
  }

  /** Extends the life of every key. Returns the groups whose jobs have ended since the last call, well or badly. */
  async renew(): Promise<Ending[]> {
    const groups = [...this.queued];
    const [reasons] = await this.ask(
      Promise.all([
        renewJobs(
          this.redis,
          this.queue,
          groups.map((group) => this.jobId(group)),
        ),
        this.redis.expire(this.input, LEASE_SECONDS),
        this.redis.expire(this.answers, LEASE_SECONDS),
        renewQueueKeys(this.redis, this.queue),
      ]),
    );
    const ended = reasons.flatMap((reason, at) => (reason === null ? [] : [{ group: groups[at], reason }]));
    for (const { group } of ended) this.queued.delete(group);
    return ended;
  }

  /** Finds out which parts Redis has lost, so that they are sent again. */
  async takeStock(): Promise<void> {
    this.ledger.reconcile(new Set(await this.ask(this.redis.hkeys(this.input))));
  }

  listWorkers(): Promise<Member[]> {
    return this.ask(listMembers(this.redis));
  }

  /** Deletes every key. A job cannot be removed until its worker has seen that the batch is gone, and let go of it. */
  async clear(): Promise<void> {
    await this.queue.waitUntilReady();
    await this.redis.del(this.input, this.answers);
    while (this.queued.size > 0) {
      const remove = async (group: number): Promise<unknown> =>
        (await this.queue.remove(this.jobId(group))) === 1 && this.queued.delete(group);
      await Promise.all([...this.queued].map(remove));
      if (this.queued.size > 0) await sleep(REMOVAL_RETRY_MILLISECONDS);
    }
    const hasWorkers = (await this.listWorkers()).some(({ edition }) => edition === editionOf(VERSION));
    await Promise.all([renewQueueKeys(this.redis, this.queue), clearQueueKeys(this.redis, this.queue, hasWorkers)]);
  }
}
