// The built package as a user gets it. `npm test` builds it first.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { ROOT, readProjectFile, temporaryFolder } from "./project.ts";

export const manifest = JSON.parse(readProjectFile("package.json"));

/** Runs a program that must succeed, and returns what it printed. */
export function run(cwd, program, ...args) {
  const options = { cwd, encoding: "utf8", timeout: 240_000, shell: process.platform === "win32" && program === "npm" };
  const { status, stdout, stderr, error } = spawnSync(program, args, options);
  assert.is(status, 0, `${program} ${args.join(" ")}\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}

/** Runs a command of the project's development dependencies. */
export const runTool = (cwd, tool, ...args) => run(cwd, join(ROOT, "node_modules/.bin", tool), ...args);

/** The path of a tarball from `npm pack`, made from a copy without scripts: a rebuild would disturb other tests. */
export function pack() {
  const folder = temporaryFolder({ "package.json": JSON.stringify({ ...manifest, scripts: undefined }) });
  for (const name of manifest.files) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  run(folder, "npm", "pack");
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(".tgz")),
  );
}

/** A user's project with these files, the package, its dependencies and `others`. It needs no network. */
export function consumer(files = {}, others = [], tarball = pack()) {
  const folder = temporaryFolder({ "package.json": '{ "type": "module" }', ...files });
  const installed = join(folder, "node_modules", manifest.name);
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "--strip-components=1", "-C", installed]);
  for (const name of [...Object.keys(manifest.dependencies), ...others]) {
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name), "junction");
  }
  return folder;
}
