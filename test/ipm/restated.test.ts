// The same answer in any units and about any origin. `npm run bench:solve -- … --restate all` runs many more.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { plantedProblem, plantedProblems } from "../../bench/families/planted.ts";
import { tinyConeProblems } from "../../bench/families/planted-cones.ts";
import { tinyProblems } from "../../bench/families/tiny.ts";
import { problemName, referenceFor } from "../../bench/problems/reference.ts";
import { knownFromReference } from "../../bench/restate/known.ts";
import { describeTrial, RUNS, runTrials } from "../../bench/restate/trials.ts";
import { Solver, solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

/** In these a light part hides within the tolerance of heavy terms, so only a run that is not cut short can find it. */
const HEAVY = /^(stiff|heavy-cone)/;

/**
 * Nothing false, and at most this share without a claim. A stand-in for infinity can put the optimum out where doubles
 * cannot hold it, so of those trials a tenth may end so.
 */
function assertRight(trials, mostUnclaimed) {
  const all = [...trials];
  assert.ok(all.length > 100);
  assert.equal(all.filter(({ grade }) => grade !== "right" && grade !== "no claim").map(describeTrial), []);
  for (const isFar of [false, true]) {
    const part = all.filter(({ kind }) => (kind === "infinity") === isFar);
    const unclaimed = part.filter(({ grade }) => grade === "no claim").map(describeTrial);
    assert.ok(unclaimed.length <= (isFar ? 0.1 : mostUnclaimed) * part.length, unclaimed.join("\n"));
  }
}

test("tiny problems with exact answers", () => assertRight(runTrials(tinyProblems(400, 7), solve, 7), 0.001));

for (const [fault, kind, seed, index] of [
  ["a clash that rounding hides, out at a stand-in for infinity", "infinity", 26, 583],
  ["equalities alone, far from the origin", "origin-and-units", 35, 765],
  ["a point so far out that its rounding is no scale", "dust", 68, 1162],
  ["the error of a ray, times a far bound", "origin", 87, 1646],
  ["a singular Q with large costs, far from the origin", "origin-and-units", 130, 1167],
  ["dust for all limits but those of an empty row", "dust", 116, 1445],
  ["a polish that runs off along a ray", "none", 2, 1319],
  ["dust for limits, beside larger ones that presolve drops", "dust", 22, 838],
  ["dust for limits, beside larger bounds that presolve tightens", "dust", 9, 340],
  ["one variable left, whose only limit is what a far origin has cancelled", "origin", 101, 166],
]) {
  test(fault, () => {
    const [trial] = runTrials(
      [...tinyProblems(index + 1, seed)].filter(({ name }) => name === `tiny-${index}`),
      solve,
      seed,
      [kind],
    );
    assert.is(trial.grade, "right", describeTrial(trial));
  });
}

test("an early iterate is not optimal where a far origin has made the typical length longer than x", () => {
  const problems = tinyProblems(468, 302, (name) => name === "tiny-467");
  const [trial] = runTrials(problems, solve, 302, ["origin"], ["cut-short"]);
  assert.is(trial.grade, "right", describeTrial(trial));
});

test("by the paper's method", () => {
  assertRight(
    runTrials(tinyProblems(60, 8), (model) => solve(model, { method: "guo-wu" }), 8),
    0.02,
  );
});

test("from a warm start near the answer", () => {
  const fromNearby = (model) => {
    const { x } = solve(model, { maxIterations: 2 });
    return new Solver(model).solve({ warmStart: { x } });
  };
  assertRight(runTrials(tinyProblems(400, 9), fromNearby, 9), 0.001);
});

test("with cones and quadratic rows", () => assertRight(runTrials(tinyConeProblems(80, 7), solve, 7), 0.02));

test("a point far along a flat direction of a quadratic row is not taken for a feasible one", () => {
  const problems = tinyConeProblems(123, 7, (name) => name === "tiny-cones-122");
  for (const trial of runTrials(problems, solve, 7, ["row-units", "mixed-units", "origin-and-units"]))
    assert.is.not(trial.grade, "false status", describeTrial(trial));
});

test("planted families, cold, warm from a neighbour and cut short at every iteration", () => {
  const planted = plantedProblems(56, 3, (name) => !HEAVY.test(name));
  const problems = [...planted].filter(({ model }) => model.c.length <= 60);
  assertRight(runTrials(problems, solve, 3, ["none", "mixed-units", "origin"], RUNS), 0.01);
});

test("light parts come out whole beside stiff goals and heavy cones", () => {
  const problems = [...plantedProblems(700, 3, (name) => HEAVY.test(name))];
  const trials = [...runTrials(problems, solve, 3, ["none", "row-units"])];
  const faulty = trials.filter(({ grade }) => grade !== "right");
  assert.ok(faulty.every(({ grade }) => grade === "no claim" || grade === "not whole"));
  assert.ok(faulty.length <= 0.02 * trials.length, faulty.map(describeTrial).join("\n"));
});

for (const [fault, kind, seed, name] of [
  ["dust for the cost of a quadratic row's own variable", "dust", 103, "infeasible-with-ray-263"],
  ["heavy goals in one block, and a light one among heavy costs in another", "origin-and-units", 13, "weighted-1077"],
  ["a paid penalty, beside light limits that only their last step shows to bind", "origin", 13, "penalized-82"],
  ["a variable at its minimum, with only stand-ins for infinity left in sight", "infinity", 27337, "weighted-163"],
  ["multipliers of lopsided cones, which rounding takes outside", "all-units", 102, "squares-353"],
]) {
  test(fault, () => {
    const [trial] = runTrials([plantedProblem(name, seed)], solve, seed, [kind]);
    assert.is(trial.grade, "right", describeTrial(trial));
  });
}

for (const [answer, kind, seed, name] of [
  ["an iterate that only the verdict finds optimal", "origin", 4846, "stiff-110"],
  ["a proof from a feasibility problem that was cut short", "x-units", 19896, "dense-rows-31"],
]) {
  test(`a higher limit on the iterations does not lose ${answer}`, () => {
    const [trial] = runTrials([plantedProblem(name, seed)], solve, seed, [kind], ["cut-short"]);
    assert.ok(["right", "not whole"].includes(trial.grade), describeTrial(trial));
  });
}

testWithSharedData(test, "the small public problems", () => {
  const paths = ["maros-meszaros", "netlib", "netlib-infeasible"].flatMap((set) =>
    readdirSync(sharedPath(set)).map((file) => sharedPath(`${set}/${file}`)),
  );
  const problems = paths
    .filter((path) => statSync(path).size < 9000)
    .flatMap((path) => {
      const model = parseProblem(readFileSync(path));
      return knownFromReference(problemName(path), model, referenceFor(path), solve(model)) ?? [];
    });
  assertRight(runTrials(problems, solve, 7), 0.005);
});

testWithSharedData(test, "a problem that is infeasible by less than the tolerances is not called optimal", () => {
  const folder = sharedPath("netlib-infeasible");
  const path = `${folder}/${readdirSync(folder).find((file) => file.startsWith("cplex2"))}`;
  const model = parseProblem(readFileSync(path));
  const known = knownFromReference("cplex2", model, referenceFor(path), solve(model));
  for (const seed of [1, 2, 3, 4, 5, 6, 7, 8, 7696]) {
    const [trial] = runTrials([known], solve, seed, ["origin-and-units"]);
    assert.is.not(trial.grade, "false status", describeTrial(trial));
  }
});

test.run();
