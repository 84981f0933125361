// Which workers are alive: a sorted set, scored by when each will count as gone. Only the clock of Redis is used.
import type { Redis } from "ioredis";
import { PREFIX } from "./protocol.ts";

export interface Member {
  edition: string;
  /** How many problems it solves at once. */
  slots: number;
  id: string;
  /** Why it cannot take jobs at present. */
  trouble?: string | undefined;
}

const ROSTER: string = `${PREFIX}:workers`;
const LISTED_SECONDS: number = 5;

const ANNOUNCE: string = `
local now = redis.call("TIME")[1]
redis.call("ZREMRANGEBYSCORE", KEYS[1], "-inf", now)
redis.call("ZADD", KEYS[1], now + ${LISTED_SECONDS}, ARGV[1])
redis.call("EXPIRE", KEYS[1], ${LISTED_SECONDS})`;
const LIST: string = `return redis.call("ZRANGEBYSCORE", KEYS[1], redis.call("TIME")[1], "+inf")`;

/** Every edition must be able to read this. */
function format({ edition, slots, id, trouble }: Member): string {
  return `${edition} ${slots} ${id}${trouble ? ` ${trouble}` : ""}`;
}

/** To be repeated each second. */
export function announce(redis: Redis, member: Member): Promise<unknown> {
  return redis.eval(ANNOUNCE, 1, ROSTER, format(member));
}

export function withdraw(redis: Redis, member: Member): Promise<unknown> {
  return redis.zrem(ROSTER, format(member));
}

export async function listMembers(redis: Redis): Promise<Member[]> {
  const lines = (await redis.eval(LIST, 1, ROSTER)) as string[];
  return lines.flatMap((line): Member[] => {
    const [, edition, slots, id, trouble] = /^([\w.+-]+) ([1-9]\d{0,4}) (\S+)(?: (.+))?/.exec(line) ?? [];
    return id ? [{ edition, slots: Number(slots), id, trouble }] : [];
  });
}
