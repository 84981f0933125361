// What a worker does with a job: it fetches the group, solves each problem in a thread, and posts the answers.
import { InputError } from "../input-error.ts";
import { watchSignal } from "../parallel/abort.ts";
import type { Host } from "../parallel/host.ts";
import type { Request } from "../parallel/messages.ts";
import { submit } from "../parallel/pool.ts";
import { ClusterError } from "./cluster-error.ts";
import { encode } from "./codec.ts";
import type { Connection } from "./connection.ts";
import { Fetcher } from "./fetcher.ts";
import { Gate } from "./gate.ts";
import { type Answer, answersKey, BEGUN, inputKey, type JobData, LEASE_SECONDS } from "./protocol.ts";
import { readJobData } from "./readers.ts";
import { untilAborted } from "./waiting.ts";

/** How often a running job asks whether it is still wanted. */
const WATCH_MILLISECONDS: number = 250;
const UNWANTED: symbol = Symbol("unwanted");

/** A batch that has ended must not get its stream back. */
const POST_IF_WANTED: string = `
if redis.call("HEXISTS", KEYS[1], ARGV[1]) == 0 then return end
redis.call("XADD", KEYS[2], "*", ARGV[1], ARGV[2])
redis.call("EXPIRE", KEYS[2], ${LEASE_SECONDS})`;

/** Resolves to nothing if the signal aborts, which ends the thread. */
function solveInThread(host: Host, request: Request, signal: AbortSignal): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const { reports, log }: Answer = { reports: [], log: [] };
    const end = (answer?: Answer): void => {
      endWatch();
      resolve(answer);
    };
    const withdraw = submit(host, request, (reply) => {
      if (reply.kind === "report") reports.push(reply.report);
      else if (reply.kind === "log") log.push(reply.line);
      else if (reply.kind === "solved") end({ reports, log, result: reply.result });
      else end({ reports, log, error: { message: reply.error.message, isInputError: reply.isInputError === true } });
    });
    const endWatch = watchSignal(signal, () => {
      withdraw();
      end();
    });
  });
}

function encodeAnswers(answers: Answer[], seconds: number): Buffer {
  try {
    return encode({ answers, seconds });
  } catch (thrown) {
    const error = { message: (thrown as Error).message, isInputError: thrown instanceof InputError };
    return encode({ answers: answers.map((): Answer => ({ reports: [], log: [], error })), seconds });
  }
}

export class JobRunner {
  private readonly connection: Connection;
  private readonly host: Host;
  private readonly lockSeconds: number;
  private readonly gate: Gate = new Gate();
  private readonly fetcher: Fetcher;

  constructor(connection: Connection, host: Host, lockSeconds: number) {
    this.connection = connection;
    this.host = host;
    this.lockSeconds = lockSeconds;
    this.fetcher = new Fetcher(connection.redis);
  }

  /** A job whose bytes are gone ends in silence: its caller has left, or will see that and send it again. */
  async run(data: unknown): Promise<void> {
    const job = readJobData(data);
    const dropping = new AbortController();
    const timer = setInterval(() => this.watch(job, dropping).catch(() => {}), WATCH_MILLISECONDS);
    const { signal } = dropping;
    try {
      await this.gate.run(job.isAlone, () => untilAborted(this.answer(job, signal), signal));
    } catch (error) {
      if (error !== UNWANTED) throw error;
    } finally {
      clearInterval(timer);
    }
  }

  /** Resolves when the jobs now in hand have ended. */
  finish(): Promise<void> {
    return this.gate.run(true, async () => {});
  }

  /** Once Redis has been away for the life of a lock, a job is no longer this worker's to finish. */
  private async watch({ batch, group }: JobData, dropping: AbortController): Promise<void> {
    const { redis, secondsLost } = this.connection;
    if (secondsLost > this.lockSeconds) dropping.abort(new ClusterError(this.connection.describeLoss()));
    else if (secondsLost === 0 && !(await redis.hexists(inputKey(batch), String(group)))) dropping.abort(UNWANTED);
  }

  private async answer(job: JobData, signal: AbortSignal): Promise<void> {
    if (job.isAlone) await this.post(job, BEGUN, signal);
    const requests = await this.fetcher.fetchRequests(job);
    if (!requests) return;
    const started = performance.now();
    const answers: Answer[] = [];
    for (const request of requests) {
      const answer = !signal.aborted && (await solveInThread(this.host, request, signal));
      if (!answer) return;
      answers.push(answer);
    }
    await this.post(job, encodeAnswers(answers, (performance.now() - started) / 1000), signal);
  }

  private post({ batch, group }: JobData, bytes: Buffer, signal: AbortSignal): Promise<unknown> {
    const args = [POST_IF_WANTED, "2", inputKey(batch), answersKey(batch), String(group), bytes];
    return this.connection.sendUncopied("eval", args, signal);
  }
}
