// Compiles src/kernels/loops to WebAssembly, over the SIMD primitives, and writes it out as a TypeScript module.
// With KEEP_NAMES=1 the functions keep their names, for a profiler.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { embed } from "./embed.ts";
import { vectorize } from "./vectorize.ts";

const KERNELS: string = fileURLToPath(new URL("../src/kernels/", import.meta.url));
const ENTRY: string = "loops/index.ts";
/** Further exports, which JavaScript never calls. */
const STEPS: string = readFileSync(join(KERNELS, "loops/steps.ts"), "utf8");
const KEEPS_NAMES: boolean = Boolean(process.env.KEEP_NAMES);
const MAX_PAGES: number = 65536;
const SHRINKING: string[] = [
  "code-folding",
  "merge-blocks",
  "remove-unused-brs",
  "coalesce-locals-learning",
  "reorder-locals",
  "vacuum",
  "reorder-functions",
];

/** A field of a record, or a parameter of a function. */
interface Slot {
  name: string;
  type: string;
}

const records: Map<string, { path: string; fields: Slot[] }> = new Map();
const functions: Map<string, Slot[]> = new Map();
/** The binary exports the kernel at place k as `_k`, since names in hexadecimal compress badly. */
const exported: string[] = [];

function slotsOf(declarations: string): Slot[] {
  return [...declarations.replace(/\/\*.*?\*\//gs, "").matchAll(/(\w+): (\w+)/g)].map(([, name, type]) => ({
    name,
    type,
  }));
}

/** An interface becomes a plain struct of 32-bit integers and pointers. */
function toStruct(path: string, name: string, body: string): string {
  if ((records.get(name)?.path ?? path) !== path) throw new Error(`two records are named ${name}`);
  records.set(name, { path, fields: slotsOf(body) });
  return `@unmanaged export class ${name} {${body}\n}`;
}

function toFieldReads(_declaration: string, fields: string, record: string): string {
  return (fields.match(/\w+/g) ?? []).map((field) => `const ${field} = ${record}.${field};`).join(" ");
}

function toNumberedExports(names: string): string {
  return names.replace(/\w+/g, (name) => `${name} as _${exported.push(name) - 1}`);
}

/** Rewrites the little TypeScript that AssemblyScript lacks, and swaps the primitives for their SIMD twins. */
function toAssemblyScript(source: string, path: string): string {
  for (const [, name, parameters] of source.matchAll(/^export function (\w+)\(([^)]*)\)/gm))
    functions.set(name, slotsOf(parameters));
  return vectorize(source)
    .replace(/^\/\/ @inline$/gm, "@inline")
    .replaceAll("/scalar/", "/simd/")
    .replaceAll('.ts";', '";')
    .replace(/^import [^;]*;/gm, (statement) => statement.replace(/\btype /g, ""))
    .replace(/(?<=^export \{)[^}]*/gm, (names) => (path === ENTRY ? toNumberedExports(names) : names))
    .replace(/^export interface (\w+) \{([^}]*)\n\}/gm, (_all, name, body) => toStruct(path, name, body))
    .replace(/const \{([^}]*)\} =\s+([\w.]+);/g, toFieldReads);
}

async function compile(extraFlags: string[]): Promise<Uint8Array> {
  let binary: Uint8Array = new Uint8Array();
  const flags = [
    ...[ENTRY, "--outFile", "kernels.wasm", "-O3", "--converge", "--noAssert", "--runtime", "stub"],
    ...["--enable", "simd,threads", "--use", "abort=", "--importMemory", "--noExportMemory"],
    ...["--initialMemory", "1", "--maximumMemory", `${MAX_PAGES}`, ...extraFlags],
  ];
  const { error, stderr } = await asc.main(flags, {
    readFile: (name: string): string | null => {
      const path = join(KERNELS, name);
      return existsSync(path)
        ? toAssemblyScript(readFileSync(path, "utf8") + (name === ENTRY ? STEPS : ""), name)
        : null;
    },
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") binary = contents;
    },
    listFiles: (): string[] => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  // Once the inlining is done, these passes save bytes at no cost in speed.
  const module = binaryen.readBinary(binary);
  module.setFeatures(binaryen.Features.SIMD128 | binaryen.Features.Atomics | binaryen.Features.BulkMemory);
  binaryen.setDebugInfo(KEEPS_NAMES);
  module.runPasses(SHRINKING);
  return module.emitBinary();
}

/** The heap takes the whole memory, and every worker instantiates the module over it anew. */
function checkNoStaticData(binary: Uint8Array): void {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  new WebAssembly.Instance(new WebAssembly.Module(binary.slice()), { env: { memory } });
  if (new Uint8Array(memory.buffer).some((byte) => byte !== 0)) throw new Error("the kernels must have no static data");
}

/** Arrays and records cross into WebAssembly as their addresses: see src/kernels/views.ts. */
function lowered({ name, type }: Slot, owner: string = ""): string {
  const value = `${owner}${name}`;
  if (["int", "number", "f64"].includes(type)) return value;
  return type === "Doubles" || type === "Ints" ? `arrayAddress(${value})` : `${value}.address`;
}

/** Code of its own for each record and function is several times quicker than one routine for all. */
function bindings(binary: Uint8Array): string {
  const writers = [...records].map(([name, { fields }]) => {
    const writes = fields.map((field) => `cells[at++] = ${lowered(field, "record.")};`).join(" ");
    return `  ${name}: { length: ${fields.length}, write(cells: Int32Array, at: number, record: any) { record.address = 4 * at; ${writes} } },`;
  });
  const inOrder = WebAssembly.Module.exports(new WebAssembly.Module(binary.slice()));
  const all = inOrder.map(({ name }) => exported[Number(name.slice(1))]);
  const names = all.filter((name) => !new RegExp(` ${name}\\b[^"]*from`).test(STEPS));
  const methods = all.map((name, place) => {
    // Workers call a kernel by its place, so a step keeps one.
    if (!names.includes(name)) return `    _${place}: 0,`;
    const parameters = functions.get(name) ?? [];
    const declared = parameters.map((parameter) => `${parameter.name}: any`).join(", ");
    return `    ${name}: (${declared}) => ${name}(${parameters.map((parameter) => lowered(parameter)).join(", ")}),`;
  });
  return `// Written by scripts/build-kernels.ts.
import type { RecordLayout } from "../allocator.ts";
import { ${names} } from "../loops/index.ts";
const arrayAddress = (values: any) => values.address ?? values.byteOffset;
export const LOOPS = { ${names} };
interface Records { ${[...records].map(([name, { path }]) => `${name}: import("../${path}").${name};`).join(" ")} }
export const RECORDS: { [Name in keyof Records]: RecordLayout<Records[Name]> } = {
${writers.join("\n")}
};
export function bindKernels(exports: object) {
  const [${all.map((name) => (names.includes(name) ? name : ""))}] = Object.values(exports);
  return {
${methods.join("\n")}
  };
}
`;
}

/** Of everything that the output depends on. Compiling takes most of a build, so it is skipped while this is unchanged. */
function fingerprint(): string {
  const hash = createHash("sha256").update(`${asc.version} ${KEEPS_NAMES}`);
  for (const folder of ["loops/", "simd/", "../../scripts/"]) {
    for (const name of readdirSync(join(KERNELS, folder)).sort())
      hash.update(readFileSync(join(KERNELS, folder, name)));
  }
  for (const name of ["../roundoff.ts", "inline-bytes.ts"]) hash.update(readFileSync(join(KERNELS, name)));
  return hash.digest("hex");
}

async function main(): Promise<void> {
  const stamp = join(KERNELS, "generated/fingerprint.txt");
  const sources = fingerprint();
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === sources) return;
  const plain = await compile(KEEPS_NAMES ? ["--debug"] : []);
  checkNoStaticData(plain);
  mkdirSync(join(KERNELS, "generated"), { recursive: true });
  writeFileSync(
    join(KERNELS, "generated/binary.ts"),
    `// Written by scripts/build-kernels.ts.
export const BINARY = ${embed(plain)};
export const MAX_PAGES: number = ${MAX_PAGES};
`,
  );
  writeFileSync(join(KERNELS, "generated/bindings.ts"), bindings(plain));
  writeFileSync(stamp, sources);
}

await main();
