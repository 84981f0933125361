// Ruiz's equilibration of [[Q, Aᵀ], [A, 0]]. The factors are powers of two, so scaling and unscaling are exact.
import type { Workspace } from "./workspace.ts";

const MOST_PASSES: number = 8;
/** Rounding to powers of two undoes any finer balance. */
const BALANCED: number = 2;

/** Below 1, so that A decides the scale of the variables that it holds. */
const Q_WEIGHT: number = 0.1;

const bits: DataView = new DataView(new ArrayBuffer(8));

function nearestPowerOfTwo(value: number): number {
  bits.setFloat64(0, Math.SQRT2 * Math.min(Math.max(value, 1e-30), 1e30));
  bits.setUint32(0, bits.getUint32(0) & 0x7ff00000);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Scales A, Q and c in place, and records the factors in the iterate. */
export function equilibrate({ kernels, iterate, system }: Workspace): void {
  const { n, m, c, diagonalOfQ, unscale, inverseUnscale } = iterate;
  const { A, Q } = system.kkt;
  const scale = unscale.fill(1);
  const norms = inverseUnscale.fill(0);
  // Q counts as if its largest entry were Q_WEIGHT, so that the units of the objective do not matter. Being semidefinite, it
  // has no scaled entry larger than its scaled diagonal, which can therefore stand for all of it.
  const weight = Q_WEIGHT / (kernels.largestOf(diagonalOfQ, 0, n) || 1);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    for (let j = 0; j < n; j++) norms[j] = weight * Math.abs(diagonalOfQ[j]) * scale[j] * scale[j];
    kernels.raiseNorms(A, scale, norms);
    if (kernels.divideByRoots(scale, norms, n + m) < BALANCED) break;
  }
  for (let i = 0; i < n + m; i++) scale[i] = nearestPowerOfTwo(scale[i]);
  kernels.scaleEntries(A, n, scale);
  kernels.scaleEntries(Q, 0, scale);
  for (let j = 0; j < n; j++) {
    c[j] *= scale[j];
    diagonalOfQ[j] *= scale[j] * scale[j];
    inverseUnscale[j] = 1 / scale[j];
  }
  for (let i = n; i < n + m; i++) {
    inverseUnscale[i] = scale[i];
    unscale[i] = 1 / scale[i];
  }
}
