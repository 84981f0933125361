// BullMQ keeps a few keys for each queue for ever. These make them go when nobody needs them.
import type { QueueBase } from "bullmq";
import type { Redis } from "ioredis";
import { LEASE_SECONDS } from "./protocol.ts";

const JOB_LISTS: string[] = ["wait", "active"];
const BOOKKEEPING: string[] = ["id", "events", "marker", "stalled", "failed"];

const EXPIRE_ALL: string = `for _, key in ipairs(KEYS) do redis.call("EXPIRE", key, ARGV[1]) end`;
const DELETE_IF_IDLE: string = `if redis.call("EXISTS", KEYS[1], KEYS[2]) == 0 then redis.call("DEL", unpack(KEYS)) end`;
const RENEW_OR_REAP: string = `
local listed, endings = {}, {}
for list = 1, 2 do
  for _, id in ipairs(redis.call("LRANGE", KEYS[list], 0, -1)) do listed[id] = true end
end
for at, id in ipairs(ARGV) do
  local job = KEYS[3 + at]
  endings[at] = false
  if not (listed[id] and redis.call("EXPIRE", job, ${LEASE_SECONDS}) == 1) then
    endings[at] = redis.call("HGET", job, "failedReason") or ""
    redis.call("ZREM", KEYS[3], id)
    redis.call("DEL", job)
  end
end
return endings`;

/**
 * Extends the life of the jobs that wait or run, and deletes the rest. Gives null for each of the former, and for each
 * of the latter the reason why it failed, which is empty if it completed or Redis lost it.
 */
export function renewJobs(redis: Redis, queue: QueueBase, ids: string[]): Promise<Array<string | null>> {
  const keys = [...JOB_LISTS, "failed", ...ids].map(queue.toKey);
  return redis.eval(RENEW_OR_REAP, keys.length, ...keys, ...ids) as Promise<Array<string | null>>;
}

export function renewQueueKeys(redis: Redis, queue: QueueBase): Promise<unknown> {
  const keys = [...JOB_LISTS, ...BOOKKEEPING, "meta"].map(queue.toKey);
  return redis.eval(EXPIRE_ALL, keys.length, ...keys, LEASE_SECONDS);
}

/** Only if no job waits or runs. `meta` stays while there are workers, which would write it again. */
export function clearQueueKeys(redis: Redis, queue: QueueBase, hasWorkers: boolean): Promise<unknown> {
  const keys = [...JOB_LISTS, ...BOOKKEEPING, ...(hasWorkers ? [] : ["meta", "stalled-check"])].map(queue.toKey);
  return redis.eval(DELETE_IF_IDLE, keys.length, ...keys);
}
