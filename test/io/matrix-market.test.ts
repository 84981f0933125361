import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatMatrixMarket, parseMatrixMarket } from "../../src/io/index.ts";
import { toDense } from "../../src/sparse/construct.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";
import { assertRefused, SAMPLE_MATRIX } from "./support.ts";

const file = (kind, ...lines) => [`%%MatrixMarket matrix ${kind}`, ...lines].join("\n");

test("each layout, field and symmetry", () => {
  for (const [text, rows] of [
    [SAMPLE_MATRIX, "2.5,0,-1 0,1000,0 -1,0,0"],
    [file("coordinate pattern general", "1 2 1", "1 2"), "0,1"],
    [file("COORDINATE Integer skew-symmetric", "2 2 1", "", "2 1 3 % note"), "0,-3 3,0"],
    [file("coordinate real symmetric", "2 2 1", "1 2 1.0D1"), "0,10 10,0"],
    [file("array real general", "2 3", 1, 2, 3, 0, 5, 6), "1,3,5 2,0,6"],
    [file("array real symmetric", "2 2", 1, 2, 3), "1,2 2,3"],
    [file("array real skew-symmetric", "3 3", 1, 2, 3), "0,-1,-2 1,0,-3 2,3,0"],
  ]) {
    assert.is(toDense(parseMatrixMarket(text)).join(" "), rows);
  }
});

test("a matrix survives writing exactly", () => {
  const rows = [[0.1 + 0.2, 0, -5e-324, 1.7e308]];
  assert.equal(toDense(parseMatrixMarket(formatMatrixMarket(rows))), rows);
});

test("refusals name the line and the cause", () => {
  const general = (...lines) => file("coordinate real general", ...lines);
  for (const [text, message] of [
    ["1 1 1", /^line 1: expected "%%MatrixMarket/],
    [file("coordinate complex general"), /^line 1: "complex" entries/],
    [general("2 2 9000000000"), /^line 2: .*9000000000 entries, and the limit/],
    [general("3000000000 2 1"), /^line 2: .*too large/],
    [file("array real general", "1000000 1000000"), /^line 2: .*too large/],
    [general("2 2 400000000", "1 1 1"), /^line 3: the file is truncated: it has 1 of/],
    [general("2 2 1", "1 1 1", "2 2 1"), /^line 4: .*more than the 1 entries/],
    [general("2 2 1", "0 1 1"), /^line 3: expected a row from 1 to 2/],
    [general("2 2 1", "1 1 NaN"), /^line 3: .*NaN/],
    [file("coordinate real symmetric", "2 2 2", "2 1 1", "1 2 1"), /^line 4: .*one triangle/],
    [file("coordinate real symmetric", "2 3 0"), /^line 2: .*square/],
  ]) {
    assertRefused(text, message, parseMatrixMarket);
  }
});

testWithSharedData(test, "the public matrices load", () => {
  const shape = (name) => {
    const { rows, cols, values } = parseMatrixMarket(readFileSync(sharedPath(`matrices/${name}.mtx`)));
    return [rows, cols, values.length];
  };
  assert.equal(shape("can___24"), [24, 24, 2 * 92 - 24]);
  assert.equal(shape("pts5ldd03"), [161, 161, 745]);
});

test.run();
