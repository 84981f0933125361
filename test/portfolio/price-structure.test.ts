import { test } from "uvu";
import * as assert from "uvu/assert";
import { Random } from "../../bench/families/random.ts";
import { parsePrices } from "../../src/io/index.ts";
import { joinPriceFiles, readPriceFile } from "../../src/io/prices/read.ts";
import { assertRefused } from "./support.ts";

const dateOf = (t) => new Date(Date.UTC(2024, 0, 1 + t)).toISOString().slice(0, 10);

/** Days of a random walk: open, high, low, close, mean, previous close, bid, ask, volume, worth and return. */
function days(seed, count, start = 100) {
  const random = new Random(seed);
  let c = start;
  return Array.from({ length: count }, () => {
    const [p, v] = [c, 100_000 + Math.floor(90_000 * random.uniform())];
    const path = [p * Math.exp(0.004 * random.normal())];
    for (let k = 0; k < 25; k++) path.push(path[k] * Math.exp(0.0024 * random.normal()));
    c = Number(path[25].toFixed(2));
    const [o, h, l, m] = [path[0], Math.max(...path), Math.min(...path), path[12]].map((x) => Number(x.toFixed(2)));
    const [b, a, w] = [c - 0.5, c + 0.5, c * v].map((x) => x.toFixed(2));
    return { o, h, l, c, m, p, b, a, v, w, r: `${(100 * (c / p - 1)).toFixed(2)}%`, k: "1.2M" };
  });
}

const [ONE, TWO] = [days(1, 60), days(2, 60, 40)];
const closes = (...assets) => ONE.map((_, t) => assets.map((asset) => asset[t].c));
/** A letter stands for a field of ONE, and a capital for that of TWO. */
const rowsOf = (keys) =>
  ONE.map((day, t) => [dateOf(t), ...[...keys].map((key) => day[key] ?? TWO[t][key.toLowerCase()])].join());
const file = (head, keys) => [head, ...rowsOf(keys)].join("\n");
const unknownHead = (keys) => ["Päivä", ...[...keys].map((_, j) => `kenttä${j}`)].join();

test("the numbers show the close, whatever the labels and the order of columns and rows", () => {
  for (const keys of [
    "ohlc",
    "cohlkr",
    "ochlv",
    "chlo",
    "hloc",
    "lcho",
    "vwohlc",
    "pohlmcvw",
    "hlc",
    "oc",
    "cvw",
    "cba",
  ]) {
    for (const rows of [rowsOf(keys), rowsOf(keys).reverse()]) {
      const { assets, prices } = parsePrices([unknownHead(keys), ...rows].join("\n"), { name: "file" });
      assert.equal([assets, prices], [["file"], closes(ONE)], keys);
    }
  }
  assert.equal(parsePrices(file("Date,O,H,L,C", "ohlc")).prices, closes(ONE));
  assert.equal(parsePrices(file("Date,Avaus,High,Low,Päätös,Value", "ohlcw")).prices, closes(ONE));
});

test("the numbers show the close of each of several assets", () => {
  const long = [...rowsOf("ohlc").map((row) => `${row},AAA`), ...rowsOf("OHLC").map((row) => `${row},BBB`)];
  for (const [text, assets] of [
    [["d,o,h,l,c,ticker", ...long].join("\n"), ["AAA", "BBB"]],
    [file("d,A_o,A_h,A_l,A_c,A_v,B_o,B_h,B_l,B_c", "ohlcvOHLC"), ["A_c", "B_c"]],
    [file("d,Audi Ylin,Audi Schluss,BMW Hoch,BMW Kurs", "hcHC"), ["Audi", "BMW"]],
    [file(",AAA,AAA,BBB,BBB\nDatum,Hoch,Schluss,Hoch,Schluss", "hcHC"), ["AAA", "BBB"]],
  ]) {
    const history = parsePrices(text);
    assert.equal([history.assets, history.prices], [assets, closes(ONE, TWO)]);
  }
});

test("a labelled price takes in the columns that stay beside it, and the close beats the last trade", () => {
  for (const [head, keys] of [
    ["Date,NAV,Offer", "ca"],
    ["Datum,Hoch,Schluss", "hc"],
    ["Datum,Eröffnung,Hoch,Tief,Schluss", "ohlc"],
    ["Date,Last Price,Close Price", "mc"],
    ["Datum,Letzter,Schluss", "mc"],
  ]) {
    const { prices, ignoredColumns } = parsePrices(file(head, keys));
    assert.equal([prices, ignoredColumns], [closes(ONE), []], head);
  }
});

test("where timing does not show the close, the usual order does, or else the file is refused with two remedies", () => {
  const shifted = (...offsets) =>
    ["d,w,x,y,z", ...ONE.map(({ c }, t) => [dateOf(t), ...offsets.map((offset) => c + offset)].join())].join("\n");
  for (const text of [shifted(-0.1, 1, -1, 0), shifted(0, -0.1, 1, -1)])
    assert.equal(parsePrices(text).prices, closes(ONE));
  const falling = ONE.map((_, t) => [dateOf(t), ...[-0.5, 1, -1, 0].map((offset) => 100 - t / 2 + offset)].join());
  assert.is(parsePrices(["d,w,x,y,z", ...falling].join("\n")).prices[0][0], 100);
  assertRefused(() => parsePrices(shifted(0, -1, 1, -0.1)), "look like one asset's");
  const text = shifted(1, -1, -0.1, 0);
  assertRefused(() => parsePrices(text), /line 1: .* look like one asset's; .*--exclude.*--layout wide/);
  assert.equal(parsePrices(text, { exclude: ["w", "x", "y"] }).prices, closes(ONE));
  assert.equal(parsePrices(text, { layout: "wide" }).assets, ["w", "x", "y", "z"]);
  assertRefused(() => parsePrices(file("Date,Open,High,Low", "ohl")), "is known as a close");
});

test("share classes stay assets, and only others that move as one draw a remark", () => {
  for (const [names, keys, lookAlikes] of [
    ["GOOG,GOOGL", "ca", []],
    ["Alphabet A,Alphabet C,Apple", "caC", []],
    ["Fund A,Fund C,Fund I", "cba", []],
    ["SPY,IVV,VOO", "cba", []],
    ["Close,Benchmark", "cC", []],
    ["Gold Price,Gold Miners", "cC", []],
    ["Osto,Myynti", "ba", ["Osto", "Myynti"]],
  ]) {
    const history = parsePrices(file(`Date,${names}`, keys));
    assert.equal([history.assets.join(), history.lookAlikes ?? []], [names, lookAlikes]);
  }
});

test("separate assets at one level are not taken for fields", () => {
  for (let seed = 0; seed < 150; seed++) {
    const assets = Array.from({ length: 3 + (seed % 6) }, (_, j) => days(100 + 10 * seed + j, 20 + seed, 100 + j));
    const rows = assets[0].map((_, t) => [dateOf(t), ...assets.map((asset) => asset[t].c)].join());
    assert.is(parsePrices([unknownHead(assets), ...rows].join("\n")).assets.length, assets.length, `seed ${seed}`);
  }
});

test("assets that follow one another are told from one that changed its name or class", () => {
  const inTurn = (head, first, second) =>
    [head, ...rowsOf("oc").map((row, t) => `${row},${t < 30 ? first : second}`)].join("\n");
  for (const label of ["ticker", "Fund"]) {
    const text = inTurn(`d,open,close,${label}`, "AAA", "BBB");
    assertRefused(() => parsePrices(text), '"AAA" and "BBB" share no date');
    assert.equal(parsePrices(text, { gaps: "keep" }).assets, ["AAA", "BBB"]);
    assert.equal(parsePrices(text, { exclude: [label] }).prices, closes(ONE));
  }
  assert.equal(parsePrices(inTurn("d,open,close,ticker,permno", "FB,13407", "META,13407")).prices, closes(ONE));
  assert.equal(parsePrices(inTurn("d,open,close,series", "EQ", "BE"), { name: "file" }).assets, ["file"]);
});

test("files that give their assets one name, other than a ticker, name them themselves", () => {
  const read = (label, name, keys) =>
    readPriceFile([`d,open,close,${label}`, ...rowsOf(keys).map((row) => `${row},Equity`)].join("\n"), { name });
  const joined = (label) => joinPriceFiles([read(label, "x", "oc"), read(label, "y", "OC")], {}).history.assets;
  assert.equal(joined("Instrument"), ["x", "y"]);
  assertRefused(() => joined("Symbol"), 'the asset "Equity" is given twice');
});

test("names are preferred to numeric codes, unless those are labelled as tickers or head the dates", () => {
  for (const [head, assets] of [
    ["Name,Nord,Sud\nCode,900001(P),13466Q", "Nord,Sud"],
    ["Name,Nord,Sud\nCode,900001,900002\nDate,Close,Close", "Nord,Sud"],
    ["Name,Toyota,Sony\nTicker,7203,6758", "7203,6758"],
    ["Date,7203,6758\n,Toyota,Sony", "7203,6758"],
  ]) {
    assert.is(parsePrices(file(head, "cC")).assets.join(), assets);
  }
});

test.run();
