// The beginning and the end of a batch: it connects, gives up when it must, and cleans up whatever happened.
import { watchSignal } from "../parallel/abort.ts";
import type { Failure } from "../parallel/batch.ts";
import type { Result } from "../problem/result.ts";
import { readAddress } from "./address.ts";
import type { Source } from "./backlog.ts";
import { Batch } from "./batch.ts";
import { Channel } from "./channel.ts";
import { ClusterError } from "./cluster-error.ts";
import { Connection } from "./connection.ts";
import { loadLibraries } from "./libraries.ts";
import type { ClusterSettings } from "./settings.ts";
import { atMost, untilAborted } from "./waiting.ts";
import { PATIENCE_SECONDS, Workforce } from "./workforce.ts";

const WATCH_MILLISECONDS: number = 100;
/** What cannot be deleted in this time is left to expire. */
const CLEAN_UP_SECONDS: number = 3;

/** The settings must have been checked. */
export async function runBatch(source: Source, settings: ClusterSettings): Promise<Array<Result | Failure>> {
  const { redis, signal, patience } = settings;
  const address = readAddress(redis);
  const libraries = await loadLibraries();
  if (source.total === 0) return [];
  const connection = new Connection(libraries, address);
  const ending = new AbortController();
  const endWatch = watchSignal(signal, () => ending.abort(signal?.reason));
  const timer = setInterval(() => {
    if (connection.secondsLost > (patience ?? PATIENCE_SECONDS)) {
      ending.abort(new ClusterError(connection.describeLoss()));
    }
  }, WATCH_MILLISECONDS);
  try {
    signal?.throwIfAborted();
    await untilAborted(connection.open(), ending.signal);
    const channel = new Channel(libraries, connection);
    const workforce = new Workforce(address.label, patience);
    const running = new Batch(source, { ...settings, signal: ending.signal }, channel, workforce).run();
    const clear = (): Promise<void> => channel.clear();
    return await untilAborted(running, ending.signal).finally(() =>
      atMost(CLEAN_UP_SECONDS, running.then(clear, clear)),
    );
  } finally {
    clearInterval(timer);
    endWatch();
    connection.close();
  }
}
