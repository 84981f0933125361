// The names of members that only the numerical core knows. The build shortens them, since no user's bundler may.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { ROOT } from "./project.ts";

const CORE: RegExp = /\/src\/(ipm|kernels|search|sparse\/(ordering|supernodal))\//;
/** These are generated from the core, or are no part of the package. */
const IGNORED: RegExp = /\/(generated|bench|examples)\//;
const COMPOUND: RegExp = /\b[a-z]+[A-Z]\w*/g;
const STRING: RegExp = /"[^"\n]*"|`[^`]*`/g;
/** The compiled analysis imports and exports these by name. */
const LINKED: string = "src/kernels/simd/room.ts";

/** A name stays if the rest of the source, a platform, a library, the public types or any string has it. */
export function innerNames(declarations: Iterable<string>): RegExp {
  const args = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.json", "--listFilesOnly"];
  const paths = execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" }).trim().split(/\r?\n/);
  const inner = new Set<string>();
  const kept = [...declarations, readFileSync(ROOT + LINKED, "utf8")];
  for (const path of paths) {
    const place = path.includes("/node_modules/") ? "" : path.slice(ROOT.length - 1);
    if (IGNORED.test(place)) continue;
    const text = readFileSync(path, "utf8");
    if (CORE.test(place)) for (const [name] of text.matchAll(COMPOUND)) inner.add(name);
    kept.push(CORE.test(place) ? String(text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "").match(STRING)) : text);
  }
  for (const text of kept) for (const [name] of text.matchAll(COMPOUND)) inner.delete(name);
  return new RegExp(`^(${[...inner].join("|")})$`);
}
