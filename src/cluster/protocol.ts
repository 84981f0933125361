// What callers and workers agree on.
//
// BullMQ holds a job's data as JSON, so a job only names bytes that lie in its batch's hash: a group of problems, and
// the large arrays ("parts") that the group refers to by name. The answers go to the batch's stream.
import type { Terms } from "../parallel/messages.ts";
import type { ProblemInput } from "../problem/problem.ts";
import type { Result } from "../problem/result.ts";
import type { IterationReport } from "../problem/settings.ts";

export interface JobData {
  /** A UUID. */
  batch: string;
  /** Its field in the hash. A group that is sent again gets a new one. */
  group: number;
  /** The names of parts that several problems use, which a worker keeps. */
  sharedParts: string[];
  ownParts: string[];
  /** Whether the worker is to run nothing beside it, so that a death can be blamed on it. */
  isAlone: boolean;
}

export interface Group {
  terms: Terms;
  problems: ProblemInput[];
}

/** How one problem went: it has a result or an error. */
export interface Answer {
  reports: IterationReport[];
  log: string[];
  result?: Result;
  error?: { message: string; isInputError: boolean };
}

export interface GroupAnswer {
  answers: Answer[];
  seconds: number;
}

/** Posted in place of an answer as a lone job begins. Until then it may be waiting behind the problem at fault. */
export const BEGUN: Buffer = Buffer.alloc(0);

export const PREFIX: string = "sparse-qp";
/** How long a key outlives the last process that cared for it. */
export const LEASE_SECONDS: number = 120;
/** Never set. Deleting it shows that a server takes writes, even when it is full. */
export const PROBE_KEY: string = `${PREFIX}:probe`;
/** Rises with any change to what travels. A test holds the digest of a sample beside it. */
export const WIRE_FORMAT: number = 2;

/** A caller and a worker must be of the same edition. */
export function editionOf(version: string): string {
  return `${version}+wire.${WIRE_FORMAT}`;
}

/** Each edition has its own queue, so that two can share a Redis during an upgrade. */
export function queueName(version: string): string {
  return `v${editionOf(version)}`;
}

export function inputKey(batch: string): string {
  return `${PREFIX}:batch:${batch}:input`;
}

export function answersKey(batch: string): string {
  return `${PREFIX}:batch:${batch}:answers`;
}
