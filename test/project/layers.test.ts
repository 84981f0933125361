import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { projectFiles, readProjectFile } from "../support/project.ts";

/** From the top. A part imports from itself and from lower layers only. */
const LAYERS = [
  ["cli"],
  ["cluster"],
  ["io", "model", "portfolio", "control", "parallel", "quadprog"],
  ["index.ts", "builders"],
  ["search"],
  ["ipm"],
  ["problem"],
  ["sparse"],
  ["kernels"],
  ["input-error.ts", "size-limits.ts", "roundoff.ts", "plot"],
];

/** The same for the folders and files of src/ipm. */
const IPM_LAYERS = [
  ["solver.ts"],
  ["engine.ts", "derivatives"],
  ["summary.ts", "recovery"],
  ["iteration"],
  ["active-set"],
  ["termination"],
  ["workspace"],
  ["linear", "verdict"],
  ["form", "clock.ts"],
];

/** The only files outside the command and the cluster that look at their host: for threads and free memory, and for the log. */
const HOST_USES = {
  "src/kernels/workers.ts": ["process.getBuiltinModule", "node:worker_threads", "node:os"],
  "src/kernels/heap.ts": ["process.availableMemory", "process.constrainedMemory"],
  "src/ipm/termination/log.ts": ["console.error"],
  "src/search/budget.ts": ["console.error"],
  "src/parallel/host.ts": ["process.versions", "process.getBuiltinModule", "node:worker_threads", "node:os", "node:fs"],
  "src/parallel/task.ts": ["console.error"],
  "src/parallel/worker.ts": ["console.error"],
};

const partOf = (path) => path.split("/")[1];
const depthOf = (path) => LAYERS.findIndex((layer) => layer.includes(partOf(path)));

const sources = projectFiles("src", ".ts")
  .filter((path) => !path.includes("/generated/"))
  .map((path) => ({ path, text: readProjectFile(path) }));
/** The rest must run in a browser. */
const needsNode = (path) => ["cli", "cluster"].includes(partOf(path));
const portable = sources.filter(({ path }) => !needsNode(path));

const imports = sources.flatMap(({ path, text }) =>
  [...text.matchAll(/^(?:import|(?:import |export |\}).*\bfrom) "([^"]+)";$|\bimport\("(\.[^"]+)"\)/gm)].map(
    (match) => {
      const specifier = match[1] ?? match[2];
      return { path, specifier, target: specifier.startsWith(".") ? posix.join(path, "..", specifier) : undefined };
    },
  ),
);

const assertNone = (found) =>
  assert.equal(
    found.map(({ path, specifier }) => `${path}: ${specifier}`),
    [],
  );

test("every source file belongs to a layer", () => {
  assertNone(sources.filter(({ path }) => depthOf(path) < 0));
});

test("imports point down the layers", () => {
  const crossing = imports.filter(({ path, target }) => target && partOf(target) !== partOf(path));
  assert.ok(crossing.length > 0);
  assertNone(crossing.filter(({ path, target }) => depthOf(target) <= depthOf(path)));
});

test("imports point one way among the folders of src/ipm", () => {
  const folderOf = (path) => path.split("/")[2];
  const rankOf = (path) => IPM_LAYERS.findIndex((layer) => layer.includes(folderOf(path)));
  const inner = imports.filter(({ path, target }) => partOf(path) === "ipm" && target && partOf(target) === "ipm");
  assertNone(inner.filter(({ path }) => rankOf(path) < 0));
  assertNone(inner.filter(({ path, target }) => folderOf(target) !== folderOf(path) && rankOf(target) <= rankOf(path)));
});

test("no files import each other, directly or through others", () => {
  const targetsOf = (file) => imports.flatMap(({ path, target }) => (path === file && target ? [target] : []));
  const targets = new Map(sources.map(({ path }) => [path, targetsOf(path)]));
  const leadsTo = (from, to) => {
    const reached = new Set([from]);
    for (const file of reached) for (const next of targets.get(file) ?? []) reached.add(next);
    return reached.has(to);
  };
  assertNone(imports.filter(({ path, target }) => target && leadsTo(target, path)));
});

test("the solver and the layers under it import no library", () => {
  assertNone(imports.filter(({ path, target }) => !target && depthOf(path) >= depthOf("src/index.ts")));
});

test("only the command and the cluster touch files, the terminal and the process", () => {
  assertNone(imports.filter(({ path, specifier }) => !needsNode(path) && isBuiltin(specifier)));
  const uses = portable.flatMap(({ path, text }) => {
    const { code } = transformSync(text, { loader: "ts", minifyWhitespace: true });
    const found = code.match(/\b(?:process|console|Buffer|Deno|Bun)\??\.\w+|\bnode:\w+(?=["'])/g) ?? [];
    return found.map((use) => ({ path, specifier: use.replace("?", "") }));
  });
  assertNone(uses.filter(({ path, specifier }) => !HOST_USES[path]?.includes(specifier)));
});

test.run();
