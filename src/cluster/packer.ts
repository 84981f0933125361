// Takes the large arrays out of a problem, as parts. Checking is left to the workers, so the
// caller's time for a problem goes only to what it does not share with the last few.
import { InputError } from "../input-error.ts";
import { isPlainRecord } from "../parallel/postable.ts";
import type { ProblemInput } from "../problem/problem.ts";
import { toModel } from "../problem/validate.ts";
import { toCsc } from "../sparse/construct.ts";
import { isNumbers, Reference } from "./codec.ts";
import { type Part, PartMaker } from "./parts.ts";

export interface Packed {
  /** With a `Reference` in place of each large array. */
  value: unknown;
  parts: Map<string, Part>;
  /** Roughly, in bytes, with the parts. */
  size: number;
}

/** A shorter array costs less to repeat than to name and fetch. */
const LEAST_PART_LENGTH: number = 128;
const DEEPEST: number = 5;
/** Dense rows in these fields travel without their zeros. */
const MATRIX_FIELDS: string[] = ["Q", "A", "G"];

function isVector(value: unknown): value is ArrayLike<unknown> & object {
  if (value instanceof Float64Array || value instanceof Int32Array || isNumbers(value)) return true;
  return Array.isArray(value) && value.findIndex((entry) => typeof entry !== "string") < 0;
}

function refer(part: Part, packed: Packed): Reference {
  packed.parts.set(part.name, part);
  packed.size += part.size;
  return new Reference(part.name);
}

export class Packer {
  private readonly parts: PartMaker = new PartMaker();

  /** Throws an `InputError` at anything but plain data. */
  pack(value: unknown): Packed {
    const packed: Packed = { value: undefined, parts: new Map(), size: 0 };
    packed.value = this.replace(value, "", packed, 0);
    this.parts.forgetOld(packed.size);
    return packed;
  }

  packProblem(problem: ProblemInput): Packed {
    try {
      return this.pack(problem);
    } catch {
      // Validation makes plain data of any other form of a problem, or says what is wrong in the words of `solve`.
      return this.pack(toModel(problem));
    }
  }

  private replace(value: unknown, field: string, packed: Packed, depth: number): unknown {
    if (value === undefined || ["number", "string", "boolean"].includes(typeof value)) return value;
    const known = this.parts.recall(value);
    if (known) return refer(known, packed);
    if (isVector(value)) {
      if (value.length >= LEAST_PART_LENGTH) return refer(this.parts.make(value), packed);
      packed.size += 8 * value.length;
      return value;
    }
    if (Array.isArray(value) && MATRIX_FIELDS.includes(field) && value.length * value[0].length >= LEAST_PART_LENGTH) {
      return refer(this.parts.make(value, toCsc(value)), packed);
    }
    if (depth === DEEPEST) throw new InputError("the data is nested too deeply");
    if (Array.isArray(value)) return Array.from(value, (entry) => this.replace(entry, "", packed, depth + 1));
    if (!isPlainRecord(value)) throw new InputError("the data is not plain");
    return Object.fromEntries(Object.keys(value).map((key) => [key, this.replace(value[key], key, packed, depth + 1)]));
  }
}
