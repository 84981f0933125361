// JavaScript drops the arguments that a function does not declare. A public function that could be misread as taking
// more ends in `...extra: []`, which adds nothing to its type, and refuses what it finds there.
import { InputError } from "../input-error.ts";

/** For each function, the index that `Array.from` would pass it next. */
const nextIndices: Map<string, number> = new Map();

/** Whether `extra` is the index and the list that `map`, `forEach` and `reduce` pass after an item. */
export function isCallback(item: unknown, extra: readonly unknown[]): boolean {
  if (extra.length !== 2 || (typeof extra[0] !== "number" && typeof extra[0] !== "string")) return false;
  const [key, list] = extra;
  return typeof list === "object" && list !== null && key in list && Reflect.get(list, key) === item;
}

/** `last` is the last argument that the function does take. */
export function refuseExtra(name: string, last: unknown, extra: readonly unknown[], advice?: string): void {
  if (extra.length === 0 || extra.every((argument) => argument === undefined) || isCallback(last, extra)) return;
  const count = `${extra.length} more ${extra.length === 1 ? "argument" : "arguments"}`;
  throw new InputError(`${name} was given ${count} than it takes${advice ? `: ${advice}` : ""}`);
}

/**
 * The same for a function of one argument, which may also serve in `Array.from(items, f)`. That passes an index but no
 * list, so the index is told from a stray number only by counting up from 0.
 */
export function refuseSecond(name: string, first: unknown, extra: readonly unknown[], advice?: string): void {
  const isIndex = extra.length === 1 && (extra[0] === 0 || extra[0] === (nextIndices.get(name) ?? 0));
  if (isIndex) nextIndices.set(name, (extra[0] as number) + 1);
  else refuseExtra(name, first, extra, advice);
}
