/** Kept here since the global is a getter, and a tiny solve asks the time twenty times. */
const CLOCK: Pick<Performance, "now"> = performance;

/** In milliseconds. */
export function now(): number {
  return CLOCK.now();
}
