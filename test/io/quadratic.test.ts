import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatProblem, parseProblem } from "../../src/io/index.ts";
import { toDense } from "../../src/sparse/construct.ts";
import { assertRefused, SAMPLE_CONES } from "./support.ts";

/** Over x, y and t. In LP `rows` starts on line 4, and in MPS `rest` on line 11. */
const lp = (rows, bounds = "") => `min\n x + y + t\nst\n${rows}\nbounds\n${bounds}\nend\n`;
const mps = (rest, type = "L") =>
  `ROWS\n N obj\n ${type} q\n L r\nCOLUMNS\n x obj 1 r 1\n y obj 1\n t obj 1\nRHS\n b r 1\n${rest}\nENDATA\n`;

function rowsOf(text) {
  return parseProblem(text).quadraticRows.map(({ Q, a, upper, name }) => [toDense(Q).flat(), a && [...a], upper, name]);
}

/** Each row of [G h], to nine digits. */
function coneOf(text) {
  const { cones, quadraticRows } = parseProblem(text);
  assert.is(quadraticRows, undefined);
  return toDense(cones.G).map((row, i) => [...row, cones.h[i]].map((value) => Number(value.toFixed(9))).join(" "));
}

test("each way to state x² + 3xy + 4y² gives the same Q", () => {
  const Q = [2, 3, 0, 0, 8, 0, 0, 0, 0];
  for (const text of [
    lp("q: [ x^2 + 3 x * y + 4 y ^ 2 ] <= 0"),
    lp("q: [ 2 x*x + 6 y*x ] / 2 + [ 4 y^2 ] <= 0"),
    lp("q: - [ x^2 + 3 x*y + 4 y^2 ] >= 0"),
    lp("q: 0 >= [ x^2 + x*y + 2 y*x + 4 y^2 ]"),
    mps("QCMATRIX q\n x x 1\n x y 1.5\n y x 1.5\n y y 4"),
    mps("QCMATRIX q\n x x -1 y -1.5\n y x -1.5 y -4", "G"),
    mps("QSECTION q\n x x 2\n y x 3\n y y 8\nQSECTION obj\n x x 1"),
  ]) {
    assert.equal(rowsOf(text), [[Q, undefined, 0, "q"]], text);
  }
});

test("a quadratic row takes its linear part and limit along, and leaves the other rows in order", () => {
  const text = lp("a: x >= 1\n2 t + 1 - [ y^2 ] >= -3\nb: y + [ x^2 - x*x ] <= 2");
  assert.equal(rowsOf(text), [[[0, 0, 0, 0, 2, 0, 0, 0, 0], [0, 0, -2], 4, "r2"]]);
  const { rowNames, A, rowUpper } = parseProblem(text);
  assert.equal([rowNames, toDense(A).flat(), rowUpper[1]], [["a", "b"], [1, 0, 0, 0, 1, 0], 2]);
});

test("a row shaped like a cone becomes one", () => {
  const plain = ["0 0 1 0", "1 0 0 0", "0 1 0 0"];
  const rotated = ["0 0.707106781 0.707106781 0", "0 0.707106781 -0.707106781 0", "1 0 0 0"];
  for (const [text, rows] of [
    [lp("[ x^2 + y^2 - t^2 ] <= 0"), plain],
    [lp("[ t^2 - x^2 - y^2 ] >= 0"), plain],
    [lp("[ x^2 + y^2 - t^2 ] <= 0\n-2 t <= -1", "t free"), plain],
    [mps("QCMATRIX q\n x x 1\n y y 1\n t t -1"), plain],
    [mps("CSECTION k 0.0 QUAD\n t\n x\n y"), plain],
    [lp("[ 9 x^2 - 4 t^2 ] <= -25", "-inf <= t <= 0"), ["0 0 -2 0", "3 0 0 0", "0 0 0 5"]],
    [lp("[ x^2 - 2 y*t ] <= 0"), rotated],
    [mps("QCMATRIX q\n x x 1\n y t -1\n t y -1"), rotated],
    [mps("CSECTION k RQUAD\n y\n t\n x"), rotated],
    [lp("[ y*t ] >= 4"), ["0 0.5 0.5 0", "0 0.5 -0.5 0", "0 0 0 2"]],
  ]) {
    assert.equal(coneOf(text), rows, text);
  }
  const [head, ...tail] = coneOf(lp("[ x^2 + 2 x*y + 5 y^2 - t^2 ] <= 0")).map((row) => row.split(" ").map(Number));
  const squaredNorm = tail.reduce((sum, [a, b]) => sum + (3 * a + 2 * b) ** 2, 0);
  assert.equal([head, Number(squaredNorm.toFixed(6))], [[0, 0, 1, 0], 41]);
});

test("linear terms move the centre of a cone", () => {
  const shifted = ["0 0 1 0", "1 0 0 -1", "0 1 0 -2"];
  for (const [text, rows] of [
    [lp("-2 x - 4 y + [ x^2 + y^2 - t^2 ] <= -5"), shifted],
    [lp("2 x + 4 y + [ t^2 - x^2 - y^2 ] >= 5"), shifted],
    [mps("QCMATRIX q\n x x 1\n y y 1\n t t -1").replace("RHS", " x q -2\n y q -4\nRHS\n b q -5"), shifted],
    [lp("-0.2 x + [ x^2 - t^2 ] <= -0.01"), ["0 0 1 0", "1 0 0 -0.1"]],
    [lp("-2 x + [ x^2 - t^2 ] <= -10"), ["0 0 1 0", "1 0 0 -1", "0 0 0 3"]],
    [lp("-8 t + [ x^2 - 4 t^2 ] <= 4"), ["0 0 2 2", "1 0 0 0"]],
    [lp("6 t + [ x^2 - t^2 ] <= 9\n2 t >= 6"), ["0 0 1 -3", "1 0 0 0"]],
    [lp("6 t + [ x^2 - t^2 ] <= 9", "t <= 3"), ["0 0 -1 3", "1 0 0 0"]],
    [lp("3 y + t + [ y*t ] >= 1"), ["0 0.5 0.5 2", "0 0.5 -0.5 -1", "0 0 0 2"]],
  ]) {
    assert.equal(coneOf(text), rows, text);
  }
  // (x + y − 3)², which is singular, and that plus (2y + 1)², at x = 3 and y = 2.
  for (const [row, expected] of [
    ["-6 x - 6 y + [ x^2 + 2 x*y + y^2 - t^2 ] <= -9", 4],
    ["-6 x - 2 y + [ x^2 + 2 x*y + 5 y^2 - t^2 ] <= -10", 29],
  ]) {
    const [, ...tail] = coneOf(lp(row)).map((entries) => entries.split(" ").map(Number));
    assert.is(Number(tail.reduce((sum, [a, b, , h]) => sum + (3 * a + 2 * b + h) ** 2, 0).toFixed(6)), expected);
  }
});

test("a row that only resembles a cone stays a row", () => {
  for (const row of [
    "[ x^2 - t^2 ] <= 1",
    "y + [ x^2 - t^2 ] <= 0",
    "-2 x + [ x^2 - t^2 ] <= -0.999999",
    "6 t + [ x^2 - t^2 ] <= 9",
    "x + [ x^2 + 2 x*y + y^2 - t^2 ] <= -9",
    "[ x^2 - y^2 - t^2 ] <= 0",
    "[ x^2 + y*t ] <= 0",
  ]) {
    assert.is(parseProblem(lp(row)).cones, undefined, row);
  }
});

test("refusals name the line, the row and the cause", () => {
  for (const [text, message] of [
    [lp("q: [ x^2 ] = 1"), /^line 4: quadratic equality constraints .*"q"/],
    [lp("q: 1 <= [ x^2 ] <= 2"), /^line 4: quadratic constraints with two limits .*"q"/],
    [lp("q: [ x^2 - t^2 ] <= 0", "t free"), /^line 4: .*"q" is not convex; a lower bound of 0 on "t"/],
    [lp("q: [ x^2 - y*t ] <= 0", "-1 <= t"), /"q" is not convex; .*"y" and "t"/],
    [mps("QCMATRIX q\n x x 1", "E"), /^line 12: quadratic equality constraints .*"q"/],
    [mps("QCMATRIX q\n x x 1e308"), /^line 12: .*"q" is infinite/],
    [mps("QCMATRIX q\n x y 1"), /^line 12: .*QCMATRIX is symmetric/],
    [mps("QCMATRIX q\n x x 1\nQSECTION q"), /^line 13: .*"q" a second time/],
    [mps("QCMATRIX\n x x 1"), /^line 11: expected the name of a constraint/],
    [mps("CSECTION k 0.0 PEXP"), /^line 11: exponential cones .*"k"/],
    [mps("CSECTION k 0.0 RQUAD\n x"), /^line 11: .*too few variables/],
  ]) {
    assertRefused(text, message);
  }
  const many = Array.from({ length: 10_001 }, (_, j) => `[ x${j}^2 ] <= 1`).join("\n");
  assertRefused(lp(many), /^line 10000: too many quadratic constraints: over 10004 variables the limit is 9996/);
  const far = { c: [1], cones: { G: [[1]], h: [1e20], sizes: [1] } };
  assertRefused(far, /cannot hold the 100000000000000000000 in cones.h/, (problem) => formatProblem(problem, "lp"));
});

test("other solvers find the usual forms in what is written", () => {
  const text = formatProblem(SAMPLE_CONES, "lp");
  for (const line of [
    " c1~cone1: + 1 x1 + 2 x2 - 1 c1~cone1 = -5",
    " q1: + 1 x3 + [ + 1 x1^2 + 1 x1 * x2 + 1 x2^2 ] <= 9",
    " c1: + [ + 1 c1~cone2^2 - 1 c1~cone1^2 ] <= 0",
    " c2: + [ + 1 x2^2 - 1 x1^2 ] <= 0",
  ]) {
    assert.match(text, `\n${line}\n`);
  }
  assert.match(formatProblem(SAMPLE_CONES, "mps"), /\nQCMATRIX +q1\n +x1 +x1 +1\n +x1 +x2 +0.5\n +x2 +x1 +0.5\n/);
});

test("stand-ins that were edited stay variables", () => {
  const text = formatProblem(SAMPLE_CONES, "lp");
  assert.is(parseProblem(text).c.length, 3);
  for (const [before, after] of [
    ["+ 0 c1~cone2", "+ 1 c1~cone2"],
    ["- 1 c1~cone1 =", "- 2 c1~cone1 ="],
    ["= -5", ">= -5"],
    ["c1~cone2 free", "c1~cone2 <= 1"],
    ["+ 1 c1~cone2^2", "+ 4 c1~cone2^2"],
    ["q1:", "q1: c1~cone2"],
    ["r1:", "r1: c1~cone2"],
  ]) {
    assert.is(parseProblem(text.replace(before, after)).c.length, 5, after);
  }
});

test("JSON has version 2 only with cones or quadratic rows", () => {
  const versionOf = (problem) => JSON.parse(formatProblem(problem, "json")).version;
  const { cones, quadraticRows, c } = SAMPLE_CONES;
  const empty = { c, cones: { G: [], sizes: [] }, quadraticRows: [] };
  assert.equal([{ c, cones }, { c, quadraticRows }, { c }, empty].map(versionOf), [2, 2, 1, 1]);
});

test.run();
