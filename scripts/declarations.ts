import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { ROOT } from "./project.ts";

const RELATIVE_IMPORT: RegExp = /"(\.\.?\/[^"]*)\.ts"/g;

/** The declaration files that these modules of src/ need, by path, with their imports renamed to `.js`. */
export function declarationsOf(entries: string[]): Map<string, string> {
  const folder = mkdtempSync(join(tmpdir(), "sparse-qp-types-"));
  try {
    const args = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", "--outDir", folder];
    execFileSync(process.execPath, args, { cwd: ROOT, stdio: "inherit" });
    const declarations = new Map<string, string>();
    const reached = new Set(entries);
    for (const name of reached) {
      const text = readFileSync(join(folder, `${name}.d.ts`), "utf8");
      for (const [, target] of text.matchAll(RELATIVE_IMPORT)) reached.add(posix.join(name, "..", target));
      declarations.set(`${name}.d.ts`, text.replace(RELATIVE_IMPORT, '"$1.js"'));
    }
    return declarations;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
