import { test } from "uvu";
import * as assert from "uvu/assert";
import { parsePrices } from "../../src/io/index.ts";
import { assertRefused } from "./support.ts";

const PLAIN = "date,Nestlé,B\n2024-01-12,1234.5,2\n2024-01-15,1240,2.25\n2024-02-01,999.75,3\n";
const HISTORY = {
  assets: ["Nestlé", "B"],
  dates: ["2024-01-12", "2024-01-15", "2024-02-01"],
  prices: [
    [1234.5, 2],
    [1240, 2.25],
    [999.75, 3],
  ],
  droppedDates: 0,
  gaps: [],
  ignoredColumns: [],
};
const [HEADER, ...ROWS] = PLAIN.trim().split("\n");
const datesOf = (cells, options) => parsePrices(`day;A\n${cells.map((cell) => `${cell};1`).join("\n")}`, options).dates;
const pricesOf = (cells, options) =>
  parsePrices(`day;A\n${cells.map((cell, i) => `2024-01-1${i};${cell}`).join("\n")}`, options).prices.flat();

test("the file may be saved in any usual way", () => {
  for (const content of [
    PLAIN,
    Buffer.from(`\uFEFF${PLAIN}`),
    Buffer.from(`\uFEFF${PLAIN.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
    Buffer.from(PLAIN, "latin1"),
    PLAIN.normalize("NFD"),
    `sep=;\n${PLAIN.replaceAll(",", ";").replaceAll(".", ",")}`,
    PLAIN.replace("1234.5", '"1,234.50"').replaceAll("\n", ",\n"),
    PLAIN.replaceAll(",", " , "),
    `Closing prices, in francs\nExported,2024-03-01\n2024-03-01\n,,\n${PLAIN.replaceAll("\n", "\n\n")}Source: exchange\n`,
    [HEADER, ",CHF,CHF", ...ROWS.toReversed(), "Average,1158,2.4"].join("\n"),
    [HEADER, ROWS[1], HEADER, ROWS[2], ROWS[0], ROWS[1]].join("\n"),
    [`,${HEADER}`, ...ROWS.map((row, i) => `${i},${row}`)].join("\n"),
    ["Price,Close,Close", "Ticker,Nestlé,B", "Date,,", ...ROWS].join("\n"),
    PLAIN.replace("date", ""),
    PLAIN.replace(/^([^,]+),(.*)$/gm, "$2,$1"),
  ]) {
    assert.equal(parsePrices(content), HISTORY, String(content));
  }
});

test("tickers may be numbers", () => {
  assert.equal(parsePrices(PLAIN.replace("Nestlé,B", "7203,6758")), { ...HISTORY, assets: ["7203", "6758"] });
});

test("dates may be spelt in any usual way", () => {
  for (const text of [
    "2024/3/25",
    "2024.03.25",
    "20240325",
    "25/03/2024",
    "3/25/2024",
    "25.03.2024",
    "25. 3. 2024",
    "25-Mar-2024",
    "Mar 25, 2024",
    "Monday, March 25th, 2024",
    "25. März 2024",
    "25 de marzo de 2024",
    "2024年3月25日",
    "3/25/24",
    "2024-03-25T16:00:00Z",
    "2024-03-25 00:00:00-05:00",
    "3/25/2024 4:00 PM",
  ]) {
    assert.equal(datesOf([text]), ["2024-03-25"], text);
  }
  for (const text of ["2024-03", "03/2024", "Mar 2024"]) assert.equal(datesOf([text]), ["2024-03-01"], text);
  const turn = ["1999-12-30", "1999-12-31", "2000-01-03"];
  assert.equal(datesOf(["30-Dec-99", "31-Dec-99", "03-Jan-00"]), turn);
  assert.equal(datesOf(["30.01.18", "31.01.18", "01.02.18"]), ["2018-01-30", "2018-01-31", "2018-02-01"]);
  assert.equal(datesOf(["18-01-30", "18-01-31", "18-02-01"]), ["2018-01-30", "2018-01-31", "2018-02-01"]);
});

test("one date settles the order of all, and without one nothing is guessed", () => {
  const cells = ["01/02/2024", "01/03/2024"];
  assert.equal(datesOf([...cells, "01/13/2024"]), ["2024-01-02", "2024-01-03", "2024-01-13"]);
  assert.equal(datesOf([...cells, "13/03/2024"]), ["2024-02-01", "2024-03-01", "2024-03-13"]);
  assertRefused(
    () => datesOf(cells),
    /line 2: the date "01\/02\/2024" is ambiguous: it may be 2024-02-01 or 2024-01-02/,
  );
  assert.equal(datesOf(cells, { dateOrder: "dmy" }), ["2024-02-01", "2024-03-01"]);
  assertRefused(() => datesOf(["13/01/2024", "01/14/2024"]), /line 3: .* order of "13\/01\/2024" on line 2/);
  assertRefused(() => datesOf(["13/01/2024"], { dateOrder: "mdy" }), /line 2: .* order mdy/);
});

test("numbers may be spelt in any usual way", () => {
  for (const text of [
    "123,456.5",
    "123.456,5",
    "123 456,5",
    "123\u202f456,50 €",
    "123'456.5",
    "$123,456.50",
    "1,23,456.5",
    "1.234565E+5",
    "CHF 123456.5",
  ]) {
    assert.equal(pricesOf([text]), [123456.5], text);
  }
});

test("one number settles the decimal mark of all, and without one nothing is guessed", () => {
  assert.equal(pricesOf(["1,234", "0,987"]), [1.234, 0.987]);
  assert.equal(pricesOf(["1,234", "987.5"]), [1234, 987.5]);
  assert.equal(pricesOf(["1.234", "1.234.567"]), [1234, 1234567]);
  assertRefused(() => pricesOf(["987", "1.234"]), /line 3: the number "1.234" is ambiguous: it may be 1.234 or 1234/);
  assert.equal(pricesOf(["987", "1.234"], { decimal: "comma" }), [987, 1234]);
  assertRefused(() => pricesOf(["1.5", "1,5"]), /line 3: .* must have a decimal point/);
  assert.equal(parsePrices("d,A\n2024-01-12,1.234").prices, [[1.234]]);
  assertRefused(() => parsePrices('d,A\n2024-01-12,"1,234"'), "ambiguous");
});

test("dates that lack a price are dropped, and counted by asset", () => {
  const text = `${PLAIN}2024-02-02,5,#N/A\n2024-02-05,,null\n2024-02-06,5\n`;
  const gaps = [
    { asset: "B", missingDates: 3 },
    { asset: "Nestlé", missingDates: 1 },
  ];
  assert.equal(parsePrices(text), { ...HISTORY, droppedDates: 3, gaps });
  assert.is(parsePrices(text, { exclude: ["B"] }).dates.length, 5);
});

test("gaps are kept on request, and only a date without any price is dropped", () => {
  const text = "d,A,B\n2024-01-11,,2\n2024-01-12,1,3\n2024-01-15,,\n2024-01-16,4,#N/A\n2024-01-17,5,\n";
  const { dates, prices, droppedDates, gaps } = parsePrices(text, { gaps: "keep" });
  assert.equal(dates, ["2024-01-11", "2024-01-12", "2024-01-16", "2024-01-17"]);
  assert.equal([prices.join(" "), droppedDates], ["NaN,2 1,3 4,NaN 5,NaN", 1]);
  assert.equal(gaps.flatMap(Object.values), ["B", 2, "A", 1]);
  const long = "d,ticker,close\n2024-01-11,A,1\n2024-01-12,A,2\n2024-01-12,B,3";
  assert.is(parsePrices(long, { gaps: "keep" }).prices.join(" "), "1,NaN 2,3");
  const grown = parsePrices("d,A,B\n202401,100,\n202402,-99.99,50\n202403,-25,100", {
    gaps: "keep",
    returns: "percent",
  });
  assert.equal([grown.returns.join(" "), grown.prices.join(" ")], ["1,NaN NaN,0.5 -0.25,1", "2,NaN NaN,1.5 1.5,3"]);
  assertRefused(() => parsePrices(text, { gaps: "fill" }), "gaps must be");
});

/** By inverting the platform's decoder, since it has no encoder for code pages. */
function encode(text, encoding) {
  const codes = Array.from({ length: 0x10000 }, (_, code) => (code < 256 ? [code] : [code >> 8, code & 255]));
  const decoder = new TextDecoder(encoding);
  const read = (bytes) => decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
  const likely = codes.filter(([first], code) => code < 256 || first > 128);
  return Uint8Array.from([...text].flatMap((sign) => likely.find((bytes) => read(bytes) === sign)));
}

test("a legacy code page is detected, or named", () => {
  const saved = (head, encoding) => Buffer.concat([encode(head, encoding), Buffer.from(`\n${ROWS.join("\n")}`)]);
  for (const [encoding, head] of [
    ["shift_jis", "日付,トヨタ,ソニー"],
    ["gbk", "日期,贵州茅台,招商银行"],
    ["big5", "Date,中華電,聯發科"],
    ["euc-kr", "날짜,삼성전자,현대차"],
    ["windows-1251", "Дата,Газпром,Сбербанк"],
    ["windows-1251", "Дата,Цена,Макс."],
    ["windows-1250", "Data,Spółka,Śnieżka"],
    ["windows-1252", "Date,Société Générale,Hermès"],
    ["windows-1252", "Date,L’Oréal €,Ørsted"],
  ]) {
    assert.equal(parsePrices(saved(head, encoding)), { ...HISTORY, assets: head.split(",").slice(1) }, encoding);
  }
  const czech = saved("Datum,ČEZ,B", "windows-1250");
  assert.equal(parsePrices(czech, { encoding: "cp1250" }).assets, ["ČEZ", "B"]);
  assert.equal(parsePrices(Buffer.from(`\uFEFF${PLAIN}`), { encoding: "cp1250" }), HISTORY);
  assertRefused(() => parsePrices(czech, { encoding: "utf-8" }), "the text is not in utf-8");
  assertRefused(() => parsePrices(PLAIN, { encoding: "klingon" }), /encoding must .*klingon/);
});

test("a column with no number is passed over, and named", () => {
  const text = [`${HEADER},Remarks,Empty`, ...ROWS.map((row) => `${row},checked on day 2,`)].join("\n");
  assert.equal(parsePrices(text), { ...HISTORY, ignoredColumns: ["Remarks", "Empty"] });
});

test("what cannot be read is refused, with its line", () => {
  for (const [text, message] of [
    ["", "the file is empty"],
    [HEADER, "no prices found"],
    [ROWS.join("\n"), "line 1: the prices start with no header"],
    [PLAIN.replace("Nestlé", "B"), 'line 1: two columns are named "B"'],
    [PLAIN.replace("Nestlé", ""), "line 1: column 2 has values but no name"],
    [
      PLAIN.replace("01-12", "02-30"),
      'line 2: expected a date such as 2024-01-31, 31/01/2024 or 31 Jan 2024, but found "2024-02-30"',
    ],
    [PLAIN.replace("2024-01-15", ""), "line 3: expected a date"],
    [PLAIN.replace("01-15", "01-12"), "line 3: 2024-01-12 has other prices on line 2"],
    [PLAIN.replace("1240", "1,240"), 'line 3: "2.25" lies beyond the 3 columns'],
    [PLAIN.replace("1240", "0"), 'line 3: the price of "Nestlé" must be positive'],
    [PLAIN.replace("1240", '"1240'), "line 3: a quoted cell is not closed"],
    [`"Two\nlines"\n${PLAIN.replace("1240", "12x")}`, 'line 5: the price of "Nestlé" must be a number, but is "12x"'],
    ["date,A\n45303,1", 'line 2: expected a date, but "45303" looks like a spreadsheet\'s day number'],
  ]) {
    assertRefused(() => parsePrices(text), message);
  }
  assertRefused(() => parsePrices(PLAIN, { exclude: ["C"] }), 'no column "C"');
  assertRefused(() => parsePrices(PLAIN, { order: "dmy" }), 'unknown option "order"');
});

test.run();
