// Real installs. They need the registry and a few minutes, so they run only when CI is set.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { pack, run } from "../support/package.ts";
import { ROOT, readProjectFile, temporaryFolder } from "../support/project.ts";

/** The oldest that the package supports, and the newest with long-term support. */
const NODE_VERSIONS = ["20.0.0", "26"];

function testInCi(name, body) {
  if (process.env.CI) return test(name, body);
  console.warn(`skipped, because CI is not set: ${name}`);
  test.skip(name, body);
}

function install(...args) {
  const script = readProjectFile("test/package/fixtures/use-everything.cjs");
  const folder = temporaryFolder({ "package.json": "{}", "use.cjs": script });
  run(folder, "npm", "install", "--prefer-offline", ...args);
  return folder;
}

function assertWorks(folder, node) {
  assert.is(run(folder, node, "use.cjs"), "ok\n");
  const args = ["node_modules/.bin/sparse-qp", "solve", join(ROOT, "data/portfolio.qps"), "--json"];
  assert.is(JSON.parse(run(folder, node, ...args)).status, "optimal");
}

for (const version of NODE_VERSIONS) {
  testInCi(`the tarball, installed without scripts, works on Node ${version}`, () => {
    // npm's `node` package only fetches this one, in an install script.
    const binary = `node-${process.platform}-${process.arch}`;
    const folder = install("--ignore-scripts", pack(), `${binary}@${version}`);
    const node = join(folder, "node_modules", binary, "bin/node");
    assert.ok(run(folder, node, "--version").startsWith(`v${version}`));
    assertWorks(folder, node);
  });
}

testInCi("the last commit, installed from a git URL, works", () => {
  assert.ok(existsSync(join(ROOT, ".git")), "this test needs a git checkout");
  assertWorks(install(`git+${pathToFileURL(ROOT)}`), process.execPath);
});

test.run();
