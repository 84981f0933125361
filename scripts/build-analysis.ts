// Compiles the analysis (the orderings, the symbolic factorization and the plan) to WebAssembly, and writes it out as a
// TypeScript module with the code that moves its requests in and its results out.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describeBindings, type Entry } from "./analysis-bindings.ts";
import { Translation } from "./analysis-translation.ts";
import { embed } from "./embed.ts";
import { ROOT, write } from "./project.ts";

const ENTRIES: Entry[] = [
  { path: "src/sparse/analyse-matrix.ts", name: "analyseMatrix", request: "MatrixRequest", result: "Symbolic" },
  { path: "src/ipm/linear/choose-plan.ts", name: "choosePlan", request: "PlanRequest", result: "Plan" },
];
const RUNTIME: string = "src/kernels/simd/room.ts";
/** Its functions stay in JavaScript, and the compiled code imports them. */
const HOST: string = "src/sparse/refusal.ts";
const OUTPUT: string = "src/kernels/generated/analysis.ts";
const MAX_PAGES: number = 65536;
/** In the optimizer's units. */
const LARGEST_INLINED: number = 24;

/** The translation of each file that the entries reach, by path. */
function translateAll(translation: Translation): Map<string, string> {
  const files = new Map<string, string>([[RUNTIME, readFileSync(join(ROOT, RUNTIME), "utf8")]]);
  const reached = new Set(ENTRIES.map(({ path }) => path));
  for (const path of reached) {
    if (files.has(path)) continue;
    const source = readFileSync(join(ROOT, path), "utf8");
    const text = path === HOST ? translation.declare(source) : translation.translate(source);
    files.set(path, text);
    for (const [, target] of text.matchAll(/ from "([^"]+)";/g)) reached.add(posix.join(path, "..", `${target}.ts`));
  }
  const exports = ENTRIES.map(({ path, name }) => `export { ${name} } from "./${path.slice(0, -3)}";`);
  const room = `export { closeRoom, openRoom, takeArray, takeRecord, topOfRoom } from "./${RUNTIME.slice(0, -3)}";`;
  const allocator = "@global function __alloc(bytes: usize): usize { return takeRecord(bytes); }";
  files.set("runtime.ts", `import { takeRecord } from "./${RUNTIME.slice(0, -3)}"; ${allocator}`);
  return files.set("entry.ts", [...exports, room].join("\n"));
}

async function compile(files: Map<string, string>, keepsNames: boolean): Promise<Uint8Array> {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  let unoptimized: Uint8Array = new Uint8Array();
  const flags = [
    ...["entry.ts", "--outFile", "analysis.wasm", "--debug", "--noAssert", "--runtime", "./runtime"],
    ...["--enable", "simd", "--use", "abort=", "--importMemory", "--noExportMemory"],
    ...["--initialMemory", "1", "--maximumMemory", `${MAX_PAGES}`],
  ];
  const { error, stderr } = await asc.main(flags, {
    readFile: (name: string): string | null => files.get(posix.normalize(name)) ?? null,
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") unoptimized = contents;
    },
    listFiles: (): string[] => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  const module = binaryen.readBinary(unoptimized);
  const { SIMD128, NontrappingFPToInt, SignExt } = binaryen.Features;
  module.setFeatures(SIMD128 | NontrappingFPToInt | SignExt);
  // An engine swaps in optimized code between calls, so a step inlined into one long call would run unoptimized.
  binaryen.setOneCallerInlineMaxSize(LARGEST_INLINED);
  binaryen.setFlexibleInlineMaxSize(LARGEST_INLINED);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(2);
  binaryen.setDebugInfo(keepsNames);
  // The second round tidies what the first has inlined.
  module.optimize();
  module.optimize();
  if (module.emitText().includes("(data ")) throw new Error("the analysis must have no static data");
  return module.emitBinary();
}

async function main(): Promise<void> {
  const keepsNames = Boolean(process.env.KEEP_NAMES);
  const translation = new Translation();
  const files = translateAll(translation);
  const bindings = describeBindings(ENTRIES, translation);
  const inputs = JSON.stringify([...files, bindings, keepsNames, readFileSync(new URL(import.meta.url), "utf8")]);
  const heading = `// Written by scripts/build-analysis.ts from sources ${createHash("sha256").update(inputs).digest("hex")}.`;
  const output = join(ROOT, OUTPUT);
  if (existsSync(output) && readFileSync(output, "utf8").startsWith(heading)) return;
  const embedded = embed(await compile(files, keepsNames));
  write(OUTPUT, [heading, `export const ANALYSIS_BINARY = ${embedded};`, bindings].join("\n"));
}

await main();
