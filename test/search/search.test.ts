import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { InputError, Solver, solve } from "../../src/index.ts";
import { OpenNodes } from "../../src/search/open-nodes.ts";

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const all = (n) => list(n, (j) => j);
const refuses = (work, pattern) =>
  assert.throws(work, (error) => error instanceof InputError && pattern.test(error.message));

/** With its optimum, by dynamic programming. */
function knapsack(n, seed = 1) {
  const random = new Random(seed);
  const weights = list(n, () => random.integer(20, 100));
  const c = weights.map((weight) => weight + random.uniform(0, 20));
  const room = 25 * n;
  const best = new Float64Array(room + 1);
  for (let j = 0; j < n; j++)
    for (let w = room; w >= weights[j]; w--) best[w] = Math.max(best[w], best[w - weights[j]] + c[j]);
  return [{ sense: "maximize", c, A: [weights], rowUpper: room, lower: 0, upper: 1, integers: all(n) }, best[room]];
}
const [KNAPSACK, BEST] = knapsack(40);

test("proves a knapsack, and the same way each time", () => {
  const [first, second] = [solve(KNAPSACK), solve(KNAPSACK)].map(({ info, ...rest }) => rest);
  assert.is(first.status, "optimal");
  assert.ok(Math.abs(first.objective - BEST) < 1e-9 && first.search.bound >= first.objective);
  assert.equal(first, second);
});

test("maxNodes leaves the best point, between which and the bound the optimum lies", () => {
  const { status, message, x, objective, search } = solve(KNAPSACK, { maxNodes: 20 });
  assert.equal([status, search.nodes], ["iteration-limit", 20]);
  assert.ok(x.every(Number.isInteger) && objective <= BEST + 1e-9 && search.bound > BEST);
  assert.is(search.gap, (search.bound - objective) / search.bound);
  assert.match(message, /gap of/);
});

test("gapTolerance ends the search early", () => {
  const { status, search } = solve(KNAPSACK, { gapTolerance: 0.05 });
  assert.ok(status === "optimal" && search.gap > 1e-6 && search.gap <= 0.05);
});

test("a search that ends with no point says so", () => {
  for (const [settings, expected] of [
    [{ maxNodes: 0 }, "iteration-limit"],
    [{ timeLimit: 0 }, "time-limit"],
    [{ onIteration: () => false }, "stopped"],
  ]) {
    const { status, message, objective, search } = solve(KNAPSACK, settings);
    assert.equal([status, objective, search], [expected, -Infinity, { bound: Infinity, gap: Infinity, nodes: 0 }]);
    assert.match(message, /No point/);
  }
});

test("a warm start is the first point", () => {
  const { objective } = solve(KNAPSACK, { warmStart: solve(KNAPSACK), maxNodes: 0 });
  assert.ok(Math.abs(objective - BEST) < 1e-9);
});

test("reports count on through the search, whose bound and best point only improve", () => {
  const reports = [];
  const onIteration = (report) => reports.push(report) < 150;
  const { status, iterations, objective } = solve(KNAPSACK, { onIteration });
  assert.equal([status, iterations, reports.length], ["stopped", 150, 150]);
  reports.slice(1).forEach(({ iteration, search }, k) => {
    assert.is(iteration, k + 2);
    assert.ok(search.bound <= reports[k].search.bound && search.best >= reports[k].search.best);
  });
  assert.ok(objective >= reports.at(-1).search.best && objective > 0);
});

test("a node that fails to solve is not taken as infeasible, or as a bound", () => {
  const { status, search } = solve(KNAPSACK, { maxIterations: 1, warmStart: false });
  assert.equal([status, search.bound], ["iteration-limit", Infinity]);
});

test("an assignment with ties is whole", () => {
  const A = [...list(4, (i) => list(16, (k) => +(k >> 2 === i))), ...list(4, (j) => list(16, (k) => +(k % 4 === j)))];
  const { status, x, objective } = solve({ c: list(16, () => 1), A, b: list(8, () => 1), lower: 0, integers: all(16) });
  assert.equal([status, objective, x.filter((value) => value === 1).length], ["optimal", 4, 4]);
});

test("a decision that is nearly whole does not open a big-M limit", () => {
  for (const M of [1e4, 1e7, 1e9]) {
    const problem = { c: [-1, 10], A: [[1, -M]], rowUpper: 0, lower: 0, upper: [5, 1], integers: [1] };
    const { status, x } = solve(problem);
    assert.ok(status === "optimal" && x[1] === 0 && Math.abs(x[0]) < 1e-8, `${M}: ${status} ${x}`);
  }
});

test("limits hold after rounding, however large the integers", () => {
  for (const size of [1e3, 1e6, 1e9]) {
    const problem = { c: [-1, -1], A: [[1, 1]], rowUpper: 2 * size + 1.5, upper: size + 1, integers: [0, 1] };
    const { status, objective } = solve(problem, { gapTolerance: 0 });
    assert.equal([status, objective], ["optimal", -2 * size - 1]);
  }
});

test("an optimum of zero closes the gap", () => {
  const random = new Random(3);
  const target = list(30, () => random.integer(-9, 9));
  const Q = list(30, (i) => list(30, (j) => (i === j ? 2.1 : 0.3)));
  const c = Q.map((row) => -row.reduce((sum, value, j) => sum + value * target[j], 0));
  const offset = -c.reduce((sum, value, j) => sum + value * target[j], 0) / 2;
  const { status, x, search } = solve({ Q, c, offset, integers: all(30) });
  assert.equal([status, [...x], search.gap, search.nodes], ["optimal", target, 0, 1]);
});

test("a whole point on the edge of a quadratic row is found", () => {
  const quadraticRows = [
    {
      Q: [
        [2, 0],
        [0, 2],
      ],
      upper: 25,
    },
  ];
  const { status, x } = solve({ sense: "maximize", c: [3, 4.1], quadraticRows, integers: [0, 1] });
  assert.equal([status, [...x]], ["optimal", [3, 4]]);
});

test("infeasible has a certificate only where the relaxation is infeasible too", () => {
  const problem = { c: [1, 1], A: [[2, 2]], lower: 0, upper: 3, integers: [0, 1] };
  const outcome = (changes) => {
    const { status, certificate } = solve({ ...problem, ...changes });
    return [status, certificate !== undefined];
  };
  assert.equal(outcome({ b: [20] }), ["infeasible", true]);
  assert.equal(outcome({ b: [3] }), ["infeasible", false]);
  assert.equal(outcome({ lower: 0.2, upper: 0.8 }), ["infeasible", false]);
  assert.equal(outcome({ b: [12], upper: 0.3 / 0.1 }), ["optimal", false]);
});

test("a relaxation with a ray is unbounded only if there is a whole point", () => {
  const problem = { c: [-1, 0, 0], A: [[0, 2, 2]], lower: 0, integers: all(3) };
  const { status, certificate, x } = solve({ ...problem, b: [4] });
  assert.ok(status === "unbounded" && certificate.direction[0] > 0 && x.every(Number.isInteger));
  assert.is(solve({ ...problem, b: [3] }).status, "infeasible");
  const endless = solve({ c: [-1, 0], A: [[2, -2]], b: [1], integers: [0, 1] }, { maxNodes: 50 });
  assert.equal([endless.status, endless.search], ["iteration-limit", { bound: -Infinity, gap: Infinity, nodes: 50 }]);
});

test("a dive along a line with no whole points does not lose the rest of the tree", () => {
  const problem = { c: [0.01, 0, 1], A: [[2, -2, 1]], b: [1], lower: 0, integers: all(3) };
  const { status, objective } = solve(problem, { maxNodes: 2000 });
  assert.equal([status, objective], ["optimal", 1]);
});

test("open nodes beyond the capacity come back depth first, and none is lost", () => {
  const open = new OpenNodes(2);
  for (const bound of [5, 3, 4, 6]) open.add({ bound });
  assert.equal([open.leastBound, open.isFull], [3, false]);
  open.add({ bound: 7 });
  assert.ok(open.isFull);
  assert.equal(
    list(6, () => open.take()?.bound),
    [7, 6, 4, 3, 5, undefined],
  );
});

test("no integers is no search", () => {
  assert.not("search" in solve({ c: [1], lower: 0.5, integers: [] }));
  assert.is(new Solver({ c: [1], lower: 0.5, integers: [] }).solve().status, "optimal");
});

test("what cannot take integers, and bad indices, are refused by name", () => {
  refuses(() => new Solver(KNAPSACK), /Solver and its derivatives take no integers/);
  refuses(() => new Solver({ c: [1] }).update({ integers: [0] }), /integers/);
  refuses(() => solve(KNAPSACK, { method: "guo-wu" }), /guo-wu.*integers/);
  refuses(
    () =>
      solve({
        Q: [
          [1, 2],
          [2, 1],
        ],
        lower: 0,
        upper: 1,
        integers: [0, 1],
      }),
    /semidefinite/,
  );
  for (const index of [2, -1, 0.5, true]) refuses(() => solve({ c: [1, 1], integers: [0, index] }), /integers\[1\]/);
  refuses(() => solve(KNAPSACK, { maxNodes: 1.5 }), /maxNodes/);
  refuses(() => solve(KNAPSACK, { gapTolerance: -1 }), /gapTolerance/);
  refuses(() => solve(KNAPSACK, { warmStart: { x: [1] } }), /warmStart.x/);
});

test.run();
