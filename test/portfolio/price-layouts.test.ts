import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parsePrices } from "../../src/io/index.ts";
import { joinPriceFiles, readPriceFile } from "../../src/io/prices/read.ts";
import { Portfolio, returnsFromPrices } from "../../src/portfolio/index.ts";
import { assertClose, assertRefused } from "./support.ts";

const DATES = ["2024-01-12", "2024-01-15", "2024-01-16"];
const A = [101.5, 99.25, 102.75];
const B = [20.5, 21.25, 19.75];

/** In a row, {d} is the date, {a} and {b} the prices, {i} the row's number and {x} a number that is no price. */
function file(head, ...rows) {
  const fill = (row, i) => row.replace(/\{(.)\}/g, (_, key) => ({ d: DATES[i], a: A[i], b: B[i], i, x: 7.5 - i })[key]);
  return [head, ...DATES.flatMap((_, i) => rows.map((row) => fill(row, i)))].join("\n");
}

function assertRead(text, assets, ignoredColumns = []) {
  const prices = DATES.map((_, i) => [A[i], B[i]].slice(0, assets.length));
  const expected = { assets, dates: DATES, prices, droppedDates: 0, gaps: [], ignoredColumns };
  assert.equal(parsePrices(text, { name: "file" }), expected, text);
}

test("the fields of one asset give its adjusted close, else its close or price", () => {
  for (const [head, row] of [
    ["Date,Open,High,Low,Close,Adj Close,Volume", "{d},{x},{x},{x},{x},{a},0"],
    ["Date,Open,High,Low,Close*,Adj Close**,Volume", '{d},{x},{x},{x},{x},{a},"1,200"'],
    ["Date,Open,High,Low,Close,Volume,Dividends,Stock Splits", "{d} 00:00:00-05:00,{x},{x},{x},{a},9,0.0,0.0"],
    ["Date,Close/Last,Volume,Open,High,Low", "{d},$ {a},N/A,$ {x},$ {x},$ {x}"],
    ['"Date","Price","Open","High","Low","Vol.","Change %"', '"{d}","{a}","{x}","{x}","{x}","1.2M","-0.5%"'],
    ["Datum;Zuletzt;Eröffn.;Hoch;Tief;Vol.;+/- %", "{d};{a};{x};{x};{x};1,2M;-0,5%"],
    ["Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen", "{d},{x},{x},{x},{a},5"],
    ["日期,开盘,收盘,最高,最低,成交量", "{d},{x},{a},{x},{x},5"],
    ["snapped_at,price,market_cap,total_volume", "{d} 00:00:00 UTC,{a},{x},{x}"],
    [
      "timeOpen;timeClose;name;open;close;marketCap;timestamp",
      "{d}T00:00:00.000Z;{d}T23:59:59.999Z;2781;{x};{a};5;{d}",
    ],
    ["date,1. open,4. close,5. adjusted close,7. dividend amount,8. split coefficient", "{d},{x},{x},{a},0,1"],
    ["date,close,high,adjClose,adjHigh,adjVolume,divCash,splitFactor", "{d},{x},{x},{a},{x},3,0.0,1.0"],
    ["DATE,OPEN,HIGH,LOW,LAST", "{d},{x},{x},{x},{a}"],
    ["Date,NAV,Change", "{d},{a},-0.1"],
    ["Date,Open,Close,Volume\n,USD,USD,shares", "{d},{x},{a},5"],
    ["DATE,VALUE", "{d},{a}"],
    ["Historical prices\nCurrency,USD\nDate,Close,SMA_20", "{d},{a},{x}"],
  ]) {
    const text = file(head, row);
    assert.equal(parsePrices(text, { name: "file" }).prices.flat(), A, text);
    assert.equal(parsePrices(text, { name: "file" }).assets, ["file"], text);
  }
  const yahoo = file("Date,Open,Close,Adj Close,Signal", "{d},{x},{b},{a},{x}");
  assertRead(`${yahoo}\n${DATES[1]},0.24 Dividend`, ["file"], ["Signal"]);
  assert.equal(parsePrices(yahoo).assets, ["Adj Close"]);
  assert.equal(parsePrices(yahoo, { exclude: ["Adj Close"] }).prices.flat(), B);
  assertRefused(() => parsePrices(file("Date,Bid,Ask", "{d},{a},{b}")), 'none of the fields "Bid", "Ask" is known');
  assert.equal(parsePrices(file("Date,Bid,Ask", "{d},{a},{b}"), { exclude: ["Bid"] }).prices.flat(), B);
});

test("one asset is named by a row or a column of tickers", () => {
  assertRead(file("Price,Close,High,Volume\nTicker,AAA,AAA,AAA\nDate,,,", "{d},{a},{x},5"), ["AAA"]);
  assertRead(file("Security,AAA\nStart Date,1/13/2024\nPeriod,D\n\nDate,PX_LAST,PX_VOLUME", "{d},{a},5"), ["AAA"]);
  assertRead(file("<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>", "AAA.US,D,{d},000000,{x},{a},5"), ["AAA.US"]);
  assertRead(file("Date,Name,Open,Close", "{d},Acme,{x},{a}"), ["Acme"]);
});

test("fields by ticker come in either order, in merged cells or in joined labels", () => {
  for (const [head, row] of [
    ["Price,Close,Close,Volume,Volume\nTicker,AAA,BBB,AAA,BBB\nDate,,,,", "{d},{a},{b},5,0"],
    [",Adj Close,Adj Close,Close,Close\n,AAA,BBB,AAA,BBB\nDate,,,,", "{d},{a},{b},{x},{x}"],
    ["Ticker,AAA,AAA,BBB,BBB\nPrice,Open,Close,Open,Close\nDate,,,,", "{d},{x},{a},{x},{b}"],
    ["Attributes,Close,,Open,\nSymbols,AAA,BBB,AAA,BBB", "{d},{a},{b},{x},{x}"],
    ["Price,Adj Close,Close,Close\nTicker,AAA,AAA,BBB", "{d},,{a},{b}"],
    [",AAA,,BBB,\n,Last Price,Volume,Last Price,Volume\nDates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME", "{d},{a},5,{b},6"],
    [",AAA,AAA,BBB,BBB\n,USD,USD,EUR,EUR\nDate,Close,Low,Close,Low", "{d},{a},{x},{b},{x}"],
    ["Index,AAA.Close,AAA.Adjusted,BBB.Close,BBB.Adjusted", "{d},{x},{a},{x},{b}"],
    ["Date,Adj Close_AAA,Adj Close_BBB,Close_AAA,Close_BBB", "{d},{a},{b},{x},{x}"],
    [`Date,"('Close', 'AAA')","('Low', 'AAA')",BBB`, "{d},{a},{x},{b}"],
    ["Code,AAA(P),AAA(RI),BBB(P),BBB(MV)", "{d},{x},{a},{b},{x}"],
  ]) {
    assertRead(file(head, row), ["AAA", "BBB"]);
  }
  assertRead(file("Price,Close,Close,Close\nTicker,LOW,OPEN,GONE", "{d},{a},{b},"), ["LOW", "OPEN"], ["GONE"]);
  const indices = ["SPX Index", "Euro Stoxx 50"];
  assertRead(file(`,${indices}\nDates,PX_LAST,PX_LAST`, "{d},{a},{b}"), indices);
  assertRead(file(`Date,${indices}\n,USD,EUR`, "{d},{a},{b}"), indices);
  assertRead(file(",Close,Close\n,USD,ALL", "{d},{a},{b}"), ["USD", "ALL"]);
  assertRefused(() => parsePrices(file("Date,Close,Close", "{d},{a},{b}")), 'two columns are named "Close"');
});

test("series side by side keep their own dates", () => {
  const rows = [`${DATES[0]},1.5,,${DATES[1]},4.5`, `${DATES[1]},2.5,,${DATES[2]},5.5`, `${DATES[2]},3.5,,,`];
  for (const head of ["AAA,,,BBB,\nDate,PX_LAST,,Date,PX_LAST", "Date,AAA,,Date,BBB"]) {
    const { assets, dates, prices } = parsePrices([head, ...rows].join("\n"));
    assert.equal([assets, dates, prices.flat()], [["AAA", "BBB"], DATES.slice(1), [2.5, 4.5, 3.5, 5.5]]);
  }
});

test("the long form has a column of tickers, wherever it stands and whatever it is called", () => {
  for (const [head, row] of [
    ["date,ticker,close", "{d},@,#"],
    ["symbol,date,open,close,adjusted,volume", "@,{d},{x},{x},#,5"],
    ["date,open,close,volume,Name", "{d},{x},#,5,@"],
    [",Date,level_1,0", "{i},{d},@,#"],
    ["Date,Sector,Name,Ticker,Year,Stand", "{d},Tech,@ Inc,@,2024,#"],
    ["KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS,UNIT_MULT", "@,D,{d},#,4,0"],
  ]) {
    const rows = ["a", "b"].map((key) => row.replaceAll("@", key.toUpperCase().repeat(3)).replace("#", `{${key}}`));
    assertRead(file(head, ...rows), ["AAA", "BBB"]);
  }
  assertRead(file("PERMNO,date,PRC,RET", "10107,{d},{a},-0.1", "14593,{d},{b},-0.2"), ["10107", "14593"]);
  const melted = ["{d},Open,AAA,{x}", "{d},Close,AAA,{a}", "{d},Open,BBB,{x}", "{d},Close,BBB,{b}"];
  assertRead(file("Date,Price,Ticker,value", ...melted), ["AAA", "BBB"]);
  assertRead(file("Date,variable,value", "{d},Open,{x}", "{d},Close,{a}"), ["file"]);
  const long = file("date,ticker,close", "{d},AAA,{a}", "{d},BBB,{b}");
  assert.equal(parsePrices(`${long}\n2024-01-17,AAA,5`).gaps, [{ asset: "BBB", missingDates: 1 }]);
  assert.equal(parsePrices(long, { exclude: ["AAA"] }).prices.flat(), B);
  assertRefused(() => parsePrices(`${long}\n${DATES[0]},AAA,5`), /line 8: .* on line 2; expected one price of "AAA"/);
  assertRefused(() => parsePrices(`${long}\n2024-01-17,,5`), 'line 8: the row names no asset under "ticker"');
  assertRefused(() => parsePrices(file("Date,Time,Close", "{d},09:30,{a}", "{d},16:00,{b}")), "has other prices");
  assertRefused(() => parsePrices(file("Date,Close", "{d},{a}", "{d},{b}")), "or a column of tickers");
});

test("of several header rows, the names are not the currencies, units or remarks", () => {
  for (const head of [
    "Date,AAA,BBB\n,USD,EUR",
    ",USD,GBp\nDate,AAA,BBB",
    ",AAA,BBB\nDate,USD,EUR",
    "Datum,AAA,BBB\n,in €,index points",
    "Date,AAA,BBB\n,US0000000001,DE0000000002\n,Equity,Bond\nMultiplier,1,100",
    "Date,Acme,Best Bonds\n,AAA,BBB",
    "Start,1/13/2024\nFrequency,D\nName,ACME,BEST BONDS\nCode,AAA,BBB\nCURRENCY,U$,E",
    "Field,Close\nDate,AAA,BBB",
  ]) {
    assertRead(file(head, "{d},{a},{b}"), ["AAA", "BBB"]);
  }
});

test("assets may be named like currencies or fields", () => {
  for (const names of ["USD,JPY", "LOW,OPEN", "NAV,DIV", "Value,Dividend", "YEAR,DAY", "Gold Price,Oil Price"]) {
    assertRead(file(`Exported,2024-03-01\nDate,${names}`, "{d},{a},{b}"), names.split(","));
  }
  assert.equal(parsePrices(file("Date,DOW,N", "{d},3790{i},1{i}0")).assets, ["DOW", "N"]);
});

test("columns that are plainly not prices are left out, and named", () => {
  for (const [label, cell] of [
    ["Year", "2024"],
    ["Saison", "2024"],
    ["MONTH", "1"],
    ["Quarter", "Q1"],
    ["Unnamed: 0", "{i}"],
    ["Index", "1{i}"],
    ["Volume", "{x}"],
    ["Time", "16:00"],
    ["TIME PERIOD", "12 Jan 2024"],
  ]) {
    assertRead(file(`Date,${label},AAA,BBB`, `{d},${cell},{a},{b}`), ["AAA", "BBB"], [label]);
  }
  const counting = (first) => Array.from({ length: 6 }, (_, i) => `${first + i},2024-01-1${i},5.5`).join("\n");
  assert.equal(parsePrices(`k,Date,A\n${counting(1)}`).assets, ["A"]);
  assert.equal(parsePrices(`k,Date,A\n${counting(100)}`).assets, ["k", "A"]);
});

test("months, quarters, years and Unix times are dates where nothing else is", () => {
  const datesOf = (...cells) => parsePrices(`,A\n${cells.map((cell) => `${cell},200105`).join("\n")}`).dates;
  for (const cells of [
    "202312 202401",
    "Dec-23 Jan-24",
    "23-Dec 24-Jan",
    "Dez.23 Jan'24",
    "2023M12 2024m1",
    "1701388800000 1704067200",
  ]) {
    assert.equal(datesOf(...cells.split(" ")), ["2023-12-01", "2024-01-01"], cells);
  }
  assert.equal(datesOf("2023Q4", "Q1 2024"), ["2023-10-01", "2024-01-01"]);
  assert.equal(datesOf("2023", "2024"), ["2023-01-01", "2024-01-01"]);
  assert.equal(parsePrices(file("A,Date", "200101,{d}")).dates, DATES);
  assertRefused(() => datesOf("Jan-29", "Jan-30", "Jan-31", "Feb-01"), "a month or a day without its year");
  assertRefused(() => datesOf("202412", "202413"), "line 3: expected a date");
});

test("returns are told from prices, and read on request", () => {
  const percent = ",A,B\n202401,-50,10\n202402,-99.99,-20\n202403,25,-10\n\n Annual\n,A,B\n2024,1,2\nCopyright 2024";
  assertRefused(() => parsePrices(percent), "line 2: these look like returns");
  const { returns, prices, droppedDates } = parsePrices(percent, { returns: "percent" });
  assert.equal([returns.flat(), droppedDates], [[-0.5, 0.1, 0.25, -0.1], 1]);
  assertClose(prices.flat(), [0.5, 1.1, 0.625, 0.99]);
  for (const text of [file("d,A", "{d},{i}%"), file("date,ticker,ret", "{d},A,0.0{i}", "{d},B,0.1")]) {
    assertRefused(() => parsePrices(text), "look like returns");
    assert.equal(
      parsePrices(text, { returns: "shares" }).returns.map(([first]) => first),
      [0, 0.01, 0.02],
    );
  }
  assert.equal(parsePrices(",A\n202401,-1.2034\n202402,-2.1999", { returns: "percent" }).dates, [
    "2024-01-01",
    "2024-02-01",
  ]);
  const both = file("Date,Price,Open,Change %", "{d},{a},{x},{i}");
  assert.equal(parsePrices(both, { returns: "percent" }).returns.flat(), [0, 0.01, 0.02]);
  assertRefused(() => parsePrices(file("Date,Open,Close", "{d},{a},{b}"), { returns: "shares" }), "known as a return");
  assertRefused(() => parsePrices(file("Date,Oil", "{d},{a}").replace("99.25", "-37.6")), "must be positive");
});

test("a page break does not end a table", () => {
  const [head, ...rows] = file("Date,AAA,BBB", "{d},{a},{b}").split("\n");
  assertRead([head, rows[0], "Page two", head, rows[1], rows[2]].join("\n"), ["AAA", "BBB"]);
});

test("workbooks and archives are named", () => {
  const bytes = (text) => Buffer.from(text, "latin1");
  assertRefused(() => parsePrices(bytes("PK\x03\x04\0\0[Content_Types].xml")), /workbook.*as CSV/);
  assertRefused(() => parsePrices(bytes("\xd0\xcf\x11\xe0\xa1\xb1\0")), /workbook.*as CSV/);
  assertRefused(() => parsePrices(bytes("PK\x03\x04\0\0factors.csv")), "zip archive");
});

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const DATE_SPELLINGS = [
  (y, m, d) => `${y}-${m}-${d}`,
  (y, m, d) => `${y}${m}${d}`,
  (y, m, d) => `${d}.${m}.${y}`,
  (y, m, d) => `${Number(m)}/${d}/${y} 4:00 PM`,
  (y, m, d) => `${MONTHS[m - 1]} ${d}, ${y}`,
  (y, m, d) => `${d}-${MONTHS[m - 1]}-${y}`,
  (y, m) => `${y}${m}`,
  (y, m) => `${MONTHS[m - 1]}-${y.slice(2)}`,
];
const NUMBER_SPELLINGS = [
  (price) => price.toFixed(2),
  (price) => `$${price.toLocaleString("en", { minimumFractionDigits: 2 })}`,
  (price) => price.toLocaleString("de", { minimumFractionDigits: 2 }),
  (price) => `${price.toLocaleString("fr", { minimumFractionDigits: 2 })} €`,
];
const FIELDS = ["Open", "Close", "Adj Close", "Volume"];

/** Each layout as its files: the rows of the head, and the rows that one date gives. */
function layouts(assets, spell) {
  const cell = (field, price) => (field === "Volume" ? "1200" : spell(field === "Adj Close" ? price : 77.25));
  const fieldsOf = (price) => FIELDS.map((field) => cell(field, price));
  const byTicker = assets.flatMap((asset, j) => FIELDS.map((field) => ({ asset, field, j })));
  const byField = byTicker.toSorted((p, q) => p.field.localeCompare(q.field));
  const paired = (columns, ...head) => ({
    head: head.map(([label, text]) => [label, ...columns.map(text)]),
    rows: (date, prices) => [[date, ...columns.map(({ field, j }) => cell(field, prices[j]))]],
  });
  const [fieldRow, tickerRow] = [
    ["Price", (c) => c.field],
    ["Ticker", (c) => c.asset],
  ];
  const wide = (date, prices) => [[date, ...prices.map(spell)]];
  return [
    [{ head: [["Date", ...assets]], rows: wide }],
    [
      {
        head: [["Title"], ["Date", ...assets], ["", ...assets.map((_, j) => ["USD", "EUR", "JPY", "CHF"][j])]],
        rows: wide,
      },
    ],
    [{ head: [["Date", ...assets, "Year"]], rows: (date, prices) => [[...wide(date, prices)[0], "2023"]] }],
    [paired(byField, fieldRow, tickerRow, ["Date", () => ""])],
    [paired(byTicker, tickerRow, fieldRow)],
    [paired(byTicker, ["Date", (c) => `${c.asset}_${c.field}`])],
    [
      {
        head: [["date", "ticker", "price"]],
        rows: (date, prices) => prices.map((p, j) => [date, assets[j], spell(p)]),
      },
    ],
    [
      {
        head: [["symbol", "date", ...FIELDS]],
        rows: (date, prices) => prices.map((p, j) => [assets[j], date, ...fieldsOf(p)]),
      },
    ],
    assets.map((name, j) => ({
      name,
      head: [["Date", ...FIELDS]],
      rows: (date, prices) => [[date, ...fieldsOf(prices[j])]],
    })),
  ];
}

test("one table gives the same weights in every layout and spelling", () => {
  const weightsOf = ({ assets, prices }) =>
    new Portfolio({ assets, risk: { returns: returnsFromPrices(prices) } }).solve().weights;
  const price = fc.integer({ min: 90_000, max: 130_000 }).map((cents) => cents / 100);
  const property = fc.property(
    fc.shuffledSubarray(["AAA", "BRK-B", "LOW", "^GSPC", "Nestlé", "7203.T", "Big Co"], { minLength: 2, maxLength: 4 }),
    fc.array(fc.array(price, { minLength: 4, maxLength: 4 }), { minLength: 6, maxLength: 12 }),
    fc.constantFrom(...DATE_SPELLINGS),
    fc.constantFrom(...NUMBER_SPELLINGS),
    fc.constantFrom(",", ";", "\t", "|"),
    fc.constantFrom("utf8", "utf16le"),
    fc.boolean(),
    (assets, table, spellDate, spellNumber, delimiter, encoding, isNewestFirst) => {
      const prices = table.map((row) => row.slice(0, assets.length));
      const expected = weightsOf({ assets, prices });
      const dated = prices.map((row, t) => [spellDate("2023", String(t + 1).padStart(2, "0"), "28"), row]);
      if (isNewestFirst) dated.reverse();
      const line = (cells) => cells.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter);
      for (const layout of layouts(assets, spellNumber)) {
        const files = layout.map(({ name, head, rows }) => {
          const text = [...head, ...dated.flatMap(([date, row]) => rows(date, row))].map(line).join("\r\n");
          return readPriceFile(Buffer.from(`\uFEFF${text}`, encoding), { name });
        });
        assert.equal(weightsOf(joinPriceFiles(files, {}).history), expected, JSON.stringify(layout));
      }
    },
  );
  fc.assert(property, { seed: 11, numRuns: 40 });
});

test.run();
