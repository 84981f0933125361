import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../../../shared/problems/", import.meta.url));

/** The path of a public test problem, or of a folder of them. */
export const sharedPath = (relative) => folder + relative;

/** Registers a test that needs the public problems. Without them it skips visibly, and fails in CI. */
export function testWithSharedData(test, name, body) {
  if (existsSync(folder)) return test(name, body);
  if (process.env.CI) {
    return test(name, () => {
      throw new Error("the public test problems are missing from ../shared/problems");
    });
  }
  console.warn(`skipped, because ../shared/problems is absent: ${name}`);
  test.skip(name, body);
}
