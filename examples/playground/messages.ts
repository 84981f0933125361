// What passes between the page and its worker.
import type { IterationReport, Settings } from "../../src/index.ts";
import type { PriceOptions } from "../../src/io/index.ts";
import type { Panel } from "../../src/plot/chart.ts";
import type { Goal } from "../../src/portfolio/index.ts";

/** A model, files of prices, or the name of a sample. */
export type Source = File[] | string;

export type ResultFormat = "csv" | "json";

/** What the controls ask of a portfolio. */
export interface Wishes {
  goal: Goal;
  lower: number;
  upper: number;
  maxVolatility?: number;
  maxAssets?: number;
  minPosition?: number;
}

/** A worker gets the same source, to be read in the same way, in all its orders. */
export interface Order {
  source: Source;
  method: Settings["method"];
  /** By the dates, if absent. */
  periodsPerYear?: number;
  returns?: PriceOptions["returns"];
  layout?: PriceOptions["layout"];
  /** `exclude` leaves out the assets that cost the most dates. */
  gaps: "drop" | "keep" | "exclude";
  wishes: Wishes;
}

export interface Table {
  caption: string;
  headings: string[];
  rows: string[][];
  /** A signed length for each row, drawn beside its last cell. */
  bars?: number[];
  note?: string;
}

/** Ready to be shown. All of it is plain text. */
export interface Answer {
  status: string;
  message: string;
  facts?: Record<string, string>;
  table?: Table;
  details?: Table[];
  canDownload?: boolean;
  /** Where some prices are missing: the assets, if any, whose leaving out would win back most dates. */
  gaps?: { exclude: string[] };
  /** For prices: the pictures of the frontier, and the largest figures in the first of them. */
  frontier?: Panel[];
  reach?: { volatility: number; expectedReturn: number; assets: number };
}

export type Request = { order: Order } | { download: ResultFormat };

/** `text` is that of a model that is small enough to edit. */
export type Notice = { report: IterationReport } | { text: string } | { answer: Answer } | { file: File };
