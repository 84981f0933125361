// The best evidence of a solve so far, on the caller's problem. It outlasts every run, and only better evidence replaces it.
import type { Memory } from "../../kernels/pool.ts";
import type { InfeasibilityCertificate, Point } from "../../problem/result.ts";
import { copyPoint } from "../verdict/meter.ts";
import type { Evidence, Finding, Verdict } from "../verdict/verdict.ts";
import { zeroPoint } from "../workspace/translate.ts";

/** The first are the best. */
const RANKING: Finding["status"][] = ["infeasible", "unbounded", "optimal", "inaccurate", "numerical-error"];

export class Incumbent {
  readonly verdict: Verdict;
  readonly evidence: Evidence;
  /** The verdict on the evidence. It is absent until a point has been offered. */
  finding: Finding | undefined;
  /** Where a point or a ray is put together before it is offered. */
  readonly trial: Point;
  hasFeasiblePoint: boolean = false;
  private readonly feasibleX: Float64Array;
  private distance: number = Infinity;

  constructor(verdict: Verdict, memory: Memory) {
    const { model, trial } = verdict.meter;
    this.verdict = verdict;
    this.evidence = { point: zeroPoint(model) };
    this.trial = trial;
    this.feasibleX = memory.workDoubles(model.c.length);
  }

  get status(): Finding["status"] | undefined {
    return this.finding?.status;
  }

  get isProved(): boolean {
    return this.status === "infeasible" || this.status === "unbounded";
  }

  /** Among points of one status, that with the least `distance` is kept. */
  offerPoint(point: Point, distance: number): Finding {
    const finding = this.verdict.judge({ point, direction: this.evidence.direction });
    if (finding.isFeasible && !this.hasFeasiblePoint) this.feasibleX.set(point.x);
    this.hasFeasiblePoint ||= finding.isFeasible;
    const gain = this.status ? RANKING.indexOf(this.status) - RANKING.indexOf(finding.status) : 1;
    if (gain > 0 || (gain === 0 && distance < this.distance && !this.isProved)) {
      copyPoint(point, this.evidence.point);
      this.finding = finding;
      this.distance = distance;
    }
    return finding;
  }

  /** Returns whether the duals, with any quadratic rows taken at x, are a proof. */
  offerFarkasRay({ x, ...ray }: Point & InfeasibilityCertificate): boolean {
    if (!this.verdict.rays.provesInfeasible(ray, x)) return false;
    const farkasRay: InfeasibilityCertificate = { ...ray };
    for (const name of ["rowDuals", "boundDuals", "coneDuals", "quadraticDuals"] as const)
      if (ray[name]) farkasRay[name] = ray[name].slice();
    if (ray.quadraticDuals && !ray.crossed) farkasRay.point = x.slice();
    this.evidence.point.x.set(x);
    this.amend({ farkasRay });
    return true;
  }

  /** Returns whether the objective improves for ever along the direction, which still needs a feasible point to start from. */
  offerDirection(direction: Float64Array, x: Float64Array): boolean {
    if (!this.verdict.rays.improvesForever(direction, x)) return false;
    if (this.hasFeasiblePoint) this.evidence.point.x.set(this.feasibleX);
    this.amend({ direction: direction.slice() });
    return true;
  }

  /** Adds to the evidence, and has it judged again. */
  amend(further: Omit<Evidence, "point">): void {
    this.finding = this.verdict.judge(Object.assign(this.evidence, further));
  }
}
