import { test } from "uvu";
import { assertReads, assertRefused, INF, SAMPLE, SAMPLE_LP } from "./support.ts";

/** `rows` starts on line 4. */
const lp = (rows) => `min\n x + y\nst\n${rows}\nend\n`;
const objective = (terms) => `Minimize\n${terms}\nSubject To\nEnd`;

test("reads every section", () => assertReads(SAMPLE_LP, SAMPLE));

test("a model on one line needs no End", () => {
  assertReads("Minimize a subject to a >= 1 b >= 2 bounds a <= 0\n", { rowLower: [1, 2], upper: [0, INF] });
});

test("coefficients may touch, repeat, or lie on another line than their variable", () => {
  assertReads(objective("3x+2.5e1y - -x\n+ 4\n z - 2 * y + .5 - 1"), { c: [4, 23, 4], offset: -0.5 });
});

test("a D is an exponent only where it cannot begin a variable", () => {
  assertReads(objective("1.0D3 x + 2d1 + 3d2x"), { c: [1000, 2, 3], variableNames: ["x", "d1", "d2x"] });
  assertReads(lp("x + 2d1 <= 1d+2\nbounds\n1D1 <= x"), { A: [[1, 0, 2]], rowUpper: [100], lower: [10, 0, 0] });
});

test("brackets hold xᵀQx when halved, and half of it when not", () => {
  const Q = [
    [2, -3],
    [0, 0],
  ];
  for (const terms of ["[ 2 x^2 - 6 x*y ] / 2", "[x*x-3 y * x]", "- [ 6 x*y ]/2 + [ 2 x ^ 2 ]/2 + [ ]"]) {
    assertReads(objective(terms), { Q });
  }
});

test("rows in each form", () => {
  for (const [row, lower, upper] of [
    ["x < 1", -INF, 1],
    ["x =< 1", -INF, 1],
    ["x => -1", -1, INF],
    ["x == 1", 1, 1],
    ["2 >= x", -INF, 2],
    ["4 >= x >= - 1", -1, 4],
    ["-2 <= x + 1 <= 2", -3, 1],
    ["x >= -inf", -INF, INF],
    ["empty: >= 1", 1, INF],
    ["empty: 0 >= 1", 1, INF],
  ]) {
    assertReads(lp(row), { rowLower: [lower], rowUpper: [upper] });
  }
});

test("a row without a name gets one that no other has", () => {
  assertReads(lp("x <= 1\nr1: y <= 1\nx <= 2"), { rowNames: ["r1_2", "r1", "r3"] });
});

test("bounds in each form, where a negative upper bound leaves the lower at zero", () => {
  assertReads(lp("bounds\n-inf <= x <= +Infinity\ny <= -1\n2 <= z\nw = 3\nv FREE\n5 >= u >= 1"), {
    lower: [-INF, 0, 2, 3, -INF, 1],
    upper: [INF, -1, INF, 3, INF, 5],
  });
});

test("names may be keywords or carry subscripts", () => {
  assertReads("min\n max: 2 bin + end + x[1,-2] + inflow\nst\n bounds: st >= 1\n max-cap: end <= 1\nend", {
    variableNames: ["bin", "end", "x[1,-2]", "inflow", "st"],
    rowNames: ["bounds", "max-cap"],
  });
});

test("a variable may be named like any keyword, wherever a writer puts it", () => {
  for (const name of "gen bin st s.t. end min max bound bounds sos semi int integer general free scenario".split(" ")) {
    for (const first of [`obj: ${name} + 2 y`, `\nobj:\n+1 ${name}\n+2 y`, `${name} + 2 y`]) {
      const text = `Minimize\n${first}\nSubject To\n${name} - y >= 1\nc: y + ${name}\n<= 5\nBounds\n ${name} free\nEnd`;
      assertReads(text, { variableNames: [name, "y"], c: [1, 2], rowUpper: [INF, 5], lower: [-INF, 0] });
    }
    assertReads(`Minimize\n${name}\nSubject To\nEnd`, { variableNames: [name] });
  }
  assertReads("min int + x st int >= 1\nend", { variableNames: ["int", "x"] });
});

test("names may start with a dot or a slash", () => {
  assertReads(objective("+2 .A1 +3 ...7 + .5 /b + [ 2 .A1^2 ]/2"), {
    variableNames: [".A1", "...7", "/b"],
    c: [2, 3, 0.5],
  });
});

test("empty integer sections, which some solvers always write, are no fault", () => {
  assertReads(lp("bounds\nbin\ngen\nsemi"), { c: [1, 1] });
});

test("General makes integers, and Binary also holds them between 0 and 1", () => {
  for (const [rows, integers, upper] of [
    ["General\n y", [1], [INF, INF]],
    ["Generals y x y", [0, 1], [INF, INF]],
    ["c: gen + x >= 1\nINT\n y", [1], [INF, INF, INF]],
    ["Bounds\n x free\n y <= 0\nBinaries\n x\n y", [0, 1], [1, 0]],
    ["Binary\n x\nBounds\n x <= 9\n y <= 9\nGeneral\n y z", [0, 1, 2], [1, 9, INF]],
    ["General\n x\nBinary y", [0, 1], [INF, 1]],
    ["c: bin >= 1\nGenerals\nbin\ny", [1, 2], [INF, INF, INF]],
    ["c: gen + bin >= 1\nbin\n gen\n x\ngen\n bin\nsemi", [0, 2, 3], [1, INF, 1, INF]],
  ]) {
    assertReads(lp(rows), { integers, upper, lower: upper.map(() => 0) });
  }
});

test("refusals name the line and the cause", () => {
  for (const [rows, message] of [
    ["c: x^2 <= 1", /^line 4: quadratic terms belong in brackets/],
    ["s: S1:: x:1 y:2", /^line 4: special ordered sets .*"s"/],
    ["c: +1 10022 <= 1", /^line 4: .*names that start with a digit/],
    ["S2:: x:1 y:2", /^line 4: special ordered sets/],
    ["c: y = 1 <-> x <= 1", /^line 4: indicator constraints/],
    ["General\n x 3", /^line 5: expected a variable, but found "3"/],
    ["General\n x\nSemis y", /^line 6: semi-continuous variables .*"y"/],
    ["Scenario high\n c: >= 2", /^line 5: multiple scenarios/],
    ["c: y = 1 -> x <= 1", /^line 4: indicator constraints .*"c"/],
    ["Semi-Continuous\n y", /^line 5: semi-continuous variables .*"y"/],
    ["SOS\n s: S1:: x:1 y:2", /^line 5: special ordered sets/],
    ["c: nan x <= 1", /^line 4: .*NaN/],
    ["c: 1e999 x <= 1", /^line 4: expected a finite number/],
    ["c: 1,5 <= 1", /^line 4: .*decimal point/],
    ["c: x <= y", /^line 4: expected a number, but found "y"/],
    ["c: x <= 2 y\n - x <= 1", /^line 4: expected the row to end/],
    ["c: x y <= 1", /^line 4: expected "\+", "-" or a comparison, but found "y"/],
    ["c: 1 <= x >= 0", /^line 4: two comparisons/],
    ["c: x <= 1\nc: y <= 1", /^line 5: row "c" is defined twice/],
    ["c: x >= inf", /^line 4: row "c" has a lower limit of \+infinity/],
    ["bounds\n x 3", /^line 5: expected a comparison or "free"/],
    ["end\n x <= 1", /^line 5: expected nothing after End/],
  ]) {
    assertRefused(lp(rows), message);
  }
  assertRefused(objective("x^2"), /^line 2: quadratic terms belong in brackets/);
  assertRefused(objective("[ x^3 ]"), /^line 2: only the power 2/);
  assertRefused(objective("[ x^2 ] / 0"), /^line 2: dividing by 0/);
  assertRefused(objective("x +"), /^line 3: expected a variable/);
  assertRefused("Minimize multi-objectives\n a: Priority=2\n x\nEnd", /^line 1: multiple objectives/);
  assertRefused("max: 3x;\nc1: x <= 4;", /^line 1: lp_solve/);
  assertRefused(objective("obj:"), /no model/);
});

test.run();
