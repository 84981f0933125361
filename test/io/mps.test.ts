import { test } from "uvu";
import { assertReads, assertRefused, INF, SAMPLE, SAMPLE_MPS } from "./support.ts";

/** Lines 1 to 7 declare row r and variables x and y; `rest` starts on line 8. */
const mps = (rest, type = "L") => `NAME t\nROWS\n N obj\n ${type} r\nCOLUMNS\n x obj 1 r 1\n y r 2\n${rest}\nENDATA\n`;

test("reads every section", () => assertReads(SAMPLE_MPS, SAMPLE));

test("a range follows the row's type, and on an equality its own sign", () => {
  for (const [type, range, lower, upper] of [
    ["G", -2, 5, 7],
    ["L", 2, 3, 5],
    ["L", -2, 3, 5],
    ["E", 2, 5, 7],
    ["E", -2, 3, 5],
    ["L", 0, 5, 5],
    ["G", 1e30, 5, INF],
  ]) {
    const expected = { rowLower: [lower], rowUpper: [upper] };
    assertReads(mps(`RHS\n rhs r 5\nRANGES\n rng r ${range}`, type), expected);
    assertReads(mps(`RANGES\n r ${range}\nRHS\n r 5`, type), expected);
  }
});

test("bounds of each type, with and without a set name", () => {
  for (const [entries, lower, upper] of [
    [["UP # x 4"], 0, 4],
    [["UP # x 0"], 0, 0],
    [["UP # x -4"], -INF, -4],
    [["LO # x 0", "UP # x -4"], 0, -4],
    [["UP # x -4", "LO # x -9"], -9, -4],
    [["FX # x -3"], -3, -3],
    [["FR # x"], -INF, INF],
    [["FR # x 0"], -INF, INF],
    [["UP # x 2", "MI # x"], -INF, 2],
    [["UP # x 2", "PL # x"], 0, INF],
    [["LO # x -1e20", "UP # x +Infinity"], -INF, INF],
  ]) {
    for (const set of ["bnd", ""]) {
      const text = entries.map((entry) => ` ${entry.replace("#", set)}`).join("\n");
      assertReads(mps(`BOUNDS\n${text}`), { lower: [lower, 0], upper: [upper, INF] });
    }
  }
});

test("the first N row, or the one in OBJNAME, is the objective, and the others are free rows", () => {
  const body = "ROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nRHS\n rhs a 3 b 4\nENDATA";
  assertReads(body, { c: [1], offset: -3, A: [[2]], rowLower: [-INF], rowUpper: [INF], rowNames: ["b"] });
  for (const header of ["OBJNAME b", "OBJNAME\n b"]) assertReads(`${header}\n${body}`, { c: [2], offset: -4 });
  assertRefused(`OBJNAME c\n${body}`, /OBJNAME names "c"/);
});

test("OBJSENSE on one line or two", () => {
  for (const header of ["OBJSENSE MAX", "OBJSENSE\nMAXIMIZE", "objsense\n    max * why not"]) {
    assertReads(mps("").replace("ROWS", `${header}\nROWS`), { sense: "maximize" });
  }
});

test("PuLP's comment gives the sense, unless OBJSENSE does", () => {
  assertReads(`*SENSE:Maximize\n${mps("")}`, { sense: "maximize", c: [1, 0] });
  assertReads(`*SENSE:Minimize\n${mps("")}`, { sense: "minimize" });
  assertReads(`*SENSE:Maximize\nOBJSENSE MIN\n${mps("")}`, { sense: "minimize" });
});

test("a blank name continues the variable above", () => {
  assertReads(mps("   obj 3\n* note\n   obj 1 r 5"), { c: [1, 4], A: [[1, 7]] });
  assertRefused(mps(" obj 3"), /^line 8: expected a variable and/);
});

test("a variable may appear in BOUNDS only", () => {
  const rest = "BOUNDS\n FR bnd z\n UP bnd w 3\n MI bnd 7\nQUADOBJ\n z z 2";
  assertReads(mps(rest), { variableNames: ["x", "y", "z", "w", "7"], lower: [0, 0, -INF, 0, -INF] });
  assertReads(mps("BOUNDS\n FR z 0"), { variableNames: ["x", "y", "z"] });
  assertRefused(mps("BOUNDS\n FR my set x"), /^line 9: /);
});

test("three ways to give Q agree, and repeats are summed", () => {
  const Q = [
    [2, 3],
    [0, 0],
  ];
  assertReads(mps("QUADOBJ\n x x 2\n y x 1\n y x 2"), { Q });
  assertReads(mps("QSECTION obj\n x x 2 y 3"), { Q });
  assertReads(mps("QMATRIX\n x x 2\n x y 3\n y x 3"), { Q });
  assertReads(mps("ENDATA\nNAME t\nQUADOBJ\n x x 2\n x y 3"), { Q });
});

test("names may look like keywords, comments or numbers", () => {
  const text =
    "ROWS\n N ROWS\n L $r\n G 1\nCOLUMNS\nNAME ROWS 1 $r 2\nENDATA 1 3 $ note\n *x 1 4\nRHS\nRHS $r 5\nENDATA";
  const A = [
    [2, 0, 0],
    [0, 3, 4],
  ];
  assertReads(text, { variableNames: ["NAME", "ENDATA", "*x"], A, rowUpper: [5, INF] });
});

test("fixed columns allow spaces in names, blank set names and card numbers", () => {
  const text = [
    "NAME          TWO WORDS",
    "ROWS",
    " N  COST",
    " L  ROW 1     $ a comment",
    "COLUMNS",
    "    X 1       COST                1.   ROW 1               2.           00000010",
    "RHS",
    "              ROW 1               4.",
    "BOUNDS",
    " UP BND 1     X 1                 3.",
    "ENDATA",
  ].join("\n");
  assertReads(text, { variableNames: ["X 1"], rowNames: ["ROW 1"], A: [[2]], rowUpper: [4], upper: [3] });
  assertRefused(text.replace("3.", "3x"), /^line 10: expected a number.*fixed columns/);
});

test("a second set is skipped when it restates the first, and refused when it adds to it", () => {
  assertReads(mps("RHS\n one r 1\n two r 2"), { rowUpper: [1] });
  assertRefused(mps("BOUNDS\n UP one x 1\n UP two y 2"), /^line 10: set "two" follows set "one"/);
});

test("a marked integer lies between 0 and 1 until a bound names it", () => {
  const marked = " M 'MARKER' 'INTORG'\n z r 1\n z obj 1\n M 'MARKER' 'INTEND'\n w r 1";
  for (const [bounds, lower, upper] of [
    ["", 0, 1],
    [" UP b z 7", 0, 7],
    [" LO b z 2", 2, INF],
    [" UP b z 7\n LO b z 2", 2, 7],
    [" PL b z", 0, INF],
    [" MI b z", -INF, INF],
  ]) {
    const expected = { integers: [2], lower: [0, 0, lower, 0], upper: [INF, INF, upper, INF] };
    assertReads(mps(`${marked}\nBOUNDS\n${bounds}`), expected);
  }
});

test("BV, LI and UI make integers", () => {
  for (const [bounds, lower, upper] of [
    [" BV b y", 0, 1],
    [" FR b y\n BV b y 1.0", 0, 1],
    [" LI b y -2", -2, INF],
    [" ui y 7", 0, 7],
    [" UI b y -3", -INF, -3],
  ]) {
    assertReads(mps(`BOUNDS\n${bounds}`), { integers: [1], lower: [0, lower], upper: [INF, upper] });
  }
});

test("refusals name the line and the cause", () => {
  for (const [rest, message] of [
    [" z r nan", /^line 8: .*NaN/],
    [" z r 1e999", /^line 8: expected a finite number/],
    [" z r 0x10", /^line 8: expected a number/],
    [" z r 1,5", /^line 8: .*decimal point/],
    [" z r", /^line 8: expected a variable and/],
    [" z q 1", /^line 8: row "q" is not declared/],
    [" M 'MARKER' 'SOSORG'\n z r 1", /^line 9: members of special ordered sets .* "z"/],
    ["BOUNDS\n SI bnd y 3", /^line 9: semi-integer variables .* "y"/],
    ["BOUNDS\n SC bnd y 3", /^line 9: semi-continuous variables .* "y"/],
    ["BOUNDS\n XX bnd y 3", /^line 9: unknown bound type "XX"/],
    ["BOUNDS\n UP bnd 3", /^line 9: variable "bnd" is not declared/],
    ["QUADOBJ\n z z 3", /^line 9: variable "z" is not declared/],
    ["BOUNDS\n LO bnd y 1e30", /^line 9: variable "y" has a lower limit of \+infinity/],
    ["RHS\n rhs r 1\n rhs r 2", /^line 10: RHS gives row "r" two/],
    ["QUADOBJ\n x y 1\n y x 1", /^line 9: .*both orders/],
    ["QMATRIX\n x x 1\n x y 1", /^line 10: .*QMATRIX is symmetric/],
    ["SOS", /^line 8: special ordered sets/],
    ["BONDS", /^line 8: "BONDS" is neither a section/],
    ["ENDATA\nNAME again\nROWS", /^line 10: the ROWS section appears twice/],
  ]) {
    assertRefused(mps(rest), message);
  }
  assertRefused("ROWS\n L r\n G r\n", /^line 3: row "r" is defined twice/);
  assertRefused("ROWS\n N first 2 1 0 0\n", /^line 2: multiple objectives .*"first"/);
  assertRefused("NAME t\nENDATA", /no model/);
});

test.run();
