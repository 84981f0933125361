// The cone of a quadratic row can meet the tolerances while its dual is not yet along the row's own gradient. The last
// iterations then only centre it, and how far they have come can be told without a measurement.
import type { Job } from "../setup/translate.ts";

/** The largest entry by which the iterate's duals of those cones differ from the ones opposite to their slacks. */
export function misalignmentOf({ model, rowOf, quadratics = [], workspace }: Job): number {
  const { place } = workspace.structure;
  const { slack } = workspace.blocks.pass.lower;
  const { dual } = workspace.iterate;
  let largest = 0;
  for (let k = 0, entry = model.cones?.h.length ?? 0; rowOf && k < quadratics.length; k++) {
    const end = entry + quadratics[k].h.length;
    const head = place[model.A.cols + rowOf[entry++]];
    const next = place[model.A.cols + rowOf[entry++]];
    const weight = (dual[head] + dual[next]) / (slack[head] - slack[next]);
    for (; entry < end; entry++) {
      const i = place[model.A.cols + rowOf[entry]];
      largest = Math.max(largest, Math.abs(dual[i] + weight * slack[i]));
    }
  }
  return largest;
}
