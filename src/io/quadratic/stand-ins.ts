/**
 * The members of a cone in MPS and LP are variables, where ours are entries of Gx + h. So entry 2 of cone "name" gets
 * a variable "name~cone2" to stand in for it, and an equality of the same name, both after all others. Every solver
 * reads the same model from that, and our readers put the entries back.
 */
import { InputError } from "../../input-error.ts";
import type { Model, ModelCones } from "../../problem/model.ts";
import { NO_LIMIT_FROM } from "../../problem/problem.ts";
import { transpose } from "../../sparse/algebra.ts";
import type { CscMatrix } from "../../sparse/csc.ts";
import type { NamedModel } from "../safe-names.ts";
import { quote } from "../syntax-error.ts";
import { type Entry, entriesOf, leadingColumns, matrixOf } from "./entries.ts";

const SUFFIX: RegExp = /~cone\d+$/;

/** The row of Gx + h that a new variable stands in for. */
interface StandIn {
  row: number;
  name: string;
  isHead: boolean;
}

/** A name that cannot be taken for a stand-in's. */
export function withoutStandInSuffix(name: string): string {
  return SUFFIX.test(name) ? `${name}_` : name;
}

/** For each row of Gx + h the variable that it equals, or −1. */
function plainMembers({ G, h }: ModelCones): Int32Array {
  const { colPtr, rowIdx, values } = transpose(G);
  return Int32Array.from(h, (constant, row) => {
    const first = colPtr[row];
    return constant === 0 && colPtr[row + 1] === first + 1 && values[first] === 1 ? rowIdx[first] : -1;
  });
}

/** A cone needs none if a reader would find it as it is: a nonnegative head, and other variables in their order. */
function chooseStandIns(cones: ModelCones, lower: Float64Array): StandIn[] {
  const members = plainMembers(cones);
  let end = 0;
  return Array.from(cones.sizes).flatMap((size, k): StandIn[] => {
    const start = end;
    end += size;
    const [head, ...tail] = members.subarray(start, end);
    if (lower[head] >= 0 && tail.every((j, place) => j !== head && j > (tail[place - 1] ?? -1))) return [];
    const name = cones.names?.[k];
    return Array.from({ length: size }, (_, i) => ({ row: start + i, name: `${name}~cone${i + 1}`, isHead: i === 0 }));
  });
}

function* movedRows(matrix: CscMatrix, placeOf: (row: number) => number | undefined): Generator<Entry> {
  for (const [i, j, value] of entriesOf(matrix)) {
    const place = placeOf(i);
    if (place !== undefined) yield [place, j, value];
  }
}

/** The same model with only variables in its cones. */
export function withStandIns(model: NamedModel): NamedModel {
  const { cones, A } = model;
  const standIns = cones ? chooseStandIns(cones, model.lower) : [];
  if (!cones || standIns.length === 0) return model;
  const far = standIns.find(({ row }) => Math.abs(cones.h[row]) >= NO_LIMIT_FROM);
  if (far) throw new InputError(`MPS and LP cannot hold the ${cones.h[far.row]} in cones.h, at ${quote(far.name)}`);
  const [rows, cols] = [A.rows + standIns.length, A.cols + standIns.length];
  const equalities = new Map(standIns.map(({ row }, k) => [row, A.rows + k]));
  const extended = (vector: Float64Array, value: (standIn: StandIn) => number): Float64Array =>
    Float64Array.from([...vector, ...standIns.map(value)]);
  const names = standIns.map(({ name }) => name);
  const inEqualities = standIns.map((_, k): Entry => [A.rows + k, A.cols + k, -1]);
  const inCones = standIns.map(({ row }, k): Entry => [row, A.cols + k, 1]);
  const G = matrixOf(
    cones.G.rows,
    cols,
    movedRows(cones.G, (row) => (equalities.has(row) ? undefined : row)),
    inCones,
  );
  return {
    ...model,
    c: extended(model.c, () => 0),
    Q: matrixOf(cols, cols, entriesOf(model.Q)),
    A: matrixOf(
      rows,
      cols,
      entriesOf(A),
      movedRows(cones.G, (row) => equalities.get(row)),
      inEqualities,
    ),
    rowLower: extended(model.rowLower, ({ row }) => 0 - cones.h[row]),
    rowUpper: extended(model.rowUpper, ({ row }) => 0 - cones.h[row]),
    lower: extended(model.lower, ({ isHead }) => (isHead ? 0 : -Infinity)),
    upper: extended(model.upper, () => Infinity),
    cones: { ...cones, G, h: new Float64Array(G.rows) },
    variableNames: [...model.variableNames, ...names],
    rowNames: [...model.rowNames, ...names],
  };
}

/** The row of G for each of the last `count` variables, if all of them are stand-ins just as they were written. */
function findStandIns(model: Model, cones: ModelCones, count: number): number[] | undefined {
  const { c, Q, A, rowLower, rowUpper, lower, upper, quadraticRows = [] } = model;
  const { G } = cones;
  const [m, n] = [A.rows - count, A.cols - count];
  const isUsedBy = ({ colPtr }: CscMatrix): boolean => colPtr[n] < colPtr[n + count];
  if (model.integers?.some((j) => j >= n)) return undefined;
  if (isUsedBy(Q) || quadraticRows.some((row) => isUsedBy(row.Q) || row.a?.subarray(n).some(Boolean))) return undefined;
  const members = plainMembers(cones);
  const heads = new Set<number>();
  for (let k = 0, start = 0; k < cones.sizes.length; start += cones.sizes[k++]) heads.add(start);
  const rows = Array.from({ length: count }, (_, k) => G.rowIdx[G.colPtr[n + k]]);
  const isIntact = (row: number, k: number): boolean => {
    const [i, j] = [m + k, n + k];
    const occursOnce = [A, G].every(({ colPtr }) => colPtr[j + 1] === colPtr[j] + 1);
    const isDefined = A.rowIdx[A.colPtr[j]] === i && A.values[A.colPtr[j]] === -1 && rowLower[i] === rowUpper[i];
    const isFree = c[j] === 0 && upper[j] === Infinity && lower[j] === (heads.has(row) ? 0 : -Infinity);
    return occursOnce && isDefined && isFree && members[row] === j;
  };
  return rows.every(isIntact) ? rows : undefined;
}

/** Undoes `withStandIns`. If someone has edited one, they all stay, so the model never changes. */
export function withoutStandIns(model: Model): Model {
  const { cones, A, quadraticRows, variableNames = [], rowNames = [] } = model;
  const n = variableNames.findLastIndex((name) => !SUFFIX.test(name)) + 1;
  const m = A.rows - (A.cols - n);
  const coneRows = cones && n > 0 && n < A.cols && m >= 0 && findStandIns(model, cones, A.cols - n);
  if (!cones || !coneRows) return model;
  const narrowed = (matrix: CscMatrix, rows: number): CscMatrix => leadingColumns({ ...matrix, rows }, n);
  const inRows = narrowed(A, A.rows);
  const definitions = movedRows(inRows, (i) => coneRows[i - m]);
  const G = matrixOf(cones.G.rows, n, entriesOf(narrowed(cones.G, cones.G.rows)), definitions);
  const h = cones.h.slice();
  for (const [k, row] of coneRows.entries()) h[row] = 0 - model.rowLower[m + k];
  const rowsOverX = quadraticRows?.map((row) => ({
    ...row,
    Q: narrowed(row.Q, n),
    ...(row.a && { a: row.a.slice(0, n) }),
  }));
  return {
    ...model,
    c: model.c.slice(0, n),
    Q: narrowed(model.Q, n),
    A: matrixOf(
      m,
      n,
      movedRows(inRows, (i) => (i < m ? i : undefined)),
    ),
    rowLower: model.rowLower.slice(0, m),
    rowUpper: model.rowUpper.slice(0, m),
    lower: model.lower.slice(0, n),
    upper: model.upper.slice(0, n),
    cones: { ...cones, G, h },
    ...(rowsOverX && { quadraticRows: rowsOverX }),
    variableNames: variableNames.slice(0, n),
    rowNames: rowNames.slice(0, m),
  };
}
