import type { Settings } from "../../src/problem/settings.ts";
import { readOptions } from "../harness/options.ts";
import { printFigure, startTable } from "../harness/report.ts";
import { cartPole, type Flight, fly, type Plant, quadcopter } from "../problems/budget-cases.ts";

const USAGE: string = `npm run bench:budget -- [OPTIONS]

Flies a quadcopter and balances a pole, in gusts, with a budget for each step and without. Gives the worst over the seeds of
how many times as far each strays, and of how much further from a goal it ends, with the share of steps that were solved.`;

const SOFT = { soft: { linear: 1000, quadratic: 100 } };
const PLANTS: Record<string, Plant> = {
  "quadcopter, soft": quadcopter(SOFT),
  "quadcopter, quadratic": quadcopter({ soft: { quadratic: 1000 } }),
  "quadcopter, hard": quadcopter(),
  "cart-pole, soft": cartPole(SOFT),
  "cart-pole, hard": cartPole(),
};
const BUDGETS: Record<string, Settings> = {
  ...Object.fromEntries([0, 1, 2, 3, 5, 10].map((maxIterations) => [`${maxIterations} iterations`, { maxIterations }])),
  "0.2 ms": { timeLimit: 2e-4 },
  "1 ms": { timeLimit: 1e-3 },
};

/** A goal is reached if the plant ends at most this much further from it than without a budget. */
const REACHED: number = 0.25;

function compare(flights: Flight[], free: Flight[]): { stray: number; miss: number; solved: number } {
  return {
    stray: Math.max(...flights.map(({ stray }, seed) => stray / free[seed].stray)),
    miss: Math.max(...flights.flatMap(({ misses }, seed) => misses.map((miss, leg) => miss - free[seed].misses[leg]))),
    solved: flights.reduce((sum, { solved }) => sum + solved, 0) / flights.length,
  };
}

function main(): void {
  const options = readOptions(USAGE, { only: "REGEX", seeds: "N" });
  const seeds = Array.from({ length: options.number("seeds") ?? 20 }, (_, i) => i + 1);
  const printRow = startTable({ plant: -22, budget: -13, strays: 8, "misses by": 9, solved: 6 });
  const worst = { stray: 0, miss: 0 };
  for (const [name, plant] of Object.entries(PLANTS)) {
    const budgets = Object.entries(BUDGETS).filter(([budget]) => options.selects(`${name}, ${budget}`));
    const free = budgets.length > 0 ? seeds.map((seed) => fly(plant, {}, seed)) : [];
    for (const [budget, settings] of budgets) {
      const { stray, miss, solved } = compare(
        seeds.map((seed) => fly(plant, settings, seed)),
        free,
      );
      printRow(name, budget, stray, miss, solved);
      worst.stray = Math.max(worst.stray, stray);
      if ((settings.maxIterations ?? 0) >= 3) worst.miss = Math.max(worst.miss, miss);
    }
  }
  const goal = [2, -2, 1];
  const { misses } = fly({ ...quadcopter(), gust: 0 }, { maxIterations: 2 }, 1, [goal, goal]);
  printFigure("how many times as far as without a budget a plant strays", worst.stray, { atMost: 2 });
  printFigure("with 3 iterations or more, how much further from a goal it ends", worst.miss, { atMost: REACHED });
  printFigure("distance after 100 ticks from rest, with hard limits and 2 iterations", misses[1], { atMost: 0.01 });
}

main();
