import { setFlagsFromString } from "node:v8";
import { serve } from "../cluster/serve.ts";
import { InputError } from "../input-error.ts";
import { type Command, ExitCode, type FlagValues } from "./command.ts";
import { positiveOf, redisUrlOf } from "./redis-flags.ts";
import { printError } from "./terminal.ts";
import { packageVersion } from "./version.ts";

const STOP_SIGNALS: readonly NodeJS.Signals[] = ["SIGTERM", "SIGINT"];
const LOCK_SECONDS: number = 10;
const LONGEST_LOCK_SECONDS: number = 86_400;

export const command: Command = {
  operands: "--redis URL",
  description:
    "Solves the problems that sparse-qp/cluster and sparse-qp solve --redis queue in Redis. Start one on each\n" +
    "machine. On SIGTERM or Ctrl-C it finishes the work in hand and exits with 0; a second signal ends it at once.",
  flags: {
    redis: {
      value: "URL",
      help: "redis://user:password@host:port/database, or rediss:// for TLS (default: REDIS_URL)",
    },
    workers: { value: "COUNT", help: "The most problems to solve at once (default and limit: the cores)" },
    "lock-time": {
      value: "SECONDS",
      help: `How long its work waits if it dies or is cut off (default: ${LOCK_SECONDS})`,
    },
  },
  run: work,
};

/** Afterwards a signal has its usual effect again. */
function nextStopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const onSignal = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  });
}

async function work(operands: string[], flags: FlagValues): Promise<ExitCode> {
  if (operands.length > 0) throw new InputError("worker takes only options, as in: sparse-qp worker --redis URL");
  const options = {
    workers: positiveOf(flags, "workers", "whole number"),
    lockSeconds: Math.min(positiveOf(flags, "lock-time", "number") ?? LOCK_SECONDS, LONGEST_LOCK_SECONDS),
    redis: redisUrlOf(flags),
  };
  // Buffers from Redis count against a small heap, which V8 would otherwise collect whole after every few jobs.
  setFlagsFromString("--heap-growing-percent=1000");
  const signalled = nextStopSignal();
  // Starting waits for a Redis that takes no writes, and a signal must end that too.
  const stop = await Promise.race([serve({ ...options, version: packageVersion(), log: printError }), signalled]);
  await signalled;
  printError("finishing the work in hand");
  await stop?.();
  // If Redis was away, BullMQ still has timers, and a thread may still be solving.
  process.exit(ExitCode.success);
}
