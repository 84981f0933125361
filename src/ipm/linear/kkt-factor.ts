// The regularized factor of the Newton system, and one pass through it.
import type { Heap } from "../../kernels/heap.ts";
import type { Fold } from "../../kernels/loops/fold.ts";
import { DUAL_FLOOR, FLAT_FLOOR, type Kkt, PRIMAL_FLOOR } from "../../kernels/loops/kkt.ts";
import { NOISE, NOISE_REPLACEMENT, PERTURBATION } from "../../kernels/loops/panel-factor.ts";
import type { Team } from "../../kernels/team.ts";
import type { Kernels } from "../../kernels/webassembly.ts";
import { inRanges, NumericFactor } from "../../sparse/supernodal/numeric.ts";
import type { ReducedStorage } from "./kkt-storage.ts";
import type { Plan } from "./plan.ts";
import { addPartialSums } from "./split-product.ts";

/** Only the pivots that need a floor get it, so up to rounding the factor is that of the true matrix but for a few diagonal entries. */
export interface Regularization {
  /** The floors ρ and δ of the pivots of the variables and of the rows. */
  primal: number;
  dual: number;
  /** The share of the magnitude of its terms that rounding may take from a pivot. Each is raised by more, so none changes sign. */
  noise: number;
}

/** A free variable with no curvature has only its floor for a pivot, whose inverse magnifies the rounding of its rows. */
const FLAT_PER_PRIMAL: number = 100;

function numberUnknowns({ n, m, column }: Kkt, { symbolic, kept, product }: Plan): void {
  const { position, members } = symbolic;
  column.fill(n + m, 0, n);
  for (let k = 0; k < kept.length; k++) column[kept[k]] = position[k];
  for (let i = 0; i < m; i++) column[n + i] = position[kept.length + i];
  for (let k = 0; k < members.length; k++) column[product.columns[members[k]]] = position.length + k;
}

/** The blocks that hold a low-rank column, and so need loading for every factorization. */
function blocksOfLowRank({ n, lowRankColumns, column, panels }: Kkt): number[] {
  const { count, blockCount, firstColumn } = panels;
  const blocks: number[] = [];
  if (lowRankColumns === 0) return blocks;
  const columns = column.slice(n - lowRankColumns, n).sort();
  for (let panel = count, k = 0; panel < count + blockCount; panel++) {
    while (columns[k] < firstColumn[panel]) k++;
    if (columns[k] < firstColumn[panel + 1]) blocks.push(panel);
  }
  return blocks;
}

export class KktFactor {
  private readonly kkt: Kkt;
  private readonly team: Team;
  private readonly kernels: Kernels;
  private readonly storage: ReducedStorage;
  private readonly factor: NumericFactor;
  private readonly hasEliminated: boolean;
  /** Whether no pass of a solve is cut into parts. */
  private readonly isWhole: boolean;
  private readonly lowRankBlocks: number[];

  constructor(heap: Heap<unknown>, storage: ReducedStorage, plan: Plan) {
    const { kkt, factor } = storage;
    this.kkt = kkt;
    this.team = heap.team;
    this.kernels = heap.kernels;
    this.storage = storage;
    this.factor = new NumericFactor(heap, factor);
    this.hasEliminated = plan.kept.length < kkt.n;
    this.isWhole = kkt.splitA.parts === 1 && kkt.slices === 1 && !factor.subtrees;
    this.index(plan);
    this.lowRankBlocks = blocksOfLowRank(kkt);
  }

  /** Fills in all that depends on the pattern alone. */
  private index(plan: Plan): void {
    const { kkt, kernels } = this;
    const { n, m, A, Q, splitA, column, panels } = kkt;
    const endOfA = A.values.length;
    numberUnknowns(kkt, plan);
    kernels.indexUnknowns(kkt);
    this.team.forEachPart(this.kernels.findStretches, splitA, splitA.parts);
    this.factor.placeTerms((isCounting) => {
      if (plan.kept.length > 0) {
        inRanges(A, (from, to) => kernels.placeEntries(panels, A, column, n, 0, from, to, isCounting));
        inRanges(Q, (from, to) => kernels.placeEntries(panels, Q, column, 0, endOfA, from, to, isCounting));
      }
      if (this.storage.normal) kernels.placeTriangle(panels, column, n, m, endOfA + Q.values.length, isCounting);
      if (panels.products.length > 0)
        inRanges(A, (from, to) => kernels.placeProducts(panels, A, column, from, to, isCounting));
    });
  }

  /** Takes note of new values in A and Q. */
  loadMatrices(): void {
    const { fold } = this.storage;
    const { splitA, panels } = this.kkt;
    if (fold) this.team.forEachPart(this.kernels.loadRest, fold, splitA.parts);
    if (panels.blockCount > 0) this.team.forEachPart(this.kernels.loadBlocks, this.kkt, panels.threads);
  }

  /** Returns the unknown of the first pivot with the wrong sign, or −1. */
  factorize({ primal, dual, noise }: Regularization): number {
    const { regularization, panels, slices, unknown } = this.kkt;
    const { fold } = this.storage;
    panels.pivotRule[NOISE] = noise;
    panels.pivotRule[NOISE_REPLACEMENT] = 10 * noise;
    panels.pivotRule[PERTURBATION] = 2 * noise;
    regularization[PRIMAL_FLOOR] = primal;
    regularization[DUAL_FLOOR] = dual;
    regularization[FLAT_FLOOR] = FLAT_PER_PRIMAL * primal;
    if (fold) this.foldSystem(fold);
    if (this.hasEliminated) this.weighEliminated();
    this.team.forEachPart(this.kernels.loadDiagonal, this.kkt, slices);
    const breakdown = this.factor.factorize();
    return breakdown < 0 ? -1 : unknown[breakdown];
  }

  private foldSystem(fold: Fold): void {
    const { team, kernels } = this;
    kernels.openSystem(fold);
    team.forEachPart(kernels.foldRows, fold, fold.parts);
    for (let cone = 0; cone < fold.coneCount; cone++) {
      fold.current[0] = cone;
      team.forEachPart(kernels.sumColumns, fold, fold.lanes);
      kernels.foldColumns(fold, cone);
    }
    kernels.closeSystem(fold);
  }

  private weighEliminated(): void {
    const { kkt, team, kernels } = this;
    const { splitA, panels } = kkt;
    const { normal } = this.storage;
    for (const block of this.lowRankBlocks) kernels.loadBlock(kkt, panels.scratches[0], block);
    team.forEachPart(kernels.weighColumns, kkt, splitA.parts, panels.weights);
    addPartialSums(team, splitA, panels.weights);
    if (!normal) return;
    team.forEachPart(kernels.sumDenseNormal, normal, normal.parts, panels.weights);
    team.forEachPart(kernels.collectDenseNormal, normal, normal.parts, panels.weights);
  }

  /** The solution must not be the right-hand side's array. */
  solve(rhs: Float64Array, solution: Float64Array): void {
    const { fold } = this.storage;
    if (!fold) {
      this.solveReduced(rhs, solution);
      return;
    }
    const { kernels, team } = this;
    kernels.openRhs(fold, rhs);
    team.forEachPart(kernels.foldRhs, fold, fold.parts, rhs);
    kernels.closeRhs(fold);
    this.solveReduced(fold.restRhs, solution);
    kernels.spreadRows(fold, solution);
    team.forEachPart(kernels.unfoldSolution, fold, fold.parts, rhs, solution);
  }

  private solveReduced(rhs: Float64Array, solution: Float64Array): void {
    const { kkt, team, kernels } = this;
    const { splitA, slices } = kkt;
    if (this.isWhole) {
      kernels.solveWhole(kkt, rhs, solution);
      return;
    }
    if (this.hasEliminated) {
      team.forEachPart(kernels.eliminateVariables, kkt, splitA.parts, rhs, solution);
      addPartialSums(team, splitA, solution);
    }
    team.forEachPart(kernels.permuteRhs, kkt, slices, rhs, solution);
    this.factor.solve(kkt.permuted);
    team.forEachPart(kernels.recoverRows, kkt, slices, solution);
    team.forEachPart(kernels.recoverVariables, kkt, splitA.parts, rhs, solution);
  }
}
