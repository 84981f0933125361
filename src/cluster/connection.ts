// A connection to Redis that mends itself.
import type { Redis } from "ioredis";
import type { Address } from "./address.ts";
import { ClusterError } from "./cluster-error.ts";
import { adaptToBullMq, type Libraries } from "./libraries.ts";
import { PROBE_KEY } from "./protocol.ts";
import { describeRefusal, isRefusal, reasonOf } from "./refusal.ts";

const CONNECT_MILLISECONDS: number = 5000;
/** A link that carries nothing for this long, while a reply is due, has been cut without notice. */
const SILENCE_MILLISECONDS: number = 5000;
const PROBE_MILLISECONDS: number = 1000;
/** A loss this soon after one that was logged is logged only if it lasts. */
const QUIET_MILLISECONDS: number = 60_000;
const LASTING_SECONDS: number = 5;
const CLOSED: string = "the connection was closed";
/** Refusals that a failover or a restart brings, and that end with it. */
const PASSING_REFUSAL: RegExp = /(?:^|-)(?:READONLY|LOADING|MASTERDOWN|NOREPLICAS|UNBLOCKED|BUSY) /;
/** The reply to `reconnectOnError` by which ioredis repeats the command on a new connection. */
const RECONNECT_AND_REPEAT = 2;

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
  #loggedAt: number = -Infinity;
  #isLossLogged: boolean = false;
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
    adaptToBullMq(this.redis);
    this.redis.on("connect", () => this.#watchForSilence());
    this.redis.on("error", (error) => (this.#lastReason = reasonOf(error, address)));
  }

  #noteLoss(): void {
    const now = performance.now();
    this.#lostAt ??= now;
    this.#probe();
    if (this.#isLossLogged || (now - this.#loggedAt < QUIET_MILLISECONDS && this.secondsLost < LASTING_SECONDS)) return;
    this.#log(`${this.describeLoss()}; trying again`);
    [this.#loggedAt, this.#isLossLogged] = [now, true];
  }

  /** A reply to a write ends a loss. It also keeps a connection that only reads from staying with a replica. */
  async #probe(): Promise<void> {
    if (this.#isProbing) return;
    this.#isProbing = true;
    const refusal = await this.redis.del(PROBE_KEY).then(() => "", String);
    this.#isProbing = false;
    if (this.redis.status !== "ready" || /NOAUTH|WRONGPASS/.test(refusal)) return;
    if (this.#isLossLogged) this.#log("connected again");
    [this.#lostAt, this.#isLossLogged, this.#lastReason] = [undefined, false, CLOSED];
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
