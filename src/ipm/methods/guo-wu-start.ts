// Brings any problem into the paper's form, where everything has two bounds, and finds a feasible, centred start.
// A row with two limits is a slack variable with two bounds, and a lower bound is a shift, so neither is written out.
import { computeResiduals, meanProduct } from "../newton.ts";
import { listLimits, nearestToZero, type ScaledPoint, type Workspace } from "../workspace.ts";
import { ALPHA } from "./guo-wu.ts";

/** The artificial box and cost M, as multiples of the sizes that the data suggest. */
export interface Enclosure {
  box: number;
  cost: number;
  /** The factor by which either grows when it binds. */
  growth: number;
}

/** One that seldom binds, and one whose smaller numbers leave more digits where a problem has no interior. */
export const ROOMY: Enclosure = { box: 1e3, cost: 100, growth: 1e3 };
export const SNUG: Enclosure = { box: 2, cost: 0.01, growth: 10 };

/** A row sums many variables, so its box is this many times theirs. */
const ROW_BOX: number = 10;

/** At an optimum that they do not touch, slack·multiplier of the artificial limits is μ with a slack of their own size. */
const BINDING: number = 1e3;

/** Boxes everything in, and puts the artificial variable in [0, 2]. The box is kept in the idle arrays of `face`. */
function encloseInBox(workspace: Workspace, box: number): void {
  const { n, m, primal: lower, dual: upper } = workspace.face;
  let size = 1;
  for (let i = 0; i < n + m; i++) size = Math.max(size, Math.abs(nearestToZero(workspace, i)));
  for (let i = 0; i < n + m; i++) {
    const radius = box * size * (i < n ? 1 : ROW_BOX);
    lower[i] = Math.max(workspace.lower[i], nearestToZero(workspace, i) - radius);
    upper[i] = Math.min(workspace.upper[i], nearestToZero(workspace, i) + radius);
  }
  lower[n - 1] = 0;
  upper[n - 1] = 2;
  listLimits(workspace, lower, upper);
}

/** x = z = d/2, made feasible by the artificial column b − A·d/2. */
function centre(workspace: Workspace): void {
  const { iterate, face, system, limitCount } = workspace;
  const { n, m, primal, owner, slack } = iterate;
  const { primal: lower, dual: upper } = face;
  const column = system.kkt.A.values.subarray(system.kkt.A.colPtr[n - 1]).fill(0);
  for (let j = 0; j < n; j++) primal[j] = (lower[j] + upper[j]) / 2;
  for (let k = 0; k < limitCount; k++) slack[k] = (upper[owner[k]] - lower[owner[k]]) / 2;
  computeResiduals(workspace);
  for (let i = 0; i < m; i++) column[i] = (lower[n + i] + upper[n + i]) / 2 - primal[n + i];
  system.loadMatrices();
}

/** With g = Qx + c: y = 0, s = μ/x + g/2 and w = μ/z − g/2, whose proximity is ‖Xg‖₂/(√2·μ). */
export function startCentred(workspace: Workspace, { box, cost }: Enclosure): void {
  const { iterate } = workspace;
  const { n, c, Qx, owner, side, slack, multiplier } = iterate;
  encloseInBox(workspace, box);
  centre(workspace);
  const gradient = (k: number): number => (owner[k] < n ? Qx[owner[k]] + c[owner[k]] : 0);
  const normOfXg = (): number => {
    let sum = 0;
    for (let k = 0; k < workspace.limitCount; k++) sum += (slack[k] * gradient(k)) ** 2 / 2;
    return Math.sqrt(sum);
  };
  c[n - 1] = 0;
  c[n - 1] = cost * (normOfXg() || 1);
  // The artificial variable's equation is measured against M.
  iterate.inverseUnscale[n - 1] = 1 / c[n - 1];
  const mu = normOfXg() / (Math.SQRT2 * 0.9 * ALPHA);
  iterate.dual.fill(0);
  for (let k = 0; k < workspace.limitCount; k++) multiplier[k] = mu / slack[k] + (side[k] * gradient(k)) / 2;
  computeResiduals(workspace);
}

/** A larger enclosure if the artificial variable fails to vanish or the box binds; undefined while neither does. */
export function enlargeIfBinding(workspace: Workspace, enclosure: Enclosure): Enclosure | undefined {
  const { box, cost, growth } = enclosure;
  const { iterate, face, limitCount, lower, upper } = workspace;
  const { n, c, primal, owner, side, limit, multiplier } = iterate;
  const noticeable = BINDING * limitCount * meanProduct(workspace);
  let boxBinds = false;
  for (let k = 0; k < limitCount; k++) {
    const i = owner[k];
    const isArtificial = i !== n - 1 && limit[k] !== (side[k] > 0 ? lower[i] : -upper[i]);
    boxBinds ||= isArtificial && multiplier[k] * (face.dual[i] - face.primal[i]) > noticeable;
  }
  if (boxBinds) return { ...enclosure, box: growth * box };
  return c[n - 1] * primal[n - 1] > noticeable ? { ...enclosure, cost: growth * cost } : undefined;
}

/** The iterate without the multipliers that lean on the box, which are no part of the caller's problem. */
export function withoutBox({ iterate, face, steps, lower, upper }: Workspace): ScaledPoint {
  const dual = steps[1].solution;
  for (let i = 0; i < dual.length; i++) {
    const isOwn = iterate.dual[i] > 0 ? face.primal[i] === lower[i] : face.dual[i] === upper[i];
    dual[i] = isOwn ? iterate.dual[i] : 0;
  }
  return { primal: iterate.primal, dual };
}
