// Nesterov and Todd's scaling, and its place in the Newton system. W² = η²I + uuᵀ − vvᵀ, where u and v lie along its
// eigenvectors (1, ±w₁/‖w₁‖). So a cone's rows get the diagonal η², and two more variables the columns u and v and the
// diagonals 1 and −1. No cone is ever a dense block.
import { type int, larger } from "../scalar/arrays.ts";
import { combineTails, conesIn, dotTails, rootDeterminants } from "./cone-algebra.ts";
import type { Pass } from "./iterate.ts";

/** Keeps the direction of a tail that vanishes from being 0/0. */
const LEAST_NORM: number = 1e-100;

/** With s̄ and z̄ of determinant 1, and γ² = (1 + s̄ᵀz̄)/2:  w = (s̄ + Jz̄)/2γ,  and λ has the head γ at determinant 1. */
export function scaleCones(pass: Pass, group: int): void {
  const { cones } = pass;
  const { w, lambda, eta, wNorm, slackRoot, dualRoot, dots, firstWeight, secondWeight } = cones;
  const s = pass.lower.slack;
  const z = pass.point.dual;
  const head = cones.groupRow[group];
  const cone = cones.groupCone[group];
  const count = conesIn(cones, group);
  rootDeterminants(cones, group, s, slackRoot);
  rootDeterminants(cones, group, z, dualRoot);
  dotTails(cones, group, s, z, dots);
  // @simd
  for (let k = 0; k < count; k++) {
    const roots = slackRoot[cone + k] * dualRoot[cone + k];
    const gamma = Math.sqrt(larger(1, 0.5 + (0.5 * (s[head + k] * z[head + k] + dots[cone + k])) / roots));
    eta[cone + k] = Math.sqrt(slackRoot[cone + k] / dualRoot[cone + k]);
    lambda[head + k] = gamma * Math.sqrt(roots);
    firstWeight[cone + k] = 0.5 / (gamma * slackRoot[cone + k]);
    secondWeight[cone + k] = -0.5 / (gamma * dualRoot[cone + k]);
  }
  combineTails(cones, group, s, z, w);
  dotTails(cones, group, w, w, wNorm);
  // @simd
  for (let k = 0; k < count; k++) {
    w[head + k] = Math.sqrt(1 + wNorm[cone + k]);
    wNorm[cone + k] = larger(LEAST_NORM, Math.sqrt(wNorm[cone + k]));
    const gamma = lambda[head + k] / Math.sqrt(slackRoot[cone + k] * dualRoot[cone + k]);
    const slackShare = gamma + z[head + k] / dualRoot[cone + k];
    const dualShare = gamma + s[head + k] / slackRoot[cone + k];
    firstWeight[cone + k] = slackShare / ((slackShare + dualShare) * eta[cone + k]);
    secondWeight[cone + k] = (dualShare * eta[cone + k]) / (slackShare + dualShare);
  }
  combineTails(cones, group, s, z, lambda);
}

/** The variable of a cone's u. That of its v is the next. */
// @inline
export function lowRankVariable(pass: Pass, cone: int): int {
  return pass.problem.variables + 2 * cone;
}

/** With ρ = w₀ + ‖w₁‖, W² has the eigenvalues η²ρ^±2, so the heads of u and v are η·√(‖w₁‖·ρ^±1). */
export function loadConeColumns(pass: Pass, group: int): void {
  const { cones, diagonal, rhs } = pass;
  const { w, eta, wNorm, columnStart, columnValues } = cones;
  const count = conesIn(cones, group);
  for (let k = 0; k < count; k++) {
    const head = cones.groupRow[group] + k;
    const cone = cones.groupCone[group] + k;
    const variable = lowRankVariable(pass, cone);
    const rho = w[head] + wNorm[cone];
    const uHead = eta[cone] * Math.sqrt(wNorm[cone] * rho);
    const uScale = uHead / wNorm[cone];
    const vScale = -uScale / rho;
    const u = columnStart[variable];
    const v = columnStart[variable + 1];
    const size = v - u;
    const squared = eta[cone] * eta[cone];
    if (count === 1) {
      // @simd
      for (let i = 0; i < size; i++) {
        columnValues[u + i] = uScale * w[head + i];
        columnValues[v + i] = vScale * w[head + i];
        diagonal[head + i] = squared;
      }
    } else {
      for (let i = 0; i < size; i++) {
        columnValues[u + i] = uScale * w[head + i * count];
        columnValues[v + i] = vScale * w[head + i * count];
        diagonal[head + i * count] = squared;
      }
    }
    columnValues[u] = uHead;
    columnValues[v] = uHead / rho;
    diagonal[variable] = 1;
    diagonal[variable + 1] = -1;
    rhs[variable] = 0;
    rhs[variable + 1] = 0;
  }
}

/** Takes from Δs the low-rank part of W²Δz, by the solution's values for u and v. */
export function subtractLowRankTerms(pass: Pass, group: int): void {
  const { cones } = pass;
  const { w, wNorm, columnStart, columnValues, firstWeight, secondWeight } = cones;
  const { solution } = pass.step;
  const slackChange = pass.step.lower.slack;
  for (let k = 0; k < conesIn(cones, group); k++) {
    const cone = cones.groupCone[group] + k;
    const variable = lowRankVariable(pass, cone);
    const alongU = columnValues[columnStart[variable]] * solution[variable];
    const alongV = columnValues[columnStart[variable + 1]] * solution[variable + 1];
    slackChange[cones.groupRow[group] + k] -= alongU + alongV;
    firstWeight[cone] = 1;
    secondWeight[cone] = (alongV - alongU) / wNorm[cone];
  }
  combineTails(cones, group, slackChange, w, slackChange);
}
