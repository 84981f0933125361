// Finds the tickers in labels that join one to a field, as "AAPL.Close", "Adj Close_AAPL" and "('Close', 'AAPL')" do.
import type { Column } from "./columns.ts";
import { fieldOf, isSurePrice, looksLikeTicker } from "./words.ts";

const SEPARATORS: RegExp = /[\s._:|/-]+/g;
const LONGEST_LABEL: number = 200;
/** Datastream ends a code with its datatype, as in "@AAPL(RI)". */
const DATATYPES: Readonly<Record<string, string>> = { RI: "total return index", P: "close", PI: "close" };

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

/** Each way to part a label, the likeliest first: by a price if there is one, and by the longest field. */
function splitsOf(column: Column): Column[] {
  if (column.content !== "numbers" || column.label.length > LONGEST_LABEL) return [];
  const text = column.label
    .replace(/^\('(.*)', '(.*)'\)$/, "$1|$2")
    .replace(/\(([A-Z]{1,2})\)$/, (_, code) => `|${DATATYPES[code] ?? code}`);
  const splits = [...text.matchAll(SEPARATORS)].flatMap(({ index, 0: separator }) => {
    const [before, after] = [text.slice(0, index), text.slice(index + separator.length)];
    return before && after
      ? [
          { ...column, label: after, ticker: before },
          { ...column, label: before, ticker: after },
        ]
      : [];
  });
  const merit = ({ label }: Column): number =>
    fieldOf(label) ? label.length + (isSurePrice(label) ? LONGEST_LABEL : 0) : 0;
  return splits.sort((a, b) => merit(b) - merit(a));
}

/** An asset has a price and another column. "Gold Price" and "Gold Miners" are two, with no other sign of a field. */
export function withJoinedTickers(columns: Column[]): Column[] {
  const splits = columns.map(splitsOf);
  const priced = splits.flatMap(([first]) => (first && isSurePrice(first.label) ? [first] : []));
  const prices = groupBy(priced, ({ ticker }) => ticker as string);
  const isField = ({ ticker = "", label }: Column): boolean =>
    prices
      .get(ticker)
      ?.some((price) => fieldOf(label) || looksLikeTicker(ticker) || fieldOf(price.label) !== "price") ?? false;
  const parted = splits.map((ways) => ways.find(isField));
  const groups = groupBy(parted, (column) => column?.ticker ?? "");
  return parted.map((column, k) => (column && groups.get(column.ticker as string)?.[1] ? column : columns[k]));
}
