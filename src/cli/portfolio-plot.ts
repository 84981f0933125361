// The picture of an efficient frontier. Short sales can take it far beyond the assets, so it is framed on them.

import { chart, type Panel, type Series } from "../plot/chart.ts";
import { isFeasible } from "../portfolio/allocation.ts";
import type { Allocation, Goal, Portfolio } from "../portfolio/index.ts";
import { readRisk } from "../portfolio/risk.ts";
import { Universe } from "../portfolio/universe.ts";
import type { Report } from "./portfolio-report.ts";

type Subject = Pick<Report, "allocation" | "history" | "periodsPerYear"> & Pick<Goal, "objective">;
type Place = Pick<Allocation, "volatility" | "expectedReturn">;

/** The frontier, up to a return. */
export type Tracer = (maxReturn: number) => Place[];

const FRONTIER_POINTS: number = 200;

/** How far the frame may reach past the assets, as a share of the room that they take. */
const MARGIN: number = 0.6;

function placed(places: readonly Place[]): Pick<Series, "x" | "y"> {
  return { x: places.map((it) => it.volatility), y: places.map((it) => it.expectedReturn) };
}

/** Each asset held alone. */
function placesOfAssets({ history, periodsPerYear, allocation }: Subject, returns: number[][]): Place[] {
  const risk = readRisk({ returns, periodsPerYear, shrinkage: allocation.shrinkage }, new Universe(history.assets));
  // The factors of a history are uncorrelated, so `standalone` is the volatility itself.
  return Array.from(risk.history?.means ?? [], (mean, j) => ({ volatility: risk.standalone[j], expectedReturn: mean }));
}

/** The highest return in the frame, and whether a place is in it. */
function frameOf(assets: Place[]): { ceiling: number; holds(place: Place): boolean } {
  const returns = Float64Array.from(assets, (it) => it.expectedReturn).sort();
  const [lowest, highest] = [returns[0], returns[returns.length - 1]];
  const widest = assets.reduce((most, it) => Math.max(most, it.volatility), 0);
  const margin = MARGIN * (highest - lowest || widest);
  return {
    ceiling: highest + margin,
    // A little over the margin, since the frontier's last point lies on the ceiling.
    holds: ({ volatility, expectedReturn }) =>
      volatility <= (1 + MARGIN) * widest &&
      Math.abs(expectedReturn - (lowest + highest) / 2) <= (highest - lowest) / 2 + 1.01 * margin,
  };
}

export function tracerOf(portfolio: Portfolio, points: number = FRONTIER_POINTS): Tracer {
  return (maxReturn) => portfolio.frontier({ points, maxReturn }).filter(isFeasible);
}

/** The frontier about the named assets. If the chosen portfolio lies far from them, a second panel reaches out to it. */
export function frontierPanels(subject: Subject, trace: Tracer, returns: number[][]): Panel[] {
  const { objective, allocation, history } = subject;
  const assets = placesOfAssets(subject, returns);
  const panel = (title: string, frontier: Place[], names: string[], isChosenShown: boolean): Panel => {
    const chosen: Series = {
      ...placed([allocation]),
      style: "rings",
      names: ["chosen"],
      color: "#d55e00",
      label: `${objective} portfolio`,
    };
    const series: Series[] = [
      { ...placed(frontier), label: "efficient frontier" },
      { ...placed(assets), style: "points", color: "#888", label: "assets", names },
      ...(isChosenShown ? [chosen] : []),
    ];
    const x = { label: "volatility a year", percent: true, min: 0 };
    return { title, x, y: { label: "return a year", percent: true }, series };
  };
  const { ceiling, holds } = frameOf(assets);
  const near = panel("Efficient frontier", trace(ceiling).filter(holds), [...history.assets], holds(allocation));
  if (holds(allocation) || Number.isNaN(allocation.volatility)) return [near];
  const beyond = Math.max(ceiling, allocation.expectedReturn + Math.abs(allocation.expectedReturn - ceiling) / 4);
  return [near, panel("Out to the portfolio", trace(beyond), [], true)];
}

/** An SVG of the frontier, with the assets and the chosen portfolio. It grows with the names that it must hold. */
export function drawFrontier(subject: Subject, portfolio: Portfolio, returns: number[][]): string {
  const { dates, assets } = subject.history;
  const [near, ...far] = frontierPanels(subject, tracerOf(portfolio), returns);
  const growth = Math.min(2.5, Math.max(1, Math.sqrt(assets.length / 40)));
  const area = { width: Math.round((far.length > 0 ? 520 : 640) * growth), height: Math.round(420 * growth) };
  return chart([{ ...near, title: `${near.title}, ${dates[0]} to ${dates.at(-1)}` }, ...far], area);
}
