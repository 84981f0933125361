// From continuous to discrete time by a zero-order hold: exp([A B; 0 0]·t) = [Ad Bd; 0 I] (Van Loan, 1978).
import { checkShape, POSITIVE, readNumber } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { readVector } from "../problem/fields.ts";
import { toCsc } from "../sparse/construct.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkFields } from "../sparse/options.ts";
import { type Dense, fromSparse, identity, isAllFinite, plus, times } from "./dense.ts";
import type { DiscreteDynamics, Dynamics } from "./types.ts";

/** Where ‖A‖ ≤ ½, the terms of the series from this one on are below rounding: 2⁻¹⁶/16! < 1e-18. */
const TERMS: number = 16;

function scaled(a: Dense, factor: number): Dense {
  return a.map((row) => row.map((value) => value * factor));
}

/**
 * The top rows of exp([A B; 0 0]·seconds) − I, by scaling and squaring. Leaving out I keeps the digits of slow modes
 * beside fast ones. The columns of B enter linearly, so their size has no say in the scaling.
 */
function growthOver(AB: Dense, seconds: number): Dense {
  const square = (a: Dense): Dense => a.map((row) => row.subarray(0, AB.length));
  const size = square(AB).reduce(
    (most, row) =>
      Math.max(
        most,
        row.reduce((sum, a) => sum + Math.abs(a), 0),
      ),
    0,
  );
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * size * seconds)));
  if (squarings === Infinity) return scaled(AB, Number.NaN);
  const first = scaled(AB, seconds / 2 ** squarings);
  let growth = first;
  for (let k = TERMS; k > 1; k--) growth = plus(first, times(square(first), growth), 1 / k);
  // (I + E)² − I = 2E + E².
  for (let k = 0; k < squarings; k++) growth = plus(times(square(growth), growth), growth, 2);
  return growth;
}

/** The dynamics over `seconds` of dx/dt = A·x + B·u + offset, with u held constant. */
export function discretize(continuous: Dynamics, seconds: number, ...extra: []): DiscreteDynamics {
  refuseExtra("discretize", seconds, extra);
  checkFields(continuous, ["A", "B", "offset"], "the dynamics", "dynamics field");
  readNumber(seconds, POSITIVE, "seconds");
  const [A, B] = [toCsc(continuous.A, "A"), toCsc(continuous.B, "B")];
  const n = A.rows;
  if (n === 0) throw new InputError("A needs at least one state");
  const inputs = fromSparse(checkShape(B, n, B.cols, "B"));
  const offset = continuous.offset === undefined ? undefined : readVector(continuous.offset, n, "offset");
  // The offset is the column of an input that is always 1.
  const AB = fromSparse(checkShape(A, n, n, "A")).map((row, i) =>
    Float64Array.from([...row, ...inputs[i], offset?.[i] ?? 0]),
  );
  const growth = growthOver(AB, seconds);
  if (!growth.every(isAllFinite)) throw new InputError(`the dynamics overflow within ${seconds} seconds`);
  return {
    A: plus(identity(n), growth).map((row) => [...row]),
    B: growth.map((row) => [...row.subarray(n, -1)]),
    ...(offset && { offset: growth.map((row) => row[n + B.cols]) }),
  };
}
