// Closed loops for a controller that has a budget: a plant is sent from goal to goal, in gusts.
import { Controller, type ControlProblem, discretize } from "../../src/control/index.ts";
import type { Settings } from "../../src/problem/settings.ts";
import { Random } from "../families/random.ts";

const TICKS_PER_GOAL: number = 50;
const GOALS: number = 4;

export interface Plant {
  problem: ControlProblem & { dynamics: { A: number[][]; B: number[][] } };
  /** The states that a goal sets, and those that gusts disturb. */
  positions: number[];
  speeds: number[];
  /** The standard deviation of a gust. */
  gust: number;
  drawGoal(random: Random): number[];
}

export interface Flight {
  /** The greatest distance from the goal of the moment. */
  stray: number;
  /** The distance from each goal when its time is up. */
  misses: number[];
  /** The share of the steps that had a solution. */
  solved: number;
}

const list = <Item>(count: number, make: (i: number) => Item): Item[] =>
  Array.from({ length: count }, (_, i) => make(i));

/** The plant's figures are those of OSQP's MPC example. States 0 to 2 are the angles, and 3 to 5 the position. */
export function quadcopter(changes: Partial<Omit<ControlProblem, "dynamics">> = {}): Plant {
  const A = list(12, (i) => list(12, (j) => Number(i === j)));
  // biome-ignore format: a table
  for (const [i, j, value] of [
    [0, 6, 0.1], [1, 7, 0.1], [2, 8, 0.1], [3, 0, 0.0488], [3, 6, 0.0016], [3, 9, 0.0992], [4, 1, -0.0488],
    [4, 7, -0.0016], [4, 10, 0.0992], [5, 11, 0.0992], [9, 0, 0.9734], [9, 6, 0.0488], [9, 9, 0.9846],
    [10, 1, -0.9734], [10, 7, -0.0488], [10, 10, 0.9846], [11, 11, 0.9846],
  ]) A[i][j] = value;
  // biome-ignore format: a table
  const [roll, pitch, yaw, lift] = [[0, -1, 0, 1], [-1, 0, 1, 0], [-1, 1, -1, 1], [1, 1, 1, 1]];
  const mixes = [roll, pitch, yaw, roll, pitch, lift];
  const gains = [0.0726, 0.0726, 0.0152, 0.0006, -0.0006, 0.0106, 1.4512, 1.4512, 0.3049, 0.0236, -0.0236, 0.2107];
  const B = gains.map((gain, i) => mixes[i % 6].map((share) => share * gain));
  const problem = {
    horizon: 20,
    dynamics: { A, B },
    stateCost: [0, 0, 10, 10, 10, 10, 0, 0, 0, 5, 5, 5],
    inputCost: 0.1,
    inputLower: -0.9916,
    inputUpper: 2.4084,
    stateLower: list(12, (i) => (i < 2 ? -0.5236 : i === 5 ? -1 : -Infinity)),
    stateUpper: list(12, (i) => (i < 2 ? 0.5236 : Infinity)),
    ...changes,
  };
  const drawGoal = (random: Random): number[] => [random.uniform(-4, 4), random.uniform(-4, 4), random.uniform(0, 3)];
  return { problem, positions: [3, 4, 5], speeds: list(6, (i) => 6 + i), gust: 0.05, drawGoal };
}

/** A pole upright on a cart, which falls e-fold in a quarter of a second. The state is position, angle, and their speeds. */
export function cartPole(changes: Partial<Omit<ControlProblem, "dynamics">> = {}): Plant {
  // biome-ignore format: a matrix
  const A = [[0, 0, 1, 0], [0, 0, 0, 1], [0, -1, 0, 0], [0, 16, 0, 0]];
  const problem = {
    horizon: 30,
    dynamics: discretize({ A, B: [[0], [0], [1], [-1.5]] }, 0.08),
    stateCost: [10, 1, 1, 1],
    inputCost: 0.1,
    inputLower: -5,
    inputUpper: 5,
    stateLower: [-Infinity, -0.2, -Infinity, -Infinity],
    stateUpper: [Infinity, 0.2, Infinity, Infinity],
    ...changes,
  };
  return { problem, positions: [0], speeds: [2, 3], gust: 0.02, drawGoal: (random) => [random.uniform(-2, 2)] };
}

/** From rest at the origin, to each of `goals` or of some random ones. */
export function fly(plant: Plant, settings: Settings, seed: number, goals?: number[][]): Flight {
  const { problem, positions, speeds, gust } = plant;
  const { A, B } = problem.dynamics;
  const random = new Random(seed);
  const controller = new Controller(problem, settings);
  const route = goals ?? list(GOALS, () => plant.drawGoal(random));
  const flight: Flight = { stray: 0, misses: [], solved: 0 };
  const times = (row: number[], vector: ArrayLike<number>): number => row.reduce((sum, a, j) => sum + a * vector[j], 0);
  let state = A.map(() => 0);
  for (const [leg, goal] of route.entries()) {
    controller.update({ stateReference: A.map((_, i) => goal[positions.indexOf(i)] ?? 0) });
    for (let tick = 0; tick < TICKS_PER_GOAL; tick++) {
      const { input, source } = controller.step(state);
      state = A.map(
        (row, i) => times(row, state) + times(B[i], input) + (speeds.includes(i) ? gust * random.normal() : 0),
      );
      flight.misses[leg] = Math.hypot(...positions.map((i, at) => state[i] - goal[at]));
      flight.stray = Math.max(flight.stray, flight.misses[leg]);
      if (source === "solution") flight.solved += 1 / (route.length * TICKS_PER_GOAL);
    }
  }
  return flight;
}
