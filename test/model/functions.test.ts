import { test } from "uvu";
import * as assert from "uvu/assert";
import { abs, concat, huber, Model, max, min, multiply, norm2, sum, sumSquares } from "../../src/model/index.ts";
import { assertClose, assertRefused } from "../portfolio/support.ts";

test("concat joins scalars, vectors and numbers, and keeps distinct names", () => {
  const model = new Model();
  const [a, b] = [model.variables("a", ["p", "q"], { lower: [1, 2] }), model.variables("b", ["r"], { lower: 2 })];
  const t = model.variable("t", { lower: 4 });
  model.minimize(norm2(concat(a, [], t, b, [0, 0], [])));
  const answer = model.solve();
  assertClose([answer.objective, ...answer.value(concat(7, b, [t, 1], a))], [5, 7, 2, 4, 1, 1, 2]);
  assert.equal(Object.keys(answer.valueByName(concat(b, a))), ["r", "p", "q"]);
  assertRefused(() => answer.valueByName(concat(a, a)), "the entries of concat(a, a) have no names");
  assertRefused(() => concat(abs(a), min(t, 0)), "concat(abs(a), min(t, 0)) is neither convex nor concave");
  assertRefused(() => concat(a, new Model().variable("stranger")), "belong to different models");
});

test("min is concave, and takes no variable where it is a limit", () => {
  const model = new Model();
  const x = model.variables("x", 3);
  model.require("floor", min(x).atLeast(1));
  assert.equal([...model.problem().lower], [1, 1, 1]);
  model.require("budget", sum(x).atMost(10));
  model.maximize(min(x.at(0), x.at(1).times(2), 100));
  const answer = model.solve();
  assertClose([...answer.value(min(x, 5)), answer.objective], [5, 3, 1, 6]);
  assertClose([answer.dual("budget"), answer.dual("floor")], [2 / 3, -2 / 3]);
  assertRefused(() => model.minimize(min(x)), "must be convex, but min(x) is concave");
  assertRefused(() => min(abs(x), 1), "min is not known to be concave here, since abs(x) is convex");
  assertRefused(() => min(), "min needs at least one entry");
});

test("huber is a square up to its threshold, and a line beyond", () => {
  const model = new Model();
  const x = model.variables("x", 3, { lower: [-3, 0.5, 2], upper: [-3, 0.5, 2] });
  const { value } = model.solve();
  assertClose(
    [...value(huber(x)), ...value(huber(x, [4, 0.25, 2])), value(huber(-3, 2))],
    [5, 0.25, 3, 9, 0.1875, 4, 8],
  );
  assertClose(value(huber(x.at(0), [1, 3])), [5, 9]);
});

test("a Huber fit is a QP with one row an observation, and follows a threshold that is a parameter", () => {
  const model = new Model();
  const [centre, threshold] = [model.variable("centre"), model.parameter("threshold", 1)];
  model.minimize(sum(huber(centre.minus([0, 0, 0, 0, 100]), threshold)));
  for (const M of [1, 8, 200]) {
    threshold.set(M);
    const answer = model.solve();
    assertClose([answer.value(centre), answer.info.symbolicFactorizations], [Math.min(M / 4, 20), 1], 1e-5);
  }
  threshold.set(-1);
  assertRefused(() => model.solve(), "threshold is now -1, but must stay at least 0, since it multiplies huber(");

  const wide = new Model();
  wide.minimize(sum(huber(multiply([new Array(50).fill(1), new Array(50).fill(2)], wide.variables("w", 50)))));
  const { A, cones, quadraticRows } = wide.problem();
  assert.equal([A.rows, A.cols, cones, quadraticRows], [2, 56, undefined, undefined]);
});

test("huber may be limited, entry by entry, and may take a convex argument", () => {
  const model = new Model();
  const [x, y] = [model.variables("x", 20), model.variables("y", 2)];
  const limits = Array.from({ length: 20 }, (_, i) => (i % 2 ? 0.25 : 5));
  model.require("each", huber(x).atMost(limits));
  model.require("ball", huber(norm2(y), 2).atMost(16));
  model.maximize(sum(x).plus(sum(y.times([3, 4]))));
  const answer = model.solve();
  assertClose(answer.value(concat(x.slice(0, 2), x.slice(-2), y)), [3, 0.5, 3, 0.5, 3, 4], 1e-4);
  assertClose([...answer.dual("each").slice(-2), answer.dual("ball")], [0.5, 1, 1.25], 1e-4);

  model.minimize(
    huber(max(y.at(0), 0))
      .plus(sumSquares(y.minus([3, -1])))
      .plus(huber(min(y.at(1), 0))),
  );
  assertClose(model.solve().value(y), [2, -0.5], 1e-4);
});

test("huber refuses what is not convex", () => {
  const model = new Model();
  const t = model.variable("t");
  assertRefused(() => huber(t, 0), "the threshold of huber must be a finite number above 0, but is 0");
  assertRefused(() => huber(t, t), "must be free of variables and not negative, but is t");
  assertRefused(() => huber(t, model.parameter("p", -1)), "must be free of variables and not negative, but is p");
  assertRefused(() => huber(abs(t).minus(1)), "abs(t) - 1 is convex, and may be negative");
  assertRefused(() => model.maximize(huber(t, 2)), "must be concave, but huber(t, 2) is convex");
});

test.run();
