import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";
import { assertNear, assertRefusal, workspace } from "./support.ts";

/** The optimum of good.lp is x = 0.25, y = 1.25, with objective −2.375 and a multiplier of −0.5 on the budget. */
const FILES = {
  "good.lp": "min\n - x - 3 y + [ 2 x^2 + 2 y^2 ] / 2\nst\n budget: x + y <= 1.5\nend",
  "conflict.lp": "min\n x\nst\n demand: x + y >= 5\n idle: z <= 9\nbounds\n x <= 1\n y <= 2\nend",
  "endless.lp": "max\n up - down - still\nst\n up + down = 1\nbounds\n down free\n still <= 1\nend",
  "concave.lp": "min\n [ - x^2 ] / 2\nbounds\n x <= 1\nend",
  "bad.mps": "ROWS\n N obj\nCOLUMNS\n x obj one\nENDATA",
};
const { run } = workspace(FILES);

test("help and version", () => {
  assert.match(run(["--help"]).stdout, /solve.*\n.*convert/);
  assert.is(run(["--version"]).stdout, "9.8.7\n");
  const manual = readFileSync(new URL("../../docs/command.md", import.meta.url), "utf8");
  for (const command of ["solve", "convert"]) {
    for (const flag of run([command, "--help"]).stdout.match(/--[a-z-]+/g)) assert.match(manual, flag);
  }
});

test("a long flag does not push aside the help of the others", () => {
  const { stdout } = run(["portfolio", "--help"]);
  assert.match(stdout, /tracking\n {34}Default: min-variance\n/);
  assert.match(stdout, /^.{34}Print this help$/m);
});

test("the summary goes to standard output and the log to standard error", () => {
  const { status, stdout, stderr } = run(["solve", "good.lp"]);
  assert.is(status, 0);
  assertNear(Number(/^status +optimal\nobjective +(\S+)/.exec(stdout)[1]), -2.375);
  assert.ok(stderr.split("\n").length > 3);
  assert.is(run(["solve", "good.lp", "--quiet"]).stderr, "");
});

test("--json prints the result alone, and flags reach the solver", () => {
  const flags = ["--kernel", "js", "--linear-system=augmented", "--ordering", "natural", "--threads", "1"];
  const { stdout, stderr } = run(["solve", "-", "--json", ...flags], FILES["good.lp"]);
  const { x, info } = JSON.parse(stdout);
  assert.equal(
    [stderr, x.length, info.kernel, info.linearSystem, info.ordering],
    ["", 2, "js", "augmented", "natural"],
  );
  assertNear(x[1], 1.25);
  const limited = run(["solve", "good.lp", "--json", "--max-iterations", "0"]);
  assert.equal([limited.status, JSON.parse(limited.stdout).status], [1, "iteration-limit"]);
});

test("an infeasible problem names the limits in conflict", () => {
  const { status, stdout } = run(["solve", "conflict.lp"]);
  assert.is(status, 1);
  for (const line of [/row +demand +>= 5/, /bound +x +<= 1/, /bound +y +<= 2/]) assert.match(stdout, line);
});

test("an unbounded problem names the variables that move", () => {
  const { status, stdout } = run(["solve", "endless.lp"]);
  assert.is(status, 1);
  for (const line of [/up +rises/, /down +falls/]) assert.match(stdout, line);
  assert.not.match(stdout, /still/);
});

test("--output writes the solution by name, with names that stay text", () => {
  const problem = {
    version: 1,
    c: [2, -6],
    Q: [
      [2, 0],
      [0, 2],
    ],
    A: [[1, 1]],
    rowUpper: 1,
  };
  const variableNames = ["=1+1\nx", 'é, "y"'];
  const { run, path } = workspace({ "a.json": JSON.stringify({ ...problem, variableNames }) });
  run(["solve", "a.json", "--output", "out.json"]);
  const { status, variables, rows } = JSON.parse(readFileSync(path("out.json"), "utf8"));
  assert.equal([status, variables.map(({ name }) => name), rows[0].name], ["optimal", variableNames, "r1"]);
  assertNear(rows[0].value, 1);
  assertNear(rows[0].dual, -1);
  run(["solve", "a.json", "-o", "out.csv"]);
  const { data } = Papa.parse(readFileSync(path("out.csv"), "utf8"), { header: true, skipEmptyLines: true });
  assert.equal(
    data.map(({ name }) => name),
    ["optimal", "", "'=1+1\nx", 'é, "y"', "r1"],
  );
  assertNear(Number(data[2].value), -1.5);
});

test("several files end in a table, and a bad one costs only its own line", () => {
  const { status, stdout, stderr } = run(["solve", "bad.mps", "good.lp", "conflict.lp"]);
  assert.is(status, 2);
  assert.match(
    stdout,
    /bad.mps +refused\ngood.lp +optimal +-2.37.*\nconflict.lp +infeasible.*\n\n1 of 3 problems optimal/,
  );
  assert.match(stderr, /^sparse-qp: bad.mps: line 4: [^\n]*\n$/);
  assert.is(run(["solve", "conflict.lp", "good.lp"]).status, 1);
});

test("bad usage and bad input exit with 2 and one message", () => {
  for (const [args, message] of [
    [[], /no command given/],
    [["constructor"], /unknown command "constructor"/],
    [["solve"], /needs a file/],
    [["solve", "good.lp", "--fast"], /unknown option --fast/],
    [["solve", "good.lp", "--json=no"], /--json takes no value/],
    [["solve", "good.lp", "--output", "--json"], /--output needs a value/],
    [["solve", "good.lp", "--method", "simplex"], /--method must be one of mehrotra, guo-wu/],
    [["solve", "good.lp", "--time-limit", "-1"], /--time-limit -1: /],
    [["solve", "good.lp", "--max-iterations", "many"], /--max-iterations many: /],
    [["solve", "good.lp", "--output", "out.txt"], /\.json or \.csv/],
    [["solve", "good.lp", "good.lp", "--output", "out.csv"], /one solution/],
    [["solve", "good.lp", "--format", "mps"], /good.lp: line 1: /],
    [["solve", "concave.lp"], /concave.lp: .*(convex|semidefinite)/],
  ]) {
    assertRefusal(run(args), message);
  }
});

test("a name cannot send control codes to the terminal", () => {
  const problem = { version: 1, c: [1], lower: 1, upper: 0, variableNames: ["\u001b[2J\u009b"] };
  const { stdout, stderr } = run(["solve", "-"], JSON.stringify(problem));
  assert.match(stdout, /infeasible/);
  assert.not.match((stdout + stderr).replaceAll("\n", ""), /\p{Cc}/u);
});

testWithSharedData(test, "Ctrl-C ends a long solve and leaves no file", async () => {
  const { start, path } = workspace();
  const child = start(["solve", sharedPath("maros-meszaros/CVXQP3_L.qps.gz"), "--kernel", "js", "-o", "out.csv"]);
  await once(child.stderr, "data");
  child.kill("SIGINT");
  const [stdout, [, signal]] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
  assert.equal([signal, stdout, readdirSync(path())], ["SIGINT", [], []]);
});

testWithSharedData(test, "each public file with quirks gives its listed result", () => {
  const expected = {
    "2821.mps": -6,
    "2821-qmatrix.mps": -6,
    "2821-duplicate.mps": -6,
    "qjh.mps": -5.25,
    "qjh_qmatrix.mps": -5.25,
    "qjh.lp": -5.25,
    "qjh_uncon.lp": -5.5,
    "afiro.mps": -464.7531429,
    "comment.mps": -4,
    "dD2e.mps": -3000,
    "silly-names.mps": -1,
    "no-newline-eof.lp": 0,
    "1449b.lp": 1,
    "1449a.lp": /^infeasible$/,
    "qpinfeasible.lp": /^infeasible$/,
    "qpunbounded.lp": /^unbounded$/,
    "1448.lp": /line 1: no model/,
    "nan0.mps": /line 8: .*NaN/,
    "qcqp.lp": /not convex/,
    "small_mip.mps": 3.2368421,
  };
  const files = Object.keys(expected).map((name) => sharedPath(`formats/${name}`));
  const outcomes = JSON.parse(run(["solve", "--json", ...files]).stdout);
  Object.values(expected).forEach((result, k) => {
    const { file, status, error, objective } = outcomes[k];
    assert.is(file, files[k]);
    assert.match(error ?? status, result instanceof RegExp ? result : /^optimal$/, `${file}: ${error ?? status}`);
    if (typeof result === "number") assertNear(objective, result);
  });
});

test.run();
