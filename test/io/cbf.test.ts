import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatProblem, parseProblem } from "../../src/io/index.ts";
import { toModel } from "../../src/problem/validate.ts";
import { toDense } from "../../src/sparse/construct.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";
import { assertReads, assertRefused, INF, withoutNames } from "./support.ts";

/** Lines are parted by bars. */
const cbf = (lines) => `${lines.replaceAll("|", "\n")}\n`;
const FILE = cbf(
  "# a note|VER|3||OBJSENSE|MAX||VAR|5 4|L+ 1|L- 1|L= 1|Q 2||CON|6 5|L+ 1|QR 2|L- 1|L= 1|F 1||OBJACOORD|1|3 2.5|" +
    "OBJBCOORD|7|ACOORD|4|0 0 2|1 0 1|2 1 1|4 4 -1|BCOORD|4|0 -3|2 1|3 4|4 5",
);

test("reads every block and cone", () => {
  for (const content of [FILE, gzipSync(FILE), FILE.toLowerCase().replaceAll("\n", " # why\r\n")]) {
    assertReads(content, {
      sense: "maximize",
      c: [0, 0, 0, 2.5, 0],
      offset: 7,
      lower: [0, -INF, 0, -INF, -INF],
      upper: [INF, 0, 0, INF, INF],
      rowLower: [3, -INF, -5, -INF],
      rowUpper: [INF, -4, -5, INF],
    });
  }
  const { A, cones } = parseProblem(FILE);
  const r = Math.SQRT1_2;
  assert.equal(
    [[...A.rowIdx], [...A.values]],
    [
      [0, 2],
      [2, -1],
    ],
  );
  assert.equal(
    [[...cones.sizes], [...cones.h]],
    [
      [2, 2],
      [0, 0, r, -r],
    ],
  );
  assert.equal(toDense(cones.G).flat(), [0, 0, 0, 1, 0, 0, 0, 0, 0, 1, r, r, 0, 0, 0, r, -r, 0, 0, 0]);
});

test("integers are read and written", () => {
  assertReads(cbf("VER|1|OBJSENSE|MIN|VAR|3 1|L+ 3|INT|2|2|0"), { integers: [0, 2], upper: [INF, INF, INF] });
  const problem = {
    c: [1, 2],
    Q: [
      [2, 0],
      [0, 2],
    ],
    integers: [1],
  };
  assert.match(formatProblem(problem, "cbf"), "\nVAR\n3 1\nF 3\n\nINT\n1\n1\n\nCON\n");
});

test("refusals name the line and the cause", () => {
  const start = "VER|3|OBJSENSE|MIN|VAR|3 1|";
  for (const [lines, message] of [
    [`${start}EXP 3`, /^line 7: exponential cones/],
    [`${start}EXP* 3`, /^line 7: dual exponential cones/],
    [`${start}@0:POW 3`, /^line 7: power cones/],
    [`${start}SVECPSD 3`, /^line 7: semidefinite cones/],
    [`${start}F 3|INT|1|3`, /^line 10: there is no variable 3/],
    [`${start}F 3|PSDCON|1|2`, /^line 8: semidefinite constraints/],
    [`${start}F 3|CHANGE`, /^line 8: sequences of problems/],
    [`${start}X 3`, /^line 7: unknown cone "X"/],
    [`${start}QR 1`, /^line 7: .*at least 2/],
    [`${start}F 2`, /^line 7: the cones hold 2 variables, but the file declares 3/],
    [`${start}F 3|OBJACOORD|1|3 1`, /^line 10: there is no variable 3/],
    [`${start}F 3|OBJACOORD|1|0 nan`, /^line 10: .*NaN/],
    [`${start}F 3|OBJACOORD|2|0 1`, /^line 10: the file is truncated/],
    [`${start}F 3|OBJACOORD|1|0 1|1 1`, /^line 11: .*more lines than it declares/],
    [`${start}F 3|VAR`, /^line 8: the VAR block appears twice/],
    [`${start}F 3|CON|1 1|L= 1|BCOORD|1|0 1e30`, /^line 13: constraint 0 has a limit/],
    ["VER|3|OBJSENSE|MIN|VAR|99999999999 1", /^line 6: too many variables/],
    ["VER|3|VAR|1 1|F 1", /no OBJSENSE/],
    ["VER|9", /^line 2: the file has version 9/],
  ]) {
    assertRefused(cbf(lines), message);
  }
  assertReads(cbf(`${start}F 3|INT|0`), { c: [0, 0, 0] });
  const write = (problem) => formatProblem(problem, "cbf");
  assertRefused({ Q: [[-1]] }, /the objective is not convex/, write);
  assertRefused({ quadraticRows: [{ Q: [[-1]], upper: 1, name: "q" }] }, /quadratic row "q" is not convex/, write);
});

const dot = (row, x) => row.reduce((sum, value, j) => sum + value * x[j], 0);
const halfForm = (Q, x) => toDense(Q).reduce((sum, row, i) => sum + x[i] * (dot(row, x) - (row[i] * x[i]) / 2), 0);

/** Whether each limit holds, with room for rounding. */
function isFeasible({ A, rowLower, rowUpper, lower, upper, cones, quadraticRows = [] }, x) {
  const members = cones ? toDense(cones.G).map((row, i) => dot(row, x) + cones.h[i]) : [];
  const slacks = [
    ...x.flatMap((value, j) => [value - lower[j], upper[j] - value]),
    ...toDense(A).flatMap((row, i) => [dot(row, x) - rowLower[i], rowUpper[i] - dot(row, x)]),
    ...quadraticRows.map(({ Q, a, upper }) => upper - halfForm(Q, x) - dot([...a], x)),
    ...Array.from(cones?.sizes ?? [], (size) => members.shift() - Math.hypot(...members.splice(0, size - 1))),
  ];
  return slacks.every((slack) => slack >= -1e-7);
}

test("what is written has the same points and the same objective", () => {
  const small = fc.integer({ min: -2, max: 2 });
  const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const gram = list(small, 2).map((row) => row.map((a) => row.map((b) => a * b)));
  const limits = (far) => list(fc.oneof(small, fc.constant(far), fc.constant(far)), 2);
  const problems = fc.record({
    c: list(small, 2),
    Q: gram,
    offset: small,
    A: list(list(small, 2), 2),
    rowLower: limits(-INF),
    rowUpper: limits(INF),
    lower: limits(-INF),
    upper: limits(INF),
    quadraticRows: fc.array(fc.record({ Q: gram, a: list(small, 2), upper: fc.nat(6) }), { maxLength: 1 }),
    cones: fc.record({ G: list(list(small, 2), 2), h: fc.tuple(fc.nat(9), small), sizes: fc.constant([2]) }),
  });
  const grid = [-2, -1, 0, 1, 2].flatMap((x) => [-2, -1, 0, 1, 2].map((y) => [x, y]));
  const outcomes = new Set();
  const property = fc.property(problems, fc.constantFrom(1, -1), (problem, sign) => {
    const Q = problem.Q.map((row) => row.map((value) => sign * value));
    const model = toModel({ ...problem, Q, sense: sign > 0 ? "minimize" : "maximize" });
    const back = parseProblem(formatProblem(model, "cbf"));
    const epigraph = model.Q.values.length > 0 ? [sign] : [];
    assert.equal([[...back.c], back.offset, back.sense], [[...problem.c, ...epigraph], model.offset, model.sense]);
    for (const x of grid) {
      const lifted = (change) => [...x, ...epigraph.map(() => sign * halfForm(model.Q, x) + change)];
      outcomes.add(isFeasible(model, x));
      assert.is(isFeasible(back, lifted(0)), isFeasible(model, x));
      if (epigraph.length > 0) assert.not(isFeasible(back, lifted(-0.01)));
    }
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
  assert.is(outcomes.size, 2);
});

testWithSharedData(test, "public cone problems survive each format exactly", () => {
  for (const name of ["sambal", "nql30"]) {
    const model = parseProblem(readFileSync(sharedPath(`cones/${name}.cbf.gz`)));
    for (const format of ["cbf", "mps", "lp", "json"]) {
      const { cones, ...rest } = withoutNames(parseProblem(formatProblem(model, format)));
      assert.equal({ ...rest, cones: { G: cones.G, h: cones.h, sizes: cones.sizes } }, model, `${name} as ${format}`);
    }
  }
});

test.run();
