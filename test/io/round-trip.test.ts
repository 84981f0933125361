import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatProblem, parseProblem } from "../../src/io/index.ts";
import { coneShapeOf } from "../../src/io/quadratic/cone-shape.ts";
import { toModel } from "../../src/problem/validate.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";
import { assertReads, INF, SAMPLE, withoutNames } from "./support.ts";

const FORMATS = ["mps", "lp", "json"];
const roundTrip = (problem, format) => parseProblem(formatProblem(problem, format));

const AWKWARD_NAMES = [
  ...["", "x1", "r1", "obj", "rhs", "bnd", "rng", "a", "a b", "a_b", "a~upper", "1", "2x", ".5", "e1", "d2", "é", "#"],
  ...["end", "St", "free", "inf", "inflow", "NaN", "bounds", "subject", "to", "RHS", "NAME", "ENDATA", "OBJSENSE"],
  ...[
    "*a",
    "$a",
    "a:b",
    "a+b",
    "[a]",
    "\\a",
    "a\nEnd",
    "'MARKER'",
    "INTORG",
    "__proto__",
    "e\u0301",
    "\ud800",
    "n".repeat(300),
  ],
];

const name = fc.oneof(fc.constantFrom(...AWKWARD_NAMES), fc.string({ unit: "binary", maxLength: 3 }));
const number = fc
  .oneof(fc.constant(0), fc.integer({ min: -3, max: 3 }), fc.double({ noNaN: true, noDefaultInfinity: true }))
  .map((value) => value + 0);
const limit = fc.oneof(
  number,
  fc.constant(INF),
  fc.integer().map((value) => value / 7e8),
);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });

const problems = fc.tuple(fc.integer({ min: 1, max: 5 }), fc.nat(5)).chain(([n, m]) =>
  fc.record({
    c: list(number, n),
    Q: list(list(number, n), n).map((rows) => rows.map((row, i) => row.fill(0, 0, i))),
    A: list(list(number, n), m),
    rowLower: list(limit, m),
    rowUpper: list(limit, m),
    lower: list(limit, n),
    upper: list(limit, n),
    integers: fc.uniqueArray(fc.nat(n - 1)),
    offset: number,
    sense: fc.constantFrom("minimize", "maximize"),
    variableNames: list(name, n),
    rowNames: list(name, m),
  }),
);

for (const format of FORMATS) {
  test(`any problem survives ${format} exactly, whatever its names`, () => {
    const property = fc.property(problems, (problem) => {
      assert.equal(withoutNames(roundTrip(problem, format)), withoutNames(toModel(problem)));
    });
    fc.assert(property, { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
  });

  test(`${format} keeps the names that it can hold`, () => assertReads(formatProblem(SAMPLE, format), SAMPLE));
}

/** Halving a square's coefficient is exact, unless it is among the very least of numbers. */
const normal = number.filter((value) => value === 0 || (Math.abs(value) > 1e-300 && Math.abs(value) < 1e19));

const conicProblems = problems.chain((problem) => {
  const n = problem.c.length;
  const upperTriangle = list(list(normal, n), n).map((rows) => rows.map((row, i) => row.fill(0, 0, i)));
  const quadraticRow = fc.record({
    Q: upperTriangle.filter((rows) => rows.flat().some(Boolean)),
    a: list(number, n).filter((a) => a.some(Boolean)),
    upper: limit,
    name,
  });
  // A row with a linear term that is shaped like a cone comes back as that cone.
  const isCone = ({ Q, a, upper }) => {
    const entries = Q.flatMap((row, i) => row.map((value, j) => [i, j, value])).filter((entry) => entry[2]);
    return coneShapeOf(entries, new Map([...a.entries()].filter((entry) => entry[1])), upper);
  };
  const unit = fc.nat(n - 1).map((j) => Array.from({ length: n }, (_, k) => Number(j === k)));
  const cones = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 3 }).chain((sizes) => {
    const rows = sizes.reduce((sum, size) => sum + size);
    const [G, h] = [list(fc.oneof(unit, unit, list(number, n)), rows), list(fc.oneof(fc.constant(0), normal), rows)];
    return fc.record({
      G,
      h,
      sizes: fc.constant(sizes),
      names: list(fc.oneof(name, fc.constant("a~cone1")), sizes.length),
    });
  });
  const quadraticRows = fc.array(
    quadraticRow.filter((row) => !isCone(row)),
    { minLength: 1, maxLength: 2 },
  );
  return fc.record({ cones, quadraticRows }, { requiredKeys: [] }).map((parts) => ({ ...problem, ...parts }));
});

for (const format of FORMATS) {
  test(`any cones and quadratic rows survive ${format} exactly`, () => {
    const numbersOf = ({ cones, quadraticRows, ...linear }) => [
      withoutNames(linear),
      cones && { ...cones, names: undefined },
      quadraticRows?.map((row) => ({ ...row, name: undefined })),
    ];
    const property = fc.property(conicProblems, (problem) => {
      assert.equal(numbersOf(roundTrip(problem, format)), numbersOf(toModel(problem)));
    });
    fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  });
}

test("a repaired name never displaces one that was safe", () => {
  const problem = { c: [1, 2, 3, 4, 5], variableNames: ["a b", "a_b", "", "x3", "x3"] };
  for (const format of ["mps", "lp"]) {
    assert.equal(roundTrip(problem, format).variableNames, ["a_b_2", "a_b", "x3_2", "x3", "x3_3"]);
  }
});

test("in MPS only a row with two limits has a range", () => {
  assert.match(formatProblem(SAMPLE, "mps"), /\nRANGES\n +rng +range +3\nBOUNDS\n/);
});

test("a twin row that was edited stays a row", () => {
  const text = formatProblem({ c: [1], A: [[1]], rowLower: 1, rowUpper: 2 }, "lp");
  assertReads(text.replace("~upper: + 1", "~upper: + 3"), { A: [[1], [3]], rowLower: [1, -INF], rowUpper: [INF, 2] });
});

testWithSharedData(test, "public problems survive each format (all of them with ALL_PROBLEMS=1)", () => {
  const paths = ["maros-meszaros", "netlib", "netlib-infeasible", "control"]
    .flatMap((set) => readdirSync(sharedPath(set)).map((file) => sharedPath(`${set}/${file}`)))
    .filter((path) => process.env.ALL_PROBLEMS || statSync(path).size < 8000 || path.includes("QFORPLAN"));
  assert.ok(paths.length > 50);
  for (const path of paths) {
    const model = parseProblem(readFileSync(path));
    for (const format of FORMATS) {
      assert.equal(withoutNames(roundTrip(model, format)), withoutNames(model), `${path} as ${format}`);
    }
  }
});

async function assertHighsAgrees(problem, objective, label) {
  const highs = await createRequire(import.meta.url)("highs")();
  for (const format of ["mps", "lp"]) {
    const found = highs.withModel({ format, data: formatProblem(problem, format) }, (model) => {
      model.options.set({ output_flag: false, time_limit: 10 });
      model.run();
      return model.getObjectiveValue();
    });
    assert.ok(Math.abs(found - objective) <= 1e-5 * (1 + Math.abs(objective)), `${label} as ${format}: ${found}`);
  }
}

test("HiGHS reads awkward names, and free, empty and ranged rows, to the same objective", async () => {
  // Maximize 3 + Σ (4xⱼ − xⱼ²) with each xⱼ in [−5, 1.5] by a row of its own and at most 1 or 9 by its bound.
  const n = AWKWARD_NAMES.length;
  const each = (make) => Array.from({ length: n }, (_, j) => make(j));
  const diagonal = (value) => each((i) => each((j) => (i === j ? value : 0)));
  const problem = {
    sense: "maximize",
    offset: 3,
    c: each(() => 4),
    Q: diagonal(-2),
    A: [...diagonal(1), each(() => 1), each(() => 0)],
    rowLower: [...each(() => -5), -INF, -1],
    rowUpper: [...each(() => 1.5), INF, 1],
    upper: each((j) => (j % 2 ? 1 : 9)),
    variableNames: AWKWARD_NAMES,
    rowNames: [...AWKWARD_NAMES, "free", "empty"],
  };
  await assertHighsAgrees(problem, 3 + 3 * Math.floor(n / 2) + 3.75 * Math.ceil(n / 2), "awkward");
});

test("HiGHS reads our integers, with each kind of bound, to the same objective", async () => {
  // Each of the six is held to 3.5 by a row, and only the fourth is continuous.
  const problem = {
    sense: "maximize",
    c: [1, 1, 1, 1, -1, 1],
    A: Array.from({ length: 6 }, (_, i) => Array.from({ length: 6 }, (_, j) => Number(i === j))),
    rowLower: -3.5,
    rowUpper: 3.5,
    lower: [0, 2, 0, 0, -INF, -INF],
    upper: [INF, INF, 1, INF, INF, 2],
    integers: [0, 1, 2, 4, 5],
  };
  await assertHighsAgrees(problem, 3 + 3 + 1 + 3.5 + 3 + 2, "integers");
});

testWithSharedData(test, "HiGHS reads our MPS and LP to the published objective", async () => {
  const references = readFileSync(sharedPath("reference.csv"), "utf8").split("\n");
  for (const name of ["HS21", "HS35", "HS118", "GENHS28", "QAFIRO", "QPCBLEND", "DUALC1", "CVXQP1_S", "QRECIPE"]) {
    const objective = Number(references.find((line) => line.startsWith(`maros-meszaros,${name},`)).split(",")[2]);
    await assertHighsAgrees(parseProblem(readFileSync(sharedPath(`maros-meszaros/${name}.qps.gz`))), objective, name);
  }
});

test.run();
