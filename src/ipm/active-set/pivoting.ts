// Principal pivoting (Cottle and Dantzig) from the solution on one active set to the optimal active set, with no new factorization.
//
// Each variable and row has a value and a multiplier. An active set holds one of the two (the value at a limit, or the
// multiplier at zero), and the others depend linearly on those held. A pivot exchanges one pair's roles, and is kept as
// an elementary column of that linear map, in product form.
import { HOLDING, setRange, violationOf } from "../../kernels/loops/active-set.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { ActiveSet } from "./active-set.ts";

/** Relative to the size of the point: a violation that is ignored, and the least pivot. */
const TOLERANCE: number = 1e-13;
const LEAST_PIVOT: number = 1e-9;

// The system's spare vectors: the dependent quantities, two columns of the map, and then the columns of the pivots.
const DEPENDENT: number = 0;
const DRIVING_COLUMN: number = 1;
const BLOCKING_COLUMN: number = 2;
const FIRST_PIVOT: number = 3;

export class Pivoting {
  private readonly workspace: Workspace;
  private readonly active: ActiveSet;
  private readonly size: number;
  /** The multiplier of what binds, and the value of what does not; and the range in which each must end. */
  private readonly dependent: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly pivots: number[];
  private count: number = 0;
  private tolerance: number = 0;

  constructor(workspace: Workspace, active: ActiveSet, capacity: number) {
    this.workspace = workspace;
    this.active = active;
    this.size = workspace.size;
    this.dependent = workspace.system.spare(DEPENDENT);
    this.least = workspace.active.least;
    this.most = workspace.active.most;
    this.pivots = new Array(Math.max(0, Math.min(capacity, workspace.system.spareCount - FIRST_PIVOT))).fill(0);
  }

  get capacity(): number {
    return this.pivots.length;
  }

  /** Takes up the point that has just been solved for on the active set. Returns how many of its quantities are out of range. */
  begin(): number {
    const { kernels, blocks, active } = this.workspace;
    this.count = 0;
    this.tolerance = TOLERANCE * this.active.scale;
    return kernels.openPivoting(blocks.candidatePass, active, this.dependent, this.active.unit, this.tolerance);
  }

  /** Pivots until nothing is out of range or there is no more room, and moves the candidate there. False if it finds a ray. */
  run(): boolean {
    for (let worst = this.worstViolation(), drives = 0; worst >= 0; worst = this.worstViolation()) {
      if (this.count === this.capacity || drives++ === 2 * this.capacity) break;
      if (!this.drive(worst)) return false;
    }
    const { primal, dual } = this.workspace.candidate;
    const { binds, limits } = this.active;
    for (let i = 0; i < this.size; i++) {
      primal[i] = binds[i] ? limits[i] : this.dependent[i];
      dual[i] = binds[i] ? this.dependent[i] : 0;
    }
    return true;
  }

  private setRange(i: number): void {
    setRange(this.workspace.blocks.candidatePass, this.workspace.active, i);
  }

  private violation(i: number): number {
    return violationOf(this.workspace.active, this.dependent, i, this.active.unit);
  }

  private worstViolation(): number {
    let worst = -1;
    for (let i = 0, largest = this.tolerance; i < this.size; i++) {
      const violation = this.violation(i);
      if (violation > largest) [worst, largest] = [i, violation];
    }
    return worst;
  }

  /**
   * Moves what is held of pair p until its dependent quantity is in range, and pivots there. Whatever is in range stays
   * so: a quantity that would leave its range is pivoted on first.
   */
  private drive(p: number): boolean {
    const { kernels, problem, system } = this.workspace;
    const { lower, upper } = problem;
    const { active, dependent, size } = this;
    const column = system.spare(DRIVING_COLUMN);
    const sign = dependent[p] < this.least[p] ? 1 : -1;
    const goal = sign > 0 ? this.least[p] : this.most[p];
    // A value that leaves one limit may reach the other.
    const width = active.binds[p] ? upper[p] - lower[p] : Infinity;
    this.findColumn(p, column);
    for (let travelled = 0; this.count < this.capacity; ) {
      const isFlat = !(column[p] > this.leastPivot(p));
      const toGoal = isFlat ? Infinity : Math.abs(goal - dependent[p]) / column[p];
      const [blocker, length] = this.findBlocker(p, column, sign, Math.min(toGoal, width - travelled));
      if (!(length < Infinity)) return false;
      kernels.addScaled(dependent, 0, sign * length, column, 0, size);
      travelled += length;
      if (blocker >= 0) {
        const isRising = sign * column[blocker] > 0;
        this.findColumn(blocker, system.spare(BLOCKING_COLUMN));
        this.pivot(blocker, system.spare(BLOCKING_COLUMN), isRising ? this.most[blocker] : this.least[blocker], 0);
        this.applyPivot(this.count - 1, column);
      } else if (length === toGoal) {
        this.pivot(p, column, goal, sign * travelled);
        break;
      } else {
        active.limits[p] = sign > 0 ? upper[p] : lower[p];
        this.setRange(p);
        break;
      }
    }
    return true;
  }

  /** The first quantity to leave its range along sign·column within `longest`, or −1; and how far that is. */
  private findBlocker(p: number, column: Float64Array, sign: number, longest: number): [number, number] {
    const { dependent, least, most, tolerance, active } = this;
    let blocker = -1;
    let length = longest;
    for (let i = 0; i < this.size; i++) {
      const rate = Math.abs(column[i]);
      const room = sign * column[i] > 0 ? most[i] - dependent[i] : dependent[i] - least[i];
      if (!(room < length * rate) || i === p || this.violation(i) > 2 * tolerance) continue;
      const reach = Math.max(0, room + tolerance * (active.binds[i] ? active.unit : 1)) / rate;
      if (reach < length) [blocker, length] = [i, reach];
    }
    return [blocker, length];
  }

  private leastPivot(i: number): number {
    return this.active.binds[i] ? LEAST_PIVOT * this.active.unit : LEAST_PIVOT / this.active.unit;
  }

  /** Holds pair i's dependent quantity at `boundary`, and frees the other, which has moved by `moved`. */
  private pivot(i: number, column: Float64Array, boundary: number, moved: number): void {
    const { kernels, system } = this.workspace;
    const { active } = this;
    const kept = system.spare(FIRST_PIVOT + this.count);
    kernels.copyRange(kept, column, 0, this.size);
    kept[i] = Math.max(column[i], this.leastPivot(i));
    this.pivots[this.count++] = i;
    this.dependent[i] = active.limits[i] + moved;
    active.binds[i] ^= 1;
    active.limits[i] = boundary;
    this.setRange(i);
  }

  private applyPivot(k: number, column: Float64Array): void {
    const kept = this.workspace.system.spare(FIRST_PIVOT + k);
    const i = this.pivots[k];
    const amount = -column[i] / kept[i];
    this.workspace.kernels.addScaled(column, 0, amount, kept, 0, this.size);
    column[i] = amount;
  }

  /** How the dependent quantities respond to what is held of pair i: from its last pivot, or else from the factor. */
  private findColumn(i: number, column: Float64Array): void {
    const { kernels, system } = this.workspace;
    const last = this.count > 0 ? this.pivots.lastIndexOf(i, this.count - 1) : -1;
    if (last >= 0) {
      const kept = system.spare(FIRST_PIVOT + last);
      kernels.assignScaled(column, 1 / kept[i], kept, 0, this.size);
      column[i] = 1 / kept[i];
    } else {
      this.solveForColumn(i, column);
    }
    for (let k = last + 1; k < this.count; k++) this.applyPivot(k, column);
  }

  private solveForColumn(i: number, column: Float64Array): void {
    const { system, blocks } = this.workspace;
    const { solution } = blocks.step;
    const { isHeldInFactor } = this.workspace.active;
    system.rhs.fill(0)[i] = isHeldInFactor[i] ? HOLDING : 1;
    system.solveRoughly(solution);
    system.multiplyKkt(solution, column);
    for (let k = 0; k < this.size; k++) if (!isHeldInFactor[k]) column[k] = solution[k];
  }
}
