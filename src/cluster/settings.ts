import type { BatchSettings } from "../parallel/batch.ts";

export interface ClusterSettings extends BatchSettings {
  /** `redis://user:password@host:port/database`, or `rediss://…` for TLS. The default is `REDIS_URL`. */
  redis?: string | undefined;
  /** The most problems to solve at once. The default is as many as the workers take. */
  workers?: number | undefined;
  /** Seconds to wait while there is no worker, or the connection is lost. The default is 30, but 5 for a first worker. */
  patience?: number | undefined;
}
