import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.CHROMIUM || onPath.find(existsSync);

/**
 * Returns a function that registers tests which get a new page. `prepare` runs once before them, and returns what ends
 * its servers. Without Chromium the tests skip visibly, and fail in CI.
 */
export function browserTests(test, prepare) {
  let ready = null;
  async function start() {
    if (!executablePath) throw new Error("Chromium is missing: put it on the PATH, or name it in CHROMIUM");
    const stop = await prepare();
    return { stop, browser: await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }) };
  }
  test.after(async () => {
    const started = await ready?.catch(() => undefined);
    await started?.browser.close();
    await started?.stop();
  });
  return (name, body) => {
    if (!executablePath && !process.env.CI) {
      console.warn(`skipped, because Chromium is absent: ${name}`);
      return test.skip(name, body);
    }
    test(name, async () => {
      ready ??= start();
      const page = await (await ready).browser.newPage();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error));
      await body(page).finally(() => page.close());
      if (errors.length > 0) throw errors[0];
    });
  };
}
