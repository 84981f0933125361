// The frame of a problem: an origin near its limits, and units taken from its data. Whatever is steered by these comes
// out the same in any of the caller's units, and about any origin. Each component is scaled to the units of the largest.
import * as cell from "../../kernels/loops/components.ts";
import type { Pass } from "../../kernels/loops/iterate.ts";
import * as total from "../../kernels/loops/magnitudes.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import { NOISE, zeroLevel } from "../../roundoff.ts";
import type { KktSystem } from "../linear/kkt-system.ts";

/** A problem with this share of its variables bounded by zero has its origin where it belongs. */
const ANCHORING: number = 0.9;

// `Frame.sizes` has a row of SIZES for each component. First the harmonic means of its lengths and of its slopes, which
// the small ones decide, or 0 if it has none; and the levels up to which those are zero.
export const LENGTH: number = 0;
export const SLOPE: number = 1;
export const ZERO_LENGTH: number = 2;
export const ZERO_SLOPE: number = 3;
// Then the largest terms that its limits and its costs were computed from, whose noise they carry; and its largest slope.
export const LIMIT_TERMS: number = 4;
const COST_TERMS: number = 5;
const STEEPEST: number = 6;
export const SIZES: number = 7;

export function nearestPowerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

export class Frame {
  /** Of the scaled variables. It counts only while `isMoved`. */
  readonly origin: Float64Array;
  isMoved: boolean = false;
  /** What the origin and the variables that presolve removed add to the minimized objective. */
  constant: number = 0;
  /** By variable and row. */
  readonly component: Int32Array;
  components: number = 0;
  sizes!: Float64Array;
  /** Whether the components' objectives have different weights, so that their sum is not the caller's. */
  isWeighted: boolean = false;
  /** The largest length and the largest cost anywhere in the problem, in the caller's units. */
  largest: { primal: number; dual: number } = { primal: 0, dual: 0 };

  /** The typical length and slope that all components share, and the length up to which one is zero. */
  primalUnit: number = 1;
  dualUnit: number = 1;
  zeroLength: number = 0;
  meanCurvature: number = 0;
  largestCurvature: number = 0;
  /** The ratio of the costs to the limits that keep the point from the origin. */
  costPerLength: number = 0;
  /** Whether the origin is plainly the natural one. */
  isAnchored: boolean = false;

  private readonly kernels: Kernels;
  private readonly system: KktSystem;
  private readonly pass: Pass;
  /** The row in `sizes` of the component with the most variables. */
  private main: number = 0;

  constructor(kernels: Kernels, system: KktSystem, pass: Pass, origin: Float64Array, component: Int32Array) {
    this.kernels = kernels;
    this.system = system;
    this.pass = pass;
    this.origin = origin;
    this.component = component;
  }

  /** For a problem that has just been loaded. `removed` holds the largest length and cost that presolve took out. */
  reset(removed: Frame["largest"], memory: Memory): void {
    const { A, Q } = this.system.kkt;
    this.components = this.kernels.findComponents(this.pass.problem, this.component.length, A, Q, this.component);
    this.sizes = memory.doubles(SIZES * Math.max(1, this.components));
    this.largest = removed;
    this.isMoved = this.isWeighted = false;
  }

  /** Notes terms that went into the limits and the costs of the component of variable or row i. */
  noteTerms(i: number, limitTerms: number, costTerms: number): void {
    const { sizes } = this;
    const row = SIZES * this.component[i];
    sizes[row + LIMIT_TERMS] = Math.max(sizes[row + LIMIT_TERMS], limitTerms);
    sizes[row + COST_TERMS] = Math.max(sizes[row + COST_TERMS], costTerms);
  }

  /** The kernels' table, cleared. It lasts until the next refined solve. */
  openTable(): Float64Array {
    return this.system.scratch.fill(0, 0, cell.CELLS * this.components);
  }

  /** Takes the sizes of each component from the scaled data as they now stand. */
  measure(): void {
    const { kernels, component, components, sizes } = this;
    const { problem } = this.pass;
    const table = this.openTable();
    kernels.measureComponents(problem, component.length, component, table);
    this.findZeroLevels(table);
    kernels.sumLengths(problem, component.length, this.isMoved ? 1 : 0, component, table);
    for (let k = 0, row = 0; k < components; k++, row += cell.CELLS) {
      const newtonStep = table[row + cell.LARGEST_COST] / (table[row + cell.LARGEST_CURVATURE] || Infinity);
      // A new origin can only shorten a length, though it may leave none in sight but stand-ins for infinity.
      const before = sizes[SIZES * k + LENGTH] || Infinity;
      sizes[SIZES * k + LENGTH] = Math.min(before, table[row + cell.COUNT] / table[row + cell.RECIPROCALS]) || 0;
      if (newtonStep > sizes[SIZES * k + ZERO_LENGTH]) sizes[SIZES * k + LENGTH] ||= newtonStep;
      table[row + cell.LENGTH] = this.lengthOf(SIZES * k);
      table[row + cell.ZERO] = sizes[SIZES * k + ZERO_SLOPE];
      table[row + cell.COUNT] = table[row + cell.RECIPROCALS] = 0;
    }
    kernels.sumSlopes(problem, component, table);
    for (let k = 0, row = 0; k < components; k++, row += cell.CELLS) {
      const curved = table[row + cell.LARGEST_CURVATURE] * table[row + cell.LENGTH];
      sizes[SIZES * k + SLOPE] = table[row + cell.COUNT] / table[row + cell.RECIPROCALS] || curved;
      sizes[SIZES * k + STEEPEST] = Math.max(table[row + cell.LARGEST_COST], curved);
    }
  }

  private findZeroLevels(table: Float64Array): void {
    const { components, sizes, largest } = this;
    const scaleAt = (row: number): number => 2 ** (table[row + cell.LOG_SCALE] / table[row + cell.VARIABLES] || 0);
    this.main = 0;
    for (let k = 0, row = 0, most = 0; k < components; k++, row += cell.CELLS) {
      if (table[row + cell.VARIABLES] > most) [most, this.main] = [table[row + cell.VARIABLES], SIZES * k];
      if (this.isMoved) continue;
      largest.primal = Math.max(largest.primal, table[row + cell.LARGEST_LENGTH] * scaleAt(row));
      largest.dual = Math.max(largest.dual, table[row + cell.LARGEST_COST] / scaleAt(row));
    }
    for (let k = 0, row = 0; k < components; k++, row += cell.CELLS) {
      const [own, scale] = [SIZES * k, scaleAt(row)];
      // A length that nothing forces may stand for infinity, so it counts up to one of the caller's units.
      const length = Math.max(table[row + cell.FORCED], Math.min(table[row + cell.LARGEST_LENGTH], 1 / scale));
      // Beside the other components, its numbers may all be noise; but not a cost whose Newton step is a real length.
      const anyLength = this.isMoved ? 0 : zeroLevel(0, largest.primal) / scale;
      const zeroLength = Math.max(zeroLevel(length, 0), anyLength, 10 * NOISE * sizes[own + LIMIT_TERMS]);
      const anyCost = Math.min(
        zeroLevel(0, largest.dual) * scale,
        table[row + cell.LARGEST_CURVATURE] * zeroLength || Infinity,
      );
      sizes[own + ZERO_LENGTH] = zeroLength;
      sizes[own + ZERO_SLOPE] = Math.max(
        zeroLevel(table[row + cell.LARGEST_COST], 0),
        this.isMoved ? 0 : anyCost,
        10 * NOISE * sizes[own + COST_TERMS],
      );
      table[row + cell.ZERO] = sizes[own + ZERO_LENGTH];
    }
  }

  /** A length is no shorter than its noise lets one find to half the digits. With none, a component takes one from its noise. */
  lengthOf(row: number): number {
    const { sizes } = this;
    return (
      Math.max(sizes[row + LENGTH], Math.sqrt(NOISE) * sizes[row + LIMIT_TERMS]) ||
      sizes[row + ZERO_LENGTH] / NOISE ||
      1
    );
  }

  /** The middle of a component's slopes. With those alike, one's heavy goals and another's light ones lie the least apart. */
  private middleSlopeOf(row: number): number {
    return Math.sqrt(this.sizes[row + SLOPE] * this.sizes[row + STEEPEST]);
  }

  /** Scales the components, as last measured, to common units, and takes the sizes of the whole. */
  unify(): void {
    const { kernels, component, components, sizes, system } = this;
    const { problem, totals } = this.pass;
    const table = this.openTable();
    this.primalUnit = this.lengthOf(this.main);
    this.dualUnit = sizes[this.main + SLOPE] || 1 / this.primalUnit;
    this.zeroLength = sizes[this.main + ZERO_LENGTH];
    let isNeeded = false;
    const middleSlope = this.middleSlopeOf(this.main) || this.dualUnit;
    for (let k = 0, own = 0; k < components; k++, own += SIZES) {
      const lengthFactor = nearestPowerOfTwo(this.primalUnit / this.lengthOf(own));
      // A component with no slope above zero has no objective.
      const costFactor = nearestPowerOfTwo(middleSlope / (this.middleSlopeOf(own) || Infinity));
      // The common unit is that of the lightest slopes, up to the rounding of the factor.
      if (costFactor > 0) this.dualUnit = Math.min(this.dualUnit, 2 * costFactor * sizes[own + SLOPE]);
      table[cell.CELLS * k + cell.LENGTH_FACTOR] = lengthFactor;
      table[cell.CELLS * k + cell.COST_FACTOR] = costFactor;
      for (const size of [LENGTH, ZERO_LENGTH, LIMIT_TERMS]) sizes[own + size] *= lengthFactor;
      sizes[own + COST_TERMS] *= costFactor;
      this.isWeighted ||= costFactor > 0 && lengthFactor * costFactor !== 1;
      isNeeded ||= lengthFactor !== 1 || costFactor !== 1;
    }
    if (isNeeded) kernels.rescaleComponents(problem, component.length, system.kkt.Q, this.origin, component, table);
    kernels.measureData(problem, component.length, totals);
    this.largestCurvature = totals[total.MOST_CURVATURE];
    this.meanCurvature = totals[total.CURVATURE_SUM] / (problem.variables || 1);
    this.isAnchored = totals[total.ZERO_BOUNDS] >= ANCHORING * problem.variables;
    const isForced = totals[total.FORCED_SQUARES] > problem.variables * this.zeroLength ** 2;
    const forcedSquares = isForced ? totals[total.FORCED_SQUARES] : problem.variables * this.primalUnit ** 2;
    this.costPerLength = Math.sqrt(totals[total.COST_SQUARES] / forcedSquares) || 0;
    system.loadMatrices();
  }
}
