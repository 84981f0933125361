// The names of members that only the numerical core knows. The build shortens them, since no user's bundler may.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { ROOT } from "./project.ts";

/** The adapters read the objects of other libraries. */
const CORE: RegExp = /^src\/(ipm|kernels|problem|search|sparse)\/(?!adapters)/;
/** A file of the core that uses more than the language, `performance.now` and `console.error` counts as outside it. */
const PLATFORM: RegExp = /\b(globalThis|process|TextEncoder|WebAssembly|Worker)\b/;
const LANGUAGE: RegExp = /\/lib\.es[^/]*\.d\.ts$/;
const COMMENT: RegExp = /\/\/ .*|\/\*\*[\s\S]*?\*\//g;
const NAME: RegExp = /\b[a-z]\w{2,}/g;
/** In the source outside, whatever may be a member: after a dot, in braces or quotes, or before a colon or a bracket. */
const MEMBER: RegExp = /\.\w+|[{,]\s*\w+(?=\s*[,}=])|"\w+"|\w+\??[:(]/g;
const STRING: RegExp = /"\w+"/g;
/** The compiled analysis imports and exports these by name. */
const LINKED: string = "src/kernels/simd/room.ts";

function namesIn(text: string, within: RegExp = NAME): string[] {
  return String(text.replace(COMMENT, "").match(within)).match(NAME) ?? [];
}

/** A name stays if the rest of the source, the language, the public types or any string has it. */
export function innerNames(declarations: Map<string, string>): RegExp {
  const args = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.json", "--listFilesOnly"];
  const paths = execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" }).trim().split(/\r?\n/);
  const inner = new Set<string>();
  // The types of the kernels are reached only through parameters that no user passes.
  const types = [...declarations].flatMap(([path, text]) => (path.startsWith("kernels/") ? [] : text));
  const kept = [".now .error", ...types, readFileSync(ROOT + LINKED, "utf8")].map((text) =>
    namesIn(text.replace(/ from ".*"/g, "")),
  );
  for (const path of paths) {
    const place = path.slice(ROOT.length);
    const isSource = place.startsWith("src/") && !place.includes("/generated/");
    if (!isSource && !LANGUAGE.test(path)) continue;
    const text = readFileSync(path, "utf8");
    const isInner = CORE.test(place) && !PLATFORM.test(text.replace(COMMENT, ""));
    if (isInner) for (const name of namesIn(text)) inner.add(name);
    kept.push(namesIn(text, isInner ? STRING : isSource ? MEMBER : NAME));
  }
  for (const name of kept.flat()) inner.delete(name);
  return new RegExp(`^(${[...inner].join("|")})$`);
}
