import { Bench } from "tinybench";

/** A single run shorter than this can be mostly compilation or noise. */
const SHORT_SECONDS: number = 0.5;

export interface Timed<Value> {
  value: Value;
  seconds: number;
}

/** The median time of each task, run at least `runs` times and for at least `seconds`. */
export function medianSeconds(tasks: ReadonlyArray<() => unknown>, runs: number, seconds: number): number[] {
  const bench = new Bench({ iterations: runs, time: 1000 * seconds, warmup: false, throws: true });
  for (const [index, task] of tasks.entries()) bench.add(`task ${index}`, () => void task(), { async: false });
  return bench.runSync().map(({ result }) => (result.state === "completed" ? result.latency.p50 / 1000 : Number.NaN));
}

/** Tasks take turns, and each gets the median time of its best round: what else runs on the machine can only slow it. */
export function interleavedSeconds(tasks: ReadonlyArray<() => unknown>, rounds: number, seconds: number): number[] {
  const samples = Array.from({ length: rounds }, () => medianSeconds(tasks, 1, seconds));
  return tasks.map((_, index) => Math.min(...samples.map((round) => round[index])));
}

/** Times a task. A short one is repeated, and gives its median time and its last value. */
export function timed<Value>(task: () => Value, repeatSeconds: number = 0.025): Timed<Value> {
  const start = performance.now();
  let value = task();
  let seconds = (performance.now() - start) / 1000;
  const repeat = (): void => {
    value = task();
  };
  if (seconds < SHORT_SECONDS) [seconds] = medianSeconds([repeat], 3, repeatSeconds);
  return { value, seconds };
}
