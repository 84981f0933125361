// What goes wrong in a worker: for its log, where each cause appears once, and for its callers.
import type { Connection } from "./connection.ts";
import { Recent } from "./recent.ts";
import { isRefusal } from "./refusal.ts";

/** A cause is logged again only after it has been absent for this long. */
const QUIET_MILLISECONDS: number = 60_000;
/** BullMQ repeats a refused command within 7 s, so a refusal that has not recurred in this time is over. */
const CURRENT_MILLISECONDS: number = 8000;
const REMEMBERED_CAUSES: number = 100;

export class Troubles {
  private readonly connection: Connection;
  private readonly log: (line: string) => void;
  private readonly lastSeen: Recent<string, number> = new Recent();
  private refusal: { reason: string; at: number } | undefined;

  constructor(connection: Connection, log: (line: string) => void) {
    this.connection = connection;
    this.log = log;
  }

  /** Lines that differ only in their ids and numbers have one cause. */
  logOnce(line: string): void {
    const cause = line.replace(/[\da-f-]*\d[\da-f-]*/g, "");
    const now = performance.now();
    if (now - (this.lastSeen.get(cause) ?? -Infinity) > QUIET_MILLISECONDS) this.log(line);
    this.lastSeen.set(cause, now, 1);
    this.lastSeen.shrinkTo(REMEMBERED_CAUSES);
  }

  async report(error: Error): Promise<void> {
    const isConnected = this.connection.secondsLost === 0 && !("syscall" in error);
    // The connection tells of its own loss, but not of a password that is refused when it comes back.
    if (!isConnected && !isRefusal(error)) return;
    const reason = await this.connection.explain(error);
    if (isConnected && isRefusal(error)) this.refusal = { reason, at: performance.now() };
    this.logOnce(reason);
  }

  noteJobTaken(): void {
    this.refusal = undefined;
  }

  /** What may be keeping the worker from taking jobs. */
  get current(): string | undefined {
    return this.refusal && performance.now() - this.refusal.at < CURRENT_MILLISECONDS ? this.refusal.reason : undefined;
  }
}
