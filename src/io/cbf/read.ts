// The Conic Benchmark Format: optimize cᵀx + offset, with runs of x and of Ax + b each in a cone.
import type { Model } from "../../problem/model.ts";
import { zeros } from "../../sparse/construct.ts";
import { Lines } from "../lines.ts";
import { integersField } from "../model-builder.ts";
import { toLimit } from "../numbers.ts";
import { ConeBuilder } from "../quadratic/cone-builder.ts";
import { quote } from "../syntax-error.ts";
import { Triplets } from "../triplets.ts";
import { readRuns } from "./domains.ts";
import { UNSUPPORTED_BLOCKS } from "./keywords.ts";
import { nextRecord, nextWords, readCount, readIndex } from "./records.ts";

const LATEST_VERSION: number = 4;

export function readCbf(text: string): Model {
  return new CbfReader(new Lines(text)).read();
}

class CbfReader {
  private readonly seen: Set<string> = new Set();
  private sense: Model["sense"] = "minimize";
  private offset: number = 0;
  private lower: Float64Array = new Float64Array(0);
  private upper: Float64Array = new Float64Array(0);
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  /** For each constraint its row of A, or else ~row for its row of G. */
  private places: Int32Array = new Int32Array(0);
  private readonly c: Triplets = new Triplets();
  private readonly A: Triplets = new Triplets();
  private readonly integers: Set<number> = new Set();
  private readonly cones: ConeBuilder = new ConeBuilder();
  private readonly lines: Lines;

  private readonly blocks: ReadonlyMap<string, () => void> = new Map([
    ["VER", (): void => this.readVersion()],
    ["OBJSENSE", (): void => this.readSense()],
    ["VAR", (): void => this.readVariables()],
    ["INT", (): void => this.readList(() => this.readInteger())],
    ["CON", (): void => this.readConstraints()],
    ["OBJACOORD", (): void => this.readList(() => this.readCost())],
    ["OBJBCOORD", (): void => this.readOffset()],
    ["ACOORD", (): void => this.readList(() => this.readCoefficient())],
    ["BCOORD", (): void => this.readList(() => this.readConstant())],
  ]);

  constructor(lines: Lines) {
    this.lines = lines;
  }

  read(): Model {
    const { lines, seen } = this;
    for (let words = nextWords(lines); words; words = nextWords(lines)) this.readBlock(words.join(" ").toUpperCase());
    if (seen.size === 0) throw lines.error("no model found: expected VER");
    const missing = ["OBJSENSE", "VAR"].find((keyword: string): boolean => !seen.has(keyword));
    if (missing) throw lines.error(`the file is truncated or incomplete: it has no ${missing}`);
    const { lower, upper, offset, sense } = this;
    const n = lower.length;
    if (n === 0) throw lines.error("no model found: the file has no variables");
    const [c, Q, A] = [this.c.toVector(n), zeros(n, n), this.A.toMatrix(this.rowLower.length, n)];
    const [rowLower, rowUpper] = [this.rowLower, this.rowUpper].map((limits) => Float64Array.from(limits, toLimit));
    const cones = this.cones.build(n);
    return {
      c,
      Q,
      A,
      rowLower,
      rowUpper,
      lower,
      upper,
      offset,
      sense,
      ...(cones && { cones }),
      ...integersField(this.integers),
    };
  }

  private readBlock(keyword: string): void {
    const { lines, seen } = this;
    const found = quote(lines.raw.trim());
    if (seen.size === 0 && keyword !== "VER") throw lines.error(`no model found: expected VER, but found ${found}`);
    if (keyword === "CHANGE") throw lines.error("sequences of problems are not supported (CHANGE)");
    if (seen.has(keyword)) throw lines.error(`the ${keyword} block appears twice`);
    seen.add(keyword);
    const read = this.blocks.get(keyword);
    const unsupported = UNSUPPORTED_BLOCKS.get(keyword);
    if (read) read();
    else if (unsupported) {
      const refusal = lines.error(`${unsupported} are not supported (${keyword})`);
      if (nextWords(lines)?.[0] !== "0") throw refusal;
    } else {
      const advice = /^\d/.test(keyword) ? "; the block above has more lines than it declares" : "";
      throw lines.error(`expected a keyword such as VAR or ACOORD, but found ${found}${advice}`);
    }
  }

  private readVersion(): void {
    const { lines } = this;
    const version = readCount(lines, nextRecord(lines, 1, "the version")[0]);
    if (version >= 1 && version <= LATEST_VERSION) return;
    throw lines.error(`the file has version ${version}, but this sparse-qp reads CBF versions 1 to ${LATEST_VERSION}`);
  }

  private readSense(): void {
    const [word] = nextRecord(this.lines, 1, "MIN or MAX");
    if (!/^(min|max)$/i.test(word)) throw this.lines.error(`expected MIN or MAX, but found ${quote(word)}`);
    this.sense = /^max/i.test(word) ? "maximize" : "minimize";
  }

  private readVariables(): void {
    const runs = readRuns(this.lines, "variables");
    this.lower = new Float64Array(runs.at(-1)?.end ?? 0);
    this.upper = new Float64Array(this.lower.length);
    for (const { start, end, lower, upper, cone } of runs) {
      this.lower.fill(lower, start, end);
      this.upper.fill(upper, start, end);
      if (!cone) continue;
      const head = this.cones.addCone(cone, end - start);
      for (let j = start; j < end; j++) this.cones.addCoefficient(head + j - start, j, 1);
    }
  }

  private readConstraints(): void {
    const runs = readRuns(this.lines, "constraints");
    this.places = new Int32Array(runs.at(-1)?.end ?? 0);
    for (const { start, end, lower, upper, cone } of runs) {
      if (cone) {
        const head = this.cones.addCone(cone, end - start);
        for (let i = start; i < end; i++) this.places[i] = ~(head + i - start);
        continue;
      }
      for (let i = start; i < end; i++) {
        this.places[i] = this.rowLower.length;
        this.rowLower.push(lower);
        this.rowUpper.push(upper);
      }
    }
  }

  private readList(readEntry: () => void): void {
    const count = readCount(this.lines, nextRecord(this.lines, 1, "the number of entries")[0]);
    for (let k = 0; k < count; k++) readEntry();
  }

  private readOffset(): void {
    this.offset = this.lines.finiteNumber(nextRecord(this.lines, 1, "the constant of the objective")[0]);
  }

  private readInteger(): void {
    this.integers.add(this.variableOf(nextRecord(this.lines, 1, "an integer variable")[0]));
  }

  private readCost(): void {
    const [variable, value] = nextRecord(this.lines, 2, "a variable and its cost");
    this.c.add(this.variableOf(variable), 0, this.lines.finiteNumber(value));
  }

  private readCoefficient(): void {
    const words = nextRecord(this.lines, 3, "a constraint, a variable and a value");
    const place = this.placeOf(words[0]);
    const variable = this.variableOf(words[1]);
    const value = this.lines.finiteNumber(words[2]);
    if (place < 0) this.cones.addCoefficient(~place, variable, value);
    else if (value !== 0) this.A.add(place, variable, value);
  }

  /** The constant of a linear constraint moves into its limits. */
  private readConstant(): void {
    const { lines, rowLower, rowUpper } = this;
    const [constraint, word] = nextRecord(lines, 2, "a constraint and its constant");
    const place = this.placeOf(constraint);
    const value = lines.finiteNumber(word);
    if (place < 0) {
      this.cones.addConstant(~place, value);
      return;
    }
    rowLower[place] -= value;
    rowUpper[place] -= value;
    if (toLimit(rowLower[place]) === Infinity || toLimit(rowUpper[place]) === -Infinity) {
      throw lines.error(`constraint ${constraint} has a limit out of all reach (a magnitude from 1e20 is infinite)`);
    }
  }

  private variableOf(word: string): number {
    return readIndex(this.lines, word, this.lower.length, "variable");
  }

  private placeOf(word: string): number {
    return this.places[readIndex(this.lines, word, this.places.length, "constraint")];
  }
}
