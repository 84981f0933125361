// Any solver that can be run as a command. bench/README.md gives the protocol.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Model } from "../../src/problem/model.ts";
import { symmetricProduct } from "../../src/sparse/products.ts";
import type { Criteria } from "../judge/judge.ts";
import { senseSign } from "../judge/terms.ts";
import { ONCE, type Outcome, outcomeOf, patience, type Repeats, type Reply, type Runner, STEADY } from "./runner.ts";

const WORD: number = Float64Array.BYTES_PER_ELEMENT;

/** Runs one command on the problem at hand. */
type Trial = (command: string, timeLimit: number, repeats: Repeats) => Promise<Outcome>;

/** Several commands are the back ends of one solver, and each problem gets the best of those that solve it. */
export class OutsideSolver implements Runner {
  private readonly commands: readonly string[];

  constructor(commands: readonly string[]) {
    this.commands = commands;
  }

  async run(model: Model, criteria: Criteria, timeLimit: number, repeats: Repeats = STEADY): Promise<Outcome> {
    if (model.quadraticRows) return outcomeOf(undefined, model, criteria, timeLimit);
    const folder = mkdtempSync(join(tmpdir(), "sparse-qp-"));
    const [problem, answer] = ["problem", "answer"].map((name) => join(folder, name));
    const trial: Trial = async (command, limit, rule) => {
      rmSync(answer, { force: true });
      const ended = await execute(
        command,
        [problem, answer, rule.runs, rule.seconds, rule.cutoff],
        patience(limit, rule),
      );
      const reply = ended ? readReply(answer, senseSign(model)) : undefined;
      return outcomeOf(reply, model, criteria, timeLimit);
    };
    try {
      writeProblem(problem, model);
      return await (this.commands.length === 1
        ? trial(this.commands[0], timeLimit, repeats)
        : this.race(trial, timeLimit, repeats));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  close(): void {}

  /** Each back end gets one solve, which is cut off once it has clearly lost. The rest are then repeated. */
  private async race(trial: Trial, timeLimit: number, repeats: Repeats): Promise<Outcome> {
    const heats: Array<Outcome & { command: string }> = [];
    let allowed = timeLimit;
    for (const command of this.commands) {
      const heat = await trial(command, allowed, ONCE);
      heats.push({ ...heat, command });
      if (heat.verdict === "solved") allowed = Math.min(allowed, 2 * heat.first);
    }
    const finishers = heats.filter(({ verdict }) => verdict === "solved");
    if (finishers.length === 0) return heats[0];
    const winner = finishers.reduce((a, b) => (b.first < a.first ? b : a));
    let { seconds, best } = winner;
    for (const { command } of finishers.filter(({ first }) => first < repeats.cutoff)) {
      const final = await trial(command, timeLimit, repeats);
      if (final.verdict === "solved" && final.best < best) ({ seconds, best } = final);
    }
    return { ...winner, seconds, best };
  }
}

export interface OutsideSearch {
  isProved: boolean;
  /** NaN without a point. */
  objective: number;
  seconds?: number;
}

/** One solve of a problem with integers, which the command itself ends at the time limit. */
export async function searchOutside(command: string, model: Model, timeLimit: number): Promise<OutsideSearch> {
  const folder = mkdtempSync(join(tmpdir(), "sparse-qp-"));
  const [problem, answer] = ["problem", "answer"].map((name) => join(folder, name));
  try {
    writeProblem(problem, model);
    const ended = await execute(command, [problem, answer, 1, 0, timeLimit], patience(2 * timeLimit, ONCE));
    if (!ended) return { isProved: false, objective: Number.NaN };
    const [[solved], [seconds], x] = readArrays(answer);
    const slopes = x.length > 0 ? symmetricProduct(model.Q, x) : x;
    const objective = model.c.reduce((sum, cost, j) => sum + (cost + slopes[j] / 2) * x[j], model.offset);
    return { isProved: solved === 1, objective, seconds };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Whether the command ended well. One that cannot be started throws. */
async function execute(command: string, extra: Array<string | number>, timeout: number): Promise<boolean> {
  const [program, ...given] = command.trim().split(/\s+/);
  const child = spawn(program, [...given, ...extra.map(String)], { stdio: "ignore" });
  const timer = setTimeout(() => child.kill("SIGKILL"), timeout);
  try {
    const [code] = await once(child, "exit");
    return code === 0;
  } finally {
    clearTimeout(timer);
  }
}

function writeProblem(path: string, model: Model): void {
  const { Q, A, cones } = model;
  const [c, curvatures] = [model.c, Q.values].map((values) => values.map((value) => senseSign(model) * value));
  writeArrays(path, [
    ...[c, Q.colPtr, Q.rowIdx, curvatures, A.colPtr, A.rowIdx, A.values],
    ...[model.rowLower, model.rowUpper, model.lower, model.upper],
    ...(cones ? [cones.sizes, cones.G.colPtr, cones.G.rowIdx, cones.G.values, cones.h] : [[], [], [], [], []]),
    ...(model.integers ? [model.integers] : []),
  ]);
}

function readReply(path: string, sign: number): Reply {
  const arrays = readArrays(path);
  if (arrays.length !== 6) throw new Error(`an outside solver's answer holds 6 arrays, not ${arrays.length}`);
  const [[solved, iterations, threads], times, x, ...multipliers] = arrays;
  const [rowDuals, boundDuals, coneDuals] = multipliers.map((values) => values.map((value) => sign * value));
  const claim = { status: "optimal" as const, x, rowDuals, boundDuals, coneDuals, iterations, threads };
  return { times: [...times], claim: solved === 1 ? claim : undefined };
}

export function writeArrays(path: string, arrays: ArrayLike<number>[]): void {
  for (const array of arrays.flatMap((it) => [[it.length], it]))
    appendFileSync(path, new Uint8Array(new Float64Array(array).buffer));
}

export function readArrays(path: string): Float64Array[] {
  const bytes = new Uint8Array(readFileSync(path));
  const words = new Float64Array(bytes.buffer, 0, Math.floor(bytes.length / WORD));
  const arrays: Float64Array[] = [];
  for (let at = 0; at < words.length; at += 1 + words[at]) {
    const fits = Number.isInteger(words[at]) && words[at] >= 0 && at + words[at] < words.length;
    if (!fits)
      throw new Error(`array ${arrays.length + 1} of an outside solver's file cannot have length ${words[at]}`);
    arrays.push(words.subarray(at + 1, at + 1 + words[at]));
  }
  return arrays;
}
