// The limits one by one, for work that is done once in a run or that is no part of the default method.
import { partEnd, partStart, type Side, type SideStep } from "../../kernels/loops/iterate.ts";
import type { Blocks } from "./blocks.ts";

/** Visits each limit that the iterate has, as its side and its index there. */
export function forEachLimit(
  { pass, limitParts }: Blocks,
  visit: (side: Side, i: number, step: SideStep) => void,
): void {
  for (const name of ["lower", "upper"] as const) {
    const side = pass[name];
    const step = pass.step[name];
    for (let part = 0; part < limitParts; part++) {
      const end = side.counts[part] > 0 ? partEnd(pass.problem, part) : 0;
      for (let i = partStart(pass.problem, part); i < end; i++) if (side.multiplier[i] !== 0) visit(side, i, step);
    }
  }
}
