// The assets by name, and numbers given for each.
import { type Rule, readNumber, readNumbers } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { wrongValue } from "../sparse/checks.ts";
import type { ByAsset } from "./types.ts";

export function isPlainObject(value: unknown): value is Readonly<Record<string, number>> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export class Universe {
  readonly names: readonly string[];
  private readonly indices: Map<string, number> = new Map();

  constructor(names: readonly string[]) {
    if (!Array.isArray(names)) throw wrongValue("assets", "an array of names", names);
    if (names.length === 0) throw new InputError("assets must name at least one asset");
    for (const [i, name] of names.entries()) {
      if (typeof name !== "string") throw wrongValue(`assets[${i}]`, "a string", name);
      if (this.indices.has(name)) throw new InputError(`assets[${i}] repeats ${JSON.stringify(name)}`);
      this.indices.set(name, i);
    }
    this.names = [...names];
  }

  has(name: string): boolean {
    return this.indices.has(name);
  }

  byName(values: Float64Array): Record<string, number> {
    return Object.fromEntries(this.names.map((name, j) => [name, values[j]]));
  }

  indexOf(name: string, place: string): number {
    const index = this.indices.get(name);
    if (index === undefined)
      throw new InputError(`${place} names ${JSON.stringify(name)}, which is not among the assets`);
    return index;
  }

  /** A name that is left out gets `absent`, and is an error without that. */
  read(given: ByAsset, rule: Rule, place: string, absent: number = Number.NaN): Float64Array {
    const { names } = this;
    // Not by a `length` field, which could be an asset.
    if (typeof given === "number" || Array.isArray(given) || ArrayBuffer.isView(given)) {
      return readNumbers(given, names.length, rule, place);
    }
    if (!isPlainObject(given)) {
      throw wrongValue(place, "a number, an array, or a plain object of numbers by asset", given);
    }
    const values = new Float64Array(names.length).fill(absent);
    for (const [name, value] of Object.entries(given)) {
      values[this.indexOf(name, place)] = readNumber(value, rule, `${place}[${JSON.stringify(name)}]`);
    }
    const missing = values.findIndex(Number.isNaN);
    if (missing >= 0) throw new InputError(`${place} has no value for ${JSON.stringify(names[missing])}`);
    return values;
  }
}
