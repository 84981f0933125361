// The packed package in a user's project, under Node and the tools that read it.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { serialize } from "node:v8";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { denseCovariance, factorPortfolio, withVolatilityCap } from "../../bench/families/portfolio.ts";
import { solve } from "../../src/index.ts";
import { consumer, manifest, pack, run, runTool } from "../support/package.ts";
import { ROOT, readProjectFile, writeFiles } from "../support/project.ts";

const ENTRIES = ["", "/sparse", "/io", "/model", "/portfolio", "/control", "/parallel", "/cluster", "/quadprog"];

const TYPED = `${ENTRIES.map((entry, at) => `export * as entry${at} from "sparse-qp${entry}";`).join("\n")}
import { type Result, solve } from "sparse-qp";
import { solveAsync } from "sparse-qp/parallel";
export const results: [Result, Promise<Result>] = [solve({ c: [1] }), solveAsync({ c: [1] })];
// @ts-expect-error
solve({ c: "wrong" });
import { abs, max, Model, sum } from "sparse-qp/model";
const model = new Model();
const [w, t] = [model.variables("w", 2), model.variable("t")];
const cap = model.require("cap", abs(w).atMost(t));
const answer = model.solve();
export const scalars: number[] = [answer.value(sum(w).plus(t)), answer.value(max(t, 0)), answer.value(w.at(0))];
export const vectors: Float64Array[] = [answer.value(t.times([1, 2])), answer.value(max(w, 0)), answer.dual(cap)];
// @ts-expect-error
model.parameter("p", 1).set([2]);
import type { Problem, ProblemInput } from "sparse-qp";
import type { Controller } from "sparse-qp/control";
import { parseProblem } from "sparse-qp/io";
import type { Portfolio } from "sparse-qp/portfolio";
import { analyse } from "sparse-qp/sparse";
declare const portfolio: Portfolio, controller: Controller;
const problems: Problem[] = [parseProblem(""), portfolio.problem(), controller.problem([0]), model.problem()];
export const sizes: number[] = problems.map(({ c }) => c.length);
const withoutCost: ProblemInput = { Q: [[1]] };
solve(problems[0], { ordering: solve(withoutCost).info.ordering });
analyse([[1]], { ordering: analyse([[1]]).ordering });`;

const ASYNC = `import { solveAsync } from "sparse-qp/parallel";
solveAsync({ Q: [[2]], c: [-4] }).then(({ status }) => console.log(status));`;

const tarball = pack();
const folder = consumer({ "use.cjs": readProjectFile("test/package/fixtures/use-everything.cjs") }, [], tarball);
const node = (...args) => run(folder, process.execPath, ...args).trim();
const bundle = (contents, options) =>
  buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, write: false, metafile: true, ...options });

test("it has these entry points, and no install step", () => {
  assert.equal(Object.keys(manifest.exports), [...ENTRIES.map((entry) => `.${entry}`), "./package.json"]);
  for (const script of ["preinstall", "install", "postinstall"]) assert.not.ok(manifest.scripts[script]);
});

test("import and require give the same working library", () => {
  assert.is(node("use.cjs"), "ok");
});

test("with its inner names shortened, it solves large problems exactly as the source does", () => {
  const plain = factorPortfolio(6000, 20, 3, 1);
  const problems = [plain, withVolatilityCap(plain, "row"), withVolatilityCap(plain, "cone"), denseCovariance(400)];
  const script = `import { readFileSync } from "node:fs"; import { deserialize } from "node:v8"; import { solve } from "sparse-qp";
    console.log(deserialize(readFileSync("problems.bin")).map((problem) => solve(problem).objective).join());`;
  writeFiles(folder, { "problems.bin": serialize(problems), "large.mjs": script });
  assert.is(node("large.mjs"), problems.map((problem) => solve(problem).objective).join());
});

test("they do so too where Node cannot require an ES module", () => {
  assert.is(node(...(process.features.require_module ? ["--no-experimental-require-module"] : []), "use.cjs"), "ok");
});

test("the command runs", () => {
  const command = join(folder, "node_modules/sparse-qp", manifest.bin["sparse-qp"]);
  assert.is(node(command, "--version"), manifest.version);
  assert.is(JSON.parse(node(command, "solve", join(ROOT, "data/portfolio.qps"), "--json")).status, "optimal");
});

test("without BullMQ, the cluster says what to install", () => {
  const command = join(folder, "node_modules/sparse-qp", manifest.bin["sparse-qp"]);
  for (const args of [["worker"], ["solve", join(ROOT, "data/portfolio.qps")]]) {
    const { status, stderr } = spawnSync(process.execPath, [command, ...args, "--redis", "redis://127.0.0.1:1"]);
    assert.is(status, 2);
    assert.match(String(stderr), /^sparse-qp: .*npm install bullmq ioredis\n$/);
  }
  assert.equal(manifest.peerDependenciesMeta, { bullmq: { optional: true }, ioredis: { optional: true } });
});

test("workers keep the process alive while they solve, and not after", () => {
  const report = `process.on("beforeExit", () => console.log(globalThis.terminated ?? "idle"));
    process.on("worker", (worker) => worker.on("exit", () => (globalThis.terminated = "waited for")));`;
  assert.is(node("--input-type=module", "--eval", `${ASYNC}\n${report}`), "optimal\nidle");
});

test("under the permission model the error names the flag that allows workers", () => {
  const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
  writeFiles(folder, { "denied.js": `${ASYNC.slice(0, -1)}.catch(({ message }) => console.log(message));` });
  assert.match(node(flag, "--allow-fs-read=*", "denied.js"), "--allow-worker");
  assert.is(node(flag, "--allow-fs-read=*", "--allow-worker", "denied.js"), "optimal");
});

(process.platform === "linux" ? test : test.skip)("under ulimit -v, a machine of many cores starts what fits", () => {
  const script = `require("node:os").availableParallelism = () => 32;
    const { solveAsync, solveMany } = require("sparse-qp/parallel");
    const problem = { Q: [[2]], c: [-4] };
    solveAsync(problem)
      .then(() => solveMany(Array(64).fill(problem)))
      .then((results) => console.log(...new Set(results.map(({ status }) => status))));`;
  writeFiles(folder, { "limited.cjs": script });
  assert.is(run(folder, "sh", "-c", 'ulimit -v 2000000; exec "$0" limited.cjs', process.execPath), "optimal\n");
});

test("workers survive a minifying bundler, to either module format", () => {
  for (const [name, format] of Object.entries({ "bundle.cjs": "cjs", "bundle.mjs": "esm" })) {
    const { outputFiles } = bundle(ASYNC, { platform: "node", format, minify: true, keepNames: true });
    writeFiles(folder, { [name]: outputFiles[0].text });
    assert.is(node(name), "optimal");
  }
});

test("the core bundles for a browser in under 135 kB gzipped, with no library", () => {
  const { outputFiles, metafile } = bundle('export * from "sparse-qp";', { format: "esm", minify: true });
  const bytes = gzipSync(outputFiles[0].contents).length;
  assert.ok(bytes < 135_000, `${bytes} bytes`);
  const foreign = Object.keys(metafile.inputs).filter((path) => !path.includes("sparse-qp/dist/esm/"));
  assert.equal(foreign, ["<stdin>"]);
});

test("every link of the installed manual leads to a file, and to a heading in it", () => {
  const root = join(folder, "node_modules", manifest.name);
  const pages = readdirSync(root, { recursive: true }).filter((path) => path.endsWith(".md"));
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} -]/gu, "")
      .replaceAll(" ", "-");
  const anchorsIn = (path) => [...readFileSync(path, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, text]) => anchorOf(text));
  const dead = pages.flatMap((page) =>
    [...readFileSync(join(root, page), "utf8").matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const path = file ? join(root, dirname(page), file) : join(root, page);
        return !existsSync(path) || (anchor && !anchorsIn(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.ok(pages.includes(join("docs", "api.md")));
  assert.equal(dead, []);
});

test("the core loads none of the modelling layer", () => {
  const loads = (entry) =>
    Object.keys(bundle(`export * from "${entry}";`, { format: "esm" }).metafile.inputs)
      .filter((path) => path !== "<stdin>")
      .some((path) => readFileSync(path, "utf8").includes("// src/model/"));
  assert.equal(["sparse-qp", "sparse-qp/model"].map(loads), [false, true]);
});

test("the types check from ES modules, CommonJS and a bundler, without skipLibCheck", () => {
  writeFiles(folder, { "typed.mts": TYPED, "typed.cts": TYPED });
  const strict = ["--noEmit", "--strict", "--target", "es2022"];
  runTool(folder, "tsc", ...strict, "--module", "node16", "typed.mts", "typed.cts");
  runTool(folder, "tsc", ...strict, "--module", "esnext", "--moduleResolution", "bundler", "typed.mts");
});

test("optional fields take undefined under exactOptionalPropertyTypes, and a model's types follow its shapes", () => {
  writeFiles(folder, { "exact.mts": readProjectFile("test/package/fixtures/types.ts") });
  runTool(
    folder,
    "tsc",
    "--noEmit",
    "--strict",
    "--exactOptionalPropertyTypes",
    "--target",
    "es2022",
    "--module",
    "node16",
    "exact.mts",
  );
});

test("publint finds nothing", () => {
  assert.match(runTool(folder, "publint", "run", tarball, "--strict", "--level", "warning"), "All good");
});

test("Are the Types Wrong finds nothing", () => {
  assert.match(runTool(folder, "attw", tarball, "--no-definitely-typed"), "No problems found");
});

test.run();
