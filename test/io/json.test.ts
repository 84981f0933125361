import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatProblem, parseProblem } from "../../src/io/index.ts";
import { assertReads, assertRefused, INF, SAMPLE, SAMPLE_CONES, SAMPLE_JSON } from "./support.ts";

const json = (fields) => JSON.stringify({ version: 1, c: [1, 2], ...fields });

test("a stored version 1 file opens", () => assertReads(SAMPLE_JSON, SAMPLE));

test("version 1 is written as it always was", () => {
  assert.equal(JSON.parse(formatProblem(SAMPLE, "json")), JSON.parse(SAMPLE_JSON));
});

test("only a problem with integers is written as version 3", () => {
  const versionOf = (problem) => JSON.parse(formatProblem(problem, "json")).version;
  const problems = [
    { ...SAMPLE, integers: [] },
    SAMPLE_CONES,
    { ...SAMPLE, integers: [1] },
    { ...SAMPLE_CONES, integers: [1] },
  ];
  assert.equal(problems.map(versionOf), [1, 2, 3, 3]);
});

test("a file may use every short form of a problem", () => {
  assertReads(json({ A: [[1, 1]], b: [1], lower: 0, upper: "Infinity" }), { rowUpper: [1], upper: [INF, INF] });
});

test("names and stored zeros are kept as they are", () => {
  const A = { rows: 1, cols: 2, colPtr: [0, 1, 1], rowIdx: [0], values: [0] };
  const variableNames = ['a "b"\n\0', ""];
  const model = parseProblem(formatProblem({ c: [1, 2], A, variableNames }, "json"));
  assert.equal([model.variableNames, model.rowNames, [...model.A.values]], [variableNames, undefined, [0]]);
});

test("refusals name the place and the cause", () => {
  for (const [text, message] of [
    [json({ version: 4, novelty: 1 }), /version 4, but .* up to version 3/],
    [json({ quadraticRows: [] }), /"quadraticRows" needs "version": 2/],
    [json({ version: 2, quadraticRows: [{ upper: null }] }), /quadraticRows\[0\].upper is null/],
    [json({ version: undefined }), /no "version"/],
    [json({ version: "1" }), /"version" must be a whole number/],
    [json({ format: "other" }), /"format" must be "sparse-qp"/],
    [json({ version: 2, integers: [0] }), /"integers" needs "version": 3, but the file has version 2/],
    [json({ version: 3, integers: [2] }), /integers\[0\]/],
    [json({ binaries: [0] }), /unknown problem field "binaries"/],
    [json({ upper: [1, INF] }), /upper\[1\] is null/],
    [json({ upper: [1, "none"] }), /upper\[1\] must be .* but is "none"/],
    [json({ c: [1, "2"] }), /c\[1\]/],
    [json({ A: { rows: 4e9, cols: 2, colPtr: [0, 0, 0], rowIdx: [], values: [] } }), /A.rows is 4000000000/],
    [SAMPLE_JSON.replace('[5, "Infinity"', "[5, Infinity"), /^line 26: .*in quotes/],
    [SAMPLE_JSON.replace('"offset": 7,', '"offset": 7'), /^line 6: invalid JSON/],
    [`// A remark\n${SAMPLE_JSON}`, /^line 1: invalid JSON: it allows no comments/],
    [SAMPLE_JSON.slice(0, 60), /^line 4: the file is truncated/],
  ]) {
    assertRefused(text, message);
  }
});

test.run();
