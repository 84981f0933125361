// Gets a job's problems out of Redis, for a worker.
import type { Redis } from "ioredis";
import type { Request } from "../parallel/messages.ts";
import { fromPart } from "./parts.ts";
import { inputKey, type JobData } from "./protocol.ts";
import { readGroup } from "./readers.ts";
import { Recent } from "./recent.ts";

interface Fetched {
  name: string;
  value: unknown;
  size: number;
}

/** Beyond the shared parts of the job in hand. */
const CACHED_BYTES: number = 2 ** 27;

function toFetched(name: string, bytes: Buffer | null): Fetched | undefined {
  if (!bytes) return undefined;
  const value = fromPart({ name, bytes });
  return { name, value, size: ArrayBuffer.isView(value) ? value.byteLength : bytes.length };
}

/** Those arrays within `value` that are among `own`, which loses them. */
function claimBuffers(value: unknown, own: Set<unknown>): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return own.delete(value) ? [value.buffer as ArrayBuffer] : [];
  if (typeof value !== "object" || value === null) return [];
  if (Array.isArray(value) && typeof value[0] !== "object") return [];
  return Object.values(value).flatMap((member) => claimBuffers(member, own));
}

export class Fetcher {
  private readonly redis: Redis;
  /** By batch and name. As promises, so that jobs which start together fetch a part once. */
  private readonly cache: Recent<string, Promise<Fetched | undefined>> = new Recent();

  constructor(redis: Redis) {
    this.redis = redis;
  }

  /** Nothing, if any of the bytes are gone. */
  async fetchRequests({ batch, group, sharedParts, ownParts }: JobData): Promise<Request[] | undefined> {
    const [[bytes, ...ownBytes], shared] = await Promise.all([
      this.redis.hmgetBuffer(inputKey(batch), String(group), ...ownParts),
      Promise.all(sharedParts.map((name) => this.fetchShared(batch, name))),
    ]);
    this.cache.shrinkTo(shared.reduce((sum, part) => sum + (part?.size ?? 0), CACHED_BYTES));
    const own = ownParts.map((name, at) => toFetched(name, ownBytes[at]));
    const parts = [...shared, ...own];
    if (!bytes || !parts.every((part) => part !== undefined)) return undefined;
    const { terms, problems } = readGroup(bytes, new Map(parts.map(({ name, value }) => [name, value])));
    const unclaimed = new Set(own.map((part) => part?.value));
    return problems.map((problem) => ({ ...terms, problem, transfer: claimBuffers(problem, unclaimed) }));
  }

  private async fetchShared(batch: string, name: string): Promise<Fetched | undefined> {
    const key = `${batch} ${name}`;
    const cached = this.cache.get(key);
    if (cached) return cached;
    const fetching = this.redis.hgetBuffer(inputKey(batch), name).then((bytes) => toFetched(name, bytes));
    this.cache.set(key, fetching, 0);
    const part = await fetching.catch(() => undefined);
    if (part) this.cache.set(key, fetching, part.size);
    else this.cache.delete(key);
    return fetching;
  }
}
