// Whole solves are timed on the built package, as users run it: tsx adds a call to every closure of the source.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectPath } from "./report.ts";

interface EntryPoints {
  index: typeof import("../../src/index.ts");
  "cluster/index": typeof import("../../src/cluster/index.ts");
  "control/index": typeof import("../../src/control/index.ts");
  "model/index": typeof import("../../src/model/index.ts");
  "portfolio/index": typeof import("../../src/portfolio/index.ts");
  "parallel/index": typeof import("../../src/parallel/index.ts");
}

export function importBuilt<Name extends keyof EntryPoints>(
  name: Name,
  checkout: string = projectPath(""),
): Promise<EntryPoints[Name]> {
  return import(pathToFileURL(join(checkout, `dist/esm/${name}.js`)).href);
}
