import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { STEPS } from "../../bench/problems/warm-start-cases.ts";
import { InputError } from "../../src/input-error.ts";

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** One market factor, and the same risk in its three forms. */
export function history(n, periods, seed = 1) {
  const random = new Random(seed);
  const returns = Array.from({ length: periods }, () => {
    const market = 0.02 * random.normal();
    return Array.from(random.normals(n, 0.02), (noise, j) => 0.003 + market + (0.002 + noise) * (1 + (2 * j) / n));
  });
  const assets = returns[0].map((_, j) => `asset ${j + 1}`);
  const expectedReturns = assets.map((_, j) => sum(returns.map((row) => row[j])) / periods);
  const exposures = expectedReturns.map((mean, j) => returns.map((row) => (row[j] - mean) / Math.sqrt(periods - 1)));
  const covariance = exposures.map((a) => exposures.map((b) => sum(a.map((value, t) => value * b[t]))));
  return { assets, expectedReturns, returns, exposures, covariance };
}

/** Numbers, lists of them or records of them. */
export function assertClose(actual, expected, tolerance = 1e-6) {
  const [got, wanted] = [actual, expected].map((value) => (typeof value === "number" ? [value] : Object.values(value)));
  assert.is(got.length, wanted.length);
  assert.ok(
    got.every((value, i) => Math.abs(value - wanted[i]) <= tolerance),
    `${got} is not within ${tolerance} of ${wanted}`,
  );
}

export function assertRefused(work, message) {
  try {
    work();
  } catch (error) {
    assert.instance(error, InputError, error.stack);
    return assert.match(error.message, message);
  }
  assert.unreachable(`nothing was refused, though ${message} was expected`);
}

/** The outcomes of a whole sequence, cold and then warm, after checking that all are optimal. */
export function coldAndWarm(sequenceFor) {
  return [false, true].map((warmStart) => {
    const outcomes = Array.from({ length: STEPS }, sequenceFor({ warmStart }));
    assert.equal(
      outcomes.filter(({ status }) => status !== "optimal"),
      [],
    );
    return { outcomes, iterations: outcomes.reduce((sum, { iterations }) => sum + iterations, 0) };
  });
}

/** What an example prints and draws. */
export function runExample(name) {
  const folder = mkdtempSync(join(tmpdir(), "sparse-qp-example-"));
  try {
    const program = fileURLToPath(new URL(`../../examples/${name}.ts`, import.meta.url));
    const args = ["--import", import.meta.resolve("tsx"), program];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    assert.equal([status, stderr], [0, ""]);
    return { stdout, svg: readFileSync(join(folder, `${name}.svg`), "utf8") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
