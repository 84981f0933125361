import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatSummary } from "../../src/cli/summary.ts";
import { solve } from "../../src/index.ts";
import { toModel } from "../../src/problem/validate.ts";

const N = 12;
const model = toModel({ c: new Array(N).fill(1), A: [new Array(N).fill(1)], rowLower: 13, lower: 0, upper: 1 });
const summaryWith = (status, certificate) => formatSummary(model, { ...solve({ c: [0] }), status, certificate });

test("a long conflict lists its ten heaviest limits and says that there are more", () => {
  const summary = summaryWith("infeasible", { rowDuals: Float64Array.of(1), boundDuals: new Float64Array(N).fill(-1) });
  assert.is(summary.match(/ weight /g).length, 10);
  assert.match(summary, /row +r1 +>= 13 .*\n +bound +x1 +<= 1 [\s\S]*and more$/);
  assert.not.match(summary, /objective/);
});

test("a small solution is shown whole, and a large one by its largest values", () => {
  const summaryOf = (x, context) =>
    formatSummary(toModel({ c: x }), { ...solve({ c: [0] }), x: Float64Array.from(x) }, context);
  assert.match(summaryOf([0.5, -2]), /The solution:\n +x1 +0.5\n +x2 +-2\n\nAdd --output/);
  const large = summaryOf(
    Array.from({ length: 30 }, (_, j) => (j === 17 ? -9 : j === 25 ? 4 : 1)),
    { output: "x.csv" },
  );
  assert.match(large, /The largest 10 of the 30 values:\n +x18 +-9\n +x26 +4\n( +x[1-8] +1\n){8}\n.* goes to x.csv/);
});

test("a direction is listed by size, without its rounding", () => {
  const direction = new Float64Array(N);
  direction.set([1, 1e-12, -4]);
  assert.match(summaryWith("unbounded", { direction }), /:\n +x3 +falls +at rate 1\n +x1 +rises +at rate 0.25$/);
});

test("a search that is cut short shows its bound, and its best point if it has one", () => {
  const problem = { c: [-5, -4, -3], A: [[2, 3, 1.5]], rowUpper: 4, lower: 0, upper: 1, integers: [0, 1, 2] };
  const summaryAt = (maxNodes) => formatSummary(toModel(problem), solve(problem, { maxNodes }));
  assert.match(
    summaryAt(1),
    /objective +-8\n[\s\S]*search +1 node, bound -8.66\d+, gap 7.7e-2[\s\S]*\(3 integer\)[\s\S]*x3 +1\n/,
  );
  assert.match(summaryAt(0), /search +0 nodes\n[\s\S]*No point has been found.$/);
  assert.not.match(summaryAt(0), /objective/);
});

test.run();
