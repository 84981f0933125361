// Runs every ```js block of the manual as a module of a user's project, beside the built package and data/.
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { consumer, run } from "../support/package.ts";
import { projectFiles, ROOT, readProjectFile, writeFiles } from "../support/project.ts";

const pages = ["README.md", ...projectFiles("docs", ".md")].filter((page) => existsSync(join(ROOT, page)));
const blocks = pages.flatMap((page) => {
  const text = readProjectFile(page);
  return [...text.matchAll(/^ *```(?:js|javascript)\n(.*?)^ *```$/gms)].map((match) => ({
    place: `${page}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1],
  }));
});

const folder = consumer({}, ["mathjs", "ml-matrix", "ml-sparse-matrix"]);
cpSync(join(ROOT, "data"), join(folder, "data"), { recursive: true });

test("the manual has code to run", () => assert.ok(blocks.length > 0));

for (const { place, code } of blocks) {
  test(`the code at ${place} runs`, () => {
    writeFiles(folder, { "example.js": code });
    run(folder, process.execPath, "example.js");
  });
}

test.run();
