// The terms of a mandate that need second-order cones.
import type { Draft } from "../builders/draft.ts";
import { multiplyVector } from "../sparse/algebra.ts";
import { capitalOf } from "./limits.ts";
import { type Risk, rootOf, withExposures } from "./risk.ts";
import type { Terms } from "./terms.ts";

export type Entry = [variable: number, coefficient: number];

/** The indices of the two parts of each w − centre. */
export type Parts = [above: number, below: number][];

/** uv ≥ s² with u, v ≥ 0, as ‖(u − v, 2s)‖₂ ≤ u + v. Each is a sum of entries. Returns the row of u + v. */
export function addProductCone({ cones }: Draft, name: string, u: Entry[], v: Entry[], s: Entry[]): number {
  const head = cones.add(name, 3);
  const put = (row: number, entries: Entry[], factor: number): void => {
    for (const [variable, coefficient] of entries) cones.G.add(row, variable, factor * coefficient);
  };
  put(head, [...u, ...v], 1);
  put(head + 1, u, 1);
  put(head + 1, v, -1);
  put(head + 2, s, 2);
  return head;
}

/**
 * A new variable that is at least the volatility of w − centre. A cap is then a linear limit like any other, which can
 * be lifted, blamed in a conflict or minimized.
 */
export function addRiskCone({ variables, cones }: Draft, risk: Risk, name: string, centre?: Float64Array): number {
  const root = rootOf(risk);
  const bound = variables.add(name);
  const head = cones.add(name, 1 + root.rows);
  cones.G.add(head, bound, 1);
  cones.G.addBlock(head + 1, 0, root);
  const shift = centre && multiplyVector(root, withExposures(risk, centre)).map((value) => -value);
  if (shift) cones.h.setRange(head + 1, root.rows, shift);
  return bound;
}

/**
 * What market impact adds to the return. For the size z of a trade, s² ≤ z·unit and z² ≤ s·t give t ≥ z^(3/2) / √unit.
 * The unit is a typical position, so that z, s and t are alike in size.
 */
export function addImpact(draft: Draft, terms: Terms, trades: Parts): Entry[] {
  const unit = capitalOf(terms) / trades.length;
  return trades.flatMap((parts, j): Entry[] => {
    if (terms.impactCost[j] === 0) return [];
    const asset = terms.universe.names[j];
    const z = parts.map((part): Entry => [part, 1]);
    const [s, t] = [draft.variables.add(`root(${asset})`), draft.variables.add(`impact(${asset})`)];
    const head = addProductCone(draft, `root(${asset})`, z, [], [[s, 1]]);
    draft.cones.h.setRange(head, 2, [unit, -unit]);
    addProductCone(draft, `impact(${asset})`, [[s, 1]], [[t, 1]], z);
    return [[t, -terms.impactCost[j] * Math.sqrt(unit)]];
  });
}
