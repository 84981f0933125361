import { existsSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefusal, workspace } from "../cli/support.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";
import { assertClose } from "./support.ts";

/** Monthly returns of 1% ± 10% and 2% ± 20%, uncorrelated, after a month with one price only. */
function monthly(names = "A,B") {
  let prices = [100, 100];
  const rows = [
    [0.11, 0.22],
    [-0.09, 0.22],
    [0.11, -0.18],
    [-0.09, -0.18],
  ].map((returns, k) => {
    prices = prices.map((price, j) => price * (1 + returns[j]));
    return `2024-0${k + 2}-28,${prices}`;
  });
  return [`date,${names}`, "2023-12-28,90,", "2024-01-28,100,100", ...rows].join("\n");
}

const { run } = workspace({ "prices.csv": monthly() });
const resultOf = (...flags) => JSON.parse(run(["portfolio", "prices.csv", "--json", ...flags]).stdout);

test("the table has the weights, the yearly figures and what was dropped", () => {
  const { status, stdout, stderr } = run(["portfolio", "-"], monthly());
  assert.equal([status, stderr], [0, ""]);
  assert.match(stdout, /12 periods a year\.\nDropped 1 date for missing prices of "B" \(1\)/);
  assert.match(stdout, /A +80\.00%\nB +20\.00%/);
  assert.match(stdout, /return +14\.40% a year\nvolatility +35\.78% a year/);
});

test("flags choose the goal and the limits", () => {
  assertClose(resultOf("--objective", "max-sharpe").weights, [2 / 3, 1 / 3]);
  assertClose(resultOf("--objective", "max-sharpe", "--risk-free-rate", "6%").weights, [4 / 7, 3 / 7]);
  assertClose(resultOf("--target-return", "18%").weights, [0.5, 0.5]);
  assertClose(resultOf("--risk-aversion", "0.5").weights, [0.5, 0.5]);
  assertClose(resultOf("--max-weight", "0.6").weights, [0.6, 0.4]);
  assertClose(
    resultOf("--objective", "max-return", "--min-weight", "-1", "--max-leverage", "1.5").weights,
    [-0.25, 1.25],
  );
  assertClose(resultOf("--periods-per-year", "1").expectedReturn, 0.012);
  const { weights, data } = resultOf("--exclude", "B");
  assertClose(weights, [1]);
  assert.equal([data.usedDates, data.droppedDates], [6, 0]);
});

test("flags give the caps, the other goals and shrinkage", () => {
  const most = ["--objective", "max-return"];
  assertClose(resultOf(...most, "--max-volatility", String(Math.sqrt(0.2))).weights, [0.5, 0.5]);
  const tracked = resultOf(...most, "--benchmark", "A=75%,B=0.25", "--max-tracking-error", String(Math.sqrt(0.05)));
  assertClose([tracked.weights.B, tracked.trackingError ** 2], [0.5, 0.05]);
  assertClose(resultOf("--objective", "risk-parity").weights, [2 / 3, 1 / 3]);
  assertClose(resultOf("--shrinkage", "100%").weights, [0.5, 0.5]);
  assertClose(resultOf("--objective", "min-cvar", "--confidence", "75%", "--target-return", "18%").cvar, 0.135);
  const { stdout } = run(["portfolio", "prices.csv", "--objective", "min-semivariance", "--benchmark", "equal"]);
  assert.match(stdout, /tracking error +\d+\.\d\d% a year\nsemideviation +\d+\.\d\d% a year/);
  for (const [flags, message] of [
    [["--max-tracking-error", "5%"], "needs --benchmark"],
    [["--benchmark", "C=1"], '--benchmark names "C"'],
    [["--confidence", "0.9"], "--confidence is for --objective min-cvar"],
    [["--shrinkage", "2"], "--shrinkage must be"],
  ]) {
    assertRefusal(run(["portfolio", "prices.csv", ...flags]), message);
  }
});

test("the contributions, the binding limits and whole shares are printed in every form", () => {
  const flags = ["--max-weight", "60%", "--capital", "1000"];
  const { stdout } = run(["portfolio", "prices.csv", ...flags]);
  assert.match(stdout, /share of the risk\nA +14\.40% +36\.00%\nB +25\.60% +64\.00%/);
  assert.match(stdout, /position "A" ≤ 0\.6 +-0\.320\n.* changes the variance /);
  assert.match(stdout, /A +5 +102\.03\d+ +510\.15\nB +4 .*\ncash +89\.53\n$/);
  const { binding, riskContributions, shares } = resultOf(...flags);
  assertClose([binding[1].price, riskContributions.B, shares.B], [-0.32, 0.256, 4]);
  const csv = run(["portfolio", "prices.csv", "--csv", ...flags]).stdout;
  assert.match(csv, /riskContribution,B,0\.25.*binding,"position ""A"" ≤ 0\.6",-0\.3.*shares,A,5\n.*cash,,89\.5/s);
  assertRefusal(run(["portfolio", "prices.csv", "--returns", "shares", ...flags]), "--capital needs prices");
  assertClose(resultOf("--objective", "risk-parity", "--risk-budgets", "A=20%,B=80%").weights, [0.5, 0.5]);
});

test("gaps can be kept, and an encoding named", () => {
  const { run, path } = workspace({ "prices.csv": Buffer.from(monthly("A,\xc1"), "latin1") });
  const flags = ["--gaps", "keep", "--encoding", "windows-1251", "--plot", "frontier.svg", "--json"];
  const { weights, data } = JSON.parse(run(["portfolio", "prices.csv", ...flags]).stdout);
  assert.equal([Object.keys(weights), data.usedDates, data.droppedDates], [["A", "Б"], 6, 0]);
  assert.not.match(readFileSync(path("frontier.svg"), "utf8"), "NaN");
});

test("names stay text in the CSV and the SVG", () => {
  const { run, path } = workspace({ "prices.csv": monthly("=1+1,<b>&") });
  const { status, stdout, stderr } = run(["portfolio", "prices.csv", "--csv", "--plot", "frontier.svg"]);
  assert.is(status, 0);
  assert.match(stderr, "Dropped 1 date");
  assert.match(stdout, /^kind,name,value\nstatus,optimal,\n/);
  assertClose(Number(/^weight,"'=1\+1",(.*)$/m.exec(stdout)[1]), 0.8);
  const svg = readFileSync(path("frontier.svg"), "utf8");
  assert.match(svg, "&#60;b&#62;&#38;");
  assert.match(svg, /<path d="M[^"]*?(L[^"L]+){199}"/);
});

test("impossible limits are named, exit with 1 and draw nothing", () => {
  const { run, path } = workspace({ "prices.csv": monthly() });
  const { status, stdout } = run(["portfolio", "prices.csv", "--max-weight", "40%", "--plot", "frontier.svg"]);
  assert.is(status, 1);
  assert.match(
    stdout,
    'infeasible: The caps sum to 80%. These limits cannot all hold: budget = 1, position "A" ≤ 0.4, position "B" ≤ 0.4.',
  );
  assert.not.ok(existsSync(path("frontier.svg")));
});

test("bad usage and bad files are refused", () => {
  const refuses = (flags, message, input) => assertRefusal(run(["portfolio", ...flags], input), message);
  refuses([], "takes one file");
  refuses(["prices.csv", "--json", "--csv"], "contradict");
  refuses(["prices.csv", "--objective", "max-sharpe", "--target-return", "1"], "give one");
  refuses(["prices.csv", "--max-weight", "0,5"], "--max-weight must be a finite number");
  refuses(["prices.csv", "--plot", "frontier.png"], "must end in .svg");
  refuses(["-"], /only 1 date.*"B" \(1\)/, monthly().split("\n").slice(0, 3).join("\n"));
  refuses(["-"], /standard input: line 2: .* ambiguous.*--date-order/, "d,A\n01/02/2024,1\n01/03/2024,2\n01/04/2024,3");
});

testWithSharedData(test, "the figures of the 20 stocks", () => {
  const { stdout } = run(["portfolio", sharedPath("prices/stock_prices.csv"), "--json"]);
  const { volatility, data } = JSON.parse(stdout);
  assertClose(volatility, 0.122307, 5e-7);
  assert.equal([data.usedDates, data.periodsPerYear, data.gaps[0]], [896, 252, { asset: "BABA", missingDates: 6230 }]);
});

test("downloads of one asset each are joined by date, and named by their files", () => {
  const [, ...rows] = monthly()
    .split("\n")
    .map((line) => line.split(","));
  const download = (k) =>
    [
      "Date,Open,Close,Adj Close,Volume",
      ...rows.filter((row) => row[k]).map((row) => `${row[0]},1,2,${row[k]},0`),
    ].join("\n");
  const bare = (k) => ["Date,Stand", ...rows.map((row) => `${row[0]},${row[k]}`)].join("\n");
  const { run } = workspace({ "A.csv": download(1), "BRK.B.csv": download(2), "x.txt": bare(1), "y.txt": bare(2) });
  const { stdout } = run(["portfolio", "A.csv", "BRK.B.csv"]);
  assert.match(stdout, 'Read prices laid out as the fields of one asset, from "Adj Close" (2 files).');
  assert.match(stdout, /Dropped 1 date for missing prices of "BRK.B" \(1\).*A +80\.00%\nBRK\.B +20\.00%/s);
  const { weights, data } = JSON.parse(run(["portfolio", "A.csv", "BRK.B.csv", "--exclude", "BRK.B", "--json"]).stdout);
  assert.equal([Object.keys(weights), data.usedDates, data.layouts], [["A"], 6, ["fields", "fields"]]);
  assert.match(run(["portfolio", "x.txt", "y.txt"]).stdout, /x +80\.00%\ny +20\.00%/);
  assertRefusal(run(["portfolio", "A.csv", "A.csv"]), 'the asset "A" is given twice');
});

test("columns that look like one asset's draw a remark, or need --layout wide", () => {
  const quoted = (head, ...offsets) =>
    [
      head,
      ...[100, 103, 101, 106, 102].map((price, t) => [`2024-01-1${t}`, ...offsets.map((x) => price + x)].join()),
    ].join("\n");
  assert.match(
    run(["portfolio", "-", "--json"], quoted("d,Osto,Myynti", 0, 1)).stderr,
    '"Osto" and "Myynti" move as one',
  );
  const fields = quoted("d,w,x,y,z", 1, -1, 0.5, 0);
  assertRefusal(run(["portfolio", "-"], fields), "--layout wide");
  assert.match(run(["portfolio", "-", "--layout", "wide"], fields).stdout, "4 assets on 5 dates");
});

test("returns are read on request, from the first of several tables", () => {
  const table = ",A,B\n202401,11,22\n202402,-9,22\n202403,11,-18\n202404,-9,-18\n";
  const text = `Made up, for a test.\n\n${table}\n  Equal weighted\n${table.replaceAll("11", "5")}`;
  assertRefusal(run(["portfolio", "-"], text), /line 5: these look like returns.*--returns percent/);
  assertRefusal(run(["portfolio", "-", "--returns", "shares"], text), /at least -100%.*give --returns percent/);
  const { stdout } = run(["portfolio", "-", "--returns", "percent"], text);
  assert.match(stdout, /^Read returns .*\n2 assets on 4 dates.*\nRead the first table only; another starts on line 9/);
  assert.match(stdout, /return +14\.40% a year\nvolatility +35\.78% a year/);
  assert.match(run(["portfolio", "prices.csv", "--returns", "percent"]).stdout, "if these are prices");
});

test("the advice on late series wins back the dates that it promises", () => {
  const rows = Array.from({ length: 12 }, (_, k) => {
    const price = (start) => (k < start ? "" : 10.5 + ((k * (start + 3)) % 7));
    return `2024-01-${k + 10},${[0, 1, 9, 8, 0].map(price)}`;
  });
  const text = ['date,A,B,"Late, Inc.",C,D', ...rows].join("\n");
  const { stdout } = run(["portfolio", "-", "--exclude", "D"], text);
  assert.match(stdout, `With --exclude 'D,"Late, Inc.",C' there would be 11 dates.`);
  const after = run(["portfolio", "-", "--exclude", 'D,"Late, Inc.",C'], text).stdout;
  assert.match(after, "2 assets on 11 dates");
  assert.not.match(after, "--exclude");
});

test("a portfolio without risk has no Sharpe ratio", () => {
  const text = monthly("A,B,Cash").replace(/^2.*/gm, "$&,1.00");
  assert.match(run(["portfolio", "-"], text).stdout, /Cash +100\.00%.*Sharpe ratio +none/s);
  assert.not.ok("sharpeRatio" in JSON.parse(run(["portfolio", "-", "--json"], text).stdout));
  assert.match(run(["portfolio", "-", "--csv"], text).stdout, "\nsharpeRatio,,\n");
});

test("a share that seems to lack its percent sign draws a warning", () => {
  const complaint = (share) => run(["portfolio", "prices.csv", "--max-weight", share]).stderr;
  assert.match(complaint("90"), "--max-weight 90 means 9000%");
  assert.equal([complaint("90%"), complaint("0.9")], ["", ""]);
});

test("--max-assets and --min-position start a search, which states its gap", () => {
  const { weights, search } = resultOf("--max-assets", "1");
  assert.equal([weights, search.gap], [{ A: 1, B: 0 }, 0]);
  assertClose(resultOf("--min-position", "25%").weights, [0.75, 0.25]);
  assert.match(run(["portfolio", "prices.csv", "--max-assets", "1"]).stdout, /search +\d+ nodes?, gap 0\.00%/);
  assert.is(resultOf("--max-assets", "1", "--time-limit", "0").status, "time-limit");
  assertRefusal(run(["portfolio", "prices.csv", "--max-assets", "1", "--objective", "risk-parity"]), /maxAssets/);
});

test.run();
