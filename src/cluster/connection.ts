// The optional libraries, and a connection to Redis that mends itself.
import type { Redis } from "ioredis";
import type { Address } from "./address.ts";
import { ClusterError } from "./cluster-error.ts";
import { PROBE_KEY } from "./protocol.ts";
import { describeRefusal, isRefusal, reasonOf } from "./refusal.ts";

export type Libraries = Pick<typeof import("bullmq"), "Queue" | "Worker"> &
  Pick<typeof import("ioredis"), "Redis" | "Command">;

const CONNECT_MILLISECONDS: number = 5000;
/** A link that carries nothing for this long, while a reply is due, has been cut without notice. */
const SILENCE_MILLISECONDS: number = 5000;
const PROBE_MILLISECONDS: number = 1000;
const CLOSED: string = "the connection was closed";
/** Refusals that a failover or a restart brings, and that end with it. */
const PASSING_REFUSAL: RegExp = /(?:^|-)(?:READONLY|LOADING|MASTERDOWN|NOREPLICAS|UNBLOCKED|BUSY) /;
/** The reply to `reconnectOnError` by which ioredis repeats the command on a new connection. */
const RECONNECT_AND_REPEAT = 2;

/** An ioredis before 5.2.5 has no export named `Redis`. */
export async function loadLibraries(): Promise<Libraries> {
  try {
    const [{ Queue, Worker }, { Redis, Command }] = await Promise.all([import("bullmq"), import("ioredis")]);
    if (Redis) return { Queue, Worker, Redis, Command };
  } catch (error) {
    if (!/^(?:ERR_)?MODULE_NOT_FOUND$/.test(String((error as NodeJS.ErrnoException).code))) throw error;
  }
  throw new ClusterError("a cluster needs BullMQ 5 or later and ioredis 5.2.5 or later: npm install bullmq ioredis");
}

/**
 * A managed Redis may deny INFO. BullMQ 5 asks it for the version, in most releases even with `skipVersionCheck`, and
 * also on a duplicate of the client. So both answer for themselves, with the oldest version that BullMQ supports.
 */
function withoutInfo(redis: Redis): Redis {
  const duplicate = redis.duplicate.bind(redis);
  return Object.assign(redis, {
    info: async (): Promise<string> => "redis_version:5.0.0",
    duplicate: (options: object): Redis => withoutInfo(duplicate(options)),
  });
}

/**
 * After a loss it connects again for as long as it takes, and repeats the commands that got no reply. So every command
 * must be safe to repeat, and none goes in a pipeline, which would be dropped when half answered.
 * A server that takes no writes, such as a primary that has become a replica, counts as lost.
 */
export class Connection {
  readonly redis: Redis;
  readonly #address: Address;
  readonly #Command: Libraries["Command"];
  readonly #log: (line: string) => void;
  #probeTimer: NodeJS.Timeout | undefined;
  #isProbing: boolean = false;
  #lostAt: number | undefined;
  #lastReason: string = CLOSED;

  constructor({ Redis, Command }: Libraries, address: Address, log: (line: string) => void = () => {}) {
    const { label, ...options } = address;
    this.#address = address;
    this.#Command = Command;
    this.#log = log;
    this.redis = new Redis({
      ...options,
      protocol: 2,
      lazyConnect: true,
      connectTimeout: CONNECT_MILLISECONDS,
      disconnectTimeout: 0,
      maxRetriesPerRequest: null,
      // The probe does its work, without INFO.
      enableReadyCheck: false,
      retryStrategy: (): number => Math.min(50 + 500 * this.secondsLost, 1000),
      reconnectOnError: (error: Error): false | typeof RECONNECT_AND_REPEAT => {
        if (!PASSING_REFUSAL.test(error.message)) return false;
        this.#lastReason = reasonOf(error, address);
        return RECONNECT_AND_REPEAT;
      },
    });
    withoutInfo(this.redis);
    this.redis.on("connect", () => this.#watchForSilence());
    this.redis.on("error", (error) => (this.#lastReason = reasonOf(error, address)));
  }

  #noteLoss(): void {
    if (this.#lostAt === undefined) this.#log(`${this.describeLoss()}; trying again`);
    this.#lostAt ??= performance.now();
    this.#probe();
  }

  /** A reply to a write ends a loss. It also keeps a connection that only reads from staying with a replica. */
  async #probe(): Promise<void> {
    if (this.#isProbing) return;
    this.#isProbing = true;
    await this.redis.del(PROBE_KEY).catch(() => {});
    this.#isProbing = false;
    if (this.#lostAt === undefined || this.redis.status !== "ready") return;
    this.#lostAt = undefined;
    this.#lastReason = CLOSED;
    this.#log("connected again");
  }

  /** The socket's own timer, unlike a limit on each command, knows that a long transfer is making progress. */
  #watchForSilence(): void {
    const { stream } = this.redis;
    stream.setTimeout(SILENCE_MILLISECONDS).on("timeout", () => {
      if (this.redis.commandQueue.length > 0) stream.destroy(new Error("it does not answer"));
    });
  }

  /** Fails at the first refusal: a wrong address or password does not mend with time. */
  async open(): Promise<void> {
    const refusal = new Promise((_, reject) => this.redis.once("error", reject));
    try {
      await Promise.race([this.redis.connect(), refusal]);
    } catch {
      this.close();
      throw new ClusterError(`cannot connect to Redis at ${this.#address.label}: ${this.#lastReason}`);
    }
    this.redis.on("reconnecting", () => this.#noteLoss());
    this.#probeTimer = setInterval(() => this.#probe(), PROBE_MILLISECONDS).unref();
  }

  /**
   * Sends a command's buffers from where they lie. The client would join them into a new one, and that copy and its
   * collection would cost more than the sending. After an abort it is not repeated, since a server hangs up each time
   * that it gets a value over its limits.
   */
  sendUncopied(name: string, args: Array<string | Buffer>, signal?: AbortSignal): Promise<unknown> {
    const command = new this.#Command(name, args);
    command.toWritable = (): string => {
      if (signal?.aborted) return "*1\r\n$4\r\nTIME\r\n";
      const { stream } = this.redis;
      stream.cork();
      stream.write(`*${1 + args.length}`);
      for (const arg of [name, ...args]) {
        stream.write(`\r\n$${Buffer.byteLength(arg)}\r\n`);
        stream.write(arg);
      }
      stream.uncork();
      return "\r\n";
    };
    return this.redis.sendCommand(command) as Promise<unknown>;
  }

  /** 0 while it is connected. */
  get secondsLost(): number {
    return this.#lostAt === undefined ? 0 : (performance.now() - this.#lostAt) / 1000;
  }

  describeLoss(): string {
    return `lost the connection to Redis at ${this.#address.label}: ${this.#lastReason}`;
  }

  /** In words that are safe to show. */
  async explain(error: unknown): Promise<string> {
    return isRefusal(error) ? describeRefusal(error, this.redis, this.#address) : reasonOf(error, this.#address);
  }

  close(): void {
    clearInterval(this.#probeTimer);
    this.redis.disconnect();
  }
}
