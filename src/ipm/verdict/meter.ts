// Measures points on the caller's own data: their documented residuals, and their componentwise errors.
import * as cell from "../../kernels/loops/audit.ts";
import { FARTHEST } from "../../kernels/loops/componentwise.ts";
import { addTerm, sumLess } from "../../kernels/loops/exact-sum.ts";
import type { Memory } from "../../kernels/pool.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import type { Model } from "../../problem/model.ts";
import type { Duals, Point, Residuals } from "../../problem/result.ts";
import { CurvedMeter } from "./curved.ts";

export interface Measurement {
  residuals: Residuals;
  /** What each residual is relative to. */
  scales: Residuals;
  /** With the offset. */
  objective: number;
  /** Σ |xⱼ|·(the magnitudes of the terms of variable j's equation): what the rounding of the gap is relative to. */
  gapTerms: number;
  /** The largest sum of the magnitudes of the terms that cones and quadratic rows add to one such equation. */
  curvedTerms: number;
}

/** `gap` is the largest product of a multiplier and the distance of its limit, each relative and counted up to 1. */
export interface ComponentwiseErrors extends Residuals {
  /** Whether x meets every constraint but for noise. */
  isFeasible: boolean;
}

export function dualVectors({ rowDuals, boundDuals, coneDuals, quadraticDuals }: Duals): Float64Array[] {
  return [rowDuals, boundDuals, coneDuals, quadraticDuals].filter((duals) => duals !== undefined);
}

export function copyPoint(from: Point, to: Point): void {
  to.x.set(from.x);
  to.rowDuals.set(from.rowDuals);
  to.boundDuals.set(from.boundDuals);
  to.coneDuals?.set(from.coneDuals ?? []);
  to.quadraticDuals?.set(from.quadraticDuals ?? []);
}

/** It allocates nothing that is sized by the problem after it is made. */
export class Meter {
  readonly model: Model;
  readonly audit: cell.Audit;
  /** Lies where the kernels read it. Any other point is copied here to be measured. */
  readonly trial: Point;
  /** How many the units have. */
  components: number = 1;
  private readonly kernels: Kernels;
  private readonly curved: CurvedMeter | undefined;

  constructor(model: Model, audit: cell.Audit, kernels: Kernels, memory: Memory) {
    const { x, dual, size } = audit.given;
    this.model = model;
    this.audit = audit;
    this.kernels = kernels;
    this.trial = { x, rowDuals: dual.subarray(x.length, size), boundDuals: dual.subarray(0, x.length) };
    if (model.cones) this.trial.coneDuals = memory.doubles(model.cones.h.length);
    if (model.quadraticRows) this.trial.quadraticDuals = memory.doubles(model.quadraticRows.length);
    this.curved = audit.isCurved ? new CurvedMeter(model, audit, this.trial, memory) : undefined;
  }

  measure(point: Point): Measurement {
    const { totals } = this.audit;
    if (point !== this.trial) copyPoint(point, this.trial);
    totals.fill(0);
    this.curved?.measure();
    this.kernels.measureResiduals(this.audit);
    // The gap holds xᵀ(Qx + c), and the objective is half of that and cᵀx together.
    for (let half = 0; half < 2; half++) {
      addTerm(totals, cell.GAP_SUM, totals[2 * cell.SLOPE_SUM + half]);
      addTerm(totals, cell.LINEAR_SUM, totals[2 * cell.SLOPE_SUM + half]);
    }
    const [gap, cost] = [Math.abs(sumLess(totals, cell.GAP_SUM, 0)), Math.abs(sumLess(totals, cell.LINEAR_SUM, 0)) / 2];
    return {
      residuals: { primal: totals[cell.PRIMAL], dual: totals[cell.DUAL], gap },
      scales: { primal: totals[cell.PRIMAL_SCALE], dual: totals[cell.DUAL_SCALE], gap: cost },
      objective: sumLess(totals, cell.LINEAR_SUM, -2 * this.model.offset) / 2,
      // Along a ray the terms of Qx grow though their sum does not, and must not excuse the gap.
      gapTerms: Math.min(
        totals[cell.GAP_TERMS],
        totals[cell.X_SUM] * Math.max(FARTHEST * totals[cell.DUAL_SCALE], totals[cell.CURVED_TERMS]),
      ),
      curvedTerms: totals[cell.CURVED_TERMS],
    };
  }

  /** Of the point that has just been measured. */
  weigh(): ComponentwiseErrors {
    const { audit, kernels, curved, components } = this;
    const { extent, totals } = audit;
    // Forces under Q depend on the extents, and the leverage of each constraint on the forces.
    if (this.model.Q.values.length > 0) this.weighConstraints();
    kernels.weighForces(audit, components);
    this.weighConstraints();
    extent[0] = 0;
    kernels.noteLimits(audit);
    curved?.noteTangents();
    return {
      primal: totals[cell.WORST_VIOLATION],
      dual: totals[cell.WORST_IMBALANCE],
      gap: totals[cell.WORST_PRODUCT],
      isFeasible: totals[cell.IS_VIOLATED] === 0,
    };
  }

  private weighConstraints(): void {
    this.kernels.weighRows(this.audit, this.components);
    this.curved?.weighTangents();
  }
}
