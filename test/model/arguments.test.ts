// No argument is dropped in silence, and yet functions still serve as callbacks.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatMatrixMarket, formatProblem, parseMatrixMarket } from "../../src/io/index.ts";
import * as M from "../../src/model/index.ts";
import { solveAsync, solveMany } from "../../src/parallel/index.ts";
import * as S from "../../src/sparse/index.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";

function setting() {
  const model = new M.Model();
  const [x, y] = [model.variables("x", 2, { lower: 3, upper: 3 }), model.variables("y", 2, { lower: 4, upper: 4 })];
  const X = model.matrix("X", ["a", "b"], 2, { lower: 0, upper: 0 });
  const [t, p] = [model.variable("t", { lower: 1, upper: 1 }), model.parameter("p", 1)];
  model.require("cap", t.atMost(2));
  return { model, x, y, X, t, p, answer: model.solve() };
}

const TOO_MANY = /was given \d more arguments? than it takes/;
const I = S.identity(2);

test("every function and method of a model refuses an argument too many", () => {
  const { model, x, y, X, t, p, answer } = setting();
  const calls = [
    [M, ["sum", "abs", "norm1", "norm2", "normInf", "sumSquares"], [x]],
    [M, ["dot", "huber"], [x, [1, 2]]],
    [M, ["multiply"], [I, x]],
    [M, ["quadForm"], [x, I]],
    [M, ["leastSquares"], [I, [1, 1], {}, {}]],
    [x, ["plus", "minus", "times", "at", "equals", "atLeast", "atMost"], [1]],
    [x, ["negated"], []],
    [x, ["slice"], [0, 2]],
    [X, ["at"], [0, 1]],
    [X, ["row", "column"], [0]],
    [X, ["mapRows", "mapColumns"], [M.sum]],
    [p, ["set"], [2]],
    [model, ["variable"], ["new", {}]],
    [model, ["variables"], ["new", 2, {}]],
    [model, ["matrix"], ["new", 2, 2, {}]],
    [model, ["parameter"], ["new", 2]],
    [model, ["require"], ["new", x.atMost(1)]],
    [model, ["require"], [x.atMost(1)]],
    [model, ["minimize", "maximize"], [t]],
    [model, ["problem"], []],
    [model, ["solve"], [{}]],
    [answer, ["value", "valueByName"], [X]],
    [answer, ["dual"], ["cap"]],
  ];
  const before = model.problem();
  for (const [owner, names, taken] of calls) {
    for (const name of names) {
      for (const extra of [[y], [y, t], [7], [y.atMost(1)], [undefined, 2], [0, [y]]])
        assertRefused(() => owner[name](...taken, ...extra), TOO_MANY);
    }
  }
  assert.equal(model.problem(), before);
  const tried = new Set([...calls.flatMap(([, names]) => names), "concat", "max", "min", "InputError", "Model"]);
  const methods = [x, model].flatMap((owner) => Object.getOwnPropertyNames(Object.getPrototypeOf(owner)));
  assert.equal(
    [...Object.keys(M), ...methods].filter((name) => !tried.has(name)),
    ["constructor", "toString", "valueOf", "constructor"],
  );
  assertRefused(() => new M.Model({ verbose: true }), "settings go to solve");
  assertRefused(() => x.at(1, 0), "give a list");
  assertRefused(() => M.sum(X, 0), "use mapRows or mapColumns");
  assertRefused(
    () => M.sum(x, y),
    "sum was given 1 more argument than it takes: to take several, join them with concat",
  );
});

test("so do the functions of matrices that could be taken to accept more", () => {
  const text = formatMatrixMarket(I);
  for (const call of [
    () => S.multiply(I, I, I),
    () => S.multiplyVector(I, [1, 1], [0, 0]),
    () => S.multiplyTransposedVector(I, [1, 1], [0, 0]),
    () => S.add(I, I, 1, 1, I),
    () => S.scale(I, 2, 3),
    () => S.hstack([I], [I]),
    () => S.vstack([I], I),
    () => S.upperTriangle(I, 1),
    () => S.identity(2, 3),
    () => S.diagonal([1, 2], -1),
    () => S.fromDense([[1]], [[2]]),
    () => S.fromTriplets(1, 1, [0], [0], [1], "last"),
    () => S.factor(I).solve([1, 1], [2, 2]),
    () => S.factor(I).refactor(I, { signs: [1, -1] }),
    () => formatMatrixMarket(I, { symmetric: true }),
    () => formatProblem({ c: [1] }, "lp", "model.lp"),
    () => parseMatrixMarket(text, text),
  ])
    assertRefused(call, TOO_MANY);
});

test("workers reject a signal or a callback beside the settings", async () => {
  const { signal } = new AbortController();
  const outcomes = await Promise.allSettled([solveAsync({ c: [1] }, {}, signal), solveMany([], {}, () => {})]);
  for (const { reason } of outcomes) assert.match(reason.message, TOO_MANY);
});

test("the index and the list that a callback gets are no arguments", () => {
  const { x, y, t, answer } = setting();
  const values = (expressions) => expressions.map(answer.value);
  assertClose(values([x, y, [1, t], 5].map(M.sum)), [6, 8, 2, 5]);
  assertClose(values(Array.from(new Set([x, y, t]), M.normInf)), [3, 4, 1]);
  assertClose(values([x, y].map(M.max)), [3, 4]);
  assertClose(values([t, 3].map(M.huber)), [1, 5]);
  assertClose(values([1, 0].map(x.at, x)), [3, 3]);
  assertClose(Array.from(["cap", "cap"], answer.dual), [0, 0]);
  assertClose(answer.value([x, [1, 2]].reduce(M.dot)), 9);
  assertClose(answer.value(M.sum(x, undefined)), 6);
  assertClose(answer.value(M.max(t, 0, [t, 5])), [1, 5]);
  assert.equal([I, S.scale(I, 2), I].reduce(S.multiply), S.scale(I, 2));
  assert.equal([[1, 2].map(S.identity)[1], Array.from([3, 1, 2], S.identity)[2]], [I, I]);
});

test.run();
