// Drives a cart to one mark and then to another, in a gusty wind, with limits on its force and speed.
//   npx tsx examples/control.ts [FILE.svg]
import { writeFileSync } from "node:fs";
import { Controller } from "../src/control/index.ts"; // "sparse-qp/control" in your project
import { chart, type Panel } from "../src/plot/chart.ts";

const TICK: number = 0.1;
const MAX_SPEED: number = 1.5;
const MAX_FORCE: number = 1.2;

// The state is position and speed, and the input is the force on a unit mass.
const controller: Controller = new Controller({
  horizon: 30,
  dynamics: {
    A: [
      [1, TICK],
      [0, 1],
    ],
    B: [[TICK ** 2 / 2], [TICK]],
  },
  stateCost: [10, 1],
  inputCost: 0.5,
  inputLower: -MAX_FORCE,
  inputUpper: MAX_FORCE,
  rateLower: -0.3,
  rateUpper: 0.3,
  stateLower: [-Infinity, -MAX_SPEED],
  stateUpper: [Infinity, MAX_SPEED],
  // A gust can push the cart past its speed limit, and a hard limit would then leave no plan.
  soft: { states: [1], linear: 1000, quadratic: 100 },
});

const log: Record<"time" | "mark" | "position" | "speed" | "force", number>[] = [];
let position: number = 0;
let speed: number = 0;
for (let tick = 0; tick < 200; tick++) {
  const time = tick * TICK;
  const mark = time < 10 ? 6 : 1;
  controller.update({ stateReference: [mark, 0] });
  const {
    status,
    message,
    input: [force],
  } = controller.step([position, speed]);
  if (status !== "optimal") console.warn(`At ${time.toFixed(1)} s: ${message}`);
  log.push({ time, mark, position, speed, force });

  const acceleration = force + 0.15 * Math.sin(2.3 * time) * Math.cos(0.7 * time);
  position += TICK * speed + (TICK ** 2 / 2) * acceleration;
  speed += TICK * acceleration;
}
console.log(`The cart ends at ${position.toFixed(2)} m.`);

function panel(quantity: "position" | "speed" | "force", unit: string, guide: string, guides: number[][]): Panel {
  const x = log.map(({ time }) => time);
  const dashed = guides.map((y, i) => ({ x, y, label: i === 0 ? guide : undefined, dashed: true, color: "#888" }));
  const series = [{ x, y: log.map((entry) => entry[quantity]), label: quantity }, ...dashed];
  return { x: { label: "time (s)" }, y: { label: `${quantity} (${unit})` }, series };
}

const limits = (size: number): number[][] => [log.map(() => -size), log.map(() => size)];
const panels: Panel[] = [
  panel("position", "m", "mark", [log.map(({ mark }) => mark)]),
  panel("speed", "m/s", "soft limit", limits(MAX_SPEED)),
  panel("force", "N", "limit", limits(MAX_FORCE)),
];
const path: string = process.argv[2] ?? "control.svg";
writeFileSync(path, chart(panels, { width: 320, height: 240 }));
console.log(`Drew ${path}`);
