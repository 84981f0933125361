// What the words of a header mean, as the common sources write them in their several languages.
import { withoutAccents } from "./dates.ts";

/** What a column says of its asset. A `level` may as well be a ticker, and a `value` a style of fund or a turnover. */
export type Field = "adjusted" | "close" | "last" | "price" | "level" | "value" | "return" | "other";
const SURE_PRICES: readonly Field[] = ["adjusted", "close", "last", "price"];
/** In order of preference. */
export const PRICES: readonly Field[] = [...SURE_PRICES, "level", "value"];

const LONGEST_LABEL: number = 80;

/** Matches whole keys. The alternatives are parted by blanks. */
function anyOf(alternatives: string): RegExp {
  return new RegExp(`^(?:${alternatives.trim().split(/\s+/).join("|")})$`, "u");
}

/** A part of the date, or the number of the row. */
const POSITION: string = `(?:fiscal|calendar|iso)?(?:year|quarter|month|week|day)(?:num|number|no|ofweek|ofmonth|ofyear)?
  yr fy qtr weekday dow yyyy(?:mm(?:dd)?)? yearmonth period time hour timestamp unix(?:time)? epoch serial date\\w*
  jahr quartal monat woche kw tag annee mois semaine jour ano mes semana dia anno mese giorno jaar maand dag
  # n no nr num number row(?:id|no|num|number|names?)? line obs(?:ervation)? id idx seq sno srno unnamed\\d* lfdnr`;
const TICKER: string = "tickers?(?:symbol)? symbols? sym tic security ric symbole simbolo";
/** A volume or a capitalization. */
const SIZE: string = `(?:adj|adjusted|total|px|tick|quote|base|trading|unadjusted)?volumes?(?:usd|usdt|btc|eth|from|to)?
  (?:cur)?(?:market|mkt)cap(?:italization)? turnover openint(?:erest)? shares(?:outstanding|traded)
  volumen? volumi wolumen umsatz stucke объем обьем hacim 成交量 交易量 成交额 出来高 거래량`;

/** A close is known in several languages, and the fields beside it by their numbers. */
const FIELDS: Readonly<Record<Field, RegExp>> = {
  adjusted: anyOf(`adj(?:usted)?(?:close|closing|last)?(?:price)? (?:close|price)adj(?:usted)? (?:adj|adjusted)nav
    tot(?:al)?returnind(?:ex)?\\w* bereinigter?(?:schluss)?kurs cloture?ajustee? cierreajustado fechamentoajustado 調整後終値`),
  close: anyOf(`(?:px|official|daily)?clos(?:e|ing)(?:last|price|value)? priceclose pxlast schluss(?:kurs)? cloture
    fermeture cierre chiusura fechamento slot(?:koers)? zamkniecie stangning(?:skurs)? kapanıs закрытие 收盘价? 終値 종가`),
  last: anyOf("lastprice lasttrade trdprc1 ultimo zuletzt letzter dernier laatste ostatnio senaste simdi"),
  price: anyOf(`(?:share|stock|unit|market|spot)?prices?(?:usd|eur|gbp)? prc obsvalue settle(?:ment)?(?:price)?
    navpershare netassetvalue kurs preis cours prix precio prezzo preco koers cena цена`),
  level: anyOf("last nav level px mid indexlevel indexvalue"),
  value: anyOf("value wert valeur valor"),
  return: anyOf(`(?:daily|weekly|monthly|simple|total|pct)?ret(?:urns?)?%? (?:change|chg|var)(?:%|pct|percent)
    (?:%|pct|percent)(?:change|chg|var) % rendite rendement variation% 涨跌幅`),
  other: anyOf(`(?:adj|adjusted|px|price|daily|day)?(?:open|opening|high|low|bid|ask)(?:price|adj)? vwap average
    ${SIZE} ${POSITION} vol oi spread trades count (?:ex)?div(?:idends?)?(?:amount|cash)? capitalgains
    (?:stock)?splits?(?:coefficient|factor|ratio)? (?:net|price)?(?:change|chg) prev(?:ious)?close logreturns? retx
    (?:sma|ema|ma|rsi|atr)\\d+ rsi macd\\w* decimals unitmult`),
};

const UNIT_WORD: RegExp =
  anyOf(`[a-z]{0,2}\\p{Sc}.* % in per us index level points? pts percent units? shares? cents? pence
  dollars? euros? pounds? sterling francs? yen mn? bn k thousands? millions? troy oz ounce bbl barrel t tonne? \\d+=100`);

let currencies: Set<string> | undefined;

/** "5. Adjusted Close (USD)" and "<ADJUSTED_CLOSE>" are both "adjustedclose". */
function keyOf(label: string): string {
  if (label.length > LONGEST_LABEL) return "";
  const bare = withoutAccents(label).replace(/^\d+[a-z]?\. |(?<=.)[([][^)\]%]*[)\]]$/g, "");
  return bare.replace(/[^\p{L}\d%#]/gu, "").normalize();
}

export function fieldOf(label: string): Field | undefined {
  const key = keyOf(label);
  return (Object.keys(FIELDS) as Field[]).find((field) => FIELDS[field].test(key));
}

type LabelTest = (label: string) => boolean;

/** By a word that is not likely to name an asset. */
export const isSurePrice: LabelTest = (label) => SURE_PRICES.includes(fieldOf(label) as Field);
export const namesPrice: LabelTest = (label) => isSurePrice(label) || fieldOf(label) === "level";

function labelTest(alternatives: string): LabelTest {
  const pattern = anyOf(alternatives);
  return (label) => pattern.test(keyOf(label));
}

export const namesPosition: LabelTest = labelTest(POSITION);
export const namesSize: LabelTest = labelTest(SIZE);
export const namesDates: LabelTest = labelTest("dates? datum data fecha day month period time timestamp");
export const namesTickers: LabelTest = labelTest(TICKER);
export const namesAssets: LabelTest =
  labelTest(`${TICKER} names? code tscode isin cusip sedol wkn permno secid id variable
  (?:asset|stock|security|instrument|fund|company|series|coin)(?:name|id|code)?`);
/** A row that says something of each asset, other than which it is. */
export const namesRemarks: LabelTest =
  labelTest(`currency ccy curr wahrung devise moneda valuta units? einheit unite multiplier
  scale sector industry country region exchange market type (?:asset)?class category frequency period(?:icity)? source
  title fields? datatype weights? start(?:date)? end(?:date)? exported notes?`);

export function looksLikeTicker(text: string): boolean {
  return /^\^?[A-Z]{1,5}(?:[.=-][A-Z]{1,3})?$/.test(text);
}

/** A currency, with pence as "GBp" or "GBX", or another unit. */
export function isUnit(text: string): boolean {
  currencies ??= new Set([...Intl.supportedValuesOf("currency"), "GBX"]);
  if (looksLikeTicker(text)) return currencies.has(text);
  const words = text
    .toLowerCase()
    .split(/[\s/,()[\]]+/)
    .filter(Boolean);
  return words.every((word) => currencies?.has(word.toUpperCase()) || UNIT_WORD.test(word));
}

/**
 * Whether these labels are the fields of an asset, not assets. LOW, OPEN and NAV are tickers too, so without a sure
 * word such as "Close" it takes a majority. `isShared` says that the sheet gives an asset several of them.
 */
export function areFields(labels: readonly string[], isShared: boolean): boolean {
  const distinct = [...new Set(labels)].filter((label) => label !== "" && !namesAssets(label));
  const known = distinct.filter(fieldOf);
  if (distinct.length === 1) return (fieldOf(distinct[0]) ?? "other") !== "other";
  const telling = known.filter((label) => !namesPosition(label) && keyOf(label) !== "value");
  if (isShared && known.some((label) => isSurePrice(label) && !looksLikeTicker(label))) return true;
  if (known.some(isSurePrice)) return telling.length > 1 || known.length === distinct.length;
  if (telling.length >= 3) return 2 * known.length > distinct.length;
  return telling.length === 2 && known.length === distinct.length && !telling.every(looksLikeTicker);
}
