// The quick part of each public set. `npm run bench:solve` runs all of it.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { judge } from "../../bench/judge/judge.ts";
import { referenceFor } from "../../bench/problems/reference.ts";
import { shuffle } from "../../bench/restate/shuffle.ts";
import { solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

function quickPart(set, mostBytes) {
  const paths = readdirSync(sharedPath(set)).map((file) => sharedPath(`${set}/${file}`));
  return paths
    .filter((path) => statSync(path).size <= mostBytes)
    .map((path) => ({ path, model: parseProblem(readFileSync(path)) }));
}

/** The problems that are not solved. None may be refuted. */
function unsolved(problems, settings = {}, seed = 0) {
  assert.ok(problems.length > 10);
  return problems.flatMap(({ path, model: original }) => {
    const model = seed ? shuffle(original, seed).model : original;
    const criteria = { ...referenceFor(path), absolute: settings.absoluteTolerance };
    const { verdict, remark } = judge(model, solve(model, settings), criteria);
    assert.is.not(verdict, "refuted", `${path}: ${remark}`);
    return verdict === "solved" ? [] : [path];
  });
}

for (const set of ["maros-meszaros", "netlib", "netlib-infeasible", "control"]) {
  testWithSharedData(test, `${set}, as it is and shuffled`, () => {
    const problems = quickPart(set, 260_000);
    assert.equal([...unsolved(problems), ...unsolved(problems, {}, 1)], []);
  });
}

testWithSharedData(test, "maros-meszaros at absolute tolerances, and by the paper's method", () => {
  const problems = quickPart("maros-meszaros", 17_000);
  assert.equal(unsolved(problems, { absoluteTolerance: 1e-6, relativeTolerance: 0 }), []);
  assert.ok(unsolved(problems, { absoluteTolerance: 1e-9, relativeTolerance: 0 }).length <= 0.1 * problems.length);
  assert.equal(unsolved(problems, { method: "guo-wu" }), []);
});

testWithSharedData(test, "a polish that falls short by rounding refines from exact residuals", () => {
  const problem = parseProblem(readFileSync(sharedPath("maros-meszaros/BOYD1.qps.gz")));
  // Its rows sum terms of 1e12, so residuals in plain doubles leave 1e-3.
  assert.is(solve(problem, { absoluteTolerance: 2e-5, relativeTolerance: 0 }).status, "optimal");
});

testWithSharedData(test, "a run of short steps is centred, however few limits cut them short", () => {
  const { status, iterations } = solve(parseProblem(readFileSync(sharedPath("maros-meszaros/BOYD2.qps.gz"))));
  assert.ok(status === "optimal" && iterations <= 60, `${status} after ${iterations} iterations`);
});

test.run();
