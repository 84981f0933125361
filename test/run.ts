// Runs each test/**/*.test.ts in a process of its own. `npm test -- WORD...` runs the files whose paths hold a word.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";

const TSX = import.meta.resolve("tsx");
const TIMEOUT_SECONDS = 300;
const MOST_PROCESSES = 4;

function findFiles(words) {
  return readdirSync("test", { recursive: true })
    .map((name) => join("test", name).replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".test.ts") && (words.length === 0 || words.some((word) => path.includes(word))))
    .sort();
}

/** Reads uvu's summary. A file that gives none, holds no test or exits badly counts as a failure too. */
function tally(output, error) {
  const summary = /Total: +(\d+)\s+Passed: +(\d+)\s+Skipped: +(\d+)/.exec(stripVTControlCharacters(output));
  const [total, passed, skipped] = summary ? summary.slice(1).map(Number) : [0, 0, 0];
  const isBroken = error !== null || total + skipped === 0;
  return { passed, failed: Math.max(total - passed, isBroken ? 1 : 0), skipped };
}

const describe = ({ passed, failed, skipped }) => `${passed} passed, ${failed} failed, ${skipped} skipped`;

function runFile(path) {
  const started = performance.now();
  const options = { timeout: 1000 * TIMEOUT_SECONDS, killSignal: "SIGKILL", maxBuffer: 2 ** 26 };
  return new Promise((resolve) => {
    execFile(process.execPath, ["--import", TSX, path], options, (error, stdout, stderr) => {
      const counts = tally(stdout, error);
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      console.log(`${counts.failed ? "FAIL" : "ok  "}  ${path} (${describe(counts)}; ${seconds} s)`);
      if (counts.failed) console.log(stdout + stderr || "The file ran no test. Does it end with test.run()?");
      else if (counts.skipped) console.log(stderr.trimEnd());
      if (error?.killed) console.log(`Stopped after ${TIMEOUT_SECONDS} s.`);
      resolve(counts);
    });
  });
}

const queue = findFiles(process.argv.slice(2));
const totals = { passed: 0, failed: 0, skipped: 0 };
if (queue.length === 0) {
  console.log("No test file matches.");
  process.exitCode = 1;
}

async function runQueue() {
  for (let path = queue.shift(); path; path = queue.shift()) {
    for (const [kind, count] of Object.entries(await runFile(path))) totals[kind] += count;
  }
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), MOST_PROCESSES) }, runQueue));
console.log(`\n${describe(totals)}`);
if (totals.failed > 0) process.exitCode = 1;
