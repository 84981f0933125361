import type { HeapProfiler } from "node:inspector";
import { Session } from "node:inspector/promises";
import { importBuilt } from "../harness/built.ts";
import { readOptions } from "../harness/options.ts";
import { printFigure } from "../harness/report.ts";
import { quadcopter } from "../problems/budget-cases.ts";

const USAGE: string = `npm run bench:garbage

Samples what a controller's step allocates on the JavaScript heap, for a quadcopter at a horizon of 20.`;

const WARM_UP_STEPS: number = 3000;
const STEPS: number = 500;

/** The bytes allocated within calls of the functions that `isCounted` picks. */
function bytesWithin(head: HeapProfiler.SamplingHeapProfileNode, isCounted: (name: string) => boolean): number {
  let bytes = 0;
  const pending = [{ node: head, isWithin: false }];
  for (const { node, isWithin: isCallerWithin } of pending) {
    const isWithin = isCallerWithin || isCounted(node.callFrame.functionName);
    if (isWithin) bytes += node.selfSize;
    pending.push(...node.children.map((child) => ({ node: child, isWithin })));
  }
  return bytes;
}

async function sample(work: () => void): Promise<HeapProfiler.SamplingHeapProfileNode> {
  const session = new Session();
  const options = {
    samplingInterval: 512,
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  };
  session.connect();
  await session.post("HeapProfiler.startSampling", options);
  work();
  const { profile } = await session.post("HeapProfiler.stopSampling");
  session.disconnect();
  return profile.head;
}

async function main(): Promise<void> {
  readOptions(USAGE, {});
  const { Controller } = await importBuilt("control/index");
  const controller = new Controller(quadcopter({ stateReference: [0, 0, 0, 2, -2, 1, 0, 0, 0, 0, 0, 0] }).problem);
  const states = Array.from({ length: 50 }, (_, tick) =>
    Array.from({ length: 12 }, (_, i) => (i > 2 ? 0.3 * Math.sin(tick / 8 + i) : 0)),
  );
  const run = (steps: number): void => {
    for (let tick = 0; tick < steps; tick++) controller.step(states[tick % states.length]);
  };
  run(WARM_UP_STEPS);
  const head = await sample(() => run(STEPS));
  const all = bytesWithin(head, () => true) / STEPS / 1000;
  const solver = bytesWithin(head, (name) => name === "solve" || name === "load") / STEPS / 1000;
  console.log(`kB a step: ${all.toFixed(1)}, of which ${solver.toFixed(1)} in the solver. The plan takes about 5.`);
  printFigure("kB a step outside the solver", all - solver, { atMost: 10 });
}

await main();
