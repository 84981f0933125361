// Degenerate problems take about as many factorizations as native Clarabel takes iterations: at most 1.5 times, plus 5.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { Portfolio } from "../../src/portfolio/index.ts";
import { assertJudged } from "../support/planted.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

function assertNoCliff(name, problem, peerIterations) {
  const result = solve(problem);
  assertJudged(problem, result, "optimal");
  const { numericFactorizations, symbolicFactorizations } = result.info;
  assert.ok(numericFactorizations <= 1.5 * peerIterations + 5, `${name} takes ${numericFactorizations}`);
  assert.is(symbolicFactorizations, 1);
}

testWithSharedData(test, "an assignment relaxation with many dependent rows", () => {
  assertNoCliff("nug07", parseProblem(readFileSync(sharedPath("degenerate/nug07.mps.gz"))), 11);
});

testWithSharedData(test, "a 130/30 fund with two caps on risk, and costs", async () => {
  const { fund } = await import(pathToFileURL(sharedPath("../faults/examples.mjs")).href);
  const portfolio = new Portfolio(fund(3000, 60, 3));
  for (const [objective, peerIterations] of [
    ["min-variance", 30],
    ["max-sharpe", 29],
  ])
    assertNoCliff(objective, portfolio.problem({ objective }), peerIterations);
});

test.run();
