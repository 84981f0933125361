// Joins the series of the assets by date.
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

function presentDates({ dates, values }: Series): string[] {
  return dates.filter((_, i) => !Number.isNaN(values[i]));
}

export function joinSeries(series: Series[], rule: GapRule): Joined {
  const counts = new Map<string, number>();
  for (const { dates } of series) for (const date of dates) counts.set(date, 0);
  const shortestFirst = series
    .map((one) => ({ asset: one.asset, present: presentDates(one) }))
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
  if (keepingHalf >= 0) return keepingHalf;
  return Math.max(
    0,
    options.findIndex((dates) => dates > 2 * options[0]),
  );
}

function valuesOn(dates: string[], series: Series[]): number[][] {
  const rows = new Map(dates.map((date): [string, number[]] => [date, series.map(() => Number.NaN)]));
  for (const [j, one] of series.entries()) {
    for (const [i, date] of one.dates.entries()) rows.get(date)?.fill(one.values[i], j, j + 1);
  }
  return [...rows.values()];
}
