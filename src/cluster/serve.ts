// A worker's life: it takes jobs from BullMQ and keeps itself on the roster, until it is told to stop.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job, Processor, Worker, WorkerOptions } from "bullmq";
import { loadHost } from "../parallel/host.ts";
import { readAddress } from "./address.ts";
import { Connection } from "./connection.ts";
import { JobRunner } from "./job-runner.ts";
import { type Libraries, loadLibraries } from "./libraries.ts";
import { editionOf, PREFIX, queueName } from "./protocol.ts";
import { clearQueueKeys, renewQueueKeys } from "./queue-keys.ts";
import { announce, listMembers, type Member, withdraw } from "./roster.ts";
import { Troubles } from "./troubles.ts";
import { atMost } from "./waiting.ts";

export interface ServeOptions {
  redis?: string;
  version: string;
  /** The most problems to solve at once, up to the number of cores. */
  workers?: number;
  /** How long a job stays with a worker that has gone silent. */
  lockSeconds: number;
  log(line: string): void;
}

const HEARTBEAT_MILLISECONDS: number = 1000;
/** Locks are renewed, and searched for lapses, at least this many times in their life. */
const CHECKS_PER_LOCK: number = 5;
/** After one worker's search for lapses, no other searches for as long as its period. */
const LONGEST_CHECK_MILLISECONDS: number = 2000;
const RETRY_MILLISECONDS: number = 1000;
/** The longest wait for Redis at each step of stopping. */
const FAREWELL_SECONDS: number = 1;

/** Returns a function that finishes the jobs in hand, and then lets go of Redis. */
export async function serve(options: ServeOptions): Promise<() => Promise<void>> {
  const { redis, version, workers = Infinity, lockSeconds, log } = options;
  const address = readAddress(redis);
  const [libraries, host] = await Promise.all([loadLibraries(), loadHost()]);
  // Two, so that the renewal of a lock never waits behind a large matrix.
  const [control, data] = [new Connection(libraries, address, log), new Connection(libraries, address)];
  const disconnect = (): void => [control, data].forEach((connection) => void connection.close());
  try {
    await Promise.all([control.open(), data.open()]);
  } catch (error) {
    disconnect();
    throw error;
  }

  const member: Member = { edition: editionOf(version), slots: Math.min(workers, host.cores), id: randomUUID() };
  const runner = new JobRunner(data, host, lockSeconds);
  const troubles = new Troubles(control, log);
  const report = (error: Error): Promise<void> => troubles.report(error);
  // The message of a job's failure is what its caller reads.
  const runJob = (job: Job): Promise<void> =>
    runner.run(job.data).catch(async (error) => Promise.reject(new Error(await control.explain(error))));
  const worker = new (withPauses(libraries))(queueName(version), runJob, {
    connection: control.redis,
    prefix: PREFIX,
    concurrency: member.slots,
    autorun: false,
    skipVersionCheck: true,
    ...lockOptions(lockSeconds),
  });
  // BullMQ makes its list of active jobs anew, without a lease, whenever it has been empty.
  worker.on("active", () => renewQueueKeys(control.redis, worker).catch(report));
  worker.on("active", () => troubles.noteJobTaken());
  worker.on("failed", (job, error) => troubles.logOnce(`dropped job ${job?.id}: ${error.message}`));
  worker.on("error", report);
  await worker.waitUntilReady();
  const endHeartbeat = await startHeartbeat(() => {
    const entry = { ...member, trouble: troubles.current };
    return Promise.all([announce(control.redis, entry), renewQueueKeys(control.redis, worker)]).catch(report);
  });
  worker.run().catch(report);
  log(`version ${version} serves ${address.label}, solving ${member.slots} at a time`);

  return async (): Promise<void> => {
    // Closing ends with the jobs in hand, unless Redis is away or refuses.
    const closing = worker.close();
    await atMost(FAREWELL_SECONDS, closing);
    await runner.finish();
    await atMost(FAREWELL_SECONDS, closing);
    endHeartbeat();
    await atMost(FAREWELL_SECONDS, leave(control, worker, member));
    disconnect();
  };
}

/** When Redis refuses to hand it a job, BullMQ's own worker asks again at once. */
function withPauses({ Worker }: Libraries): new (name: string, run: Processor, options: WorkerOptions) => Worker {
  return class extends Worker {
    protected override async moveToActive(...args: [token: string, name?: string]): Promise<Job> {
      try {
        return await super.moveToActive(...args);
      } catch (error) {
        await sleep(RETRY_MILLISECONDS);
        throw error;
      }
    }
  };
}

/** A job whose lock lapses fails, and is not retried: only its caller can split it, to find the problem at fault. */
function lockOptions(lockSeconds: number): Partial<Omit<WorkerOptions, "connection">> {
  const period = Math.ceil(Math.min((1000 * lockSeconds) / CHECKS_PER_LOCK, LONGEST_CHECK_MILLISECONDS));
  return {
    lockDuration: Math.ceil(1000 * lockSeconds),
    lockRenewTime: period,
    stalledInterval: period,
    runRetryDelay: period,
    maxStalledCount: 0,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  };
}

/** Resolves after the first beat, to a function that ends them. None begins while the last awaits its reply. */
async function startHeartbeat(beat: () => Promise<unknown>): Promise<() => void> {
  let isBeating = false;
  await beat();
  const timer = setInterval(async () => {
    if (isBeating) return;
    isBeating = true;
    await beat();
    isBeating = false;
  }, HEARTBEAT_MILLISECONDS);
  return () => clearInterval(timer);
}

async function leave({ redis }: Connection, worker: Worker, member: Member): Promise<void> {
  await Promise.all([withdraw(redis, member), renewQueueKeys(redis, worker)]);
  const hasWorkers = (await listMembers(redis)).some(({ edition }) => edition === member.edition);
  await clearQueueKeys(redis, worker, hasWorkers);
}
