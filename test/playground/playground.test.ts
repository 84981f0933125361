// The playground as `npm run playground` serves it, in Chromium.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, preview } from "vite";
import { solve } from "../../src/index.ts";
import { parseProblem } from "../../src/io/index.ts";
import { browserTests } from "../support/browser.ts";
import { ROOT, readProjectFile, temporaryFolder } from "../support/project.ts";

let url = "";

const testInBrowser = browserTests(test, async () => {
  const config = { root: join(ROOT, "examples/playground"), build: { outDir: temporaryFolder() }, logLevel: "silent" };
  await build({ ...config, base: "./" });
  const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  url = server.resolvedUrls.local[0];
  return () => server.close();
});

const pick = (page, name) => page.getByRole("button", { name }).click();
const choose = (page, name, text) =>
  page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
const outcome = (page) => page.locator('#status[data-status]:not([data-status="solving"])').textContent();
const fact = (page, name) => page.locator(`#facts dt:text-is("${name}") + dd`).textContent();
const weightsOf = async (page) =>
  (await page.locator("#solution td:last-child").allTextContents()).map(Number.parseFloat);

testInBrowser(
  "the page opens on a solved portfolio, with its chart in view, bars, contributions and limits",
  async (page) => {
    await page.goto(url);
    assert.is(await outcome(page), "optimal");
    for (const part of ["#frontier > svg", "#solution"]) {
      const { y, height } = await page.locator(part).boundingBox();
      assert.ok(y + height < page.viewportSize().height, `${part} is below the fold`);
    }
    assert.match(await page.textContent("#frontier"), "chosen");
    const weights = await weightsOf(page);
    const bars = await page.locator("#solution .bar").evaluateAll((all) => all.map((bar) => bar.offsetWidth));
    assert.ok(
      weights.length === 6 && weights.every((weight, k) => Math.abs(bars[k] - (bars[0] * weight) / weights[0]) < 2),
    );
    const risks = (await page.locator("#details .bars td:last-child").allTextContents()).map(Number.parseFloat);
    assert.ok(
      Math.abs(risks.reduce((sum, risk) => sum + risk) - Number.parseFloat(await fact(page, "Volatility a year"))) <
        0.04,
    );
    await page.fill("#upper", "30");
    await outcome(page);
    assert.match(await page.textContent("#details"), /position "Bonds" ≤ 0\.3-0\.00/);
  },
);

testInBrowser("dropped dates are won back by a control, also after a refusal", async (page) => {
  const sizes = async () => [
    await outcome(page),
    await fact(page, "Assets"),
    Number.parseInt(await fact(page, "Dates"), 10),
  ];
  await page.goto(url);
  await pick(page, "late listings");
  assert.equal(await sizes(), ["optimal", "8", 139]);
  assert.not.match(await page.textContent("#message"), "--");
  await page.selectOption("#gaps", "leave out Software");
  assert.equal(await sizes(), ["optimal", "7", 639]);
  await page.selectOption("#gaps", "keep");
  assert.equal(await sizes(), ["optimal", "8", 783]);

  const rows = ["10,", "11,", "10.5,20", "12,22", ",19", ",21"].map((cells, k) => `2024-01-2${k + 2},${cells}`);
  await choose(page, "apart.csv", ["date,A,B", ...rows].join("\n"));
  assert.is(await outcome(page), "refused");
  assert.not.match(await page.textContent("#message"), "--");
  await page.selectOption("#gaps", "keep");
  assert.equal(await sizes(), ["optimal", "2", 6]);
  await pick(page, "Prices of 8 assets");
  assert.equal([await outcome(page), await page.isVisible("#remedy")], ["optimal", false]);
});

testInBrowser("the number and the least size of positions follow their controls", async (page) => {
  await page.goto(url);
  await outcome(page);
  await page.fill("#least", "10");
  assert.is(await outcome(page), "optimal");
  assert.ok((await weightsOf(page)).every((weight) => weight >= 10));
  await page.fill("#most", "2");
  assert.equal([await outcome(page), (await weightsOf(page)).length, await fact(page, "Gap")], ["optimal", 2, "0.00%"]);
  await page.selectOption("#goal", "risk-parity");
  assert.equal(
    [await outcome(page), (await weightsOf(page)).length, await page.isDisabled("#most")],
    ["optimal", 8, true],
  );
});

testInBrowser("a model with integers shows its bound and gap, and no point if it has none", async (page) => {
  const model = (row) => `Maximize\n 5 x + 4 y\nSubject To\n ${row}\n x + 2 y <= 6\nGeneral\n x y\nEnd\n`;
  await page.goto(url);
  await choose(page, "whole.lp", model("6 x + 4 y <= 24"));
  assert.equal(
    [await outcome(page), await fact(page, "Objective"), await fact(page, "Gap")],
    ["optimal", "20", "0.00%"],
  );
  assert.ok(Math.abs((await fact(page, "Bound")) - 20) < 1e-4);
  await choose(page, "odd.lp", model("2 x + 2 y = 3"));
  assert.equal(
    [await outcome(page), await page.isVisible("#csv"), await page.isVisible("#solution")],
    ["infeasible", false, false],
  );
});

testInBrowser("a dropped model is solved, with its plot and its solution", async (page) => {
  const text = readProjectFile("data/portfolio.qps");
  await page.goto(url);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "portfolio.qps"));
    return transfer;
  }, text);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  assert.is(await outcome(page), "optimal");
  const { objective, x } = solve(parseProblem(text));
  assert.ok(Math.abs((await fact(page, "Objective")) - objective) < 1e-8);
  assert.is(await page.locator("#solution tbody tr").count(), x.length);
  assert.match(await page.textContent("#convergence"), "duality gap");
});

testInBrowser("prices give a frontier and weights, and follow the choice of period", async (page) => {
  await page.goto(url);
  await pick(page, "Prices of 8 assets");
  assert.is(await outcome(page), "optimal");
  assert.match(await page.textContent("#frontier"), "efficient frontier");
  const weights = await page.locator("#solution td:last-child").allTextContents();
  assert.ok(Math.abs(weights.reduce((sum, weight) => sum + Number.parseFloat(weight), 0) - 100) < 0.05);
  const daily = Number.parseFloat(await fact(page, "Volatility a year"));
  await page.selectOption("#periods", "monthly");
  assert.is(await outcome(page), "optimal");
  assert.ok(Math.abs(Number.parseFloat(await fact(page, "Volatility a year")) - daily * Math.sqrt(12 / 252)) < 0.01);
});

testInBrowser("files of prices are joined, their period is found, and returns are read on request", async (page) => {
  const download = (name, closes) => {
    const rows = closes.map((close, k) => `2024-0${k + 1}-28,1,${close},900`);
    return { name, mimeType: "text/csv", buffer: Buffer.from(["Date,Open,Close,Volume", ...rows].join("\n")) };
  };
  await page.goto(url);
  await page.setInputFiles("#file", [download("A.csv", [100, 111, 101.01]), download("B.csv", [50, 45.5, 50.505])]);
  assert.is(await outcome(page), "optimal");
  assert.equal(
    await page
      .locator("#solution td")
      .allTextContents()
      .then((cells) => cells.sort()),
    ["50.00%", "50.00%", "A", "B"],
  );
  assert.is(await fact(page, "Return a year"), "12.00%");
  assert.match(await page.textContent("#message"), 'the fields of one asset, from "Close" (2 files)');

  await choose(page, "factors.csv", ",A\n202401,-1\n202402,-2\n202403,6\n");
  assert.is(await outcome(page), "refused");
  assert.match(
    await page.textContent("#message"),
    /look like returns.*choose "returns in percent".*"returns as fractions" if/,
  );
  await page.selectOption("#numbers", "percent");
  assert.is(await outcome(page), "optimal");
  assert.is(await fact(page, "Return a year"), "12.00%");
});

testInBrowser("the plot shows while the solve runs, which can be stopped", async (page) => {
  await page.goto(url);
  await page.selectOption("#method", "guo-wu");
  await pick(page, "Dense covariance");
  // In the page, so that the solve cannot end between the look and the click.
  await page.waitForFunction(
    () => document.querySelector("#convergence svg") && !document.querySelector("#stop").click(),
  );
  assert.is(await outcome(page), "stopped");
  assert.is(await page.locator("#stop").isVisible(), false);
  await pick(page, "Portfolio of 100 assets");
  assert.is(await outcome(page), "optimal");
});

testInBrowser("a bad file gets its line, and an infeasible one its rows", async (page) => {
  await page.goto(url);
  await choose(page, "bad.lp", "Minimize\n x\nSubject To\n x >= banana >=\nEnd\n");
  assert.is(await outcome(page), "refused");
  assert.match(await page.textContent("#message"), "line 4");
  await choose(page, "clash.lp", "Minimize\n x\nSubject To\n low: x + y >= 2\n high: x + y <= 1\nEnd\n");
  assert.is(await outcome(page), "infeasible");
  assert.equal(await page.locator("#solution td:first-child").allTextContents(), ["low", "high"]);
});

testInBrowser("markup in a file stays text", async (page) => {
  const name = "<img src=x>";
  await page.goto(url);
  await choose(
    page,
    `${name}.csv`,
    `date,${name},B\n2024-01-22,10,20\n2024-01-23,11,19\n2024-01-24,10,22\n2024-01-25,12,21`,
  );
  assert.is(await outcome(page), "optimal");
  for (const id of ["#name", "#frontier", "#solution"]) assert.match(await page.textContent(id), name);
  assert.is(await page.locator("img").count(), 0);
});

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), pick(page, name)]);
  return readFileSync(await file.path(), "utf8");
}

testInBrowser("the portfolio follows its goal and its limits as they move", async (page) => {
  await page.goto(url);
  await pick(page, "Prices of 8 assets");
  await outcome(page);
  const safest = await fact(page, "Sharpe ratio");
  await page.selectOption("#goal", "max-sharpe");
  assert.is(await outcome(page), "optimal");
  assert.ok(Number(await fact(page, "Sharpe ratio")) > Number(safest));
  await page.selectOption("#goal", "target-return");
  await page.fill("#target", "20");
  assert.equal([await outcome(page), await fact(page, "Return a year")], ["optimal", "20.00%"]);

  await page.selectOption("#goal", "max-return");
  await page.fill("#cap", "12");
  assert.equal([await outcome(page), await fact(page, "Volatility a year")], ["optimal", "12.00%"]);
  assert.match(await page.textContent("#frontier"), "volatility cap");
  await page.press("#cap", "End");
  await page.fill("#lower", "-10");
  // A drag: many moves while the first is still being solved, and no release.
  await page.locator("#upper").evaluate((slider) => {
    for (let value = 60; value >= 40; value--) {
      slider.value = value;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
  assert.is(await outcome(page), "optimal");
  assert.equal(await weightsOf(page), [40, 40, 40, 20, -10, -10, -10, -10]);
  await page.fill("#upper", "10");
  assert.is(await outcome(page), "infeasible");
  assert.match(await page.textContent("#message"), "80%");
  assert.is(await page.locator("#csv").isVisible(), false);
});

testInBrowser("a typed model is solved, and its result downloads as CSV and JSON", async (page) => {
  await page.goto(url);
  await pick(page, "Solve");
  assert.equal([await outcome(page), await fact(page, "Objective")], ["optimal", "6079.16667"]);
  await page.fill("#model", "Maximize\n 3 x\nSubject To\n cap: x <= 2\nEnd");
  await page.press("#model", "Control+Enter");
  assert.equal([await outcome(page), await fact(page, "Objective")], ["optimal", "6"]);
  assert.match(await download(page, "Download CSV"), /^status,optimal,,\nobjective,,(6|5\.9999)/m);
  const { variables } = JSON.parse(await download(page, "Download JSON"));
  assert.ok(variables[0].name === "x" && Math.abs(variables[0].value - 2) < 1e-7);
  assert.is(await page.locator("#wishes").isVisible(), false);
});

testInBrowser("a file opens in the box, even with a slip, but not over what was typed", async (page) => {
  const [broken, typed] = ["Minimize\n x\nSubject To\n x >= >= 1\nEnd\n", "Minimize\n x\nSubject To\n x >= 1\nEnd\n"];
  await page.goto(url);
  await choose(page, "bad.lp", broken);
  assert.equal([await outcome(page), await page.inputValue("#model")], ["refused", broken]);
  await page.fill("#model", typed);
  await pick(page, "Portfolio of 100 assets");
  assert.equal([await outcome(page), await page.inputValue("#model")], ["optimal", typed]);
  const objective = await fact(page, "Objective");
  await pick(page, "Edit this model");
  await pick(page, "Solve");
  assert.is(await outcome(page), "optimal");
  assert.ok(Math.abs((await fact(page, "Objective")) - objective) < 1e-7);
});

testInBrowser("weights download with their names as text", async (page) => {
  await page.goto(url);
  await choose(page, "p.csv", "date,=A1,B\n2024-01-22,10,20\n2024-01-23,11,19\n2024-01-24,10,22\n2024-01-25,12,21");
  assert.is(await outcome(page), "optimal");
  assert.match(await download(page, "Download CSV"), /^weight,"?'=A1"?,0\.\d+$/m);
  assert.equal(Object.keys(JSON.parse(await download(page, "Download JSON")).weights), ["=A1", "B"]);
});

testInBrowser("on a phone nothing spills over, and every asset's name is drawn whole at full size", async (page) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(url);
  await pick(page, "Prices of 8 assets");
  await outcome(page);
  await page.fill("#lower", "-100");
  assert.is(await outcome(page), "optimal");
  assert.is(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const frame = await page.locator("#frontier > svg").boundingBox();
  assert.ok(frame.y >= 0 && frame.y + frame.height < 740, "the frontier is in view beside its controls");
  assert.ok(frame.width >= Number(await page.getAttribute("#frontier > svg", "width")));
  for (const asset of await page.locator("#solution td:first-child").allTextContents()) {
    const name = page.locator(`#frontier text:text-is("${asset}")`);
    const room = Number(await name.locator("xpath=preceding-sibling::*[name()='rect'][1]").getAttribute("width"));
    assert.ok((await name.boundingBox()).width <= room + 2, `${asset} is wider than its room`);
  }
});

test.run();
