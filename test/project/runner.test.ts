import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT, temporaryFolder } from "../support/project.ts";

const file = (body) => `import { test } from "${import.meta.resolve("uvu")}";\n${body}`;

const cwd = temporaryFolder({
  "package.json": '{ "type": "module" }',
  "test/good.test.ts": file('test("a", () => {}); test.skip("b", () => {}); test.run();'),
  "test/deep/failing.test.ts": file('test("a", () => {}); test("b", () => { throw new Error("wrong"); }); test.run();'),
  "test/unimportable.test.ts": file('import "./missing.ts"; test("a", () => {}); test.run();'),
  "test/never-run.test.ts": file('test("a", () => {});'),
  "test/broken-hook.test.ts": file('test.before(() => { throw new Error("hook"); }); test("a", () => {}); test.run();'),
});

const CASES = [
  [["good"], 0, "1 passed, 0 failed, 1 skipped"],
  [["failing"], 1, "1 passed, 1 failed, 0 skipped"],
  [["unimportable"], 1, "0 passed, 1 failed, 0 skipped"],
  [["never-run", "broken-hook"], 1, "0 passed, 2 failed, 0 skipped"],
  [["no-such-file"], 1, "0 passed, 0 failed, 0 skipped"],
];

for (const [words, code, closingLine] of CASES) {
  test(`the runner exits with ${code} on ${words.join(" and ")}`, () => {
    const args = ["--import", import.meta.resolve("tsx"), join(ROOT, "test/run.ts"), ...words];
    const { status, stdout } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
    assert.equal([status, stdout.trimEnd().split("\n").at(-1)], [code, closingLine]);
  });
}

test.run();
