// Joins the series of the assets by date.
import { InputError } from "../../input-error.ts";
import { quote } from "../syntax-error.ts";
import type { Series } from "./series.ts";

export type GapRule = "drop" | "keep";
export const GAP_RULES: readonly GapRule[] = ["drop", "keep"];

export interface Joined {
  /** Oldest first. */
  dates: string[];
  /** A row for each date. */
  values: number[][];
  droppedDates: number;
  /** Most first. */
  gaps: { asset: string; missingDates: number }[];
  /** Where most dates are dropped: the few assets that cost them, and how many dates there are without those. */
  remedy?: { exclude: string[]; dates: number };
}

export function joinSeries(series: Series[], rule: GapRule): Joined {
  const counts = new Map<string, number>();
  for (const { dates } of series) for (const date of dates) counts.set(date, 0);
  const shortestFirst = series
    .map(({ asset, dates, values }) => ({ asset, present: dates.filter((_, i) => !Number.isNaN(values[i])) }))
    .sort((a, b) => a.present.length - b.present.length);
  // Entry k counts the dates that are left without the k shortest series.
  const datesWithout = series.map(() => 0);
  for (let k = series.length - 1; k >= 0; k--) {
    for (const date of shortestFirst[k].present) {
      const count = (counts.get(date) ?? 0) + 1;
      counts.set(date, count);
      if (count === series.length - k) datesWithout[k]++;
    }
  }
  const priced = shortestFirst.filter(({ present }) => present.length > 0).map(({ asset }) => quote(asset));
  if (rule === "drop" && priced.length > 1 && [...counts.values()].every((count) => count < 2)) {
    throw new InputError(`${priced[0]} and ${priced[1]} share no date; for one asset, exclude the column of names`);
  }
  const fewestPrices = rule === "keep" ? 1 : series.length;
  const dates = [...counts.keys()].filter((date) => (counts.get(date) as number) >= fewestPrices).sort();
  const excluded = rule === "keep" ? 0 : countToExclude(datesWithout, counts.size);
  const expected = rule === "keep" ? dates.length : counts.size;
  const exclude = shortestFirst.slice(0, excluded).map(({ asset }) => asset);
  return {
    dates,
    values: valuesOn(dates, series),
    droppedDates: counts.size - dates.length,
    gaps: shortestFirst
      .map(({ asset, present }) => ({ asset, missingDates: expected - present.length }))
      .filter(({ missingDates }) => missingDates > 0),
    remedy: excluded > 0 ? { exclude, dates: datesWithout[excluded] } : undefined,
  };
}

/** The fewest that leave half of all dates, or failing that double them. No more than half of the assets may go. */
function countToExclude(datesWithout: number[], allDates: number): number {
  const options = datesWithout.slice(0, Math.ceil(datesWithout.length / 2) + 1);
  const keepingHalf = options.findIndex((dates) => 2 * dates >= allDates);
  const doubling = options.findIndex((dates) => dates > 2 * options[0]);
  return keepingHalf >= 0 ? keepingHalf : Math.max(0, doubling);
}

function valuesOn(dates: string[], series: Series[]): number[][] {
  const rows = new Map(dates.map((date): [string, number[]] => [date, series.map(() => Number.NaN)]));
  for (const [j, one] of series.entries()) {
    for (const [i, date] of one.dates.entries()) rows.get(date)?.fill(one.values[i], j, j + 1);
  }
  return [...rows.values()];
}
