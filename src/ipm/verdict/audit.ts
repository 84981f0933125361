// The room in which the points of one problem are judged, beside the kernels that do it.
import { RECORDS } from "../../kernels/generated/bindings.ts";
import type { Allocator } from "../../kernels/heap.ts";
import { AUDIT_TOTALS, type Audit, type Given } from "../../kernels/loops/audit.ts";
import type { Columns } from "../../kernels/loops/records.ts";
import { type Model, senseSign } from "../../problem/model.ts";
import type { CscMatrix } from "../../sparse/csc.ts";

export function countCurved({ cones, quadraticRows }: Model): number {
  return (cones?.sizes.length ?? 0) + (quadraticRows?.length ?? 0);
}

function allocateMatrix(heap: Allocator, { cols, values: { length } }: CscMatrix, pattern?: Columns): Columns {
  const { colPtr, rowIdx } = pattern ?? { colPtr: heap.workInts(cols + 1), rowIdx: heap.workInts(length) };
  return heap.record(RECORDS.Columns, { cols, colPtr, rowIdx, values: heap.workDoubles(length) });
}

/** `entries` counts the program's variables and rows. A shares `patternOfA`, if the heap already has it. */
export function allocateAudit(heap: Allocator, model: Model, entries: number, patternOfA?: Columns): Audit {
  const { rows, cols: n } = model.A;
  const curved = countCurved(model);
  const isCurved = curved > 0 ? 1 : 0;
  const byConstraint = (): Float64Array => heap.workDoubles(rows + curved);
  // Nearly every problem has few components, and then these pages are never touched.
  const byComponent = (count: number = 1): Float64Array => heap.reserveDoubles(count * (entries + 2 * curved + 2));
  return heap.record(RECORDS.Audit, {
    given: heap.record(RECORDS.Given, {
      sign: senseSign(model),
      size: n + rows,
      A: allocateMatrix(heap, model.A, patternOfA),
      Q: allocateMatrix(heap, model.Q),
      c: heap.workDoubles(n),
      lower: heap.workDoubles(n + rows),
      upper: heap.workDoubles(n + rows),
      x: heap.workDoubles(n),
      dual: heap.workDoubles(entries),
      place: heap.workInts(entries),
      remains: heap.workInts(entries),
    }),
    units: heap.record(RECORDS.Units, {
      component: heap.workInts(n),
      scale: heap.workDoubles(n),
      length: byComponent(),
      zeroLength: byComponent(),
      slope: byComponent(),
      zeroSlope: byComponent(),
      zeroLimit: heap.workDoubles(1),
    }),
    constraints: heap.record(RECORDS.Constraints, {
      count: rows + curved,
      terms: byConstraint(),
      length: byConstraint(),
      zero: byConstraint(),
      leverage: byConstraint(),
      component: heap.workInts(rows + curved),
    }),
    products: heap.workDoubles(2 * (n + rows)),
    forces: heap.workDoubles(2 * n),
    curvedForces: heap.workDoubles(2 * n * isCurved),
    isCurved,
    terms: heap.workDoubles(n),
    curvedTerms: heap.workDoubles(n * isCurved),
    force: heap.workDoubles(n),
    extent: byComponent(2),
    totals: heap.workDoubles(AUDIT_TOTALS),
  });
}

export function loadGiven(given: Given, model: Model): void {
  for (const name of ["A", "Q"] as const) {
    given[name].colPtr.set(model[name].colPtr);
    given[name].rowIdx.set(model[name].rowIdx);
    given[name].values.set(model[name].values);
  }
  given.c.set(model.c);
  given.lower.set(model.lower);
  given.upper.set(model.upper);
  given.lower.set(model.rowLower, model.c.length);
  given.upper.set(model.rowUpper, model.c.length);
}
