// The problems of a batch that are still to be sent, cut into groups.

import type { Terms } from "../parallel/messages.ts";
import { replayTerms } from "../parallel/task.ts";
import type { ProblemInput } from "../problem/problem.ts";
import type { Shipment } from "./channel.ts";
import { type Packed, Packer } from "./packer.ts";

export interface Source {
  total: number;
  /** Called once for each index, in order, when that problem's turn comes. */
  load(index: number): ProblemInput | Promise<ProblemInput>;
}

/** Problems on their way to a worker. */
export interface Consignment extends Shipment {
  indices: number[];
  /** How often a worker has died with these problems. */
  deaths: number;
  /** How often their job has ended without an answer for another reason. */
  setbacks: number;
  /** Set once a worker has begun on it with nothing else in hand. */
  hasRunAlone?: boolean;
}

/** Long enough to hide a job's round trips, and short enough to share out evenly and to repeat. */
const GROUP_SECONDS: number = 0.2;
const MOST_IN_GROUP: number = 500;
const MOST_GROUP_BYTES: number = 2 ** 23;
/** The smallest solve takes about as long as this many more bytes of problem would. */
const OVERHEAD_BYTES: number = 2000;
/** Until the first answer: some ten times the usual. */
const FIRST_SECONDS_PER_BYTE: number = 1e-6;

/** After one death a problem goes in a group of its own, and after this many it has a worker to itself. */
const DEATHS_BEFORE_ISOLATION: number = 2;

function weightOf({ size }: Packed): number {
  return size + OVERHEAD_BYTES;
}

export class Backlog {
  private readonly source: Source;
  private readonly makeTerms: () => Terms;
  private readonly onRefusal: (index: number, error: unknown) => void;
  private readonly packer: Packer = new Packer();
  private readonly repeats: Consignment[] = [];
  private terms: Packed | undefined;
  private next: number = 0;
  private groups: number = 0;
  /** Sums over the groups answered, in which the older count for less. */
  private timed: { seconds: number; weight: number } = { seconds: FIRST_SECONDS_PER_BYTE, weight: 1 };

  constructor(source: Source, makeTerms: () => Terms, onRefusal: (index: number, error: unknown) => void) {
    this.source = source;
    this.makeTerms = makeTerms;
    this.onRefusal = onRefusal;
  }

  get isEmpty(): boolean {
    return this.next === this.source.total && this.repeats.length === 0;
  }

  /** The next group, or nothing if all that remained was refused. Groups shrink at the end, to keep `window` busy. */
  async take(window: number): Promise<Consignment | undefined> {
    if (this.repeats.length > 0) return this.repeats.shift();
    const most = Math.min(MOST_IN_GROUP, (this.source.total - this.next) / window);
    const mostWeight = Math.min(MOST_GROUP_BYTES, (GROUP_SECONDS * this.timed.weight) / this.timed.seconds);
    const [indices, problems]: [number[], Packed[]] = [[], []];
    for (let weight = 0; this.next < this.source.total && problems.length < most && weight < mostWeight; ) {
      const index = this.next++;
      try {
        this.terms ??= this.packer.pack(this.makeTerms());
        const problem = this.packer.packProblem(await this.source.load(index));
        weight += weightOf(problem);
        problems.push(problem);
        indices.push(index);
      } catch (error) {
        this.onRefusal(index, error);
      }
    }
    if (!this.terms || problems.length === 0) return undefined;
    return { group: this.groups++, terms: this.terms, problems, indices, deaths: 0, setbacks: 0, isAlone: false };
  }

  /** Learns from how long a group took. */
  noteTime({ problems }: Consignment, seconds: number): void {
    const weight = problems.reduce((sum, problem) => sum + weightOf(problem), 0);
    this.timed = { seconds: this.timed.seconds / 2 + seconds, weight: this.timed.weight / 2 + weight };
  }

  private repeat(from: Consignment, changes: Partial<Consignment>): void {
    this.repeats.push({ ...from, ...changes, hasRunAlone: false, group: this.groups++ });
  }

  private repeatOne(from: Consignment, at: number, changes: Partial<Consignment>): void {
    this.repeat(from, { problems: [from.problems[at]], indices: [from.indices[at]], ...changes });
  }

  repeatAfterSetback(lost: Consignment): void {
    this.repeat(lost, { setbacks: lost.setbacks + 1 });
  }

  repeatAfterDeath(lost: Consignment): void {
    const deaths = lost.deaths + 1;
    for (const at of lost.indices.keys()) {
      this.repeatOne(lost, at, { deaths, isAlone: deaths >= DEATHS_BEFORE_ISOLATION });
    }
  }

  replay(from: Consignment, at: number, stopAfter: number): void {
    this.repeatOne(from, at, { terms: this.packer.pack(replayTerms(this.makeTerms(), stopAfter)) });
  }
}
