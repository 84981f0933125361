import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatProblem } from "../../src/io/index.ts";
import { assertReads, SAMPLE, SAMPLE_LP, SAMPLE_MPS } from "../io/support.ts";
import { assertRefusal, COMMAND, workspace } from "./support.ts";

const LARGE = formatProblem({ c: new Array(20_000).fill(1) }, "json");

test("converts through each format, by ending, flag or stream", () => {
  const { run, path } = workspace({ "a.mps": SAMPLE_MPS });
  assert.is(run(["convert", "a.mps", "b.LP"]).status, 0);
  assert.match(readFileSync(path("b.LP"), "utf8"), /^Maximize/);
  assert.is(run(["convert", "b.LP", "--output", "c.json.gz"]).status, 0);
  assert.is(JSON.parse(gunzipSync(readFileSync(path("c.json.gz")))).version, 1);
  const { stdout } = run(["convert", "-", "--to", "mps"], readFileSync(path("c.json.gz")));
  assert.match(stdout, /^NAME/);
  assertReads(stdout, SAMPLE);
});

test("a refusal leaves every file as it was", () => {
  const { run, path } = workspace({ "a.lp": SAMPLE_LP, "cut.lp": SAMPLE_LP.slice(0, -4), "old.mps": "old" });
  for (const [args, message] of [
    [["cut.lp", "old.mps"], /^sparse-qp: cut.lp: line 10: the file is truncated/],
    [["none.lp", "old.mps"], /none.lp: no such file/],
    [[".", "old.mps"], /folder/],
    [["a.lp", "./a.lp"], /is the input file/],
    [["a.lp", "none/b.mps"], /cannot write none\/b.mps: no such file/],
    [["a.lp", "b.txt"], /--to/],
    [[], /one input and one output/],
  ]) {
    assertRefusal(run(["convert", ...args]), message);
  }
  assert.equal(readdirSync(path()).sort(), ["a.lp", "cut.lp", "old.mps"]);
  assert.equal([readFileSync(path("old.mps"), "utf8"), readFileSync(path("a.lp"), "utf8")], ["old", SAMPLE_LP]);
});

test("a write that fails halfway leaves the old file and no draft", () => {
  const { path } = workspace({ "a.json": LARGE, "old.mps": "old" });
  const args = ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, COMMAND, "convert", "a.json", "old.mps"];
  assertRefusal(spawnSync("sh", args, { cwd: path(), encoding: "utf8" }), /cannot write old.mps: file too large/);
  assert.equal(readdirSync(path()).sort(), ["a.json", "old.mps"]);
  assert.is(readFileSync(path("old.mps"), "utf8"), "old");
});

test("replacing a file keeps its links and permissions", () => {
  const { run, path } = workspace({ "a.lp": SAMPLE_LP, "real.mps": "old" });
  chmodSync(path("real.mps"), 0o600);
  symlinkSync("real.mps", path("link.mps"));
  run(["convert", "a.lp", "link.mps"]);
  assert.ok(lstatSync(path("link.mps")).isSymbolicLink());
  assert.is(statSync(path("real.mps")).mode & 0o777, 0o600);
  assertReads(readFileSync(path("real.mps")), SAMPLE);
});

test("a reader that closes the pipe early causes no error", async () => {
  const child = workspace({ "a.json": LARGE }).start(["convert", "a.json", "--to", "mps"]);
  child.stdout.once("data", () => child.stdout.destroy());
  const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  assert.equal([code, stderr.join("")], [0, ""]);
});

test.run();
