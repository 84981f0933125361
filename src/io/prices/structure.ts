// Tells the fields of one asset from several assets by their numbers, whatever their labels are.
import type { Column } from "./columns.ts";
import { looksLikeTicker, namesPrice } from "./words.ts";

/** A column with the logarithms of its numbers, oldest first. NaN where it has no positive one. */
export type Track = Column & { logs: number[] };

/** The fields of one asset. `close` is absent unless the numbers show it. */
export interface Family {
  members: Track[];
  close: Track | undefined;
}

/** Real files have a few closes outside their day's range. */
const NEARLY_ALL: number = 0.95;
/** In mean steps. The range of a random walk is about two, while two assets drift apart. */
const WIDEST_RANGE: number = 8;
const WIDEST_SPREAD: number = 0.1;
/** Steps that differ by this share of their size have a correlation of 0.95. */
const MOST_DISCORD: number = 0.15;
/** With fewer rows, separate assets may keep their order by chance. */
const SURE_ROWS: number = 30;

const minus = (a: number[], b: number[]): number[] => a.map((value, t) => value - b[t]);
const known = (a: number[]): number[] => a.filter(Number.isFinite);
const average = (a: number[]): number => a.reduce((sum, value) => sum + value, 0) / a.length;
const mean = (a: number[]): number => average(known(a));
const meanSize = (a: number[]): number => mean(a.map(Math.abs));
const meanStep = (a: number[]): number => meanSize(minus(a.slice(1), a));
const scatter = (a: number[]): number => meanSize(minus(a, new Array(a.length).fill(mean(a))));
/** Von Neumann's ratio, in magnitudes: about √2 for independent values, and towards 0 for a random walk. */
const roughness = (a: number[]): number => meanStep(a) / scatter(a);
const nearlyAll = (a: number[], test: (value: number) => boolean): boolean =>
  known(a).length >= 3 && known(a).filter(test).length >= NEARLY_ALL * known(a).length;
const isBelow = (a: Track, b: Track): boolean => nearlyAll(minus(b.logs, a.logs), (gap) => gap >= 0);
const twoOf = (...signs: boolean[]): boolean => signs.filter(Boolean).length >= 2;
const isNearWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-3;
const isCount = ({ logs }: Track): boolean =>
  nearlyAll(logs.map(Math.exp), (value) => value > 1000 && isNearWhole(value));
const areInStep = ({ logs: a }: Track, { logs: b }: Track): boolean =>
  meanStep(minus(a, b)) < MOST_DISCORD * (meanStep(a) + meanStep(b));
const moveAsOne = (a: Track, b: Track): boolean => meanSize(minus(a.logs, b.logs)) <= WIDEST_SPREAD && areInStep(a, b);

/** As share classes are: by tickers, or by one name with several endings. */
function areNamedAsAssets(tracks: Track[]): boolean {
  const stems = new Set(tracks.map(({ label }) => label.split(/[ ._-]/)[0]));
  return stems.size === 1 || tracks.every(({ label }) => looksLikeTicker(label));
}

/** A day opens near the close of the day before, but closes two days' moves away from that day's open. */
function closeByTiming(tracks: Track[]): Track | undefined {
  const lag = (from: Track, to: Track): number => scatter(minus(to.logs.slice(1), from.logs));
  const pairs = tracks.flatMap((close) =>
    tracks.map((open) => ({ close, night: lag(close, open), days: lag(open, close) })),
  );
  const telling = pairs.filter(({ close, night, days }) => night < 0.75 * days && 2 * days > meanStep(close.logs));
  return telling.sort((a, b) => a.night - b.night)[0]?.close;
}

/** A high, a low and what lies between. Their gaps are fixed or new each day, where those of assets wander. */
function range(high: Track, low: Track, tracks: Track[]): Family | undefined {
  const width = minus(high.logs, low.logs);
  const [isNarrow, isLong] = [meanSize(width) <= WIDEST_RANGE * meanStep(high.logs), known(width).length >= SURE_ROWS];
  const isRebased = width[0] === 0 && !isLong;
  if (isRebased || !(isNarrow || moveAsOne(high, low)) || !isBelow(low, high)) return undefined;
  const inner = tracks.filter((one) => one !== high && one !== low && isBelow(low, one) && isBelow(one, high));
  const members = [high, low, ...inner];
  const gaps = inner.flatMap(({ logs }) => [minus(high.logs, logs), minus(logs, low.logs)]);
  const isFixed = inner.some((one) => moveAsOne(one, high) && moveAsOne(one, low));
  // The margin is for the ratio's scatter in a short sample.
  const isRough = mean(gaps.map(roughness)) >= 0.6 + 3 / Math.sqrt(known(gaps.flat()).length);
  const isRange = isNarrow ? isFixed || isRough : isFixed && inner.length > 1;
  const areAdjacent = Math.abs(high.at - low.at) === 1;
  if (!isRange || !twoOf(areAdjacent, inner.length > 1, !areNamedAsAssets(members), isLong && !isFixed))
    return undefined;
  // Where timing does not tell, custom does: open, high and low stand together, in that order.
  const others = inner.filter(({ at }) => inner.length === 1 || at !== high.at - 1 || at !== low.at - 2);
  return { members, close: closeByTiming(inner) ?? (others.length === 1 ? others[0] : undefined) };
}

/** A price, a count of shares, and their product in some power of ten, such as a fund's net assets. */
function product(price: Track, count: Track, tracks: Track[]): Family | undefined {
  if (!isCount(count) || !isBelow(price, count) || areNamedAsAssets([price, count])) return undefined;
  const isTotal = ({ logs }: Track): boolean =>
    nearlyAll(minus(minus(logs, price.logs), count.logs), (log) => isNearWhole(log / Math.LN10));
  const total = tracks.find((one) => one !== price && one !== count && isTotal(one));
  return total && { members: [price, count, total], close: price };
}

/** A close and a column that stays beside it: its open, or else a bid or a high if the close is labelled as a price. */
function escort(close: Track, other: Track): Family | undefined {
  const isNamed = namesPrice(close.label) && !looksLikeTicker(other.label);
  const isNear = meanSize(minus(close.logs, other.logs)) < 2 * meanStep(close.logs);
  const isTimed =
    isNear && (isNamed || known(close.logs).length >= 2 * SURE_ROWS) && closeByTiming([close, other]) === close;
  const isBeside = isNamed && twoOf(isNear, isBelow(close, other) || isBelow(other, close), moveAsOne(close, other));
  return isTimed || isBeside ? { members: [close, other], close } : undefined;
}

/** No two share a column. There are none if enough other columns move like prices, since chance then makes some. */
export function findFamilies(tracks: Track[]): Family[] {
  const pairs = tracks.flatMap((a) => tracks.filter((b) => b !== a).map((b) => [a, b]));
  const found = [range, product, escort].flatMap((find) => pairs.flatMap(([a, b]) => find(a, b, tracks) ?? []));
  const families: Family[] = [];
  const taken: Track[] = [];
  for (const family of found.sort((a, b) => b.members.length - a.members.length)) {
    if (family.members.some((one) => taken.includes(one))) continue;
    families.push(family);
    taken.push(...family.members);
  }
  if (families.length === 0) return [];
  const movesLikePrice = (one: Track): boolean => Math.abs(Math.log2(meanStep(one.logs) / meanStep(taken[0].logs))) < 2;
  const rivals = tracks.filter(
    (one) => movesLikePrice(one) && !isCount(one) && !taken.some((own) => areInStep(one, own)),
  );
  return 2 * rivals.length < taken.length - 1 ? families : [];
}

/** The first two that move as one and are not named as share classes. They may be a bid and an ask, or two funds. */
export function findLookAlikes(tracks: Track[]): string[] {
  const pairs = tracks.flatMap((a, k) => tracks.slice(k + 1).map((b) => [a, b]));
  return pairs.find(([a, b]) => !areNamedAsAssets([a, b]) && moveAsOne(a, b))?.map(({ label }) => label) ?? [];
}
