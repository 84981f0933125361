// The optional libraries, and what their older releases need of us.
import type { Redis } from "ioredis";
import { ClusterError } from "./cluster-error.ts";

export type Libraries = Pick<typeof import("bullmq"), "Queue" | "Worker"> &
  Pick<typeof import("ioredis"), "Redis" | "Command">;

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
 * Older releases of BullMQ 5 ask INFO for the version even with `skipVersionCheck`, and a managed Redis may deny it. So
 * the client and its duplicates answer for themselves, with the oldest version that BullMQ supports. Those releases also
 * leave a write unawaited, whose refusal would end the process.
 */
export function adaptToBullMq(redis: Redis): Redis {
  const [duplicate, sendCommand] = [redis.duplicate.bind(redis), redis.sendCommand.bind(redis)];
  return Object.assign(redis, {
    info: async (): Promise<string> => "redis_version:5.0.0",
    duplicate: (options: object): Redis => adaptToBullMq(duplicate(options)),
    sendCommand(...args: Parameters<Redis["sendCommand"]>): unknown {
      args[0].promise.catch(() => {});
      return sendCommand(...args);
    },
  });
}
