// What goes wrong in a worker: for its log, where each cause appears once, and for its callers.
import { Recent } from "./recent.ts";

/** A cause is logged again only after it has been absent for this long. */
const QUIET_MILLISECONDS: number = 60_000;
/** BullMQ repeats a refused command within 7 s, so a refusal that has not recurred in this time is over. */
const CURRENT_MILLISECONDS: number = 8000;
const REMEMBERED_CAUSES: number = 100;

export class Troubles {
  private readonly log: (line: string) => void;
  private readonly lastSeen: Recent<string, number> = new Recent();
  private latest: { reason: string; at: number } | undefined;

  constructor(log: (line: string) => void) {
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

  /** A refusal by Redis may keep the worker from taking jobs. */
  noteRefusal(reason: string): void {
    this.latest = { reason, at: performance.now() };
    this.logOnce(reason);
  }

  get current(): string | undefined {
    return this.latest && performance.now() - this.latest.at < CURRENT_MILLISECONDS ? this.latest.reason : undefined;
  }
}
