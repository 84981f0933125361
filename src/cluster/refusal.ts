// Puts into words why Redis refused a command.
import type { Redis } from "ioredis";
import type { Address } from "./address.ts";
import { PROBE_KEY } from "./protocol.ts";

/** All that callers, workers and BullMQ run, directly or in scripts. */
export const COMMANDS: readonly string[] = `
  bzpopmin del eval evalsha exec exists expire get hdel hexists hget hgetall hincrby hkeys hmget hmset hset incr llen
  lpush lrange lrem multi rpoplpush rpush sadd scard select set smembers srem time xadd xdel xread xtrim zadd
  zcard zpopmin zrange zrangebyscore zrem zremrangebyscore zscore`
  .trim()
  .split(/\s+/);

/** Each command is asked about with two keys, which is the most that any of them takes. */
const LIST_DENIED: string = `
local denied = {}
for _, name in ipairs(ARGV) do
  if not redis.acl_check_cmd(name, KEYS[1], KEYS[1]) then table.insert(denied, name) end
end
return denied`;

export function isRefusal(error: unknown): boolean {
  return (error as Error).name === "ReplyError";
}

/** The words alone of an error from Redis, whose other fields may hold the arguments of AUTH. */
export function reasonOf(error: unknown, { password }: Address): string {
  // A transaction that was discarded keeps the cause apart.
  const { message, code } = (Object(error).previousErrors?.[0] ?? error) as NodeJS.ErrnoException;
  // The script and line that met a refusal would make one cause look like many.
  const reason = (message || code || String(error)).replace(/ script: [\da-f]{40}.*/s, "").trim();
  return password ? reason.replaceAll(password, "***") : reason;
}

/** Redis 7.0 does not name the command that it denies to a script, so it is asked. */
export async function describeRefusal(error: unknown, redis: Redis, address: Address): Promise<string> {
  const [place, reason] = [`Redis at ${address.label}`, reasonOf(error, address)];
  if (/\bOOM\b/.test(reason)) return `${place} is full, and refused a command: ${reason}`;
  if (/no permissions to run|can't run this command/.test(reason)) {
    const denied = (await redis.eval(LIST_DENIED, 1, PROBE_KEY, ...COMMANDS).catch(() => [])) as string[];
    if (denied.length > 0) return `${place} must let this user run ${denied.join(", ").toUpperCase()}`;
  }
  return `${place} refused a command: ${reason}`;
}
