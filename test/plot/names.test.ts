import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { frontierPanels, tracerOf } from "../../src/cli/portfolio-plot.ts";
import { chart } from "../../src/plot/chart.ts";
import { Portfolio } from "../../src/portfolio/index.ts";

const numbersOf = (svg, pattern) => Array.from(svg.matchAll(pattern), (match) => match.slice(1).map(Number));
const isWithin = ([x, y], [left, top, width, height], reach = 0) =>
  x > left - reach && x < left + width + reach && y > top - reach && y < top + height + reach;
const along = ([x0, y0, x1, y1]) =>
  Array.from({ length: 400 }, (_, k) => [x0 + ((x1 - x0) * k) / 400, y0 + ((y1 - y0) * k) / 400]);

/** A cloud of named points, with a line through the thick of it. */
function cloud(count, seed) {
  const random = new Random(seed);
  const names = Array.from({ length: count }, (_, i) => `N${i}`);
  const points = { x: random.normals(count), y: random.normals(count), names, style: "points" };
  const ends = { min: -5, max: 5 };
  return {
    names,
    svg: chart([{ x: ends, y: ends, series: [{ x: [-1e9, 1e9], y: [-1e9, 1e9] }, points] }], {
      width: 400,
      height: 400,
    }),
  };
}

test("no name is struck through by a line, a dot, another name or its leading line", () => {
  for (let seed = 1; seed <= 5; seed++) {
    const { names, svg } = cloud(40, seed);
    const boxes = numbersOf(svg, /<rect x="(\S+)" y="(\S+)" width="(\S+)" height="(\S+)" fill="#fff"/g);
    const leads = numbersOf(svg, /<line x1="(\S+)" y1="(\S+)" x2="(\S+)" y2="(\S+)"/g);
    const dots = numbersOf(svg, /<circle cx="(\S+)" cy="(\S+)"/g);
    assert.equal([boxes.length, dots.length, leads.length > 0], [names.length, names.length, true]);
    const lines = [[0, 400, 400, 0], ...leads].flatMap(along);
    for (const box of boxes) {
      const [left, top, width, height] = box;
      assert.not.ok(lines.some((point) => isWithin(point, box, -0.2)) || dots.some((dot) => isWithin(dot, box, 3.5)));
      assert.is(
        boxes.filter(([x, y, w, h]) => x < left + width && left < x + w && y < top + height && top < y + h).length,
        1,
      );
    }
  }
});

test("a ring is larger than a dot, and names keep clear of it", () => {
  const svg = chart([
    {
      series: [
        { x: [1], y: [1], style: "rings", names: ["chosen"] },
        { x: [0, 2], y: [0, 0] },
        { x: [2], y: [2] },
      ],
    },
  ]);
  const [[cx, cy, r]] = numbersOf(svg, /<circle cx="(\S+)" cy="(\S+)" r="([\d.]+)"/g);
  const [box] = numbersOf(svg, /<rect x="(\S+)" y="(\S+)" width="(\S+)" height="(\S+)" fill="#fff"/g);
  assert.ok(r > 7 && !isWithin([cx, cy], box, r));
});

test("a name with no room is listed under the panel, with its coordinates", () => {
  const { names, svg } = cloud(400, 1);
  const shown = Array.from(svg.matchAll(/>(N\d+)( \(\S+, \S+\))?</g));
  assert.equal(shown.map((match) => match[1]).sort(), names.sort());
  assert.ok(shown.some((match) => match[2]));
});

test("short sales leave the assets their room, and a far portfolio gets a panel of its own", () => {
  const random = new Random(2);
  const assets = Array.from({ length: 12 }, (_, j) => `A${j}`);
  const returns = Array.from({ length: 60 }, () =>
    assets.map((_, j) => 0.001 * j + (0.02 + 0.004 * j) * random.normal()),
  );
  const portfolio = new Portfolio({ assets, risk: { returns, periodsPerYear: 12 }, lower: -2 });
  const span = (values) => Math.max(...values) - Math.min(...values);
  for (const [objective, count] of [
    ["min-variance", 1],
    ["max-return", 2],
  ]) {
    const allocation = portfolio.solve({ objective });
    const subject = { objective, allocation, history: { assets }, periodsPerYear: 12 };
    const panels = frontierPanels(subject, tracerOf(portfolio, 20), returns);
    assert.is(panels.length, count);
    const { series } = panels[0];
    assert.is(series[0].x.length, 20);
    for (const axis of ["x", "y"]) assert.ok(span(series[1][axis]) > 0.5 * span(series.flatMap((it) => it[axis])));
    assert.equal(panels.at(-1).series[2].y, [allocation.expectedReturn]);
  }
});

test.run();
