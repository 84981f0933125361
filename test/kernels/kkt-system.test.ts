import { test } from "uvu";
import * as assert from "uvu/assert";
import { toForm } from "../../src/ipm/form/program.ts";
import { buildStructure } from "../../src/ipm/form/structure.ts";
import { allocateKkt } from "../../src/ipm/linear/kkt-storage.ts";
import { KktSystem } from "../../src/ipm/linear/kkt-system.ts";
import { planSystem } from "../../src/ipm/linear/plan.ts";
import { planSharing } from "../../src/ipm/linear/sharing.ts";
import { allocate } from "../../src/kernels/heap.ts";
import { OWNED } from "../../src/kernels/pool.ts";
import { resolveSettings } from "../../src/problem/resolve-settings.ts";
import { toModel } from "../../src/problem/validate.ts";
import { fromTriplets } from "../../src/sparse/index.ts";
import { Dice, forSeeds, range } from "../support/planted.ts";

/** Columns whose rows are `rowsOf(j)`, with normal entries of this size. */
function columnsOf(dice, cols, size, rowsOf) {
  const lists = range(cols, (j) => [...new Set(rowsOf(j))].sort((a, b) => a - b));
  const colPtr = new Int32Array(cols + 1);
  for (let j = 0; j < cols; j++) colPtr[j + 1] = colPtr[j] + lists[j].length;
  const rowIdx = Int32Array.from(lists.flat());
  return { cols, colPtr, rowIdx, values: Float64Array.from(rowIdx, () => size * dice.normal()) };
}

function forEntries({ cols, colPtr, rowIdx, values }, visit) {
  for (let j = 0; j < cols; j++) for (let at = colPtr[j]; at < colPtr[j + 1]; at++) visit(rowIdx[at], j, values[at]);
}

function createSystem(structure, choices) {
  const settings = resolveSettings(choices);
  const plan = planSystem(structure, settings, OWNED);
  const sharing = planSharing(structure, plan, settings, OWNED);
  const heap = allocate(settings.kernel, sharing.threads, (allocator) => ({
    storage: allocateKkt(allocator, structure, plan, sharing),
    vectors: range(4, () => allocator.doubles(structure.n + structure.m)),
  }));
  const system = new KktSystem(heap, heap.contents.storage, plan);
  system.kkt.A.values.set(structure.A.values);
  system.kkt.Q.values.set(structure.Q.values);
  system.loadMatrices();
  return { system, plan, vectors: heap.contents.vectors };
}

/** Makes the low-rank columns those of cones: v = (u₀, −u₁)/ρ, and short enough to leave W² definite. */
function alignTails(dice, { n, A: { colPtr, values }, lowRankColumns }) {
  for (let u = n - lowRankColumns; u < n; u += 2) {
    const [length, rho] = [colPtr[u + 1] - colPtr[u], dice.uniform(1, 3)];
    for (let k = 0; k < length; k++) {
      values[colPtr[u] + k] = (k === 0 ? 0.5 : dice.uniform(-1, 1)) / Math.sqrt(length);
      values[colPtr[u + 1] + k] = ((k === 0 ? 1 : -1) * values[colPtr[u] + k]) / rho;
    }
  }
}

/** Checks the products, and two factorizations between which the low-rank columns change, against plain loops. */
function checkSystem(dice, structure, choices) {
  const { n, m, A, Q, lowRankColumns } = structure;
  const { system, plan, vectors } = createSystem(structure, choices);
  const [solution, primal, Aty, Qx] = vectors;
  const { diagonal } = system.kkt;
  for (let round = 0; round < 2; round++) {
    for (let at = A.colPtr[n - lowRankColumns]; at < A.colPtr[n]; at++) A.values[at] = dice.normal() / (10 + m);
    if (structure.groups.length > 0) alignTails(dice, structure);
    system.kkt.A.values.set(A.values);
    for (let i = 0; i < n + m; i++) diagonal[i] = dice.uniform(1, 3);
    for (let j = n - lowRankColumns + 1; j < n; j += 2) diagonal[j] = -1;
    system.rhs.set(dice.normals(n + m));
    assert.is(system.factorize({ primal: 1e-10, dual: 1e-10, noise: 1e-15 }), -1);
    system.solveRoughly(solution);

    const [products, symmetric] = [new Float64Array(n + m), new Float64Array(n)];
    forEntries(A, (i, j, value) => {
      products[j] += value * solution[n + i];
      products[n + i] += value * solution[j];
    });
    forEntries(Q, (i, j, value) => {
      symmetric[i] += value * solution[j];
      symmetric[j] += value * solution[i];
    });
    const image = products.map((sum, i) => diagonal[i] * solution[i] + (i < n ? symmetric[i] - sum : sum));
    const error = (first, second) => first.reduce((most, value, i) => Math.max(most, Math.abs(value - second[i])), 0);
    assert.ok(error(image, system.rhs) < 1e-9);

    primal.fill(Number.NaN).set(solution.subarray(0, n));
    system.multiply(primal, solution, Aty, Qx);
    assert.ok(error(products, [...Aty.subarray(0, n), ...primal.subarray(n)]) < 1e-11);
    assert.ok(error(symmetric, Qx) < 1e-11);

    system.weights.fill(1e9);
    system.solve(primal);
    assert.ok(system.lastError <= 1 && error(primal, solution) < 1e-9);
  }
  return plan;
}

test("the Newton system is solved with low-rank columns kept or eliminated, on both kernels", () => {
  forSeeds(100, (dice) => {
    const [m, lowRankColumns] = [dice.integer(1, 40), 2 * dice.integer(0, 2)];
    const n = dice.integer(1, 90) + lowRankColumns;
    const [density, coupled] = [dice.pick([0.03, 0.2, 0.6, 1]), dice.integer(0, n - lowRankColumns)];
    const A = columnsOf(dice, n, 1, () => range(m).filter(() => dice.chance(density)));
    const Q = columnsOf(dice, n, 0.2 / n, (j) => range(j < coupled ? j : 0).filter(() => dice.chance(density)));
    const linearSystem = dice.pick(["auto", "normal", "augmented"]);
    checkSystem(dice, { n, m, A, Q, lowRankColumns, groups: [] }, { linearSystem, kernel: dice.pick(["simd", "js"]) });
  });
});

/** Cones most of whose rows hold one variable. The first `dense` variables have an entry in every linear row. */
function withLargeCones(dice, { variables, rows, sizes, dense = 0, coupled = 0 }) {
  const entry = (j) => [j, dice.normal()];
  const coneRow = (j) =>
    dice.chance(0.9) ? [entry(j)] : range(dice.integer(0, 3), () => entry(dice.integer(0, variables - 1)));
  const matrixOf = (lists) => {
    const triplets = lists.flatMap((list, i) => list.map(([j, value]) => [i, j, value]));
    return fromTriplets(lists.length, variables, ...range(3, (k) => triplets.map((triplet) => triplet[k])));
  };
  const linear = range(rows, () => []);
  for (let j = 0; j < variables; j++)
    for (const row of j < dense ? linear : range(2, () => dice.pick(linear))) row.push(entry(j));
  const G = matrixOf(
    sizes.flatMap((size) => {
      const first = dense > 0 ? 0 : dice.integer(0, variables - 1);
      return range(size, (k) => coneRow((first + k) % variables));
    }),
  );
  const Q = matrixOf(range(variables, (j) => (j < coupled ? [[j + 1, 1]] : [])));
  const { program } = toForm(toModel({ A: matrixOf(linear), Q, cones: { G, sizes } }), OWNED);
  const structure = buildStructure(program, undefined, false, OWNED);
  for (const [name, size] of [
    ["A", 0.5],
    ["Q", 0.1],
  ])
    structure[name].values = Float64Array.from(structure[name].rowIdx, () => size * dice.uniform(-1, 1));
  return structure;
}

test("rows of cones are folded into H, beside small cones, shared variables and coupled ones", () => {
  let folded = 0;
  forSeeds(60, (dice) => {
    const sizes = range(dice.integer(1, 4), () => dice.pick([3, 45, 45, 90]));
    const shape = { variables: dice.integer(100, 300), rows: dice.integer(1, 30), sizes, coupled: dice.pick([0, 10]) };
    const choices = { kernel: dice.pick(["simd", "js"]), linearSystem: dice.pick(["auto", "normal"]) };
    if (checkSystem(dice, withLargeCones(dice, shape), choices).folding) folded++;
  });
  assert.ok(folded > 45);
});

test("two cones on the same variables are both folded, and a variable takes no third row", () => {
  for (const choices of [{ kernel: "js" }, { kernel: "simd" }, { threads: 2 }]) {
    const dice = new Dice(2);
    const variables = choices.threads ? 9000 : 200;
    const structure = withLargeCones(dice, { variables, rows: 20, sizes: [variables, variables, 45] });
    const { folding } = checkSystem(dice, structure, choices);
    assert.ok(folding.row.length > 1.7 * variables && folding.row.length <= 2 * variables);
  }
});

test("a variable that stays in the factor takes no row, and the others still do", () => {
  const dice = new Dice(1);
  const { folding, kept } = checkSystem(
    dice,
    withLargeCones(dice, { variables: 200, rows: 40, sizes: [200], dense: 5 }),
    {},
  );
  assert.equal([...kept], [0, 1, 2, 3, 4, 200, 201]);
  assert.ok(folding.variable.length > 150 && folding.variable.every((j) => j >= 5));
});

test("a fold that is cut into parts is solved", () => {
  const dice = new Dice(1);
  const structure = withLargeCones(dice, { variables: 20000, rows: 400, sizes: [9000, 5000] });
  assert.ok(checkSystem(dice, structure, { threads: 2 }).folding.variable.length > 7000);
});

const near = (dice, centre, m) => Math.min(m - 1, Math.floor(centre) + dice.integer(0, 12));
const LARGE = {
  "short columns on few rows": [14000, 40, (dice) => range(4, () => dice.integer(0, 39)), () => []],
  "long columns on few rows": [1500, 45, (dice) => range(45).filter(() => dice.chance(0.95)), () => []],
  "a band": [12000, 8000, (dice, j) => range(4, () => near(dice, j / 1.5, 8000)), (j) => (j % 3 ? [] : [j - 1])],
  "a grid": [10000, 4900, (_, j) => [j >> 1, (j >> 1) + (j % 2 ? 1 : 70)].map((i) => i % 4900), () => []],
  "a dense Q": [400, 3, () => [0, 1, 2], (j) => range(j)],
};

for (const [name, [n, m, rowsOfA, rowsOfQ]] of Object.entries(LARGE)) {
  test(`a system that is cut into parts is solved: ${name}`, () => {
    const dice = new Dice(1);
    const A = columnsOf(dice, n, 0.3, (j) => rowsOfA(dice, j));
    const Q = columnsOf(dice, n, 0.01, (j) => (j > 0 && j < n - 2 ? rowsOfQ(j) : []));
    for (const choices of [{ threads: 2 }, { kernel: "js" }])
      checkSystem(dice, { n, m, A, Q, lowRankColumns: 2, groups: [] }, choices);
  });
}

test.run();
