// The cone of a quadratic row can meet the tolerances while its dual is not yet along the row's own gradient. The last
// iterations then only centre it, and how far they have come can be told without a measurement.
import type { Job } from "../setup/translate.ts";

/** The most that one such cone adds to the dual residual, in the frame, as its dual is turned opposite to its slack. */
export function misalignmentOf({ model, rowOf, quadratics = [], workspace }: Job): number {
  const { place } = workspace.structure;
  const { unscale } = workspace.problem;
  const { slack } = workspace.blocks.pass.lower;
  const { dual } = workspace.iterate;
  const { cols } = model.A;
  let largest = 0;
  for (
    let k = 0, first = model.cones?.h.length ?? 0;
    rowOf && k < quadratics.length;
    first += quadratics[k++].h.length
  ) {
    const { colPtr, rowIdx, values } = quadratics[k].G;
    const [head, next] = [place[cols + rowOf[first]], place[cols + rowOf[first + 1]]];
    const weight = (dual[head] + dual[next]) / (slack[head] - slack[next]);
    for (let j = 0; j < cols; j++) {
      let force = 0;
      for (let at = colPtr[j]; at < colPtr[j + 1]; at++) {
        const i = place[cols + rowOf[first + rowIdx[at]]];
        if (rowIdx[at] > 1) force += values[at] * (dual[i] + weight * slack[i]);
      }
      if (force !== 0 && place[j] >= 0)
        largest = Math.max(largest, (Math.abs(force) * unscale[place[j]]) / unscale[head]);
    }
  }
  return largest;
}
