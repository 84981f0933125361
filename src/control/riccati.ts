// The stabilizing solution of the discrete algebraic Riccati equation, by Newton's method in Hewer's form: price a
// stabilizing gain, improve it, and repeat. Unlike methods that invert R, it takes inputs that cost nothing.
import { dot } from "../builders/values.ts";
import { congruent, type Dense, identity, isAllFinite, plus, solved, tabulate, times, transposed } from "./dense.ts";

/** A loop that has not died out after 2⁵⁰ steps is on the unit circle, as far as doubles can tell. */
const MOST_DOUBLINGS: number = 50;
const MOST_IMPROVEMENTS: number = 200;

/** Convergence is quadratic, so a relative fall this small leaves an error of the order of rounding. */
const SETTLED: number = Math.sqrt(Number.EPSILON);

/** For z⁺ = Az + Bu, at a cost of [z; u]ᵀH[z; u] a step. */
export interface Regulator {
  /** The cost from z on is zᵀPz. */
  P: Dense;
  /** [I; −K], which gives [z; u] from z. */
  policy: Dense;
  /** H_uu + BᵀPB. */
  curvature: Dense;
}

/**
 * Solves X = H + AᵀX(I + GX)⁻¹A by structure-preserving doubling, in which each pass doubles the horizon. Without G it
 * is Lyapunov's equation. The powers of a stable loop underflow to zero, and there is no result if they do not.
 */
function doubled(A: Dense, H: Dense, G?: Dense): Dense | undefined {
  for (let pass = 0; pass < MOST_DOUBLINGS; pass++) {
    if (A.every((row) => row.every((value) => value === 0))) return H;
    if (!A.every(isAllFinite)) return undefined;
    const coupling: Dense | undefined = G && plus(identity(A.length), times(G, H));
    const closed = coupling ? solved(coupling, A) : A;
    if (G && coupling) G = plus(G, times(times(A, solved(coupling, G)), transposed(A)));
    H = plus(H, times(transposed(A), times(H, closed)));
    A = times(A, closed);
  }
  return undefined;
}

/** The best policy for one step, if zᵀPz is to be paid after it. */
export function improved(AB: Dense, H: Dense, P: Dense): Regulator {
  const n = P.length;
  const inputRows = plus(H, congruent(P, AB)).slice(n);
  const curvature = inputRows.map((row) => row.slice(n));
  const coupling = inputRows.map((row) => row.slice(0, n).map((value) => -value));
  return { P, curvature, policy: [...identity(n), ...solved(curvature, coupling)] };
}

/** An H that any plant can be regulated by, if it can be at all: Q = I, and each input priced at the square of its effect. */
export function stabilizingWeight(AB: Dense): Dense {
  const diagonal = transposed(AB).map((effect, i) => (i < AB.length ? 1 : dot(effect, effect) || 1));
  return tabulate(diagonal.length, diagonal.length, (i, j) => (i === j ? diagonal[i] : 0));
}

/**
 * By doubling alone, in a fifth of the time of Newton's method but to fewer digits. There is no result unless every input
 * has a cost, and so has every mode that is not stable.
 */
export function roughRegulator(AB: Dense, H: Dense): Regulator | undefined {
  const n = AB.length;
  const inputRows = H.slice(n);
  const R = inputRows.map((row) => row.slice(n));
  const S = inputRows.map((row) => row.slice(0, n).map((value) => -value));
  // With u = v − R⁻¹H_uz·z, the cost has no term in both z and v.
  const uncoupling = [...identity(n), ...solved(R, S)];
  const B = AB.map((row) => row.slice(n));
  const P = doubled(times(AB, uncoupling), congruent(H, uncoupling), times(B, solved(R, transposed(B))));
  const regulator = P && improved(AB, H, P);
  return regulator?.policy.every(isAllFinite) ? regulator : undefined;
}

/** `AB` is [A B]. There is no result where no stabilizing solution exists. */
export function solveRiccati(AB: Dense, H: Dense): Regulator | undefined {
  let policy = roughRegulator(AB, stabilizingWeight(AB))?.policy;
  // P falls at each improvement. Each diagonal entry is watched by itself, since each has its own units.
  let lowest = AB.map(() => Infinity);
  for (let pass = 0; policy && pass < MOST_IMPROVEMENTS; pass++) {
    const P = doubled(times(AB, policy), congruent(H, policy));
    if (!P?.every(isAllFinite)) return undefined;
    const regulator = improved(AB, H, P);
    if (lowest.every((least, i) => least <= 0 || P[i][i] >= least * (1 - SETTLED))) return regulator;
    lowest = lowest.map((least, i) => Math.min(least, P[i][i]));
    policy = regulator.policy;
  }
  return undefined;
}
