// A batch as its caller sees it: a window of groups in the queue, refilled as their answers come.
import { InputError } from "../input-error.ts";
import { checkSignal } from "../parallel/abort.ts";
import { type Failure, toFailure } from "../parallel/batch.ts";
import type { Terms } from "../parallel/messages.ts";
import { copySettings } from "../parallel/task.ts";
import type { Result } from "../problem/result.ts";
import { Backlog, type Consignment, type Source } from "./backlog.ts";
import type { Channel } from "./channel.ts";
import { ClusterError } from "./cluster-error.ts";
import { type Answer, BEGUN, type GroupAnswer } from "./protocol.ts";
import { readGroupAnswer } from "./readers.ts";
import type { ClusterSettings } from "./settings.ts";
import type { Workforce } from "./workforce.ts";

/** A group at work and one in waiting, for each problem that the workers take at once. */
const GROUPS_PER_SLOT: number = 2;
const AUDIT_MILLISECONDS: number = 1000;
/** Packing pauses after this long, so that workers get the first groups while later ones are made. */
const PACKING_MILLISECONDS: number = 20;
/** A restart of Redis can cost a group two jobs: one is lost, and the next finds its shared parts gone. */
const MOST_SETBACKS: number = 3;
/** For a problem that is never seen to begin alone, and so is never proved to be at fault. */
const MOST_DEATHS: number = 10;
/** BullMQ's reason for failing a job whose worker fell silent. */
const STALLED: RegExp = /stalled more than/;

function termsOf({ redis, patience, workers, onProgress, signal, ...settings }: ClusterSettings): Terms {
  const { onIteration, threads = 1, ...common } = settings;
  return { settings: copySettings({ ...common, threads }), wantsReports: onIteration !== undefined };
}

export class Batch {
  private readonly channel: Channel;
  private readonly workforce: Workforce;
  private readonly settings: ClusterSettings;
  private readonly backlog: Backlog;
  /** By group. An answer to any other group is a repeat, and is ignored. */
  private readonly awaited: Map<number, Consignment> = new Map();
  private readonly results: Array<Result | Failure>;
  private done: number = 0;
  private window: number = 0;

  constructor(source: Source, settings: ClusterSettings, channel: Channel, workforce: Workforce) {
    this.channel = channel;
    this.workforce = workforce;
    this.settings = settings;
    this.results = new Array(source.total);
    const onRefusal = (index: number, error: unknown): void => this.finish(index, toFailure(error));
    this.backlog = new Backlog(source, () => termsOf(settings), onRefusal);
  }

  async run(): Promise<Array<Result | Failure>> {
    let auditedAt = -Infinity;
    while (this.done < this.results.length) {
      checkSignal(this.settings.signal);
      if (this.window === 0 || performance.now() - auditedAt > AUDIT_MILLISECONDS) {
        await this.audit();
        auditedAt = performance.now();
      }
      await this.feed();
      await this.collect(!this.canFeed() && this.done < this.results.length);
    }
    return this.results;
  }

  private finish(index: number, result: Result | Failure): void {
    const { signal, onProgress } = this.settings;
    checkSignal(signal);
    this.results[index] = result;
    this.done++;
    onProgress?.({ done: this.done, total: this.results.length, index, result });
  }

  private canFeed(): boolean {
    return this.awaited.size < this.window && !this.backlog.isEmpty;
  }

  private async feed(): Promise<void> {
    const consignments: Consignment[] = [];
    const until = performance.now() + PACKING_MILLISECONDS;
    while (this.canFeed() && performance.now() < until) {
      const consignment = await this.backlog.take(this.window);
      if (!consignment) break;
      this.awaited.set(consignment.group, consignment);
      consignments.push(consignment);
    }
    await this.channel.send(consignments);
  }

  private settle(consignment: Consignment): void {
    this.awaited.delete(consignment.group);
    this.channel.settle(consignment);
  }

  private failAll({ indices }: Consignment, error: unknown): void {
    for (const index of indices) this.finish(index, toFailure(error));
  }

  private async collect(waits: boolean): Promise<void> {
    for (const [group, bytes] of await this.channel.receive(waits)) {
      const consignment = this.awaited.get(group);
      if (!consignment) continue;
      if (bytes.equals(BEGUN)) consignment.hasRunAlone = true;
      else this.acceptGroup(consignment, bytes);
    }
  }

  private acceptGroup(consignment: Consignment, bytes: Buffer): void {
    this.settle(consignment);
    let reply: GroupAnswer;
    try {
      reply = readGroupAnswer(bytes, consignment.indices.length);
    } catch (error) {
      this.failAll(consignment, error);
      return;
    }
    this.backlog.noteTime(consignment, reply.seconds);
    for (const [at, answer] of reply.answers.entries()) {
      checkSignal(this.settings.signal);
      const outcome = this.outcomeOf(consignment, at, answer);
      if (outcome) this.finish(consignment.indices[at], outcome);
    }
  }

  /** Reports come with the result. To stop at one is to have the solve repeated up to it, with no outcome as yet. */
  private outcomeOf(consignment: Consignment, at: number, answer: Answer): Result | Failure | undefined {
    const { reports, log, result, error } = answer;
    for (const line of log) console.error(line);
    try {
      const stop = reports.find((report) => this.settings.onIteration?.(report, consignment.indices[at]) === false);
      if (!stop) return result ?? toFailure(new (error?.isInputError ? InputError : Error)(error?.message));
      this.backlog.replay(consignment, at, stop.iteration);
      return undefined;
    } catch (thrown) {
      return toFailure(thrown);
    }
  }

  /** Sizes the window to the workers, and sends again the groups whose jobs ended without an answer. */
  private async audit(): Promise<void> {
    const [ended, workers] = await Promise.all([this.channel.renew(), this.channel.listWorkers()]);
    // A worker answers before it ends its job, so this read leaves only the lost ones.
    await this.collect(false);
    if (this.done === this.results.length) return;
    const slots = this.workforce.countSlots(workers);
    this.window = Math.min(GROUPS_PER_SLOT * slots, this.settings.workers ?? Infinity);
    if (ended.some(({ group }) => this.awaited.has(group))) await this.channel.takeStock();
    // A worker that Redis refuses cannot renew its locks, and so only seems to have died.
    const trouble = workers.find((worker) => worker.trouble)?.trouble;
    for (const { group, reason } of ended) {
      const lost = this.awaited.get(group);
      if (lost) this.recover(lost, trouble && STALLED.test(reason) ? trouble : reason);
    }
  }

  /** A death may be the fault of one problem. Any other loss that keeps recurring is the cluster's, and ends the batch. */
  private recover(lost: Consignment, reason: string): void {
    this.settle(lost);
    if (STALLED.test(reason)) {
      if (!lost.hasRunAlone && lost.deaths < MOST_DEATHS) this.backlog.repeatAfterDeath(lost);
      else this.failAll(lost, new ClusterError("the worker died each time that it had this problem"));
    } else if (lost.setbacks < MOST_SETBACKS) this.backlog.repeatAfterSetback(lost);
    else if (reason) throw new ClusterError(`the workers keep failing a job: ${reason}`);
    else
      throw new ClusterError("jobs keep vanishing, as when Redis is full and its maxmemory-policy is not noeviction");
  }
}
