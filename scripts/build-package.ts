// Builds dist/ from src/: ES modules, their CommonJS twins and type declarations, for each entry point in `exports`.
//
// A process loads one of the two only, so that it has one InputError and one worker pool. Where Node can require an
// ES module (the "module-sync" condition) that is dist/esm; elsewhere it is dist/cjs, behind a wrapper for `import`.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildSync, type OutputFile, transformSync } from "esbuild";
import { declarationsOf } from "./declarations.ts";
import { innerNames } from "./inner-names.ts";
import { ROOT, write } from "./project.ts";

const COMMAND: string = "cli/main";

/** Nothing is down-levelled or wrapped, so the hot loops stay as they were written. */
const COMMON: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  target: "es2022",
  charset: "utf8",
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
};

const MANIFEST: { version: string; exports: object } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** Paths under src/, without their ending. */
function entryPoints(): string[] {
  return Object.keys(MANIFEST.exports)
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => `${subpath}/index`.slice(2));
}

/** A few shared chunks, because Node takes longer to find and link a hundred small files than to start. */
function bundle(entries: string[], mangleProps: RegExp | undefined): OutputFile[] {
  return buildSync({
    ...COMMON,
    entryPoints: entries.map((entry) => `src/${entry}.ts`),
    outbase: "src",
    outdir: "dist/esm",
    chunkNames: "chunks/[name]-[hash]",
    format: "esm",
    platform: "neutral",
    packages: "external",
    splitting: true,
    mangleProps,
    write: false,
  }).outputFiles;
}

/** The worker's script with the whole solver in it. A user's bundler will not minify a text, so that is done here. */
function bundleWorker(): string {
  const entryPoints = ["src/parallel/worker.ts"];
  const minify = { minifyWhitespace: true, minifyIdentifiers: true };
  return buildSync({ ...COMMON, ...minify, entryPoints, format: "iife", write: false }).outputFiles[0].text;
}

function writeCommonJs(entries: string[], shortened: RegExp | undefined): void {
  write("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
  for (const { path, text } of bundle(entries, shortened)) {
    const { code } = transformSync(text, { format: "cjs", platform: "node", charset: "utf8", logLevel: "error" });
    write(path.replace(join(ROOT, "dist/esm"), "dist/cjs"), code);
  }
  for (const entry of entries) {
    for (const ending of ["mjs", "d.mts"]) write(`dist/cjs/${entry}.${ending}`, 'export * from "./index.js";\n');
  }
}

function writeConstant(path: string, name: string, text: string): void {
  write(path, `// Written by scripts/build-package.ts.\nexport const ${name}: string = ${JSON.stringify(text)};\n`);
}

function main(): void {
  const worker = bundleWorker();
  writeConstant("src/parallel/generated/worker-source.ts", "WORKER_SOURCE", worker);
  writeConstant("src/cluster/generated/version.ts", "VERSION", MANIFEST.version);
  const entries = entryPoints();
  const declarations = declarationsOf(entries);
  const shortened = process.env.KEEP_NAMES ? undefined : innerNames(declarations);
  const modules = bundle([...entries, COMMAND], shortened);
  rmSync(join(ROOT, "dist"), { recursive: true, force: true });
  for (const { path, text } of modules) write(path, text);
  write("dist/esm/parallel/worker.js", worker);
  chmodSync(join(ROOT, `dist/esm/${COMMAND}.js`), 0o755);
  writeCommonJs(entries, shortened);
  for (const [path, text] of declarations) {
    for (const folder of ["esm", "cjs"]) write(`dist/${folder}/${path}`, text);
  }
}

main();
