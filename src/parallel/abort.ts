import { wrongValue } from "../sparse/checks.ts";

/** A signal gets one listener however many solves share it, because Node warns of a leak at the eleventh. */
const watchers: WeakMap<AbortSignal, Set<() => void>> = new WeakMap();

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw wrongValue("signal", "an AbortSignal", signal);
  }
  if (signal?.aborted) throw signal.reason;
}

function notifyWatchers({ target }: Event): void {
  for (const watcher of watchers.get(target as AbortSignal) ?? []) watcher();
}

/** Calls `onAbort` when the signal aborts. Returns a function that ends the watch. */
export function watchSignal(signal: AbortSignal | undefined, onAbort: () => void): () => void {
  if (!signal) return (): void => {};
  const all = watchers.get(signal) ?? new Set();
  watchers.set(signal, all.add(onAbort));
  signal.addEventListener("abort", notifyWatchers);
  return (): void => {
    all.delete(onAbort);
    if (all.size === 0) signal.removeEventListener("abort", notifyWatchers);
  };
}
